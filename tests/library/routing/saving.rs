use geospanner::routing::{LoadError, Router, RouterBuilder};
use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};

/// A stored format that must always open: `town(false)`, with edge 3 closed. Never write it anew.
const VERSION_1: &[u8] = include_bytes!("version_1.router");

fn town(has_bridge: bool) -> DiGraph<[f64; 2], f64> {
    let streets = (0..40_u32).map(|k| (k % 16, (k * 7 + k / 16 + 1) % 16, f64::from(k % 6)));
    DiGraph::from_edges(streets.chain(has_bridge.then_some((0, 11, 0.5))))
}

fn assert_distances(router: &Router<NodeIndex>, graph: &DiGraph<[f64; 2], f64>) {
    for from in graph.node_indices() {
        let truth = dijkstra(graph, from, None, |edge| *edge.weight());
        assert!(
            graph.node_indices().all(|to| router.distance(from, to) == Ok(truth.get(&to).copied()))
        );
    }
}

#[test]
fn version_1_opens_whole_and_is_still_written() {
    let (mut graph, mut file) = (town(false), Vec::new());
    let order = Vec::from_iter((0..16).map(|k| NodeIndex::new(k * 5 % 16)));
    let first =
        RouterBuilder::new().build_in_order(&town(true), &order, |edge| *edge.weight()).unwrap();
    let mut router = first.reweighted(&graph).unwrap();
    router.update([(3, None)]).unwrap();
    router.save(&mut file).unwrap();
    assert_eq!(file, VERSION_1);

    let loaded = Router::load(VERSION_1, &graph).unwrap();
    graph.remove_edge(3.into());
    assert_eq!(loaded.order(), order);
    assert_distances(&loaded, &graph);
    assert_distances(&loaded.reweighted(&town(true)).unwrap(), &town(true));
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    let load = |bytes: &[u8]| Router::load(bytes, &town(false)).unwrap_err();
    assert!((0..VERSION_1.len()).all(|end| matches!(load(&VERSION_1[..end]), LoadError::Cut)));
    for bit in 0..8 * VERSION_1.len() {
        let mut bytes = VERSION_1.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        let error = load(&bytes);
        assert!(
            matches!(
                (bit / 8, &error),
                (..16, LoadError::Foreign)
                    | (16..24, LoadError::Version { .. })
                    | (24.., LoadError::Damaged)
            ),
            "{error}"
        );
    }
    assert!(matches!(load(&[VERSION_1, b"\n"].concat()), LoadError::Damaged));
    assert!(matches!(load(b"x,y"), LoadError::Foreign));
}

#[test]
fn a_router_for_another_graph_is_refused_with_the_difference() {
    let (mut larger, mut turned) = (town(false), town(false));
    larger.add_node([0.0; 2]);
    turned.reverse();
    let heavier =
        town(false).map(|_, &point| point, |edge, weight| weight + f64::from(edge.index() == 9));
    for (graph, words) in [
        (larger, "of nodes"),
        (town(true), "of edges"),
        (turned, "their order"),
        (heavier, "weights"),
    ] {
        assert!(Router::load(VERSION_1, &graph).unwrap_err().to_string().ends_with(words));
    }
    let undirected = town(false).into_edge_type::<petgraph::Undirected>();
    assert!(Router::load(VERSION_1, &undirected).unwrap_err().to_string().ends_with("directed"));
}
