//! What `assert_stretch` lets pass, and what it says otherwise.

use std::panic::{UnwindSafe, catch_unwind};

use geospanner::networks::DetourMeter;
use geospanner::{Error, LatLon, assert_stretch, assert_stretch_with};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::{Directed, EdgeType, Graph, Undirected};

use crate::common::euclid;

const DIRECTIONS: &str = "the edges are directed; use an undirected graph, or add the ways back";
const ROUNDING: &str = "the weights were rounded to f32; store f64, or allow a little more stretch";

/// The way round its corner is 1.4 times the third side.
const CORNER: [[f64; 2]; 3] = [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]];

/// The sides are √5, √5 and √10. The nearest `f32` to each is above it, by more than 1e-8 of it.
const ROOTS: [[f64; 2]; 3] = [[0.0, 0.0], [1.0, 2.0], [3.0, 1.0]];

const PATH: &[(u32, u32)] = &[(0, 1), (1, 2)];
const CYCLE: &[(u32, u32)] = &[(0, 1), (1, 2), (2, 0)];
const BOTH_WAYS: &[(u32, u32)] = &[(0, 1), (1, 2), (2, 0), (1, 0), (2, 1), (0, 2)];

/// Each edge has the `weight` of its length.
fn graph<Ty: EdgeType, W>(
    points: [[f64; 2]; 3],
    edges: &[(u32, u32)],
    weight: fn(f64) -> W,
) -> Graph<[f64; 2], W, Ty> {
    let mut graph = Graph::default();
    points.into_iter().for_each(|point| _ = graph.add_node(point));
    for &(a, b) in edges {
        graph.add_edge(
            a.into(),
            b.into(),
            weight(euclid(&points[a as usize], &points[b as usize])),
        );
    }
    graph
}

fn exact<Ty: EdgeType>(points: [[f64; 2]; 3], edges: &[(u32, u32)]) -> Graph<[f64; 2], f64, Ty> {
    graph(points, edges, |length| length)
}

fn single<Ty: EdgeType>(points: [[f64; 2]; 3], edges: &[(u32, u32)]) -> Graph<[f64; 2], f32, Ty> {
    graph(points, edges, |length| length as f32)
}

fn failure(assertion: impl FnOnce() + UnwindSafe) -> String {
    *catch_unwind(assertion).expect_err("the assertion holds").downcast().unwrap()
}

/// The last line of a failure.
fn advice(assertion: impl FnOnce() + UnwindSafe) -> String {
    failure(assertion).lines().last().unwrap().trim().to_owned()
}

#[test]
fn it_says_what_to_mend() {
    let graph = exact::<Undirected>(CORNER, PATH);
    assert_stretch(&graph, 1.4);
    let expected = "the stretch is 1.4, above the allowed 1.25
  worst pair:    node 0 at [0.0, 0.0] to node 2 at [3.0, 4.0]
  distance:      5
  shortest path: 7, by 0 -> 1 -> 2
  to mend it:    give this pair an edge, or a path no longer than 6.25";
    assert_eq!(failure(|| assert_stretch(&graph, 1.25)), expected);
}

#[test]
fn directions_are_named_as_the_only_cause() {
    assert_stretch(&exact::<Undirected>(ROOTS, CYCLE), 1.0);
    let cause = format!("the only cause: {DIRECTIONS}");
    assert_eq!(advice(|| assert_stretch(&exact::<Directed>(ROOTS, CYCLE), 1.0)), cause);
    // At this stretch the rounding does no harm.
    assert_eq!(advice(|| assert_stretch(&single::<Directed>(ROOTS, CYCLE), 1.1)), cause);

    let dead_end = failure(|| assert_stretch(&exact::<Directed>(CORNER, PATH), 1.4));
    assert!(dead_end.contains("none along the directions of the edges"), "{dead_end}");
    assert!(dead_end.ends_with(&cause), "{dead_end}");
}

#[test]
fn rounding_is_named_as_the_only_cause() {
    assert_stretch(&single::<Undirected>(ROOTS, CYCLE), 1.000_001);
    let cause = format!("the only cause: {ROUNDING}");
    assert_eq!(advice(|| assert_stretch(&single::<Undirected>(ROOTS, CYCLE), 1.0)), cause);
    assert_eq!(advice(|| assert_stretch(&single::<Directed>(ROOTS, BOTH_WAYS), 1.0)), cause);
    let widened = graph::<Undirected, _>(ROOTS, CYCLE, |length| f64::from(length as f32));
    assert_eq!(advice(|| assert_stretch(&widened, 1.0)), cause);
}

#[test]
fn both_are_named_where_neither_is_enough() {
    let found = advice(|| assert_stretch(&single::<Directed>(ROOTS, CYCLE), 1.0));
    assert_eq!(found, format!("the only cause: {DIRECTIONS}; and {ROUNDING}"));
}

#[test]
fn neither_is_blamed_for_a_graph_that_really_fails() {
    // These are too long by less than an `f32` would be, and by more.
    let barely = graph::<Undirected, _>(ROOTS, CYCLE, |length| length * (1.0 + 1e-8));
    let clearly = graph::<Undirected, _>(ROOTS, CYCLE, |length| (length * (1.0 + 1e-6)) as f32);
    for message in [
        // The path has stretch √2.
        failure(|| assert_stretch(&exact::<Directed>(ROOTS, PATH), 1.4)),
        failure(|| assert_stretch(&single::<Undirected>(ROOTS, PATH), 1.4)),
        failure(|| assert_stretch(&single::<Directed>(ROOTS, PATH), 1.4)),
        failure(|| assert_stretch(&single::<Directed>(ROOTS, &PATH[..1]), 9.0)),
        failure(|| assert_stretch(&barely, 1.0)),
        failure(|| assert_stretch(&clearly, 1.0)),
    ] {
        assert!(message.contains("to mend it") && !message.contains("only cause"), "{message}");
    }
}

#[test]
fn closures_give_the_positions_and_the_lengths() {
    let line = UnGraph::<(), u8>::from_edges([(0, 1, 6), (1, 2, 8)]);
    let assert_at = |t| {
        let position = |node: NodeIndex| CORNER[node.index()];
        assert_stretch_with(&line, t, position, |edge| f64::from(*edge.weight()) / 2.0);
    };
    assert_at(1.4);
    let stored = failure(|| assert_stretch(&exact::<Undirected>(CORNER, PATH), 1.25));
    assert_eq!(failure(|| assert_at(1.25)), stored);
    for t in [0.0, f64::NAN, f64::INFINITY] {
        assert!(failure(|| assert_at(t)).starts_with("the stretch cannot be checked"));
    }
}

#[test]
fn places_from_a_closure_are_on_the_globe() {
    // Each two are a quarter of a great circle apart.
    let places = [(0.0, 0.0), (90.0, 0.0), (0.0, 90.0)].map(|(lat, lon)| LatLon::new(lat, lon));
    let quarter = 6_371_008.8 * std::f64::consts::FRAC_PI_2;
    let line = UnGraph::<(), ()>::from_edges(PATH);
    let assert_at = |t| assert_stretch_with(&line, t, |node| places[node.index()], |_| quarter);
    assert_at(2.0);
    let message = failure(|| assert_at(1.999));
    assert!(message.contains("node 2 at latitude 0.000000, longitude 90.000000"), "{message}");
}

/// A street of 100 blocks that are each at least `block` long, with one of a hundredth of that among them.
fn street(block: f64, weight: impl Fn(f64) -> f64) -> UnGraph<[f64; 2], f64> {
    let mut graph = UnGraph::default();
    let mut last = graph.add_node([0.0, 0.0]);
    for k in 0..100 {
        let length = if k == 50 { block / 100.0 } else { block * (1.0 + f64::from(k) / 97.0) };
        let next = graph.add_node([graph[last][0] + length, 0.0]);
        graph.add_edge(std::mem::replace(&mut last, next), next, weight(length));
    }
    graph
}

/// A straight street has stretch 1, so only its weights can fail it.
#[test]
fn weights_that_cannot_be_lengths_never_hold() {
    let mut tunnel = street(40.0, |length| length);
    tunnel[petgraph::graph::EdgeIndex::new(7)] = 5.0;
    for (case, graph) in [
        ("seconds", street(40.0, |metres| metres / 13.9)),
        ("whole seconds", street(40.0, |metres| (metres / 13.9).round())),
        ("squares", street(0.2, |length| length * length)),
        ("metres for yards", street(40.0, |yards| yards * 0.9144)),
        ("kilometres rounded to nothing", street(0.1, f64::round)),
        ("one edge", tunnel),
    ] {
        let measured = geospanner::stretch(&graph).unwrap();
        assert!(measured.value < 1.1 && !measured.holds(9.0), "{case}");
        assert!(matches!(measured.check_lengths(), Err(Error::ShortWeight { .. })), "{case}");
        assert!(failure(|| assert_stretch(&graph, 9.0)).contains("cannot be lengths"), "{case}");
        let meter = DetourMeter::new();
        assert_eq!(meter.measure(&graph).err(), measured.check_lengths().err(), "{case}");
        assert!(meter.node_means(&graph, |node| graph[node], |it| *it.weight(), 99.0).is_err());
    }
}

#[test]
fn rounded_lengths_are_lengths() {
    for graph in [
        street(40.0, f64::round),
        street(6.0, f64::floor),
        street(0.04, |km| (km * 1e3).round() / 1e3),
        street(40.0, |on_sphere| on_sphere * 0.994),
        street(40.0, |projected| (projected * 0.97).floor()),
    ] {
        assert_stretch(&graph, 1.5);
        assert!(DetourMeter::new().measure(&graph).is_ok());
    }
}
