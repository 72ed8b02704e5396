//! One pass: cut the graph into cells, share the slack of each watched pair among the cells on its
//! path, and anneal every cell on its own.

use std::sync::atomic::{AtomicI32, Ordering};

use rand::Rng;

use super::anneal::{Task, anneal};
use super::paths::{NODES, Row, UNREACHED};
use crate::Result;
use crate::control::Counter;
use crate::geometry::{Cloud, Id, Link};
use crate::graph::{Adjacency, AdjacencyArray, Dijkstra};
use crate::parallel::{self, Pool};
use crate::random::{Generator, generator, permutation};

/// No distance in a cell has more units than this. A path through all its nodes stays below [`UNREACHED`].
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

/// A graph, cut into cells.
pub(super) struct Partition<'a, const D: usize> {
    cloud: &'a Cloud<D>,
    graph: &'a Adjacency,
    stretch: f64,
    cells: Vec<Cell>,
    places: Vec<Place>,
}

impl<'a, const D: usize> Partition<'a, D> {
    /// Grows each cell breadth first from a random point, so that a long edge is as likely to lie
    /// within a cell as a short one.
    pub fn new(
        cloud: &'a Cloud<D>,
        graph: &'a Adjacency,
        stretch: f64,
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
            let limits = (0..points.len().pow(2)).map(|_| AtomicI32::new(UNREACHED - 1)).collect();
            Cell { points, unit, limits }
        });
        let places = places.into_iter().flatten().collect();
        Partition { cloud, graph, stretch, cells: cells.collect(), places }
    }

    /// Sets limits that keep each point within the stretch of those that it watches.
    pub fn protect(&self, watched: &AdjacencyArray<Id>, counter: &Counter) -> Result<()> {
        let count = self.cloud.len();
        let searches = Pool::new();
        parallel::try_map((0..count).step_by(SOURCES_PER_TASK), |first| {
            searches.with(Dijkstra::default, |search| {
                let mut pacer = counter.pacer();
                for source in first as Id..count.min(first + SOURCES_PER_TASK) as Id {
                    search.start(count, source);
                    for &target in &watched[source] {
                        search.distance(self.graph, target);
                        self.share_slack(search, source, target);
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
    fn share_slack(&self, search: &Dijkstra, source: Id, target: Id) {
        let length =
            |from: Id, to: Id| search.tentative_distance(to) - search.tentative_distance(from);
        let inside: f64 = self.runs(search, target).map(|[from, to]| length(from, to)).sum();
        let slack = self.stretch * self.cloud.distance(source, target) - length(source, target);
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
    pub fn undo(&self, changes: &mut Changes, pairs: &[Link], counter: &Counter) -> Result<()> {
        let searches = Pool::new();
        let paths = parallel::try_map(pairs, |pair| {
            searches.with(Dijkstra::default, |search| {
                search.start(self.cloud.len(), pair.low).distance(self.graph, pair.high);
                let cells = self.runs(search, pair.high).map(|[first, _]| self.cell_of(first));
                counter.stop_if_cancelled().map(|()| cells.collect::<Vec<usize>>())
            })
        })?;
        paths.into_iter().flatten().for_each(|cell| changes.0[cell] = None);
        Ok(())
    }

    /// The edges of the graph after some changes.
    pub fn links(&self, Changes(cells): &Changes) -> Vec<Link> {
        let arcs = |low: Id| self.graph.arcs(low).iter().map(move |arc| Link { low, high: arc.to });
        let old = (0..self.cloud.len() as Id).flat_map(arcs).filter(|link| link.low < link.high);
        let kept = old.filter(|link| {
            let cell = self.cell_of(link.low);
            cell != self.cell_of(link.high) || cells[cell].is_none()
        });
        kept.chain(cells.iter().flatten().flatten().copied()).collect()
    }

    fn cell_of(&self, point: Id) -> usize {
        self.places[point as usize].cell as usize
    }

    /// Weights are rounded up and limits down.
    fn task(&self, cell: &Cell, temperature: f64, spare: usize) -> Task {
        let size = cell.points.len();
        let mut weights = [Row([UNREACHED; NODES]); NODES];
        let mut limits = weights;
        let mut edges = Vec::new();
        for (u, &point) in cell.points.iter().enumerate() {
            weights[u].0[u] = 0;
            for (v, &other) in cell.points[..u].iter().enumerate() {
                let distance = self.cloud.distance(point, other) / cell.unit;
                let shared =
                    [u * size + v, v * size + u].map(|at| cell.limits[at].load(Ordering::Relaxed));
                let limit = shared[0].min(shared[1]);
                [weights[u].0[v], weights[v].0[u]] = [distance as i32 + 1; 2];
                [limits[u].0[v], limits[v].0[u]] = [limit; 2];
            }
            let home = self.places[point as usize].cell;
            let ends = self.graph.arcs(point).iter().map(|arc| self.places[arc.to as usize]);
            let ends = ends.filter(|end| end.cell == home).map(|end| usize::from(end.node));
            edges.extend(ends.filter(|&v| u < v).map(|v| [u, v]));
        }
        Task { weights, limits, most_edges: edges.len() + spare, edges, temperature }
    }
}
