//! Pairs that may need an edge.

use std::cmp::Ordering;

use crate::geometry::{Id, Link, Tree, vector};
use crate::parallel;

/// A pair that no witness served when its owner looked.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Candidate {
    pub chord: f64,
    pub owner: Id,
    pub other: Id,
}

impl Candidate {
    /// The pair of an owner and another site. Its chord is rounded as a sweep rounds it.
    #[inline]
    pub fn new<const D: usize>(tree: &Tree<D>, [owner, other]: [Id; 2]) -> Self {
        let chord = vector::chord(&tree.points()[owner as usize], &tree.points()[other as usize]);
        Candidate { chord, owner, other }
    }

    /// The input indices of its ends.
    #[inline]
    pub fn link(&self, inputs: &[Id]) -> Link {
        Link::new(inputs[self.owner as usize], inputs[self.other as usize])
    }

    /// Sorts by [`order`](Self::order), on the calling thread.
    pub fn sort(list: &mut [Self], inputs: &[Id]) {
        list.sort_unstable_by(|a, b| a.order(b, inputs));
    }

    /// The same on all threads.
    pub fn sort_in_parallel(list: &mut [Self], inputs: &[Id]) {
        parallel::sort_by(list, |a, b| a.order(b, inputs));
    }

    /// Shorter pairs first, and equal ones by the input indices of their ends.
    #[inline]
    pub fn order(&self, other: &Self, inputs: &[Id]) -> Ordering {
        let by_length = self.chord.to_bits().cmp(&other.chord.to_bits());
        by_length.then_with(|| self.link(inputs).cmp(&other.link(inputs)))
    }
}

/// The nearest candidates of one site, gathered at the end of a longer list.
pub(crate) struct Shortlist<'a> {
    list: &'a mut Vec<Candidate>,
    start: usize,
    pub owner: Id,
    keep: usize,
    trim_at: usize,
    /// Every candidate offered up to this chord is on the list.
    pub range: f64,
}

impl<'a> Shortlist<'a> {
    /// It keeps at least the `keep` nearest and all that tie with them, and at most about twice
    /// that.
    pub fn new(list: &'a mut Vec<Candidate>, owner: Id, keep: usize) -> Self {
        Shortlist {
            start: list.len(),
            list,
            owner,
            keep,
            trim_at: 2 * keep - 1,
            range: f64::INFINITY,
        }
    }

    #[inline]
    pub fn offer(&mut self, other: Id, chord: f64) {
        self.list.push(Candidate { chord, owner: self.owner, other });
        if self.list.len() - self.start >= self.trim_at {
            self.trim();
        }
    }

    /// Keeps only the `keep` nearest and their ties.
    #[cold]
    pub fn trim(&mut self) {
        let own = &mut self.list[self.start..];
        if own.len() < self.keep {
            return;
        }
        own.sort_unstable_by_key(|candidate| candidate.chord.to_bits());
        self.range = own[self.keep - 1].chord;
        let kept = own.partition_point(|candidate| candidate.chord <= self.range);
        self.list.truncate(self.start + kept);
        self.trim_at = 2 * kept;
    }
}
