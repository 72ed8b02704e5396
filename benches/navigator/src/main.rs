//! The navigator beside Polyanya, a Delaunay triangulation and a spanner around the same land:
//! `GEOSPANNER_DATA=… cargo run --release --manifest-path benches/navigator/Cargo.toml [-- NAME…]`. [`PARTS`]
//! has the names.

mod cliffs;
mod measure;

use std::hint::black_box;

use geospanner::io::{Geometry, Reader, Text};
use geospanner::obstacles::{
    Layout, Navigator, NavigatorBuilder, ObstacleBuilder, Obstacles, Polygon,
};
use geospanner::spatial::LayoutFiles;
use geospanner::{Monitor, Shape};
use glam::Vec2;
use measure::{Measured, measure};
use spade::{DelaunayTriangulation, Point2, Triangulation};

type Spot = [f64; 2];

/// Obstacles with about so many vertices.
type MakeRings = fn(usize) -> Vec<Vec<Spot>>;

const STRETCH: f64 = 1.05;

/// The sources of a table, and its targets.
const TABLE: usize = 1000;

const PARTS: [(&str, fn()); 10] = [
    ("map", map),
    ("sea", sea),
    ("growth", growth),
    ("many-by-one", cliffs::many_by_one),
    ("large-town", cliffs::large_town),
    ("grid", grid),
    ("clearance", clearance),
    ("zones", cliffs::zones),
    ("disc", cliffs::disc),
    ("refusals", cliffs::refusals),
];

fn open(name: &str) -> Text {
    let data =
        std::env::var("GEOSPANNER_DATA").expect("GEOSPANNER_DATA names the folder of real data");
    Text::open(format!("{data}/{name}")).unwrap()
}

/// The length of each trip in turn, on one thread.
fn trips(
    navigator: &Navigator<Spot>,
    sources: &[Spot],
    targets: &[Spot],
) -> Measured<Vec<Option<f64>>> {
    measure(|| {
        sources
            .iter()
            .zip(targets)
            .map(|(&from, &to)| navigator.distance(from, to).unwrap())
            .collect()
    })
}

/// Polyanya's mesh of one part of free space, with its triangles merged into larger polygons.
fn mesh_of(part: &Polygon<Spot>) -> polyanya::Mesh {
    let ring = |ring: &[Spot]| ring[1..].iter().map(|&it| single(it)).collect::<Vec<_>>();
    let mut triangulation = polyanya::Triangulation::from_outer_edges(&ring(&part.exterior));
    triangulation.add_obstacles(part.holes.iter().map(|hole| ring(hole)));
    let mut mesh = triangulation.as_navmesh();
    while mesh.merge_polygons() {}
    mesh.bake();
    mesh
}

fn single([x, y]: Spot) -> Vec2 {
    Vec2::new(x as f32, y as f32)
}

fn map() {
    let mut files = LayoutFiles::default();
    files.avoid = Some(open("maps/aurora.wkt"));
    let parts = Reader::new().layout(&files, None).unwrap().polygons().to_vec();
    let read =
        |name| Reader::new().points(&open(name)).unwrap().geometry().flat::<2>().unwrap().to_vec();
    let [sources, targets] = ["maps/aurora_sources.csv", "maps/aurora_targets.csv"].map(read);
    let count = sources.len() as f64;
    let vertices: Vec<Point2<f64>> =
        parts.iter().flat_map(Polygon::rings).flatten().map(|&it| it.into()).collect();
    let delaunay =
        measure(|| DelaunayTriangulation::<Point2<f64>>::bulk_load(vertices.clone())).seconds;

    let meshes: Vec<_> = parts.iter().map(mesh_of).collect();
    let own_mesh = |&from| meshes.iter().find(|mesh| mesh.point_in_mesh(single(from))).unwrap();
    let own_meshes: Vec<_> = sources.iter().map(own_mesh).collect();
    let peer = measure(|| {
        let trips = own_meshes.iter().zip(sources.iter().zip(&targets));
        trips
            .map(|(mesh, (&from, &to))| {
                mesh.path(single(from), single(to)).map(|it| f64::from(it.length))
            })
            .collect::<Vec<_>>()
    });
    let peer_trip = peer.seconds / count;
    println!(
        "A game's map: Polyanya takes {:.0} µs a trip, and Delaunay {:.1} ms.\n",
        1e6 * peer_trip,
        1e3 * delaunay
    );
    println!(
        "| t | Preparing | In Delaunay times | Trip | Polyanya over ours | Table, a pair | Polyanya over ours | Length over Polyanya's: least, mean, most |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let layout = Layout::default().within(&parts);
    for t in [STRETCH, 1.0] {
        let prepared = measure(|| NavigatorBuilder::new(t).build(&layout).unwrap());
        let ours = trips(&prepared.result, &sources, &targets);
        let [rows, columns] = [&sources, &targets]
            .map(|all| all.iter().copied().rev().step_by(2).take(TABLE).collect::<Vec<_>>());
        let pair = measure(|| prepared.result.table(&rows, &columns).unwrap()).seconds
            / (TABLE * TABLE) as f64;
        let mut ratios: Vec<f64> = ours
            .result
            .iter()
            .zip(&peer.result)
            .map(|(own, other)| own.unwrap_or(f64::INFINITY) / other.unwrap())
            .collect();
        ratios.sort_by(f64::total_cmp);
        let trip = ours.seconds / count;
        print!("| {t} | {:.2} s | {:.0} ", prepared.seconds, prepared.seconds / delaunay);
        print!(
            "| {:.0} µs | {:.1} | {:.2} µs | {:.0} ",
            1e6 * trip,
            peer_trip / trip,
            1e6 * pair,
            peer_trip / pair
        );
        println!(
            "| {:.6}, {:.6}, {:.6} |",
            ratios[0],
            ratios.iter().sum::<f64>() / count,
            ratios[ratios.len() - 1]
        );
        if t == 1.0 {
            differences(&ours.result, &peer.result);
        }
    }
}

/// Counts the trips whose exact lengths are Polyanya's, but for its single precision, and lists the others.
fn differences(ours: &[Option<f64>], peer: &[Option<f64>]) {
    let mut equal = 0;
    for (row, lengths) in ours.iter().zip(peer).enumerate() {
        match lengths {
            (Some(own), Some(other)) if (own / other - 1.0).abs() <= 1e-5 => equal += 1,
            (own, other) => println!("Trip {row}: {own:?} for Polyanya's {other:?}"),
        }
    }
    println!("\nAt t = 1, {equal} of {} trips have Polyanya's lengths.", ours.len());
}

fn sea_files() -> LayoutFiles {
    let example = |name| {
        Text::open(format!("{}/../../examples/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    let mut files = LayoutFiles::default();
    files.avoid = Some(open("world/land.geojson"));
    files.passages = Some(example("canals.geojson"));
    files.zones = Some(example("zones.geojson"));
    files
}

fn grid() {
    let read = Reader::new().layout(&sea_files(), None).unwrap();
    cliffs::grid(&read.navigator_builder(STRETCH).build(&read.layout).unwrap());
}

fn clearance() {
    cliffs::clearance_among_houses();
    let mut files = LayoutFiles::default();
    files.avoid = Some(open("maps/buildings.wkt"));
    cliffs::clearance("a town's buildings", &Reader::new().layout(&files, None).unwrap().layout);
}

fn sea() {
    let read = Reader::new().layout(&sea_files(), None).unwrap();
    let ports = Reader::new().points(&open("world/ports.geojson")).unwrap();
    let Geometry::Globe(ports) = ports.geometry() else {
        return;
    };
    let ports: Vec<Spot> = ports.iter().map(|port| [port.lon, port.lat]).collect();
    let spanner = measure(|| {
        let land = Obstacles::prepare(&read.layout, &Monitor::default()).unwrap();
        ObstacleBuilder::new(STRETCH).snap(true).build(&ports, &land).unwrap()
    });
    let prepared = measure(|| read.navigator_builder(STRETCH).build(&read.layout).unwrap());
    let navigator = prepared.result;
    let mut file = Vec::new();
    navigator.save(&mut file).unwrap();
    let closing = |name| measure(|| navigator.clone().close(name).unwrap()).seconds;
    let on_globe = |[u, v]: Spot| [360.0 * u - 180.0, (2.0 * v - 1.0).asin().to_degrees()];
    let at_sea: Vec<Spot> = Shape::Uniform
        .points(4 * TABLE, 1)
        .map(on_globe)
        .filter(|&it| navigator.path(it, it).is_ok())
        .collect();
    let [sources, targets] = [&at_sea[..TABLE], &at_sea[TABLE..2 * TABLE]];

    println!(
        "The sea: a spanner of the ports takes {:.1} s. The saved navigator has {} MB.\n",
        spanner.seconds,
        file.len() / 1_000_000
    );
    println!("| Work | Time | Over the spanner |\n|---|---|---|");
    for (work, seconds) in [
        (&*format!("Preparing, in {:.0} MB", prepared.megabytes), prepared.seconds),
        ("Loading", measure(|| black_box(Navigator::<Spot>::load(&file[..]).unwrap())).seconds),
        ("Closing Suez", closing("Suez")),
        ("Closing the Arctic", closing("Arctic")),
        ("1,000 trips", trips(&navigator, sources, targets).seconds),
        (
            "A table of 1,000 by 1,000",
            measure(|| navigator.table(sources, targets).unwrap()).seconds,
        ),
    ] {
        println!("| {work} | {seconds:.3} s | {:.4} |", seconds / spanner.seconds);
    }
    let mut closed = navigator.clone();
    for name in ["Arctic", "Suez"] {
        closed.close(name).unwrap();
        let metres = closed.distance([3.95, 52.0], [103.85, 1.2]).unwrap().unwrap();
        println!(
            "Rotterdam to Singapore, with {name} closed too: {:.0} nautical miles",
            metres / 1852.0
        );
    }
}

/// A building in each cell of a square grid, turned and moved at random unless they are aligned.
fn buildings(vertices: usize, is_aligned: bool) -> Vec<Vec<Spot>> {
    let across = (vertices / 4).isqrt();
    let building = |(cell, random): (usize, [f64; 3])| {
        let [u, v, turn] = if is_aligned { [0.0; 3] } else { random };
        let (sin, cos) = (7.0 * turn).sin_cos();
        let centre = [(cell % across) as f64 + 0.5 * u, (cell / across) as f64 + 0.5 * v];
        let corners = [[-0.25, -0.2], [0.25, -0.2], [0.25, 0.2], [-0.25, 0.2]];
        corners
            .map(|[x, y]| [centre[0] + cos * x - sin * y, centre[1] + sin * x + cos * y])
            .to_vec()
    };
    Shape::Uniform.points(across * across, 1).enumerate().map(building).collect()
}

/// Two rough shores, a quarter as far apart as they are long.
fn shores(vertices: usize) -> Vec<Vec<Spot>> {
    let length = (vertices / 2) as f64;
    let shore = |(seed, [y, back]): (u64, Spot)| {
        let front = Shape::Uniform
            .points(vertices / 2, seed)
            .zip(0..)
            .map(|([it], x)| [f64::from(x), y * length + 2.0 * it]);
        front.chain([[length, back * length], [0.0, back * length]]).collect()
    };
    (1..).zip([[0.0, -0.1], [0.25, 0.35]]).map(shore).collect()
}

fn growth() {
    println!(
        "| Obstacles | 10,000 vertices | 100,000 | Growth of time | Of memory |\n|---|---|---|---|---|"
    );
    let kinds: [(&str, MakeRings); 3] = [
        ("Buildings", |count| buildings(count, false)),
        ("The same, aligned", |count| buildings(count, true)),
        ("Two facing shores", shores),
    ];
    for (name, rings) in kinds {
        let [few, many] = [10_000, 100_000]
            .map(rings)
            .map(|rings| measure(|| drop(Navigator::new(&rings, STRETCH).unwrap())));
        let [small, large] =
            [&few, &many].map(|it| format!("{:.2} s, {:.0} MB", it.seconds, it.megabytes));
        println!(
            "| {name} | {small} | {large} | {:.1} | {:.1} |",
            many.seconds / few.seconds,
            many.megabytes / few.megabytes
        );
    }
}

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    for (name, part) in PARTS {
        if chosen.is_empty() || chosen.iter().any(|it| it == name) {
            part();
            println!();
        }
    }
}
