//! The Rust side of `compare.py`, through the generic functions. It reads points from a file of raw
//! `f64`, and answers each line of its input with the seconds that the job took.

use std::hint::black_box;
use std::time::Instant;

use geospanner::petgraph::graph::NodeIndex;
use geospanner::routing::Router;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give the file of the points")?;
    let numbers = |bytes: Vec<u8>| -> Vec<f64> {
        bytes.as_chunks().0.iter().map(|&number| f64::from_ne_bytes(number)).collect()
    };
    let coordinates = numbers(std::fs::read(path)?);
    let points: &[[f64; 2]] = coordinates.as_chunks().0;
    let mut router = None;
    for line in std::io::stdin().lines() {
        let line = line?;
        let (job, argument) = line.split_once(' ').ok_or("give a job and its argument")?;
        let start = Instant::now();
        match job {
            "spanner" => drop(black_box(geospanner::spanner(points, argument.parse()?)?)),
            "router" => {
                router = Some(Router::new(&geospanner::spanner(points, argument.parse()?)?)?);
            }
            _ => {
                let step = points.len() / argument.parse::<usize>()?;
                let nodes: Vec<NodeIndex> =
                    (0..argument.parse()?).map(|it: usize| NodeIndex::new(it * step)).collect();
                black_box(router.as_ref().ok_or("no router yet")?.table(&nodes, &nodes)?);
            }
        }
        println!("{}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
