//! Breadth-first search of one instance for broken invariants, failing obligations, undefined steps and
//! deadlocks.

use rustc_hash::FxHashSet;

use super::probe::Probe;
use super::refinement;
use super::system::{MOST_REMEMBERED, Move, Moves, State, System};
use crate::eval::Stop;
use crate::magic::{Finding, Kind, Step};
use crate::model::{Clause, Machine};
use crate::term::{OrderedSet, Term};

/// The states found so far, in the order of their distance, each with how it was first reached.
#[derive(Default)]
pub struct Reached {
    pub states: OrderedSet<State>,
    /// The state before, if any, and the position of the move among that state's moves.
    via: Vec<(Option<u32>, u32)>,
}

impl Reached {
    /// The state's index, and whether it is new.
    pub fn add(&mut self, state: &State, from: Option<usize>, position: usize) -> (usize, bool) {
        if let Some(known) = self.states.get_index_of(state) {
            return (known, false);
        }
        self.via.push((from.map(|from| from as u32), position as u32));
        self.states.insert_full(state.clone())
    }

    pub fn moves(&self, system: &mut System, from: Option<usize>) -> Moves {
        system.moves(from.map(|from| &*self.states[from]))
    }

    /// Moves are found again, not stored, which keeps a state small.
    pub fn step(&self, system: &mut System, from: Option<usize>, position: usize) -> Step {
        let taken = self.moves(system, from).moves.swap_remove(position);
        system.step(&taken)
    }

    pub fn trace(&self, system: &mut System, end: Option<usize>) -> Vec<Step> {
        let before = |state: &usize| self.via[*state].0.map(|from| from as usize);
        let path: Vec<usize> = std::iter::successors(end, before).collect();
        path.iter().rev().map(|state| self.step(system, before(state), self.via[*state].1 as usize)).collect()
    }

    pub fn bytes(&self, system: &System) -> usize {
        // The values, the allocator's header, the table's entry and slot, and `via`.
        self.states.len() * (4 * system.store.variables.len() + 16 + 24 + 9 + 12) + system.store.bytes
    }
}

pub struct Limits<'a> {
    pub states: usize,
    pub bytes: usize,
    /// Told the number of states so far.
    pub progress: &'a dyn Fn(usize),
}

impl Limits<'_> {
    pub fn passed(&self, states: usize, bytes: usize) -> bool {
        states > self.states || bytes > self.bytes
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Complete,
    /// No state is left to visit, but some choice was only sampled, or some formula could not be evaluated.
    Partial,
    StateLimit,
    MemoryLimit,
}

impl Ending {
    pub fn name(self) -> &'static str {
        match self {
            Ending::Complete => "complete",
            Ending::Partial => "partial",
            Ending::StateLimit => "state limit",
            Ending::MemoryLimit => "memory limit",
        }
    }
}

/// What the searches of one machine have found.
pub struct Faults<'a> {
    /// The invariants to check, each with its machine's name.
    invariants: Vec<(&'a str, &'a Clause)>,
    pub findings: Vec<Finding>,
    pub taken: Vec<bool>,
    /// Whether some choice was only sampled, or some formula could not be evaluated.
    pub partial: bool,
}

impl<'a> Faults<'a> {
    /// Also names the invariants that cannot be checked on these variables.
    pub fn new(machine: &'a Machine, variables: &[Term]) -> (Faults<'a>, Vec<String>) {
        let lineage = machine.lineage();
        let lost: Vec<Term> =
            lineage.iter().flat_map(|m| &m.variables).copied().filter(|v| !variables.contains(v)).collect();
        let stated = lineage
            .iter()
            .flat_map(|m| m.invariants.iter().filter(|i| !i.theorem).map(|i| (m.name.as_str(), i)));
        let (skipped, invariants): (Vec<_>, Vec<_>) =
            stated.partition(|(_, i)| i.formula.mentions_any(&lost));
        let faults = Faults {
            invariants,
            findings: Vec::new(),
            taken: vec![false; machine.events.len()],
            partial: false,
        };
        (faults, skipped.iter().map(|(owner, invariant)| format!("{owner}/{}", invariant.label)).collect())
    }

    pub fn extend(&mut self, findings: impl IntoIterator<Item = Finding>) {
        for mut finding in findings {
            let (trace, by_event) = (std::mem::take(&mut finding.trace), finding.kind == Kind::NoProgress);
            self.report(finding, trace.len(), by_event, || trace);
        }
    }

    /// Keeps one finding for each fault: the one with the shortest trace.
    fn report(
        &mut self,
        mut finding: Finding,
        length: usize,
        by_event: bool,
        trace: impl FnOnce() -> Vec<Step>,
    ) {
        let same = |known: &Finding| {
            (known.kind, &known.labels) == (finding.kind, &finding.labels)
                && (!by_event || known.element == finding.element)
        };
        match self.findings.iter().position(same) {
            Some(at) if self.findings[at].trace.len() <= length => {}
            known => {
                finding.trace = trace();
                known.into_iter().for_each(|at| _ = self.findings.remove(at));
                self.findings.push(finding);
            }
        }
    }

    pub fn search(&mut self, system: &mut System, probes: Vec<Probe>, limits: &Limits) -> (Reached, Ending) {
        let was_partial = std::mem::take(&mut self.partial);
        let (reached, ending) = self.visit_states(system, probes, limits);
        let ending = if ending == Ending::Complete && self.partial { Ending::Partial } else { ending };
        self.partial |= was_partial;
        (reached, ending)
    }

    fn visit_states(
        &mut self,
        system: &mut System,
        mut probes: Vec<Probe>,
        limits: &Limits,
    ) -> (Reached, Ending) {
        let (machine, variables) = (system.machine, &system.store.variables);
        let mut reached = Reached::default();
        let positions = |clause: &Clause| -> Vec<usize> {
            (0..variables.len()).filter(|at| clause.formula.mentions(variables[*at])).collect()
        };
        let watched: Vec<Vec<usize>> = self.invariants.iter().map(|(_, clause)| positions(clause)).collect();
        // For each state: its trace's length, and its last event.
        let mut notes: Vec<(u32, u32)> = Vec::new();
        let mut broken = vec![false; watched.len()];
        // An invariant mentions few variables, whose values recur in many states.
        let (mut satisfied, mut key) = (vec![FxHashSet::<Box<[u32]>>::default(); watched.len()], Vec::new());
        for from in std::iter::once(None).chain((0..).map(Some)) {
            let (length, last) = match from.map(|from| notes.get(from)) {
                None => (0, 0),
                Some(None) => break,
                Some(Some(&(length, last))) => (length as usize, last as usize),
            };
            let source = from.map(|from| reached.states[from].clone());
            let found = system.moves(source.as_deref());
            self.partial |= found.partial;
            for (event, term) in &found.ill_defined {
                let event = &machine.events[*event];
                let message = format!("`{term}` is undefined when {} is tried after this trace", event.name);
                let finding =
                    Finding::new(Kind::IllDefined, &machine.name, &event.name, &event.place, message);
                self.report(finding, length, true, || reached.trace(system, from));
            }
            probes.retain_mut(|probe| !self.fails(probe, system, &reached, from));
            if found.is_stuck() && !system.is_held_back(source.as_deref()) {
                let last = &machine.events[last];
                let message = if from.is_some() {
                    "no event can happen after this trace"
                } else {
                    "there is no initial state"
                };
                let finding = Finding::new(Kind::Deadlock, &machine.name, &last.name, &last.place, message);
                self.report(finding, length, true, || reached.trace(system, from));
            }
            for (position, taken) in found.moves.iter().enumerate() {
                self.taken[taken.event] = true;
                if reached.states.len() >= limits.states && !reached.states.contains(&taken.target) {
                    return (reached, Ending::StateLimit);
                }
                let (_, new) = reached.add(&taken.target, from, position);
                notes.extend(new.then_some((length as u32 + 1, taken.event as u32)));
                let changed =
                    |at: &usize| source.as_ref().is_none_or(|source| source[*at] != taken.target[*at]);
                for index in
                    (0..watched.len()).filter(|index| source.is_none() || watched[*index].iter().any(changed))
                {
                    if broken[index] || !new {
                        continue;
                    }
                    key.clear();
                    key.extend(watched[index].iter().map(|at| taken.target[*at]));
                    if satisfied[index].contains(&key[..]) {
                        continue;
                    }
                    let Some(finding) = self.violation(system, index, taken) else {
                        if satisfied[index].len() < MOST_REMEMBERED {
                            satisfied[index].insert(key[..].into());
                        }
                        continue;
                    };
                    broken[index] = true;
                    let failed_before = source.as_ref().is_some_and(|source| {
                        let before = system.holds(source, self.invariants[index].1.formula);
                        matches!(before, Ok(false) | Err(Stop::Undefined))
                    });
                    if !failed_before {
                        let trace = || [reached.trace(system, from), vec![system.step(taken)]].concat();
                        self.report(finding, length + 1, false, trace);
                    }
                }
            }
            if reached.bytes(system) > limits.bytes {
                return (reached, Ending::MemoryLimit);
            }
            (limits.progress)(reached.states.len());
        }
        (reached, Ending::Complete)
    }

    /// Whether the obligation fails in this state, which is then reported.
    fn fails(
        &mut self,
        probe: &mut Probe,
        system: &mut System,
        reached: &Reached,
        at: Option<usize>,
    ) -> bool {
        let state = at.map(|at| &*reached.states[at]);
        let failure = probe.failure(&mut system.store, state);
        self.partial |= probe.partial;
        let Some(failure) = failure else { return false };
        let mut trace = reached.trace(system, at);
        trace.extend(probe.last_step(system.store.at(state.unwrap_or_default()), &failure, system.notation));
        self.extend([Finding { trace, ..refinement::finding(probe.obligation) }]);
        true
    }

    fn violation(&mut self, system: &mut System, index: usize, taken: &Move) -> Option<Finding> {
        let (owner, invariant) = self.invariants[index];

        let (kind, fault) = match system.holds(&taken.target, invariant.formula) {
            Ok(true) => return None,
            Ok(false) => (Kind::InvariantViolation, "false"),
            Err(Stop::Undefined) => (Kind::IllDefined, "undefined"),
            Err(_) => {
                self.partial = true;
                return None;
            }
        };
        let message = format!("{}: {} is {fault} after this trace", invariant.label, invariant.formula);
        let event = &system.machine.events[taken.event].name;
        let labels = vec![format!("{owner}/{}", invariant.label)];
        Some(Finding { labels, ..Finding::new(kind, &system.machine.name, event, &invariant.place, message) })
    }
}
