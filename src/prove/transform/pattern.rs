//! Matches a formula that has variables with one that has none.

use crate::term::{Substitution, Term};

/// Extends `values` so that `pattern` becomes `term`, up to the names of bound variables.
pub fn matches(pattern: Term, term: Term, variables: &[Term], values: &mut Substitution) -> bool {
    Matcher { variables, values, binders: Vec::new() }.matches(pattern, term)
}

pub fn have_one_head(pattern: Term, term: Term) -> bool {
    (pattern.op(), pattern.ty(), pattern.args().len()) == (term.op(), term.ty(), term.args().len())
}

struct Matcher<'a> {
    variables: &'a [Term],
    values: &'a mut Substitution,
    /// The variables that are bound around the present parts: the pattern's, and the term's.
    binders: Vec<(Term, Term)>,
}

impl Matcher<'_> {
    fn matches(&mut self, pattern: Term, term: Term) -> bool {
        if let Some((_, partner)) = self.binders.iter().rfind(|(bound, _)| *bound == pattern) {
            return *partner == term;
        }
        if self.binders.is_empty() && !pattern.mentions_any(self.variables) {
            return pattern.alpha_equals(term);
        }
        if self.variables.contains(&pattern) {
            if let Some((_, value)) = self.values.iter().find(|(variable, _)| *variable == pattern) {
                return value.alpha_equals(term);
            }
            self.values.push((pattern, term));
            return pattern.ty() == term.ty() && term.is_closed();
        }
        if !have_one_head(pattern, term) {
            return false;
        }
        let outer = self.binders.len();
        self.binders.extend(pattern.binding().0.iter().copied().zip(term.binding().0.iter().copied()));
        let agree =
            pattern.binding().1.iter().zip(term.binding().1).all(|(part, other)| self.matches(*part, *other));
        self.binders.truncate(outer);
        agree
    }
}
