//! Convergence: VWD and FIN of a machine's variants, NAT and VAR of its events.

use super::Sheet;
use super::event::Step;
use super::sequent::is_trivial;
use crate::model::{Clause, Convergence, Machine};
use crate::term::{Op, Term, Type};

/// Rodin leaves the label out of the name when a machine's one variant has the default label.
fn name(machine: &Machine, variant: &Clause, kind: &str) -> String {
    if machine.variants.len() == 1 && variant.label == "vrn" {
        kind.into()
    } else {
        format!("{}/{kind}", variant.label)
    }
}

pub fn declarations(sheet: &mut Sheet, machine: &Machine) {
    for variant in &machine.variants {
        let ty = variant.formula.ty();
        let may_be_infinite = ty.is_set() && ty.atoms().iter().any(|atom| *atom != Type::Bool);
        let finite = if may_be_infinite { Op::Finite.of([variant.formula]) } else { Term::truth(true) };
        for (kind, goal) in [("VWD", variant.defined), ("FIN", finite)] {
            if !is_trivial(goal) {
                sheet.add(name(machine, variant, kind), &variant.place, sheet.shared.len(), goal);
            }
        }
    }
}

/// The variants that an event changes fall in lexicographic order, strictly if it is convergent.
pub fn progress(step: &mut Step) {
    let (machine, event) = (step.machine, step.event);
    let convergent = event.convergence == Convergence::Convergent;
    if event.convergence == Convergence::Ordinary || convergent && event.inherits_convergence() {
        return;
    }
    let mut changed: Vec<&Clause> = machine
        .variants
        .iter()
        .filter(|variant| step.concrete.after(variant.formula) != variant.formula)
        .collect();
    if convergent && changed.is_empty() {
        changed.extend(machine.variants.last());
    }
    let (mut unchanged, mut seen) = (Vec::new(), Vec::new());
    for (index, variant) in changed.iter().enumerate() {
        let (before, after) = (variant.formula, step.concrete.after(variant.formula));
        let last = index + 1 == changed.len();
        if before.ty() == Type::Int && (convergent || !last) {
            let assumed = [step.choices_in(&seen), unchanged.clone()].concat();
            step.add(
                &name(machine, variant, "NAT"),
                &variant.place,
                assumed,
                before.member_of(Op::Nat.of([])),
            );
        }
        let order = match (before.ty() == Type::Int, convergent && last) {
            (true, true) => Op::Lt,
            (true, false) => Op::Le,
            (false, true) => Op::ProperSubset,
            (false, false) => Op::Subset,
        };
        seen.push(after);
        let assumed = [step.choices_in(&seen), unchanged.clone()].concat();
        step.add(&name(machine, variant, "VAR"), &variant.place, assumed, order.of([after, before]))
            .subject = Some(before);
        unchanged.push(step.choice(&format!("{} unchanged", variant.label), after.equals(before)));
    }
}
