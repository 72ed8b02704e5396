//! Divide and conquer over point sets, on all threads and without the call stack.

use rand::RngExt;

use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::geometry::Split;
use crate::random::{Generator, generator};
use crate::{Result, parallel};

/// A set of at most this many points stays with the task that made it. Less shares work more
/// evenly, and more saves scheduling.
const GRAIN: usize = 2048;

/// Smaller sets do not report progress.
const LEAST_REPORTED: usize = 256;

/// Calls `step` on `ids`, and then on each part of every split that it returns. Sets of fewer than
/// two points are skipped. The first call gets `generator(seed)`.
///
/// Each task writes to an output of its own, and their order depends on the seed alone.
pub(crate) fn descend<Output: Default + Send>(
    ids: Vec<Id>,
    seed: u64,
    control: &Control,
    step: impl Fn(&[Id], &mut Generator, &mut Output) -> Result<Option<Split>> + Sync,
) -> Result<Vec<Output>> {
    let levels = (ids.len() / LEAST_REPORTED).max(1).ilog2() as usize + 2;
    let counter = control.counter(Stage::Decomposition, ids.len().saturating_mul(levels));
    counter.stop_if_cancelled()?;
    let run = |(ids, seed): (Vec<Id>, u64)| -> Result<_> {
        let mut rng = generator(seed);
        let mut output = Output::default();
        let mut stack = vec![ids];
        let mut later = Vec::new();
        while let Some(ids) = stack.pop() {
            if ids.len() < 2 {
                continue;
            }
            if ids.len() >= LEAST_REPORTED {
                counter.add(ids.len())?;
            }
            let Some(split) = step(&ids, &mut rng, &mut output)? else { continue };
            for part in [split.outside, split.ring, split.inside] {
                if ids.len() > GRAIN {
                    later.push((part, rng.random()));
                } else {
                    stack.push(part);
                }
            }
        }
        Ok((output, later))
    };
    let mut tasks = vec![(ids, seed)];
    let mut outputs = Vec::new();
    while !tasks.is_empty() {
        for result in parallel::map(std::mem::take(&mut tasks), run) {
            let (output, later) = result?;
            outputs.push(output);
            tasks.extend(later);
        }
    }
    Ok(outputs)
}
