//! Substitution that never captures, and renaming.

use super::{Op, Term, Type, TypeBinding, store};

/// Variables and the terms that replace them, all at once.
pub type Substitution = Vec<(Term, Term)>;

impl Term {
    pub fn substitute(self, replacements: &[(Term, Term)]) -> Term {
        if !replacements.iter().any(|(variable, _)| self.mentions(*variable)) {
            return self;
        }
        if self.is_var() {
            let value = replacements.iter().find(|(variable, _)| *variable == self).map_or(self, |r| r.1);
            assert!(value.ty() == self.ty(), "{value} cannot stand for {self}");
            return value;
        }
        let (bound, _) = self.binding();
        if bound.is_empty() {
            return self.map_args(|arg| arg.substitute(replacements));
        }
        let mut inner: Substitution = replacements.iter().filter(|r| self.mentions(r.0)).copied().collect();
        let incoming: Vec<Term> = inner.iter().map(|r| r.1).collect();
        let mut taken = [&incoming, bound, &[self]].concat();
        for &variable in bound {
            if incoming.iter().any(|term| term.uses_name(variable.name())) {
                let renamed = Term::fresh(variable.name(), variable.ty(), &taken).as_bound();
                taken.push(renamed);
                inner.push((variable, renamed));
            }
        }
        self.map_args(|arg| arg.substitute(&inner))
    }

    /// The values that this maplet of variables takes when it equals `value`.
    pub fn destructure(self, value: Term) -> Substitution {
        match self.view() {
            (Op::Pair, &[left, right]) => {
                [left.destructure(value.halves().0), right.destructure(value.halves().1)].concat()
            }
            _ => vec![(self, value)],
        }
    }

    fn uses_name(self, name: &str) -> bool {
        self.free().iter().any(|variable| variable.name() == name)
    }

    /// A free variable named after `hint` whose name is free in none of `avoid`.
    pub fn fresh(hint: &str, ty: Type, avoid: &[Term]) -> Term {
        Term::fresh_unless(hint, ty, |name| avoid.iter().any(|term| term.uses_name(name)))
    }

    pub fn fresh_unless(hint: &str, ty: Type, taken: impl Fn(&str) -> bool) -> Term {
        let (stem, prime) = hint.strip_suffix('\'').map_or((hint, ""), |stem| (stem, "'"));
        let mut name = hint.to_owned();
        let mut number = 0;
        while taken(&name) {
            name = format!("{stem}{number}{prime}");
            number += 1;
        }
        Term::var(&name, ty)
    }

    /// Renames bound variables so that terms which differ only in those names become equal.
    ///
    /// A binder's names depend only on how deeply binders nest inside it, and no model can spell them.
    pub fn alpha_normal(self) -> Term {
        fn rename(term: Term, scope: &mut Substitution, whole: Term) -> Term {
            if term.is_var() {
                return scope.iter().rev().find(|(old, _)| *old == term).map_or(term, |r| r.1);
            }
            if term != whole && term.is_closed() {
                return term.alpha_normal();
            }
            let bound = term.binding().0;
            for (index, variable) in bound.iter().enumerate() {
                let name = format!("§{}§", term.0.nesting as usize - index);
                scope.push((*variable, Term::fresh(&name, variable.ty(), &[whole]).as_bound()));
            }
            let renamed = term.map_args(|arg| rename(arg, scope, whole));
            scope.truncate(scope.len() - bound.len());
            renamed
        }
        if self.0.nesting == 0 {
            return self;
        }
        self.0.alpha_normal.get().and_then(|known| store::find(*known)).unwrap_or_else(|| {
            let normal = rename(self, &mut Vec::new(), self);
            self.0.alpha_normal.get_or_init(|| normal.0.fingerprint);
            normal
        })
    }

    pub fn alpha_equals(self, other: Term) -> bool {
        self == other || self.size() == other.size() && self.alpha_normal() == other.alpha_normal()
    }

    /// This term with its carrier sets read as the given types.
    pub fn instantiate_types(self, binding: &TypeBinding) -> Term {
        match self.view() {
            (Op::Universe, _) => self.ty().element().instantiate(binding).universe(),
            (op, []) => Term::constant(op, self.ty().instantiate(binding)),
            _ => self.map_args(|arg| arg.instantiate_types(binding)),
        }
    }

    /// Replaces each occurrence of `old` whose variables are free here.
    pub fn replace(self, old: Term, new: Term) -> Term {
        if self == old {
            return new;
        }
        let bound = self.binding().0;
        let is_absent = self.size() <= old.size() || old.free().first().is_some_and(|v| !self.mentions(*v));
        if is_absent || old.mentions_any(bound) || new.mentions_any(bound) {
            return self;
        }
        self.map_args(|arg| arg.replace(old, new))
    }
}
