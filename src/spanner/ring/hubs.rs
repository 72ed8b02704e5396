//! The second phase of `ring`: hub edges, over the ring decomposition, for the pairs still owed.
//!
//! Each cut of the decomposition is refined into semi-separated pairs only where something is
//! owed, nearest pairs first. The hub of the small side then gathers witnesses for the large side,
//! by a search where it can and by an edge where it must.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Draft;
use crate::control::Control;
use crate::pairs::ring_cuts;
use crate::paths::{Outcome, Path, Query, Roads, Search, Viewpoint, Witness, owns};
use crate::space::vector::{self, rounding, smaller};
use crate::space::{Bounds, CellId, Cells, Id};
use crate::spanner::rounds::Terms;
use crate::{Result, Stage};

/// Before a hub gets an edge, its cluster is made this much finer than the guarantee needs. Finer
/// clusters accept paths closer to the limit, so they take more searches and fewer edges.
const FINER: f64 = 8.0;

/// A search may expand this many sites for each site of its cut.
const BUDGET_PER_SITE: usize = 2;

/// Pairs within this factor of the nearest one waiting are not queued.
const NEARLY: f64 = 1.01;

/// Serves every pair that the draft owes.
pub(super) fn complete<const D: usize>(
    terms: &Terms<D>,
    draft: &mut Draft,
    seed: u64,
    control: &Control,
) -> Result<()> {
    let (points, owed_beyond) = (terms.tree.points(), &draft.owed_beyond);
    let owes = |&site: &Id| owed_beyond[site as usize].is_finite();
    let least_owed = |sites: &[Id]| {
        sites.iter().map(|&site| owed_beyond[site as usize]).fold(f64::INFINITY, smaller)
    };
    if owed_beyond.iter().all(|chord| chord.is_infinite()) {
        return Ok(());
    }
    let is_owed_within = |sites: &[Id]| {
        let least = least_owed(sites);
        least.is_finite()
            && least < Bounds::around(sites.iter().map(|&site| &points[site as usize])).diameter()
    };
    let mut cells = Cells::default();
    let mut queue = BinaryHeap::new();
    for cut in ring_cuts(points, seed, &is_owed_within) {
        // The split lemma: keep only the pairs whose owner is unfinished.
        for (from, to) in [(&cut.left, &cut.right), (&cut.right, &cut.left)] {
            if from.iter().any(owes) && !to.is_empty() {
                let owners = cells.add_root(points, from.iter().copied().filter(owes));
                let others = cells.add_root(points, to.iter().copied());
                let budget = BUDGET_PER_SITE * (from.len() + to.len()) + 1024;
                queue.push(Reverse(Pair { gap: 0, owners, others, budget }));
            }
        }
    }

    let mut hubs =
        Hubs { terms, draft, cells, clusters: Vec::new(), search: Search::new(), open: Vec::new() };
    let (mut done, mut steps) = (0, 0);
    while let Some(Reverse(nearest)) = queue.pop() {
        if done % 256 == 0 {
            control.report(Stage::Pairs, done, done + queue.len())?;
            control.check_size("edges", hubs.draft.edges)?;
            control.check_size("pairs", queue.len())?;
        }
        done += 1;
        hubs.open.push(nearest);
        while let Some(pair) = hubs.open.pop() {
            steps += 1;
            if f64::from_bits(pair.gap) > NEARLY * f64::from_bits(nearest.gap) {
                queue.push(Reverse(pair));
            } else {
                hubs.serve(pair);
            }
        }
    }
    if std::env::var_os("DBG").is_some() {
        eprintln!(
            "  queued {done} steps {steps} effort {} cells {}",
            hubs.search.effort,
            hubs.clusters.len()
        );
    }
    Ok(())
}

/// The pairs between two cells that a site of `owners` owns and owes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    /// The bits of the gap between the cells' boxes.
    gap: u64,
    owners: CellId,
    others: CellId,
    budget: usize,
}

/// What is known of a cell. Each part is found when it is first needed.
#[derive(Clone, Default)]
struct Cluster<const D: usize> {
    least_owed: Option<f64>,
    hub: Option<Hub>,
    /// Paths from the hub, with the margin that makes them serve from the whole cell.
    witnesses: Vec<Witness<D>>,
}

#[derive(Clone, Copy)]
struct Hub {
    site: Id,
    /// No site of the cell is farther from the hub.
    radius: f64,
}

struct Hubs<'a, const D: usize> {
    terms: &'a Terms<'a, D>,
    draft: &'a mut Draft,
    cells: Cells<D>,
    clusters: Vec<Cluster<D>>,
    search: Search,
    /// Pairs that the latest steps have split off.
    open: Vec<Pair>,
}

impl<const D: usize> Hubs<'_, D> {
    /// Serves a pair, or splits one of its sides.
    fn serve(&mut self, pair: Pair) {
        let gap = f64::from_bits(pair.gap);
        let diameter = |cell: CellId| self.cells.bounds(cell).diameter();
        let mut sides = [pair.owners, pair.others];
        if diameter(pair.owners) > diameter(pair.others) {
            sides.reverse();
        }
        let ([small, large], [small_diameter, large_diameter]) = (sides, sides.map(diameter));
        // With a radius of this share of the gap, each edge serves a cone that the stretch fixes.
        let share = (self.terms.stretch - 1.0) / (4.0 * self.terms.stretch);
        if small_diameter > 2.0 * share * gap {
            return self.split(pair, if large_diameter > 2.0 * gap { large } else { small });
        }
        let hub = self.hub(small);
        if hub.radius > share * gap {
            return self.split(pair, small);
        }
        let tree = self.terms.tree;
        let view = Viewpoint::new(&tree.points()[hub.site as usize], tree.surface);
        let patch = view.patch(self.cells.bounds(large));
        let witnesses = &self.clusters[small as usize].witnesses;
        if witnesses.iter().any(|witness| witness.serves(&patch)) {
            return;
        }
        let target = self.cells.ids(large)[0];
        let aim = view.point(&tree.points()[target as usize]);
        if large_diameter > 2.0 * share * gap
            || witnesses.iter().any(|witness| witness.serves(&aim))
        {
            return self.split(pair, large);
        }

        let finest = share * gap / FINER;
        let query = self.terms.query(hub.site, target, pair.budget);
        let margin = |radius: f64| 2.0 * radius * self.terms.stretch;
        let query = Query { limit: query.limit - margin(hub.radius.min(finest)), ..query };
        let path = match self.search.thorough(&Roads::new(tree, &self.draft.graph), &query) {
            Outcome::Served(path) => path,
            // An edge goes to the nearest site that is left, so narrow the large side down to it.
            _ if large_diameter > 2.0 * finest => return self.split(pair, large),
            _ => self.join(hub.site, target),
        };
        let cost = path.length / self.terms.stretch + 2.0 * hub.radius;
        let witness = view.witness(&tree.points()[path.end as usize], cost);
        self.clusters[small as usize].witnesses.extend(witness);
        if large_diameter > 0.0 && !witness.is_some_and(|witness| witness.serves(&patch)) {
            let serves_target = witness.is_some_and(|witness| witness.serves(&aim));
            self.split(pair, if serves_target || hub.radius <= finest { large } else { small });
        }
    }

    /// Adds an edge, unless it is there, and returns it as a path.
    fn join(&mut self, hub: Id, target: Id) -> Path {
        let length = self.terms.tree.distance(hub, target);
        if self.draft.graph.hops(target).iter().all(|hop| hop.to != hub) {
            self.draft.graph.join(hub, target, length);
            self.draft.edges += 1;
        }
        Path { end: target, length }
    }

    /// Replaces a pair by those of the halves of one side that are still owed.
    fn split(&mut self, pair: Pair, side: CellId) {
        let Some(halves) = self.cells.split(self.terms.tree.points(), side) else { return };
        let mut pairs = halves.map(|half| {
            let (owners, others) =
                if side == pair.owners { (half, pair.others) } else { (pair.owners, half) };
            let gap = self.cells.bounds(owners).gap(self.cells.bounds(others)).to_bits();
            Pair { gap, owners, others, ..pair }
        });
        pairs.sort_unstable_by_key(|pair| Reverse(pair.gap));
        for pair in pairs {
            let least_owed = self.least_owed(pair.owners);
            let (owners, others) = (self.cells.bounds(pair.owners), self.cells.bounds(pair.others));
            if owns(&owners.low, &others.high) && owners.span(others) > least_owed {
                self.open.push(pair);
            }
        }
    }

    fn cluster(clusters: &mut Vec<Cluster<D>>, cell: CellId) -> &mut Cluster<D> {
        clusters.resize(clusters.len().max(cell as usize + 1), Cluster::default());
        &mut clusters[cell as usize]
    }

    fn least_owed(&mut self, cell: CellId) -> f64 {
        let chords = self.cells.ids(cell).iter().map(|&site| self.draft.owed_beyond[site as usize]);
        *Self::cluster(&mut self.clusters, cell)
            .least_owed
            .get_or_insert_with(|| chords.fold(f64::INFINITY, smaller))
    }

    /// The site nearest the middle of a cell.
    fn hub(&mut self, cell: CellId) -> Hub {
        let (tree, sites, centre) =
            (self.terms.tree, self.cells.ids(cell), self.cells.bounds(cell).centre());
        *Self::cluster(&mut self.clusters, cell).hub.get_or_insert_with(|| {
            let off_centre = |&site: &Id| {
                vector::chord_squared(&tree.points()[site as usize], &centre).to_bits()
            };
            let site = sites.iter().copied().min_by_key(off_centre).unwrap_or(sites[0]);
            let radius = sites.iter().map(|&other| tree.distance(site, other)).fold(0.0, f64::max);
            Hub { site, radius: radius * (1.0 + rounding::<D>()) }
        })
    }
}
