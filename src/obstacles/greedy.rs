//! The spanner: take the pairs that no witness serves, shortest free path first, and add the path of each that
//! the graph has none for. `docs/obstacles.md` has the proof.

use super::predicates::{MapPoint, Position};
use super::sites::Sites;
use super::survey::{Searches, Survey};
use crate::Result;
use crate::control::Stage;
use crate::geometry::{Id, Link};
use crate::graph::network::WeightedEdge;
use crate::graph::{Adjacency, AdjacencyArray, Arc, Dijkstra};
use crate::parallel::{self, Pool};
use crate::spanner::Options;

/// The points or pairs of a task, and the tasks between two checks of the size.
const TASK: usize = 32;

/// A blocked edge is first led around what blocks it, if that makes it at most this many times as long.
const MOST_BEND: f64 = 1.2;

/// The places of further corners, which are numbered on from the nodes of the `sites`, and all links. They start from
/// the `kept` edges, and the `free` links of a plain spanner whose others are `blocked`.
pub(super) fn span(
    sites: &Sites,
    kept: &[WeightedEdge],
    [free, blocked]: [Vec<Link>; 2],
    options: &Options,
) -> Result<(Vec<MapPoint>, Vec<Link>)> {
    let (mesh, nodes) = (&sites.space.mesh, sites.positions.len());
    let positions = [&sites.positions[..], &mesh.points].concat();
    let mut graph = Adjacency::new(positions.len(), |node| if node < nodes { 8 } else { 0 });
    kept.iter().for_each(|edge| graph.join(edge.from, edge.to, edge.weight));
    let blocked = AdjacencyArray::new(nodes, blocked.iter().map(|it| (it.low, it.high)));
    let mut greedy =
        Greedy { sites, options, positions, graph, kept: kept.len(), links: Vec::new(), blocked };
    free.into_iter().for_each(|link| greedy.join(link));
    let mut cut_off = sites.points.clone();
    cut_off.retain(|&point| !greedy.blocked[point].is_empty());
    greedy.round(&cut_off, Wave::Bending)?;
    // While the graph is in pieces, waves would find no witnesses. So the first count on paths that may never come.
    // They prove nothing for a point that lacked a path, so that point has a second wave, which counts on none.
    let unfinished = greedy.round(&sites.points, Wave::Hopeful)?;
    greedy.round(&unfinished, Wave::Proving)?;
    Ok(renumbered(&greedy.links, nodes as Id, &mesh.places))
}

/// Keeps only the vertices that have a link, and numbers them on from the `points`.
pub(super) fn renumbered(
    links: &[Link],
    points: Id,
    vertices: &[MapPoint],
) -> (Vec<MapPoint>, Vec<Link>) {
    let ends = links.iter().flat_map(|link| [link.low, link.high]);
    let mut corners: Vec<Id> = ends.filter(|&end| end >= points).collect();
    corners.sort_unstable();
    corners.dedup();
    let number = |node: Id| corners.binary_search(&node).map_or(node, |at| points + at as Id);
    let links = links.iter().map(|link| Link::new(number(link.low), number(link.high))).collect();
    (corners.iter().map(|&node| vertices[(node - points) as usize]).collect(), links)
}

#[derive(Clone, Copy, PartialEq)]
enum Wave {
    /// A hopeful wave that only looks for the other ends of the source's blocked edges.
    Bending,
    /// It takes a point that the graph has no short path to for a witness, as if it had the shortest.
    Hopeful,
    Proving,
}

/// Two points, to which the graph had no path within the stretch of this free one.
struct OpenPair {
    ends: Link,
    length: f64,
    /// With both ends.
    nodes: Vec<Id>,
}

/// The nodes of the sites come first, and then each vertex has one.
struct Greedy<'a> {
    sites: &'a Sites,
    options: &'a Options,
    positions: Vec<Position>,
    graph: Adjacency,
    /// How many of its edges are no links.
    kept: usize,
    links: Vec<Link>,
    /// The higher ends of the plain spanner's blocked edges.
    blocked: AdjacencyArray<Id>,
}

impl Greedy<'_> {
    fn distance(&self, a: Id, b: Id) -> f64 {
        let [a, b] = [a, b].map(|node| &self.positions[node as usize]);
        self.sites.space.mesh.surface.distance(a, b)
    }

    fn join(&mut self, link: Link) {
        self.graph.join(link.low, link.high, self.distance(link.low, link.high));
        self.links.push(link);
    }

    /// Serves the open pairs that waves from the `sources` find, and gives those that had any.
    fn round(&mut self, sources: &[Id], kind: Wave) -> Result<Vec<Id>> {
        let control = &self.options.control;
        let counter = control.counter(Stage::Points, sources.len());
        let pool = Pool::new();
        let (mut unfinished, mut pairs) = (Vec::new(), Vec::new());
        for batch in sources.chunks(TASK * TASK) {
            let found = parallel::try_map(batch.chunks(TASK), |task| {
                counter.add(task.len())?;
                Result::<Vec<_>>::Ok(pool.with(Searches::default, |searches| {
                    task.iter().map(|&source| self.pairs_of(searches, source, kind)).collect()
                }))
            })?;
            for (&source, own) in batch.iter().zip(found.into_iter().flatten()) {
                unfinished.extend((!own.is_empty()).then_some(source));
                pairs.extend(own);
            }
            control.check_size("pairs", pairs.len())?;
        }
        self.serve(pairs).map(|()| unfinished)
    }

    /// The open pairs that the wave from a point finds.
    fn pairs_of(&self, searches: &mut Searches, source: Id, kind: Wave) -> Vec<OpenPair> {
        let stretch = self.options.stretch;
        let target =
            |&end: &Id| (*self.sites.position(end), MOST_BEND * self.distance(source, end));
        let targets =
            (kind == Wave::Bending).then(|| self.blocked[source].iter().map(target).collect());
        let (sites, graph, edge_count) = (self.sites, &self.graph, self.kept + self.links.len());
        let survey = Survey { sites, graph, edge_count, stretch, source, targets };
        let open = survey.list(searches, kind != Wave::Proving, |_, holds| !holds);
        let first_corner = self.sites.positions.len() as Id;
        let pair = |(point, length): (Id, f64)| {
            let corners = searches.wave.way_back(self.sites.vertices[point as usize]).skip(1);
            let corners = corners.map(|vertex| first_corner + vertex);
            let nodes = [point].into_iter().chain(corners).chain([source]).collect();
            OpenPair { ends: Link::new(source, point), length, nodes }
        };
        open.into_iter().map(pair).collect()
    }

    /// Gives each pair a path within the stretch, shortest first.
    fn serve(&mut self, mut pairs: Vec<OpenPair>) -> Result<()> {
        let Options { stretch, control, .. } = self.options;
        pairs.sort_by(|a, b| a.length.total_cmp(&b.length));
        let counter = control.counter(Stage::Edges, pairs.len());
        let search = &mut Dijkstra::default();
        for task in pairs.chunks(TASK) {
            counter.add(task.len())?;
            for OpenPair { ends, length, nodes } in task {
                if self.has_path(search, *ends, stretch * length) {
                    continue;
                }
                for step in nodes.windows(2).map(|two| Link::new(two[0], two[1])) {
                    // A kept edge between the same nodes may be longer.
                    let length = self.distance(step.low, step.high);
                    if self
                        .graph
                        .arcs(step.low)
                        .iter()
                        .all(|arc| arc.to != step.high || arc.weight > length)
                    {
                        self.join(step);
                    }
                }
            }
        }
        control.check_size("edges", self.links.len())
    }

    /// Whether two nodes have a path within `limit`. It is A*, as Dijkstra's algorithm on the lengths less the
    /// fall of the straight distance that is left.
    fn has_path(&self, search: &mut Dijkstra, Link { low, high }: Link, limit: f64) -> bool {
        let slack = limit - self.distance(low, high);
        let reduced = |node: Id| {
            let here = self.distance(node, high);
            self.graph.arcs(node).iter().map(move |&Arc { weight, to }| Arc {
                weight: (weight + self.distance(to, high) - here).max(0.0),
                to,
            })
        };
        search.start_within(self.positions.len(), low, slack.max(0.0));
        search.reaches_along(reduced, high, slack.min(f64::MAX), slack)
    }
}
