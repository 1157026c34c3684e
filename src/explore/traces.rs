//! Whether a machine's traces of visible events are all traces of a specification.
//!
//! Each state of the machine is paired with all the states that the specification can be in after
//! the same trace; or, given a refinement mapping, with the one state that it maps to.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::search::Limits;
use super::system::{Move, State, System};
use super::walk::Walk;
use super::{Check, Outcome};
use crate::eval::{Evaluated, Evaluator, Stop, Value};
use crate::load::{Vocabulary, agree};
use crate::magic::{Finding, Kind};
use crate::model::Machine;
use crate::term::{OrderedSet, Substitution, Term};

#[derive(Clone, Debug, Default, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Traces {
    pub of: String,
    /// By default, the events that both machines have.
    #[serde(default)]
    pub visible: Vec<String>,
    /// Values for the specification's variables, and abbreviations for later values.
    #[serde(default)]
    pub mapping: Vec<(String, String)>,
}

/// Names and their values, to be worked out in order, and then the term for each of the specification's variables.
struct Mapping {
    definitions: Substitution,
    variables: Vec<Term>,
}

pub struct Inclusion {
    pub specification: Arc<Machine>,
    /// Each visible event, with the parameters that it has in both machines.
    visible: Vec<(String, Vec<Term>)>,
    mapping: Option<Mapping>,
}

impl Mapping {
    fn new(
        machine: &Machine,
        specification: &Machine,
        entries: &[(String, String)],
    ) -> Result<Mapping, String> {
        let mut names: Vec<Term> =
            machine.constants_and_sets().chain(machine.variables.iter().copied()).collect();
        // Each name is evaluated under one that no model can spell, as it may hide a variable of the machine.
        let (mut definitions, mut renaming) = (Substitution::new(), Substitution::new());
        for (name, text) in entries {
            let ty = specification.variables.iter().find(|variable| variable.name() == name).map(|v| v.ty());
            let value = Vocabulary::new(names.iter().copied()).expression(text, ty);
            let value = value.map_err(|why| format!("the mapping of `{name}`: {why}"))?;
            let hidden = Term::var(&format!("§{}", definitions.len()), value.ty());
            definitions.push((hidden, value.substitute(&renaming)));
            renaming.insert(0, (*names.push_mut(Term::var(name, value.ty())), hidden));
        }
        match specification.variables.iter().find(|variable| !names.contains(variable)) {
            Some(open) => Err(format!("the mapping gives `{open}` no value")),
            None => Ok(Mapping {
                definitions,
                variables: specification.variables.iter().map(|v| v.substitute(&renaming)).collect(),
            }),
        }
    }

    fn apply(&self, evaluator: &mut Evaluator) -> Evaluated<Vec<Value>> {
        for (name, term) in &self.definitions {
            let value = evaluator.value(*term)?;
            evaluator.bind(*name, value);
        }
        self.variables.iter().map(|name| evaluator.value(*name)).collect()
    }
}

impl Inclusion {
    pub fn new(
        machine: &Machine,
        specification: &Arc<Machine>,
        settings: &Traces,
    ) -> Result<Inclusion, String> {
        machine.sees_all_of(specification)?;
        let steps = machine.events[1..].iter().map(|event| &event.name);
        let mut names: Vec<&String> = settings.visible.iter().collect();
        if names.is_empty() {
            names.extend(steps.filter(|name| specification.event(name).is_ok()));
        }
        if names.is_empty() {
            return Err(format!(
                "it has no event in common with {}, so no trace to compare",
                specification.name
            ));
        }
        let visible = |name: &String| {
            let (own, other) = (machine.event(name)?, specification.event(name)?);
            if own.is_initialisation() {
                return Err(format!("{name} begins every trace, and cannot be named as visible"));
            }
            agree(&own.parameters, &other.parameters).map_err(|why| format!("{name}: {why}"))?;
            Ok((
                name.clone(),
                own.parameters.iter().copied().filter(|p| other.parameters.contains(p)).collect(),
            ))
        };
        Ok(Inclusion {
            specification: specification.clone(),
            visible: names.into_iter().map(visible).collect::<Result<_, String>>()?,
            mapping: (!settings.mapping.is_empty())
                .then(|| Mapping::new(machine, specification, &settings.mapping))
                .transpose()?,
        })
    }

    fn label(&self, labels: &mut Labels, system: &System, taken: &Move) -> Label {
        let event = &system.machine.events[taken.event];
        let index = self.visible.iter().position(|(name, _)| *name == event.name)?;
        let values = self.visible[index].1.iter().filter_map(|name| system.parameter(taken, *name).cloned());
        (taken.event > 0).then(|| labels.insert_full((index, values.collect())).0 as u32)
    }

    /// `specification` is that machine on the same instance.
    pub fn check(
        &self,
        system: &mut System,
        specification: System,
        limits: &Limits,
    ) -> (Check, Option<Finding>) {
        let (states, edges, labels, sets, followed, images) = Default::default();
        let mut observer = Observer {
            inclusion: self,
            system: specification,
            limits,
            states,
            edges,
            labels,
            sets,
            followed,
            images,
            lost: false,
            undefined: false,
        };
        let walk = Walk::new(system, limits, |system, tag, taken| {
            let label = self.label(&mut observer.labels, system, taken);
            let next = match &self.mapping {
                Some(mapping) => observer.mapped(system, mapping, tag, label, taken),
                None => observer.follow(tag, label),
            };
            next.filter(|_| !observer.lost).map(|tag| (tag, ()))
        });
        let (machine, other) = (system.machine, &self.specification.name);
        let finding =
            walk.refused.filter(|_| observer.can_tell_values_apart() && !observer.lost).map(|trace| {
                let last = machine.event(&trace[trace.len() - 1].event).unwrap_or(&machine.events[0]);
                let message = match self.mapping {
                    Some(_) if observer.undefined => {
                        format!("the mapping to {other} is undefined after the last step")
                    }
                    Some(_) => format!("under the mapping, the last step is no step of {other}"),
                    None => format!("{other} cannot match the last step of this trace"),
                };
                Finding {
                    trace,
                    ..Finding::new(Kind::UnmatchedTrace, &machine.name, &last.name, &last.place, message)
                }
            });
        let name = format!("{} {other}", if self.mapping.is_some() { "mapping to" } else { "traces of" });
        let outcome = Outcome::of(finding.is_some(), walk.complete);
        (Check { name, outcome, states: walk.reached.states.len() }, finding)
    }
}

/// A visible event and its shared parameters, by number; `None` for a hidden step.
type Label = Option<u32>;
type Labels = OrderedSet<(usize, Vec<Value>)>;
type Edges = Rc<[(Label, u32)]>;

/// The specification's side, worked out as far as the machine's traces lead.
struct Observer<'a> {
    inclusion: &'a Inclusion,
    system: System<'a>,
    limits: &'a Limits<'a>,
    states: OrderedSet<State>,
    /// `None` has the initial states as its targets.
    edges: FxHashMap<Option<u32>, Edges>,
    labels: Labels,
    sets: OrderedSet<Rc<[u32]>>,
    followed: FxHashMap<(Option<u32>, Label), Option<u32>>,
    /// For each state of the machine, the state that it maps to.
    images: FxHashMap<State, u32>,
    /// Set once a step of the specification may have been missed, after which no mismatch counts.
    lost: bool,
    /// Whether the mapping has no value in the last state.
    undefined: bool,
}

impl Observer<'_> {
    /// Two forms of a lazy set may mean the same, so that a mismatch between them shows nothing.
    fn can_tell_values_apart(&self) -> bool {
        let mapped = self.system.store.values.iter().filter(|_| self.inclusion.mapping.is_some());
        !self.labels.iter().flat_map(|label| &label.1).chain(mapped).any(Value::is_lazy)
    }

    fn edges(&mut self, from: Option<u32>) -> Edges {
        if let Some(known) = self.edges.get(&from) {
            return known.clone();
        }
        let found = self.system.moves(from.map(|from| &*self.states[from as usize]));
        self.lost |= found.partial || !found.ill_defined.is_empty() || self.states.len() > self.limits.states;

        let edge = |taken: Move| {
            (
                self.inclusion.label(&mut self.labels, &self.system, &taken),
                self.states.insert_full(taken.target).0 as u32,
            )
        };
        let edges: Edges = found.moves.into_iter().map(edge).collect();
        self.edges.entry(from).or_insert(edges).clone()
    }

    /// The set of states after one more step of the trace, and any hidden steps; `None` if it is empty.
    fn follow(&mut self, set: Option<u32>, label: Label) -> Option<u32> {
        if set.is_some() && label.is_none() {
            return set;
        }
        if let Some(known) = self.followed.get(&(set, label)) {
            return *known;
        }
        let sources =
            set.map_or(vec![None], |set| self.sets[set as usize].iter().copied().map(Some).collect());
        let mut reached = OrderedSet::default();
        for source in sources {
            reached.extend(self.edges(source).iter().filter(|edge| edge.0 == label).map(|edge| edge.1));
        }
        let mut next = 0;
        while let Some(&state) = reached.get_index(next).filter(|_| !self.lost) {
            reached.extend(self.edges(Some(state)).iter().filter(|edge| edge.0.is_none()).map(|edge| edge.1));
            next += 1;
        }
        reached.sort();
        let after =
            (!reached.is_empty()).then(|| self.sets.insert_full(reached.into_iter().collect()).0 as u32);
        *self.followed.entry((set, label)).or_insert(after)
    }

    /// The state that the move's target maps to, if one step or none leads there from `before`.
    fn mapped(
        &mut self,
        system: &mut System,
        mapping: &Mapping,
        before: Option<u32>,
        label: Label,
        taken: &Move,
    ) -> Option<u32> {
        if !self.images.contains_key(&taken.target) {
            let values = mapping.apply(system.store.at(&taken.target));
            self.undefined = values == Err(Stop::Undefined);
            self.lost |= values.is_err() && !self.undefined;
            let state = values.ok()?.into_iter().map(|value| self.system.store.intern(value)).collect();
            self.images.insert(taken.target.clone(), self.states.insert_full(state).0 as u32);
        }
        let after = self.images[&taken.target];
        let stutters = label.is_none() && before == Some(after);
        (stutters || self.edges(before).contains(&(label, after))).then_some(after)
    }
}
