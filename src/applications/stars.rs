//! What the applications share: a few stars for each pair of a decomposition, within a size limit.

use super::decomposable::Decomposable;
use crate::control::Control;
use crate::geometry::{Id, Link};
use crate::graph::emit::sort_descending;
use crate::pairs::{Block, Sspd, StoredPair};
use crate::spanner::Options;
use crate::{Error, Result, Stage, parallel};

/// A request is first tried on one point in this many, so that a hopeless one fails early. Each
/// costs about that share of the decomposition.
const PILOT_STEPS: [usize; 3] = [64, 16, 4];

/// The weight of the pairs in one task, and the tasks between two looks at the size limit.
/// Together they bound the edges that the limit has not yet seen.
const TASK_WEIGHT: usize = 1 << 19;
const TASKS_AT_ONCE: usize = 32;

/// Repeated edges are first merged at this many. More saves sorting, and costs memory.
const FIRST_MERGE: usize = 1 << 25;

/// Accepts a finite stretch above the `least` that a construction can approach.
pub(super) fn check_stretch_above(least: f64, value: f64, expected: &'static str) -> Result<()> {
    if value > least && value.is_finite() {
        return Ok(());
    }
    Err(Error::InvalidParameter { name: "the stretch t", value, expected })
}

/// Accepts one entry for each point.
pub(super) fn check_length(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::LengthMismatch { what, expected, found }) }
}

/// Decomposes all points, unless `edges` finds too many in that decomposition or in a sample's.
///
/// `edges` gets the point behind each number of the decomposition. A subset of the points needs
/// far fewer edges than all of them, so a sample that is too large settles the matter.
pub(super) fn decompose(
    space: &dyn Decomposable,
    separation: f64,
    options: &Options,
    edges: impl Fn(&Sspd, &[Id]) -> usize,
) -> Result<Sspd> {
    let attempt = |step: usize| {
        options.control.report(Stage::Pairs, 0, space.len())?;
        let ids: Vec<_> = (0..space.len() as Id).step_by(step).collect();
        let control = if step == 1 {
            options.control.clone()
        } else {
            options.control.for_trial(Stage::Pairs, space.len())
        };
        let sspd = space.decompose(&ids, separation, &Options { control, ..*options })?;
        options.control.check_size("edges", edges(&sspd, &ids)).map(|()| sspd)
    };
    for step in PILOT_STEPS {
        let size = space.len() / step;
        if size.saturating_mul(size) / 2 > options.control.size_limit {
            attempt(step)?;
        }
    }
    attempt(1)
}

/// The edges from each hub to its large side. They all differ, as no two points are covered twice.
pub(super) fn far_edges(sspd: &Sspd, _: &[Id]) -> usize {
    sspd.iter().fold(0, |sum: usize, (_, large)| sum.saturating_add(large.len()))
}

/// Joins `centre` to every other point of `ends`.
pub(super) fn star(centre: Id, ends: impl IntoIterator<Item = Id>, links: &mut Vec<Link>) {
    links.extend(ends.into_iter().filter(|&end| end != centre).map(|end| Link::new(centre, end)));
}

/// Gathers the links that `join` adds for each pair, each once and in ascending order. It gets the
/// number of the pair's block.
pub(super) fn gather(
    sspd: &Sspd,
    control: &Control,
    join: impl Fn(usize, &Block, StoredPair, &mut Vec<Link>) + Sync,
) -> Result<Vec<Link>> {
    let mut tasks = Vec::new();
    for (index, block) in sspd.blocks().iter().enumerate() {
        let mut weight = 0;
        let runs = block.records.split_inclusive(|record| {
            weight += record.small.range().len() + record.large.range().len();
            weight >= TASK_WEIGHT && std::mem::take(&mut weight) > 0
        });
        tasks.extend(runs.map(|records| (index, block, records)));
    }
    let mut links = Vec::new();
    let mut next_merge = FIRST_MERGE.min(control.size_limit);
    for (done, batch) in (0..).step_by(TASKS_AT_ONCE).zip(tasks.chunks(TASKS_AT_ONCE)) {
        control.report(Stage::Pairs, done, tasks.len())?;
        let found = parallel::map(batch, |&(index, block, records)| {
            let mut links = Vec::new();
            records.iter().for_each(|&record| join(index, block, record, &mut links));
            links
        });
        links.extend(found.into_iter().flatten());
        if links.len() > next_merge || done + batch.len() == tasks.len() {
            sort_descending(&mut links);
            control.check_size("edges", links.len())?;
            next_merge = next_merge.max(links.len() + links.len() / 2);
        }
    }
    Ok(links)
}
