//! The two-hop, k-partite and weighted spanners and their checks, against brute force.

use geospanner::applications::{TwoHop, hop_stretch, partite_stretch, weighted_stretch};
use geospanner::metric::{self, Manhattan};
use geospanner::rand::RngExt;
use geospanner::{Builder, Error, LatLon, Point, Shape, distance};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::{Directed, EdgeType, Graph, Undirected};
use proptest::prelude::*;

use crate::common::config;
use crate::common::spaces::*;
use crate::common::{TOLERANCE, apart, euclid};

/// Colours and weights for some points, and a builder for each application.
struct Request {
    colours: Vec<u8>,
    weights: Vec<f64>,
    slack: f64,
    seed: u64,
}

impl Request {
    fn new(table: &Table, slack: f64, seed: u64) -> Self {
        let mut rng = rng(seed);
        let count = table.0.len();
        let palette = rng.random_range(1..5);
        let plain = [0.0, 0.9][rng.random_range(0..2)];
        let colour = |_| if rng.random_bool(plain) { 0 } else { rng.random_range(0..=palette) };
        let colours = (0..count).map(colour).collect();
        let scale = [0.0, 0.01, 0.3, 10.0][rng.random_range(0..4)];
        let weights = table.0.iter().map(|row| scale * row[rng.random_range(0..count)]).collect();
        Request { colours, weights, slack, seed }
    }

    fn builder(&self, least: f64) -> Builder {
        Builder::new(least + self.slack).seed(self.seed)
    }

    fn between_colours(&self, table: &Table) -> impl Fn(usize, usize) -> Option<f64> + Copy {
        |a, b| (self.colours[a] != self.colours[b]).then_some(table.0[a][b])
    }

    fn with_weights(&self, table: &Table) -> impl Fn(usize, usize) -> Option<f64> + Copy {
        |a, b| Some(self.weights[a] + table.0[a][b] + self.weights[b])
    }

    fn assert_kept<P>(
        &self,
        table: &Table,
        two_hop: TwoHop<P>,
        [partite, weighted]: [UnGraph<P, f64>; 2],
    ) {
        let most = |least: f64| (least + self.slack) * (1.0 + TOLERANCE);
        assert_simple(two_hop.graph(), |a, b| Some(table.0[a][b]));
        let edges = within_hops(two_hop.graph(), 1).0;
        for (a, b) in (0..edges.len()).flat_map(|a| (0..edges.len()).map(move |b| (a, b))) {
            let middle = two_hop.middle(NodeIndex::new(a), NodeIndex::new(b)).unwrap();
            let length =
                middle.map_or(edges[a][b], |via| edges[a][via.index()] + edges[via.index()][b]);
            assert!(length <= most(1.0) * table.0[a][b]);
        }
        assert_simple(&partite, self.between_colours(table));
        assert!(Table::of_paths(&partite).stretch(self.between_colours(table)) <= most(3.0));
        assert_simple(&weighted, self.with_weights(table));
        assert!(Table::of_paths(&weighted).stretch(self.with_weights(table)) <= most(2.0));
    }
}

fn assert_kept_on_points<P: Point<D> + Clone, const D: usize>(
    points: &[P],
    table: &Table,
    slack: f64,
    seed: u64,
) {
    let request = Request::new(table, slack, seed);
    let partite = request.builder(3.0).partite(points, &request.colours).unwrap();
    let weighted = request.builder(2.0).weighted(points, &request.weights).unwrap();
    request.assert_kept(table, request.builder(1.0).two_hop(points).unwrap(), [partite, weighted]);
}

/// Path lengths by repeated min-plus products.
fn within_hops<N, Ty: EdgeType>(graph: &Graph<N, f64, Ty>, hops: usize) -> Table {
    let nodes: Vec<_> = (0..graph.node_count()).collect();
    let mut table = Table::of(&nodes, |a, b| if a == b { 0.0 } else { f64::INFINITY });
    let mut edges = table.0.clone();
    for edge in graph.raw_edges() {
        let a = edge.source().index();
        let b = edge.target().index();
        edges[a][b] = edge.weight;
        if !Ty::is_directed() {
            edges[b][a] = edge.weight;
        }
    }
    table.0.clone_from(&edges);
    for _ in 1..hops {
        let trips = |a: usize, b: usize| {
            nodes.iter().map(|&via| table.0[a][via] + edges[via][b]).fold(f64::INFINITY, f64::min)
        };
        table = Table::of(&nodes, |&a, &b| trips(a, b));
    }
    table
}

fn assert_checks_exact<Ty: EdgeType>(
    table: &Table,
    graph: &Graph<usize, f64, Ty>,
    hops: usize,
    seed: u64,
) {
    let request = Request::new(table, 0.0, seed);
    let metric = table.metric();
    let paths = Table::of_paths(graph);
    let found = hop_stretch(graph, &metric, hops).unwrap();
    assert_report(graph, &found, &within_hops(graph, hops), |a, b| Some(table.0[a][b]));
    assert!(found.worst.is_none_or(|worst| worst.path.len() <= hops + 1));
    assert_report(graph, &hop_stretch(graph, &metric, usize::MAX).unwrap(), &paths, |a, b| {
        Some(table.0[a][b])
    });
    let found = partite_stretch(graph, &metric, &request.colours).unwrap();
    assert_report(graph, &found, &paths, request.between_colours(table));
    let found = weighted_stretch(graph, &metric, &request.weights).unwrap();
    assert_report(graph, &found, &paths, request.with_weights(table));
}

fn slacks() -> impl Strategy<Value = f64> {
    prop::sample::select(vec![0.1, 0.5, 1.0, 2.0, 5.0])
}

proptest! {
    #![proptest_config(config(80))]

    #[test]
    fn promises_hold_on_points(shape in shapes(), count in sizes(150), slack in slacks(), seed: u64) {
        let points = shape.generate::<2>(count, seed);
        assert_kept_on_points(&points, &Table::of(&points, euclid), slack, seed);
    }

    #[test]
    fn promises_hold_on_the_globe(count in sizes(80), slack in slacks(), seed: u64) {
        let place = |[x, y]: [f64; 2]| LatLon::new((18.0 * x).round() * 10.0 - 90.0, (360.0 * y).round());
        let places: Vec<_> = Shape::Uniform.points(count, seed).map(place).collect();
        assert_kept_on_points(&places, &Table::of(&places, apart), slack, seed);
    }

    #[test]
    fn promises_hold_on_metrics(kind in kinds(), count in sizes(150), slack in slacks(), seed: u64) {
        let table = Table::new(kind, count, seed);
let request = Request::new(&table, slack, seed);
let points = table.points();
let metric = table.metric();
        let two_hop = request.builder(1.0).two_hop_metric(&points, &metric).unwrap();
        let partite = request.builder(3.0).partite_metric(&points, &metric, &request.colours).unwrap();
        let weighted = request.builder(2.0).weighted_metric(&points, &metric, &request.weights).unwrap();
        request.assert_kept(&table, two_hop, [partite, weighted]);
    }

    #[test]
    fn checks_are_exact(kind in kinds(), count in sizes(70), hops in 1..6usize, dense: bool, seed: u64) {
        let table = Table::new(kind, count, seed);
        let graph = if dense {
Builder::new(3.0).two_hop_metric(&table.points(), &table.metric()).unwrap().into_graph()
} else {
metric::spanner(&table.points(), &table.metric(), 1.1).unwrap()
};
        assert_checks_exact(&table, &damaged::<_, Undirected>(&graph, seed), hops, seed);
        assert_checks_exact(&table, &damaged::<_, Directed>(&graph, seed), hops, seed);
    }
}

#[test]
fn large_graphs_are_far_from_complete() {
    let points = Shape::Uniform.generate::<2>(2000, 1);
    let graph = Builder::new(2.0).two_hop(&points).unwrap().into_graph();
    assert!(graph.edge_count() < 2000 * 2000 / 8);
    assert!(hop_stretch(&graph, &distance, 2).unwrap().holds(2.0));
}

#[test]
fn a_rare_colour_is_held_to_its_own_few_edges() {
    let points = Shape::Uniform.generate::<2>(10_000, 1);
    let colours: Vec<_> = (0..10_000).map(|index| index < 5).collect();
    let graph = Builder::new(3.5).size_limit(500_000).partite(&points, &colours).unwrap();
    assert!(graph.edge_count() <= 5 * 9995);
}

#[test]
#[ignore = "slow"]
fn explosive_requests_meet_the_size_limit() {
    let points = Shape::Uniform.generate::<2>(1_000_000, 1);
    let colours: Vec<_> = (0..points.len()).map(|index| index % 2).collect();
    let errors = [
        Builder::new(1.001).two_hop(&points).err(),
        Builder::new(1.001).two_hop_metric(&points, &Manhattan).err(),
        Builder::new(3.001).size_limit(10_000_000).partite(&points, &colours).err(),
        Builder::new(2.001).weighted(&points, &vec![0.0; points.len()]).err(),
    ];
    for error in errors {
        assert!(matches!(error, Some(Error::SizeLimit { .. })), "{error:?}");
    }
}

#[test]
fn bad_requests_are_named() {
    let points = [[0.0, 0.0], [1.0, 0.0]];
    let builder = Builder::new(4.0);
    assert_eq!(
        Builder::new(1.0).two_hop(&points).err(),
        Some(Error::InvalidStretch { value: 1.0 })
    );
    assert!(matches!(
        Builder::new(3.0).partite(&points, &[0, 1]),
        Err(Error::InvalidParameter { .. })
    ));
    assert!(matches!(
        Builder::new(2.0).weighted(&points, &[0.0; 2]),
        Err(Error::InvalidParameter { .. })
    ));
    assert!(matches!(builder.partite(&points, &[0]), Err(Error::LengthMismatch { .. })));
    assert!(matches!(builder.weighted(&points, &[0.0]), Err(Error::LengthMismatch { .. })));
    let negative = Some(Error::InvalidPointWeight { point: 1, value: -1.0 });
    assert_eq!(builder.weighted(&points, &[0.0, -1.0]).err(), negative);

    let two_hop = builder.two_hop(&points).unwrap();
    assert_eq!(two_hop.middle(0.into(), 2.into()), Err(Error::UnknownIndex { index: 2 }));
    assert_eq!(weighted_stretch(two_hop.graph(), &distance, &[0.0, -1.0]).err(), negative);
    assert!(matches!(
        partite_stretch(two_hop.graph(), &distance, &[0]),
        Err(Error::LengthMismatch { .. })
    ));
    assert!(matches!(
        hop_stretch(two_hop.graph(), &distance, 0),
        Err(Error::InvalidParameter { .. })
    ));
}
