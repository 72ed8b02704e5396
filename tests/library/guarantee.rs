//! Properties of every method and of `stretch`, on points that are hard for floating point.
//!
//! The cases are seeded. `PROPTEST_CASES` sets how many there are.

use geospanner::{Builder, Error, LatLon, Method, Point, Shape, Surface, spanner, stretch};
use petgraph::csr::Csr;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::graphmap::GraphMap;
use petgraph::stable_graph::StableGraph;
use petgraph::visit::EdgeRef;
use petgraph::{Directed, EdgeType, Graph, Undirected};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{TOLERANCE, all_pairs_stretch, apart, config, euclid, spanner_stretch};

const STRETCHES: &[f64] = &[1.001, 1.05, 1.1, std::f64::consts::SQRT_2, 1.5, 2.0, 3.0, 1e6];

/// A few points of one awkward kind.
fn group<const D: usize>() -> impl Strategy<Value = Vec<[f64; D]>> {
    let whole = || prop::collection::vec(prop::array::uniform::<_, D>(-4..=4_i32), 1..20);
    let moved = |rows: Vec<[i32; D]>, at: &dyn Fn(i32) -> f64| {
        rows.iter().map(|row| row.map(at)).collect::<Vec<_>>()
    };
    let ulps =
        |base: f64, steps: i32| f64::from_bits(base.to_bits().wrapping_add_signed(steps.into()));
    // Twelve whole points on a circle of radius 5, and their centre.
    let round = (0..121)
        .map(|i| [i / 11 - 5, i % 11 - 5])
        .filter(|&[x, y]| (x * x + y * y) % 25 == 0 && x * y != 25);
    let round: Vec<_> =
        round.map(|xy| std::array::from_fn(|k| xy.get(k).map_or(0.0, |&x| f64::from(x)))).collect();
    prop_oneof![
        (whole(), -200..=200_i32)
            .prop_map(move |(rows, power)| moved(rows, &|x| f64::from(x) * 2_f64.powi(power))),
        whole().prop_map(move |rows| moved(rows, &|x| 6.4e6 + 1e-3 * f64::from(x))),
        (whole(), select(&[1.0, -0.1, 1e15][..]))
            .prop_map(move |(rows, base)| moved(rows, &|x| ulps(base, x))),
        whole().prop_map(move |rows| moved(rows, &|x| -f64::from(x / 3))),
        Just(round),
        (select(Shape::ALL), 1..30_usize, any::<u64>())
            .prop_map(|(shape, count, seed)| shape.generate(count, seed)),
    ]
}

fn awkward<const D: usize>() -> impl Strategy<Value = Vec<[f64; D]>> {
    let groups = prop::collection::vec(group(), 1..4).prop_map(|groups| groups.concat());
    (groups, select(&[1.0, 1.0, 1e100, 1e-100][..])).prop_map(|(points, scale)| {
        // The widest spreads have no room left to be scaled.
        let fits = |&x: &f64| x == 0.0 || (1e-30..1e30).contains(&x.abs());
        let scale = if points.as_flattened().iter().all(fits) { scale } else { 1.0 };
        points.iter().map(|point| point.map(|x| x * scale)).collect()
    })
}

/// Clusters of places from millimetres to continents across, around awkward spots and their
/// antipodes.
fn places() -> impl Strategy<Value = Vec<LatLon>> {
    let spots =
        &[(90.0, 0.0), (-90.0, 0.0), (0.0, 180.0), (0.0, 0.0), (48.1, 11.5), (-48.1, -168.5)][..];
    let size = select(&[1e-14, 1e-8, 1e-5, 1e-2, 20.0][..]);
    let place = (select(spots), size, -3..=3_i32, -3..=3_i32).prop_map(
        |((lat, lon), size, north, east)| {
            LatLon::new(
                (lat + size * f64::from(north)).clamp(-90.0, 90.0),
                lon + size * f64::from(east),
            )
        },
    );
    prop::collection::vec(place, 0..60)
}

fn is_close(measured: f64, truth: f64) -> bool {
    measured == truth || (truth.is_finite() && (measured - truth).abs() <= TOLERANCE * truth)
}

fn check_methods<P: Point<D> + Clone, const D: usize>(
    points: &[P],
    t: f64,
    seed: u64,
    direct: fn(&P, &P) -> f64,
) {
    for &method in Method::ALL {
        let graph = match Builder::new(t).method(method).seed(seed).build(points) {
            // In space, that stretch takes more cones than a cone graph may have.
            Err(Error::InvalidParameter { .. })
                if D == 3 && t < 1.01 && matches!(method, Method::Yao | Method::Theta) =>
            {
                continue;
            }
            Err(Error::Unsupported { .. })
                if P::SURFACE == Surface::Globe && method == Method::Theta =>
            {
                continue;
            }
            built => built.unwrap(),
        };
        let truth = spanner_stretch(&graph, direct);
        let measured = stretch(&graph).unwrap().value;
        assert!(truth <= t * (1.0 + TOLERANCE), "{method:?}: stretch {truth}");
        assert!(is_close(measured, truth), "{method:?}: {measured} for {truth}");
    }
}

/// An edge between two nodes, chosen modulo their number, and its weight over their distance.
#[derive(Debug, Clone, Copy)]
struct Extra {
    ends: [usize; 2],
    factor: f64,
}

fn extras() -> impl Strategy<Value = Vec<Extra>> {
    let factor = prop_oneof![Just(0.0), Just(1.0), 0.2..3.0];
    prop::collection::vec(
        (any::<[usize; 2]>(), factor).prop_map(|(ends, factor)| Extra { ends, factor }),
        0..30,
    )
}

/// A spanner with one-way streets, loops, parallel edges and weights above and below the distance.
fn foreign<Ty: EdgeType>(
    points: &[[f64; 2]],
    extras: &[Extra],
    unit: f64,
) -> Graph<[f64; 2], f64, Ty> {
    let mut graph = spanner(points, 1.3).unwrap().into_edge_type::<Ty>();
    let mut extras = extras.to_vec();
    let back = graph.edge_references().map(|edge| [edge.target().index(), edge.source().index()]);
    extras.extend(
        back.zip(1..)
            .filter(|(_, i)| i % 23 != 0)
            .map(|(ends, i)| Extra { ends, factor: 0.7 + f64::from(i % 5) / 4.0 }),
    );
    for Extra { ends, factor } in extras {
        let [a, b] = ends.map(|end| NodeIndex::new(end % points.len()));
        graph.add_edge(a, b, factor * euclid(&graph[a], &graph[b]));
    }
    graph.edge_weights_mut().for_each(|weight| *weight *= unit);
    graph
}

/// Measures the same graph in each of petgraph's containers.
fn check_containers<Ty: EdgeType>(graph: &Graph<[f64; 2], f64, Ty>) {
    let truth = all_pairs_stretch(graph, euclid);
    let mut stable = StableGraph::<_, _, Ty>::default();
    let mut csr = Csr::<_, _, Ty>::new();
    let mut map = GraphMap::<usize, f64, Ty>::new();
    let mut holes = Vec::new();
    for (node, &point) in graph.node_weights().enumerate() {
        holes.push(stable.add_node([f64::NAN; 2]));
        stable.add_node(point);
        csr.add_node(point);
        map.add_node(node);
    }
    holes.into_iter().for_each(|hole| _ = stable.remove_node(hole));
    // `GraphMap` and `Csr` keep one edge for a pair, so give them the lightest.
    let mut edges: Vec<_> = graph.edge_references().collect();
    edges.sort_by(|a, b| a.weight().total_cmp(b.weight()));
    for edge in edges {
        let a = edge.source().index();
        let b = edge.target().index();
        let weight = *edge.weight();
        stable.add_edge(NodeIndex::new(2 * a + 1), NodeIndex::new(2 * b + 1), weight);
        if csr.add_edge(a as u32, b as u32, weight) {
            map.add_edge(a, b, weight);
        }
    }
    let by_closures =
        geospanner::stretch_with(&map, |node| graph[NodeIndex::new(node)], |edge| *edge.weight());
    let values = [
        stretch(graph).unwrap().value,
        stretch(&stable).unwrap().value,
        stretch(&csr).unwrap().value,
        by_closures.unwrap().value,
    ];
    assert!(values.iter().all(|&value| is_close(value, truth)), "{values:?} for {truth}");
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn every_method_holds_in_the_plane(points in awkward::<2>(), t in select(STRETCHES), seed: u64) {
        check_methods(&points, t, seed, euclid);
    }

    #[test]
    #[ignore = "slow"]
    fn every_method_holds_in_space(points in awkward::<3>(), t in select(STRETCHES), seed: u64) {
        check_methods(&points, t, seed, euclid);
    }

    #[test]
    fn every_method_holds_on_the_globe(points in places(), t in select(STRETCHES), seed: u64) {
        check_methods(&points, t, seed, apart);
    }

    #[test]
    fn moving_reordering_and_copying_keep_the_guarantee(
        points in awkward::<2>(),
        t in select(STRETCHES),
        power in -20..20_i32,
        turn: usize,
    ) {
        let ends = |points: &[[f64; 2]]| {
            let graph = spanner(points, t).unwrap();
            graph.edge_references().map(|edge| (edge.source(), edge.target())).collect::<Vec<_>>()
        };
        let mut moved: Vec<_> = points.iter().map(|point| point.map(|x| x * 2_f64.powi(power))).collect();
        prop_assert_eq!(ends(&points), ends(&moved), "scaling by a power of two is exact");
        moved.iter_mut().for_each(|point| *point = [-point[1], -point[0]]);
        moved.rotate_left(turn % points.len());
        moved.reverse();
        moved.extend_from_within(..turn % points.len());
        check_methods(&moved, t, 0, euclid);
    }

    #[test]
    fn stretch_is_right_on_other_peoples_graphs(
        points in awkward::<2>(),
        extras in extras(),
        unit in select(&[1.0, 1e-3, 1e3][..]),
    ) {
        check_containers(&foreign::<Undirected>(&points, &extras, unit));
        check_containers(&foreign::<Directed>(&points, &extras, unit));
    }
}

/// A tree on a small lattice, with weights that have nothing to do with the distances.
fn odd_tree() -> impl Strategy<Value = Graph<[f64; 2], f64, Undirected>> {
    let weight = select(&[0.0, 0.0, 5e-324, 1e-40, 1.0, 2.0][..]);
    let nodes = prop::collection::vec(([0..5, 0..5], any::<usize>(), weight), 2..7);
    (nodes, select(&[1.0, 1e-140][..])).prop_map(|(nodes, scale)| {
        let mut graph = Graph::default();
        for (count, (point, parent, weight)) in nodes.into_iter().enumerate() {
            let node = graph.add_node(point.map(|x: i32| scale * f64::from(x)));
            if count > 0 {
                graph.add_edge(node, NodeIndex::new(parent % count), weight);
            }
        }
        graph
    })
}

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn stretch_is_right_or_refused_under_odd_weights(graph in odd_tree()) {
        let truth = all_pairs_stretch(&graph, euclid);
        match stretch(&graph) {
            Ok(measured) => prop_assert!(is_close(measured.value, truth), "{measured:?} for {truth}"),
            Err(error) => prop_assert!(truth < 1e-150, "{error}"),
        }
        if truth == 0.0 || truth.is_normal() {
            let measured = geospanner::metric::stretch(&graph, &euclid).unwrap();
            prop_assert!(is_close(measured.value, truth), "{measured:?} for {truth}");
        }
    }
}

/// Large enough for the second pass, where a directed graph needs landmarks in both directions.
#[test]
fn stretch_is_right_on_long_one_way_curves() {
    for (seed, shape) in [Shape::Circle, Shape::Clusters, Shape::Bar].into_iter().enumerate() {
        let points = shape.generate::<2>(1100, seed as u64);
        let mut graph = spanner(&points, 1.6).unwrap().into_edge_type::<Directed>();
        let back =
            graph.edge_references().map(|edge| (edge.target(), edge.source(), *edge.weight()));
        graph.extend_with_edges(back.collect::<Vec<_>>());
        for edge in graph.edge_indices() {
            let (from, to) = graph.edge_endpoints(edge).unwrap();
            graph[edge] *= if graph[from][1] < graph[to][1] { 1.1 } else { 0.9 };
        }
        assert!(
            is_close(stretch(&graph).unwrap().value, all_pairs_stretch(&graph, euclid)),
            "{shape:?}"
        );
    }
}

#[test]
fn a_bad_weight_names_its_edge() {
    for value in [-1.0, f64::NAN, f64::INFINITY] {
        let mut graph = DiGraph::<[f64; 1], f64>::default();
        let nodes = [[0.0], [1.0], [2.0]].map(|point| graph.add_node(point));
        graph.extend_with_edges([(nodes[0], nodes[1], 1.0), (nodes[2], nodes[1], value)]);
        assert!(matches!(stretch(&graph), Err(Error::InvalidEdgeWeight { from: 2, to: 1, .. })));
    }
}

#[test]
fn the_most_dimensions_fit_the_stack_and_more_are_refused() {
    const MOST: usize = 256;
    let mut graph = petgraph::graph::UnGraph::<_, f64>::default();
    let nodes: Vec<_> = (0..9000).map(|i| graph.add_node([f64::from(i); MOST])).collect();
    for two in nodes.windows(2) {
        graph.add_edge(two[0], two[1], (MOST as f64).sqrt());
    }
    assert!(is_close(stretch(&graph).unwrap().value, 1.0));
    let error = geospanner::lightness(&DiGraph::<[f64; MOST + 1], f64>::default());
    assert!(matches!(error, Err(Error::TooMany { what: "dimensions", .. })));
}
