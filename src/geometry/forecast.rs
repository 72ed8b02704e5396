//! Early refusal of a request that is far beyond the size limit.
//!
//! Reaching the limit itself could take hours. So the construction is first run on a patch: the
//! nearest neighbours of a random point. A patch has the spacing of the whole, and its border makes
//! it need fewer edges or pairs a point, so one that needs too many speaks against the whole.

use crate::control::Control;
use crate::geometry::{Cloud, Id, vector};
use crate::random::{below, generator};
use crate::{Error, Result, Stage};

/// The points of the first patch. It is all that an ordinary request pays for.
const FIRST_PATCH: usize = 256;

/// A patch holds at most one point in this many.
const LEAST_PARTS: usize = 8;

/// A patch is too small to judge by if it has an edge or a pair for this share of its points
/// squared.
const SATURATED: f64 = 1.0 / 64.0;

/// A patch is over the limit at this many times its share. More refuses fewer requests early.
const MARGIN: f64 = 1.25;

/// The patches that must all be over the limit. More are less easily misled by one dense region.
const PATCHES: usize = 5;

/// Fails with [`Error::SizeLimit`] if patches of the cloud take far more than their share of the
/// limit. `count` builds on a patch under the limit that it gets, and returns how much it stored.
pub(crate) fn refuse_explosion<const D: usize>(
    cloud: &Cloud<D>,
    control: &Control,
    count: &dyn Fn(&Cloud<D>, &Control) -> Result<usize>,
) -> Result<()> {
    let per_point = MARGIN * control.size_limit as f64 / cloud.len() as f64;
    let largest = cloud.len() / LEAST_PARTS;
    // Not even the complete graph on the largest patch would be over the limit.
    if per_point >= largest as f64 / 2.0 {
        return Ok(());
    }
    let trial = control.for_trial(Stage::Points, cloud.len());
    let mut rng = generator(0);
    let mut size = FIRST_PATCH;
    let mut over = 0;
    while size <= largest {
        let share = trial.with_size_limit((per_point * size as f64) as usize);
        match count(&patch(cloud, below(&mut rng, cloud.len() as Id), size), &share) {
            Ok(stored) if over == 0 && stored as f64 >= SATURATED * (size as f64).powi(2) => {
                size *= 4;
            }
            Ok(_) => break,
            Err(Error::SizeLimit { .. }) if over + 1 < PATCHES => over += 1,
            Err(Error::SizeLimit { what, .. }) => {
                return Err(Error::SizeLimit { what, limit: control.size_limit });
            }
            Err(error) => return Err(error),
        }
        control.report(Stage::Points, 0, cloud.len())?;
    }
    Ok(())
}

/// The `size` points nearest to `centre`, in their order. There must be more than that in all.
fn patch<const D: usize>(cloud: &Cloud<D>, centre: Id, size: usize) -> Cloud<D> {
    let centre = &cloud.points[centre as usize];
    let nearness = |(point, id)| (vector::chord_squared(point, centre).to_bits(), id);
    let mut ranked: Vec<_> = cloud.points.iter().zip(0..).map(nearness).collect();
    let mut nearest: Vec<Id> =
        ranked.select_nth_unstable(size).0.iter().map(|&(_, id)| id).collect();
    nearest.sort_unstable();
    cloud.subset(&nearest)
}
