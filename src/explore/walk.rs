//! The graph of a machine's states, each paired with a tag that an observer of its steps keeps.

use super::search::{Limits, Reached};
use super::system::{Move, System};
use crate::magic::Step;

#[derive(Clone, Copy)]
pub struct Edge<L> {
    pub to: u32,
    pub label: L,
}

pub struct Walk<L> {
    /// Each state has its tag as its last entry.
    pub reached: Reached,
    /// For the states whose moves were all followed, which come first: one edge for each move.
    pub edges: Vec<Box<[Edge<L>]>>,
    /// For the same states, whether a move may be missing.
    pub doubtful: Vec<bool>,
    /// Whether every move of every reachable state was followed.
    pub complete: bool,
    /// The trace whose last step the observer refused.
    pub refused: Option<Vec<Step>>,
}

impl<L> Walk<L> {
    pub fn tag(&self, state: usize) -> u32 {
        self.reached.states[state][self.reached.states[state].len() - 1]
    }

    /// `observe` gets the tag before a move, and gives the tag after it and the edge's label.
    pub fn new(
        system: &mut System,
        limits: &Limits,
        mut observe: impl FnMut(&mut System, Option<u32>, &Move) -> Option<(u32, L)>,
    ) -> Walk<L> {
        let (reached, edges, doubtful) = Default::default();
        let mut walk = Walk { reached, edges, doubtful, complete: false, refused: None };
        let (mut exact, mut edge_bytes) = (true, 0);
        for from in std::iter::once(None).chain((0..).map(Some)) {
            if from == Some(walk.reached.states.len()) {
                walk.complete = exact;
                break;
            }
            if limits.passed(walk.reached.states.len(), walk.reached.bytes(system) + edge_bytes) {
                break;
            }
            let (found, tag) = (walk.reached.moves(system, from), from.map(|from| walk.tag(from)));
            let mut edges = Vec::with_capacity(found.moves.len());
            for (position, taken) in found.moves.iter().enumerate() {
                let Some((tag, label)) = observe(system, tag, taken) else {
                    walk.refused =
                        Some([walk.reached.trace(system, from), vec![system.step(taken)]].concat());
                    return walk;
                };
                let target = taken.target.iter().copied().chain([tag]).collect();
                edges.push(Edge { to: walk.reached.add(&target, from, position).0 as u32, label });
            }
            let doubtful = found.partial || !found.ill_defined.is_empty();
            exact &= !doubtful;
            if from.is_some() {
                edge_bytes += 32 + size_of_val(&edges[..]);
                walk.edges.push(edges.into());
                walk.doubtful.push(doubtful);
            }
            (limits.progress)(walk.reached.states.len());
        }
        walk
    }
}
