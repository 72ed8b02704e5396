//! The router beside the customizable hierarchy of `cch`, the contraction hierarchy of `fast_paths` and
//! petgraph's A*, on the same random queries: `cargo bench --features io --bench routing`.
//!
//! It takes real roads and towns from `GEOSPANNER_DATA`, and else 100,000 uniform points. Weights are whole
//! numbers, so that every answer can be compared exactly. `--quick` leaves out `fast_paths`.

#[allow(dead_code)]
mod common;
#[path = "../tests/library/common/data.rs"]
mod data;
#[path = "common/routers.rs"]
mod routers;

use common::{COUNT, Plane, heading, time};
use geospanner::io::{Reader, Text};
use geospanner::routing::Router;
use geospanner::{Shape, distance, spanner};
use petgraph::algo::astar;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::{EdgeType, Graph};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use routers::PeerInput;

const QUERIES: usize = 1000;

type Trip = [NodeIndex; 2];

fn row(what: &str, ours: f64, peer: &str, theirs: f64) {
    let shown = |seconds: f64| match seconds {
        ..1e-3 => format!("{:.1} µs", 1e6 * seconds),
        ..1.0 => format!("{:.1} ms", 1e3 * seconds),
        _ => format!("{seconds:.2} s"),
    };
    println!("| {what} | {} | {peer} | {} | {:.3} |", shown(ours), shown(theirs), ours / theirs);
}

/// The seconds of one query. The answers must be `truth`.
fn each(trips: &[Trip], truth: &[Option<f64>], mut query: impl FnMut(Trip) -> Option<f64>) -> f64 {
    let timed = time(|| trips.iter().map(|&trip| query(trip)).collect::<Vec<_>>());
    assert!(timed.result == truth, "the answers differ");
    timed.seconds / trips.len() as f64
}

fn compare<Ty: EdgeType>(name: &str, graph: &Graph<Plane, f64, Ty>) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let count = graph.node_count();
    let trips: Vec<_> =
        (0..QUERIES).map(|_| [0; 2].map(|_| NodeIndex::new(rng.random_range(0..count)))).collect();
    let input = PeerInput::new(graph);

    let prepared = time(|| Router::new(graph).unwrap());
    let theirs = time(|| input.prepare_cch());
    let mut router = prepared.result;
    let (peer, mut metric) = theirs.result;
    let own = router.arc_count();
    let others = peer.cch_arc_count();
    let megabytes = router.memory() as f64 / 1e6;
    let title =
        format!("{name}: {count} nodes, {own} arcs in {megabytes:.1} MB, and {others} in `cch`");
    heading(&title, &["Work", "Ours", "Against", "Its time", "Ratio"]);
    row("preparation", prepared.seconds, "`cch`", theirs.seconds);
    let weighing = time(|| router.reweighted(graph).unwrap()).seconds;
    let customizer = peer.customizer();
    row(
        "new weights",
        weighing,
        "`cch`",
        time(|| customizer.customize_into(&input.graph.weight, &mut metric)).seconds,
    );

    let view = peer.view();
    let lengths = metric.view();
    let finite = |length: u32| (length != cch::INF_WEIGHT).then_some(f64::from(length));
    let numbers = |trip: Trip| trip.map(|node| node.index() as u32);
    let [sources, targets] =
        [0, 1].map(|end| trips.iter().map(|trip| trip[end]).collect::<Vec<_>>());
    let [from, to] =
        [0, 1].map(|end| trips.iter().map(|&trip| numbers(trip)[end]).collect::<Vec<_>>());
    let matrix = time(|| cch::distance_matrix(&view, &lengths, &from, &to));
    let truth: Vec<_> =
        matrix.result.iter().step_by(QUERIES + 1).map(|&length| finite(length)).collect();
    // The peer's own `distance` allocates for every call, so this reuses a query for each target.
    let reused = trips.iter().zip(&truth).map(|(&trip, &truth)| {
        let mut query = cch::ElimTreeQuery::new(&view);
        let mut length = [0];
        let start = std::time::Instant::now();
        query.pin_targets(&numbers(trip)[1..]);
        query.add_source_and_run(&lengths, numbers(trip)[0]);
        query.get_distances_to_targets(&mut length);
        query.reset_source();
        assert_eq!(finite(length[0]), truth);
        start.elapsed().as_secs_f64()
    });
    let theirs = reused.sum::<f64>() / QUERIES as f64;
    row(
        "a distance",
        each(&trips, &truth, |[a, b]| router.distance(a, b).unwrap()),
        "`cch`",
        theirs,
    );
    let path = each(&trips, &truth, |[a, b]| router.route(a, b).unwrap().map(|route| route.length));
    let mut query = cch::PathQuery::new(&view);
    let theirs = time(|| {
        trips
            .iter()
            .filter_map(|&trip| query.path(&lengths, numbers(trip)[0], numbers(trip)[1]))
            .count()
    });
    row("a path", path, "`cch`", theirs.seconds / QUERIES as f64);
    let table = time(|| router.table(&sources, &targets).unwrap());
    assert!(
        matrix
            .result
            .iter()
            .enumerate()
            .all(|(at, &it)| table.result.get(at / QUERIES, at % QUERIES) == finite(it))
    );
    row("a table of 1,000 by 1,000", table.seconds, "`cch`", matrix.seconds);

    let mut file = Vec::new();
    router.save(&mut file).unwrap();
    row(
        "loading",
        time(|| Router::load(&file[..], graph).unwrap()).seconds,
        "our preparation",
        prepared.seconds,
    );
    let searched = &trips[..QUERIES / 10];
    let search = each(searched, &truth[..searched.len()], |[a, b]| {
        let estimate =
            |node| if graph.is_directed() { 0.0 } else { distance(&graph[node], &graph[b]) };
        astar(graph, a, |node| node == b, |edge| *edge.weight(), estimate).map(|found| found.0)
    });
    row(
        "a path",
        path,
        if graph.is_directed() { "petgraph's Dijkstra" } else { "petgraph's A*" },
        search,
    );
    if !std::env::args().any(|argument| argument == "--quick") {
        let input = input.for_fast_paths();
        let peer = time(|| fast_paths::prepare(&input));
        row("preparation", prepared.seconds, "`fast_paths`", peer.seconds);
        let mut calculator = fast_paths::create_calculator(&peer.result);
        let query = |[a, b]: Trip| {
            Some(calculator.calc_path(&peer.result, a.index(), b.index())?.get_weight() as f64)
        };
        row("a path", path, "`fast_paths`", each(&trips, &truth, query));
    }
    // Each edge gets from half to twice its weight.
    let mut change = |_| {
        let edge = rng.random_range(0..graph.edge_count());
        (
            edge,
            Some((graph.raw_edges()[edge].weight * rng.random_range(-1.0..1.0_f64).exp2()).ceil()),
        )
    };
    let updates = time(|| (0..100).for_each(|_| router.update((0..10).map(&mut change)).unwrap()));
    row("ten changed weights", updates.seconds / 100.0, "our new weights", weighing);
}

fn roads(folder: &str, name: &str) -> DiGraph<Plane, f64> {
    let open = |extension| Text::open(format!("{folder}/roads/{name}.{extension}")).unwrap();
    let points = Reader::new().flat(true).points(&open("co")).unwrap();
    let positions = points.geometry().flat::<2>().unwrap();
    let network = Reader::new().edges(&open("gr"), &points).unwrap();
    let mut graph: DiGraph<_, f64> = network.to_petgraph(|node| positions[node.index()]).unwrap();
    graph.edge_weights_mut().for_each(|length| *length = length.max(1.0));
    graph
}

fn main() {
    let (name, points) = match std::env::var("GEOSPANNER_DATA") {
        Ok(folder) => {
            for name in ["andorra", "porto_alegre"] {
                compare(&format!("`{name}`, directed"), &roads(&folder, name));
            }
            ("`usa115475`", data::data_points("usa115475.txt"))
        }
        Err(_) => (
            "uniform points",
            Shape::Uniform.points(COUNT, 1).map(|it| it.map(|x| 1e5 * x)).collect(),
        ),
    };
    let graph =
        spanner(&points, 1.5).unwrap().map(|_, &point| point, |_, length| length.ceil().max(1.0));
    compare(&format!("The t = 1.5 spanner of {name}"), &graph);
}
