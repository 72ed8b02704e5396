//! Ends on walls, snapping, and passages, on scenes whose answers are known.

use geospanner::Error;
use geospanner::obstacles::{
    Layout, Navigator, NavigatorBuilder, Obstacles, Passage, Polygon, SnapTo,
};

use crate::oracle::Spot;

fn block([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Vec<Spot> {
    vec![[left, bottom], [right, bottom], [right, top], [left, top]]
}

fn turned([x, y]: Spot, angle: f64) -> Spot {
    [x * angle.cos() - y * angle.sin() + 3.7, x * angle.sin() + y * angle.cos() - 1.3]
}

/// The length of the path, which at `t = 1` must be that of the table.
fn length(navigator: &Navigator<Spot>, from: Spot, to: Spot) -> f64 {
    let [path, cell] =
        [navigator.distance(from, to).unwrap(), navigator.table(&[from], &[to]).unwrap().get(0, 0)];
    assert!(path == cell || (path.unwrap() - cell.unwrap()).abs() < 1e-9, "{path:?}, {cell:?}");
    path.unwrap_or(f64::INFINITY)
}

/// From the middle of one face of a thin wall to that of the other, the way goes round its nearer end.
#[test]
fn an_end_on_a_wall_stays_on_its_own_side() {
    for angle in (0..60).map(|step| f64::from(step) * 0.11) {
        let tiles = [[-9.0, -2.0], [-2.0, 1.0], [1.0, 3.0]].map(|span| block([0.0, 0.01], span));
        let tiles =
            tiles.map(|ring| ring.into_iter().map(|it| turned(it, angle)).collect::<Vec<_>>());
        let navigator = Navigator::new(tiles, 1.0).unwrap();
        for (height, expected) in [(0.0, 6.01), (1.0, 4.01), (3.0, 0.01)] {
            let ends = [0.0, 0.01].map(|x| turned([x, height], angle));
            for [from, to] in [ends, ends.map(|end| end.map(|x| f64::from(x as f32)))] {
                assert!(
                    (length(&navigator, from, to) - expected).abs() < 1e-5,
                    "{angle}, {height}"
                );
            }
        }
        let inside = turned([1e-5, 0.0], angle);
        assert!(matches!(navigator.path(inside, inside), Err(Error::PointInObstacle { .. })));
    }
}

/// The rest of a shortest path is a shortest path.
#[test]
fn a_waypoint_in_single_precision_is_a_start() {
    for (offset, clearance, slack) in [(0.0, 0.0, 1e-5), (0.0, 0.7, 1e-5), (5e6, 0.7, 0.6)] {
        let place = |it| turned(it, 0.4).map(|x| x + offset);
        let wall: Vec<Spot> = block([4.0, 6.0], [-9.0, 3.0]).into_iter().map(place).collect();
        let navigator =
            NavigatorBuilder::new(1.0).build(&Layout::new([wall]).clearance(clearance)).unwrap();
        let goal = place([10.0, 0.0]);
        for waypoint in navigator.path(place([0.0, 0.0]), goal).unwrap().unwrap().places {
            let rounded = waypoint.map(|x| f64::from(x as f32));
            let [exact, found] =
                [waypoint, rounded].map(|it| navigator.distance(it, goal).unwrap().unwrap());
            assert!((exact - found).abs() < slack, "{waypoint:?}");
        }
    }
}

/// Rounding puts the bend of a fence on either side of it. From the outer side the goal is in sight.
#[test]
fn the_bend_of_a_fence_is_a_start_on_its_outer_side() {
    for angle in (0..60).map(|step| f64::from(step) * 0.11) {
        let fence = [[-9.0, -4.0], [0.0, 0.0], [9.0, -4.0]].map(|it| turned(it, angle));
        let fence = fence.map(|it| it.map(|x| x + angle));
        let navigator = Navigator::new([Polygon::line(fence)], 1.0).unwrap();
        let goal = turned([0.0, 2.0], angle).map(|x| x + angle);
        for start in [fence[1], fence[1].map(|x| f64::from(x as f32))] {
            assert!((length(&navigator, start, goal) - 2.0).abs() < 1e-5, "{angle}");
        }
    }
}

/// In `f32` the start is the bend of the fence, but it lies 0.2 behind that.
#[test]
fn a_whole_number_far_from_the_origin_stays_behind_a_fence() {
    let far = |[x, y]: Spot| [x + 6e5, y + 5e6];
    for half in [9.0, 9e3] {
        let fence = Polygon::line([[-half, -4.0], [0.0, 0.2], [half, -4.0]].map(far));
        let navigator = Navigator::new([fence], 1.0).unwrap();
        assert!(navigator.distance(far([0.0, 0.0]), far([0.0, 2.0])).unwrap() > Some(2.0 * half));
    }
}

/// A wall 0.1 thick is bent to a roof, whose ridge is the whole number `[0, 0]` in `f32`. That lies under the wall, in
/// its lower half, in its upper half or over it. Only from over it is the goal in sight.
#[test]
fn a_whole_number_far_from_the_origin_starts_outside_the_face_that_it_is_nearest_to() {
    let far = |[x, y]: Spot| [x + 6e5, y + 5e6];
    let (start, goal) = (far([0.0, 0.0]), far([0.0, 2.0]));
    for (half, ridge) in
        [9.0, 9e3].into_iter().flat_map(|it| [0.2, 0.09, 0.02, -0.1].map(|y| (it, y)))
    {
        let face = |y: f64| [[-half, y - 0.4 * half], [0.01, y], [half, y - 0.4 * half]].map(far);
        let wall: Vec<Spot> =
            face(ridge).into_iter().chain(face(ridge - 0.1).into_iter().rev()).collect();
        let is_inside = (0.0..0.1).contains(&ridge);
        let obstacles = Obstacles::new([&wall]).unwrap();
        assert_eq!(obstacles.contains(start), Ok(is_inside));
        let navigator = Navigator::new([&wall], 1.0).unwrap();
        let mut zoned =
            NavigatorBuilder::new(1.0).zone("roof", [&wall]).build(&Layout::default()).unwrap();
        zoned.close("roof").unwrap();
        for trip in [
            navigator.path(start, goal),
            zoned.path(start, goal),
            obstacles.shortest_path(start, goal),
        ] {
            let trip = trip.unwrap().unwrap();
            assert_eq!(trip.length > 2.0 * half, ridge > 0.05, "{trip:?}");
            assert_eq!(trip.snap_distances[0] > 0.0, is_inside, "{trip:?}");
            let [x, y] = [0, 1].map(|k| trip.places[0][k] - start[k]);
            let depth = ridge - 0.4 * (x - 0.01).abs() - y;
            assert!(!(1e-5..0.1 - 1e-5).contains(&depth), "{trip:?}");
            assert!((trip.length - length(&navigator, start, goal)).abs() < 1e-4, "{trip:?}");
        }
    }
    let long = Navigator::new(
        [block([-9e3, 9e3], [-0.2, 5.0]).into_iter().map(far).collect::<Vec<_>>()],
        1.0,
    );
    assert!(matches!(long.unwrap().path(start, start), Err(Error::PointInObstacle { .. })));
}

/// Land from 0 to 20, with two lakes.
fn lakeland() -> Navigator<Spot> {
    let holes = vec![block([2.0, 8.0], [2.0, 8.0]), block([12.0, 19.0], [2.0, 8.0])];
    let land = Layout::new([Polygon { exterior: block([0.0, 20.0], [-10.0, 20.0]), holes }]);
    let builder = NavigatorBuilder::new(1.0).zone("ice", [block([-2.0, 1.0], [10.0, 14.0])]);
    builder.snap(SnapTo::MainBody).build(&land).unwrap()
}

#[test]
fn two_ends_on_one_lake_stay_on_it() {
    let navigator = lakeland();
    let places = [[3.0, 5.0], [8.5, 5.0], [-4.0, 5.0], [18.0, 5.0]];
    let table = navigator.table(&places, &places).unwrap();
    assert_eq!([1, 2, 3].map(|to| table.get(0, to)), [5.0, 4.0, 50.0].map(Some));
    for (from, to) in (0..4).flat_map(|from| (0..4).map(move |to| (from, to))) {
        assert_eq!(table.get(from, to), navigator.distance(places[from], places[to]).unwrap());
    }
    for sources in [&places[..1], &places[1..3], &places[2..]] {
        crate::oracle::check_closest(&navigator, sources, &places);
    }
    let moves = |to: usize| navigator.path(places[0], places[to]).unwrap().unwrap().snap_distances;
    assert_eq!([moves(1), moves(2)], [[0.0, 0.5], [3.0, 0.0]]);
}

#[test]
fn snapping_has_a_limit_which_is_saved() {
    let mut navigator = lakeland();
    assert!(navigator.set_snap_limit(f64::NAN).is_err());
    navigator.set_snap_limit(2.5).unwrap();
    let mut file = Vec::new();
    navigator.save(&mut file).unwrap();
    let navigator = Navigator::<Spot>::load(&file[..]).unwrap();
    assert_eq!(length(&navigator, [2.0, 15.0], [-1.0, 15.0]), 1.0);
    assert_eq!(length(&navigator, [3.0, 5.0], [7.0, 5.0]), 4.0);
    for place in [[3.0, 15.0], [3.0, 5.0]] {
        let far = Error::FarFromShore { point: 0, place, distance: 3.0, limit: 2.5 };
        assert_eq!(navigator.path(place, [-1.0, 15.0]), Err(far));
    }
    // The middle of a continent is no port.
    let coast = (0..999).map(|step| turned([100.0, 0.0], f64::from(step) * 0.00629));
    let mut navigator = Navigator::new([coast.collect::<Vec<_>>()], 1.05).unwrap();
    navigator.set_snap(SnapTo::Shore);
    assert!(navigator.path([95.0, 0.0], [200.0, 0.0]).is_ok());
    assert!(matches!(navigator.path([0.0, 0.0], [200.0, 0.0]), Err(Error::FarFromShore { .. })));
}

#[test]
fn an_end_in_a_closed_zone_stays_there() {
    let mut navigator = lakeland();
    navigator.close("ice").unwrap();
    for port in [[3.0, 12.0], [-1.0, 12.0]] {
        assert_eq!(length(&navigator, port, [-5.0, 12.0]), f64::INFINITY);
        assert_eq!(length(&navigator, [-5.0, 12.0], port), f64::INFINITY);
    }
    navigator.set_snap(SnapTo::Nothing);
    let message = navigator.path([-1.0, 12.0], [-5.0, 12.0]).unwrap_err().to_string();
    assert!(message.contains("in the closed zone \"ice\""), "{message}");
    assert_eq!(length(&navigator, [-2.0, 12.0], [-5.0, 12.0]), 3.0);
}

/// Through the wall it is 10, and round it 12.
#[test]
fn a_closed_zone_closes_the_passages_that_cross_it() {
    let wall = Layout::new([block([4.0, 6.0], [-9.0, 3.0])]);
    let door = Passage::new("door", [[4.0, 0.0], [6.0, 0.0]]);
    let mut navigator = NavigatorBuilder::new(1.0)
        .passage(door)
        .zone("across", [block([4.1, 4.2], [-1.0, 1.0])])
        .zone("beside", [block([4.3, 4.4], [0.0, 1.0])])
        .zone("above", [block([4.5, 5.5], [0.0, 1.0])])
        .zone("below", [block([4.5, 5.5], [-1.0, 0.0])])
        .zone("gate", [Polygon::line([[5.8, -1.0], [5.8, 1.0]])])
        .build(&wall)
        .unwrap();
    for (closed, expected) in [
        (&[][..], 10.0),
        (&["across"], 12.0),
        (&["gate"], 12.0),
        (&["beside"], 10.0),
        (&["above", "below"], 12.0),
    ] {
        navigator.set_closed(closed).unwrap();
        assert!(
            (length(&navigator, [0.0, 0.0], [10.0, 0.0]) - expected).abs() < 1e-9,
            "{closed:?}"
        );
    }
}

#[test]
fn a_passage_is_led_out_of_the_clearance_but_not_out_of_a_wall() {
    let wall = Layout::new([block([4.0, 6.0], [-9.0, 3.0])]).clearance(1.5);
    let through = |door: Passage<Spot>| {
        let navigator = NavigatorBuilder::new(1.0).passage(door).build(&wall)?;
        Ok::<_, Error>(length(&navigator, [0.0, 0.0], [10.0, 0.0]))
    };
    let door = Passage::new("door", [[4.0, 0.0], [6.5, 0.0]]);
    assert!((through(door.clone()).unwrap() - 10.0).abs() < 1e-9);
    assert!((through(door.length(3.0)).unwrap() - 10.5).abs() < 1e-9);
    let message = through(Passage::new("door", [[4.1, 0.0], [6.5, 0.0]])).unwrap_err().to_string();
    assert!(message.ends_with("draw the passage on into open space"), "{message}");
}

#[test]
fn an_end_may_lie_at_the_tip_of_a_sharp_wedge() {
    for (tip, half_width) in [([0.0, 0.0], 0.5), ([3.0, 7.0], 0.02), ([5e5, 6e6], 0.1)] {
        let at = |[x, y]: [f64; 2]| [tip[0] + x, tip[1] + y];
        // Two walls touch at the tip, and a third leaves only another sharp wedge free behind it.
        let wall =
            |up: f64| [[0.0, 0.0], [100.0, up * half_width], [0.0, up * 50.0]].map(at).to_vec();
        let room = [[0.0, 0.0], [0.0, 50.0], [-100.0, 50.0], [-100.0, -50.0], [-0.001, -50.0]]
            .map(at)
            .to_vec();
        let walls = [wall(1.0), wall(-1.0), room];
        let navigator = Navigator::new(walls, 1.0).unwrap();
        let length = navigator.distance(tip, at([120.0, 0.0])).unwrap().unwrap();
        assert!((length - 120.0).abs() < 1e-2, "{length} from {tip:?}");
    }
}

/// This far from the origin, a sealed wedge may be filled for longer than the way out of the zone.
#[test]
fn the_end_of_a_fence_in_a_closed_zone_is_in_that_zone() {
    let far = |[x, y]: Spot| [x + 512_345.613, y + 5_432_109.827];
    let fence = Layout::new([Polygon::line([[0.0, 0.0], [0.0, 3.0]].map(far))]);
    let zone: Vec<Spot> = block([-1.0, 1.0], [-1.0, 0.3]).into_iter().map(far).collect();
    let mut navigator = NavigatorBuilder::new(1.0).zone("ice", [zone]).build(&fence).unwrap();
    navigator.close("ice").unwrap();
    let trip = navigator.path(far([0.0, 0.0]), far([5.0, 5.0]));
    assert!(matches!(trip, Err(Error::PointInClosedZone { .. })), "{trip:?}");
}
