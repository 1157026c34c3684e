//! Labelled formulas: where each starts and ends, and whether it is a theorem.

use super::reader::Reader;
use super::tokens::Kind;
use crate::load::raw::{Labelled, Name, Origin};
use crate::source::Code;

#[derive(Clone, Copy, PartialEq)]
pub enum Element {
    Predicate,
    Theorem,
    Variant,
    Action,
}

/// After an operand, each of these ends a formula.
#[rustfmt::skip]
pub const KEYWORDS: &[&str] = &[
    "context", "extends", "sets", "set", "constants", "constant", "axioms", "axiom", "theorems", "theorem", "end",
    "machine", "refines", "sees", "includes", "variables", "variable", "invariants", "invariant", "variant",
    "variants", "events", "event", "ordinary", "convergent", "anticipated", "status", "any", "synchronises",
    "where", "when", "with", "witness", "then", "begin", "records", "record",
];

/// These end a formula even where it still lacks an operand.
const FIRM_KEYWORDS: &[&str] = &[
    "end",
    "then",
    "begin",
    "where",
    "when",
    "with",
    "theorem",
    "axioms",
    "invariants",
    "variant",
    "events",
];

const PREFIX_WORDS: [&str; 3] = ["not", "UNION", "INTER"];

/// Whether the end of a label could be a comment, or the start of its formula.
fn may_end_earlier(label: &str, formula: &str) -> bool {
    let ends_in_symbol = !label.ends_with(|c: char| c.is_alphanumeric() || "_')".contains(c));
    label.contains("//")
        || label.ends_with(['-', '·', '∧', '∨', '⇒', '⇔'])
        || label.contains(':') && (ends_in_symbol || formula.starts_with(['-', '−', '(']))
}

impl Reader<'_> {
    /// The elements of one clause.
    pub fn elements(&mut self, kind: Element) -> Vec<Labelled> {
        let mut elements = Vec::new();
        loop {
            self.skip_decorations();
            let has_label = self.label_length(self.peek(0).is("theorem").into()) > 0;
            if !has_label && (self.at_end() || self.at_keyword()) {
                return elements;
            }
            elements.extend(self.element(kind));
        }
    }

    fn at_keyword(&self) -> bool {
        self.peek(0).is_any(KEYWORDS) && !self.continues_formula(1)
    }

    /// Whether the token shows that the word before it is an operand.
    fn continues_formula(&self, ahead: usize) -> bool {
        let token = self.peek(ahead);
        let is_attached = !"([{-−".contains(token.text) || self.peek(ahead - 1).touches(token);
        token.kind == Kind::Symbol && is_attached && !"∀∃¬⊤⊥!#λ∅\"≙".contains(token.text)
    }

    fn element(&mut self, kind: Element) -> Option<Labelled> {
        let start = self.peek(0).span.start;
        let mut theorem = self.peek(0).is("theorem") && self.label_length(1) > 0;
        self.advance(theorem.into());
        let length = self.label_length(0);
        let written = self.take(length);
        let text = written.text().strip_prefix('@').unwrap_or(written.text()).trim_end_matches(':');
        let mut label = Name::new(text, self.origin(start..written.span.end));
        if self.peek(0).is("theorem") && !self.continues_formula(1) && self.label_length(1) == 0 {
            theorem = self.eat("theorem");
        }
        let formula = self.formula(kind, length > 0);
        theorem |= self.trailing_theorem(&label);

        if formula.span.is_empty() {
            self.report(label.error(Code::Syntax, format!("syntax error: `{}` has no formula", label.text)));
            self.advance((length == 0).into());
            return None;
        }
        if may_end_earlier(&label.text, formula.text()) {
            let message = format!("all of `{}` is read as the label", label.text);
            let help = "if it ends earlier, put a space there".to_owned();
            self.report(label.error(Code::Ambiguous, message).with_help(help).warning());
        }
        if label.text.is_empty() {
            label.origin = formula.clone();
            match kind {
                Element::Action => {}
                Element::Variant => label.text = rossi::DEFAULT_VARIANT_LABEL.into(),
                Element::Predicate | Element::Theorem => {
                    let help = "put one before it, such as `@name`".to_owned();
                    self.report(formula.error(Code::MissingLabel, "this needs a label").with_help(help));
                    return None;
                }
            }
        }
        if theorem && matches!(kind, Element::Action | Element::Variant) {
            self.report(label.error(Code::Syntax, "syntax error: only a predicate can be a theorem"));
        }
        Some(Labelled { label, theorem: theorem || kind == Element::Theorem, formula })
    }

    /// How many tokens, from `ahead` on, form `@label` or `label:`.
    pub fn label_length(&self, ahead: usize) -> usize {
        if self.peek(ahead).kind == Kind::Label {
            return 1;
        }
        let length = self.joined_length(ahead, &["-", ".", "/"]);
        let (colon, next) = (self.peek(ahead + length), self.peek(ahead + length + 1));
        let assigns = colon.touches(next) && ["=", "∈", "∣", "|", ":"].contains(&next.text);
        if length > 0 && colon.text == ":" && !assigns { length + 1 } else { 0 }
    }

    /// Whether `x, y ≔` or `f(…) ≔` starts at `ahead`.
    fn starts_assignment(&self, ahead: usize) -> bool {
        let mut next = ahead + 1;
        while self.peek(next).text == "," && self.peek(next + 1).kind == Kind::Word {
            next += 2;
        }
        let mut depth = 0;
        while self.peek(next).text == "(" || depth > 0 && !self.peek(next).starts_line {
            depth += i32::from(self.peek(next).text == "(") - i32::from(self.peek(next).text == ")");
            next += 1;
        }
        let (first, second) = (self.peek(next), self.peek(next + 1));
        first.text == "≔" || first.text == ":" && first.touches(second) && "=∈∣|:".contains(second.text)
    }

    /// A word after an operand is an infix operator, unless something new starts with it.
    fn starts_something(&self, ahead: usize, kind: Element) -> bool {
        let token = self.peek(ahead);
        token.is_any(KEYWORDS)
            || token.is("not") && self.peek(ahead + 1).is("theorem")
            || self.label_length(ahead) > 0
            || kind == Element::Action && self.starts_assignment(ahead)
    }

    /// A keyword where an operand should be is a name, unless the operand is missing.
    fn lacks_operand(&self, ahead: usize) -> bool {
        let token = self.peek(ahead);
        let is_name = self.continues_formula(ahead + 1) || self.used_as_names.contains(token.text);
        token.is_any(FIRM_KEYWORDS) && !is_name && (token.starts_line || token.is_any(&["end", "then"]))
    }

    fn formula(&mut self, kind: Element, is_labelled: bool) -> Origin {
        let (mut length, mut after_operand) = (0, false);
        loop {
            let token = self.peek(length);
            let ends = match token.kind {
                Kind::End | Kind::Label | Kind::Decoration => true,
                Kind::Word if after_operand => self.starts_something(length, kind),
                Kind::Word => (length > 0 || is_labelled) && self.lacks_operand(length),
                Kind::Symbol => false,
            };
            if ends {
                break;
            }
            after_operand = match token.kind {
                Kind::Word => !after_operand && !PREFIX_WORDS.contains(&token.text),
                _ => ")]}∅∼~⊤⊥¹₁\"".contains(token.text) && length + usize::from(token.text != "\"") > 0,
            };
            length += 1;
        }
        // Early CamilleX put formulas in quotes.
        if length > 2 && self.peek(0).text == "\"" && self.peek(length - 1).text == "\"" {
            self.advance(1);
            let formula = self.take(length - 2);
            self.advance(1);
            return formula;
        }
        self.take(length)
    }

    /// Rodin's editor puts `theorem` or `not theorem` after a formula. Elsewhere the word comes before a label,
    /// so it belongs to the next element if that starts on the same line, or if it starts a line itself.
    fn trailing_theorem(&mut self, label: &Name) -> bool {
        if self.peek(0).is("not") && self.peek(1).is("theorem") {
            self.advance(2);
            return false;
        }
        let before_label = self.label_length(1) > 0;
        if !self.peek(0).is("theorem")
            || before_label && (self.peek(0).starts_line || !self.peek(1).starts_line)
        {
            return false;
        }
        if before_label {
            let message = format!("this makes `{}` a theorem, and not the element after it", label.text);
            let help = "write `theorem` before the label that it belongs to".to_owned();
            self.report(self.error(Code::TrailingTheorem, message).with_help(help).warning());
        }
        self.eat("theorem")
    }
}
