//! One batch's walk over its targets, which yields the pairs that it finds no path for.

use std::f64::consts::FRAC_PI_2;

use super::filter::{Filter, LocalFrame};
use super::sites::{Approach, ClusterSites};
use super::targets::Region;
use super::units::UNREACHED;
use super::visits::{Doubt, Visits};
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
const LEAN: f64 = 0.5;

/// A gain of this share of what the stretch has to spare is passed on. Less takes more revisits,
/// and leaves fewer doubts.
const GAIN: f64 = 0.15;

/// Sites that a search back from a target may always expand. More saves a few edges.
const BUDGET: usize = 32;

/// The searches of a batch share one more site for this many targets.
const TARGETS_PER_EFFORT: usize = 4;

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
    /// The doubts about the last target, farthest first.
    doubts: Vec<OwedPair>,
    /// What is left of the effort that its searches share.
    allowance: usize,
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
            doubts: Vec::new(),
            allowance: 0,
            visits,
            search,
            report,
        };
        sweep.begin(batch)?;
        Ok(sweep)
    }

    fn begin(&mut self, batch: &Batch<D>) -> Result<()> {
        let BatchSweep { demand, clusters, range, extent, report, .. } = *self;
        let (Demand { tree, stretch, .. }, visits) = (demand, &mut *self.visits);
        let least =
            |key: fn(&Cluster) -> f64| clusters.iter().map(key).fold(f64::INFINITY, smaller);
        let (spare, is_globe) = (demand.spare(), tree.surface == Surface::Globe);
        let lag = 1.0 + OVERSHOOT * spare;
        let radius = (lag * range + extent) * (1.0 + ERROR);
        // A path within the stretch may leave the straight line at an angle of arccos(1/t).
        let bend = if is_globe { 0.5 * radius / EARTH_RADIUS } else { 0.0 };
        let slope = LEAN * (spare * (2.0 - spare)).sqrt() + bend;
        let region =
            Region { centre: batch.centre, radius, leftmost: least(|it| it.leftmost), slope };
        visits.targets.collect(tree, &region);
        let first_due = visits.targets.nearer_than(least(|it| it.settled) - extent);
        self.is_busy = first_due < visits.targets.len();
        if !self.is_busy {
            return report();
        }
        visits.targets.sort();
        report()?;

        let longest = (radius + extent) * if is_globe { FRAC_PI_2 } else { 1.0 };
        let unit = 0.99 * f64::from(UNREACHED) / longest;
        visits.scale = larger(unit / stretch, f64::MIN_POSITIVE);
        visits.outgoing.copy(demand.outgoing, &visits.targets, visits.scale);
        if let Some(incoming) = demand.incoming {
            visits.incoming.get_or_insert_default().copy(incoming, &visits.targets, visits.scale);
        }
        report()?;

        let frame = LocalFrame { centre: &batch.centre[..tree.dimension()], unit };
        visits.filter = Filter::new(tree, clusters, range, &frame);
        visits.offsets.resize(frame.centre.len() * visits.targets.len(), 0.0);
        for site in visits.targets.by_site() {
            let start = visits.targets.rank(site) as usize * frame.centre.len();
            for (axis, &x) in
                tree.points()[site as usize].iter().enumerate().take(frame.centre.len())
            {
                visits.offsets[start + axis] = frame.offset(axis, x);
            }
        }
        // Among the sources paths run every way, so those rows are settled together.
        let (rows, inner) = (visits.targets.len(), visits.targets.covering(batch.radius));
        visits.table.clear(rows, inner, clusters.len(), (GAIN * spare * range * unit) as i32);
        for (lane, cluster) in clusters.iter().enumerate() {
            visits.table.start(visits.targets.rank(cluster.centre), lane);
        }
        visits.begin(first_due, lag as f32);
        self.allowance = rows / TARGETS_PER_EFFORT;
        Ok(())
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
        let is_owed = chord + radius > settled && chord - radius <= self.range;
        (is_owed && (radius > 0.0 || owns(from, to))).then(|| {
            let limit = stretch * (tree.distance(source, target) - 2.0 * radius);
            OwedPair { lane, source, target, chord, limit }
        })
    }

    /// Whether the table serves a pair, for its cluster as a whole or else site by site.
    fn is_served(&mut self, &OwedPair { lane, source, target, limit, .. }: &OwedPair) -> bool {
        let Demand { tree, stretch, .. } = self.demand;
        let (length, sites) = (self.visits.length(lane, target), &mut self.sites[lane]);
        let approach = Approach { tree, visits: self.visits, stretch, target };
        length <= limit
            || sites.have_served(approach)
            || (length <= stretch * tree.distance(source, target) && sites.serve(approach))
    }

    /// Searches back from the target for a row that fits, and improves the rows on the way.
    fn search_back(&mut self, &OwedPair { lane, source, target, limit, .. }: &OwedPair) -> bool {
        let Demand { tree, outgoing, incoming, least_ratio, stretch } = self.demand;
        let reversed =
            GeometricGraph::new(tree, incoming.unwrap_or(outgoing)).at_least(least_ratio);
        let (budget, before) = (BUDGET + self.allowance / 4, self.search.effort);
        let query = Query { from: target, to: source, stretch, limit, budget };
        let found = self.search.guided(&reversed, &query, |site| self.visits.length(lane, site));
        self.allowance = self.allowance.saturating_sub(self.search.effort - before);
        let Some(Path { end, length: whole }) = found else { return false };
        let forwards = |step: Path| Path { length: whole - step.length, ..step };
        self.visits.add_path(self.search.trail(end).map(forwards));
        true
    }

    /// Takes a path, as its sites with the length so far. Every lane may gain from it.
    pub fn add_path(&mut self, steps: impl IntoIterator<Item = Path>) {
        self.visits.add_path(steps.into_iter());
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

    /// The arcs that the sweep looks at, as a measure of its work.
    pub fn arcs(&self) -> usize {
        if self.is_busy { self.visits.outgoing.len() } else { 0 }
    }

    /// The chord up to which the sites of the batch are settled after the sweep. It is above the
    /// range if no target comes next, and infinite if none is left.
    pub fn settled(&self) -> f64 {
        let BatchSweep { range, extent, visits: Visits { targets, .. }, .. } = self;
        // A target in the rim of the ball is out of range for some sites of the batch.
        match targets.nearer_than(range - extent) == targets.len() {
            true => larger(targets.beyond * (1.0 - ERROR) - extent, *range),
            false => *range,
        }
    }
}
