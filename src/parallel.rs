//! The only module that knows about threads. Every result is in input order, so nothing
//! depends on the number of threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

#[cfg(feature = "parallel")]
use rayon::prelude::*;

/// Runs two closures, side by side if a thread is free.
pub(crate) fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    let a = Task::new(a);
    let b = Task::new(b);
    for_each(2, &|index| if index == 0 { a.run(|it| it()) } else { b.run(|it| it()) });
    (a.into_result(), b.into_result())
}

/// Maps every item. Each should be a sizeable piece of work, such as a chunk of a slice.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    let tasks: Vec<_> = items.into_iter().map(Task::new).collect();
    for_each(tasks.len(), &|index| tasks[index].run(&work));
    tasks.into_iter().map(Task::into_result).collect()
}

/// Like [`map`], for work that can fail. Once an item has failed no later one is begun, and the error
/// is that of the first item that fails.
pub(crate) fn try_map<T: Send, R: Send, E: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Result<R, E> + Send + Sync,
) -> Result<Vec<R>, E> {
    let first_failure = AtomicUsize::new(usize::MAX);
    let results = map(items.into_iter().enumerate(), |(index, item)| {
        // Only items after a failure are skipped, so the first failure is found in any schedule.
        (index < first_failure.load(Ordering::Relaxed)).then(|| {
            work(item).inspect_err(|_| {
                first_failure.fetch_min(index, Ordering::Relaxed);
            })
        })
    });
    results.into_iter().flatten().collect()
}

/// Calls `work` once for each index. It is not generic, because a copy of rayon's scheduling for
/// every closure and dimension would double the time to compile.
fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    #[cfg(feature = "parallel")]
    (0..count).into_par_iter().with_max_len(1).for_each(work);
    #[cfg(not(feature = "parallel"))]
    (0..count).for_each(work);
}

/// An input, and then its result.
struct Task<T, R>(Mutex<(Option<T>, Option<R>)>);

impl<T, R> Task<T, R> {
    fn new(input: T) -> Self {
        Task(Mutex::new((Some(input), None)))
    }

    fn run(&self, work: impl FnOnce(T) -> R) {
        let (input, result) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *result = input.take().map(work);
    }

    fn into_result(self) -> R {
        let (_, result) = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        result.expect("every task has run")
    }
}

/// Sorts by a key. Items with equal keys must be interchangeable. Each closure gets a copy of the
/// sort, so call it from a function that is not generic.
pub(crate) fn sort_by_key<T: Send, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Sync) {
    #[cfg(feature = "parallel")]
    items.par_sort_unstable_by_key(key);
    #[cfg(not(feature = "parallel"))]
    items.sort_unstable_by_key(key);
}

/// Sorts by a comparison. Items that compare equal must be interchangeable.
pub(crate) fn sort_by<T: Send>(
    items: &mut [T],
    order: impl Fn(&T, &T) -> std::cmp::Ordering + Sync,
) {
    #[cfg(feature = "parallel")]
    items.par_sort_unstable_by(order);
    #[cfg(not(feature = "parallel"))]
    items.sort_unstable_by(order);
}

/// Scratch space that tasks borrow and hand back, so that there is one for each busy thread.
pub(crate) struct Pool<S>(Mutex<Vec<S>>);

impl<S> Pool<S> {
    pub fn new() -> Self {
        Pool(Mutex::new(Vec::new()))
    }

    /// Runs `work` with a free scratch space, made by `create` if there is none.
    pub fn with<R>(&self, create: impl FnOnce() -> S, work: impl FnOnce(&mut S) -> R) -> R {
        let free = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = free().pop();
        let mut scratch = spare.unwrap_or_else(create);
        let result = work(&mut scratch);
        free().push(scratch);
        result
    }
}
