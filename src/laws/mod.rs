//! Every rewrite rule and lemma, as data. The kernel takes them on trust, and `soundness/tables.rs`
//! holds each against `eval`.
//!
//! They are written in the letters of `Vocabulary::of_tables`, and hold for all values of those letters
//! at all types.

mod binding;
mod lemmas;
mod rewrites;
mod steps;
mod typing;

use std::sync::OnceLock;

use crate::kernel::{Derived, Refusal, Theorem};
use crate::load::Vocabulary;
use crate::term::{Lazy, Term, lasting};
pub use binding::{Binding, has_shape};

pub struct Law {
    pub name: &'static str,
    pub statement: Term,
    /// The terms that together call for an instance, where the law is a lemma.
    pub trigger: Vec<Term>,
    theorem: Theorem,
}

pub static REWRITES: Lazy<Vec<Law>> = Lazy::new(|| plain(rewrites::RULES));
pub static CONDITIONAL: Lazy<Vec<Law>> = Lazy::new(|| plain(rewrites::CONDITIONAL));
pub static LEMMAS: Lazy<Vec<Law>> = Lazy::new(|| triggered(lemmas::TABLE));
pub static NUMBER_LEMMAS: Lazy<Vec<Law>> = Lazy::new(|| triggered(lemmas::NUMBER_TABLE));
pub static TYPING_GOALS: Lazy<Vec<Law>> = Lazy::new(|| plain(typing::GOALS));
pub static TYPING_LEFT_KNOWN: Lazy<Vec<Law>> = Lazy::new(|| plain(typing::LEFT_KNOWN));
pub static TYPING_RIGHT_KNOWN: Lazy<Vec<Law>> = Lazy::new(|| plain(typing::RIGHT_KNOWN));

fn plain(table: &[(&'static str, &str)]) -> Vec<Law> {
    table.iter().map(|(name, statement)| Law::read(name, None, statement)).collect()
}

fn triggered(table: &[(&'static str, &str, &str)]) -> Vec<Law> {
    table.iter().map(|(name, trigger, statement)| Law::read(name, Some(trigger), statement)).collect()
}

/// The step or lemma of this name. A run needs few steps, so each is read when it is first used.
pub fn named(name: &str) -> &'static Law {
    static READ: [OnceLock<Law>; steps::STEPS.len()] = [const { OnceLock::new() }; steps::STEPS.len()];
    match steps::STEPS.iter().zip(&READ).find(|((own, _), _)| *own == name) {
        Some(((name, statement), law)) => law.get_or_init(|| lasting(Law::read(name, None, statement))),
        None => LEMMAS.iter().find(|law| law.name == name).expect("a table has the law"),
    }
}

#[cfg(test)]
pub fn all() -> Vec<&'static Law> {
    let tables = [
        &REWRITES,
        &CONDITIONAL,
        &LEMMAS,
        &NUMBER_LEMMAS,
        &TYPING_GOALS,
        &TYPING_LEFT_KNOWN,
        &TYPING_RIGHT_KNOWN,
    ];
    let steps = steps::STEPS.iter().map(|(name, _)| named(name));
    tables.into_iter().flat_map(|table| table.iter()).chain(steps).collect()
}

impl Law {
    fn read(name: &'static str, trigger: Option<&str>, statement: &str) -> Law {
        static LETTERS: Lazy<Vocabulary> = Lazy::new(Vocabulary::of_tables);
        let read = |text: &str| {
            let term = LETTERS.predicate(text).or_else(|_| LETTERS.expression(text, None));
            term.unwrap_or_else(|why| panic!("the law {name}: {why}"))
        };
        // `soundness/recheck.rs` plants false laws, each in a process of its own.
        #[cfg(test)]
        let statement = &std::env::var(format!("OBLIGO_PLANT_{name}")).unwrap_or(statement.to_owned());
        let statement = read(statement);
        let trigger = trigger.into_iter().flat_map(|parts| parts.split("&&")).map(read).collect();
        let theorem = Theorem::law(name, statement).expect("a law is a closed formula");
        Law { name, statement, trigger, theorem }
    }

    pub fn instance(&self, binding: &Binding) -> Derived {
        self.theorem.instantiate(&binding.types, &binding.values)
    }

    /// The instance with these values for the letters of these names.
    pub fn at(&self, values: &[(&str, Term)]) -> Derived {
        let mut binding = Binding::default();
        for &(name, value) in values {
            let letter = self.statement.free().iter().find(|letter| letter.name() == name);
            if !letter.is_some_and(|letter| binding.matches(*letter, value)) {
                return Err(Refusal::WrongForm(value));
            }
        }
        self.instance(&binding)
    }
}
