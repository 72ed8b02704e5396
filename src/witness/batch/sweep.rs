//! One batch's walk over its targets, which yields the pairs that it finds no path for.

use std::f64::consts::FRAC_PI_2;

use super::filter::{Filter, LocalFrame};
use super::sites::{Approach, ClusterSites};
use super::subgraph::UNREACHED;
use super::targets::Region;
use super::visits::{Doubt, Visits, Wait};
use super::{Batch, Cluster, Demand, Plan, Report};
use crate::Result;
use crate::geometry::vector::{self, larger, smaller};
use crate::geometry::{EARTH_RADIUS, Id, Surface};
use crate::witness::{GeometricGraph, Path, Query, Search, owns};

/// More than the relative error of a chord.
const ERROR: f64 = 1e-9;

/// Paths may overshoot their target by this share of what the stretch has to spare. More finds
/// shorter ones, and visits more sites.
const OVERSHOOT: f64 = 0.3;

/// And may lean into the half of space that is not owned, by this share of the steepest that fits.
const LEAN: f64 = 0.3;

/// A gain of this share of what the stretch has to spare is passed on. Less takes more revisits,
/// and leaves fewer doubts.
const GAIN: f64 = 0.1;

/// Sites that a search back from a target may expand. More saves a few long edges.
const BUDGET: f64 = 64.0;

/// Sites with less than this share of their cluster's radius to spare leave with those that have
/// none.
const CLOSE_CALL: f64 = 0.05;

/// A pair from a cluster that has no path within `limit` so far.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OwedPair {
    pub lane: usize,
    pub source: Id,
    pub target: Id,
    pub chord: f64,
    pub limit: f64,
}

impl OwedPair {
    fn farthest_first(&self, other: &Self) -> std::cmp::Ordering {
        other.chord.total_cmp(&self.chord)
    }
}

/// The memory of sweeps over one graph, reused from one to the next.
pub(crate) struct Scratch {
    visits: Visits,
    pub(super) search: Search,
}

impl Scratch {
    pub fn new() -> Self {
        Scratch { visits: Visits::default(), search: Search::new() }
    }
}

/// The sweep of one batch. When it has run out, every pair within the range that a site of the
/// batch owns is served, provided that each pair it yielded has been given a path within its limit.
pub(crate) struct BatchSweep<'a, const D: usize> {
    demand: Demand<'a, D>,
    clusters: &'a [Cluster],
    sites: Vec<ClusterSites<D>>,
    range: f64,
    /// No site of the batch is at a longer chord from its centre.
    extent: f64,
    /// Whether any target is due.
    is_busy: bool,
    /// Sites that a search back may expand for a centre with no path, if that is more than usual.
    budget: usize,
    /// The doubts about the last target, farthest first.
    doubts: Vec<OwedPair>,
    visits: &'a mut Visits,
    search: &'a mut Search,
    report: Report<'a>,
}

impl<'a, const D: usize> BatchSweep<'a, D> {
    pub fn new(
        demand: Demand<'a, D>,
        plan: &'a Plan<D>,
        batch: &Batch<D>,
        Scratch { visits, search }: &'a mut Scratch,
        report: Report<'a>,
    ) -> Result<Self> {
        let clusters = plan.clusters_of(batch);
        let widest = clusters.iter().map(|cluster| cluster.radius).fold(0.0, larger);
        let mut sweep = BatchSweep {
            demand,
            clusters,
            sites: clusters
                .iter()
                .map(|cluster| ClusterSites::new(plan.sites_of(cluster)))
                .collect(),
            range: plan.range,
            extent: (batch.radius + widest) * (1.0 + ERROR),
            is_busy: false,
            budget: 0,
            doubts: Vec::new(),
            visits,
            search,
            report,
        };
        sweep.visits.is_ordered = false;
        sweep.begin(batch)?;
        Ok(sweep)
    }

    /// For a caller that adds edges. Pairs for which a cluster's centre has no path then come first,
    /// from short to long, and the search for each may expand `budget` sites.
    pub fn shortest_first(mut self, budget: usize) -> Self {
        self.visits.is_ordered = true;
        self.budget = budget;
        self
    }

    /// Prepares the visits, unless no target is due.
    fn begin(&mut self, batch: &Batch<D>) -> Result<()> {
        let lag = 1.0 + OVERSHOOT * self.demand.spare();
        let region = self.region(batch, lag * self.range);
        let first_due = self.collect_targets(&region);
        self.is_busy = first_due < self.visits.targets.len();
        if !self.is_busy {
            return (self.report)();
        }
        self.visits.targets.sort();
        (self.report)()?;

        let unit = self.units_per_distance(&region);
        self.copy_arcs(unit);
        (self.report)()?;

        self.start_filter(batch, unit);
        self.start_table(batch, unit);
        let per_chord = lag * self.visits.targets.density;
        let wait = Wait {
            per_chord: (per_chord / unit) as f32,
            spread: (per_chord * batch.radius) as f32,
        };
        self.visits.begin(first_due, wait);
        Ok(())
    }

    /// Where the batch looks for paths. It holds every site that a site of the batch owns within
    /// the chord `reach`. A path that leaves it is missed, which costs a search or an edge.
    fn region(&self, batch: &Batch<D>, reach: f64) -> Region<D> {
        debug_assert!(reach >= self.range, "every due target is visited");
        let radius = (reach + self.extent) * (1.0 + ERROR);
        let leftmost = self.clusters.iter().map(|it| it.leftmost).fold(f64::INFINITY, smaller);
        // A path within the stretch may leave the straight line at an angle of arccos(1/t).
        let spare = self.demand.spare();
        let steepest = (spare * (2.0 - spare)).sqrt();
        let bend = match self.demand.tree.surface {
            Surface::Globe => 0.5 * radius / EARTH_RADIUS,
            _ => 0.0,
        };
        Region { centre: batch.centre, radius, leftmost, slope: LEAN * steepest + bend }
    }

    /// Lists the sites of the region from its centre outward, and returns the rank of the first
    /// that may be due. Those before it are within the settled chord of every site of the batch.
    fn collect_targets(&mut self, region: &Region<D>) -> usize {
        let settled = self.clusters.iter().map(|it| it.settled).fold(f64::INFINITY, smaller);
        self.visits.targets.collect(self.demand.tree, region);
        self.visits.targets.nearer_than(settled - self.extent)
    }

    /// The finest scale at which every distance from a source to a target fits in a row.
    fn units_per_distance(&self, region: &Region<D>) -> f64 {
        let arc_per_chord =
            if self.demand.tree.surface == Surface::Globe { FRAC_PI_2 } else { 1.0 };
        0.99 * f64::from(UNREACHED) / ((region.radius + self.extent) * arc_per_chord)
    }

    /// Weights are divided by the stretch, so that a row is compared with the distances themselves.
    fn copy_arcs(&mut self, unit: f64) {
        let Visits { targets, outgoing, incoming, scale, .. } = &mut *self.visits;
        *scale = larger(unit / self.demand.stretch, f64::MIN_POSITIVE);
        outgoing.copy(self.demand.outgoing, targets, *scale);
        if let Some(graph) = self.demand.incoming {
            incoming.get_or_insert_default().copy(graph, targets, *scale);
        }
    }

    /// Gives the filter the sources and the targets, as offsets from the batch's centre.
    fn start_filter(&mut self, batch: &Batch<D>, unit: f64) {
        let Visits { targets, filter, offsets, .. } = &mut *self.visits;
        let tree = self.demand.tree;
        let dimension = tree.dimension();
        let frame = LocalFrame { centre: &batch.centre[..dimension], unit };
        *filter = Filter::new(tree, self.clusters, self.range, &frame);
        offsets.resize(dimension * targets.len(), 0.0);
        for site in targets.by_site() {
            let start = targets.rank(site) as usize * dimension;
            for (axis, &x) in tree.points()[site as usize].iter().enumerate().take(dimension) {
                offsets[start + axis] = frame.offset(axis, x);
            }
        }
    }

    /// Starts each lane with a path of no length at its cluster's centre. Among the centres paths
    /// run every way, so those rows count as visited from the start, and are filled together.
    fn start_table(&mut self, batch: &Batch<D>, unit: f64) {
        let Visits { targets, table, .. } = &mut *self.visits;
        let inner = targets.covering(batch.radius);
        let tolerance = GAIN * self.demand.spare() * self.range * unit;
        table.clear(targets.len(), inner, self.clusters.len(), tolerance as i32);
        for (lane, cluster) in self.clusters.iter().enumerate() {
            let rank = targets.rank(cluster.centre);
            debug_assert!((rank as usize) < inner, "every centre has a row");
            table.start(rank, lane);
        }
    }

    /// The next pair for which neither the table nor a short search has a path.
    pub fn next_pair(&mut self) -> Result<Option<OwedPair>> {
        loop {
            while let Some(pair) = self.doubts.pop() {
                if !self.is_served(&pair) && !self.search_back(&pair) {
                    (self.report)()?;
                    return Ok(Some(pair));
                }
            }
            if !self.is_busy || self.visits.is_done() {
                return Ok(None);
            }
            let Some(Doubt { target, mut lanes }) = self.visits.advance() else {
                (self.report)()?;
                continue;
            };
            while lanes != 0 {
                self.doubts.extend(self.owed(lanes.trailing_zeros() as usize, target));
                lanes &= lanes - 1;
            }
            self.doubts.sort_by(OwedPair::farthest_first);
        }
    }

    /// The pair of a lane and a target, if a site of that lane's cluster may owe it.
    fn owed(&self, lane: usize, target: Id) -> Option<OwedPair> {
        let Demand { tree, stretch, .. } = self.demand;
        let Cluster { centre: source, radius, settled, .. } = self.clusters[lane];
        let [from, to] = [source, target].map(|site| &tree.points()[site as usize]);
        let chord = vector::chord(from, to);
        debug_assert!(2.0 * radius <= settled, "the way to the centre is a shorter pair");
        let is_owed = chord + radius > settled && chord - radius <= self.range;
        (is_owed && (radius > 0.0 || owns(from, to))).then(|| {
            // The way from a site to the centre takes at most `stretch * radius`, by induction, and
            // the site may be one radius nearer to the target than the centre is.
            let limit = stretch * (tree.distance(source, target) - 2.0 * radius);
            OwedPair { lane, source, target, chord, limit }
        })
    }

    /// Whether the table serves a pair, for its cluster as a whole or else site by site.
    fn is_served(&mut self, &OwedPair { lane, source, target, limit, .. }: &OwedPair) -> bool {
        let Demand { tree, stretch, .. } = self.demand;
        let length = self.visits.length(lane, target);
        let sites = &mut self.sites[lane];
        let approach = Approach { tree, visits: self.visits, stretch, target };
        length <= limit
            || sites.have_served(approach)
            || (length <= stretch * tree.distance(source, target) && sites.serve(approach))
    }

    /// Searches back from the target for a row that fits, and improves the rows on the way.
    fn search_back(&mut self, pair: &OwedPair) -> bool {
        let OwedPair { lane, source, target, .. } = *pair;
        let Demand { tree, outgoing, incoming, least_ratio, stretch } = self.demand;
        let reversed =
            GeometricGraph::new(tree, incoming.unwrap_or(outgoing)).at_least(least_ratio);
        // Below a stretch of 1.5, paths keep close to the straight line, and the table misses few.
        let budget = (BUDGET * smaller(3.0 * self.demand.spare(), 1.0).powi(2)).ceil() as usize;
        // A path that serves only the centre may still serve the sites one by one.
        let plain = stretch * tree.distance(source, target);
        let (limit, budget) = if self.length(pair) > plain {
            (plain, budget.max(self.budget))
        } else {
            (pair.limit, budget)
        };
        let query = Query { from: target, to: source, stretch, limit, budget };
        let found = self.search.guided(&reversed, &query, |site| self.visits.length(lane, site));
        let Some(Path { end, length: whole }) = found else { return false };
        let forwards = |step: Path| Path { length: whole - step.length, ..step };
        self.visits.add_path(self.search.trail(end).map(forwards), false);
        limit <= pair.limit || self.is_served(pair)
    }

    /// The shortest path that is known for a pair, or infinity.
    pub fn length(&self, pair: &OwedPair) -> f64 {
        self.visits.length(pair.lane, pair.target)
    }

    /// Yields a pair again, unless the paths that were added since serve it.
    pub fn retry(&mut self, pair: OwedPair) {
        self.doubts.push(pair);
    }

    /// Takes a path, as its sites with the length so far. Every lane may gain from it.
    pub fn add_path(&mut self, steps: impl IntoIterator<Item = Path>) {
        self.visits.add_path(steps.into_iter(), true);
    }

    /// Allows more for the pairs to come.
    pub fn raise_stretch(&mut self, stretch: f64) {
        self.demand.stretch = stretch;
    }

    /// Stops sweeping for the sites that have no path for a pair, and returns them.
    pub fn split_off(&mut self, &OwedPair { lane, target, .. }: &OwedPair) -> Vec<Id> {
        let Demand { tree, stretch, .. } = self.demand;
        let approach = Approach { tree, visits: self.visits, stretch, target };
        let sites = self.sites[lane].split_off(approach, CLOSE_CALL * self.clusters[lane].radius);
        if self.sites[lane].sites.is_empty() {
            self.close(lane);
        }
        sites
    }

    /// Yields no more pairs of a lane.
    pub fn close(&mut self, lane: usize) {
        self.visits.filter.close(lane);
    }

    /// A search that the caller may use between two pairs.
    pub fn search(&mut self) -> &mut Search {
        self.search
    }

    /// The chord up to which the sites of the batch are settled after the sweep. It is above the
    /// range if no target comes next, and infinite if none is left.
    pub fn settled(&self) -> f64 {
        let BatchSweep { range, extent, visits: Visits { targets, .. }, .. } = self;
        // A target in the rim of the ball is out of range for some sites of the batch.
        if targets.nearer_than(range - extent) == targets.len() {
            larger(targets.beyond * (1.0 - ERROR) - extent, *range)
        } else {
            *range
        }
    }
}
