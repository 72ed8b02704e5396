use std::fmt::Debug;
use std::ops::ControlFlow;

use geospanner::obstacles::{Navigator, ObstacleBuilder, Obstacles, Place, Polygon, Waypoint};
use geospanner::{Error, LatLon, Monitor, Shape};
use petgraph::graph::{EdgeIndex, UnGraph};

use crate::common::euclid;

fn square(x: f64, y: f64, size: f64) -> Vec<[f64; 2]> {
    vec![[x, y], [x + size, y], [x + size, y + size], [x, y + size]]
}

#[test]
fn paths_pass_neither_a_touch_nor_a_shared_side() {
    let obstacles =
        Obstacles::new([square(0.0, 0.0, 2.0), square(2.0, 2.0, 2.0), square(2.0, 4.0, 1.0)])
            .unwrap();
    let places =
        [[1.0, 3.0], [3.0, 1.0], [0.0, 4.0], [5.0, 4.0], [1.0, 1.0], [2.0, -1.0], [2.0, 9.0]];
    let graph = UnGraph::<(), ()>::from_edges([(0, 1), (2, 3), (4, 4), (5, 6)]);
    let blocked = obstacles.blocked_edges(&graph, |node| places[node.index()]).unwrap();
    assert_eq!(blocked, [0, 1, 2, 3].map(EdgeIndex::new));
}

#[test]
fn bad_polygons_are_refused_with_their_place() {
    let place = |polygon: Polygon<[f64; 2]>| match Obstacles::new([
        square(9.0, 9.0, 1.0).into(),
        polygon,
    ]) {
        Err(Error::InvalidPolygon { polygon: Some(1), place, .. }) => place,
        other => panic!("{other:?}"),
    };
    assert_eq!(place([[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]].into()), [1.0, 1.0]);
    assert_eq!(
        place([[0.0, 0.0], [1.0, 1.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]].into()),
        [1.0, 1.0]
    );
    assert_eq!(place([[0.0, 0.0], [1.0, 1e200], [2.0, 0.0]].into()), [1.0, 1e200]);
    assert!(place([[0.0, 0.0], [f64::NAN, 1.0], [2.0, 0.0]].into())[0].is_nan());
    assert!(
        place(Polygon { exterior: square(0.0, 0.0, 2.0), holes: vec![square(5.0, 5.0, 1.0)] })[0]
            >= 5.0
    );
    assert!(place([square(0.0, 0.0, 1.0), square(0.0, 0.0, 1.0)].concat().into())[0] <= 1.0);
    let beyond = [(0.0, 0.0), (91.0, 0.0), (0.0, 1.0)].map(|(lat, lon)| LatLon::new(lat, lon));
    assert!(
        Obstacles::within(beyond, [beyond])
            .unwrap_err()
            .to_string()
            .starts_with("the outer boundary has")
    );
    let empty = Obstacles::new([vec![], vec![[1.0, 1.0]], vec![[0.0, 2.0], [2.0, 0.0]]]).unwrap();
    assert!(empty.is_free([0.0, 0.0], [0.9, 0.9]).unwrap());
    assert!(!empty.is_free([0.0, 0.0], [2.0, 2.0]).unwrap());
}

#[test]
fn bad_requests_name_their_cause() {
    let obstacles = Obstacles::new([square(2.0, 2.0, 2.0)]).unwrap();
    let inside = Error::PointInObstacle { point: 1, place: [3.0, 3.0] };
    assert_eq!(obstacles.spanner(&[[0.0, 0.0], [3.0, 3.0]], 2.0).unwrap_err(), inside);
    assert_eq!(obstacles.shortest_path([0.0, 0.0], [3.0, 3.0]), Err(inside));
    assert!(matches!(obstacles.spanner(&[], 1.0), Err(Error::InvalidStretch { .. })));
    assert!(matches!(
        obstacles.spanner(&[[0.0, f64::NAN]], 2.0),
        Err(Error::InvalidCoordinate { axis: 1, .. })
    ));
    let points = Shape::Uniform.generate(100, 1);
    let stopped = ObstacleBuilder::new(2.0).monitor(&Monitor::new(|_| ControlFlow::Break(())));
    assert_eq!(stopped.build(&points, &obstacles).unwrap_err(), Error::Cancelled);
    assert!(matches!(
        ObstacleBuilder::new(2.0).size_limit(9).build(&points, &obstacles),
        Err(Error::SizeLimit { .. })
    ));
    let full = Obstacles::within(square(0.0, 0.0, 1.0), [square(0.0, 0.0, 1.0)]).unwrap();
    assert_eq!(full.snap([0.5, 0.5]), Ok(None));
}

#[test]
#[cfg(feature = "geo-types")]
fn polygons_of_geo_types_serve_on_both_surfaces() {
    let frame =
        geo_types::Polygon::new(square(0.0, 0.0, 9.0).into(), vec![square(3.0, 3.0, 3.0).into()]);
    assert_eq!(Obstacles::new([&frame]).unwrap().shortest_path([4.0, 4.0], [20.0, 4.0]), Ok(None));
    let land = Obstacles::new(geo_types::MultiPolygon(vec![frame])).unwrap();
    assert!(
        land.contains(LatLon::new(1.0, 5.0)).unwrap()
            && !land.contains(LatLon::new(4.0, 5.0)).unwrap()
    );
}

#[test]
fn a_rounded_cut_at_the_date_line_leaves_no_channel_and_a_hut_there_keeps_its_width() {
    let ring = |vertices: &[[f64; 2]]| {
        vertices.iter().map(|&[lon, lat]| LatLon { lat, lon }).collect::<Vec<_>>()
    };
    let west = ring(&[[179.0, 1.0], [180.0, 1.0], [179.9993, 1.5], [179.9993, 2.0]]);
    let east = ring(&[[-180.0, 1.0], [-179.0, 1.0], [-180.0, 2.0]]);
    let hut = ring(&[[179.9999, 5.0], [180.0, 5.0], [180.0, 5.0001], [179.9999, 5.0001]]);
    let land = Obstacles::new([west, east, hut]).unwrap();
    assert!(!land.is_free(LatLon::new(0.0, 180.0), LatLon::new(3.0, 180.0)).unwrap());
    assert!(land.contains(LatLon::new(5.00005, 179.99995)).unwrap());
}

/// A spike down to `(4, -3)`. The way round it from `(0, 0)` to `(8, 0)` is two sides of length 5.
const SPIKE: [[f32; 2]; 3] = [[4.0, -3.0], [5.0, 9.0], [3.0, 9.0]];

fn assert_goes_round_the_spike<P: Place + PartialEq + Debug>(place: fn([f32; 2]) -> P) {
    let [from, corner, to] = [[0.0, 0.0], SPIKE[0], [8.0, 0.0]].map(place);
    let obstacles = Obstacles::new([SPIKE.map(place)]).unwrap();
    let navigator = Navigator::new([SPIKE.map(place)], 1.0).unwrap();
    for trip in [obstacles.shortest_path(from, to), navigator.path(from, to)] {
        let trip = trip.unwrap().unwrap();
        assert_eq!((trip.places, trip.length), (vec![from, corner, to], 10.0));
    }
    assert_eq!(navigator.table(&[from], &[to]).unwrap().get(0, 0), Some(10.0));
    let graph = obstacles.spanner(&[from, to], 1.1).unwrap();
    assert!(graph.node_weights().map(|node| node.place()).eq([from, to, corner]));
    assert!(graph.edge_weights().eq(&[5.0, 5.0]));
    assert!(obstacles.contains(place([4.0, 0.0])).unwrap());
}

#[test]
fn places_may_be_of_the_callers_own_type() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    struct Spot(f64, f64);
    impl Place for Spot {
        fn to_map(&self) -> [f64; 2] {
            [self.0, self.1]
        }

        fn from_map([x, y]: [f64; 2]) -> Self {
            Spot(x, y)
        }
    }
    assert_goes_round_the_spike(|[x, y]| Spot(x.into(), y.into()));
    assert_goes_round_the_spike(|[x, y]| (f64::from(x), f64::from(y)));
    #[cfg(feature = "geo-types")]
    assert_goes_round_the_spike(|[x, y]| geo_types::Point::<f64>::new(x.into(), y.into()));
}

#[test]
fn places_may_be_in_single_precision() {
    assert_goes_round_the_spike(|place| place);
    assert_goes_round_the_spike(|[x, y]| (x, y));
    #[cfg(feature = "geo-types")]
    {
        assert_goes_round_the_spike(geo_types::Point::<f32>::from);
        assert_goes_round_the_spike(geo_types::Coord::<f32>::from);
        let spike = geo_types::Polygon::<f32>::new(SPIKE.to_vec().into(), Vec::new());
        let trip = Obstacles::new([spike]).unwrap().shortest_path([0.0_f32, 0.0], [8.0, 0.0]);
        assert_eq!(trip.unwrap().unwrap().length, 10.0);
    }
    #[cfg(feature = "mint")]
    {
        assert_goes_round_the_spike(mint::Point2::<f32>::from);
        assert_goes_round_the_spike(mint::Vector2::<f32>::from);
    }
}

#[test]
fn single_precision_is_measured_in_double_and_rounded_at_the_end() {
    let tenth = |place: [f32; 2]| place.map(|x| x / 10.0);
    let wide = |place: [f32; 2]| place.map(f64::from);
    let [from, corner, to] = [[0.0, 0.0], SPIKE[0], [8.0, 0.0]].map(tenth);
    let trip = Navigator::new([SPIKE.map(tenth)], 1.0).unwrap().path(from, to).unwrap().unwrap();
    assert_eq!(trip.places, [from, corner, to]);
    let expected = euclid(&wide(from), &wide(corner)) + euclid(&wide(corner), &wide(to));
    assert!((trip.length - expected).abs() < 1e-15, "{} for {expected}", trip.length);

    // The projection on the right side, which runs from the tip along `(1, 12)`.
    let foot = Obstacles::new([SPIKE]).unwrap().snap([4.25, 3.0]).unwrap().unwrap();
    let share = (0.25 + 6.0 * 12.0) / 145.0_f64;
    assert!(euclid(&wide(foot), &[4.0 + share, -3.0 + 12.0 * share]) < 1e-6, "{foot:?}");
}

#[test]
fn free_space_may_have_parts_that_share_sides() {
    use geospanner::obstacles::Layout;
    let room = |x: f64| [[x, 0.0], [x + 4.0, 0.0], [x + 4.0, 3.0], [x, 3.0]];
    let prepare = |second, monitor| {
        Obstacles::prepare(&Layout::default().within([room(0.0), room(second)]), monitor)
    };
    let monitor = Monitor::default();
    let path = |second| prepare(second, &monitor).unwrap().shortest_path([1.0, 1.0], [7.0, 1.0]);
    assert_eq!(path(4.0).unwrap().unwrap().length, 6.0);
    assert_eq!(path(4.5).unwrap(), None);
    monitor.cancel();
    assert_eq!(prepare(4.0, &monitor).unwrap_err(), geospanner::Error::Cancelled);
}

#[test]
fn a_snapped_place_is_free_even_after_it_is_rounded() {
    let spike = Obstacles::new([SPIKE]).unwrap();
    for step in 0..100_u8 {
        let [x, y] = spike.snap([4.1, 0.05 * f32::from(step)]).unwrap().unwrap().map(f64::from);
        // The side from (4, -3) to (5, 9), whose line is exact in `f64` for these numbers.
        assert!((0.0..1e-4).contains(&(12.0 * (x - 4.0) - (y + 3.0))), "{x}, {y}");
    }
}

#[test]
fn an_edge_through_an_obstacle_never_holds_and_parted_points_are_no_failure() {
    let plan = Obstacles::within(
        square(0.0, 0.0, 9.0),
        [[[4.0, 0.0], [5.0, 0.0], [5.0, 9.0], [4.0, 9.0]]],
    )
    .unwrap();
    let mut graph = UnGraph::<_, f64>::default();
    let [a, b, c] =
        [[1.0, 1.0], [1.0, 4.0], [8.0, 4.0]].map(|it| graph.add_node(Waypoint::Point(it)));
    assert_eq!(plan.stretch(&graph).unwrap().value, f64::INFINITY);
    graph.add_edge(a, b, 4.5);
    assert_eq!(plan.stretch(&graph).unwrap().value, 1.5);
    graph.add_edge(b, c, 7.0);
    let found = plan.stretch(&graph).unwrap();
    assert!(!found.holds(1e9) && found.blocked == Some([b, c]));
    let panic = std::panic::catch_unwind(|| plan.assert_stretch(&graph, 9.0)).unwrap_err();
    assert_eq!(
        panic.downcast_ref::<String>().unwrap(),
        "the edge from node 1 to node 2 enters an obstacle"
    );
}

#[test]
fn a_directed_graph_is_measured_both_ways() {
    let post = Obstacles::new([square(9.0, 9.0, 1.0)]).unwrap();
    let mut graph = petgraph::graph::DiGraph::<_, f64>::new();
    let [a, b, c] =
        [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]].map(|it| graph.add_node(Waypoint::Point(it)));
    for (from, to, length) in [(a, b, 3.0), (b, c, 4.0), (c, a, 5.0)] {
        graph.add_edge(from, to, length);
    }
    let worst = post.stretch(&graph).unwrap().worst.unwrap();
    assert_eq!((worst.path, worst.length, worst.distance), (vec![b, c, a], 9.0, 3.0));
}
