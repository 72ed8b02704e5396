//! Spanners of points, and their cuts.

use std::cell::LazyCell;

use geospanner::io::Reader;
use geospanner::metric::{self, DistanceMatrix};
use geospanner::networks::Pruner;
use geospanner::obstacles::{ObstacleBuilder, Obstacles};
use geospanner::pairs::SspdBuilder;
use geospanner::petgraph::graph::{NodeIndex, UnGraph};
use geospanner::separator::{Cutter, dissection_order};
use geospanner::spatial::LayoutFiles;
use geospanner::{Builder, DynamicSpanner, Method, distance, ring_separator, spanner, stretch};
use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::Spot;
use crate::measure::{Bench, OURS, nothing};
use crate::metis::Metis;

/// The points of a matrix of distances.
const MATRIX: usize = 1000;

/// The points that leave a dynamic spanner, and come back.
const UPDATES: usize = 100;

type Spanner<P> = UnGraph<P, f64>;

fn edges<P>(graph: Spanner<P>) -> f64 {
    graph.edge_count() as f64
}

pub fn run(bench: &Bench) {
    let read = || Reader::new().points(&bench.open("points.csv")).unwrap();
    bench.time("read points", OURS, || (), |()| read(), |it| it.node_count() as f64);
    let set = read();
    match set.geometry().flat() {
        Some(points) => {
            in_any_dimension::<2>(bench, points);
            in_plane(bench, points);
        }
        None => in_any_dimension::<3>(bench, set.geometry().flat().unwrap()),
    }
}

fn with_edges(points: &[Spot], edges: Vec<[f64; 3]>) -> Spanner<Spot> {
    let mut graph = Spanner::default();
    points.iter().for_each(|&point| _ = graph.add_node(point));
    graph.extend_with_edges(edges.iter().map(|&[a, b, length]| (a as u32, b as u32, length)));
    graph
}

fn in_any_dimension<const D: usize>(bench: &Bench, points: &[[f64; D]]) {
    let vertices = || points.iter().map(|point| Point2::new(point[0], point[1])).collect();
    let triangulate = |()| DelaunayTriangulation::<Point2<f64>>::bulk_load(vertices()).unwrap();
    bench.time("Delaunay", "spade", || (), triangulate, nothing);

    let t = if D == 2 { 1.1 } else { 1.5 };
    let built = LazyCell::new(|| spanner(points, t).unwrap());
    let graph = || &*built;
    bench.time("ring", OURS, || (), |()| spanner(points, t).unwrap(), edges);
    bench.time("stretch", OURS, graph, |graph| stretch(graph).unwrap(), |it| it.value);

    let metis = || Metis::new(graph());
    bench.time("separator", OURS, graph, ring_separator, |it| it.unwrap().separator.len() as f64);
    bench.time("separator", "METIS", metis, |mut it| it.separator(), |size| size as f64);
    bench.time("order", OURS, graph, dissection_order, |it| fill(graph(), &it.unwrap()));
    bench.time("order", "METIS", metis, |mut it| it.order(), |it| fill(graph(), &it));
}

fn in_plane(bench: &Bench, points: &[Spot]) {
    let load = |name| with_edges(points, bench.rows(name));
    let [whole, kept] = ["edges.csv", "kept.csv"].map(|name| LazyCell::new(move || load(name)));
    for method in [Method::Greedy, Method::Theta, Method::Hub] {
        let builder = Builder::new(1.5).method(method);
        bench.time(method.name(), OURS, || (), |()| builder.build(points).unwrap(), edges);
    }
    let builder = Builder::new(1.1);
    let lighten = |()| Builder::new(1.5).lighten(true).build(points).unwrap();
    bench.time("lighten", OURS, || (), lighten, edges);
    bench.time("complete", OURS, || &*kept, |it| builder.complete(it).unwrap(), edges);
    let prune = |graph| Pruner::new(3.0).edges(graph).unwrap();
    bench.time("prune", OURS, || &*whole, prune, |it| it.len() as f64);
    bench.time("pairs", OURS, || (), |()| SspdBuilder::new(2.0).build(points).unwrap(), nothing);
    let partition = |graph| Cutter::new().partition(graph, 16).unwrap();
    bench.time("partition", OURS, || &*whole, partition, |it| it.separator.len() as f64);

    let update = |mut spanner: DynamicSpanner<Spot, 2>| {
        for (node, &point) in points.iter().enumerate().step_by(points.len() / UPDATES) {
            spanner.remove(NodeIndex::new(node)).unwrap();
            spanner.insert(point).unwrap();
        }
        spanner
    };
    bench.time("updates", OURS, || builder.dynamic(points).unwrap(), update, nothing);

    let row = |a| points[..MATRIX].iter().map(move |b| distance(a, b));
    let of_matrix = |entries| {
        let matrix = DistanceMatrix::new(MATRIX, entries).unwrap();
        metric::spanner(&matrix.points(), &matrix, 1.5).unwrap()
    };
    bench.time(
        "matrix",
        OURS,
        || points[..MATRIX].iter().flat_map(row).collect(),
        of_matrix,
        nothing,
    );

    let lakes = || {
        let mut files = LayoutFiles::default();
        files.avoid = Some(bench.open("lakes.wkt"));
        Obstacles::prepare(&Reader::new().layout(&files, None).unwrap().layout, &Default::default())
            .unwrap()
    };
    let avoid = |()| ObstacleBuilder::new(1.1).build(points, &lakes()).unwrap();
    bench.time("avoid", OURS, || (), avoid, nothing);
    let combine =
        |graph| ObstacleBuilder::new(1.5).lighten(true).complete(graph, &lakes()).unwrap();
    bench.time("avoid, keep and lighten", OURS, || &*kept, combine, nothing);
}

/// The entries below the diagonal of the Cholesky factor: each node, as it is eliminated, hands its later
/// neighbours to the first of them.
fn fill<P>(graph: &Spanner<P>, order: &[NodeIndex]) -> f64 {
    let mut ranks = vec![usize::MAX; graph.node_count()];
    order.iter().enumerate().for_each(|(rank, node)| ranks[node.index()] = rank);
    let mut handed = vec![Vec::new(); order.len()];
    let mut total = 0;
    for (rank, &node) in order.iter().enumerate() {
        let mut later = std::mem::take(&mut handed[rank]);
        later.extend(graph.neighbors(node).map(|n| ranks[n.index()]).filter(|&n| n > rank));
        later.sort();
        later.dedup();
        total += later.len();
        if let Some((&first, rest)) = later.split_first() {
            handed[first].extend(rest);
        }
    }
    total as f64
}
