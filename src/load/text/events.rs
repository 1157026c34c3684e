//! Events, as `event open`, as Rodin's `open ≙` in print, and as its editor's `open: not extended ordinary`.

use super::elements::Element;
use super::reader::Reader;
use super::tokens::Kind;
use crate::load::raw::{Event, Synchronisation};
use crate::model::{Convergence, INITIALISATION};
use crate::source::Code;

const STATUSES: &[&str] = &["ordinary", "convergent", "anticipated"];
const BODY: &[&str] = &["synchronises", "where", "when", "with", "witness", "then", "begin", "end"];
const HEAD: &[&str] = &["refines", "extends", "extended", "status", "any"];

impl Reader<'_> {
    pub fn at_event(&self) -> bool {
        self.peek(self.peek(0).is_any(STATUSES).into()).is("event")
    }

    /// Whether this is surely the start of an event, even in a list of names.
    pub fn at_event_with_clause(&self) -> bool {
        let after =
            self.peek(usize::from(self.peek(0).is_any(STATUSES)) + 1 + self.joined_length(1, &["-"]).max(1));
        self.at_event() && (self.is_camillex || after.is_any(BODY) || after.is_any(HEAD))
    }

    pub fn at_rodin_event(&self) -> bool {
        let length = self.joined_length(0, &["-"]);
        let after = self.peek(length + 1);
        let has_attributes = after.is_any(&["not", "extended"]) || after.is_any(STATUSES);
        length > 0 && (self.peek(length).text == "≙" || self.peek(length).text == ":" && has_attributes)
    }

    fn status(&mut self) -> Option<Convergence> {
        let all = [Convergence::Ordinary, Convergence::Convergent, Convergence::Anticipated];
        STATUSES.iter().zip(all).find(|(word, _)| self.eat(word)).map(|(_, status)| status)
    }

    pub fn event(&mut self) -> Option<Event> {
        let from_rodin = !self.at_event();
        let mut status = None;
        if !from_rodin {
            status = self.status();
            self.eat("event");
        }
        let mut event = Event { repeats_inherited: from_rodin, ..Event::new(self.name("an event")?) };
        if event.name.text.eq_ignore_ascii_case(INITIALISATION) {
            event.name.text = INITIALISATION.into();
        }
        if !self.eat("≙") && from_rodin {
            self.eat(":");
        }
        loop {
            self.skip_decorations();
            if self.eat("end") {
                break;
            }
            if self.at_end() || self.at_event() || self.at_rodin_event() {
                let message = format!("the event `{}` has no `end`", event.name.text);
                self.report(
                    self.error(Code::MissingEnd, message).with_help("put `end` before this".to_owned()),
                );
                break;
            }
            if self.peek(0).is("status") || self.peek(0).is_any(STATUSES) {
                self.status_clause(&mut status);
            } else {
                self.event_clause(&mut event);
            }
        }
        event.convergence = status.unwrap_or(Convergence::Ordinary);
        Some(event)
    }

    fn status_clause(&mut self, status: &mut Option<Convergence>) {
        if status.is_some() {
            self.report(self.error(Code::Duplicate, "this event already has a status"));
        }
        self.eat("status");
        match self.status() {
            None => self.report(self.expected("`ordinary`, `convergent` or `anticipated`")),
            found => *status = status.or(found),
        }
    }

    fn event_clause(&mut self, event: &mut Event) {
        if self.peek(0).is("not") && self.peek(1).is("extended") {
            self.advance(2);
        } else if self.eat("extended") {
            event.extended = true;
        } else if self.eat("extends") {
            event.extended = true;
            event.refines.extend(self.name("an abstract event"));
        } else if self.peek(0).is("refines") {
            let starts_clause = |next: &Reader| next.peek(0).is_any(BODY) || next.peek(0).is_any(HEAD);
            event.refines.extend(self.references("an abstract event", starts_clause));
        } else if self.eat("any") {
            event.parameters.extend(self.names(|next| next.peek(0).is_any(BODY)));
        } else if self.eat("synchronises") {
            event.synchronises.extend(self.synchronisation());
        } else if self.eat("where") || self.eat("when") {
            event.guards.extend(self.elements(Element::Predicate));
        } else if self.eat("with") || self.eat("witness") {
            event.witnesses.extend(self.elements(Element::Predicate));
        } else if self.eat("then") || self.eat("begin") {
            event.actions.extend(self.elements(Element::Action));
        } else {
            let help = (self.peek(0).kind == Kind::Label)
                .then(|| "guards follow `where`, and actions `then`".into());
            let keywords = [BODY, HEAD, &["event"]].concat();
            self.report(
                self.expected("`any`, `where`, `with`, `then` or `end`")
                    .with_help(help.or(self.misspelt(&keywords))),
            );
            self.skip_to(&keywords);
        }
    }

    fn synchronisation(&mut self) -> Option<Synchronisation> {
        let first = self.name("an included event")?;
        if !self.eat(".") {
            return Some(Synchronisation { prefix: None, event: first });
        }
        Some(Synchronisation { prefix: Some(first), event: self.name("an included event")? })
    }
}
