//! The exact stretch of a graph over the shortest free paths.
//!
//! A wave from each point takes the worst ratio seen so far as the stretch. A pair that no path serves sets a
//! new record, and what was served stays served. At the end every pair is served at the record, and one has it.

use petgraph::visit::{EdgeRef, IntoNodeReferences, NodeRef};

use super::map::Obstacles;
use super::polygon::{Place, Waypoint};
use super::predicates::MapPoint;
use super::prepared::PreparedObstacles;
use super::sites::Sites;
use super::survey::{Searches, Survey};
use crate::analysis::{check_lengths, waves};
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::graph::network::Network;
use crate::graph::{Adjacency, Dijkstra, Direction};
use crate::parallel::{self, Pool};
use crate::{GraphView, Result, Stretch, StretchMeter, Weight, WorstPair};

/// The points of a task.
const TASK: usize = 32;

impl<P: Place> Obstacles<P> {
    /// The [`stretch`](crate::stretch()) of a graph among these obstacles: the greatest ratio of a shortest path
    /// between two points to their shortest free path, exact to a relative 1e-9.
    ///
    /// Pairs with a [corner](Waypoint::Corner) do not count, nor do those that no free path joins. If an edge
    /// enters an obstacle, the stretch is infinite, and names that edge as [`blocked`](Stretch::blocked).
    ///
    /// # Errors
    /// A weight is negative or not finite, a place is beyond the [`limits`](crate::limits), or a point without
    /// edges is [in an obstacle](crate::Error::PointInObstacle).
    ///
    /// ```
    /// use geospanner::obstacles::Obstacles;
    ///
    /// let wall = Obstacles::new([[[4.0, -3.0], [6.0, -3.0], [6.0, 4.0], [4.0, 4.0]]])?;
    /// let graph = wall.spanner(&[[0.0, 0.0], [10.0, 0.0]], 1.1)?;
    /// assert_eq!(wall.stretch(&graph)?.value, 1.0);
    /// wall.assert_stretch(&graph, 1.1);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn stretch<G>(&self, graph: G) -> Result<Stretch<G::NodeId>>
    where
        G: GraphView<NodeWeight = Waypoint<P>, EdgeWeight: Weight> + IntoNodeReferences,
    {
        let mut nodes = vec![None; graph.node_bound()];
        graph.node_references().for_each(|it| nodes[graph.to_index(it.id())] = Some(*it.weight()));
        let waypoint = |node| nodes[graph.to_index(node)].expect("every node has a reference");
        self.stretch_with(graph, waypoint, |edge| edge.weight().length(), &StretchMeter::new())
    }

    /// Like [`stretch`](Self::stretch), for a graph that keeps its places or lengths elsewhere, and with the
    /// monitor of `meter`.
    ///
    /// # Errors
    /// Those of that function, or the monitor cancels.
    pub fn stretch_with<G: GraphView>(
        &self,
        graph: G,
        waypoint: impl FnMut(G::NodeId) -> Waypoint<P>,
        cost: impl FnMut(G::EdgeRef) -> f64,
        meter: &StretchMeter,
    ) -> Result<Stretch<G::NodeId>> {
        let (names, network) = Network::read(graph, cost)?.numbered()?;
        let on_map =
            |node: Waypoint<P>| (node.place().to_map(), matches!(node, Waypoint::Point(_)));
        let (places, is_point): (Vec<_>, Vec<_>) =
            names.iter().copied().map(waypoint).map(on_map).unzip();
        let stretch = self.measure(&network, &places, &is_point, &|_| Vec::new(), meter)?;
        Ok(stretch.map(|node| names[node as usize]))
    }

    /// Panics unless the [`stretch`](Self::stretch) is at most `t·(1 + 1e-9)`. It is meant for tests.
    ///
    /// # Panics
    /// As [`assert_stretch`](crate::assert_stretch) does, or with an edge that enters an obstacle.
    #[track_caller]
    pub fn assert_stretch<G>(&self, graph: G, t: f64)
    where
        G: GraphView<NodeWeight = Waypoint<P>, EdgeWeight: Weight> + IntoNodeReferences,
    {
        let measured = self.stretch(graph).and_then(|it| it.check_lengths().map(|()| it));
        match measured.map(|it| it.map(|node| graph.to_index(node))) {
            Ok(stretch) => assert!(stretch.holds(t), "{}", complaint(&stretch, t)),
            Err(error) => panic!("the stretch cannot be checked: {error}"),
        }
    }

    /// The stretch of a network with nodes at `places`. `line` gives the places along an edge, if it has any.
    pub(crate) fn measure(
        &self,
        network: &Network<Id>,
        places: &[MapPoint],
        is_point: &[bool],
        line: &dyn Fn(usize) -> Vec<MapPoint>,
        meter: &StretchMeter,
    ) -> Result<Stretch<Id>> {
        measure(&self.prepared, network, places, is_point, line, &meter.control)
    }
}

/// Why a stretch does not hold.
fn complaint(Stretch { value, worst, blocked, .. }: &Stretch<usize>, t: f64) -> String {
    let headline = format!("the stretch is {value}, above the allowed {t}");
    match (blocked, worst) {
        (Some([from, to]), _) => {
            format!("the edge from node {from} to node {to} enters an obstacle")
        }
        (_, Some(WorstPair { from, to, distance, length, path })) => format!(
            "{headline}\n  worst pair:    node {from} to node {to}\n  free path:     {distance}\n  \
             shortest path: {length}, by {path:?}"
        ),
        (None, None) => headline,
    }
}

fn measure(
    obstacles: &PreparedObstacles,
    network: &Network<Id>,
    places: &[MapPoint],
    is_point: &[bool],
    line: &dyn Fn(usize) -> Vec<MapPoint>,
    control: &Control,
) -> Result<Stretch<Id>> {
    if let Some(ends) = obstacles.first_blocked(&network.edges, places, line)? {
        return Ok(Stretch::blocked_by(ends));
    }
    let points = (0..places.len() as Id).filter(|&node| is_point[node as usize]);
    let sites = Sites::new(obstacles, places, points, control)?;
    let graph = Adjacency::of_edges(places.len(), &network.edges, Direction::of(network.directed));
    let worst = worst_pair(&sites, (&graph, network.edges.len()), control)?.map(
        |Record { from, to, distance, .. }| {
            let [from, to] =
                if network.directed { [from, to] } else { [from.min(to), from.max(to)] };
            let mut search = Dijkstra::default();
            let length = search.start(places.len(), from).distance(&graph, to);
            WorstPair { from, to, distance, length, path: search.path(to) }
        },
    );
    let straight =
        |a: Id, b: Id| obstacles.layout.surface.length_of(&[a, b].map(|it| places[it as usize]));
    Ok(Stretch::of(worst).judged(check_lengths(&network.edges, &straight)))
}

/// The worst pair seen, with the length of its free path.
#[derive(Clone, Copy)]
struct Record {
    ratio: f64,
    from: Id,
    to: Id,
    distance: f64,
}

fn worst_pair(
    sites: &Sites,
    graph: (&Adjacency, usize),
    control: &Control,
) -> Result<Option<Record>> {
    let counter = control.counter(Stage::Points, sites.points.len());
    let pool = Pool::new();
    let mut record: Option<Record> = None;
    // Each round is a denser sample than the last, and starts from its record.
    for tasks in waves(sites.points.len().div_ceil(TASK)) {
        let found = parallel::try_map(tasks, |task| {
            let sources = &sites.points[task * TASK..sites.points.len().min((task + 1) * TASK)];
            counter.add(sources.len())?;
            Result::<_>::Ok(pool.with(Searches::default, |searches| {
                sources.iter().fold(record, |it, &from| raise(sites, graph, searches, from, it))
            }))
        })?;
        record =
            found.into_iter().flatten().chain(record).max_by(|a, b| a.ratio.total_cmp(&b.ratio));
    }
    Ok(record)
}

/// The record once all pairs from one point are served.
fn raise(
    sites: &Sites,
    (graph, edge_count): (&Adjacency, usize),
    searches: &mut Searches,
    from: Id,
    mut record: Option<Record>,
) -> Option<Record> {
    if record.is_some_and(|it| it.ratio == f64::INFINITY) {
        return record;
    }
    let stretch = record.map_or(0.0, |it| it.ratio);
    Survey { sites, graph, edge_count, stretch, source: from, targets: None }.run(
        searches,
        |search, to, distance| {
            let path = search.distance(graph, to);
            // Equal points with a path of no length have no ratio.
            let ratio = path / distance;
            if ratio > record.map_or(-1.0, |it| it.ratio) {
                record = Some(Record { ratio, from, to, distance });
            }
            record.map_or(distance, |it| path / it.ratio)
        },
    );
    record
}
