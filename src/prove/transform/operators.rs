//! Sequences, paths and their like, which a context defines by `λ` or a comprehension.
//!
//! A definition is unfolded at one use at a time, and only when the theorems about it have not sufficed.
//! The solver never sees it. The strategy is repeated on each task that a step leaves open.

use super::conditional::by_conditionals;
use super::matching::{backwards, completions, consequences, largest_first};
use super::rows::with_rows;
use super::split::pieces;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::laws::{self, Binding};
use crate::prove::derive::{convert, flipped, instance_of, replaced, simplified};
use crate::prove::select::is_definition;
use crate::term::{Op, OrderedSet, Term, Type};

/// Each round may name new values, of which the next one has more to say.
const ROUNDS: usize = 4;
const MOST_CHOICES: usize = 3;

pub fn defined_operators(task: &Task) -> Derived<Ways> {
    let definitions: Vec<Term> =
        task.all_facts().map(|fact| fact.formula).filter(|f| is_definition(*f)).collect();
    let names: Vec<Term> = definitions.iter().map(|definition| definition.arg(0)).collect();
    if !task.assumed.iter().chain([&task.goal]).any(|formula| formula.mentions_any(&names)) {
        return Ok(Ways::none());
    }
    let definitions = Definitions(definitions);
    let informed = definitions.informed(task.clone())?;
    if informed.assumed != task.assumed {
        return Ok(Ways::one(vec![informed]));
    }
    if let Some(equation) = naming(task)? {
        return Ok(Ways::one(task.clone().replaced(&[equation])?.simplified()?.conjuncts()));
    }
    let parts = pieces(task.clone())?;
    if parts.len() > 1 || parts.iter().any(|part| part.goal != task.goal) {
        return Ok(Ways::one(parts));
    }
    if let Some(definition) = definitions.that_settles(task.goal) {
        return Ok(Ways::one(
            task.clone().replaced(&[Theorem::assume(definition)?])?.simplified()?.conjuncts(),
        ));
    }
    if task.goal.is(Op::In) && task.goal.arg(1).is(Op::Dom) {
        let placed = with_rows(task.clone())?;
        if placed.assumed != task.assumed {
            return Ok(Ways::one(vec![placed]));
        }
    }
    let meaning = definitions.meaning(task.goal)?;
    let definition = task.goal.free().iter().find_map(|name| definitions.of(*name));
    let mut ways = if task.goal.is(Op::Exists) { witnessed(task) } else { Ways::none() }
        .then(task, move |task| match meaning.clone() {
            Some(meaning) => Ok(Ways::one(task.clone().converted(meaning).simplified()?.conjuncts())),
            None => backwards(task),
        })
        .at_most(MOST_CHOICES)
        .then(task, move |task| Ok(Ways::at_hand(definitions.with_call_unfolded(task.clone())?)))
        .then(task, |task| Ok(Ways::at_hand(by_length(task)?)))
        .peekable();
    match definition {
        Some(definition) if ways.peek().is_none() => {
            Ok(Ways::one(task.clone().replaced(&[Theorem::assume(definition)?])?.simplified()?.conjuncts()))
        }
        _ => Ok(Ways::lazily(ways)),
    }
}

/// What `s ∈ 1‥n → A` implies for the size of `s`.
fn length(typing: Term) -> Option<Theorem> {
    let (law, mut binding) = (laws::named("length"), Binding::default());
    binding.matches(law.statement.arg(0), typing).then(|| law.instance(&binding).ok())?
}

/// `card(s) = n` from `s ∈ 1‥n → A`.
fn by_length(task: &Task) -> Derived<Option<Vec<Task>>> {
    let (Op::Eq, &[size, n]) = task.goal.view() else { return Ok(None) };
    let (Op::Card, &[s]) = size.view() else { return Ok(None) };
    if !s.ty().is_relation() || s.ty().source() != Type::Int {
        return Ok(None);
    }
    let law = laws::named("length").at(&[("s", s), ("n", n), ("d", s.ty().target().universe())])?;
    let premises = Term::all(law.conclusion().premises().0);
    Ok(Some(task.clone().implied_by(premises, vec![law]).conjuncts()))
}

/// An assumption `E = x`, as `x = E`, for a variable of the goal that a definition has given a value.
fn naming(task: &Task) -> Derived<Option<Theorem>> {
    let names_value = |formula: &&Term| {
        let (Op::Eq, &[value, name]) = formula.view() else { return false };
        let is_structure = value.ty().is_set() && !value.is_var() || value.is(Op::Pair);
        is_structure && task.fixed.contains(&name) && task.goal.mentions(name) && !value.mentions(name)
    };
    task.assumed.iter().find(names_value).map(|formula| flipped(&Theorem::assume(*formula)?)).transpose()
}

/// Hypotheses `name = λ…` and `name = {… ∣ …}`.
struct Definitions(Vec<Term>);

impl Definitions {
    fn of(&self, name: Term) -> Option<Term> {
        self.0.iter().copied().find(|definition| definition.arg(0) == name)
    }

    /// The `λ` that a function is, or is defined by.
    fn lambda(&self, function: Term) -> Option<Term> {
        Some(self.of(function).map_or(function, |definition| definition.arg(1))).filter(|f| f.is(Op::Lambda))
    }

    /// The definition by `λ` of a function, if the goal asks only for its domain or that it is a function.
    fn that_settles(&self, goal: Term) -> Option<Term> {
        let (Op::In, &[member, set]) = goal.view() else { return None };
        let function = match set.op() {
            Op::Dom => set.arg(0),
            Op::Arrow(_) if goal == member.is_functional() => member,
            _ => return None,
        };
        self.of(function).filter(|definition| definition.arg(1).is(Op::Lambda))
    }

    /// `x ∈ set ⇔ …`, where the set is a comprehension, is defined by one, or is a side or an image of such a set.
    fn meaning(&self, formula: Term) -> Derived<Option<Theorem>> {
        let (Op::In, &[x, set]) = formula.view() else { return Ok(None) };
        let definition = self.of(set);
        let value = definition.map_or(set, |definition| definition.arg(1));
        let is_defined = |r: Term| self.of(r).is_some() || matches!(r.op(), Op::SetOf | Op::Lambda);
        let law = |name: &str, values: &[(&str, Term)]| laws::named(name).at(values).map(Some);
        match value.view() {
            (Op::SetOf | Op::Lambda | Op::UnionOf, _) => {}
            (Op::Dom, &[r]) if is_defined(r) => return law("of-domain", &[("x", x), ("r", r)]),
            (Op::Ran, &[r]) if is_defined(r) => return law("of-range", &[("y", x), ("r", r)]),
            (Op::Image, &[r, a]) if is_defined(r) => return law("of-image", &[("y", x), ("r", r), ("a", a)]),
            _ => return Ok(None),
        }
        let meaning = Theorem::definition(x.member_of(value))?;
        let Some(definition) = definition else { return Ok(Some(meaning)) };
        replaced(&meaning, &[flipped(&Theorem::assume(definition)?)?]).map(Some)
    }

    /// The task with what its assumptions mean, and what the hypotheses say of its calls.
    fn informed(&self, mut task: Task) -> Derived<Task> {
        for _ in 0..ROUNDS {
            let present: OrderedSet<Term> = task.focus().flat_map(Term::ground_subterms).collect();
            let is_new_call = |term: &Term| {
                term.is(Op::Apply) && self.lambda(term.arg(0)).is_some() && !present.contains(term)
            };
            let mut news = consequences(&task)?;
            news.retain(|theorem| !theorem.conclusion().ground_subterms().iter().any(is_new_call));
            for &formula in &task.assumed {
                news.extend(
                    length(formula).map(|law| convert(&Theorem::assume(formula)?, &law)).transpose()?,
                );
                if let Some(meaning) = self.meaning(formula)? {
                    news.push(simplified(&convert(&Theorem::assume(formula)?, &meaning)?)?);
                }
            }
            for theorem in news {
                if task.noted.insert(theorem.conclusion()) {
                    task.learn(theorem);
                }
            }
        }
        Ok(task)
    }

    /// The first call in the goal or the assumptions replaced by its value, and a task for its guard.
    fn with_call_unfolded(&self, mut task: Task) -> Derived<Option<Vec<Task>>> {
        let lambda = |call: Term| call.is(Op::Apply).then(|| self.lambda(call.arg(0)))?;
        let calls =
            std::iter::once(&task.goal).chain(&task.assumed).flat_map(|formula| formula.ground_subterms());
        let Some((call, lambda)) = calls.into_iter().find_map(|call| Some((call, lambda(call)?))) else {
            return Ok(None);
        };
        let mut beta = Theorem::beta(lambda.apply(call.arg(1)))?;
        if let Some(definition) = self.of(call.arg(0)) {
            beta = replaced(&beta, &[flipped(&Theorem::assume(definition)?)?])?;
            task = task.using(definedness(&task, definition, call.arg(1))?);
        }
        let guard = beta.conclusion().arg(0);
        let mut way = task.lemma(guard).simplified()?.conjuncts();
        let unfolded = task.replaced_throughout(&[convert(&Theorem::assume(guard)?, &beta)?])?;
        way.extend(by_conditionals(unfolded.simplified()?)?);
        Ok(Some(way))
    }
}

/// That the body of `name = λ…` is well defined at this argument.
fn definedness(task: &Task, definition: Term, argument: Term) -> Derived<Vec<Theorem>> {
    let origin = task.fact(definition).map(|fact| fact.origin);
    let conditions = task.all_facts().filter(|fact| fact.definedness && Some(fact.origin) == origin);
    let values = definition.arg(1).binding().1[1].arg(0).destructure(argument);
    let has_each_variable = |condition: &Term| {
        condition.is(Op::Forall)
            && values.iter().all(|(variable, _)| condition.binding().0.contains(variable))
    };
    let general = conditions.map(|fact| fact.formula).filter(has_each_variable);
    general.map(|condition| simplified(&instance_of(condition, &values)?)).collect()
}

/// An `∃` goal at the values that the assumptions suggest, or at a length that the goal mentions.
fn witnessed(task: &Task) -> Ways {
    let (variables, body) = task.goal.binding();
    let mut choices = completions(Vec::new(), variables, &largest_first(body[0].conjuncts()), &task.assumed);
    if let &[length] = variables
        && length.ty() == Type::Int
    {
        let ends = |formula: &Term| {
            let end = |term: Term| match term.view() {
                (Op::Interval, &[_, end]) => Some(end),
                (Op::Extension, &[row]) if row.is(Op::Pair) && row.arg(0).ty() == Type::Int => {
                    Some(row.arg(0))
                }
                _ => None,
            };
            largest_first(
                formula.subterms().into_iter().filter_map(end).filter(|end| end.is_closed()).collect(),
            )
        };
        let ends: OrderedSet<Term> = body.iter().chain(&task.assumed).flat_map(ends).collect();
        let choice = |end: Term| vec![(length, length_ending_at(end, length, body[0]))];
        choices.splice(0..0, ends.into_iter().take(2).map(choice));
    }
    choices.dedup();
    Ways::for_each(task, choices, |task, values| Ok(task.witnessed(&values)?.simplified()?.conjuncts()))
}

/// The value of `length` at which the formula's indices end at `end`. Those of `0‥length − 1` end one earlier.
pub fn length_ending_at(end: Term, length: Term, formula: Term) -> Term {
    let offset = |term: Term| match term.view() {
        (Op::Interval, &[_, last]) if last.is(Op::Sub) && last.arg(0) == length => Some(last.arg(1)),
        _ => None,
    };
    let offset = formula.subterms().into_iter().filter_map(offset).find(|offset| offset.is_closed());
    offset.map_or(end, |offset| Op::Add.of([end, offset]))
}
