//! The only module that knows about threads. Every result is in input order, so nothing
//! depends on the number of threads.

use std::convert::Infallible;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

#[cfg(feature = "parallel")]
use rayon::prelude::*;

/// A piece of work. It is boxed so that [`run`] is not generic: a copy of rayon's scheduling for every closure
/// and dimension would double the time to compile.
type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

fn run(tasks: Vec<Task>) {
    #[cfg(feature = "parallel")]
    tasks.into_par_iter().with_max_len(1).for_each(|task| task());
    #[cfg(not(feature = "parallel"))]
    tasks.into_iter().for_each(|task| task());
}

/// Runs two closures, side by side if a thread is free.
pub(crate) fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    let mut first = None;
    let mut second = None;
    run(vec![Box::new(|| first = Some(a())), Box::new(|| second = Some(b()))]);
    first.zip(second).expect("both tasks have run")
}

/// Maps every item. Each should be a sizeable piece of work, such as a chunk of a slice.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    let Ok(results) = try_map(items, move |item| Ok::<R, Infallible>(work(item)));
    results
}

/// Like [`map`], for work that can fail. Once an item has failed no later one is begun, and the error
/// is that of the first item that fails.
///
/// It is compiled for each closure, and plain loops make a fraction of the code that adaptors do.
pub(crate) fn try_map<T: Send, R: Send, E: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Result<R, E> + Send + Sync,
) -> Result<Vec<R>, E> {
    let mut slots = Vec::new();
    for item in items {
        slots.push((Some(item), None));
    }
    let first_failure = &AtomicUsize::new(usize::MAX);
    let work = &work;
    let mut tasks: Vec<Task> = Vec::with_capacity(slots.len());
    for (item, result) in &mut slots {
        let index = tasks.len();
        tasks.push(Box::new(move || {
            // Only items after a failure are skipped, so the first failure is found in any schedule.
            if index < first_failure.load(Ordering::Relaxed) {
                *result = item.take().map(work);
            }
            if let Some(Err(_)) = result {
                first_failure.fetch_min(index, Ordering::Relaxed);
            }
        }));
    }
    run(tasks);
    let mut results = Vec::with_capacity(slots.len());
    for (_, result) in &mut slots {
        results.push(result.take().expect("every item before a failure has run")?);
    }
    Ok(results)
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
