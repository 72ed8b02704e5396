//! Errors, snapping, limits and saved files, on scenes whose answers are known.

use std::ops::ControlFlow;

use geospanner::obstacles::{Layout, Navigator, NavigatorBuilder, Passage, Polygon, SnapTo};
use geospanner::{Error, LatLon, Monitor};

use crate::oracle::Spot;

fn block([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Vec<Spot> {
    vec![[left, bottom], [right, bottom], [right, top], [left, top]]
}

/// An island from 0 to 10, with a lake from 2 to 8.
fn island() -> Layout<Spot> {
    Layout::new([Polygon {
        exterior: block([0.0, 10.0], [0.0, 10.0]),
        holes: vec![block([2.0, 8.0], [2.0, 8.0])],
    }])
}

/// The same with a canal, and a zone that fills the canal's mouth.
fn harbour() -> Navigator<Spot> {
    let canal = Passage::new("canal", [[0.0, 5.0], [2.0, 5.0]]).length(3.0);
    let builder =
        NavigatorBuilder::new(1.05).passage(canal).zone("ice", [block([-1.0, 0.0], [4.0, 6.0])]);
    builder.build(&island()).unwrap()
}

#[test]
fn errors_name_their_cause() {
    let message =
        |builder: NavigatorBuilder<Spot>| builder.build(&island()).unwrap_err().to_string();
    let builder = || NavigatorBuilder::new(1.1);
    let bow = [[0.0, 1.0], [2.0, 3.0], [2.0, 1.0], [0.0, 3.0]];
    for (builder, words) in [
        (NavigatorBuilder::new(0.99), "at least 1, but it is 0.99"),
        (NavigatorBuilder::new(f64::NAN), "NaN"),
        (
            builder().passage(Passage::new("Kiel", [[-1.0, 5.0], [1.0, 5.0]])),
            "passage \"Kiel\": point 1, at 1, 5, is inside",
        ),
        (
            builder().passage(Passage::new("Kiel", [[-1.0, 5.0]])),
            "passage \"Kiel\": expected 2 or more",
        ),
        (
            builder().passage(Passage::new("Kiel", [[-1.0, 5.0], [f64::NAN, 0.0]])),
            "passage \"Kiel\": coordinate 0",
        ),
        (
            builder().passage(Passage::new("Kiel", [[-1.0, 5.0], [3.0, 5.0]]).length(-1.0)),
            "its length",
        ),
        (builder().zone("ice", [bow]), "zone \"ice\": polygon 0 has a ring that crosses itself"),
        (builder().size_limit(10), "more than 10"),
    ] {
        let message = message(builder);
        assert!(message.contains(words), "{message}");
    }
    assert!(
        builder()
            .build(&island().clearance(-1.0))
            .unwrap_err()
            .to_string()
            .contains("the clearance")
    );
    let mut navigator = harbour();
    assert!(navigator.set_closed(["ice", "Suez"]).unwrap_err().to_string().contains("\"Suez\""));
    assert_eq!(navigator.closed().count(), 0);
    assert_eq!(
        navigator.path([5.0, 5.0], [1.0, 1.0]),
        Err(Error::PointInObstacle { point: 1, place: [1.0, 1.0] })
    );
}

#[test]
fn a_clone_has_its_own_closures() {
    let open = harbour();
    let mut closed = open.clone();
    closed.close("ice").unwrap();
    let length = |navigator: &Navigator<Spot>| navigator.distance([-4.0, 5.0], [5.0, 5.0]).unwrap();
    assert_eq!([&open, &closed].map(length), [Some(10.0), None]);
    closed.open("ice").unwrap();
    assert_eq!(
        std::thread::scope(|scope| scope.spawn(|| length(&closed)).join().unwrap()),
        Some(10.0)
    );
}

#[test]
fn a_bad_position_spoils_only_its_own_pair() {
    let sources = [[3.0, 3.0], [f64::NAN, 0.0], [3.0, 4.0]];
    let found = harbour()
        .paths(&sources, &[[7.0, 7.0], [5.0, 5.0], [6.0, 8.0]], &Monitor::default())
        .unwrap();
    assert!(matches!(found[1], Err(Error::InvalidCoordinate { point: 1, .. })));
    assert_eq!(found[2].as_ref().unwrap().as_ref().unwrap().length, 5.0);
    assert!(harbour().paths(&sources, &[], &Monitor::default()).is_err());
}

#[test]
fn the_main_body_is_the_largest_that_passages_join() {
    let snapped = |mut navigator: Navigator<Spot>, snap| {
        navigator.set_snap(snap);
        let found = navigator.snapped(&[[5.0, 1.5], [5.0, 7.0]], &Monitor::default()).unwrap();
        found.into_iter().collect::<Result<Vec<_>, _>>().unwrap()
    };
    let closed_lake = NavigatorBuilder::new(1.05).build(&island()).unwrap();
    assert_eq!(snapped(closed_lake.clone(), SnapTo::Shore), [[5.0, 2.0], [5.0, 7.0]]);
    assert_eq!(snapped(closed_lake, SnapTo::MainBody), [[5.0, 0.0], [5.0, 10.0]]);
    assert_eq!(snapped(harbour(), SnapTo::MainBody), [[5.0, 2.0], [5.0, 7.0]]);
}

#[test]
fn nothing_and_everything_may_be_an_obstacle() {
    let nothing = NavigatorBuilder::new(1.1).build(&Layout::default()).unwrap();
    assert_eq!(
        nothing.distance([-3e149, 0.0], [0.0, 4e149]).unwrap().map(|it| (it / 1e148).round()),
        Some(50.0)
    );
    let ocean = NavigatorBuilder::new(1.0).build(&Layout::default()).unwrap();
    let length =
        ocean.distance(LatLon::new(10.0, 20.0), LatLon::new(-10.0, -160.0)).unwrap().unwrap();
    assert!((length / geospanner::EARTH_RADIUS - std::f64::consts::PI).abs() < 1e-9);
    let rounded = ocean.path(LatLon::new(45.0, -60.0), LatLon::new(-45.0, 120.0)).unwrap().unwrap();
    assert!(rounded.places.len() > 2, "no one arc joins antipodes");
    let nowhere = Layout::default().within(Vec::<Polygon<Spot>>::new());
    let nowhere = NavigatorBuilder::new(1.1).snap(SnapTo::MainBody).build(&nowhere).unwrap();
    assert!(matches!(
        nowhere.path([0.0, 0.0], [1.0, 1.0]),
        Err(Error::PointInObstacle { point: 0, .. })
    ));
}

#[test]
fn coordinates_may_reach_the_limits() {
    for scale in [1e-120, 1e149] {
        let wall = [[4.0, -3.0], [5.0, 9.0], [3.0, 9.0]].map(|it| it.map(|x| x * scale));
        let length = Navigator::new([wall], 1.05).unwrap().distance([0.0, 0.0], [8.0 * scale, 0.0]);
        assert!((length.unwrap().unwrap() / scale - 10.0).abs() < 1e-9);
    }
}

#[test]
fn long_calls_report_and_can_be_cancelled() {
    let stop = Monitor::new(|_| ControlFlow::Break(()));
    assert_eq!(
        NavigatorBuilder::new(1.1).monitor(&stop).build(&island()).unwrap_err(),
        Error::Cancelled
    );
    let places = [[3.0, 3.0]];
    assert_eq!(harbour().table_monitored(&places, &places, &stop), Err(Error::Cancelled));
    assert_eq!(harbour().paths(&places, &places, &stop), Err(Error::Cancelled));
}

#[test]
fn a_cut_or_changed_file_is_refused() {
    let mut file = Vec::new();
    harbour().save(&mut file).unwrap();
    for at in 0..file.len() {
        assert!(
            matches!(
                Navigator::<Spot>::load(&file[..at]),
                Err(Error::CutFile { what: "navigator" })
            ),
            "{at}"
        );
        let mut changed = file.clone();
        changed[at] ^= 0x10;
        assert!(Navigator::<Spot>::load(&changed[..]).is_err(), "{at}");
    }
    assert!(matches!(
        Navigator::<Spot>::load(&[&file[..], b"x"].concat()[..]),
        Err(Error::DamagedFile { what: "navigator" })
    ));
    assert!(matches!(
        Navigator::<Spot>::load(&b"x,y\n1,2\n"[..]),
        Err(Error::ForeignFile { what: "navigator" })
    ));
    assert!(matches!(Navigator::<LatLon>::load(&file[..]), Err(Error::Unsupported { .. })));
}

/// The first is the office of `examples/data`, and the second an island across the date line.
#[test]
fn files_of_version_1_are_read() {
    let mut office =
        Navigator::<Spot>::load(&include_bytes!("version_1_plane.navigator")[..]).unwrap();
    assert!(office.names().eq(["side door", "wet floor"]));
    let across =
        |office: &Navigator<Spot>| office.distance([13.0, 10.0], [16.0, 10.0]).unwrap().unwrap();
    assert!((across(&office) - 3.0).abs() < 1e-9);
    office.close("side door").unwrap();
    assert!((across(&office) - (1_f64.hypot(6.5) + 6.4 + 4_f64.hypot(6.1))).abs() < 1e-9);

    let ocean = Navigator::load(&include_bytes!("version_1_globe.navigator")[..]).unwrap();
    let trip = ocean.path(LatLon::new(-0.1, 178.0), LatLon::new(-0.1, -178.0)).unwrap().unwrap();
    assert_eq!(trip.places[1..3], [LatLon::new(0.0, 179.0), LatLon::new(0.0, 181.0)]);
}

/// Under a size limit that no router meets, the same graph is searched, and must give the same table.
#[test]
fn a_search_stands_in_for_a_router_that_is_too_large() {
    let cells = (0..24 * 24).map(|it| [it % 24, it / 24].map(f64::from));
    let town = Layout::new(cells.map(|[x, y]| block([x, x + 0.5], [y, y + 0.5])));
    let places: Vec<Spot> =
        (0..12).map(|it| [f64::from(it * 2) + 0.7, f64::from(it * 7 % 24)]).collect();
    for ferry in [40.0, 3.0] {
        let builder = NavigatorBuilder::new(1.05)
            .passage(Passage::new("ferry", [[2.7, 2.7], [20.7, 20.7]]).length(ferry))
            .zone("fair", [block([5.0, 18.0], [10.0, 14.0])]);
        let mut routed = builder.build(&town).unwrap();
        let mut file = Vec::new();
        builder.size_limit(64_000).build(&town).unwrap().save(&mut file).unwrap();
        let mut searched = Navigator::<Spot>::load(&file[..]).unwrap();
        assert!(format!("{routed:?}").contains("has_router: true"));
        assert!(format!("{searched:?}").contains("has_router: false"));
        for closed in [&[][..], &["fair"], &["fair", "ferry"]] {
            let [expected, found] = [&mut routed, &mut searched].map(|navigator| {
                navigator.set_closed(closed).unwrap();
                navigator.table(&places, &places).unwrap()
            });
            for (a, b) in (0..12).flat_map(|a| (0..12).map(move |b| (a, b))) {
                let Some(length) = expected.get(a, b) else {
                    assert_eq!(found.get(a, b), None);
                    continue;
                };
                assert!((found.get(a, b).unwrap() - length).abs() < 1e-9);
                let taut = searched.distance(places[a], places[b]).unwrap().unwrap();
                assert!(
                    length / 1.05 <= taut + 1e-9 && taut <= length + 1e-9,
                    "{taut} for {length}"
                );
            }
        }
    }
}

/// The two sides overlap only in part, and their arcs would otherwise part by a rounding or by up to a metre.
#[test]
fn a_side_that_a_closed_zone_shares_on_the_globe_is_closed() {
    for turn in [|[x, y]: Spot| [x, y], |[x, y]: Spot| [y, x]] {
        let placed = |ring: Vec<Spot>| ring.into_iter().map(turn).collect::<Vec<_>>();
        let land = Layout::new([placed(block([-31.0, -30.0], [38.0, 41.3]))]).on_globe();
        let ice = placed(block([-30.0, -29.0], [40.1, 43.0]));
        let mut navigator = NavigatorBuilder::new(1.0).zone("ice", [ice]).build(&land).unwrap();
        let length = |it: &Navigator<Spot>| {
            it.distance(turn([-29.9, 40.0]), turn([-30.1, 41.4])).unwrap().unwrap()
        };
        assert!(length(&navigator) < 170e3);
        navigator.close("ice").unwrap();
        assert!(length(&navigator) > 400e3);
    }
}
