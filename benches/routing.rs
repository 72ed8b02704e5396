//! The router beside petgraph's A* and the contraction hierarchy of `fast_paths`, on the same
//! random queries. Every answer is compared with A*'s.
//!
//! It routes among the towns of `usa115475.txt` if `GEOSPANNER_DATA` is set, and else among 100,000
//! uniform points. Times are CPU time over all threads on Linux, and wall time elsewhere. Only the
//! router's order uses more than one thread.

#[path = "../tests/library/common/data.rs"]
mod data;

use std::hint::black_box;
use std::time::Instant;

use geospanner::routing::Router;
use geospanner::{Shape, distance, spanner};
use petgraph::algo::astar;
use petgraph::graph::{NodeIndex, UnGraph};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const STRETCH: f64 = 1.5;
const QUERIES: usize = 1000;

/// The queries are repeated for this long, since the CPU clock ticks in hundredths of a second.
const LEAST_SECONDS: f64 = 2.0;

/// `fast_paths` takes whole numbers: the longest edge becomes this many units.
const UNITS: f64 = 1e9;

type Spanner = UnGraph<[f64; 2], f64>;
type Trip = [NodeIndex; 2];

/// The user and system time of this process: the 12th and 13th fields after its name.
fn cpu_seconds() -> Option<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    ticks.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}

fn timed<R>(work: impl FnOnce() -> R) -> (R, f64) {
    let (wall, cpu) = (Instant::now(), cpu_seconds());
    let result = black_box(work());
    let spent = cpu_seconds().zip(cpu).map(|(end, start)| end - start);
    (result, spent.unwrap_or_else(|| wall.elapsed().as_secs_f64()))
}

/// The microseconds that a `query` takes. Its answers must be `truth`, but for rounding.
fn query_time(trips: &[Trip], truth: &[f64], mut query: impl FnMut(Trip) -> f64) -> f64 {
    let (mut seconds, mut queries) = (0.0, 0);
    while seconds < LEAST_SECONDS {
        let agree = |(&trip, truth): (&Trip, &f64)| (query(trip) - truth).abs() <= 1e-6 * truth;
        let (agreed, spent) = timed(|| trips.iter().zip(truth).all(agree));
        assert!(agreed, "an answer differs from that of A*");
        seconds += spent;
        queries += trips.len();
    }
    1e6 * seconds / queries as f64
}

fn report_query(what: &str, micros: f64, a_star_micros: f64) {
    println!("  {what}: {micros:.0} µs, {:.0} times as fast as A*", a_star_micros / micros);
}

fn a_star(graph: &Spanner, [from, to]: Trip) -> f64 {
    let estimate = |node| distance(&graph[node], &graph[to]);
    astar(graph, from, |node| node == to, |edge| *edge.weight(), estimate).unwrap().0
}

fn fast_paths_input(graph: &Spanner, unit: f64) -> fast_paths::InputGraph {
    let mut input = fast_paths::InputGraph::new();
    for edge in graph.raw_edges() {
        let units = ((edge.weight / unit).round() as usize).max(1);
        input.add_edge_bidir(edge.source().index(), edge.target().index(), units);
    }
    input.freeze();
    input
}

/// An edge of a `FastGraph` is five words, and a node three.
fn fast_paths_memory(graph: &fast_paths::FastGraph) -> usize {
    let edges = graph.get_num_in_edges() + graph.get_num_out_edges();
    size_of::<usize>() * (5 * edges + 3 * graph.get_num_nodes())
}

fn main() {
    let (name, points) = match std::env::var_os("GEOSPANNER_DATA") {
        Some(_) => ("usa115475", data::data_points("usa115475.txt")),
        None => ("uniform", Shape::Uniform.generate(100_000, 1)),
    };
    let graph = spanner(&points, STRETCH).unwrap();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut node = || NodeIndex::from(rng.random_range(0..points.len() as u32));
    let trips = Vec::from_iter((0..QUERIES).map(|_| [node(), node()]));

    println!("{name}, t = {STRETCH}: {} edges", graph.edge_count());

    let (truth, seconds) = timed(|| Vec::from_iter(trips.iter().map(|&trip| a_star(&graph, trip))));
    let search = 1e6 * seconds / QUERIES as f64;
    println!("petgraph's A*\n  path: {search:.0} µs");

    let (router, seconds) = timed(|| Router::new(&graph).unwrap());
    println!("Router\n  preparation: {seconds:.2} s");
    println!("  new weights: {:.2} s", timed(|| router.reweighted(&graph).unwrap()).1);
    println!("  memory: {:.0} MB, {} arcs", router.memory() as f64 / 1e6, router.arc_count());
    let length = |[from, to]: Trip| router.distance(from, to).unwrap().unwrap();
    report_query("distance", query_time(&trips, &truth, length), search);
    let path = |[from, to]: Trip| black_box(router.route(from, to)).unwrap().unwrap().length;
    report_query("path", query_time(&trips, &truth, path), search);

    let unit = graph.edge_weights().copied().fold(0.0, f64::max) / UNITS;
    let input = fast_paths_input(&graph, unit);
    let (peer, seconds) = timed(|| fast_paths::prepare(&input));
    println!("fast_paths\n  preparation: {seconds:.2} s");
    println!("  memory: {:.0} MB", fast_paths_memory(&peer) as f64 / 1e6);
    let mut calculator = fast_paths::create_calculator(&peer);
    let path = |[from, to]: Trip| {
        calculator.calc_path(&peer, from.index(), to.index()).unwrap().get_weight() as f64 * unit
    };
    report_query("path", query_time(&trips, &truth, path), search);
    let order = peer.get_node_ordering();
    let (_, seconds) = timed(|| fast_paths::prepare_with_order(&input, &order).unwrap());
    println!("  new weights: {seconds:.2} s");
}
