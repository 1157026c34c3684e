//! Bounded model checking: a run of a few steps that ends in a failure, as one sequent whose counterexample
//! Z3 guesses and `eval` confirms, step by step. Unlike a search of states, it chooses the constants too.

use super::joint::Joint;
use super::probe::Probe;
use super::system::{Layout, step};
use crate::eval::Evaluator;
use crate::magic::Step;
use crate::obligation::{Command, Hypothesis, Role, Sequent};
use crate::refute::Notation;
use crate::term::{Op, Substitution, Term, Type};

pub struct Unrolling<'a> {
    layout: &'a Layout<'a>,
    /// How many steps may follow INITIALISATION. The last state has the variables' own names.
    depth: usize,
    commands: Vec<Command>,
}

impl<'a> Unrolling<'a> {
    pub fn new(layout: &'a Layout, depth: usize) -> Unrolling<'a> {
        let Layout { machine, variables, bounds, .. } = layout;
        let command = |(event, bound): (&std::sync::Arc<crate::model::Event>, &Term)| {
            let mut command = Joint::new(machine, event, variables).command;
            command.conditions.extend(bound.conjuncts());
            command
        };
        Unrolling { layout, depth, commands: machine.events.iter().zip(bounds).map(command).collect() }
    }

    fn variable(&self, variable: Term, time: usize) -> Term {
        if time == self.depth { variable } else { Term::var(&format!("§{time}: {variable}"), variable.ty()) }
    }

    fn state(&self, time: usize) -> Substitution {
        self.layout.variables.iter().map(|variable| (*variable, self.variable(*variable, time))).collect()
    }

    /// Events share the name of a choice, as only one of them happens at a time.
    fn choice(name: Term, time: usize) -> Term {
        Term::var(&format!("§{time}, chosen: {name}"), name.ty())
    }

    /// The number of the event that leads to this time's state; 0 for none.
    fn selector(time: usize) -> Term {
        Term::var(&format!("§{time}, event"), Type::Int)
    }

    /// What holds if the event leads to this time's state.
    fn effect(&self, event: usize, time: usize) -> Vec<Term> {
        let Command { choices, conditions, updates } = &self.commands[event];
        let mut names = time.checked_sub(1).map_or(Vec::new(), |before| self.state(before));
        names.extend(choices.iter().map(|name| (*name, Self::choice(*name, time))));
        let updates =
            updates.iter().map(|(name, value)| self.variable(*name, time).equals(value.substitute(&names)));
        conditions.iter().map(|condition| condition.substitute(&names)).chain(updates).collect()
    }

    fn transition(&self, time: usize) -> Vec<Term> {
        let (selector, count) = (Self::selector(time), self.commands.len());
        let happens = |event: usize| selector.equals(Term::number(event));
        let mut formulas = vec![selector.member_of(Op::Interval.of([0, count - 1].map(Term::number)))];
        formulas.extend((1..count).map(|event| happens(event).implies(Term::all(self.effect(event, time)))));
        for &variable in &self.layout.variables {
            let changing = (1..count).filter(|event| self.commands[*event].after(variable) != variable);
            let kept = self.variable(variable, time).equals(self.variable(variable, time - 1));
            formulas.push(Term::any(changing.map(happens).chain([kept])));
        }
        // The idle steps come first, so that each run has one form.
        if time > 1 {
            formulas.push(happens(0).implies(Self::selector(time - 1).equals(Term::number(0))));
        }
        formulas
    }

    /// `axioms` has those of the machine, as its shared hypotheses.
    pub fn sequent(&self, axioms: &Sequent, probe: &Probe) -> Sequent {
        let declares = |formula: &Term| matches!(formula.view(), (Op::In | Op::Subset, [name, _]) if self.layout.variables.contains(name));
        let declarations: Vec<Term> =
            probe.invariants.iter().flat_map(|i| i.conjuncts()).filter(declares).collect();
        let mut formulas = Vec::new();
        for time in 0..=self.depth {
            formulas.extend(declarations.iter().map(|declaration| declaration.substitute(&self.state(time))));
            formulas.extend(if time == 0 { self.effect(0, 0) } else { self.transition(time) });
        }
        formulas.extend(probe.other_choices.iter().map(|action| action.before_after()));
        let local = formulas.iter().chain(&probe.invariants).chain(&probe.conditions);
        let local = local.map(|formula| Hypothesis::new("", "", Role::Guard, *formula)).collect();
        Sequent { local, ..axioms.clone() }
    }

    /// The run that the evaluator has the values of.
    pub fn trace(&self, evaluator: &Evaluator, notation: &Notation) -> Vec<Step> {
        let Layout { machine, variables, .. } = self.layout;
        let mut trace = Vec::new();
        for time in 0..=self.depth {
            let selected =
                evaluator.get(Self::selector(time)).and_then(|value| usize::try_from(value.as_int()).ok());
            let event = selected.unwrap_or(0);
            if time > 0 && event == 0 {
                continue;
            }
            let parameters =
                machine.events[event].parameters.iter().map(|name| evaluator.get(Self::choice(*name, time)));
            let state = variables.iter().map(|variable| evaluator.get(self.variable(*variable, time)));
            trace.push(step((machine, variables), event, parameters, state, notation));
        }
        trace
    }
}
