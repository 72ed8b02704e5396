//! The Rust side of the benchmark, which `main.py` runs as `geospanner-peers FAMILY FOLDER JOB…`. The folder holds
//! one input. It prints a line for each job and each side: ours, and the peers'.

mod cliffs;
mod maps;
mod measure;
mod metis;
mod points;
mod roads;

use measure::Bench;

type Spot = [f64; 2];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [family, folder, jobs @ ..] = &arguments[..] else { panic!("run benches/peers/run") };
    let bench = &Bench { folder: folder.into(), jobs: jobs.to_vec() };
    match family.as_str() {
        "points" => points::run(bench),
        "roads" => roads::run(bench),
        "maps" => maps::run(bench),
        "cliffs" => cliffs::run(bench),
        _ => {}
    }
}
