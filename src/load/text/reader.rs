//! A position in a text's tokens, and the reading of names.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::elements::KEYWORDS;
use super::tokens::{self, Kind, Labels, Token};
use crate::load::limits;
use crate::load::raw::{Name, Origin};
use crate::source::{Code, Diagnostic, Source};

pub struct Reader<'a> {
    source: &'a Rc<Source>,
    tokens: Vec<Token<'a>>,
    position: usize,
    /// CamilleX lets a component go without its `end`, and has more keywords.
    pub is_camillex: bool,
    /// No keyword is reserved, so these are the words that some formula here types or assigns.
    pub used_as_names: FxHashSet<&'a str>,
    /// The words that stand where a component or an event gets its name.
    titles: FxHashSet<&'a str>,
    pub diagnostics: Vec<Diagnostic>,
    error_count: usize,
}

/// A set may be called `EVENT`, so the keyword counts only where something new can begin.
fn titles<'a>(tokens: &[Token<'a>]) -> FxHashSet<&'a str> {
    let is_title = |at: &usize| {
        let keyword = &tokens[at - 1];
        let may_begin =
            keyword.starts_line || tokens[at - 2].is_any(&["end", "events", "convergent", "anticipated"]);
        keyword.is_any(&["context", "machine", "event"]) && may_begin && !tokens[*at].starts_line
    };
    (1..tokens.len()).filter(is_title).map(|at| tokens[at].text).collect()
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Rc<Source>, is_camillex: bool) -> Reader<'a> {
        let (tokens, labels) = tokens::split(&source.text, is_camillex);
        let is_typed =
            |pair: &&[Token]| ["∈", "⊆", "⊂", "=", "≔", ":", "<", ">", "≤", "≥"].contains(&pair[1].text);
        Reader {
            source,
            titles: titles(&tokens),
            used_as_names: tokens.windows(2).filter(is_typed).map(|pair| pair[0].text).collect(),
            tokens,
            position: 0,
            is_camillex: is_camillex || labels == Labels::AtColon,
            diagnostics: Vec::new(),
            error_count: 0,
        }
    }

    pub fn peek(&self, ahead: usize) -> &Token<'a> {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub fn advance(&mut self, count: usize) {
        self.position = (self.position + count).min(self.tokens.len() - 1);
    }

    pub fn at_end(&self) -> bool {
        self.peek(0).kind == Kind::End
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let found = self.peek(0).text.eq_ignore_ascii_case(word);
        self.advance(found.into());
        found
    }

    pub fn skip_decorations(&mut self) {
        while self.peek(0).kind == Kind::Decoration {
            self.advance(1);
        }
    }

    pub fn origin(&self, span: Range<usize>) -> Origin {
        Origin { source: self.source.clone(), span, attribute: None }
    }

    /// The next `count` tokens, which are passed.
    pub fn take(&mut self, count: usize) -> Origin {
        let start = self.peek(0).span.start;
        let end = count.checked_sub(1).map_or(start, |last| self.peek(last).span.end);
        self.advance(count);
        self.origin(start..end)
    }

    pub fn take_name(&mut self, count: usize) -> Name {
        let origin = self.take(count);
        Name::new(origin.text(), origin.clone())
    }

    /// An error about the next token.
    pub fn error(&self, code: Code, message: impl Into<String>) -> Diagnostic {
        self.source.error(code, self.peek(0).span.clone(), message)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found =
            if self.at_end() { "the end of the file".into() } else { format!("`{:.40}`", self.peek(0).text) };
        self.error(Code::Syntax, format!("syntax error: expected {what}, found {found}"))
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.error_count += usize::from(diagnostic.is_error());
        if self.error_count < limits::ERRORS_IN_A_FILE {
            self.diagnostics.push(diagnostic);
        } else if !self.at_end() {
            self.diagnostics
                .push(self.error(Code::Limit, "too many errors; the rest of the file is not read"));
            self.position = self.tokens.len() - 1;
        }
    }

    /// Passes at least one token, and stops before one of the keywords.
    pub fn skip_to(&mut self, keywords: &[&str]) {
        self.advance(1);
        while !self.at_end() && !self.peek(0).is_any(keywords) {
            self.advance(1);
        }
    }

    /// How many tokens, from `ahead` on, form one name that may have the `joiners` in it, as `ENV-1` has.
    pub fn joined_length(&self, ahead: usize, joiners: &[&str]) -> usize {
        if self.peek(ahead).kind != Kind::Word {
            return 0;
        }
        let mut last = ahead;
        loop {
            let (word, joiner, next) = (self.peek(last), self.peek(last + 1), self.peek(last + 2));
            if !(joiners.contains(&joiner.text)
                && word.touches(joiner)
                && joiner.touches(next)
                && next.kind == Kind::Word)
            {
                return last - ahead + 1;
            }
            last += 2;
        }
    }

    /// The name of a component or an event.
    pub fn name(&mut self, what: &str) -> Option<Name> {
        self.skip_decorations();
        match self.joined_length(0, &["-"]) {
            0 => {
                self.report(self.expected(&format!("the name of {what}")));
                None
            }
            length => Some(self.take_name(length)),
        }
    }

    /// Names, up to where the next clause starts.
    pub fn names(&mut self, starts_clause: impl Fn(&Reader) -> bool) -> Vec<Name> {
        let mut names = Vec::new();
        loop {
            self.skip_decorations();
            if self.peek(0).text == "," {
                let help = "put only spaces or line breaks between names".to_owned();
                self.report(self.expected("a name").with_help(help));
                self.advance(1);
            }
            let length = self.joined_length(0, &["-"]);
            let is_first_name = names.is_empty() && self.used_as_names.contains(self.peek(0).text);
            if length == 0 || length == 1 && starts_clause(self) && !is_first_name {
                return names;
            }
            names.push(self.take_name(length));
            self.skip_prob_attribute();
        }
    }

    /// The contexts or events that a clause names, from its keyword on. Each may be spelt like a keyword.
    pub fn references(&mut self, what: &str, starts_clause: impl Fn(&Reader) -> bool) -> Vec<Name> {
        let keywords_are_capitalised = self.peek(0).is_capitalised();
        let stands_out = |word: &Token| word.is_capitalised() && !keywords_are_capitalised;
        self.advance(1);
        self.skip_decorations();
        let first = self.position;
        let is_name = |next: &Reader| {
            let (word, is_first) = (next.peek(0), next.position == first);
            let is_known = next.titles.contains(word.text);
            if stands_out(word) {
                is_first || is_known || next.at_empty_clause()
            } else {
                is_first && is_known
            }
        };
        let names = self.names(|next| starts_clause(next) && !is_name(next));
        let word = self.peek(0);
        let is_doubtful = stands_out(word)
            || self.titles.contains(word.text)
            || !word.starts_line && self.at_empty_clause();
        if names.is_empty() {
            self.report(self.expected(&format!("the name of {what}")));
        } else if starts_clause(self)
            && is_doubtful
            && !self.peek(1).is("theorem")
            && self.label_length(1) == 0
        {
            let message = format!("`{}` is read as a keyword, and not as the name of {what}", word.text);
            let help = "if it is a name, give it one that is no keyword".to_owned();
            self.report(self.error(Code::Ambiguous, message).with_help(help).warning());
        }
        names
    }

    /// Whether the next word, as a keyword, would lack what should follow it.
    fn at_empty_clause(&self) -> bool {
        let stands_alone = self.peek(0).is_any(&[
            "end",
            "events",
            "extended",
            "status",
            "convergent",
            "anticipated",
            "ordinary",
        ]);
        let after = self.peek(1);
        !stands_alone
            && after.is_any(KEYWORDS)
            && !after.is("theorem")
            && !self.used_as_names.contains(after.text)
    }

    /// With ProB installed, Rodin's editor shows `not symbolic ›` after a constant.
    fn skip_prob_attribute(&mut self) {
        let negated = usize::from(self.peek(0).is("not"));
        let (word, after) = (self.peek(negated), self.peek(negated + 1));
        if word.is("symbolic") && !word.starts_line && after.text.starts_with('›') {
            self.advance(negated + 1);
        }
    }
}
