//! The ways to solve one part of a problem, and their order.

use super::guess::{Attempt, Guess};
use super::measures::Demand;
use super::parts::Part;
use super::{Depth, Instance, PATIENCE, Problem, axioms_of, context};
use crate::eval::{Carriers, Evaluator, Flow, Stop, Value};
use crate::obligation::Role;
use crate::term::{Term, Type};

const GLANCE_FUEL: usize = 10_000;
const TINY_FUEL: u64 = 5_000;
const RESTART_FUEL: usize = 60_000;
const RESTARTS: u64 = 8;

pub(super) const SMALL: Attempt =
    Attempt { slots: 3, gates: 20_000, rounds: 4, rlimit: 500_000, is_strict: false };
const LARGE: Attempt = Attempt { slots: 6, gates: 150_000, rounds: 20, rlimit: 3_000_000, is_strict: false };
pub(super) const MIDDLING: Attempt = Attempt { slots: 4, ..LARGE };
const WIDE: Attempt = Attempt { slots: 10, ..LARGE };
/// For a set of many members, whose slots or flags make a script long but not hard.
pub(super) const ROOMY: Attempt =
    Attempt { slots: 4, gates: 300_000, rounds: 20, rlimit: 6_000_000, is_strict: false };
/// Each round takes seconds, and the later ones rule out little more than the last guess.
const CROWDED: Attempt = Attempt { is_strict: true, rounds: 4, ..ROOMY };
const VAST: Attempt = Attempt { slots: 4, gates: 400_000, rounds: 8, rlimit: 4_000_000, is_strict: false };

/// Why there is no instance.
pub enum Miss {
    NoSmallInstance,
    GaveUp,
}

impl Problem<'_> {
    /// A confirmed instance with at most these sizes, for a sequent with very many local hypotheses.
    pub fn find_on(&self, carriers: Carriers) -> Result<Instance, Miss> {
        let local: Vec<Term> = self.sequent.local.iter().flat_map(|h| h.formula.conjuncts()).collect();
        let is_local = |part: &Part| part.conditions.iter().any(|condition| local.contains(condition));
        let (wanted, others): (Vec<_>, Vec<_>) = self.parts().into_iter().partition(is_local);
        let mut evaluator = self.evaluator(self.sizes.uniform(1), 0);
        for part in wanted {
            match self.guess_part(&part, carriers.clone(), None, VAST) {
                Guess::Found(solution) => part.adopt(&solution, &mut evaluator),
                Guess::Impossible => return Err(Miss::NoSmallInstance),
                Guess::Failed => return Err(Miss::GaveUp),
            }
        }
        let instance = self.complete(evaluator, &others, Depth::Deep);
        let confirmed = instance.and_then(|instance| self.shrunk_and_confirmed(instance));
        confirmed.filter(|instance| instance.unchecked.is_empty()).ok_or(Miss::GaveUp)
    }

    /// With `from_start`, the cheaper ways are tried first; otherwise the caller has done that.
    pub(super) fn solve_up_to(&self, part: &Part, depth: Depth, from_start: bool) -> Option<Instance> {
        let all = [Depth::Glance, Depth::Guess, Depth::Deep];
        let last = all.iter().position(|other| *other == depth)?;
        all[if from_start { 0 } else { last }..=last].iter().find_map(|depth| self.solve(part, *depth))
    }

    pub(super) fn solve(&self, part: &Part, depth: Depth) -> Option<Instance> {
        let (sizes, largest) = (&self.sizes, if part.carriers.is_empty() { 1 } else { 3 });
        match depth {
            Depth::Glance => (1..=largest).find_map(|size| {
                self.search_part(
                    part,
                    sizes.uniform(size),
                    self.scaled(GLANCE_FUEL * 3 / largest as usize),
                    None,
                )
            }),
            // A search that finds no instance of the axioms alone would be repeated for every obligation.
            Depth::Guess if !self.may_have_small_context(part) => None,
            Depth::Guess => self.guess_part(part, sizes.uniform(3), None, SMALL).found(),
            Depth::Deep if !self.is_of_axioms() && !self.has_context(part) => None,
            Depth::Deep if let Some(crowded) = self.sizes_for_a_step(part) => {
                let guess = self.guess_part(part, sizes.roomy_with(crowded), None, CROWDED);
                guess.found().or_else(|| self.within_context(part))
            }
            Depth::Deep => {
                let larger = self.guess_larger(part);
                // Where Z3 has ruled out small instances, random ones have little chance.
                let restarts = if matches!(larger, Guess::Impossible) { 2 } else { RESTARTS };
                larger.found().or_else(|| self.within_context(part)).or_else(|| {
                    (0..restarts).find_map(|seed| {
                        self.search_part(
                            part,
                            sizes.uniform(2 + seed as u32 % 3),
                            self.scaled(RESTART_FUEL),
                            Some(seed),
                        )
                    })
                })
            }
        }
    }

    /// Z3's turn in the deep search.
    fn guess_larger(&self, part: &Part) -> Guess {
        match self.guess_part(part, self.sizes.roomy(4), None, MIDDLING) {
            Guess::Found(instance) => Guess::Found(instance),
            _ if let Some(guess) = self.guess_as_measured(part) => guess,
            Guess::Impossible => self.guess_part(part, self.sizes.roomy(6), None, WIDE),
            Guess::Failed => Guess::Failed,
        }
    }

    /// A guess with room for the sets that numbers force to be large; `None` if the usual room has that.
    fn guess_as_measured(&self, part: &Part) -> Option<Guess> {
        let Demand { sizes, slots, ends } = self.demand(part)?;
        let usual = self.sizes.roomy(6);
        let is_long = |(_, end): &(Term, Value)| *end.as_int() >= WIDE.slots.into();
        let is_large = slots > WIDE.slots
            || ends.values.iter().any(is_long)
            || sizes.iter().any(|(carrier, size)| *size > usual.size(Type::Carrier(carrier)));
        let attempt = Attempt { slots: slots.max(ROOMY.slots), ..ROOMY };
        is_large.then(|| self.guess_part(part, self.sizes.roomy_with(sizes), Some(&ends), attempt))
    }

    fn search_part(
        &self,
        part: &Part,
        carriers: Carriers,
        fuel: usize,
        seed: Option<u64>,
    ) -> Option<Instance> {
        let mut evaluator = self.evaluator(carriers, fuel as u64);
        evaluator.shuffle = seed.map(fastrand::Rng::with_seed);
        self.extend(&mut evaluator, &part.names, &part.conditions).then(|| self.instance(&evaluator))
    }

    /// An instance that `eval` finds by itself, yet to be confirmed.
    pub fn by_evaluation(&self, size: u32, fuel: u64) -> Option<Instance> {
        let mut evaluator = self.evaluator(self.sizes.uniform(size), fuel);
        self.extend(&mut evaluator, &self.names, &self.conditions).then(|| self.instance(&evaluator))
    }

    pub(super) fn has_tiny_example(&self) -> bool {
        [2, 3].into_iter().filter_map(|size| self.by_evaluation(size, TINY_FUEL)).any(|instance| {
            let mut evaluator = self.evaluator_at(&instance, TINY_FUEL);
            self.conditions.iter().all(|condition| evaluator.holds_patiently(*condition) == Ok(true))
        })
    }

    pub(super) fn is_of_axioms(&self) -> bool {
        self.denial.is_empty() && self.sequent.hypotheses().all(|h| h.role == Role::Axiom)
    }

    fn speaks_of_constants(&self, part: &Part) -> bool {
        axioms_of(self.sequent).hypotheses().any(|axiom| axiom.formula.mentions_any(&part.names))
    }

    /// Whether the axioms have an instance, or the part does not speak of their constants.
    fn has_context(&self, part: &Part) -> bool {
        !self.speaks_of_constants(part) || context::has_instance(self.prover, self.sequent)
    }

    /// Each obligation of a context has other axioms, so for those the question would cost what it saves.
    fn may_have_small_context(&self, part: &Part) -> bool {
        self.sequent.hypotheses().all(|h| h.role == Role::Axiom)
            || !self.speaks_of_constants(part)
            || context::has_small_instance(self.prover, self.sequent)
    }

    /// Keeps the constants of one instance of the axioms, which may have taken a search of its own.
    fn within_context(&self, part: &Part) -> Option<Instance> {
        let axioms = axioms_of(self.sequent);
        if self.is_of_axioms() {
            return None;
        }
        let context = context::instance(self.prover, &axioms);
        let context = context
            .as_ref()
            .as_ref()
            .filter(|found| found.values.iter().any(|v| part.names.contains(&v.0)))?;
        let mut carriers = self.sizes.roomy(3);
        carriers.sizes.extend(context::constrained_sizes(&axioms, context));
        carriers.sizes.extend(self.sizes.exact.clone());
        let agrees = |(name, size): (&&'static str, &u32)| {
            context.carriers.sizes.get(name).is_none_or(|own| own == size)
        };
        if !self.sizes.exact.iter().all(agrees) {
            return None;
        }
        let context = Instance { carriers: carriers.clone(), ..context.clone() };
        let by_search = || {
            let mut evaluator = self.evaluator_at(&context, self.scaled(10 * PATIENCE as usize) as u64);
            self.extend(&mut evaluator, &part.names, &part.conditions).then(|| self.instance(&evaluator))
        };
        self.guess_part(part, carriers, Some(&context), Attempt { slots: 3, ..LARGE })
            .found()
            .or_else(by_search)
    }

    /// Gives values to those of the names that lack one, such that no condition is false or ill defined
    /// and the denial is true. After a failure some of them may have values.
    pub(super) fn extend(&self, evaluator: &mut Evaluator, names: &[Term], conditions: &[Term]) -> bool {
        let open: Vec<Term> = names.iter().copied().filter(|name| evaluator.get(*name).is_none()).collect();
        let mut groups = self.groups(&open, conditions);
        groups.sort_by_key(|group| !group.conditions.iter().any(|condition| self.denial.contains(condition)));
        for Part { names, conditions, .. } in groups {
            let mut found = None;
            let mut accept = |this: &mut Evaluator, doubts: &[(Term, Stop)]| {
                if doubts
                    .iter()
                    .any(|(formula, stop)| *stop == Stop::Undefined || self.denial.contains(formula))
                {
                    return Ok(Flow::More);
                }
                found = names
                    .iter()
                    .map(|name| Some((*name, this.get(*name)?.clone())))
                    .collect::<Option<Vec<_>>>();
                Ok(Flow::Done)
            };
            evaluator.solve(&names, &conditions, &mut accept).ok();
            let Some(found) = found else { return false };
            for (name, value) in found {
                evaluator.bind(name, value);
            }
        }
        true
    }

    /// An instance that Z3 guesses, yet to be confirmed. An `elastic` one may have smaller carrier sets.
    pub fn guess(&self, carriers: Carriers, slots: usize, elastic: bool) -> Option<Instance> {
        let mut whole = Part::default();
        for part in self.parts() {
            whole.names.extend(part.names);
            whole.conditions.extend(part.conditions);
            whole.carriers.extend(part.carriers.into_iter().filter(|_| elastic));
        }
        self.guess_part(&whole, carriers, None, Attempt { slots, ..LARGE }).found()
    }
}
