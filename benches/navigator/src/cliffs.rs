//! Pairs of like jobs, of which one could cost far more than the other. Each prints their ratio.

use std::f64::consts::TAU;

use geospanner::Shape;
use geospanner::obstacles::{Layout, Navigator, NavigatorBuilder};

use crate::measure::{Measured, measure, once};
use crate::{STRETCH, Spot, TABLE};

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

fn compare<A, B>(work: &str, [costly, base]: [&str; 2], one: &Measured<A>, other: &Measured<B>) {
    println!(
        "{work}: {costly} {:.4} s and {:.0} MB, {base} {:.4} s and {:.0} MB: {:.1} times the time, {:.1} the memory",
        one.seconds,
        one.megabytes,
        other.seconds,
        other.megabytes,
        one.seconds / other.seconds,
        one.megabytes / other.megabytes
    );
}

pub fn many_by_one() {
    let (navigator, [many, others]) = town(158);
    let [tall, wide] = [[&many[..], &others[..1]], [&others[..1], &many[..]]]
        .map(|[sources, targets]| measure(|| navigator.table(sources, targets).unwrap()));
    compare("A table among 25,000 houses", ["1,000 by 1", "1 by 1,000"], &tall, &wide);
}

/// The larger town has no router until its first large table.
pub fn large_town() {
    let [large, small] = [140, 122].map(town).map(|(navigator, [sources, targets])| {
        [(); 2].map(|()| once(|| navigator.table(&sources, &targets).unwrap()))
    });
    let towns = ["19,600 houses", "15,000"];
    compare("The first table of 1,000 by 1,000", towns, &large[0], &small[0]);
    compare("The second", towns, &large[1], &small[1]);
}

/// From Rotterdam to every half degree.
pub fn grid(sea: &Navigator<Spot>) {
    let centre = |it: u32| [f64::from(it % 720) / 2.0 - 179.75, f64::from(it / 720) / 2.0 - 89.75];
    let cells: Vec<Spot> = (0..720 * 360).map(centre).collect();
    let Measured { seconds, megabytes, .. } = once(|| sea.table(&[[3.95, 52.0]], &cells).unwrap());
    println!(
        "One port to 259,200 cells: {seconds:.1} s, and {megabytes:.0} MB beyond the navigator"
    );
}

pub fn clearance_among_houses() {
    clearance("25,000 houses", &houses(158));
}

pub fn clearance(name: &str, layout: &Layout<Spot>) {
    let [with, without] = [layout.clone().clearance(0.5), layout.clone()]
        .map(|layout| measure(|| drop(prepare(&layout))));
    compare(&format!("Preparing {name}"), ["with a clearance", "without"], &with, &without);
}

pub fn zones() {
    let layout = houses(50);
    let [many, few] = [300, 100].map(|count| {
        let builder = (1..=count).fold(NavigatorBuilder::new(STRETCH), |builder, it| {
            builder.zone(it.to_string(), [circle([25.0 * PLOT; 2], 2.4 * f64::from(it), 64)])
        });
        measure(|| drop(builder.build(&layout).unwrap()))
    });
    compare("Preparing concentric zones among 2,500 houses", ["300", "100"], &many, &few);
}

pub fn disc() {
    let ends = circle([0.0; 2], 1.5, 14);
    let [fine, coarse] = [100_000, 10_000].map(|vertices| {
        let navigator = Navigator::new([circle([0.0; 2], 1.0, vertices)], STRETCH).unwrap();
        let trips = || ends.iter().map(|&[x, y]| navigator.distance([x, y], [-x, -y]).unwrap());
        measure(|| trips().collect::<Vec<_>>())
    });
    compare("14 trips around a disc", ["100,000 vertices", "10,000"], &fine, &coarse);
}

pub fn refusals() {
    let posts =
        cells(100).map(|([x, y], [u, v, ..])| rectangle([x + 25.0 * u, y + 25.0 * v], [0.1; 2]));
    let bars = (0..4000).map(|it| 2.0 * f64::from(it)).flat_map(|at| {
        [rectangle([at, -1.0], [1.0, 8001.0]), rectangle([-1.0, at], [8001.0, 1.0])]
    });
    for (work, t, layout) in [
        ("t = 1 among 10,000 posts", 1.0, Layout::new(posts)),
        ("4,000 bars across 4,000 others", STRETCH, Layout::new(bars)),
    ] {
        let Measured { result, seconds, megabytes } =
            once(|| NavigatorBuilder::new(t).build(&layout).expect_err("it is too large"));
        println!("{work}: after {seconds:.1} s and {megabytes:.0} MB, \"{result}\"");
    }
}
