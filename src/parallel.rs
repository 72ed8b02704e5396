//! The only module that knows about threads. Every result is in input order, so nothing
//! depends on the number of threads.

#[cfg(feature = "parallel")]
use rayon::prelude::*;

/// Runs two closures, side by side if a thread is free.
pub(crate) fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "parallel")]
    return rayon::join(a, b);
    #[cfg(not(feature = "parallel"))]
    (a(), b())
}

/// Maps every item. Each should be a sizeable piece of work, such as a chunk of a slice.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    #[cfg(feature = "parallel")]
    return Vec::from_iter(items).into_par_iter().with_max_len(1).map(work).collect();
    #[cfg(not(feature = "parallel"))]
    items.into_iter().map(work).collect()
}

/// Sorts by a key. Items with equal keys must be interchangeable.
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
pub(crate) struct Pool<S>(std::sync::Mutex<Vec<S>>);

impl<S> Pool<S> {
    pub fn new() -> Self {
        Pool(std::sync::Mutex::new(Vec::new()))
    }

    /// Runs `work` with a free scratch space, made by `create` if there is none.
    pub fn with<R>(&self, create: impl FnOnce() -> S, work: impl FnOnce(&mut S) -> R) -> R {
        let free = || self.0.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let spare = free().pop();
        let mut scratch = spare.unwrap_or_else(create);
        let result = work(&mut scratch);
        free().push(scratch);
        result
    }
}
