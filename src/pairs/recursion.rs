//! Divide and conquer over point sets, on all threads and without the call stack.

use rand::RngExt;

use crate::parallel;
use crate::partition::Split;
use crate::random::{Generator, generator};
use crate::space::Id;

/// A set of at most this many points stays with the task that made it. Less shares work more
/// evenly, and more saves scheduling.
const GRAIN: usize = 2048;

/// Calls `step` on `ids`, and then on each part of every split that it returns. Sets of fewer than
/// two points are skipped. The first call gets `generator(seed)`.
///
/// Each task writes to an output of its own, and their order depends on the seed alone.
pub(crate) fn descend<Output: Default + Send, E: Send>(
    ids: Vec<Id>,
    seed: u64,
    step: impl Fn(&[Id], &mut Generator, &mut Output) -> Result<Option<Split>, E> + Sync,
) -> Result<Vec<Output>, E> {
    let run = |(ids, seed): (Vec<Id>, u64)| {
        let (mut rng, mut output) = (generator(seed), Output::default());
        let (mut stack, mut later) = (vec![ids], Vec::new());
        while let Some(ids) = stack.pop() {
            if ids.len() < 2 {
                continue;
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
    let (mut tasks, mut outputs) = (vec![(ids, seed)], Vec::new());
    while !tasks.is_empty() {
        for result in parallel::map(std::mem::take(&mut tasks), run) {
            let (output, later) = result?;
            outputs.push(output);
            tasks.extend(later);
        }
    }
    Ok(outputs)
}
