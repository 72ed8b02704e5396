//! `ring` and `greedy` against all-pairs Dijkstra and the textbook greedy algorithm.

use geospanner::{Builder, Error, Method, Shape, spanner, stretch};
use petgraph::graph::UnGraph;
use petgraph::visit::EdgeRef;

use crate::common::paths::Arcs;
use crate::common::{STRETCHES, TOLERANCE, all_pairs_stretch, euclid};

fn edges<P>(graph: &UnGraph<P, f64>) -> Vec<(usize, usize)> {
    graph.edge_references().map(|edge| (edge.source().index(), edge.target().index())).collect()
}

/// Checks the form of a spanner, its stretch, and what `stretch` says of it.
fn check<const D: usize>(points: &[[f64; D]], t: f64, method: Method, what: &str) {
    let graph = Builder::new(t).method(method).build(points).unwrap();
    check_graph(points, graph, t, &format!("{what}, {method:?}"));
}

fn check_graph<const D: usize>(
    points: &[[f64; D]],
    graph: UnGraph<[f64; D], f64>,
    t: f64,
    what: &str,
) {
    let what = format!("{what}, {D} dimensions, t = {t}");
    assert!(graph.node_weights().eq(points), "{what}");
    assert!(edges(&graph).is_sorted_by(|a, b| a < b), "{what}: parallel edges");
    for edge in graph.edge_references() {
        assert!(edge.source() < edge.target(), "{what}: a loop");
        assert_eq!(*edge.weight(), euclid(&graph[edge.source()], &graph[edge.target()]), "{what}");
    }
    let truth = all_pairs_stretch(&graph, euclid);
    assert!(truth <= t * (1.0 + TOLERANCE), "{what}: stretch {truth}");
    let measured = stretch(&graph).unwrap().value;
    assert!((measured - truth).abs() <= TOLERANCE * truth, "{what}: {measured} for {truth}");
}

fn check_shapes<const D: usize>(count: usize, stretches: &[f64]) {
    for &shape in Shape::ALL {
        for &t in stretches {
            let points = shape.generate::<D>(count, 1);
            check_graph(&points, spanner(&points, t).unwrap(), t, shape.name());
        }
    }
}

#[test]
fn ring_holds_on_every_shape_in_the_plane() {
    check_shapes::<2>(500, &STRETCHES);
}

#[test]
fn ring_holds_on_every_shape_in_space() {
    check_shapes::<3>(300, &STRETCHES);
}

#[test]
fn ring_holds_in_other_dimensions() {
    check_shapes::<1>(100, &[1.1]);
    check_shapes::<4>(150, &[1.5]);
    check_shapes::<32>(80, &[1.5]);
}

/// The library holds no code for five dimensions, so this crate compiles it.
#[test]
fn ring_holds_in_an_odd_dimension() {
    check_shapes::<5>(40, &[1.5]);
}

/// Sets large enough that no near neighbour lies across their gaps, so that hubs must bridge them.
#[test]
#[ignore = "slow"]
fn ring_holds_where_hubs_are_needed() {
    let circle = Shape::Circle.generate::<2>(1500, 2);
    let rails: Vec<_> = (0..1500).map(|i| [(i / 2) as f64, (i % 2) as f64 * 400.0]).collect();
    let mut islands = Shape::Uniform.generate::<2>(1500, 3);
    islands.iter_mut().step_by(2).for_each(|point| point[0] += 2.5);
    for t in [1.1, 1.5, 4.0] {
        check(&circle, t, Method::Ring, "circle");
        check(&rails, t, Method::Ring, "rails");
        check(&islands, t, Method::Ring, "islands");
    }
}

/// On a curved surface many long trips come close to the limit, and take edges through the void.
#[test]
fn ring_holds_on_a_sphere() {
    for t in [1.5, 2.0] {
        check(&Shape::Circle.generate::<3>(1500, 2), t, Method::Ring, "sphere");
    }
}

/// The textbook algorithm at each of the `STRETCHES`, with equal points chained first.
fn textbook_greedy<const D: usize>(points: &[[f64; D]]) -> [Vec<(usize, usize)>; 5] {
    let count = points.len();
    let copies = (0..count).filter_map(|j| Some(((0..j).rfind(|&i| points[i] == points[j])?, j)));
    let chains: Vec<_> = copies.collect();
    let pairs =
        (0..count).flat_map(|j| (0..j).map(move |i| (euclid(&points[i], &points[j]), i, j)));
    let mut pairs: Vec<_> = pairs.collect();
    pairs.sort_unstable_by_key(|&(length, i, j)| (length.to_bits(), i, j));
    STRETCHES.map(|t| {
        let join = |arcs: &mut Arcs, i, j, length| {
            arcs.add(i, j, length);
            arcs.add(j, i, length);
        };
        let mut arcs = Arcs::new(count);
        chains.iter().for_each(|&(i, j)| join(&mut arcs, i, j, 0.0));
        let mut edges = chains.clone();
        // Paths only get shorter, so a remembered one that is short enough spares the search.
        let mut known = vec![vec![f64::INFINITY; count]; count];
        for &(length, i, j) in &pairs {
            let limit = t * length * (1.0 + 1e-13);
            if known[i][j].min(known[j][i]) <= limit {
                continue;
            }
            known[i] = arcs.paths_from(i);
            if known[i][j] > limit {
                join(&mut arcs, i, j, length);
                edges.push((i, j));
            }
        }
        edges.sort_unstable();
        edges
    })
}

fn check_greedy<const D: usize>(count: usize) {
    for &shape in Shape::ALL {
        let points = shape.generate::<D>(count, 4);
        for (t, expected) in STRETCHES.into_iter().zip(textbook_greedy(&points)) {
            let graph = Builder::new(t).method(Method::Greedy).build(&points).unwrap();
            assert!(edges(&graph) == expected, "{shape:?} in {D} at {t}");
        }
    }
}

#[test]
fn greedy_is_the_textbook_graph() {
    check_greedy::<2>(400);
    check_greedy::<3>(150);
    check_greedy::<4>(60);
}

/// Smooth random walks of one length, which start in the unit square.
fn tracks(count: usize, fixes: usize, length: f64, seed: u64) -> Vec<[f64; 2]> {
    let turns = Shape::Uniform.generate::<1>(count * fixes, seed);
    let starts = Shape::Uniform.generate::<3>(count, seed + 100);
    let step = length / fixes as f64;
    let mut points = Vec::new();
    for ([mut x, mut y, heading], turns) in starts.into_iter().zip(turns.chunks(fixes)) {
        let mut angle = heading * std::f64::consts::TAU;
        for [turn] in turns {
            angle += 7.0 * (turn - 0.5) / (fixes as f64).sqrt();
            x += step * angle.cos();
            y += step * angle.sin();
            points.push([x, y]);
        }
    }
    points
}

/// In each of these a few long edges make most of the length.
#[test]
fn ring_is_as_short_as_greedy() {
    for (seed, t) in [(1, 1.1), (3, 1.5), (2, 2.0)] {
        let lanes = Shape::Uniform.points::<2>(2000, seed).zip([0.0, 0.1].into_iter().cycle());
        for (name, points) in [
            ("clusters", Shape::Clusters.generate(2000, seed)),
            ("outliers", Shape::Outliers.generate(2000, seed)),
            ("long tracks", tracks(10, 200, 0.5, seed)),
            ("short tracks", tracks(25, 200, 0.03, seed)),
            ("lanes", lanes.map(|([x, y], lane)| [x, lane + 1e-4 * y]).collect()),
        ] {
            let [ring, greedy] = [Method::Ring, Method::Greedy]
                .map(|method| Builder::new(t).method(method).seed(seed).build(&points).unwrap());
            let ratio = ring.edge_weights().sum::<f64>() / greedy.edge_weights().sum::<f64>();
            assert!(ratio <= 1.08, "{name} at {t}: {ratio}");
            assert!(stretch(&ring).unwrap().holds(t), "{name} at {t}");
        }
    }
}

#[test]
fn tiny_and_degenerate_inputs() {
    for &method in Method::ALL {
        let count = |points: &[[f64; 2]]| {
            check(points, 1.5, method, "degenerate");
            Builder::new(1.5).method(method).build(points).unwrap().edge_count()
        };
        assert_eq!(count(&[]), 0);
        assert_eq!(count(&[[1.0, 2.0]]), 0);
        assert_eq!(count(&[[1.0, 2.0], [3.0, 4.0]]), 1);
        assert_eq!(count(&[[0.0, 2.0], [-0.0, 2.0]]), 1);
        // A chain would take too many hops for the two-hop spanner.
        assert!(count(&[[1.0, 2.0]; 50]) == 49 || method == Method::TwoHop);
        assert!(count(&(0..50).map(|i| [i as f64, 2.0 * i as f64]).collect::<Vec<_>>()) >= 49);
    }
}

#[test]
fn equal_points_keep_degrees_small() {
    let graph = spanner(&[[7.0, 7.0]; 1000], 1.1).unwrap();
    assert!(graph.node_indices().all(|node| graph.edges(node).count() <= 2));
}

#[test]
fn bad_input_is_named() {
    for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e200] {
        let error = spanner(&[[0.0, 0.0], [1.0, 1.0], [2.0, value]], 1.5).unwrap_err();
        assert!(matches!(error, Error::InvalidCoordinate { point: 2, axis: 1, .. }), "{error}");
    }
    for t in [1.0, 0.5, -3.0, f64::NAN, f64::INFINITY] {
        let error = spanner(&[[0.0, 0.0]], t).unwrap_err();
        assert!(matches!(error, Error::InvalidStretch { .. }));
        assert!(error.to_string().contains(&t.to_string()), "{error}");
    }
    let error = spanner(&[[1.0, 5.0], [0.0, 0.0], [0.0, 5e-324]], 2.0).unwrap_err();
    assert_eq!(error, Error::PointsTooClose { first: 1, second: 2 });
}

#[test]
fn the_size_limit_stops_every_method() {
    let points = Shape::Uniform.generate::<2>(500, 5);
    for &method in Method::ALL {
        let error = Builder::new(1.1).method(method).size_limit(600).build(&points).unwrap_err();
        assert!(matches!(error, Error::SizeLimit { limit: 600, .. }), "{method:?}: {error}");
    }
}
