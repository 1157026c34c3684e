//! Chooses the facts that an attempt hands to the solver.

use super::facts::{Fact, Facts};
use super::task::Task;
use crate::term::{Op, OrderedSet, Term, Type};
use List::{Local, Shared};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Reach {
    /// The facts that have no names but the goal's.
    Within,
    /// The event's hypotheses that mention the goal's names, and the facts without quantifiers
    /// that say what those names are.
    Declarations,
    /// Also the facts that mention no other names.
    Closed,
    /// All the event's hypotheses, the facts that are mainly about their names and the goal's,
    /// and so on for this many rounds.
    Related(usize),
    /// One round of `Related`, and every fact that mentions a name of the goal.
    Touching,
    Everything,
}

/// Whether `formula` says what `name` is, as `name ∈ S`, `name = E` or a partition does.
fn declares(formula: Term, name: Term) -> bool {
    match formula.view() {
        (Op::In | Op::Subset | Op::Finite, &[subject, ..]) => subject.mentions(name) && subject.size() <= 2,
        (Op::Partition, _) => true,
        (Op::Eq, sides) if sides[0].is(Op::Universe) => true,
        (Op::Eq | Op::Le | Op::Lt, sides) => sides.iter().any(|side| side.mentions(name) && side.size() <= 2),
        (Op::Not, &[inner]) => declares(inner, name),
        _ => false,
    }
}

/// Whether a formula is a table that would use up a small budget by its size alone.
pub fn is_bulky(formula: Term) -> bool {
    const MOST_ROWS: usize = 64;
    formula.is(Op::Eq)
        && formula.arg(0).is_var()
        && formula.arg(1).is(Op::Extension)
        && formula.arg(1).args().len() > MOST_ROWS
}

/// Whether a formula defines a name by a `λ` or a comprehension.
pub fn is_definition(formula: Term) -> bool {
    let (Op::Eq, &[name, value]) = formula.view() else { return false };
    name.is_var() && matches!(value.op(), Op::Lambda | Op::SetOf | Op::UnionOf) && !value.mentions(name)
}

/// Whether a formula has no quantifier and no set but intervals.
pub fn is_numeric(formula: Term) -> bool {
    let is_plain = |term: &Term| match term.op() {
        Op::Interval | Op::Nat | Op::Nat1 => true,
        op => op.binder_arity().is_none() && !term.ty().is_set(),
    };
    formula.subterms().iter().all(is_plain)
}

/// Whether a fact is long and has a quantifier, and is not the invariant that the task is to keep.
pub fn is_long(task: &Task, fact: Term) -> bool {
    const MOST_NODES: usize = 32;
    let is_subject = || task.shared.find(fact).is_some() && task.local.find(fact).is_some();
    let has_binder = || fact.subterms().iter().any(|term| term.op().binder_arity().is_some());
    fact.size() > MOST_NODES && !is_subject() && has_binder()
}

pub fn select(task: &Task, reach: Reach, definedness: bool) -> Vec<Fact> {
    let mut facts: Vec<Fact> = match (&task.only, reach) {
        (None, Reach::Everything) => task.all_facts().copied().collect(),
        (None, Reach::Within) => Selection::new(task).within(),
        (None, _) => Selection::new(task).gather(reach),
        (Some(only), _) => {
            let mut selection = Selection::new(task);
            selection.take_all_local();
            let shared = &task.shared.all;
            (0..shared.len())
                .filter(|at| only.contains(&shared[*at].origin))
                .for_each(|at| selection.take(Shared, at));
            selection.gather(Reach::Declarations)
        }
    };
    facts.retain(|fact| definedness || !fact.definedness);
    facts.retain(|fact| matches!(reach, Reach::Touching | Reach::Everything) || !is_bulky(fact.formula));
    facts
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum List {
    Shared,
    Local,
}

impl List {
    fn of(self, task: &Task) -> &Facts {
        match self {
            Shared => &task.shared,
            Local => &task.local,
        }
    }
}

struct Selection<'a> {
    task: &'a Task,
    /// Each as its list and its position there.
    chosen: OrderedSet<(List, usize)>,
    names: OrderedSet<Term>,
}

impl<'a> Selection<'a> {
    fn new(task: &'a Task) -> Selection<'a> {
        let names = std::iter::once(&task.goal)
            .chain(&task.assumed)
            .flat_map(|formula| formula.free())
            .copied()
            .collect();
        // Facts without names, such as `finite(S)`, are few.
        let chosen = [Shared, Local]
            .into_iter()
            .flat_map(|list| list.of(task).nameless.iter().map(move |at| (list, *at)))
            .collect();
        Selection { task, chosen, names }
    }

    fn take(&mut self, list: List, at: usize) {
        let fact = list.of(self.task).all[at];
        if self.chosen.insert((list, at)) && !fact.definedness {
            self.names.extend(fact.formula.free());
        }
    }

    fn take_all_local(&mut self) {
        (0..self.task.local.all.len()).for_each(|at| self.take(Local, at));
    }

    /// Takes the facts of a list that mention one of `names` and pass the test.
    fn take_about(&mut self, list: List, names: &[Term], test: impl Fn(Term, Term) -> bool) {
        let facts = list.of(self.task);
        for &name in names {
            let about = facts.mentions.get(&name).into_iter().flatten();
            about.filter(|at| test(facts.all[**at].formula, name)).for_each(|at| self.take(list, *at));
        }
    }

    fn within(mut self) -> Vec<Fact> {
        let names = Vec::from_iter(self.names.clone());
        for list in [Shared, Local] {
            self.take_about(list, &names, |fact, _| fact.free().iter().all(|name| names.contains(name)));
        }
        self.facts()
    }

    fn facts(mut self) -> Vec<Fact> {
        self.chosen.sort();
        self.chosen.iter().map(|(list, at)| list.of(self.task).all[*at]).collect()
    }

    fn gather(mut self, reach: Reach) -> Vec<Fact> {
        let task = self.task;
        let frequency = |name: &Term| task.shared.mentions.get(name).map_or(0, Vec::len);
        let of_goal = Vec::from_iter(self.names.clone());
        let rounds = match reach {
            Reach::Related(rounds) => rounds,
            other => usize::from(other == Reach::Touching),
        };
        // A goal without names, such as `⊥`, can only follow from the event's hypotheses.
        if rounds > 0 || of_goal.is_empty() {
            self.take_all_local()
        } else {
            self.take_about(Local, &of_goal, |_, _| true)
        }
        for round in 0..rounds + usize::from(reach == Reach::Closed) {
            let known = self.names.clone();
            let covered = |fact: Term| fact.free().iter().all(|other| known.contains(other));
            // A fact is mainly about the rarest of its names.
            let mainly = |fact: Term, name: Term| {
                fact.free().iter().all(|other| frequency(&name) <= 2 * frequency(other))
            };
            self.take_about(Shared, &Vec::from_iter(known.clone()), |fact, name| {
                covered(fact) || round < rounds && mainly(fact, name)
            });
        }
        if reach == Reach::Touching {
            self.take_about(Shared, &of_goal, |_, _| true);
        }
        if reach != Reach::Declarations {
            let nameless = self
                .chosen
                .iter()
                .map(|(list, at)| list.of(task).all[*at].formula)
                .filter(|f| f.free().is_empty());
            let leaves =
                nameless.chain([task.goal]).flat_map(Term::subterms).filter(|term| term.args().is_empty());
            let types: Vec<Type> = leaves.chain(of_goal).flat_map(|leaf| leaf.ty().atoms()).collect();
            self.names
                .extend(types.into_iter().filter(|ty| matches!(ty, Type::Carrier(_))).map(Type::universe));
        }
        let mut next = 0;
        while let Some(&name) = self.names.get_index(next) {
            [Shared, Local].into_iter().for_each(|list| self.take_about(list, &[name], declares));
            next += 1;
        }
        self.facts()
    }
}
