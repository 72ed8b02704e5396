//! Where a made-up town needs bridges, and what they would gain.
//!
//! `cargo run --release --example missing_links [FILE]` draws it in `target/missing_links.svg` or in
//! `FILE`.

use geospanner::draw::Picture;
use geospanner::networks::DetourMeter;
use geospanner::{Shape, spanner};

/// The side of the river and that of the railway.
fn quarter([x, y]: [f64; 2]) -> [bool; 2] {
    [y > 1000.0 + 250.0 * (x / 500.0).sin(), x > 2700.0]
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let corners: Vec<_> =
        Shape::Uniform.points(2000, 1).map(|[x, y]| [4000.0 * x, 2000.0 * y]).collect();
    let mut town = spanner(&corners, 2.0)?;
    // The river has bridges near one end and in the east, and the railway is crossed only in the south.
    town.retain_edges(|town, street| {
        let Some((a, b)) = town.edge_endpoints(street) else { return false };
        let [x, y] = town[a];
        let here = quarter(town[a]);
        let there = quarter(town[b]);
        (here[0] == there[0] || !(200.0..3700.0).contains(&x)) && (here[1] == there[1] || y < 200.0)
    });

    let meter = DetourMeter::new().min_distance(100.0).gaps(3);
    let before = meter.measure(&town)?;
    let means = meter.node_means(&town, |node| town[node], |street| *street.weight(), 400.0)?;
    let values = town.node_indices().zip(means).filter_map(|(node, mean)| Some((node, mean?)));
    let picture = Picture::new(&town)?
        .values(values)
        .links(before.gaps.iter().map(|gap| [gap.from, gap.to]), "missing links");
    let file = std::env::args().nth(1).unwrap_or("target/missing_links.svg".to_owned());
    std::fs::write(&file, picture.to_string())?;

    for gap in &before.gaps {
        println!("a link of {:.0} m would spare a trip of {:.0} m", gap.distance, gap.length);
        town.add_edge(gap.from, gap.to, gap.distance);
    }
    let [before, after] =
        [before, meter.measure(&town)?].map(|report| report.overall.mean.unwrap_or(f64::NAN));
    println!("with them the mean detour falls from {before:.2} to {after:.2}; the map is {file}");
    Ok(())
}
