use geospanner::obstacles::{ObstacleBuilder, Obstacles, Polygon};
use geospanner::{EARTH_RADIUS, LatLon};
use petgraph::graph::EdgeIndex;
use proptest::prelude::*;
use proptest::sample::select;

use super::{build, lengths, visibility_graph};
use crate::common::globe::direction;
use crate::common::{apart, config, spanner_stretch};

/// The land between two meridians and two parallels, in degrees. The east may be beyond 180.
#[derive(Debug, Clone, Copy)]
struct Land {
    west: f64,
    east: f64,
    south: f64,
    north: f64,
}

impl Land {
    /// As a file has it: cut at the date line.
    fn polygons(self) -> Vec<Polygon<LatLon>> {
        let parts = [[self.west, self.east.min(180.0)], [-180.0, self.east - 360.0]];
        let ring = |[west, east]: [f64; 2]| {
            [(self.south, west), (self.south, east), (self.north, east), (self.north, west)]
                .map(|(lat, lon)| LatLon::new(lat, lon))
        };
        parts.into_iter().filter(|[west, east]| west < east).map(|part| ring(part).into()).collect()
    }

    fn holds(self, [x, y, z]: [f64; 3]) -> bool {
        let lon = y.atan2(x).to_degrees();
        let lat = z.atan2(x.hypot(y)).to_degrees();
        (self.south..=self.north).contains(&lat)
            && (lon - self.west).rem_euclid(360.0) <= self.east - self.west
    }

    /// Its corners, and places just off its sides that see each other along them.
    fn shore(self) -> Vec<LatLon> {
        let steps =
            (0..=((self.east - self.west) / 3.0) as u32).map(|k| self.west + 3.0 * f64::from(k));
        let lats =
            [self.south - 0.02, self.north + 0.02].into_iter().filter(|lat| lat.abs() < 90.0);
        let off = lats.flat_map(|lat| steps.clone().map(move |lon| LatLon::new(lat, lon)));
        off.chain(self.polygons().into_iter().flat_map(|it| it.exterior)).collect()
    }
}

fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    let product =
        [0, 1, 2].map(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
    let length = product.iter().map(|x| x * x).sum::<f64>().sqrt();
    product.map(|x| x / length)
}

/// Between each two meridians or parallels that it meets, the arc must be free at `slack` metres to its
/// left or its right.
fn sees(lands: &[Land], from: &LatLon, to: &LatLon, slack: f64) -> bool {
    let arc = apart(from, to) / EARTH_RADIUS;
    let slack = slack / EARTH_RADIUS;
    if !(1e-9..std::f64::consts::PI - 1e-9).contains(&arc) {
        return arc < 1.0 || lands.is_empty();
    }
    let a = direction(from);
    let left = cross(a, direction(to));
    let ahead = cross(left, a);
    let mut cuts = vec![0.0, arc];
    for land in lands {
        for (sin, cos) in [land.west, land.east].map(|lon| lon.to_radians().sin_cos()) {
            cuts.push(
                (sin * a[0] - cos * a[1])
                    .atan2(cos * ahead[1] - sin * ahead[0])
                    .rem_euclid(std::f64::consts::PI),
            );
        }
        for lat in [land.south, land.north] {
            let turn = (lat.to_radians().sin() / a[2].hypot(ahead[2])).acos();
            cuts.extend(
                [-turn, turn]
                    .map(|turn| (ahead[2].atan2(a[2]) + turn).rem_euclid(std::f64::consts::TAU)),
            );
        }
    }
    cuts.retain(|&cut| cut <= arc);
    cuts.sort_by(f64::total_cmp);
    cuts.windows(2).filter(|two| two[1] - two[0] > 1e-7 + 10.0 * slack).all(|two| {
        let (sin, cos) = (0.5 * (two[0] + two[1])).sin_cos();
        let beside = |shift: f64| [0, 1, 2].map(|k| cos * a[k] + sin * ahead[k] + shift * left[k]);
        [-slack, slack].into_iter().any(|shift| !lands.iter().any(|land| land.holds(beside(shift))))
    })
}

/// For each of 48 directions from a place, whether there is land just beside it.
fn surroundings(lands: &[Land], place: LatLon) -> Vec<bool> {
    let near = |(sin, cos): (f64, f64)| match place.lat.abs() {
        90.0 => LatLon::new(place.lat * 0.9999, sin.atan2(cos).to_degrees()),
        _ => LatLon::new(place.lat + 0.01 * sin, place.lon + 0.01 * cos),
    };
    let places = (0..48).map(|k| (0.1 + f64::from(k) * 0.131).sin_cos()).map(near);
    places.map(|it| lands.iter().any(|land| land.holds(direction(&it)))).collect()
}

/// The corners at which lands touch, and which no path may pass.
fn pinches(lands: &[Land]) -> Vec<LatLon> {
    let corners = lands.iter().flat_map(|land| land.polygons()).flat_map(|it| it.exterior);
    let is_pinch = |&corner: &LatLon| {
        let around = surroundings(lands, corner);
        (0..48).filter(|&k| around[k] != around[(k + 1) % 48]).count() > 2
    };
    corners.filter(is_pinch).collect()
}

fn land() -> impl Strategy<Value = Land> {
    let width = prop_oneof![6 => 1..5, 1 => Just(12)];
    (-6..6, width, -3..3, 1..4).prop_map(|(west, width, south, height)| {
        // A band around the globe is a cap, so that the sea stays in one piece more often.
        let (south, height) =
            if width == 12 { (if south < 0 { -3 } else { 2 }, 1) } else { (south, height) };
        let [west, east, south, north] =
            [west, west + width, south, (south + height).min(3)].map(|x| 30.0 * f64::from(x));
        Land { west, east, south, north }
    })
}

fn check_routes(lands: &[Land], spots: &[(i32, i32)], t: f64) {
    let obstacles = Obstacles::new(lands.iter().flat_map(|land| land.polygons())).unwrap();
    let pinches = pinches(lands);
    let is_clear = |a: &LatLon, b: &LatLon| {
        pinches.iter().all(|it| apart(a, it) + apart(it, b) > apart(a, b) + 1e-3)
    };
    let mut points: Vec<_> = spots
        .iter()
        .map(|&(lat, lon)| LatLon::new(15.0 * f64::from(lat), 15.0 * f64::from(lon)))
        .collect();
    // A point at a pinch may belong to either side.
    points.retain(|&place| {
        let is_free = surroundings(lands, place).contains(&false);
        assert_eq!(obstacles.contains(place).unwrap(), !is_free, "{place:?}");
        is_free && is_clear(&place, &place)
    });
    // Only at a pole can a pinch leave a wedge so wide that paths turn in it.
    let at_poles = [-89.99, 89.99]
        .into_iter()
        .flat_map(|lat| (-6..6).map(move |k| LatLon::new(lat, 30.0 * f64::from(k))));
    let shores = lands.iter().flat_map(|land| land.shore()).chain(at_poles);
    let places: Vec<_> = points.iter().copied().chain(shores).collect();
    let plain = visibility_graph(&places, |a, b| {
        (is_clear(a, b) && sees(lands, a, b, 1e-3)).then(|| apart(a, b))
    });
    let plain = lengths(&plain, points.len());
    let mut graph = build(&obstacles, &points, t);
    // Every other case keeps a few of those edges, and is lightened.
    if points.len() % 2 == 1 {
        let is_kept = |edge: EdgeIndex, &length| edge.index().is_multiple_of(3).then_some(length);
        let kept =
            graph.filter_map(|node, it| (node.index() < points.len()).then(|| it.place()), is_kept);
        graph = ObstacleBuilder::new(t).lighten(true).complete(&kept, &obstacles).unwrap().graph;
    }
    for edge in graph.raw_edges() {
        let [a, b] = [edge.source(), edge.target()].map(|end| graph[end].place());
        assert!(sees(lands, &a, &b, 2.1), "{a:?} {b:?}");
        assert!((edge.weight - apart(&a, &b)).abs() <= 1e-9 * edge.weight);
    }
    for (a, row) in lengths(&graph, points.len()).into_iter().enumerate() {
        for (b, length) in row.into_iter().enumerate().take(a) {
            let (ends, plain) = ([points[a], points[b]], plain[a][b]);
            let path = obstacles.shortest_path(ends[0], ends[1]).unwrap();
            let exact = path.map_or(f64::INFINITY, |path| path.length);
            // The plain graph keeps 2 km off the parallels.
            assert!(
                0.998 * plain - 5e3 <= exact && exact <= plain + 10.0,
                "{ends:?}: {exact} for {plain}"
            );
            assert!(
                exact - 1.0 <= length && length <= t * exact + 1.0,
                "{ends:?}: {length} for {exact}"
            );
        }
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    #[ignore = "slow"]
    fn routes_cross_the_date_line_and_the_poles(
        lands in prop::collection::vec(land(), 0..5),
        spots in prop::collection::vec((-6..=6, -12..=12), 2..14),
        t in select(&[1.001, 1.05, 1.5][..]),
    ) {
        check_routes(&lands, &spots, t);
    }
}

#[test]
fn no_route_passes_between_lands_that_touch_at_a_pole() {
    let land = |west, east, south| Land { west, east, south, north: 90.0 };
    let lands = [land(0.0, 30.0, 30.0), land(120.0, 240.0, 0.0)];
    check_routes(&lands, &[(3, -2), (0, 8), (4, 5), (-1, 12), (-6, 0)], 1.001);
}

#[test]
fn a_look_goes_as_far_as_the_antipode_and_no_farther() {
    check_routes(&[], &[(6, 0), (-6, 0)], 1.001);
    check_routes(
        &[Land { west: -120.0, east: -60.0, south: 0.0, north: 30.0 }],
        &[(6, 0), (-1, -5)],
        1.001,
    );
}

#[test]
fn many_places_on_an_open_globe_keep_the_stretch() {
    let spots = geospanner::Shape::Uniform.points(300, 1);
    let places: Vec<_> = spots.map(|[x, y]| LatLon::new(180.0 * y - 90.0, 360.0 * x)).collect();
    for t in [1.05, 2.0, 30.0] {
        let graph = build(&Obstacles::new(Vec::<Vec<LatLon>>::new()).unwrap(), &places, t);
        assert!(spanner_stretch(&graph, |a, b| apart(&a.place(), &b.place())) <= t * (1.0 + 1e-9));
    }
}

#[test]
#[cfg(feature = "io")]
#[ignore = "reads GEOSPANNER_DATA"]
fn sea_routes_between_real_ports() {
    use geospanner::io::{Geometry, Reader, Text};
    use geospanner::spatial::LayoutFiles;

    let open = |name| {
        Text::open(format!("{}/world/{name}", std::env::var("GEOSPANNER_DATA").unwrap())).unwrap()
    };
    let ports = Reader::new().points(&open("ports.geojson")).unwrap();
    let Geometry::Globe(ports) = ports.geometry() else { panic!() };
    let mut files = LayoutFiles::default();
    files.avoid = Some(open("land.geojson"));
    let layout = Reader::new().layout(&files, None).unwrap();
    let land = layout.polygons();
    let land =
        Obstacles::new(land.iter().map(|it| it.map(|&[lon, lat]| LatLon { lat, lon }))).unwrap();
    let built =
        geospanner::obstacles::ObstacleBuilder::new(1.05).snap(true).build(ports, &land).unwrap();
    let graph = &built.graph;
    assert!(built.snaps.len() == 666 && graph.edge_count() <= 6 * graph.node_count());
    assert_eq!(land.blocked_edges(graph, |node| graph[node].place()).unwrap(), []);
    let place = |port: usize| graph.raw_nodes()[port].weight.place();
    for (a, row) in lengths(graph, 40).into_iter().enumerate() {
        let exact = land
            .shortest_path(place(a), place(a * 7 % 40))
            .unwrap()
            .map_or(f64::INFINITY, |it| it.length);
        assert!((exact * (1.0 - 1e-9)..=1.05 * exact).contains(&row[a * 7 % 40]));
    }
    for lon in [179.9996, 180.0, -179.99998] {
        assert!(
            !land.is_free(LatLon::new(-16.7, lon), LatLon::new(-17.1, lon)).unwrap(),
            "Taveuni has a channel"
        );
    }
    // Chukotka and Wrangel Island lie across the date line.
    for [south, north] in [[64.0, 70.0], [70.0, 72.5]] {
        let ends = [south, north].map(|lat| LatLon::new(lat, 180.0));
        assert!(
            land.shortest_path(ends[0], ends[1]).unwrap().unwrap().length
                > 1.05 * apart(&ends[0], &ends[1])
        );
    }
}
