//! Work on each of many places or polygons, shared among the threads.

use crate::control::{Control, Stage};
use crate::{Result, parallel};

/// The items of one task.
const TASK: usize = 16;

/// Does `work` for each number below `count`. The error is that of the first that fails.
pub(super) fn each<T: Send>(
    count: usize,
    stage: Stage,
    control: &Control,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let counter = control.counter(stage, count);
    let tasks = parallel::try_map((0..count).step_by(TASK), |start| {
        let numbers = start..count.min(start + TASK);
        counter.add(numbers.len())?;
        numbers.map(&work).collect::<Result<Vec<T>>>()
    })?;
    Ok(tasks.into_iter().flatten().collect())
}
