//! Spanners around obstacles, beside a plain spanner and a plain visibility graph:
//! `cargo bench --features io,obstacles --bench obstacles`. The towns and the sea routes need `GEOSPANNER_DATA`.

#[allow(dead_code)]
mod common;

use std::time::Instant;

use common::{Plane, heading, time, triangulate};
use geospanner::io::{Geometry, Reader, Text};
use geospanner::obstacles::{ObstacleBuilder, Obstacles};
use geospanner::spatial::LayoutFiles;
use geospanner::{LatLon, Shape};

/// A building in each cell of a square grid, turned and moved at random unless they are aligned.
fn buildings(across: usize, is_aligned: bool, scale: f64) -> Vec<[Plane; 4]> {
    let building = |(cell, random): (usize, [f64; 4])| {
        let [u, v, turn, size] = if is_aligned { [0.5, 0.5, 0.0, 0.5] } else { random };
        let (sin, cos) = (7.0 * turn).sin_cos();
        let half = 0.15 + 0.15 * size;
        let centre = [(cell % across) as f64 + 0.5 * u, (cell / across) as f64 + 0.5 * v];
        [[-half, -0.2], [half, -0.2], [half, 0.2], [-half, 0.2]]
            .map(|corner| corner.map(|x| scale * x))
            .map(|[x, y]| [centre[0] + cos * x - sin * y, centre[1] + sin * x + cos * y])
    };
    Shape::Uniform.points(across * across, 1).enumerate().map(building).collect()
}

/// What testing every two corners against every side would take on one thread, estimated from a sample.
fn plain_seconds(rings: &[&[Plane]]) -> f64 {
    let sides: Vec<_> = rings
        .iter()
        .flat_map(|ring| (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]]))
        .collect();
    let turn = |[a, b]: [Plane; 2], c: Plane| {
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    };
    let parts =
        |one: [Plane; 2], other: [Plane; 2]| turn(one, other[0]) * turn(one, other[1]) < 0.0;
    let start = Instant::now();
    let sample = 5000;
    for pair in Shape::Uniform.points::<2>(sample, 2) {
        let way = pair.map(|share| sides[(share * sides.len() as f64) as usize][0]);
        std::hint::black_box(sides.iter().any(|&side| parts(way, side) && parts(side, way)));
    }
    start.elapsed().as_secs_f64() / sample as f64 * 0.5 * (sides.len() as f64).powi(2)
}

fn row(name: &str, rings: &[&[Plane]], points: usize, build: impl FnMut() -> [usize; 2]) {
    let vertices = rings.concat();
    let built = time(build);
    let [nodes, edges] = built.result;
    let seconds = built.seconds;
    let delaunay = time(|| triangulate(&vertices)).seconds;
    let plain = plain_seconds(rings);
    let count = vertices.len();
    let ratio = seconds / delaunay;
    let gain = plain / seconds;
    println!(
        "| {name} | {count} | {points} | {nodes} | {edges} | {seconds:.3} s | {ratio:.0} | {gain:.0} |"
    );
}

/// Eight ponds of 12 sides among the first 15,000 towns of `d18512.tsp`, each a hundredth of the map across.
fn ponds(data: &str) {
    let towns = Reader::new().points(&Text::open(format!("{data}/d18512.tsp")).unwrap()).unwrap();
    let mut towns = towns.geometry().flat::<2>().unwrap()[..15_000].to_vec();
    let pond = |[x, y]: Plane| {
        let turns = (0..12).map(|k| (f64::from(k) * std::f64::consts::TAU / 12.0).sin_cos());
        turns.map(|(sin, cos)| [x + 40.0 * cos, y + 40.0 * sin]).collect::<Vec<_>>()
    };
    let ponds = Obstacles::new((0..8).map(|k| pond(towns[900 + 1800 * k]))).unwrap();
    towns.retain(|&town| !ponds.contains(town).unwrap());
    let columns = ["t", "Length over plain", "Time", "In plain builds", "Measuring its stretch"];
    heading("Eight ponds among 15,000 towns", &columns);
    for t in [1.05, 1.1, 1.3, 2.0] {
        let plain = time(|| geospanner::spanner(&towns, t).unwrap());
        let around = time(|| ponds.spanner(&towns, t).unwrap());
        let check = time(|| ponds.assert_stretch(&around.result, t)).seconds;
        let length =
            around.result.edge_weights().sum::<f64>() / plain.result.edge_weights().sum::<f64>();
        let (seconds, builds) = (around.seconds, around.seconds / plain.seconds);
        println!("| {t} | {length:.3} | {seconds:.3} s | {builds:.1} | {check:.3} s |");
    }
}

fn main() {
    std::env::var("GEOSPANNER_DATA").iter().for_each(|data| ponds(data));
    let columns = [
        "Obstacles",
        "Vertices",
        "Points",
        "Nodes",
        "Edges",
        "Time",
        "Delaunay times",
        "Plain graph over ours",
    ];
    heading("Around obstacles, t = 1.05", &columns);
    let builder = ObstacleBuilder::new(1.05).snap(true);
    if let Ok(data) = std::env::var("GEOSPANNER_DATA") {
        let open = |name| Text::open(format!("{data}/world/{name}")).unwrap();
        let ports = Reader::new().points(&open("ports.geojson")).unwrap();
        let Geometry::Globe(ports) = ports.geometry() else {
            return;
        };
        let mut files = LayoutFiles::default();
        files.avoid = Some(open("land.geojson"));
        let layout = Reader::new().layout(&files, None).unwrap();
        let land = layout.polygons();
        row(
            "the world's land",
            &land.iter().flat_map(|it| it.rings()).collect::<Vec<_>>(),
            ports.len(),
            || {
                let land =
                    Obstacles::new(land.iter().map(|it| it.map(|&[lon, lat]| LatLon { lat, lon })));
                let graph = builder.build(ports, &land.unwrap()).unwrap().graph;
                [graph.node_count(), graph.edge_count()]
            },
        );
    }
    let towns = [
        ("buildings", false, 1.0, 2),
        ("aligned buildings", true, 1.0, 2),
        ("huts", false, 0.2, 2),
        ("trees", false, 0.02, 100),
    ];
    for (name, is_aligned, scale, per_point) in towns {
        for across in [16, 50, 158] {
            let town = buildings(across, is_aligned, scale);
            let points: Vec<_> = Shape::Uniform
                .points(town.len() / per_point, 3)
                .map(|it| it.map(|x| x * across as f64))
                .collect();
            row(name, &town.iter().map(|it| &it[..]).collect::<Vec<_>>(), points.len(), || {
                let graph = builder
                    .build(&points, &Obstacles::new(town.iter().copied()).unwrap())
                    .unwrap()
                    .graph;
                [graph.node_count(), graph.edge_count()]
            });
        }
    }
}
