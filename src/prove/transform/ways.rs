//! The alternatives that a transformation offers. Each is made only when those before it have failed.

use super::Task;
use crate::kernel::Derived;

/// Ways to prove a task. It holds if all the tasks of any one way do.
pub struct Ways(Box<dyn Iterator<Item = Derived<Vec<Task>>>>);

impl Ways {
    pub fn lazily(ways: impl Iterator<Item = Derived<Vec<Task>>> + 'static) -> Ways {
        Ways(Box::new(ways))
    }

    pub fn none() -> Ways {
        Ways::at_hand(None)
    }

    pub fn one(tasks: Vec<Task>) -> Ways {
        Ways::at_hand(Some(tasks))
    }

    pub fn at_hand(way: Option<Vec<Task>>) -> Ways {
        Ways::lazily(way.into_iter().map(Ok))
    }

    /// A way for each choice, made from a copy of the task.
    pub fn for_each<T>(
        task: &Task,
        choices: impl IntoIterator<Item = T, IntoIter: 'static>,
        mut way: impl FnMut(Task, T) -> Derived<Vec<Task>> + 'static,
    ) -> Ways {
        let task = task.clone();
        Ways::lazily(choices.into_iter().map(move |choice| way(task.clone(), choice)))
    }

    /// Any number of ways for each choice.
    pub fn some_for_each<T>(
        task: &Task,
        choices: impl IntoIterator<Item = T, IntoIter: 'static>,
        mut ways: impl FnMut(&Task, T) -> Derived<Ways> + 'static,
    ) -> Ways {
        let task = task.clone();
        let refused = |refusal| Ways::lazily(std::iter::once(Err(refusal)));
        Ways::lazily(choices.into_iter().flat_map(move |choice| ways(&task, choice).unwrap_or_else(refused)))
    }

    /// These ways, and then those that `more` finds for the task.
    pub fn then(self, task: &Task, more: impl Fn(&Task) -> Derived<Ways> + 'static) -> Ways {
        Ways::lazily(self.chain(Ways::some_for_each(task, [()], move |task, ()| more(task))))
    }

    pub fn at_most(self, count: usize) -> Ways {
        Ways::lazily(self.take(count))
    }
}

impl Iterator for Ways {
    type Item = Derived<Vec<Task>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}
