//! Reading 1,000,000 rows from a file, beside spade's Delaunay triangulation of the same points.
//!
//! `cargo bench --all-features --bench reading`

use std::fmt::Write;
use std::hint::black_box;
use std::time::Instant;

use geospanner::Shape;
use geospanner::io::{Reader, Text};
use spade::{DelaunayTriangulation, Point2, Triangulation};

const ROWS: usize = 1_000_000;

/// Runs of the two jobs, in turn so that both meet the same load. The fastest of each counts.
const RUNS: usize = 3;

/// A file's name, its header, and the row of a numbered point.
type Dialect = (&'static str, &'static str, fn(usize, [f64; 2]) -> String);

const DIALECTS: [Dialect; 11] = [
    ("CSV", "x,y\n", |_, [x, y]| format!("{x},{y}")),
    ("spaces", "", |_, [x, y]| format!("{x} {y}")),
    ("CSV with ids and names", "id,name,x,y\n", |i, [x, y]| format!("{i},\"Town {i}\",{x},{y}")),
    ("decimal commas, CRLF", "x;y\r\n", |_, [x, y]| format!("{x};{y}\r").replace('.', ",")),
    ("TSPLIB", "NODE_COORD_SECTION\n", |i, [x, y]| format!("{} {x} {y}", i + 1)),
    ("WKT column", "WKT,name\n", |i, [x, y]| format!("\"POINT ({x} {y})\",Town {i}")),
    ("DIMACS", "p aux sp co 1000000\n", |i, [x, y]| format!("v {} {x} {y}", i + 1)),
    ("OBJ", "", |_, [x, y]| format!("v {x} {y} 0")),
    ("PLY as text", PLY, |_, [x, y]| format!("{x} {y}")),
    ("GPX", "<gpx>", |i, [x, y]| format!("<wpt lon='{x}' lat='{y}'/>{}", last(i, "</gpx>"))),
    ("GraphML", "<graphml><key id='x'/><key id='y'/><graph>", |i, [x, y]| {
        let end = last(i, "</graph></graphml>");
        format!("<node id='{i}'><data key='x'>{x}</data><data key='y'>{y}</data></node>{end}")
    }),
];

const PLY: &str = "ply\nformat ascii 1.0\nelement vertex 1000000\nproperty double x\nproperty double y\nend_header\n";

fn last(row: usize, end: &str) -> &str {
    if row + 1 == ROWS { end } else { "" }
}

fn seconds<T>(job: impl Fn() -> T) -> f64 {
    let start = Instant::now();
    let _result = black_box(job());
    start.elapsed().as_secs_f64()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let points: Vec<[f64; 2]> = Shape::Uniform.generate(ROWS, 1);
    let vertices = || points.iter().map(|&point| Point2::from(point)).collect();
    let triangulate = || DelaunayTriangulation::<Point2<f64>>::bulk_load(vertices()).unwrap();
    println!("| File | Reading, s | Delaunay, s | Ratio |\n|---|---|---|---|");

    let file = tempfile::NamedTempFile::new()?;
    for (name, header, row) in DIALECTS {
        let mut text = header.to_owned();
        points
            .iter()
            .enumerate()
            .try_for_each(|(i, &point)| writeln!(text, "{}", row(i, point)))?;
        std::fs::write(&file, text)?;
        let read = || Reader::new().flat(true).points(&Text::open(&file)?);
        let set = read()?;
        let in_space = set
            .geometry()
            .flat()
            .is_some_and(|all| all.iter().map(|&[x, y, _]| [x, y]).eq(points.clone()));
        assert!(in_space || set.geometry().flat() == Some(&points[..]), "{name} was misread");
        let mut reading = f64::INFINITY;
        let mut delaunay = f64::INFINITY;
        for _ in 0..RUNS {
            reading = reading.min(seconds(read));
            delaunay = delaunay.min(seconds(triangulate));
        }
        println!("| {name} | {reading:.3} | {delaunay:.3} | {:.2} |", reading / delaunay);
    }
    Ok(())
}
