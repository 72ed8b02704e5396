//! Pairs of like jobs, of which one could cost far more than the other.

use std::f64::consts::TAU;

use geospanner::Shape;
use geospanner::io::Reader;
use geospanner::obstacles::{Layout, Navigator, NavigatorBuilder};
use geospanner::spatial::LayoutFiles;

use crate::Spot;
use crate::measure::{Bench, OURS, nothing};

const STRETCH: f64 = 1.05;

/// The sources of a table, and its targets.
const TABLE: usize = 1000;

/// The metres from one house to the next.
const PLOT: f64 = 30.0;

fn rectangle([x, y]: Spot, [width, height]: Spot) -> Vec<Spot> {
    vec![[x, y], [x + width, y], [x + width, y + height], [x, y + height]]
}

fn circle([x, y]: Spot, radius: f64, vertices: usize) -> Vec<Spot> {
    let angles = (0..vertices).map(|it| TAU * it as f64 / vertices as f64);
    angles.map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()]).collect()
}

/// The corners of the cells of a square grid, each with four random shares.
fn cells(across: usize) -> impl Iterator<Item = (Spot, [f64; 4])> {
    let corners = (0..).map(move |it| [it % across, it / across].map(|x| PLOT * x as f64));
    corners.zip(Shape::Uniform.points(across * across, 1))
}

/// Boxes of 8 to 20 m on a shaken grid.
fn houses(across: usize) -> Layout<Spot> {
    Layout::new(cells(across).map(|([x, y], [u, v, width, height])| {
        rectangle([x + 9.0 * u, y + 9.0 * v], [8.0 + 12.0 * width, 8.0 + 12.0 * height])
    }))
}

fn prepare(layout: &Layout<Spot>) -> Navigator<Spot> {
    NavigatorBuilder::new(STRETCH).build(layout).unwrap()
}

/// A navigator among houses, and two lists of free places.
fn town(across: usize) -> (Navigator<Spot>, [Vec<Spot>; 2]) {
    let navigator = prepare(&houses(across));
    let places = [2, 3].map(|seed| {
        let all = Shape::Uniform.points(4 * TABLE, seed);
        let scaled = all.map(|it: Spot| it.map(|x| PLOT * across as f64 * x));
        scaled.filter(|&it| navigator.path(it, it).is_ok()).take(TABLE).collect()
    });
    (navigator, places)
}

/// Two rough shores, a quarter as far apart as they are long.
fn shores(vertices: usize) -> Layout<Spot> {
    let length = (vertices / 2) as f64;
    Layout::new((1..).zip([[0.0, -0.1], [0.25, 0.35]]).map(|(seed, [y, back])| {
        let heights = Shape::Uniform.points(vertices / 2, seed).zip(0..);
        let front = heights.map(|([it], x)| [f64::from(x), y * length + 2.0 * it]);
        front.chain([[length, back * length], [0.0, back * length]]).collect::<Vec<_>>()
    }))
}

/// Times `work` on the hard case, and as a yardstick on the easy one.
fn compare<C: Copy, G, R>(
    bench: &Bench,
    job: &str,
    [hard, easy]: [C; 2],
    given: impl Fn(C) -> G,
    work: impl Fn(G) -> R,
) {
    for (side, case) in [(OURS, hard), ("the like case*", easy)] {
        bench.time(job, side, || given(case), &work, nothing);
    }
}

pub fn run(bench: &Bench) {
    let table = |(navigator, [sources, targets]): (Navigator<Spot>, [Vec<Spot>; 2])| {
        navigator.table(&sources, &targets).unwrap()
    };
    let with_one = |end: usize| {
        let (navigator, mut ends) = town(158);
        ends[end].truncate(1);
        (navigator, ends)
    };
    compare(bench, "many by one", [1, 0], with_one, table);
    // The larger town has no router until its first large table.
    compare(bench, "large town", [140, 122], town, table);

    let cleared = |clearance| houses(158).clearance(clearance);
    compare(bench, "clearance", [0.5, 0.0], cleared, |it| prepare(&it));
    compare(bench, "more houses", [158, 50], houses, |it| prepare(&it));
    compare(bench, "longer shores", [100_000, 10_000], shores, |it| prepare(&it));

    let zones = |count| {
        (1..=count).fold(NavigatorBuilder::new(STRETCH), |builder, it| {
            builder.zone(it.to_string(), [circle([25.0 * PLOT; 2], 2.4 * f64::from(it), 64)])
        })
    };
    compare(bench, "zones", [300, 100], zones, |it| it.build(&houses(50)).unwrap());

    let disc = |vertices| prepare(&Layout::new([circle([0.0; 2], 1.0, vertices)]));
    compare(bench, "disc", [100_000, 10_000], disc, |navigator| {
        let across = |[x, y]: Spot| navigator.distance([x, y], [-x, -y]).unwrap();
        (circle([0.0; 2], 1.5, 14).into_iter().map(across).collect::<Vec<_>>(), navigator)
    });

    let sea = || {
        let mut files = LayoutFiles::default();
        files.avoid = Some(bench.open("avoid"));
        let centre =
            |it: u32| [f64::from(it % 720) / 2.0 - 179.75, f64::from(it / 720) / 2.0 - 89.75];
        let ends = [vec![[3.95, 52.0]], (0..720 * 360).map(centre).collect()];
        (prepare(&Reader::new().layout(&files, None).unwrap().layout), ends)
    };
    bench.time("port to grid", OURS, sea, table, nothing);

    let posts =
        cells(100).map(|([x, y], [u, v, ..])| rectangle([x + 25.0 * u, y + 25.0 * v], [0.1; 2]));
    let bars = (0..4000).map(|it| 2.0 * f64::from(it)).flat_map(|at| {
        [rectangle([at, -1.0], [1.0, 8001.0]), rectangle([-1.0, at], [8001.0, 1.0])]
    });
    for (job, t, layout) in
        [("refuse posts", 1.0, Layout::new(posts)), ("refuse bars", STRETCH, Layout::new(bars))]
    {
        let refuse = |()| NavigatorBuilder::new(t).build(&layout).expect_err("it is too large");
        bench.time(job, OURS, || (), refuse, nothing);
    }
}
