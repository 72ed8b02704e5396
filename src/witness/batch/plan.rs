//! The sources of one round, as batches of clusters.

use std::ops::Range;

use super::clusters::{self, Cluster};
use super::table::{LANES, LINE};
use crate::geometry::vector::{self, larger};
use crate::geometry::{Bounds, Cells, Id, Tree, split_along};
use crate::parallel;

/// What a visit costs besides its lanes, in lines of lanes.
const VISIT: usize = 3;

/// A site among the batch's own clusters is visited about this many times more.
const REVISITS: usize = 3;

/// A batch is at most this many ranges wide. A wider one would mostly visit sites out of range.
const WIDEST: f64 = 1.5;

/// The most lines of lanes that a batch should need. Fewer take less memory and more sweeps.
const MOST_LINES: usize = 1 << 21;

/// Clusters that sweep together.
#[derive(Debug, Clone)]
pub(crate) struct Batch<const D: usize> {
    pub clusters: Range<usize>,
    pub centre: [f64; D],
    /// No centre of a cluster is at a longer chord from `centre`.
    pub radius: f64,
    /// An estimate of the work, in lines of lanes.
    pub cost: usize,
}

/// How some sites serve their pairs up to `range`.
pub(crate) struct Plan<const D: usize> {
    pub sites: Vec<Id>,
    pub clusters: Vec<Cluster>,
    pub batches: Vec<Batch<D>>,
    pub range: f64,
}

impl<const D: usize> Plan<D> {
    /// A cluster's radius is at most `share` of the chord up to which its sites are `settled`.
    pub fn new(
        tree: &Tree<D>,
        mut sites: Vec<Id>,
        settled: &[f64],
        share: f64,
        range: f64,
    ) -> Self {
        let clusters = clusters::find(tree, &mut sites, settled, share);
        let centres: Vec<_> = clusters.iter().map(|it| tree.points()[it.centre as usize]).collect();
        let mut order: Vec<_> = (0..clusters.len() as Id).collect();
        let packer = Packer { tree, centres: &centres, range };
        let groups = packer.groups(&mut order);
        let batches = parallel::map(groups, |group| packer.cheapest(group)).concat();
        let clusters = order.iter().map(|&at| clusters[at as usize].clone()).collect();
        Plan { sites, clusters, batches, range }
    }

    pub fn clusters_of(&self, batch: &Batch<D>) -> &[Cluster] {
        &self.clusters[batch.clusters.clone()]
    }

    pub fn sites_in(&self, batch: &Batch<D>) -> impl Iterator<Item = Id> + Clone {
        self.clusters_of(batch).iter().flat_map(|cluster| self.sites_of(cluster)).copied()
    }

    pub fn sites_of(&self, cluster: &Cluster) -> &[Id] {
        &self.sites[cluster.sites.clone()]
    }
}

/// Some clusters, and where the first of them stands.
struct ClusterGroup<'a> {
    start: usize,
    clusters: &'a mut [Id],
}

impl<'a> ClusterGroup<'a> {
    fn split_at(self, count: usize) -> [ClusterGroup<'a>; 2] {
        let (low, high) = self.clusters.split_at_mut(count);
        [
            ClusterGroup { start: self.start, clusters: low },
            ClusterGroup { start: self.start + count, clusters: high },
        ]
    }
}

struct Packer<'a, const D: usize> {
    tree: &'a Tree<D>,
    centres: &'a [[f64; D]],
    range: f64,
}

impl<const D: usize> Packer<'_, D> {
    /// Cuts the clusters into groups that fit the lanes and are not much wider than the range.
    fn groups<'a>(&self, clusters: &'a mut [Id]) -> Vec<ClusterGroup<'a>> {
        let mut groups = Vec::new();
        let mut open = vec![ClusterGroup { start: 0, clusters }];
        while let Some(group) = open.pop() {
            let bounds = self.bounds(&group);
            let axis = bounds.longest_axis();
            if bounds.high[axis] - bounds.low[axis] > WIDEST * self.range {
                let middle = Cells::middle(&bounds, axis);
                let below = Cells::divide(self.centres, group.clusters, axis, middle);
                open.extend(group.split_at(below));
            } else if group.clusters.len() > LANES {
                open.extend(self.halve(group, LANES));
            } else if !group.clusters.is_empty() {
                groups.push(group);
            }
        }
        groups
    }

    /// The group as one batch, or as narrower ones where they visit fewer sites in all.
    fn cheapest(&self, group: ClusterGroup) -> Vec<Batch<D>> {
        let Estimate { batch, lines } = self.estimate(&group);
        if group.clusters.len() <= LINE {
            return vec![batch];
        }
        let halves = self.halve(group, LINE);
        let cost = halves.iter().map(|half| self.estimate(half).batch.cost).sum::<usize>();
        if batch.cost <= cost && lines <= MOST_LINES {
            vec![batch]
        } else {
            halves.map(|half| self.cheapest(half)).concat()
        }
    }

    /// Splits across the longest side, at a multiple of `unit`.
    fn halve<'a>(&self, group: ClusterGroup<'a>, unit: usize) -> [ClusterGroup<'a>; 2] {
        let axis = self.bounds(&group).longest_axis();
        let middle = group.clusters.len().div_ceil(unit) / 2 * unit;
        split_along(group.clusters, middle, &self.centres.as_flattened()[axis..], D);
        group.split_at(middle)
    }

    fn bounds(&self, group: &ClusterGroup) -> Bounds<D> {
        Bounds::around(group.clusters.iter().map(|&at| &self.centres[at as usize]))
    }

    fn estimate(&self, group: &ClusterGroup) -> Estimate<D> {
        let centre = self.bounds(group).centre();
        let count = group.clusters.len();
        let chord = |&at: &Id| vector::chord(&self.centres[at as usize], &centre);
        let radius = group.clusters.iter().map(chord).fold(0.0, larger);
        let [inner, all] =
            [radius, radius + self.range].map(|it| self.tree.count_near(&centre, it));
        let width = count.div_ceil(LINE);
        let cost = (all + REVISITS * inner) * (VISIT + width);
        let batch = Batch { clusters: group.start..group.start + count, centre, radius, cost };
        Estimate { batch, lines: all * width }
    }
}

struct Estimate<const D: usize> {
    batch: Batch<D>,
    /// The size of its table.
    lines: usize,
}
