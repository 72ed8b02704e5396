//! The sites that a batch visits, nearest first.

use crate::geometry::vector::{self, smaller};
use crate::geometry::{Bounds, Id, NodeId, Tree};

/// The most buckets of the sort. More order the sites better, and miss the cache more.
const BUCKETS: usize = 1 << 16;

/// More than the rounding error of a chord, in buckets.
const ERROR: f64 = 0.01;

/// A ball without the part that lies well behind the half of space that a batch owns.
pub(super) struct Region<const D: usize> {
    pub centre: [f64; D],
    pub radius: f64,
    /// Every site of the ball from this first coordinate on is inside.
    pub leftmost: f64,
    /// How far behind that it reaches for each unit of distance from the centre.
    pub slope: f64,
}

/// The rank of a site that is no target.
const NO_RANK: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Target {
    site: Id,
    /// From the centre of the region, in buckets.
    chord: f32,
}

/// The sites of a region, reused from one batch to the next.
#[derive(Default)]
pub(super) struct Targets {
    /// No site of the owned half that is outside the region is nearer to its centre than this.
    pub beyond: f64,
    by_site: Vec<Target>,
    /// In order of distance. A target's *rank* is its place here.
    by_rank: Vec<Target>,
    /// The rank of every site.
    ranks: Vec<u32>,
    /// Buckets for each unit of distance.
    pub density: f64,
    /// The rank at which each bucket ends.
    ends: Vec<u32>,
    leaves: Vec<std::ops::Range<Id>>,
    stack: Vec<NodeId>,
}

impl Targets {
    pub fn collect<const D: usize>(&mut self, tree: &Tree<D>, region: &Region<D>) {
        for target in self.by_site.drain(..) {
            self.ranks[target.site as usize] = NO_RANK;
        }
        self.ranks.resize(tree.len(), NO_RANK);
        let buckets = self.find_leaves(tree, region).clamp(1, BUCKETS);
        self.density = buckets as f64 / region.radius;
        self.ends.clear();
        self.ends.resize(buckets + 2, 0);
        for leaf in self.leaves.drain(..) {
            for site in leaf {
                let point = &tree.points()[site as usize];
                let chord = vector::chord(point, &region.centre);
                if chord <= region.radius {
                    let chord = (chord * self.density) as f32;
                    self.ends[chord as usize + 1] += 1;
                    self.by_site.push(Target { site, chord });
                } else if point[0] >= region.leftmost {
                    self.beyond = smaller(self.beyond, chord);
                }
            }
        }
        for bucket in 1..self.ends.len() {
            self.ends[bucket] += self.ends[bucket - 1];
        }
        self.by_rank.resize(self.by_site.len(), Target::default());
        for &target in &self.by_site {
            let end = &mut self.ends[target.chord as usize];
            self.by_rank[*end as usize] = target;
            self.ranks[target.site as usize] = *end;
            *end += 1;
        }
    }

    /// Puts each bucket in order too. Along a curve, a visit out of turn would break the chain.
    pub fn sort(&mut self) {
        let mut start = 0;
        for &end in &self.ends {
            if end > start + 1 {
                let bucket = &mut self.by_rank[start as usize..end as usize];
                bucket.sort_unstable_by_key(|it| {
                    u64::from(it.chord.to_bits()) << 32 | u64::from(it.site)
                });
                for (rank, target) in (start..).zip(bucket) {
                    self.ranks[target.site as usize] = rank;
                }
            }
            start = end;
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.by_rank.len()
    }

    /// The targets in the order of the tree.
    #[inline]
    pub fn by_site(&self) -> impl Iterator<Item = Id> {
        self.by_site.iter().map(|target| target.site)
    }

    #[inline]
    pub fn site(&self, rank: u32) -> Id {
        self.by_rank[rank as usize].site
    }

    /// The rank of a site, which is above all if it is no target.
    #[inline]
    pub fn rank(&self, site: Id) -> u32 {
        self.ranks[site as usize]
    }

    /// How far out a target is, in buckets. Past the last one that is infinite.
    #[inline]
    pub fn chord(&self, rank: usize) -> f32 {
        self.by_rank.get(rank).map_or(f32::INFINITY, |target| target.chord)
    }

    /// Lists the nodes that meet the region, and counts their sites.
    fn find_leaves<const D: usize>(&mut self, tree: &Tree<D>, region: &Region<D>) -> usize {
        let centre = Bounds::at(&region.centre);
        let mut count = 0;
        self.beyond = f64::INFINITY;
        self.stack.push(0);
        while let Some(id) = self.stack.pop() {
            let node = &tree.nodes[id as usize];
            let gap = node.bounds.gap(&centre);
            let span = node.bounds.span(&centre);
            let behind = |chord: f64| region.leftmost - region.slope * chord;
            if gap > region.radius {
                if node.bounds.high[0] >= region.leftmost {
                    self.beyond = smaller(self.beyond, gap);
                }
            } else if node.bounds.high[0] >= behind(span) {
                match node.children(id) {
                    Some([left, right])
                        if span > region.radius || node.bounds.low[0] < behind(gap) =>
                    {
                        self.stack.extend([right, left]);
                    }
                    _ => {
                        self.leaves.push(node.start..node.start + node.len);
                        count += node.len as usize;
                    }
                }
            }
        }
        count
    }

    /// A count of the first targets, which are all nearer than `chord`.
    pub fn nearer_than(&self, chord: f64) -> usize {
        self.in_buckets(chord * self.density - ERROR)
    }

    /// A count of the first targets, among which are all that are within `chord`.
    pub fn covering(&self, chord: f64) -> usize {
        self.in_buckets(chord * self.density + 1.0 + ERROR)
    }

    fn in_buckets(&self, buckets: f64) -> usize {
        let buckets = (buckets as usize).min(self.ends.len() - 1);
        buckets.checked_sub(1).map_or(0, |last| self.ends[last] as usize)
    }
}
