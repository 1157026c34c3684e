//! Finds an endless fair run in a part of a state graph.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::walk::{Edge, Walk};
use crate::term::{OrderedMap, OrderedSet};

#[derive(Clone, Copy, Debug, Default, PartialEq, Hash, Serialize, Deserialize, clap::ValueEnum)]
pub enum Fairness {
    /// A process that stays enabled takes a step
    Weak,
    /// A process that is enabled again and again takes a step
    #[default]
    Strong,
}

/// One bit for each process.
pub type Processes = u64;

#[derive(Clone, Copy, Default)]
pub struct Activity {
    /// No process, for a step of the environment.
    pub by: Processes,
    pub begins: bool,
    pub ends: bool,
}

/// A run that reaches `entry`, then repeats `cycle`; with an empty one, it stays there.
pub struct Lasso {
    pub entry: usize,
    /// Each step as a state and the position of its move.
    pub cycle: Vec<(usize, usize)>,
}

pub struct Runs<'a> {
    pub walk: &'a Walk<Activity>,
    pub fairness: Fairness,
    /// The processes that must be treated fairly.
    pub owed: Processes,
    /// The steps that the cycle may take.
    pub allows: &'a dyn Fn(Activity) -> bool,
}

impl Runs<'_> {
    /// Nobody is obliged to begin an operation, so that does not count.
    pub fn enabled(&self, state: usize) -> Processes {
        let steps = self.walk.edges[state].iter().filter(|edge| !edge.label.begins);
        if self.walk.doubtful[state] {
            Processes::MAX
        } else {
            steps.fold(0, |all, edge| all | edge.label.by)
        }
    }

    fn edges(&self, state: usize) -> impl Iterator<Item = (usize, &Edge<Activity>)> {
        self.walk.edges[state].iter().enumerate().filter(|(_, edge)| (self.allows)(edge.label))
    }

    fn components(&self, states: &[usize]) -> Vec<OrderedSet<usize>> {
        let mut graph = DiGraph::<usize, ()>::default();
        let nodes: FxHashMap<usize, NodeIndex> =
            states.iter().map(|state| (*state, graph.add_node(*state))).collect();
        for state in states {
            for to in self.edges(*state).filter_map(|(_, edge)| nodes.get(&(edge.to as usize))) {
                graph.add_edge(nodes[state], *to, ());
            }
        }
        kosaraju_scc(&graph)
            .into_iter()
            .map(|nodes| nodes.into_iter().map(|node| graph[node]).collect())
            .collect()
    }

    fn stepping(&self, component: &OrderedSet<usize>) -> Processes {
        let edges = component.iter().flat_map(|state| self.edges(*state));
        edges
            .filter(|(_, edge)| component.contains(&(edge.to as usize)))
            .fold(0, |all, (_, edge)| all | edge.label.by)
    }

    /// The fair run within `states` that is reached soonest.
    pub fn find(&self, states: &[usize]) -> Option<Lasso> {
        let (mut pending, mut fair) = (self.components(states), Vec::new());
        while let Some(component) = pending.pop() {
            let idle = self.owed & !self.stepping(&component);
            let waiting = |state: &usize| self.enabled(*state) & idle;
            let neglected = match self.fairness {
                Fairness::Weak => component.iter().map(waiting).fold(idle, |all, here| all & here),
                Fairness::Strong => component.iter().map(waiting).fold(0, |any, here| any | here),
            };
            if neglected == 0 {
                fair.push(component);
            } else if self.fairness == Fairness::Strong && component.len() > 1 {
                // A run may still keep clear of the states that enable the neglected processes.
                let rest: Vec<usize> =
                    component.iter().copied().filter(|state| waiting(state) == 0).collect();
                pending.extend(self.components(&rest));
            }
        }
        let entries = fair.iter().filter_map(|component| Some((*component.iter().min()?, component)));
        entries
            .min_by_key(|(entry, _)| *entry)
            .map(|(entry, component)| Lasso { entry, cycle: self.tour(entry, component) })
    }

    /// A cycle in which each owed process steps if it can do so here, and else is once disabled.
    fn tour(&self, entry: usize, component: &OrderedSet<usize>) -> Vec<(usize, usize)> {
        let mut cycle: Vec<(usize, usize)> = Vec::new();
        if self.enabled(entry) & self.owed == 0 {
            return cycle;
        }
        let edge = |&(state, position): &(usize, usize)| self.walk.edges[state][position];
        let end = |cycle: &[(usize, usize)]| cycle.last().map_or(entry, |step| edge(step).to as usize);
        let stepping = self.stepping(component);
        for process in (0..Processes::BITS).map(|bit| 1 << bit).filter(|process| self.owed & process != 0) {
            let serves = |edge: Edge<Activity>| match stepping & process {
                0 => self.enabled(edge.to as usize) & process == 0,
                _ => edge.label.by == process,
            };
            let served =
                (stepping | self.enabled(entry)) & process == 0 || cycle.iter().map(edge).any(serves);
            if !served {
                cycle.extend(self.path(end(&cycle), component, &serves));
            }
        }
        if end(&cycle) != entry {
            cycle.extend(self.path(end(&cycle), component, &|edge| edge.to as usize == entry));
        }
        cycle
    }

    /// A shortest path within the component whose last edge passes the test.
    fn path(
        &self,
        start: usize,
        component: &OrderedSet<usize>,
        test: &dyn Fn(Edge<Activity>) -> bool,
    ) -> Vec<(usize, usize)> {
        let mut via: OrderedMap<usize, Option<(usize, usize)>> = OrderedMap::from_iter([(start, None)]);
        let mut next = 0;
        while let Some((&state, _)) = via.get_index(next) {
            for (position, edge) in
                self.edges(state).filter(|(_, edge)| component.contains(&(edge.to as usize)))
            {
                if test(*edge) {
                    let mut path: Vec<_> =
                        std::iter::successors(Some((state, position)), |step| via[&step.0]).collect();
                    path.reverse();
                    return path;
                }
                via.entry(edge.to as usize).or_insert(Some((state, position)));
            }
            next += 1;
        }
        unreachable!("a component's states all reach each other")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STATES: usize = 6;

    fn random_walk(rng: &mut fastrand::Rng) -> Walk<Activity> {
        let mut edges = || {
            let count = rng.usize(1..4);
            let edge = |_| Edge {
                to: rng.u32(..STATES as u32),
                label: Activity { by: 1 << rng.u32(..3), begins: false, ends: rng.u32(..3) == 0 },
            };
            (0..count).map(edge).collect()
        };
        let edges = (0..STATES).map(|_| edges()).collect();
        Walk {
            reached: Default::default(),
            edges,
            doubtful: vec![false; STATES],
            complete: true,
            refused: None,
        }
    }

    fn is_fair(runs: &Runs, states: &[usize], stepping: Processes) -> bool {
        let enabled = states.iter().map(|state| runs.enabled(*state));
        let due = if runs.fairness == Fairness::Weak {
            enabled.reduce(|a, b| a & b)
        } else {
            enabled.reduce(|a, b| a | b)
        };
        due.unwrap() & runs.owed & !stepping == 0
    }

    fn is_connected(runs: &Runs, states: &[usize]) -> bool {
        states.iter().all(|start| {
            let mut reached = vec![*start];
            for _ in 0..STATES {
                let next =
                    reached.iter().flat_map(|state| runs.edges(*state)).map(|(_, edge)| edge.to as usize);
                reached = next
                    .filter(|to| states.contains(to))
                    .chain(reached.clone())
                    .collect::<OrderedSet<_>>()
                    .into_iter()
                    .collect();
            }
            reached.len() == states.len()
        })
    }

    #[test]
    fn a_lasso_is_found_just_where_some_set_of_states_has_a_fair_tour() {
        let mut found = 0;
        for seed in 0..2_000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (walk, fairness) =
                (random_walk(&mut rng), if rng.bool() { Fairness::Weak } else { Fairness::Strong });
            let runs = Runs { walk: &walk, fairness, owed: rng.u64(1..8), allows: &|step| !step.ends };
            let subsets =
                (1..1 << STATES).map(|bits| (0..STATES).filter(|at| bits >> at & 1 == 1).collect::<Vec<_>>());
            let expected = subsets.into_iter().any(|states| {
                is_connected(&runs, &states)
                    && is_fair(&runs, &states, runs.stepping(&states.iter().copied().collect()))
            });
            let lasso = runs.find(&Vec::from_iter(0..STATES));
            assert_eq!(lasso.is_some(), expected, "seed {seed}");
            let Some(Lasso { entry, cycle }) = lasso else { continue };
            let (mut states, mut stepping) = (vec![entry], 0);
            for (state, position) in cycle {
                let edge = walk.edges[state][position];
                assert!(states.last() == Some(&state) && !edge.label.ends, "seed {seed}");
                states.push(edge.to as usize);
                stepping |= edge.label.by;
            }
            assert!(states.last() == Some(&entry) && is_fair(&runs, &states, stepping), "seed {seed}");
            found += 1;
        }
        assert!((200..1_900).contains(&found), "{found}");
    }
}
