//! One pass: cut the graph into cells, share the slack of each watched pair among the cells on its
//! path, and anneal every cell on its own.

use std::sync::atomic::{AtomicI32, Ordering};

use rand::Rng;

use super::anneal::{Task, anneal};
use super::paths::{NODES, Row, UNREACHED};
use super::space::Pair;
use crate::Result;
use crate::control::Counter;
use crate::geometry::{Cloud, Id, Link};
use crate::graph::{Adjacency, AdjacencyArray, Dijkstra};
use crate::parallel::{self, Pool};
use crate::random::{Generator, generator, permutation};

/// No distance in a cell has more units than this, and no weight twice as many. A path through all its nodes stays below [`UNREACHED`].
const UNITS: f64 = (1 << 22) as f64;

/// The sources whose paths one task traces. Fewer spread better over threads, and report more often.
const SOURCES_PER_TASK: usize = 256;

/// A connected set of at most [`NODES`] points.
struct Cell {
    points: Vec<Id>,
    /// The length of one unit.
    unit: f64,
    /// The longest path within the cell that each ordered pair of its points may have, in units.
    limits: Vec<AtomicI32>,
}

/// Where a point is.
#[derive(Clone, Copy)]
struct Place {
    cell: u32,
    node: u8,
}

/// For each cell, the edges that replace those within it, if any do.
pub(super) struct Changes(Vec<Option<Vec<Link>>>);

/// What every change must keep to.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub stretch: f64,
    /// The ends of the edges that stay, ascending.
    pub kept: &'a [Link],
    pub is_point: &'a (dyn Fn(Id) -> bool + Sync),
    pub is_free: &'a (dyn Fn(Link) -> bool + Sync),
}

/// A graph, cut into cells.
pub(super) struct Partition<'a, const D: usize> {
    cloud: &'a Cloud<D>,
    graph: &'a Adjacency,
    rules: Rules<'a>,
    cells: Vec<Cell>,
    places: Vec<Place>,
}

impl<'a, const D: usize> Partition<'a, D> {
    /// Grows each cell breadth first from a random point, so that a long edge is as likely to lie
    /// within a cell as a short one.
    pub fn new(
        cloud: &'a Cloud<D>,
        graph: &'a Adjacency,
        rules: Rules<'a>,
        rng: &mut Generator,
    ) -> Self {
        let mut places: Vec<Option<Place>> = vec![None; cloud.len()];
        let mut groups = Vec::new();
        for seed in permutation(rng, cloud.len() as Id) {
            if places[seed as usize].is_some() {
                continue;
            }
            let cell = groups.len() as u32;
            places[seed as usize] = Some(Place { cell, node: 0 });
            let mut points = vec![seed];
            let mut done = 0;
            while let Some(&point) = points.get(done) {
                for arc in graph.arcs(point) {
                    if points.len() < NODES && places[arc.to as usize].is_none() {
                        places[arc.to as usize] = Some(Place { cell, node: points.len() as u8 });
                        points.push(arc.to);
                    }
                }
                done += 1;
            }
            groups.push(points);
        }
        let cells = groups.into_iter().map(|points| {
            let distances = points.iter().map(|&point| cloud.distance(points[0], point));
            let unit = 2.0 * distances.fold(0.0, f64::max) / UNITS;
            // Points stay connected, and a corner need not.
            let limit = |a, b| UNREACHED - i32::from((rules.is_point)(a) && (rules.is_point)(b));
            let limits = points.iter().flat_map(|&a| points.iter().map(move |&b| limit(a, b)));
            let limits = limits.map(AtomicI32::new).collect();
            Cell { points, unit, limits }
        });
        let places = places.into_iter().flatten().collect();
        Partition { cloud, graph, rules, cells: cells.collect(), places }
    }

    /// Sets limits that keep each point within the stretch of those that it watches.
    pub fn protect(&self, watched: &AdjacencyArray<(Id, f64)>, counter: &Counter) -> Result<()> {
        let count = self.cloud.len();
        let searches = Pool::new();
        parallel::try_map((0..count).step_by(SOURCES_PER_TASK), |first| {
            searches.with(Dijkstra::default, |search| {
                let mut pacer = counter.pacer();
                for source in first as Id..count.min(first + SOURCES_PER_TASK) as Id {
                    search.start(count, source);
                    for &(target, distance) in &watched[source] {
                        search.distance(self.graph, target);
                        self.share_slack(search, [source, target], distance);
                    }
                    pacer.add(1, search.reached().len())?;
                }
                pacer.finish()
            })
        })?;
        Ok(())
    }

    /// Lets each run of the path that lies within one cell grow by the same factor. If all runs
    /// keep to that, the path is still within the stretch, whatever else the cells change.
    fn share_slack(&self, search: &Dijkstra, [source, target]: [Id; 2], distance: f64) {
        let length =
            |from: Id, to: Id| search.tentative_distance(to) - search.tentative_distance(from);
        let inside: f64 = self.runs(search, target).map(|[from, to]| length(from, to)).sum();
        let slack = self.rules.stretch * distance - length(source, target);
        let factor = 1.0 + (slack / inside).max(0.0);
        for [from, to] in self.runs(search, target) {
            let [start, end] = [from, to].map(|point| self.places[point as usize]);
            let cell = &self.cells[start.cell as usize];
            let limit =
                &cell.limits[usize::from(start.node) * cell.points.len() + usize::from(end.node)];
            let units = (factor * length(from, to) / cell.unit) as i32;
            // The least is the same in any order of the threads.
            if units < limit.load(Ordering::Relaxed) {
                limit.fetch_min(units, Ordering::Relaxed);
            }
        }
    }

    /// The first and last point of each run of edges within one cell, on the path to `target`.
    fn runs(&self, search: &Dijkstra, target: Id) -> impl Iterator<Item = [Id; 2]> {
        let before = move |point: Id| Some(search.predecessor(point)).filter(|&it| it != point);
        let mut next = Some(target);
        let runs = std::iter::from_fn(move || {
            let last = next?;
            let mut first = last;
            next = before(first);
            while let Some(point) = next.filter(|&point| self.cell_of(point) == self.cell_of(last))
            {
                first = point;
                next = before(point);
            }
            Some([first, last])
        });
        runs.filter(|[first, last]| first != last)
    }

    /// New edges for each cell. In all there are at most `spare` more than before.
    pub fn anneal(
        &self,
        temperature: f64,
        spare: usize,
        rng: &mut Generator,
        counter: &Counter,
    ) -> Result<Changes> {
        let jobs = self.cells.iter().map(|cell| (cell, rng.next_u64()));
        let cells = parallel::try_map(jobs, |(cell, seed)| -> Result<Option<Vec<Link>>> {
            let size = cell.points.len();
            counter.add(size)?;
            if size < 3 {
                return Ok(None);
            }
            let share = (spare as u64 * size as u64 / self.cloud.len() as u64) as usize;
            let edges = anneal(self.task(cell, temperature, share), &mut generator(seed));
            let link = |[u, v]: [usize; 2]| Link::new(cell.points[u], cell.points[v]);
            Ok(Some(edges.into_iter().map(link).collect()))
        })?;
        Ok(Changes(cells))
    }

    /// Gives the cells on the old path of each pair their old edges, so that it has that path again.
    pub fn undo(&self, changes: &mut Changes, pairs: &[Pair], counter: &Counter) -> Result<()> {
        let searches = Pool::new();
        let paths = parallel::try_map(pairs, |(pair, _)| {
            searches.with(Dijkstra::default, |search| {
                search.start(self.cloud.len(), pair.low).distance(self.graph, pair.high);
                let cells = self.runs(search, pair.high).map(|[first, _]| self.cell_of(first));
                counter.stop_if_cancelled().map(|()| cells.collect::<Vec<usize>>())
            })
        })?;
        paths.into_iter().flatten().for_each(|cell| changes.0[cell] = None);
        Ok(())
    }

    /// What some changes make of the graph's `old` links.
    pub fn links(&self, old: &[Link], Changes(cells): &Changes) -> Vec<Link> {
        let unchanged = old.iter().filter(|&&link| {
            let cell = self.cell_of(link.low);
            cell != self.cell_of(link.high) || cells[cell].is_none() || self.is_kept(link)
        });
        unchanged.chain(cells.iter().flatten().flatten()).copied().collect()
    }

    /// A link beside a longer edge that is kept stays too.
    fn is_kept(&self, link: Link) -> bool {
        self.rules.kept.binary_search(&link).is_ok()
    }

    fn cell_of(&self, point: Id) -> usize {
        self.places[point as usize].cell as usize
    }

    /// Weights are rounded up and limits down.
    fn task(&self, cell: &Cell, temperature: f64, spare: usize) -> Task {
        let size = cell.points.len();
        let mut weights = [Row([UNREACHED; NODES]); NODES];
        let mut limits = weights;
        let mut barred = [0; NODES];
        let (mut edges, mut kept) = (Vec::new(), Vec::new());
        for (u, &point) in cell.points.iter().enumerate() {
            weights[u].0[u] = 0;
            for (v, &other) in cell.points[..u].iter().enumerate() {
                let distance = self.cloud.distance(point, other) / cell.unit;
                let shared =
                    [u * size + v, v * size + u].map(|at| cell.limits[at].load(Ordering::Relaxed));
                let limit = shared[0].min(shared[1]);
                [weights[u].0[v], weights[v].0[u]] = [distance as i32 + 1; 2];
                [limits[u].0[v], limits[v].0[u]] = [limit; 2];
                if !(self.rules.is_free)(Link::new(point, other)) {
                    barred[u] |= 1 << v;
                    barred[v] |= 1 << u;
                }
            }
            let arcs = self.graph.arcs(point);
            for arc in arcs.iter().filter(|arc| self.cell_of(arc.to) == self.cell_of(point)) {
                let v = usize::from(self.places[arc.to as usize].node);
                if v < u && self.is_kept(Link::new(point, arc.to)) {
                    let parallel = arcs.iter().filter(|it| it.to == arc.to);
                    let weight = parallel
                        .fold(2.0 * UNITS - 2.0, |least, it| least.min(it.weight / cell.unit));
                    [weights[u].0[v], weights[v].0[u]] = [weight as i32 + 1; 2];
                    barred[u] |= 1 << v;
                    barred[v] |= 1 << u;
                    kept.push([v, u]);
                } else if v < u {
                    edges.push([v, u]);
                }
            }
        }
        Task { weights, limits, most_edges: edges.len() + spare, edges, kept, barred, temperature }
    }
}
