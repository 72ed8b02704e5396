//! Reading 1,000,000 rows from a file, beside spade's Delaunay triangulation of the same points.
//!
//! `cargo bench --features io --bench reading`

use std::fmt::Write;
use std::hint::black_box;
use std::time::Instant;

use geospanner::Shape;
use geospanner::io::{Reader, Text};
use spade::{DelaunayTriangulation, Point2, Triangulation};

const ROWS: usize = 1_000_000;

/// Runs of each job. The fastest counts, since noise only adds time.
const RUNS: usize = 5;

/// A file's name, its header, and the row of a numbered point.
type Dialect = (&'static str, &'static str, fn(usize, [f64; 2]) -> String);

const DIALECTS: [Dialect; 5] = [
    ("CSV", "x,y\n", |_, [x, y]| format!("{x},{y}")),
    ("spaces", "", |_, [x, y]| format!("{x} {y}")),
    ("CSV with ids and names", "id,name,x,y\n", |i, [x, y]| format!("{i},\"Town {i}\",{x},{y}")),
    ("decimal commas, CRLF", "x;y\r\n", |_, [x, y]| format!("{x};{y}\r").replace('.', ",")),
    ("TSPLIB", "NODE_COORD_SECTION\n", |i, [x, y]| format!("{} {x} {y}", i + 1)),
];

fn seconds<T>(job: impl Fn() -> T) -> f64 {
    let run = |_| {
        let start = Instant::now();
        let _result = black_box(job());
        start.elapsed().as_secs_f64()
    };
    (0..RUNS).map(run).fold(f64::INFINITY, f64::min)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let points: Vec<[f64; 2]> = Shape::Uniform.generate(ROWS, 1);
    let vertices = || points.iter().map(|&point| Point2::from(point)).collect();
    let delaunay = seconds(|| DelaunayTriangulation::<Point2<f64>>::bulk_load(vertices()).unwrap());
    println!("| Job | Seconds | Delaunay times |\n|---|---|---|\n| Delaunay | {delaunay:.3} | 1 |");

    let file = tempfile::NamedTempFile::new()?;
    for (name, header, row) in DIALECTS {
        let mut text = header.to_owned();
        points
            .iter()
            .enumerate()
            .try_for_each(|(i, &point)| writeln!(text, "{}", row(i, point)))?;
        std::fs::write(&file, text)?;
        let read = || Reader::new().points(&Text::open(&file)?);
        assert!(read()?.geometry.flat() == Some(&points[..]), "{name} was misread");
        let reading = seconds(read);
        println!("| {name} | {reading:.3} | {:.2} |", reading / delaunay);
    }
    Ok(())
}
