use geospanner::routing::{Router, RouterBuilder};
use geospanner::{Error, LatLon, spanner};
use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};

/// A stored format that must always open: `town(false)`, with edge 3 closed. Never write it anew.
const VERSION_1: &[u8] = include_bytes!("version_1.router");

/// What `geospanner route --save` of release 14e1772 wrote for the 1.5-spanners of `scattered` and of
/// `places`, on Linux with glibc. Never write them anew.
const PLANE_14E1772: &[u8] = include_bytes!("plane_14e1772.router");
const GLOBE_14E1772: &[u8] = include_bytes!("globe_14e1772.router");

fn scattered() -> Vec<[f64; 2]> {
    (0..100).map(|k| [k * 37 % 101, k * k * 13 % 103].map(f64::from)).collect()
}

fn places() -> Vec<LatLon> {
    scattered().iter().map(|[a, b]| LatLon::new((a - 50.0) * 1.25, (b - 51.0) * 3.25)).collect()
}

fn assert_near_distances<P>(router: &Router<NodeIndex>, graph: &UnGraph<P, f64>) {
    for from in graph.node_indices() {
        for (to, expected) in dijkstra(graph, from, None, |edge| *edge.weight()) {
            let found = router.distance(from, to).unwrap().unwrap();
            assert!((found - expected).abs() <= 1e-12 * expected, "{found} for {expected}");
        }
    }
}

#[test]
fn a_router_of_release_14e1772_opens_in_the_plane_and_is_still_written() {
    let graph = spanner(&scattered(), 1.5).unwrap();
    let stored = Router::load(PLANE_14E1772, &graph).unwrap();
    assert_near_distances(&stored, &graph);
    // The order is the file's, since a release may find a better one.
    let anew = RouterBuilder::new().build_in_order(&graph, stored.order(), |edge| *edge.weight());
    let mut file = Vec::new();
    anew.unwrap().save(&mut file).unwrap();
    assert_eq!(file, PLANE_14E1772);
}

#[test]
#[cfg_attr(
    not(all(target_os = "linux", target_env = "gnu")),
    ignore = "the file hashes lengths that came from glibc's sine"
)]
fn a_router_of_release_14e1772_opens_on_the_globe() {
    let graph = spanner(&places(), 1.5).unwrap();
    assert_near_distances(&Router::load(GLOBE_14E1772, &graph).unwrap(), &graph);
}

/// The length of an edge by the haversine, which rounds unlike ours, as another platform would.
fn haversine(a: LatLon, b: LatLon) -> f64 {
    let half = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let narrowing = a.lat.to_radians().cos() * b.lat.to_radians().cos();
    let share = half(a.lat - b.lat) + narrowing * half(a.lon - b.lon);
    2.0 * geospanner::EARTH_RADIUS * share.sqrt().asin()
}

#[test]
fn a_router_on_the_globe_opens_under_another_rounding_but_not_other_lengths() {
    // From continents down to edges of about a metre.
    for scale in [1.0, 1e-3, 1e-6] {
        let shrunk = |place: LatLon| LatLon::new(20.0 + scale * place.lat, 7.0 + scale * place.lon);
        let graph = spanner(&places().into_iter().map(shrunk).collect::<Vec<_>>(), 1.5).unwrap();
        let mut file = Vec::new();
        Router::new(&graph).unwrap().reweighted(&graph).unwrap().save(&mut file).unwrap();
        assert_eq!(file[16..24], 2_u64.to_le_bytes());

        let mut elsewhere = graph.clone();
        for edge in graph.edge_indices() {
            let (a, b) = graph.edge_endpoints(edge).unwrap();
            elsewhere[edge] = haversine(graph[a], graph[b]);
        }
        assert!(graph.edge_weights().ne(elsewhere.edge_weights()));
        let loaded = Router::load(&file[..], &elsewhere).unwrap();
        assert_near_distances(&loaded, &elsewhere);
        let mut again = Vec::new();
        loaded.save(&mut again).unwrap();
        assert!(Router::load(&again[..], &graph).is_ok());

        let [first, second] = [3, 90].map(petgraph::graph::EdgeIndex::new);
        let mut longer = graph.clone();
        longer[first] *= 1.001;
        let mut traded = graph.clone();
        traded[first] = graph[second];
        traded[second] = graph[first];
        for other in [longer, traded] {
            assert!(Router::load(&file[..], &other).unwrap_err().to_string().ends_with("weights"));
        }
    }
}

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
    let mut graph = town(false);
    let mut file = Vec::new();
    let order: Vec<_> = (0..16).map(|k| NodeIndex::new(k * 5 % 16)).collect();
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
    assert!(
        (0..VERSION_1.len())
            .all(|end| matches!(load(&VERSION_1[..end]), Error::CutFile { what: "router" }))
    );
    for bit in 0..8 * VERSION_1.len() {
        let mut bytes = VERSION_1.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        let error = load(&bytes);
        assert!(
            matches!(
                (bit / 8, &error),
                (..16, Error::ForeignFile { what: "router" })
                    | (16..24, Error::FileVersion { what: "router", .. })
                    | (24.., Error::DamagedFile { what: "router" })
            ),
            "{error}"
        );
    }
    assert!(matches!(load(&[VERSION_1, b"\n"].concat()), Error::DamagedFile { what: "router" }));
    assert!(matches!(load(b"x,y"), Error::ForeignFile { what: "router" }));
}

#[test]
fn a_router_for_another_graph_is_refused_with_the_difference() {
    let mut larger = town(false);
    let mut turned = town(false);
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
