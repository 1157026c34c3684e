//! Small named steps from a task to tasks.

mod cases;
mod construct;
mod example;
mod extrema;
mod induction;
mod instantiate;
mod numbers;
mod points;
mod recursion;
mod schema;
mod sizes;
mod split;
mod unfold;

use super::task::Task;
pub use cases::{cases, on_condition};
pub use construct::construct;
pub use example::found_witness;
pub use extrema::{bounded, extrema};
pub use induction::{induction, on_variable};
pub use instantiate::{first_set_instances, set_instances, witnesses};
pub use numbers::number_lemmas;
pub use points::{interval_ends, neighbours};
pub use recursion::unroll;
pub use schema::by_schema;
pub use sizes::{one_apart, pigeonhole};
pub use split::split_goal;
pub use unfold::unfold;

/// Ways to prove a task. It holds if all the tasks of any one way do.
pub type Ways = Vec<Vec<Task>>;
pub type Transformation = fn(&Task) -> Ways;

pub fn unchanged(task: &Task) -> Ways {
    vec![vec![task.clone()]]
}
