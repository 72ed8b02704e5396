//! Separators against brute force and against cuts that are known by proof.

use std::collections::{BTreeSet, HashSet};

use geospanner::separator::{Cutter, Separator, check, dissection_order, ring_separator};
use geospanner::{Error, LatLon, Point, Shape};
use petgraph::csr::Csr;
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use petgraph::graphmap::UnGraphMap;
use petgraph::stable_graph::StableUnGraph;
use petgraph::{EdgeType, Graph, Undirected};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

type Cut = Separator<NodeIndex>;

fn graph_of<P: Clone>(
    points: &[P],
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> UnGraph<P, ()> {
    let mut graph = UnGraph::new_undirected();
    let nodes: Vec<_> = points.iter().map(|point| graph.add_node(point.clone())).collect();
    for (a, b) in edges {
        graph.add_edge(nodes[a], nodes[b], ());
    }
    graph
}

/// Joins each point to its `k` nearest, by a scan. Mutual neighbours get parallel edges.
fn nearest_neighbours<P: Point<D> + Clone, const D: usize>(
    points: &[P],
    k: usize,
) -> UnGraph<P, ()> {
    let at: Vec<_> = points.iter().map(P::position).collect();
    let edges = (0..at.len()).flat_map(|a| {
        let mut all: Vec<_> =
            (0..at.len()).map(|b| (crate::common::euclid(&at[a], &at[b]), b)).collect();
        all.sort_by(|x, y| x.0.total_cmp(&y.0));
        all.into_iter().take(k + 1).map(move |(_, b)| (a, b))
    });
    graph_of(points, edges)
}

fn grid(width: usize, height: usize) -> UnGraph<[f64; 2], ()> {
    let count = width * height;
    let points: Vec<_> = (0..count).map(|i| [(i % width) as f64, (i / width) as f64]).collect();
    let across = (1..count).filter(|i| i % width > 0).map(|i| (i - 1, i));
    graph_of(&points, across.chain((width..count).map(|i| (i - width, i))))
}

/// Everything that the docs promise, without the crate's checker, which must then agree.
fn assert_valid<P: Point<D>, Ty: EdgeType, const D: usize>(
    graph: &Graph<P, (), Ty>,
    cut: &Cut,
    balance: f64,
) {
    let mut all = [&cut.inside[..], &cut.outside, &cut.separator].concat();
    all.sort();
    assert!(all.into_iter().eq(graph.node_indices()));
    assert!(cut.inside.len().max(cut.outside.len()) as f64 <= balance * graph.node_count() as f64);
    let outside: HashSet<_> = cut.outside.iter().copied().collect();
    let mut beside = cut.inside.iter().flat_map(|&node| graph.neighbors_undirected(node));
    assert!(beside.all(|node| !outside.contains(&node)));
    assert_eq!(check(graph, cut, balance), Ok(()));

    assert_eq!(cut.ring.is_none(), cut.separator.is_empty());
    let Some(ring) = &cut.ring else { return };
    let centre = <[f64; D]>::try_from(&ring.centre[..]).unwrap();
    let radius = |node: &NodeIndex| crate::common::euclid(&graph[*node].position(), &centre);
    assert!(ring.outer_radius.is_finite());
    assert!(
        cut.separator.iter().map(radius).all(|r| ring.inner_radius <= r && r <= ring.outer_radius)
    );
    if petgraph::algo::connected_components(graph) == 1 {
        assert!(cut.inside.iter().map(radius).all(|r| r <= ring.outer_radius));
        assert!(cut.outside.iter().map(radius).all(|r| r >= ring.inner_radius));
    }
}

fn valid_cut<P: Point<D>, const D: usize>(graph: &UnGraph<P, ()>, balance: f64) -> Cut {
    let cut = Cutter::new().balance(balance).separate(graph).unwrap();
    assert_valid(graph, &cut, balance);
    cut
}

fn every_shape<const D: usize>() {
    for &shape in Shape::ALL {
        for (count, k) in [(0, 1), (1, 1), (2, 1), (3, 2), (7, 2), (301, 1), (301, 8)] {
            let graph = nearest_neighbours(&shape.generate::<D>(count, 5), k);
            for balance in [0.5, 0.51, 0.6, 0.9, 1f64.next_down()] {
                valid_cut(&graph, balance);
            }
        }
    }
}

#[test]
fn the_balance_is_met_on_every_shape() {
    every_shape::<1>();
    every_shape::<2>();
    every_shape::<3>();
    every_shape::<32>();
}

#[test]
fn the_balance_is_met_on_random_graphs() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for seed in 0..3000 {
        let count = rng.random_range(1..40);
        let mut graph = DiGraph::<[u8; 2], ()>::new();
        for _ in 0..count {
            graph.add_node([rng.random_range(0..4), rng.random_range(0..4)]);
        }
        for _ in 0..rng.random_range(0..3 * count) {
            graph.add_edge(
                rng.random_range(0..count).into(),
                rng.random_range(0..count).into(),
                (),
            );
        }
        let balance = [0.5, 0.55, 0.6, 0.8][seed % 4];
        let cutter = Cutter::new().balance(balance).centres(1 + seed % 5).seed(seed as u64);
        assert_valid(&graph, &cutter.separate(&graph).unwrap(), balance);
    }
}

/// On a line every far ring is the same, so the cut can be no larger than the least that keeps
/// the first nodes from the outside and the last from the inside. Try every inside to find that.
#[test]
fn no_cut_in_the_ring_is_smaller() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..600 {
        let count: usize = rng.random_range(4..15);
        let mut edges: Vec<_> = (1..count).map(|b| (rng.random_range(0..b), b)).collect();
        let more = rng.random_range(0..2 * count);
        edges.extend((0..more).map(|_| (rng.random_range(0..count), rng.random_range(0..count))));
        let balance = rng.random_range(0.5..0.85);
        let limit = (balance * count as f64) as usize;
        let size = |inside: u32| {
            let reach = |(a, b): &(usize, usize)| (inside >> a & 1) << b | (inside >> b & 1) << a;
            let not_outside =
                edges.iter().map(reach).fold((1 << (count - limit)) - 1, |a, b| a | b);
            (not_outside & !inside).count_ones() as usize
        };
        let least = (0..1 << limit).map(size).min().unwrap();
        let graph = graph_of(&(0..count).map(|i| [i as f64]).collect::<Vec<_>>(), edges.clone());
        let cut = Cutter::new().balance(balance).centres(1).separate(&graph).unwrap();
        assert_valid(&graph, &cut, balance);
        assert!(cut.separator.len() <= least, "{edges:?} at {balance}: {cut:?}, not {least}");
    }
}

#[test]
fn a_grid_is_cut_across_its_short_side() {
    for (width, height) in [(200, 30), (17, 300), (1, 1000)] {
        assert_eq!(valid_cut(&grid(width, height), 0.6).separator.len(), width.min(height));
    }
    // A diagonal that cuts off 40% is shorter than a side.
    assert!(valid_cut(&grid(100, 100), 0.6).separator.len() <= 90);
}

#[test]
fn a_bottleneck_is_found_at_any_scale() {
    for scale in [1.0, 1e-100, 1e100, 1e148] {
        let mut graph = grid(60, 40);
        graph.retain_nodes(|graph, node| graph[node][0] != 27.0 || graph[node][1] % 20.0 == 3.0);
        graph.node_weights_mut().for_each(|point| *point = point.map(|x| x * scale));
        assert_eq!(valid_cut(&graph, 0.6).separator.len(), 2);
    }
}

#[test]
fn equal_points_are_cut_by_their_edges() {
    let path = graph_of(&[[1.0, 1.0]; 1000], (1..1000).map(|i| ((i - 1) * 7 % 1000, i * 7 % 1000)));
    assert_eq!(valid_cut(&path, 0.6).separator.len(), 1);
}

#[test]
fn a_star_loses_its_hub_and_a_clique_its_excess() {
    let points = Shape::Uniform.generate::<2>(50, 1);
    let star = graph_of(&points, (1..50).map(|leaf| (0, leaf)));
    assert_eq!(valid_cut(&star, 0.6).separator, [NodeIndex::new(0)]);
    let clique = graph_of(&points, (0..50).flat_map(|a| (0..a).map(move |b| (a, b))));
    assert_eq!(valid_cut(&clique, 0.6).separator.len(), 20);
}

#[test]
fn components_are_cut_only_when_they_must_be() {
    let points = Shape::Uniform.generate::<2>(100, 1);
    let paths = |starts: &[usize]| {
        graph_of(&points, (1..100).filter(|i| !starts.contains(i)).map(|i| (i - 1, i)))
    };
    assert_eq!(valid_cut(&graph_of(&points, []), 0.5).separator, []);
    assert_eq!(valid_cut(&paths(&[60]), 0.6).separator, []);
    assert_eq!(valid_cut(&paths(&[30, 55, 79]), 0.6).separator, []);
    assert_ne!(valid_cut(&paths(&[33, 66]), 0.6).separator, []);
    assert_ne!(valid_cut(&paths(&[61]), 0.6).separator, []);
}

#[test]
fn a_belt_around_the_globe_is_cut_twice() {
    let places: Vec<_> = (0..360).map(|i| LatLon::new(10.0, f64::from(i) - 180.0)).collect();
    assert_eq!(valid_cut(&nearest_neighbours(&places, 4), 0.6).separator.len(), 4);
}

#[test]
fn every_kind_of_graph_is_cut() {
    let edges: Vec<_> = (0..8u32).map(|i| (i, i + 1)).collect();
    let cutter = Cutter::new().balance(0.5);

    let map = UnGraphMap::<u32, ()>::from_edges(edges.iter().rev());
    assert_eq!(cutter.separate_with(&map, |node| [node]).unwrap().separator, [4]);

    let mut rows = Csr::<(), (), Undirected>::with_nodes(9);
    edges.iter().for_each(|&(a, b)| assert!(rows.add_edge(a, b, ())));
    assert_eq!(cutter.separate_with(&rows, |node| [node]).unwrap().separator, [4]);

    let mut holed = StableUnGraph::from(grid(11, 1));
    holed.retain_nodes(|_, node| node.index() >= 2);
    let cut = cutter.separate(&holed).unwrap();
    assert_eq!(cut.separator, [NodeIndex::new(6)]);
    assert_eq!(check(&holed, &cut, 0.5), Ok(()));
}

#[test]
fn a_seed_fixes_the_cut() {
    let graph = nearest_neighbours(&Shape::Uniform.generate::<2>(1000, 1), 8);
    let cut = |seed| Cutter::new().seed(seed).separate(&graph).unwrap();
    assert_eq!(ring_separator(&graph).unwrap(), cut(0));
    assert_eq!(cut(3), cut(3));
    assert_ne!(cut(3).ring, cut(4).ring);
}

#[test]
fn bad_input_is_named() {
    let mut graph = grid(3, 3);
    for balance in [0.49, 1.0, -1.0, f64::NAN] {
        let error = Cutter::new().balance(balance).separate(&graph).unwrap_err();
        assert!(matches!(error, Error::InvalidParameter { name: "the balance", .. }));
    }
    for centres in [0, usize::MAX] {
        let error = Cutter::new().centres(centres).separate(&graph).unwrap_err();
        assert!(matches!(error, Error::InvalidParameter { name: "the number of centres", .. }));
    }
    graph[NodeIndex::new(4)][1] = f64::NAN;
    assert!(matches!(
        ring_separator(&graph),
        Err(Error::InvalidCoordinate { point: 4, axis: 1, .. })
    ));
}

#[test]
fn the_checker_names_each_fault() {
    let path = petgraph::graphmap::DiGraphMap::<u8, ()>::from_edges([(0, 1), (1, 2), (2, 3)]);
    let verdict = |inside: &[u8], outside: &[u8], separator: &[u8], balance| {
        check(
            &path,
            &Separator::from_sets(inside.into(), outside.into(), separator.into()),
            balance,
        )
    };
    assert_eq!(verdict(&[0], &[2, 3], &[1], 0.5), Ok(()));
    for (found, fault) in [
        (verdict(&[0], &[2, 3], &[1, 9], 0.5), "node 9 is not in the graph"),
        (verdict(&[0], &[2, 3], &[1, 3], 0.5), "node 3 is listed twice"),
        (verdict(&[0], &[2], &[1], 0.5), "node 3 is neither inside, outside nor in the separator"),
        (
            verdict(&[0, 1], &[2, 3], &[], 0.5),
            "an edge joins node 1, which is inside, and node 2, which is outside",
        ),
        (
            verdict(&[2, 3], &[0, 1], &[], 0.5),
            "an edge joins node 2, which is inside, and node 1, which is outside",
        ),
        (verdict(&[], &[1, 2, 3], &[0], 0.7), "one side has 3 nodes, but the balance allows 2"),
        (verdict(&[0], &[2, 3], &[1], f64::NAN), "one side has 2 nodes, but the balance allows 0"),
    ] {
        assert_eq!(found, Err(Error::Violation(fault.to_owned())));
    }
}

#[test]
fn narrow_places_are_found_where_positions_hide_them() {
    let points = Shape::Uniform.generate::<2>(3000, 1);
    let path = graph_of(&points, (1..3000).map(|i| (i - 1, i)));
    let wheel = graph_of(&points, (1..3000).flat_map(|i| [(0, i), (i, i % 2999 + 1)]));
    for (graph, least) in [(path, 1), (wheel, 3)] {
        let cut = ring_separator(&graph).unwrap();
        assert_valid(&graph, &cut, 0.6);
        assert_eq!(cut.separator.len(), least);
    }
}

/// Local, scattered, dense, in pieces, without edges, and tiny.
fn assorted_graphs() -> Vec<UnGraph<[f64; 2], ()>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let points = Shape::Uniform.generate::<2>(700, 1);
    let mut node = || rng.random_range(0..700u32) as usize;
    let mut graphs = vec![
        grid(31, 23),
        graph_of(&points, (0..900).map(|_| (node(), node()))),
        graph_of(&points[..150], (0..150).flat_map(|a| (0..a).map(move |b| (a, b)))),
        graph_of(&points, []),
    ];
    graphs.extend(
        [Shape::Clusters, Shape::Duplicates]
            .map(|shape| nearest_neighbours(&shape.generate(700, 1), 3)),
    );
    graphs.extend([0, 1, 2, 3].map(|count| grid(count, 1)));
    graphs
}

/// The sets hold each node of `all` once, and no edge joins two of `parts`.
fn assert_parted(
    graph: &UnGraph<[f64; 2], ()>,
    all: &[NodeIndex],
    parts: &[&[NodeIndex]],
    separator: &[NodeIndex],
) {
    let mut listed = [&parts.concat(), separator].concat();
    let mut all = all.to_vec();
    listed.sort();
    all.sort();
    assert_eq!(listed, all);
    let mut owners = vec![None; graph.node_count()];
    for (owner, part) in parts.iter().enumerate() {
        part.iter().for_each(|node| owners[node.index()] = Some(owner));
    }
    for edge in graph.raw_edges() {
        let owners = owners[edge.source().index()].zip(owners[edge.target().index()]);
        assert!(owners.is_none_or(|(a, b)| a == b));
    }
}

#[test]
fn every_cell_of_a_dissection_is_a_balanced_cut() {
    for graph in assorted_graphs() {
        for balance in [0.5, 0.6, 0.95] {
            let tree = Cutter::new().balance(balance).centres(4).dissect(&graph).unwrap();
            assert_parted(&graph, &graph.node_indices().collect::<Vec<_>>(), &[], tree.order());
            assert_eq!(tree.root().nodes(), tree.order());
            let mut cells = vec![tree.root()];
            while let Some(cell) = cells.pop() {
                assert_eq!(cell.sides().is_some(), cell.nodes().len() > 128);
                let Some(sides) = cell.sides() else { continue };
                let [inside, outside] = sides.map(|side| side.nodes());
                assert_eq!([inside, outside, cell.separator()].concat(), cell.nodes());
                assert_parted(&graph, cell.nodes(), &[inside, outside], cell.separator());
                let larger = inside.len().max(outside.len());
                assert!(larger as f64 <= balance * cell.nodes().len() as f64);
                cells.extend(sides);
            }
        }
    }
}

#[test]
fn partitions_are_even_and_apart() {
    for graph in assorted_graphs() {
        let all: Vec<_> = graph.node_indices().collect();
        for balance in [0.5, 0.6, 0.99] {
            let cutter = Cutter::new().balance(balance).centres(2);
            for count in [0, 1, 2, 3, 7, 16, all.len(), all.len() + 2, usize::MAX] {
                let result = cutter.partition(&graph, count);
                if count == 0 || count > all.len().max(1) {
                    assert!(matches!(result, Err(Error::InvalidParameter { .. })));
                    continue;
                }
                let found = result.unwrap();
                let parts: Vec<_> = found.parts.iter().map(Vec::as_slice).collect();
                assert_eq!(parts.len(), count);
                assert_parted(&graph, &all, &parts, &found.separator);
                let limit = (2.0 * balance * all.len() as f64 / count as f64).ceil();
                assert!(parts.iter().all(|part| part.len() as f64 <= limit && part.is_sorted()));
            }
        }
    }
}

/// Straight cuts would take 2 · 60 nodes for thirds, and as many less one for quarters.
#[test]
fn a_grid_is_partitioned_no_worse_than_by_straight_lines() {
    for count in [3, 4] {
        let found = Cutter::new().partition(&grid(60, 60), count).unwrap();
        assert!(found.separator.len() < 120, "{}", found.separator.len());
        assert!(found.parts.iter().all(|part| part.len() > 3600 / count / 2));
    }
}

#[test]
fn the_order_adds_little_fill() {
    let fill = |graph: &UnGraph<[f64; 2], ()>, order: &[NodeIndex]| {
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, node)| ranks[node.index()] = rank);
        let mut later = vec![BTreeSet::new(); order.len()];
        for edge in graph.raw_edges() {
            let [a, b] = [edge.source(), edge.target()].map(|end| ranks[end.index()]);
            later[a.min(b)].insert(a.max(b));
        }
        // Eliminating a node hands its later neighbours to the first of them.
        let eliminate = |rank: usize| {
            let mut own = std::mem::take(&mut later[rank]);
            let count = own.len();
            if let Some(first) = own.pop_first() {
                later[first].extend(own);
            }
            count
        };
        (0..order.len()).map(eliminate).sum::<usize>()
    };
    // A small tree loses its leaves first, and gains no edge.
    let tree = graph_of(&Shape::Uniform.generate(120, 1), (1..120).map(|i| (i / 3, i)));
    assert_eq!(fill(&tree, &dissection_order(&tree).unwrap()), 119);
    // Row by row, a node of this grid has 100 later neighbours.
    let square = grid(100, 100);
    let rows = fill(&square, &square.node_indices().collect::<Vec<_>>());
    assert!(4 * fill(&square, &dissection_order(&square).unwrap()) < rows);
}
