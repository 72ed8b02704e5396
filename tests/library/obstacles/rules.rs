use std::ops::ControlFlow;

use geospanner::obstacles::{ObstacleBuilder, Obstacles, Polygon};
use geospanner::{Error, LatLon, Shape};
use petgraph::graph::{EdgeIndex, UnGraph};

fn square(x: f64, y: f64, size: f64) -> Vec<[f64; 2]> {
    vec![[x, y], [x + size, y], [x + size, y + size], [x, y + size]]
}

#[test]
fn paths_pass_a_touch_but_not_a_shared_side() {
    let obstacles =
        Obstacles::new([square(0.0, 0.0, 2.0), square(2.0, 2.0, 2.0), square(2.0, 4.0, 1.0)])
            .unwrap();
    let places =
        [[1.0, 3.0], [3.0, 1.0], [0.0, 4.0], [5.0, 4.0], [1.0, 1.0], [2.0, -1.0], [2.0, 9.0]];
    let graph = UnGraph::<(), ()>::from_edges([(0, 1), (2, 3), (4, 4), (5, 6)]);
    let blocked = obstacles.blocked_edges(&graph, |node| places[node.index()]).unwrap();
    assert_eq!(blocked, [1, 2].map(EdgeIndex::new));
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
    assert!(empty.is_free([0.0, 0.0], [2.0, 2.0]).unwrap());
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
    let stopped = ObstacleBuilder::new(2.0).on_progress(|_| ControlFlow::Break(()));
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

#[test]
fn places_may_be_of_the_callers_own_type() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    struct Spot(f64, f64);
    impl geospanner::Point<2> for Spot {
        fn position(&self) -> [f64; 2] {
            [self.0, self.1]
        }
    }
    impl From<[f64; 2]> for Spot {
        fn from([x, y]: [f64; 2]) -> Self {
            Spot(x, y)
        }
    }
    fn check<P: geospanner::obstacles::Place + From<[f64; 2]> + PartialEq + std::fmt::Debug>() {
        let wall = Obstacles::new([[[4.0, -3.0], [5.0, 9.0], [3.0, 9.0]].map(P::from)]).unwrap();
        let [from, corner, to] = [[0.0, 0.0], [4.0, -3.0], [8.0, 0.0]].map(P::from);
        assert_eq!(wall.shortest_path(from, to).unwrap().unwrap().places, [from, corner, to]);
        assert!(wall.spanner_on(&[[0.0; 3]], 1.1).is_err());
    }
    check::<Spot>();
    check::<(f64, f64)>();
    #[cfg(feature = "geo-types")]
    check::<geo_types::Point>();
}

#[test]
fn free_space_may_have_parts_that_share_sides_but_do_not_overlap() {
    use geospanner::obstacles::Layout;
    let room = |x: f64| [[x, 0.0], [x + 4.0, 0.0], [x + 4.0, 3.0], [x, 3.0]];
    let prepare = |second, monitor| {
        Obstacles::prepare(&Layout::default().within([room(0.0), room(second)]), monitor)
    };
    let monitor = geospanner::Monitor::default();
    let path = |second| prepare(second, &monitor).unwrap().shortest_path([1.0, 1.0], [7.0, 1.0]);
    assert_eq!(path(4.0).unwrap().unwrap().length, 6.0);
    assert_eq!(path(4.5).unwrap(), None);
    assert!(prepare(3.0, &monitor).unwrap_err().to_string().contains("parts that overlap"));
    monitor.cancel();
    assert_eq!(prepare(4.0, &monitor).unwrap_err(), geospanner::Error::Cancelled);
}
