//! Small named steps from a task to tasks. They only propose; the kernel checks the way back.

mod alike;
mod apart;
mod built;
mod cases;
mod choice;
mod conditional;
mod construct;
mod context;
mod counted;
mod data;
mod datatypes;
mod example;
mod extrema;
mod families;
mod finite;
mod frames;
mod guess;
mod induction;
mod instantiate;
mod lemmas;
mod matching;
mod measures;
mod named;
mod numbering;
mod numbers;
mod operators;
mod pattern;
mod peel;
mod permutation;
mod points;
mod recursion;
mod regions;
mod rows;
mod schema;
mod sequences;
mod sizes;
mod spans;
mod split;
mod summands;
mod unfold;
mod ways;

use super::task::Task;
use crate::kernel::Derived;
pub use alike::alike_witness;
pub use apart::few_apart;
pub use built::built_sequences;
pub use cases::{by_conditions, cases};
pub use conditional::by_conditionals;
pub use construct::construct;
pub use context::in_context;
pub use data::{any_data, large_data, summaries};
pub use datatypes::{constructor_cases, state_induction, structural_induction};
pub use example::found_witness;
pub use extrema::{bounded, extrema};
pub use families::changed_family;
pub use finite::finite_comprehensions;
pub use frames::value_by_value;
pub use induction::{induction, on_measure, on_rank, on_variable};
pub use instantiate::{first_set_instances, set_instances, witnesses};
pub use lemmas::theory_lemmas;
pub use matching::{concluded_existence, matched_instances};
pub use measures::measures;
pub use named::named_operators;
pub use numbering::numbering;
pub use numbers::number_lemmas;
pub use operators::defined_operators;
pub use peel::peel;
pub use permutation::rearranged_witness;
pub use points::{interval_ends, neighbours};
pub use recursion::unroll;
pub use regions::by_regions;
pub use schema::by_schema;
pub use sequences::sequence_lengths;
pub use sizes::{pigeonhole, unused_number};
pub use split::split_goal;
pub use summands::sums_of_sizes;
pub use unfold::unfold;
pub use ways::Ways;

pub type Transformation = fn(&Task) -> Derived<Ways>;

pub fn unchanged(task: &Task) -> Derived<Ways> {
    Ok(Ways::one(vec![task.clone()]))
}

/// The one way with these tasks, unless they are just the task itself.
fn if_changed(task: &Task, parts: Vec<Task>) -> Ways {
    if parts.len() == 1 && parts[0].goal == task.goal { Ways::none() } else { Ways::one(parts) }
}
