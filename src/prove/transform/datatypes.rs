//! Cases and induction on the constructors of a datatype.

use super::split::{each_piece, pieces};
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::prove::derive::{flipped, instance_of, simplified};
use crate::prove::facts::Reserve;
use crate::prove::select::{Reach, select};
use crate::term::{Op, OrderedSet, Term};

const MOST_SPLIT_TERMS: usize = 6;
const MOST_INDUCTIONS: usize = 3;
const MOST_STATES: usize = 2;

/// Says of the values near the goal that some constructor builds each.
pub fn constructor_cases(task: &Task) -> Derived<Ways> {
    let schemas = task.reserved(Reserve::Cases);
    if schemas.is_empty() {
        return Ok(Ways::none());
    }
    each_piece(task, |part| {
        let instances = cases_near(part, &schemas)?;
        Ok((!instances.is_empty()).then(|| part.using(instances)))
    })
}

fn cases_near(task: &Task, schemas: &[Term]) -> Derived<Vec<Theorem>> {
    let near: OrderedSet<Term> = task.focus().flat_map(Term::ground_subterms).collect();
    let mut instances = Vec::new();
    for schema in schemas {
        let (Op::Forall, &[variable, body]) = schema.view() else { continue };
        let is_built = |term: Term| body.mentions(if term.is(Op::Apply) { term.arg(0) } else { term });
        let open = near.iter().filter(|term| term.ty() == variable.ty() && !is_built(**term));
        for term in open.take(MOST_SPLIT_TERMS) {
            instances.push(instance_of(*schema, &[(variable, *term)])?);
        }
    }
    Ok(instances)
}

/// The principle of induction for a value, unless it is of no recursive datatype or is a constructor itself.
fn schema_for(value: Term, schemas: &[Term]) -> Option<Term> {
    schemas.iter().copied().find(|schema| is_for(*schema, value) && !schema.mentions(value))
}

fn is_for(schema: Term, value: Term) -> bool {
    schema.binding().0.last().is_some_and(|last| last.ty() == value.ty())
}

/// One way for each quantified variable of a recursive datatype.
pub fn structural_induction(task: &Task) -> Derived<Ways> {
    let schemas = task.reserved(Reserve::Induction);
    let mut choices = Vec::new();
    for &variable in task.fixed.iter().filter(|variable| task.goal.mentions(**variable)) {
        let Some(schema) = schema_for(variable, &schemas) else { continue };
        let others: Vec<Term> = task.fixed.iter().copied().filter(|other| *other != variable).collect();
        // With the others fixed the hypothesis needs no instance, but an accumulator must be free to change.
        let general = OrderedSet::from_iter([Vec::new(), others]);
        choices.extend(general.into_iter().map(|general| (schema, variable, general)));
    }
    choices.truncate(2 * MOST_INDUCTIONS);
    Ok(Ways::for_each(task, choices, |task, (schema, variable, general)| {
        let about = |premise: &Term| premise.mentions(variable) || premise.mentions_any(&general);
        let premises = Term::all(task.assumed.iter().copied().filter(about));
        let claim = Term::forall(&general, premises.implies(task.goal));
        on_structure(task, schema, variable, claim)
    }))
}

/// Induction on a variable or a constant of the model, as for `n + 1 = size(append(q, x))` where `n = size(q)`.
pub fn state_induction(task: &Task) -> Derived<Ways> {
    let schemas = task.reserved(Reserve::Induction);
    if schemas.is_empty() {
        return Ok(Ways::none());
    }
    let is_subject = |name: &Term| schema_for(*name, &schemas).is_some() && !task.fixed.contains(name);
    let lemmas = task.reserved(Reserve::Lemma);
    let mut facts: Vec<Term> = select(task, Reach::Related(1), false).iter().map(|f| f.formula).collect();
    facts.retain(|fact| !lemmas.contains(fact));
    let mut glue = Vec::new();
    for fact in facts.extract_if(.., |fact| is_glue(*fact, is_subject, &schemas)) {
        let equation = Theorem::assume(fact)?;
        glue.push(if fact.arg(0).is_var() { equation } else { flipped(&equation)? });
    }
    let task = task.clone().replaced_throughout(&glue)?;
    let guards = Vec::from_iter(task.focus().skip(1));
    let names: OrderedSet<Term> = task.focus().flat_map(|formula| formula.free()).copied().collect();
    facts.retain(|fact| fact.free().iter().all(|name| names.contains(name)));

    let (mut claims, cases) = (Vec::new(), task.reserved(Reserve::Cases));
    let own: OrderedSet<&Term> =
        [&task.goal].into_iter().chain(&task.assumed).flat_map(|f| f.free()).collect();
    for &variable in own.into_iter().filter(|name| is_subject(name)).take(MOST_STATES) {
        let Some(schema) = schema_for(variable, &schemas) else { continue };
        // A premise that the parts of a value do not inherit spoils the induction hypothesis.
        let choices = [Vec::new(), guards.clone(), [&guards[..], &facts].concat()].map(|premises| {
            Term::all(premises.into_iter().filter(|p| p.mentions(variable)).collect::<OrderedSet<Term>>())
        });
        for premises in OrderedSet::from_iter(choices) {
            let claim = premises.implies(task.goal);
            claims.extend(claim.mentions(variable).then_some((schema, variable, claim)));
        }
    }
    Ok(Ways::for_each(&task, claims, move |task, (schema, variable, claim)| {
        let parts = on_structure(task, schema, variable, claim)?;
        parts.iter().map(|part| Ok(part.using(cases_near(part, &cases)?))).collect()
    }))
}

/// Whether it is `x = E` or `E = x`, where `E` is computed from a subject and `x` is of another type.
fn is_glue(formula: Term, is_subject: impl Fn(&Term) -> bool, schemas: &[Term]) -> bool {
    let (Op::Eq, &[left, right]) = formula.view() else { return false };
    let (name, value) = if left.is_var() { (left, right) } else { (right, left) };
    let is_computed = value.free().iter().any(&is_subject) && !value.mentions(name);
    name.is_var() && is_computed && schemas.iter().all(|schema| !is_for(*schema, name))
}

/// A task for each constructor, and one to get the goal from the claim.
fn on_structure(mut task: Task, schema: Term, variable: Term, claim: Term) -> Derived<Vec<Task>> {
    let passing = Op::SetOf.of([variable, claim, variable]);
    let values = Vec::from_iter(schema.binding().0.iter().copied().zip([passing, variable]));
    let principle = simplified(&instance_of(schema, &values)?)?;
    let mut tasks = Vec::new();
    for case in task.apply(&principle)?.conjuncts() {
        tasks.extend(pieces(case)?);
    }
    tasks.push(task);
    Ok(tasks)
}
