//! OpenStreetMap's PBF, from files that are encoded here by the format's specification.
#![cfg(feature = "osm")]

use std::collections::{BTreeSet, HashMap};

use geospanner::io::{Profile, Reader, Text};
use geospanner::petgraph::algo::dijkstra;
use geospanner::petgraph::graphmap::DiGraphMap;
use geospanner::{EARTH_RADIUS, SpatialGraph};

use crate::common::{Read, edge_ids, edges, ids, lengths};

/// The metres in a thousandth of a degree of a great circle.
const STEP: f64 = EARTH_RADIUS * std::f64::consts::PI / 180_000.0;

/// An id, the longitude and latitude in thousandths of a degree, and tags as `key=value,key=value`.
pub type Node<'a> = (i64, f64, f64, &'a str);
pub type Way<'a> = (i64, &'a [i64], &'a str);

fn varint(value: u64) -> Vec<u8> {
    let low = value as u8 & 0x7f;
    if value < 0x80 { vec![low] } else { [vec![low | 0x80], varint(value >> 7)].concat() }
}

fn number(field: u64, value: u64) -> Vec<u8> {
    [varint(field << 3), varint(value)].concat()
}

fn nested(field: u64, bytes: &[u8]) -> Vec<u8> {
    [&varint(field << 3 | 2), &varint(bytes.len() as u64), bytes].concat()
}

fn zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63) as u64
}

fn packed(field: u64, values: impl Iterator<Item = u64>) -> Vec<u8> {
    nested(field, &values.flat_map(varint).collect::<Vec<_>>())
}

fn deltas(field: u64, values: impl Iterator<Item = i64>) -> Vec<u8> {
    packed(
        field,
        values.scan(0, |last, value| Some(zigzag(value - std::mem::replace(last, value)))),
    )
}

/// One stored block of deflate, between zlib's header and its Adler-32 checksum.
fn zlib(data: &[u8]) -> Vec<u8> {
    let step = |(a, b): (u32, u32), &x: &u8| ((a + x as u32) % 65521, (b + a + x as u32) % 65521);
    let (a, b) = data.iter().fold((1, 0), step);
    let size = data.len() as u16;
    let sizes = [size.to_le_bytes(), (!size).to_le_bytes()].concat();
    [&[0x78, 1, 1], &sizes[..], data, &(b << 16 | a).to_be_bytes()].concat()
}

fn block(kind: &str, data: &[u8]) -> Vec<u8> {
    let blob = [number(2, data.len() as u64), nested(3, &zlib(data))].concat();
    let header = [nested(1, kind.as_bytes()), number(3, blob.len() as u64)].concat();
    [&(header.len() as u32).to_be_bytes(), &header[..], &blob].concat()
}

fn header(feature: &str) -> Vec<u8> {
    block("OSMHeader", &[nested(4, b"OsmSchema-V0.6"), nested(4, feature.as_bytes())].concat())
}

/// The table of a block's strings, of which the first is never used.
#[derive(Default)]
struct Strings(Vec<String>);

impl Strings {
    /// The numbers of a key, its value, the next key and so on.
    fn add(&mut self, tags: &str) -> Vec<u64> {
        let first = self.0.len() as u64 + 1;
        self.0.extend(tags.split([',', '=']).filter(|it| !it.is_empty()).map(str::to_owned));
        (first..=self.0.len() as u64).collect()
    }

    fn keys_and_values(&mut self, tags: &str) -> Vec<u8> {
        let all = self.add(tags).into_iter();
        [packed(2, all.clone().step_by(2)), packed(3, all.skip(1).step_by(2))].concat()
    }

    fn block(self, group: &[u8]) -> Vec<u8> {
        let all = [String::new()].into_iter().chain(self.0);
        let table: Vec<u8> = all.flat_map(|it| nested(1, it.as_bytes())).collect();
        block("OSMData", &[nested(1, &table), nested(2, group)].concat())
    }
}

fn units(thousandths: f64) -> i64 {
    (thousandths * 1e4).round() as i64
}

fn dense_nodes(nodes: &[Node]) -> Vec<u8> {
    let mut strings = Strings::default();
    let dense = [
        deltas(1, nodes.iter().map(|it| it.0)),
        deltas(8, nodes.iter().map(|it| units(it.2))),
        deltas(9, nodes.iter().map(|it| units(it.1))),
        packed(10, nodes.iter().flat_map(|it| strings.add(it.3).into_iter().chain([0]))),
    ];
    strings.block(&nested(2, &dense.concat()))
}

fn plain_node((id, lon, lat, tags): Node) -> Vec<u8> {
    let mut strings = Strings::default();
    let numbers = [(1, id), (8, units(lat)), (9, units(lon))].map(|(at, x)| number(at, zigzag(x)));
    let node = [numbers.concat(), strings.keys_and_values(tags)].concat();
    strings.block(&nested(1, &node))
}

/// `more` are further fields of each way.
fn ways_with(ways: &[Way], more: &[u8]) -> Vec<u8> {
    let mut strings = Strings::default();
    let mut group = Vec::new();
    for &(id, nodes, tags) in ways {
        let nodes = deltas(8, nodes.iter().copied());
        let way = [number(1, id as u64), strings.keys_and_values(tags), nodes, more.to_vec()];
        group.extend(nested(3, &way.concat()));
    }
    strings.block(&group)
}

pub fn pbf(nodes: &[Node], ways: &[Way]) -> Vec<u8> {
    [header("DenseNodes"), dense_nodes(nodes), ways_with(ways, &[])].concat()
}

fn read(reader: Reader, file: &[u8]) -> Read {
    reader.graph(&Text::read("map.osm.pbf", file)?, None)
}

fn of(profile: Profile) -> Reader {
    Reader::new().profile(profile)
}

/// The weight of the best trip between two ids, by petgraph.
fn trip(graph: &SpatialGraph, from: &str, to: &str) -> Option<f64> {
    let mut arcs = DiGraphMap::<&str, f64>::new();
    let id = ids(graph);
    for (a, b, length) in edges(graph) {
        for (a, b) in [(a, b), (b, a)].into_iter().take(2 - usize::from(graph.is_directed())) {
            let best = arcs.edge_weight(id[a], id[b]).map_or(length, |other| other.min(length));
            arcs.add_edge(id[a], id[b], best);
        }
    }
    arcs.contains_node(from).then(|| dijkstra(&arcs, from, None, |it| *it.2).get(to).copied())?
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: f64, case: &str) {
    assert!(
        found.is_some_and(|it| (it / expected - 1.0).abs() < 1e-6),
        "{case}: {found:?}, not {expected}"
    );
}

/// A way of two steps from node 1 to node 3, and a street apart from it.
fn one_way_with(way: &str, middle: &str) -> Vec<u8> {
    let nodes =
        [(1, 0., 0., ""), (2, 1., 0., middle), (3, 2., 0., ""), (8, 0., 5., ""), (9, 1., 5., "")];
    pbf(&nodes, &[(70, &[1, 2, 3], way), (71, &[8, 9], "highway=residential")])
}

/// For car, bike and foot: `>` if only forward, `<` if only backward, `=` if both, and `.` if neither.
fn passable(file: &[u8]) -> String {
    let sign = |&profile: &Profile| {
        let graph = read(of(profile), file).unwrap();
        let [there, back] = [trip(&graph, "1", "3"), trip(&graph, "3", "1")].map(|it| it.is_some());
        ['.', '>', '<', '='][usize::from(there) + 2 * usize::from(back)]
    };
    Profile::ALL.iter().map(sign).collect()
}

#[test]
fn tags_decide_who_may_use_a_way_and_in_which_direction() {
    for (expected, tags) in [
        ("===", "highway=residential"),
        ("===", "highway=trunk_link"),
        ("===", "highway=service,service=driveway"),
        (".==", "highway=service,service=emergency_access"),
        ("=..", "highway=trunk,motorroad=yes"),
        (".==", "highway=track"),
        ("===", "highway=track,access=yes"),
        (".==", "highway=path"),
        (".=.", "highway=cycleway"),
        (".==", "highway=cycleway,foot=designated"),
        ("..=", "highway=footway,access=yes"),
        (".==", "highway=footway,bicycle=dismount"),
        ("=.=", "highway=pedestrian,motorcar=yes"),
        ("..=", "highway=steps,motor_vehicle=yes"),
        ("...", "highway=construction,access=yes,foot=yes"),
        ("...", "highway=proposed"),
        ("...", "building=yes"),
        (".==", "highway=service,area=yes"),
        ("..=", "highway=pedestrian,area=yes"),
        // The hierarchy of access.
        ("...", "highway=primary,access=private"),
        ("===", "highway=primary,access=destination"),
        ("===", "highway=primary,access=unknown"),
        ("..=", "highway=primary,access=no,foot=yes"),
        ("..=", "highway=primary,vehicle=no"),
        (".==", "highway=primary,vehicle=no,bicycle=yes"),
        (".==", "highway=primary,motor_vehicle=agricultural;forestry"),
        ("===", "highway=primary,motor_vehicle=delivery; destination"),
        ("=..", "highway=primary,access=no,motor_vehicle=no,motorcar=permissive"),
        ("=.=", "highway=primary,bicycle=use_sidepath"),
        ("<==", "highway=primary,motor_vehicle:forward=no"),
        // One-way streets.
        (">>=", "highway=primary,oneway=yes"),
        (">>=", "highway=primary,oneway=1"),
        ("<<=", "highway=primary,oneway=-1"),
        ("..=", "highway=primary,oneway=reversible"),
        ("===", "highway=primary,oneway=alternating"),
        (">..", "highway=motorway"),
        ("=..", "highway=motorway,oneway=no"),
        (">>=", "highway=primary,junction=roundabout"),
        ("===", "highway=primary,junction=circular,oneway=no"),
        (">==", "highway=primary,oneway=yes,oneway:bicycle=no"),
        ("=>=", "highway=primary,oneway:bicycle=yes"),
        (">==", "highway=primary,oneway:motor_vehicle=yes"),
        (">==", "highway=primary,oneway=yes,cycleway=opposite_lane"),
        (">==", "highway=primary,oneway=yes,cycleway:left=lane,cycleway:left:oneway=-1"),
        (">>=", "highway=primary,oneway=yes,cycleway:right=lane"),
        ("..>", "highway=footway,oneway:foot=yes"),
        // Ferries.
        (".==", "route=ferry"),
        ("===", "route=ferry,motor_vehicle=yes"),
        ("==.", "route=ferry,ferry=primary,foot=no"),
    ] {
        assert_eq!(passable(&one_way_with(tags, "")), expected, "{tags}");
    }
}

#[test]
fn a_barrier_is_reached_from_both_sides_but_not_passed() {
    for (expected, tags) in [
        ("===", "barrier=gate"),
        ("===", "barrier=toll_booth"),
        ("===", "highway=crossing,bicycle=no"),
        ("...", "barrier=gate,access=private"),
        ("...", "barrier=gate,locked=yes"),
        ("..=", "barrier=gate,access=no,foot=yes"),
        (".==", "barrier=bollard,access=yes"),
        ("===", "barrier=bollard,motor_vehicle=yes"),
        ("..=", "barrier=stile"),
        ("...", "barrier=wall"),
        ("===", "barrier=yes,access=yes"),
    ] {
        assert_eq!(passable(&one_way_with("highway=residential", tags)), expected, "{tags}");
    }
    let graph = read(Reader::new(), &one_way_with("highway=residential", "barrier=block")).unwrap();
    assert_near(trip(&graph, "1", "2"), STEP, "one side");
    assert_near(trip(&graph, "3", "2/2"), STEP, "the other");
}

#[test]
fn times_are_seconds_at_the_limit_or_at_the_usual_speed() {
    let at = |speed: f64| 2.0 * STEP / speed * 3.6;
    for (profile, tags, there, back) in [
        (Profile::Car, "highway=residential", at(30.0), at(30.0)),
        (Profile::Car, "highway=primary,maxspeed=70", at(70.0), at(70.0)),
        (Profile::Car, "highway=primary,maxspeed=25 mph", at(40.2336), at(40.2336)),
        (
            Profile::Car,
            "highway=primary,maxspeed=70 km/h,maxspeed:backward=25mph",
            at(70.0),
            at(40.2336),
        ),
        (Profile::Car, "highway=primary,maxspeed:forward=80;40", at(40.0), at(60.0)),
        (Profile::Car, "highway=primary,maxspeed:forward=none,maxspeed=walk", at(130.0), at(5.0)),
        (Profile::Car, "highway=primary,maxspeed:forward=0,maxspeed=signals", at(60.0), at(60.0)),
        (
            Profile::Car,
            "highway=primary,maxspeed:forward=DE:zone30,maxspeed=IT:urban",
            at(30.0),
            at(50.0),
        ),
        (Profile::Car, "highway=primary,maxspeed:type=GB:nsl_single", at(96.56064), at(96.56064)),
        (Profile::Bike, "highway=primary,maxspeed=70,maxspeed:backward=10", at(15.0), at(10.0)),
        (Profile::Bike, "highway=path,bicycle=dismount", at(5.0), at(5.0)),
        (Profile::Foot, "highway=primary,maxspeed=70", at(5.0), at(5.0)),
        (Profile::Foot, "route=ferry,maxspeed:forward=10 knots", at(18.52), at(20.0)),
        (Profile::Foot, "route=ferry,duration=25", 1500.0, 1500.0),
        (Profile::Foot, "route=ferry,duration=01:05", 3900.0, 3900.0),
        (Profile::Bike, "route=ferry,duration=0:02:30", 150.0, 150.0),
        (Profile::Car, "route=ferry,motorcar=yes,duration=P1DT2H3M", 93_780.0, 93_780.0),
        (Profile::Foot, "route=ferry,duration=a while", at(20.0), at(20.0)),
    ] {
        let graph = read(of(profile).weight("time"), &one_way_with(tags, "")).unwrap();
        assert_near(trip(&graph, "1", "3"), there, tags);
        assert_near(trip(&graph, "3", "1"), back, tags);
        assert_eq!(graph.warnings(), [], "{tags}");
    }
}

/// A bent street with a side street from its middle, and a bridge over both that shares no node.
const TOWN: ([Node; 8], [Way; 3]) = (
    [
        (1, 0., 0., ""),
        (2, 1., 0., ""),
        (3, 2., 0., ""),
        (4, 2., 1., ""),
        (5, 1., -3., ""),
        (6, 0., -1., ""),
        (7, 1., 0., ""),
        (10, 2., 2., ""),
    ],
    [
        (50, &[1, 2, 2, 3, 4], "highway=primary,name=Große Straße"),
        (51, &[5, 2], "highway=residential,oneway=yes"),
        (52, &[6, 7, 10], "highway=primary,bridge=yes"),
    ],
);

#[test]
fn nodes_are_junctions_and_edges_keep_their_way() {
    let graph = read(Reader::new(), &pbf(&TOWN.0, &TOWN.1)).unwrap();
    assert_eq!(ids(&graph), ["1", "2", "4", "5", "6", "10"]);
    assert_eq!(edge_ids(&graph), ["50", "50", "50", "50", "51", "52", "52"]);
    assert_near(trip(&graph, "5", "4"), 5.0 * STEP, "along the bend");
    assert_eq!([trip(&graph, "4", "5"), trip(&graph, "1", "10")], [None; 2]);
    assert_eq!(graph.edge_line(3.into()).unwrap().len(), 3 * 2);
    let mut attributes = graph.edge_attributes(3.into());
    assert!(attributes.any(|it| it == ("name", "Große Straße", true)));
    assert_eq!(graph.warnings(), []);
}

#[test]
fn order_repeats_and_encodings_of_blocks_change_nothing() {
    let (nodes, ways) = TOWN;
    let expected = read(Reader::new(), &pbf(&nodes, &ways)).unwrap();
    let mut mixed = vec![header("DenseNodes"), ways_with(&ways[1..], &[])];
    mixed.extend(nodes.into_iter().rev().map(plain_node));
    mixed.push(pbf(&nodes[..4], &ways[..2]));
    let graph = read(Reader::new(), &mixed.concat()).unwrap();
    assert_eq!((ids(&graph), edges(&graph)), (ids(&expected), edges(&expected)));

    // The last of these positions is Osmium's mark of a missing node.
    let lats = deltas(9, [0, 0, i32::MAX.into()].into_iter());
    let carried = [lats, deltas(10, [0, 30_000, i32::MAX.into()].into_iter())].concat();
    let file = [header("DenseNodes"), ways_with(&[(7, &[1, 2, 3], "highway=road")], &carried)];
    let graph = read(Reader::new(), &file.concat()).unwrap();
    assert_eq!(ids(&graph), ["1", "2"]);
    assert_near(trip(&graph, "1", "2"), 3.0 * STEP, "positions on ways");
}

#[test]
fn a_missing_node_splits_its_way() {
    let nodes = [1, 2, 4, 5, 7].map(|id| (id, id as f64, 0.0, ""));
    let file = pbf(&nodes, &[(9, &[0, 1, 2, 3, 4, 5, 6, 7], "route=ferry,duration=600")]);
    let graph = read(of(Profile::Foot).weight("time"), &file).unwrap();
    assert_eq!(ids(&graph), ["1", "2", "4", "5"]);
    assert_eq!(trip(&graph, "2", "4"), None);
    assert_near(trip(&graph, "4", "5"), STEP / 20.0 * 3.6, "not the whole crossing's time");
}

#[test]
fn roads_go_across_the_date_line() {
    for last in [180_000.0, 179_999.999_9] {
        let nodes =
            [(1, 179_999., 0., ""), (2, last, 0., ""), (3, -last, 0., ""), (4, -179_998., 0., "")];
        let parted: &[Way] = &[(8, &[1, 2], "highway=road"), (9, &[3, 4], "highway=road")];
        for ways in [parted, &[(8, &[1, 4], "highway=road")]] {
            let graph = read(Reader::new(), &pbf(&nodes, ways)).unwrap();
            assert_near(trip(&graph, "1", "4"), 3.0 * STEP, "the short way round");
        }
    }
}

#[test]
fn history_and_files_without_roads_are_refused() {
    let history = [header("HistoricalInformation"), pbf(&TOWN.0, &TOWN.1)].concat();
    assert!(read(Reader::new(), &history).unwrap_err().message.contains("time-filter"));
    let error = read(Reader::new(), &pbf(&TOWN.0, &[(1, &[1, 2], "highway=path")])).unwrap_err();
    assert_eq!(error.hint(), Some("profile"));
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused_or_harmless() {
    let file = pbf(&TOWN.0, &TOWN.1);
    let expected = read(Reader::new(), &file).unwrap();
    for end in 0..file.len() {
        assert!(read(Reader::new(), &file[..end]).is_err(), "cut at {end}");
    }
    // The start of a further block is noticed too, however little there is of it.
    let next = ways_with(&TOWN.1, &[]);
    for end in 1..next.len() {
        assert!(read(Reader::new(), &[&file, &next[..end]].concat()).is_err(), "{end} more");
    }
    let file =
        [pbf(&TOWN.0[..4], &TOWN.1[..1]), dense_nodes(&TOWN.0[4..]), ways_with(&TOWN.1[1..], &[])];
    let file = file.concat();
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        if let Ok(graph) = read(Reader::new(), &damaged) {
            assert_eq!(edges(&graph), edges(&expected), "bit {bit}");
        }
    }
}

/// Holds each edge against its way, as a plain pass over all elements finds it. Ways without any tag that
/// restricts them must be there with every segment whose two nodes are in the file, and with no other.
#[test]
#[ignore = "needs GEOSPANNER_DATA"]
fn real_extracts_keep_each_segment_of_their_streets() {
    let folder = std::env::var("GEOSPANNER_DATA").unwrap();
    for name in ["columbus", "helsinki", "fiji"] {
        let path = format!("{folder}/osm/{name}.osm.pbf");
        let mut places = HashMap::new();
        let mut streets = HashMap::new();
        let visit = |element: osmpbf::Element| match element {
            osmpbf::Element::DenseNode(it) => drop(places.insert(it.id(), [it.lon(), it.lat()])),
            osmpbf::Element::Way(it) => {
                let tags: HashMap<_, _> = it.tags().collect();
                let words = [
                    "access", "vehicle", "motor", "bicycle", "foot", "area", "cycleway", "junction",
                ];
                let is_plain = !tags.keys().any(|key| words.iter().any(|it| key.contains(it)));
                if is_plain
                    && matches!(
                        tags.get("highway"),
                        Some(&("residential" | "primary" | "tertiary"))
                    )
                {
                    let is_one_way = matches!(tags.get("oneway"), Some(&("yes" | "-1")));
                    streets
                        .insert(it.id().to_string(), (it.refs().collect::<Vec<_>>(), is_one_way));
                }
            }
            _ => {}
        };
        osmpbf::ElementReader::from_path(&path).unwrap().for_each(visit).unwrap();
        assert!(streets.len() > 200, "{name}");
        for &profile in Profile::ALL {
            let graph = of(profile).open_graph(&path, None).unwrap();
            let mut found = HashMap::<String, f64>::new();
            for (id, length) in edge_ids(&graph).into_iter().zip(lengths(&graph)) {
                *found.entry(id).or_default() +=
                    length * if graph.is_directed() { 1.0 } else { 2.0 };
            }
            for (id, (nodes, is_one_way)) in &streets {
                let segment =
                    |two: &[i64]| Some(haversine(*places.get(&two[0])?, *places.get(&two[1])?));
                let length: f64 = nodes.windows(2).filter_map(segment).sum();
                let arcs = if *is_one_way && profile != Profile::Foot { 1.0 } else { 2.0 };
                let found = found.get(id).copied().unwrap_or(0.0);
                assert!((found - arcs * length).abs() < 1e-3, "{name}, {profile:?}, way {id}");
            }
            assert_eq!(ids(&graph).into_iter().collect::<BTreeSet<_>>().len(), graph.node_count());
        }
    }
}

fn haversine(a: [f64; 2], b: [f64; 2]) -> f64 {
    let [[lon_a, lat_a], [lon_b, lat_b]] = [a, b].map(|it| it.map(f64::to_radians));
    let half = |angle: f64| (angle / 2.0).sin().powi(2);
    2.0 * EARTH_RADIUS
        * (half(lat_b - lat_a) + lat_a.cos() * lat_b.cos() * half(lon_b - lon_a)).sqrt().asin()
}

/// Two footpaths along a river, with one bridge, and beside them fragments that lead nowhere.
#[test]
#[cfg(feature = "cli")]
fn the_manuals_footbridges_cross_the_river() {
    let bank = |first: i64, lat: f64| (0..60).map(move |at| (first + at, at as f64, lat, ""));
    let fragments = (0..24).map(|at| (200 + at, 2.0 * at as f64, -0.5, ""));
    let nodes: Vec<Node> = bank(1, 0.0).chain(bank(101, 1.0)).chain(fragments).collect();
    let steps = (1..60).chain(101..160).chain((200..224).step_by(2)).map(|at| [at, at + 1]);
    let steps: Vec<[i64; 2]> = steps.chain([[1, 101]]).collect();
    let ways: Vec<Way> =
        (1..).zip(&steps).map(|(id, it)| (id, &it[..], "highway=footway")).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("city.osm.pbf"), pbf(&nodes, &ways)).unwrap();

    let section = include_str!("../../docs/how-to.md").split("best footbridges").nth(1).unwrap();
    for line in section.split("```").nth(1).unwrap().lines().skip(1) {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_geospanner"));
        let run = command.args(line.split(' ').skip(1)).current_dir(&folder).output().unwrap();
        assert!(run.status.success(), "{line}: {run:?}");
    }
    let text = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let plan: serde_json::Value = serde_json::from_str(&text("bridges.geojson")).unwrap();
    let crosses = |link: &&serde_json::Value| {
        let [a, b] = [0, 1].map(|end| link["geometry"]["coordinates"][end][1].as_f64().unwrap());
        (a + b - 0.001).abs() < 1e-9
    };
    assert_eq!(plan["features"].as_array().unwrap().iter().filter(crosses).count(), 10);
    assert_eq!(text("bridges.svg").matches("class=\"rank\"").count(), 10);
}
