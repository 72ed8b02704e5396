//! The lengths from many ends to many others.
//!
//! A search from one end reaches all nodes, so the ends of the shorter list are the *roots* of the searches. The
//! other list may be a whole grid, whose legs would take far more memory than the table. It goes a block at a time.

use super::ends::End;
use super::routes::MapNavigator;
use super::search::Legs;
use crate::Result;
use crate::control::{Control, Stage};
use crate::obstacles::tasks::each;
use crate::routing::{Cells, Direction};

/// A block ends once it has this many legs. More takes more memory, and repeats the searches less often.
const LEGS_PER_BLOCK: usize = 1 << 20;

/// The ends that look between two counts of the legs.
const WAVE: usize = 1024;

impl MapNavigator {
    /// A row of lengths for each source, with infinity where there is no way or no end.
    pub fn table(
        &self,
        sources: &[Result<End>],
        targets: &[Result<End>],
        control: &Control,
    ) -> Result<Vec<f64>> {
        let (direction, roots, others) = if targets.len() < sources.len() {
            (Direction::Backward, targets, sources)
        } else {
            (Direction::Forward, sources, targets)
        };
        let cells = Cells::new(sources.len(), targets.len())?;
        let counter = control.counter(Stage::Rows, sources.len() * targets.len());
        let search = self.search.for_rows(&self.prepared, roots.len(), control)?;
        let root_legs = self.legs_of(roots, control)?;
        let mut first = 0;
        while first < others.len() && !roots.is_empty() {
            let block = self.next_block(&others[first..], control)?;
            search.rows([&root_legs, &block], direction, &|root, start, lengths| {
                let first = first + start;
                for (other, length) in (first..).zip(&mut *lengths) {
                    let [source, target] = direction.ordered(root, other);
                    *length = self.or_straight(&sources[source], &targets[target], *length);
                }
                cells.store(direction, root, first, lengths);
                counter.add(lengths.len())
            })?;
            first += block.len();
        }
        Ok(cells.into_lengths())
    }

    /// The lesser of the `length` by way of nodes and that of the straight way, if that is free.
    fn or_straight(&self, from: &Result<End>, to: &Result<End>, length: f64) -> f64 {
        let (Ok(from), Ok(to)) = (from, to) else { return length };
        self.space().straight(from, to).map_or(length, |straight| straight.min(length))
    }

    pub fn legs_of(&self, ends: &[Result<End>], control: &Control) -> Result<Vec<Legs>> {
        each(ends.len(), Stage::Points, control, |it| {
            Ok(ends[it].as_ref().map_or(Vec::new(), |end| self.space().legs(end)))
        })
    }

    /// The legs of as many ends from the front as make a block.
    fn next_block(&self, ends: &[Result<End>], control: &Control) -> Result<Vec<Legs>> {
        let mut block = Vec::new();
        let mut count = 0;
        for wave in ends.chunks(WAVE) {
            let legs = self.legs_of(wave, control)?;
            count += legs.iter().map(|own| 1 + own.len()).sum::<usize>();
            block.extend(legs);
            if count >= LEGS_PER_BLOCK {
                break;
            }
        }
        Ok(block)
    }
}
