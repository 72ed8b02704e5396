//! A caller's type that names no surface is on the globe if its positions are, and else flat.

use std::f64::consts::{FRAC_PI_2, SQRT_2};

use geospanner::routing::{GraphLocator, Router};
use geospanner::{Builder, Error, LatLon, Point, Shape, Surface, distance, spanner, stretch};
use petgraph::graph::{NodeIndex, UnGraph};

use crate::common::globe::haversine;
use crate::common::paths::Arcs;
use crate::common::spaces::close;
use crate::common::{TOLERANCE, euclid, spanner_stretch};

const RADIUS: f64 = 6_371_008.8;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Thing {
    Port(LatLon),
    Drone([f64; 3]),
}

impl Point<3> for Thing {
    fn position(&self) -> [f64; 3] {
        match self {
            Thing::Port(place) => place.position(),
            Thing::Drone(position) => *position,
        }
    }
}

/// Along the great circle between two ports, and else straight.
fn apart(a: &Thing, b: &Thing) -> f64 {
    match (a, b) {
        (Thing::Port(a), Thing::Port(b)) => haversine(a, b),
        _ => euclid(&a.position(), &b.position()),
    }
}

fn port(lat: f64, lon: f64) -> Thing {
    Thing::Port(LatLon::new(lat, lon))
}

/// All over the globe, where arcs are far longer than chords.
fn ports(count: usize, seed: u64) -> Vec<Thing> {
    Shape::Uniform.points(count, seed).map(|[x, y]| port(180.0 * y - 90.0, 360.0 * x)).collect()
}

/// In a cube of the globe's size, so that only their distances from its centre tell them from ports.
fn drones(count: usize, seed: u64) -> Vec<Thing> {
    let positions = Shape::Uniform.points(count, seed);
    positions.map(|it| Thing::Drone(it.map(|x| RADIUS * (2.0 * x - 1.0)))).collect()
}

#[test]
fn distances_are_arcs_between_ports_and_straight_between_drones() {
    for things in [ports(40, 1), drones(40, 1)] {
        for (a, b) in things.iter().flat_map(|a| things.iter().map(move |b| (a, b))) {
            assert!(close(distance(a, b), apart(a, b)), "{a:?} to {b:?}");
        }
    }
}

#[test]
fn a_type_that_names_its_surface_decides_a_distance() {
    let pole = port(90.0, 0.0);
    let place = LatLon::new(0.0, 30.0);
    for arc in [distance(&pole, &place), distance(&place, &pole)] {
        assert!(close(arc, FRAC_PI_2 * RADIUS));
    }
    for chord in [distance(&pole, &place.position()), distance(&place.position(), &pole)] {
        assert!(close(chord, SQRT_2 * RADIUS));
    }
}

#[test]
fn spanners_and_their_stretch_follow_the_surface() {
    for things in [ports(80, 1), drones(80, 1), ports(2, 1)] {
        for t in [1.05, 2.0] {
            let graph = spanner(&things, t).unwrap();
            let truth = spanner_stretch(&graph, apart);
            assert!(truth <= t * (1.0 + TOLERANCE));
            assert!(close(stretch(&graph).unwrap().value, truth));
        }
    }
}

#[test]
fn a_dynamic_spanner_that_starts_empty_takes_the_surface_of_its_points() {
    let mut kept = Builder::new(1.2).dynamic::<Thing, 3>(&[]).unwrap();
    kept.set_auto_rebuild(false);
    // It is emptied after each round.
    for things in [ports(40, 1), drones(40, 1), ports(10, 2)] {
        let holds =
            |graph| spanner_stretch(&UnGraph::from(graph), apart) <= 1.2 * (1.0 + TOLERANCE);
        let mut nodes = Vec::new();
        for thing in things {
            nodes.push(kept.insert(thing).unwrap());
            assert!(holds(kept.graph().clone()));
        }
        for node in nodes {
            kept.remove(node).unwrap();
            assert!(holds(kept.graph().clone()));
        }
    }
}

#[test]
fn a_locator_follows_the_surface() {
    for things in [ports, drones] {
        let graph = spanner(&things(60, 1), 2.0).unwrap();
        let locator = GraphLocator::new(&graph).unwrap();
        for query in things(30, 2) {
            let away = |node: &NodeIndex| apart(&query, &graph[*node]);
            let nearest = graph.node_indices().min_by(|a, b| away(a).total_cmp(&away(b)));
            assert_eq!(locator.nearest_node(&query), Ok(nearest));
        }
    }

    // The nearest place on the equator is due south.
    let equator = spanner(&[port(0.0, 0.0), port(0.0, 90.0)], 2.0).unwrap();
    let locator = GraphLocator::new(&equator).unwrap();
    let place = locator.nearest_edge(&port(30.0, 40.0)).unwrap().unwrap();
    assert!(close(place.distance, apart(&port(30.0, 40.0), &port(0.0, 40.0))));
    assert!(close(place.share, 40.0 / 90.0));
    assert_eq!(locator.nearest_edge(&LatLon::new(30.0, 40.0)), Ok(Some(place)));
    let aloft = locator.nearest_edge(&Thing::Drone([1.0, 2.0, 3.0]));
    assert!(matches!(aloft, Err(Error::Unsupported { .. })));

    let axis = spanner(&[[0.0; 3], [2.0 * RADIUS, 0.0, 0.0]].map(Thing::Drone), 2.0).unwrap();
    let locator = GraphLocator::new(&axis).unwrap();
    let place = locator.nearest_edge(&Thing::Drone([0.5 * RADIUS, 3.0, 4.0])).unwrap().unwrap();
    assert!(close(place.distance, 5.0) && close(place.share, 0.25));
    // A query that happens to lie on the globe is as flat as the graph.
    assert!(close(locator.nearest_edge(&port(90.0, 0.0)).unwrap().unwrap().distance, RADIUS));
}

#[test]
fn a_router_follows_the_surface() {
    for (things, is_globe) in [(ports(50, 1), true), (drones(50, 1), false)] {
        let graph = spanner(&things, 1.5).unwrap();
        let router = Router::new(&graph).unwrap();
        let measured = graph.map(
            |_, &thing| thing,
            |edge, _| graph.edge_endpoints(edge).map(|(a, b)| apart(&graph[a], &graph[b])).unwrap(),
        );
        let arcs = Arcs::of(&measured);
        for from in graph.node_indices() {
            for (to, expected) in graph.node_indices().zip(arcs.paths_from(from.index())) {
                assert!(close(router.distance(from, to).unwrap().unwrap(), expected));
            }
        }
        // Only on the globe does a saved router allow for another platform's rounding.
        let mut file = Vec::new();
        router.save(&mut file).unwrap();
        let rounded = graph.map(|_, &thing| thing, |_, length| length.next_up());
        assert_eq!(Router::load(&file[..], &rounded).is_ok(), is_globe);
    }
}

#[test]
fn arrays_and_types_that_say_so_keep_their_chords_on_the_globe() {
    #[derive(Clone)]
    struct Tunnel(Thing);
    impl Point<3> for Tunnel {
        const SURFACE: Surface = Surface::Flat;

        fn position(&self) -> [f64; 3] {
            self.0.position()
        }
    }
    fn check<P: Point<3> + Clone>(points: &[P]) {
        let chord = |a: &P, b: &P| euclid(&a.position(), &b.position());
        assert!(close(distance(&points[0], &points[1]), chord(&points[0], &points[1])));
        let graph = spanner(points, 1.2).unwrap();
        let truth = spanner_stretch(&graph, chord);
        assert!(truth <= 1.2 * (1.0 + TOLERANCE) && close(stretch(&graph).unwrap().value, truth));
    }
    for things in [ports(40, 1), [ports(20, 1), drones(20, 1)].concat()] {
        check(&things.iter().map(Thing::position).collect::<Vec<_>>());
        check(&things.into_iter().map(Tunnel).collect::<Vec<_>>());
    }
}

#[test]
fn one_port_among_drones_is_flat() {
    let things = [drones(20, 1), vec![port(10.0, 20.0); 2]].concat();
    assert!(spanner_stretch(&spanner(&things, 1.2).unwrap(), apart) <= 1.2 * (1.0 + TOLERANCE));
}

#[test]
fn a_mix_is_refused() {
    let mix = [ports(2, 1), drones(1, 1)].concat();
    let mut graph = UnGraph::<Thing, f64>::default();
    mix.iter().for_each(|&thing| _ = graph.add_node(thing));
    let mut kept = Builder::new(1.5).dynamic(&mix[..2]).unwrap();
    kept.set_auto_rebuild(false);
    for error in [
        spanner(&mix, 1.5).err(),
        stretch(&graph).err(),
        GraphLocator::new(&graph).err(),
        Router::new(&graph).err(),
        Builder::new(1.5).dynamic(&mix).err(),
        kept.insert(mix[2]).err(),
        Builder::new(1.5).insert(&mut spanner(&mix[..2], 1.5).unwrap(), &mix[2..]).err(),
    ] {
        let is_named =
            matches!(error, Some(Error::Unsupported { what, .. }) if what.contains("a mix"));
        assert!(is_named, "{error:?}");
    }
    assert!(kept.graph().node_weights().eq(&mix[..2]));
    kept.insert(port(10.0, 20.0)).unwrap();
    assert!(spanner_stretch(&UnGraph::from(kept.graph().clone()), apart) <= 1.5);
}
