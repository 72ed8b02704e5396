//! Paths kept from earlier searches, which answer the long searches that repeat.

use super::query::Slack;
use super::{GeometricGraph, Outcome, Path, Query, Search};
use crate::geometry::Id;
use crate::graph::{Adjacency, Arc, Heap};

/// Landmarks kept at a time. Each takes 8 bytes a site, and 16 in a directed graph.
const LANDMARKS: usize = 16;

/// A pair that is shorter than this many edges gets a quick search before any look-up.
const SHORT: f64 = 4.0;

/// Searches must expand this many times the sites of the last landmark to pay for the next.
const PRICE: usize = 2;

/// A landmark is put this share of the way along its path. Near the start it serves more targets,
/// and near the middle more sources.
const PLACE: f64 = 0.25;

/// The lengths of paths between each site and each landmark, infinite where none is known.
#[derive(Default)]
struct Distances {
    rows: Vec<[f64; LANDMARKS]>,
    /// The sites that each landmark reached.
    reached: [Vec<Id>; LANDMARKS],
    heap: Heap,
}

impl Distances {
    fn forget(&mut self, slot: usize) {
        for site in self.reached[slot].drain(..) {
            self.rows[site as usize][slot] = f64::INFINITY;
        }
    }

    /// The distances from `source` out to `radius`, in place of landmark `slot`. It is Dijkstra's
    /// algorithm, except that a site with two arcs passes its path on at once: a curve needs no heap.
    fn measure(&mut self, graph: &Adjacency, slot: usize, source: Id, radius: f64) {
        self.rows.resize(graph.node_count(), [f64::INFINITY; LANDMARKS]);
        self.forget(slot);
        self.improve(slot, Path { end: source, length: 0.0 });
        self.heap.push(0.0, source);
        while let Some((so_far, site)) = self.heap.pop() {
            if so_far > self.rows[site as usize][slot] {
                continue;
            }
            for arc in graph.arcs(site) {
                let mut previous = site;
                let mut path = Path { end: arc.to, length: so_far + arc.weight };
                while path.length <= radius && self.improve(slot, path) {
                    let Some(onward) = only_way_on(graph.arcs(path.end), previous) else {
                        self.heap.push(path.length, path.end);
                        break;
                    };
                    previous = path.end;
                    path = Path { end: onward.to, length: path.length + onward.weight };
                }
            }
        }
    }

    /// Records a path from the landmark, and returns whether it is the shortest so far.
    fn improve(&mut self, slot: usize, Path { end, length }: Path) -> bool {
        let known = &mut self.rows[end as usize][slot];
        if length >= *known {
            return false;
        }
        if std::mem::replace(known, length) == f64::INFINITY {
            self.reached[slot].push(end);
        }
        true
    }
}

/// The other arc of a site with two, of which one leads back.
fn only_way_on(arcs: &[Arc], previous: Id) -> Option<Arc> {
    match *arcs {
        [back, onward] | [onward, back] if back.to == previous => Some(onward),
        _ => None,
    }
}

/// A search that keeps two kinds of paths for later queries.
///
/// - Each site keeps the path that served it last. Its next target, or a neighbour's, mostly lies
///   the same way.
/// - Once the searches have cost more than a Dijkstra run would, it makes one from a *landmark* on
///   the latest path, and answers queries that pass there by a look-up. So landmarks add at most half
///   to the work, and turn a quadratic walk round a curve into a linear one.
///
/// It stays with one graph, which may gain edges: paths on record stay paths.
pub(crate) struct Landmarks {
    pub search: Search,
    /// For each site, the path that served its latest query.
    latest: Vec<Path>,
    outward: Distances,
    /// Unused if the graph is undirected.
    inward: Distances,
    last_used: [usize; LANDMARKS],
    clock: usize,
    /// The effort at which the next landmark is paid for.
    due: usize,
}

impl Landmarks {
    pub fn new(sites: usize) -> Self {
        Landmarks {
            search: Search::new(),
            latest: (0..sites as Id).map(|end| Path { end, length: 0.0 }).collect(),
            outward: Distances::default(),
            inward: Distances::default(),
            last_used: [0; LANDMARKS],
            clock: 0,
            due: 4096,
        }
    }

    /// Like [`Search::serve`]. `backward` is the graph of `geometric` reversed, if it is directed.
    #[inline]
    pub fn serve<const D: usize>(
        &mut self,
        geometric: &GeometricGraph<D>,
        forward: &Adjacency,
        backward: Option<&Adjacency>,
        query: &Query,
    ) -> Outcome {
        let edge = forward.arcs(query.from).last().map_or(0.0, |arc| arc.weight);
        if query.limit < SHORT * edge {
            match self.search.quick(geometric, query) {
                Outcome::Unknown => {}
                outcome => return outcome,
            }
        }
        let outcome = if let Some(path) = self.recall(geometric, query) {
            Outcome::Served(path)
        } else if self.search.effort >= self.due {
            self.place(geometric, forward, backward, query)
        } else if let Some(path) = self.look_up(query, backward.is_some()) {
            Outcome::Served(path)
        } else {
            self.search.serve(geometric, query)
        };
        if let Outcome::Served(path) = outcome {
            self.latest[query.from as usize] = path;
        }
        outcome
    }

    /// The site's latest path if it meets a query, or else the best that goes on as a neighbour's did.
    fn recall<const D: usize>(&self, geometric: &GeometricGraph<D>, query: &Query) -> Option<Path> {
        let stretch = Slack::new(geometric, query).stretch;
        let target = &geometric.points[query.to as usize];
        let total = |path: &Path| path.length + stretch * geometric.distance(path.end, target);
        let own = self.latest[query.from as usize];
        if total(&own) <= query.limit {
            return Some(own);
        }
        let borrowed = geometric.arcs(query.from)?.iter().map(|arc| {
            let rest = self.latest[arc.to as usize];
            Path { length: arc.weight + rest.length, ..rest }
        });
        borrowed.min_by_key(|path| total(path).to_bits()).filter(|path| total(path) <= query.limit)
    }

    /// Answers a query by a recorded search, and puts a landmark on its path.
    fn place<const D: usize>(
        &mut self,
        geometric: &GeometricGraph<D>,
        forward: &Adjacency,
        backward: Option<&Adjacency>,
        query: &Query,
    ) -> Outcome {
        let outcome = self.search.thorough(geometric, query);
        if let Outcome::Served(path) = outcome {
            let place = PLACE * path.length;
            let on_the_way = self.search.trail(path.end).take_while(|step| step.length >= place);
            let landmark = on_the_way.last().unwrap_or(path).end;
            let slot = self.evict();
            let radius = 3.0 * query.limit;
            self.outward.measure(forward, slot, landmark, radius);
            if let Some(backward) = backward {
                self.inward.measure(backward, slot, landmark, radius);
            }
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

    /// A kept path that meets a query on an undirected graph.
    pub fn known<const D: usize>(
        &self,
        geometric: &GeometricGraph<D>,
        query: &Query,
    ) -> Option<Path> {
        self.recall(geometric, query).or_else(|| {
            self.best(query, false).map(|Detour { length, .. }| Path { end: query.to, length })
        })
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
