//! The priority queue of a search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::geometry::Id;

/// Sites by ascending key, which must not be negative or NaN. The least is kept out of the heap, so
/// a search that follows a curve hardly touches it.
#[derive(Debug, Default)]
pub(crate) struct Heap {
    /// No entry of the heap is less. Each is a key's bits, which order as it does, above a site.
    least: Option<u128>,
    heap: BinaryHeap<Reverse<u128>>,
}

impl Heap {
    pub fn clear(&mut self) {
        self.least = None;
        self.heap.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, key: f64, site: Id) {
        let entry = u128::from(key.to_bits()) << 64 | u128::from(site);
        match self.least {
            Some(least) => {
                self.least = Some(least.min(entry));
                self.heap.push(Reverse(least.max(entry)));
            }
            None if self.heap.peek().is_none_or(|top| entry <= top.0) => self.least = Some(entry),
            None => self.heap.push(Reverse(entry)),
        }
    }

    /// The least key, which stays in the heap.
    #[inline(always)]
    pub fn least_key(&self) -> Option<f64> {
        let entry = self.least.or_else(|| Some(self.heap.peek()?.0))?;
        Some(f64::from_bits((entry >> 64) as u64))
    }

    /// The least key, and its site.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<(f64, Id)> {
        let entry = self.least.take().or_else(|| Some(self.heap.pop()?.0))?;
        Some((f64::from_bits((entry >> 64) as u64), entry as Id))
    }
}
