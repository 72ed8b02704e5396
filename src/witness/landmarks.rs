//! Distances from a few shared sites, which answer long searches that repeat.

use super::{GeometricGraph, Outcome, Path, Query, Search, Shortcuts};
use crate::geometry::Id;
use crate::graph::{Adjacency, Dijkstra};

/// Landmarks kept at a time. Each takes 8 bytes a site, and 16 in a directed graph.
const LANDMARKS: usize = 16;

/// Searches must expand this many times the sites of the last landmark to pay for the next.
const PRICE: usize = 2;

/// Where along its path a landmark is put, in turn. Near the start it serves more targets, and
/// near the middle more sources.
const PLACES: [f64; 3] = [0.25, 0.06, 0.5];

/// The lengths of paths between each site and each landmark, infinite where none is known.
#[derive(Default)]
struct Distances {
    rows: Vec<[f64; LANDMARKS]>,
    /// The sites that each landmark reached.
    reached: [Vec<Id>; LANDMARKS],
    dijkstra: Dijkstra,
}

impl Distances {
    fn forget(&mut self, slot: usize) {
        for site in self.reached[slot].drain(..) {
            self.rows[site as usize][slot] = f64::INFINITY;
        }
    }

    /// Dijkstra's algorithm from `source` out to `radius`, in place of landmark `slot`.
    fn measure(&mut self, graph: &Adjacency, slot: usize, source: Id, radius: f64) {
        self.rows.resize(graph.node_count(), [f64::INFINITY; LANDMARKS]);
        self.forget(slot);
        self.dijkstra.start(graph.node_count(), source);
        while let Some(site) = self.dijkstra.settle(graph, radius) {
            self.rows[site as usize][slot] = self.dijkstra.tentative_distance(site);
            self.reached[slot].push(site);
        }
    }
}

/// A search that learns. Once its searches have cost more than a Dijkstra run would, it makes one
/// from a site on the latest path, and answers later queries that pass there by a look-up. So
/// landmarks add at most half to the work, and turn a quadratic walk round a curve into a linear
/// one.
///
/// It stays with one graph, which may grow through [`join`](Self::join): paths on record stay
/// paths.
pub(crate) struct Landmarks {
    pub search: Search,
    outward: Distances,
    /// Unused if the graph is undirected.
    inward: Distances,
    last_used: [usize; LANDMARKS],
    clock: usize,
    placed: usize,
    /// The effort at which the next landmark is paid for.
    due: usize,
}

impl Landmarks {
    pub fn new() -> Self {
        let mut search = Search::new();
        search.shortcuts = Some(Shortcuts::default());
        Landmarks {
            search,
            outward: Distances::default(),
            inward: Distances::default(),
            last_used: [0; LANDMARKS],
            clock: 0,
            placed: 0,
            due: 4096,
        }
    }

    /// Adds an edge to the undirected graph that is being searched.
    pub fn join(&mut self, graph: &mut Adjacency, a: Id, b: Id, weight: f64) {
        graph.join(a, b, weight);
        if let Some(shortcuts) = &mut self.search.shortcuts {
            shortcuts.forget(a);
            shortcuts.forget(b);
        }
    }

    /// Like [`Search::serve`]. `backward` is the graph of `geometric` reversed, if it is directed.
    pub fn serve<const D: usize>(
        &mut self,
        geometric: &GeometricGraph<D>,
        forward: &Adjacency,
        backward: Option<&Adjacency>,
        query: &Query,
    ) -> Outcome {
        if self.search.effort < self.due {
            return match self.look_up(query, backward.is_some()) {
                Some(path) => Outcome::Served(path),
                None => self.search.serve(geometric, query),
            };
        }
        let outcome = self.search.thorough(geometric, query);
        if let Outcome::Served(path) = outcome {
            let place = path.length * PLACES[self.placed % PLACES.len()];
            let on_the_way = self.search.trail(path.end).take_while(|step| step.length >= place);
            let landmark = on_the_way.last().unwrap_or(path).end;
            let slot = self.evict();
            let radius = 3.0 * query.limit;
            self.outward.measure(forward, slot, landmark, radius);
            if let Some(backward) = backward {
                self.inward.measure(backward, slot, landmark, radius);
            }
            self.placed += 1;
            self.due = self.search.effort + PRICE * self.outward.reached[slot].len().max(512);
        }
        outcome
    }

    /// The shortest path from `from` to `to`, or to a site with a still worse ratio of path to
    /// distance. Ratios often rise site by site along a curve, and this skips to the top.
    pub fn worst_near<const D: usize>(
        &mut self,
        geometric: &GeometricGraph<D>,
        graph: &Adjacency,
        from: Id,
        to: Id,
    ) -> Path {
        let exact = self.search.shortest(geometric, from, to, usize::MAX);
        let Outcome::Served(path) = exact else { return Path { end: to, length: f64::INFINITY } };
        let slot = self.evict();
        self.outward.measure(graph, slot, from, 4.0 * path.length);
        self.inward.forget(slot);
        let start = &geometric.points[from as usize];
        let ratio = |path: &Path| path.length / geometric.distance(path.end, start);
        let others = self.outward.reached[slot].iter().filter(|&&end| end != from);
        let paths = others.map(|&end| Path { end, length: self.outward.rows[end as usize][slot] });
        paths.fold(path, |worst, path| if ratio(&path) > ratio(&worst) { path } else { worst })
    }

    /// Frees the slot that has gone unused longest.
    fn evict(&mut self) -> usize {
        let slot = (0..LANDMARKS).min_by_key(|&slot| self.last_used[slot]).unwrap_or(0);
        self.clock += 1;
        self.last_used[slot] = self.clock;
        slot
    }

    /// A path through a landmark that meets a query on an undirected graph.
    pub fn known(&self, query: &Query) -> Option<Path> {
        self.best(query, false).map(|Detour { length, .. }| Path { end: query.to, length })
    }

    fn look_up(&mut self, query: &Query, is_directed: bool) -> Option<Path> {
        let Detour { slot, length } = self.best(query, is_directed)?;
        // A detour through a landmark may serve next to nothing, so look-ups count as effort too.
        self.search.effort += 1;
        self.clock += 1;
        self.last_used[slot] = self.clock;
        Some(Path { end: query.to, length })
    }

    /// The shortest way through a landmark, if it is within the limit.
    fn best(&self, query: &Query, is_directed: bool) -> Option<Detour> {
        let inward = if is_directed { &self.inward } else { &self.outward };
        let first = inward.rows.get(query.from as usize)?;
        let second = &self.outward.rows[query.to as usize];
        let mut best = Detour { slot: 0, length: f64::INFINITY };
        for slot in 0..LANDMARKS {
            if first[slot] + second[slot] < best.length {
                best = Detour { slot, length: first[slot] + second[slot] };
            }
        }
        (best.length <= query.limit).then_some(best)
    }
}

/// A path through the landmark in a slot.
struct Detour {
    slot: usize,
    length: f64,
}
