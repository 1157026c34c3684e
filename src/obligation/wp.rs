//! The weakest precondition of an event, and its conjugate.

use crate::model::{Action, Effect, Event};
use crate::term::{Substitution, Term};

/// `any choices where conditions then updates end`, the form that every event can take.
#[derive(Clone, Default)]
pub struct Command {
    pub choices: Vec<Term>,
    pub conditions: Vec<Term>,
    pub updates: Substitution,
}

impl Command {
    /// Actions in parallel. `x :∈ S` and `x :∣ P` choose an `x'` and assign it to `x`.
    pub fn parallel(actions: &[Action]) -> Command {
        let mut command = Command::default();
        for action in actions {
            let values = match &action.effect {
                Effect::Becomes(values) => values.clone(),
                Effect::MemberOf(_) | Effect::SuchThat(_) => {
                    let chosen: Vec<Term> = action.variables.iter().map(|v| v.primed()).collect();
                    command.choices.extend(&chosen);
                    command.conditions.push(action.before_after());
                    chosen
                }
            };
            command.updates.extend(action.variables.iter().copied().zip(values));
        }
        command
    }

    pub fn of_event(event: &Event) -> Command {
        let guards: Vec<Term> = event.conditions().collect();
        Command::parallel(&event.actions).guarded(&event.parameters, &guards)
    }

    /// `any parameters where guards then self end`
    pub fn guarded(mut self, parameters: &[Term], guards: &[Term]) -> Command {
        self.choices.splice(0..0, parameters.iter().copied());
        self.conditions.splice(0..0, guards.iter().copied());
        self
    }

    /// The same command on other names, chosen ones included.
    pub fn renamed(&self, names: &[(Term, Term)]) -> Command {
        let rename = |term: &Term| term.substitute(names);
        Command {
            choices: self.choices.iter().map(rename).collect(),
            conditions: self.conditions.iter().map(rename).collect(),
            updates: self.updates.iter().map(|(variable, value)| (rename(variable), rename(value))).collect(),
        }
    }

    /// `[S]P` with its leading `∀choices · conditions ⇒` left to the sequent that it will end.
    pub fn after(&self, post: Term) -> Term {
        post.substitute(&self.updates)
    }

    /// `[S]P`: every way to run `S` establishes `P`.
    pub fn wp(&self, post: Term) -> Term {
        Term::forall(&self.choices, Term::all(self.conditions.iter().copied()).implies(self.after(post)))
    }

    /// `¬[S]¬P`: some way to run `S` establishes `P`.
    pub fn conjugate_wp(&self, post: Term) -> Term {
        self.wp(!post).negated()
    }
}
