//! Groups of sources that one of them can sweep for.

use std::ops::Range;

use crate::geometry::vector::{self, rounding, smaller};
use crate::geometry::{Bounds, Cells, Id, Tree};
use crate::parallel;

/// The sites are cut into about this many pieces, which are then clustered on any thread.
const PIECES: usize = 16;

/// Sites within `radius` of their `centre`. A path of length δ from the centre to `v` serves `v`
/// from all of them if `δ ≤ t·(|centre v| − 2·radius)`: one radius is the way to the centre, which
/// is a shorter pair, and the other is how much nearer to `v` a site may be.
#[derive(Debug, Clone)]
pub(crate) struct Cluster {
    pub centre: Id,
    pub radius: f64,
    /// No site of the cluster owes a pair up to this chord.
    pub settled: f64,
    /// The least first coordinate. No site of the cluster owns a site below it.
    pub leftmost: f64,
    /// Where its sites stand in the list that was clustered.
    pub sites: Range<usize>,
}

/// Reorders `sites` into clusters whose radius is at most `share` of the shortest chord they owe.
pub(super) fn find<const D: usize>(
    tree: &Tree<D>,
    sites: &mut [Id],
    settled: &[f64],
    share: f64,
) -> Vec<Cluster> {
    let splitter = Splitter { tree, settled, share };
    let most = (sites.len() / PIECES).max(1024);
    let (mut clusters, pieces) = splitter.split(SiteRun { start: 0, sites }, most);
    let found = parallel::map(pieces, |piece| splitter.split(piece, 0).0);
    clusters.extend(found.into_iter().flatten());
    clusters
}

struct SiteRun<'a> {
    start: usize,
    sites: &'a mut [Id],
}

struct Splitter<'a, const D: usize> {
    tree: &'a Tree<D>,
    settled: &'a [f64],
    share: f64,
}

impl<const D: usize> Splitter<'_, D> {
    /// Halves boxes until each is a cluster, and hands back the pieces of at most `most` sites.
    fn split<'s>(&self, whole: SiteRun<'s>, most: usize) -> (Vec<Cluster>, Vec<SiteRun<'s>>) {
        let points = self.tree.points();
        let mut clusters = Vec::new();
        let mut pieces = Vec::new();
        let mut open = vec![whole];
        while let Some(piece) = open.pop() {
            if piece.sites.len() <= most {
                pieces.push(piece);
                continue;
            }
            let bounds = Bounds::around(piece.sites.iter().map(|&site| &points[site as usize]));
            if let Some(cluster) = self.cluster(&piece, &bounds) {
                clusters.push(cluster);
                continue;
            }
            let axis = bounds.longest_axis();
            let below = Cells::divide(points, piece.sites, axis, Cells::middle(&bounds, axis));
            let (low, high) = piece.sites.split_at_mut(below);
            open.push(SiteRun { start: piece.start + below, sites: high });
            open.push(SiteRun { start: piece.start, sites: low });
        }
        (clusters, pieces)
    }

    /// The piece as one cluster around its most central site, if it is small enough.
    fn cluster(&self, piece: &SiteRun, bounds: &Bounds<D>) -> Option<Cluster> {
        let points = self.tree.points();
        let sites = piece.sites.iter().copied();
        let owed = |site: Id| self.settled[site as usize];
        let axis = bounds.longest_axis();
        if bounds.high[axis] - bounds.low[axis] > 2.0 * self.share * owed(piece.sites[0]) {
            return None;
        }
        let from = |point: [f64; D]| {
            move |&site: &Id| vector::chord_squared(&points[site as usize], &point).to_bits()
        };
        let centre = sites.clone().min_by_key(from(bounds.centre()))?;
        let farthest = sites.clone().max_by_key(from(points[centre as usize]))?;
        let settled = sites.map(owed).fold(f64::INFINITY, smaller);
        let radius = self.tree.distance(centre, farthest);
        (radius <= self.share * settled).then(|| Cluster {
            centre,
            radius: if centre == farthest { 0.0 } else { radius + rounding::<D>() * settled },
            settled,
            leftmost: bounds.low[0],
            sites: piece.start..piece.start + piece.sites.len(),
        })
    }
}
