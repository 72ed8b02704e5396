//! What `cargo bench` runs: criterion groups, each with its peers on the same input.
//!
//! A word after `--` picks groups, as in `cargo bench -- routing`. Ours use all cores.

#[allow(dead_code)]
mod common;
#[path = "common/routers.rs"]
mod routers;

use std::hint::black_box;
use std::time::Duration;

use common::{Plane, nearest_neighbours, triangulate};
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, criterion_group, criterion_main};
use geospanner::pairs::{PairMethod, SspdBuilder};
use geospanner::routing::Router;
use geospanner::separator::dissection_order;
use geospanner::{Builder, Method, Shape, distance, ring_separator, spanner, stretch};
use petgraph::algo::dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;
use routers::PeerInput;

/// The points of most groups. More would outgrow the caches, as real inputs do, and take longer.
const POINTS: usize = 20_000;

/// The points beside a search from every node, whose time is quadratic.
const FEW_POINTS: usize = 1000;

/// The nodes of a router. `fast_paths` takes seconds to prepare more of a spanner.
const ROUTED_NODES: usize = 5000;

/// The trips in one run of a query, and the rows and columns of a table.
const TRIPS: usize = 100;

type Spanner = UnGraph<Plane, f64>;

struct Group<'a>(BenchmarkGroup<'a, WallTime>);

impl<'a> Group<'a> {
    fn new(criterion: &'a mut Criterion, name: &str) -> Self {
        let mut group = criterion.benchmark_group(name);
        // Criterion's default of ever longer samples is for work far shorter than any here.
        group.sampling_mode(SamplingMode::Flat);
        Group(group)
    }

    fn time<R>(&mut self, name: &str, mut work: impl FnMut() -> R) -> &mut Self {
        self.0.bench_function(name, |bencher| bencher.iter(&mut work));
        self
    }
}

fn building(criterion: &mut Criterion) {
    let points = &Shape::Uniform.generate::<2>(POINTS, 1);
    let mut group = Group::new(criterion, "building/uniform");
    group.time("spade Delaunay", || triangulate(points));
    group.time("kiddo 8 nearest", || nearest_neighbours(points));
    for t in [1.5, 1.1] {
        for method in [Method::Ring, Method::Greedy, Method::Hub, Method::Yao, Method::Theta] {
            let builder = Builder::new(t).method(method);
            group.time(&format!("{} t={t}", method.name()), || builder.build(points).unwrap());
        }
    }
    drop(group);

    for shape in [Shape::Clusters, Shape::Grid] {
        let points = &shape.generate::<2>(POINTS, 1);
        Group::new(criterion, &format!("building/{}", shape.name()))
            .time("spade Delaunay", || triangulate(points))
            .time("ring t=1.1", || spanner(points, 1.1).unwrap());
    }
}

fn stretch_by_all_pairs(graph: &Spanner) -> f64 {
    let from_node = |from: NodeIndex| {
        let paths = dijkstra(graph, from, None, |edge| *edge.weight());
        let others = paths.into_iter().filter(move |&(to, _)| to != from);
        others.map(move |(to, length)| length / distance(&graph[from], &graph[to]))
    };
    graph.node_indices().flat_map(from_node).fold(1.0, f64::max)
}

fn exact_stretch(criterion: &mut Criterion) {
    let small = &spanner(&Shape::Uniform.generate::<2>(FEW_POINTS, 1), 1.1).unwrap();
    assert!((stretch(small).unwrap().value - stretch_by_all_pairs(small)).abs() < 1e-9);
    Group::new(criterion, "stretch/small")
        .time("petgraph Dijkstra", || stretch_by_all_pairs(small))
        .time("geospanner", || stretch(small).unwrap());

    let points = &Shape::Uniform.generate::<2>(POINTS, 1);
    let large = &spanner(points, 1.1).unwrap();
    Group::new(criterion, "stretch/large")
        .time("spade Delaunay", || triangulate(points))
        .time("geospanner", || stretch(large).unwrap());
}

/// The classic well-separated decompositions, `wspd` and `quadtree`, are peers too.
fn decompositions(criterion: &mut Criterion) {
    let points = &Shape::Uniform.generate::<2>(POINTS, 1);
    let mut group = Group::new(criterion, "pairs");
    group.time("spade Delaunay", || triangulate(points));
    for &method in PairMethod::ALL {
        let builder = SspdBuilder::new(10.0).method(method);
        group.time(&format!("{} s=10", method.name()), || builder.build(points).unwrap());
    }
}

/// The plainest separator: the left ends of the edges that cross the median of `x`.
fn median_cut(graph: &Spanner) -> Vec<NodeIndex> {
    let mut xs: Vec<f64> = graph.node_weights().map(|point| point[0]).collect();
    let median = *xs.select_nth_unstable_by(graph.node_count() / 2, f64::total_cmp).1;
    let is_left = |node: NodeIndex| graph[node][0] < median;
    let crosses = |&node: &NodeIndex| graph.edges(node).any(|edge| !is_left(edge.target()));
    graph.node_indices().filter(|&node| is_left(node)).filter(crosses).collect()
}

/// A spanner whose weights are whole numbers, as the peers need them.
fn roads(nodes: usize) -> Spanner {
    let graph = spanner(&Shape::Uniform.generate::<2>(nodes, 1), 1.5).unwrap();
    graph.map(|_, &point| point, |_, length| (1e5 * length).ceil())
}

fn separators(criterion: &mut Criterion) {
    let graph = &roads(POINTS);
    Group::new(criterion, "separators/cut")
        .time("median of x", || median_cut(graph))
        .time("geospanner", || ring_separator(graph).unwrap());

    let peer = PeerInput::new(graph);
    Group::new(criterion, "separators/dissection")
        .time("cch inertial flow", || peer.order())
        .time("geospanner", || dissection_order(graph).unwrap());
}

fn routing(criterion: &mut Criterion) {
    let graph = &roads(ROUTED_NODES);
    let input = PeerInput::new(graph);
    let fast_input = input.for_fast_paths();
    Group::new(criterion, "routing/preparation")
        .time("cch", || input.prepare_cch())
        .time("fast_paths", || fast_paths::prepare(&fast_input))
        .time("geospanner", || Router::new(graph).unwrap());

    let router = Router::new(graph).unwrap();
    let (hierarchy, mut metric) = input.prepare_cch();
    let customizer = hierarchy.customizer();
    Group::new(criterion, "routing/new weights")
        .time("cch", || customizer.customize_into(&input.graph.weight, black_box(&mut metric)))
        .time("geospanner", || router.reweighted(graph).unwrap());

    // The points are in random order, so any nodes make random trips.
    let sources: Vec<NodeIndex> = graph.node_indices().take(TRIPS).collect();
    let targets: Vec<NodeIndex> = graph.node_indices().rev().take(TRIPS).collect();
    let trips = || sources.iter().copied().zip(targets.iter().copied());
    let number = |node: NodeIndex| node.index() as u32;
    let view = hierarchy.view();
    let lengths = metric.view();
    let mut query = cch::PathQuery::new(&view);
    let fast_graph = fast_paths::prepare(&fast_input);
    let mut calculator = fast_paths::create_calculator(&fast_graph);
    let searched = |(from, to)| dijkstra(graph, from, Some(to), |edge| *edge.weight())[&to];
    let routed = |(from, to)| router.route(from, to).unwrap().unwrap().length;
    assert!(trips().map(searched).eq(trips().map(routed)));
    Group::new(criterion, "routing/paths")
        .time("petgraph Dijkstra", || trips().map(searched).sum::<f64>())
        .time("cch", || {
            trips().filter_map(|(from, to)| query.path(&lengths, number(from), number(to))).count()
        })
        .time("fast_paths", || {
            trips()
                .filter_map(|(from, to)| {
                    calculator.calc_path(&fast_graph, from.index(), to.index())
                })
                .count()
        })
        .time("geospanner", || trips().map(routed).sum::<f64>());

    let rows: Vec<u32> = sources.iter().copied().map(number).collect();
    let columns: Vec<u32> = targets.iter().copied().map(number).collect();
    Group::new(criterion, "routing/table")
        .time("cch", || cch::distance_matrix(&view, &lengths, &rows, &columns))
        .time("geospanner", || router.table(&sources, &targets).unwrap());
}

criterion_group! {
    name = groups;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    targets = building, exact_stretch, decompositions, separators, routing
}
criterion_main!(groups);
