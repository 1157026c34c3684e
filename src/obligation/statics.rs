//! WD and THM of axioms and invariants.

use super::Sheet;
use super::sequent::is_trivial;
use crate::model::Clause;

/// Each of a component's own clauses, which end the shared list, sees only what precedes it.
pub fn clauses(sheet: &mut Sheet, clauses: &[Clause]) {
    let inherited = sheet.shared.len() - clauses.len();
    for (index, clause) in clauses.iter().enumerate() {
        for (kind, goal, due) in [("WD", clause.defined, true), ("THM", clause.formula, clause.theorem)] {
            if due && !is_trivial(goal) {
                sheet
                    .add(format!("{}/{kind}", clause.label), &clause.place, inherited + index, goal)
                    .subject = Some(clause.formula);
            }
        }
    }
}
