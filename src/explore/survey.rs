//! Some reachable states of one instance: the nearest breadth-first, and far ones by random walks.

use std::ops::ControlFlow;

use super::system::{Move, State, System};
use crate::term::{OrderedSet, Term};

const LONGEST_WALK: usize = 60;
/// How often an event is tried for a step that changes the state.
const MOST_DRAWS: usize = 16;
/// What a step costs besides evaluation, so that steps which are all remembered still use up a budget.
const FUEL_PER_STEP: u64 = 10;

/// How far a search may go.
#[derive(Clone, Copy)]
pub struct Reach {
    pub states: usize,
    pub fuel: u64,
}

impl Reach {
    pub fn times(self, factor: f64) -> Reach {
        Reach {
            states: (self.states as f64 * factor) as usize + 1,
            fuel: (self.fuel as f64 * factor) as u64 + 1,
        }
    }
}

/// Told each new state, and before those `None`. It may end the search.
pub type Visit<'v> = dyn FnMut(&mut System, Option<&[u32]>) -> ControlFlow<()> + 'v;

pub struct Survey<'a> {
    pub system: System<'a>,
    pub states: OrderedSet<State>,
    /// For each state, the state before it and the move that first led from there.
    via: Vec<(Option<usize>, Move)>,
    /// No state in which one of these is false is kept.
    pub required: Vec<Term>,
    /// For each event, how often it has led to a new state.
    taken: Vec<usize>,
    /// The states that an event led to the first few times, from where more is likely to be new.
    landmarks: Vec<usize>,
    steps: u64,
    /// Whether these are all the states that can be reached.
    pub complete: bool,
    rng: fastrand::Rng,
}

impl<'a> Survey<'a> {
    pub fn new(mut system: System<'a>) -> Survey<'a> {
        system.store.ration = 30_000;
        let (states, via, required, landmarks) = Default::default();
        let (taken, rng) = (vec![0; system.machine.events.len()], fastrand::Rng::with_seed(1));
        Survey { system, states, via, required, taken, landmarks, steps: 0, complete: false, rng }
    }

    fn spent(&self) -> u64 {
        self.system.store.spent() + FUEL_PER_STEP * self.steps
    }

    /// Breaks if the visitor does. Otherwise, the state's index if it is kept.
    fn enter(
        &mut self,
        from: Option<usize>,
        taken: Move,
        visit: &mut Visit,
    ) -> ControlFlow<(), Option<usize>> {
        self.steps += 1;
        if let Some(known) = self.states.get_index_of(&taken.target) {
            return ControlFlow::Continue(Some(known));
        }
        if self.required.iter().any(|formula| self.system.holds(&taken.target, *formula) == Ok(false)) {
            return ControlFlow::Continue(None);
        }
        let index = self.states.insert_full(taken.target.clone()).0;
        self.taken[taken.event] += 1;
        if self.taken[taken.event] <= 2 {
            self.landmarks.push(index);
        }
        self.via.push((from, taken));
        visit(&mut self.system, Some(&self.states[index]))?;
        ControlFlow::Continue(Some(index))
    }

    pub fn breadth_first(&mut self, reach: Reach, visit: &mut Visit) -> ControlFlow<()> {
        visit(&mut self.system, None)?;
        let (mut exact, mut from) = (true, None::<usize>);
        while from.is_none_or(|from| from < self.states.len()) {
            let found = self.system.moves(from.map(|from| &*self.states[from]));
            exact &= !found.partial;
            for taken in found.moves {
                if self.states.len() >= reach.states || self.spent() > reach.fuel && from.is_some() {
                    return ControlFlow::Continue(());
                }
                self.enter(from, taken, visit)?;
            }
            from = Some(from.map_or(0, |from| from + 1));
        }
        self.complete = exact;
        ControlFlow::Continue(())
    }

    /// Goes this much further than the search so far.
    pub fn walk(&mut self, reach: Reach, visit: &mut Visit) -> ControlFlow<()> {
        let (most_states, most_fuel) = (self.states.len() + reach.states, self.spent() + reach.fuel);
        while !self.complete && !self.states.is_empty() {
            let mut at = match self.rng.u8(..4) {
                0 => None,
                1 => Some(self.rng.usize(..self.states.len())),
                _ => self.rng.choice(&self.landmarks[self.landmarks.len() / 2..]).copied(),
            };
            for _ in 0..LONGEST_WALK {
                self.steps += 1;
                if self.states.len() >= most_states || self.spent() > most_fuel {
                    return ControlFlow::Continue(());
                }
                let Some(taken) = self.some_move(at) else { break };
                at = self.enter(at, taken, visit)?.or(at);
            }
        }
        ControlFlow::Continue(())
    }

    /// Rare events and new states have the better chance.
    fn some_move(&mut self, from: Option<usize>) -> Option<Move> {
        let Some(from) = from else { return self.system.random_move(0, None, &mut self.rng) };
        let mut events: Vec<usize> = (1..self.taken.len()).collect();
        events.sort_by_cached_key(|event| self.rng.usize(..16 * (1 + self.taken[*event])));
        let mut known = None;
        for event in events {
            self.steps += 1;
            // Most ways to add a member to a set that is nearly full change nothing.
            let mut draws = (0..MOST_DRAWS)
                .map_while(|_| self.system.random_move(event, Some(&self.states[from]), &mut self.rng));
            match draws.find(|taken| taken.target != self.states[from]) {
                Some(taken) if !self.states.contains(&taken.target) => return Some(taken),
                other => known = known.or(other),
            }
        }
        known
    }

    pub fn path_to(&self, state: Option<&[u32]>) -> Vec<Move> {
        let end = state.and_then(|state| self.states.get_index_of(state));
        let indices = std::iter::successors(end, |index| self.via[*index].0);
        let mut path: Vec<Move> = indices.map(|index| self.via[index].1.clone()).collect();
        path.reverse();
        path
    }
}

/// Leaves steps out of a path for as long as the rest can be taken and ends in a state that is `wanted`.
pub fn shortened(
    system: &mut System,
    mut path: Vec<Move>,
    mut wanted: impl FnMut(&mut System, &[u32]) -> bool,
) -> Vec<Move> {
    const FUEL: u64 = 2_000_000;
    let most_fuel = system.store.spent() + FUEL;
    let mut length = path.len() / 2;
    while length > 0 {
        let (mut start, before) = (1, path.len());
        while start + length <= path.len() && system.store.spent() < most_fuel {
            let mut shorter = path[..start].to_vec();
            // A step that has lost its guard by the cut is dropped too.
            for taken in &path[start + length..] {
                let again = system.retake(taken, &shorter[shorter.len() - 1].target);
                shorter.extend(again);
            }
            if wanted(system, &shorter[shorter.len() - 1].target) { path = shorter } else { start += length }
        }
        if length > 1 || path.len() == before {
            length /= 2;
        }
    }
    path
}
