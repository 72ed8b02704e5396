//! The three applications, each with its check: one change, depots and shops, and fees at each stop.
//!
//! `cargo run --release --example applications -- [POINTS]`

use geospanner::applications::{hop_stretch, partite_stretch, weighted_stretch};
use geospanner::metric::Manhattan;
use geospanner::{Builder, Shape, distance};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let count = std::env::args().nth(1).map_or(Ok(4000), |text| text.parse())?;
    let points = Shape::Uniform.generate::<2>(count, 1);
    let report = |name: &str, edges: usize, stretch: f64| {
        println!("{name}: {:.0} edges a point, stretch {stretch:.3}", edges as f64 / count as f64);
    };

    // Every trip needs at most one change.
    let flights = Builder::new(2.0).two_hop(&points)?;
    let graph = flights.graph();
    report("two hops, t = 2", graph.edge_count(), hop_stretch(graph, &distance, 2)?.value);
    match flights.middle(0.into(), 1.into())? {
        Some(change) => println!("  from 0 to 1, change at {}", change.index()),
        None => println!("  from 0 to 1 there is an edge"),
    }

    // Edges run only between a depot and a shop.
    let is_depot: Vec<_> = (0..count).map(|index| index % 2 == 0).collect();
    let graph = Builder::new(5.0).partite(&points, &is_depot)?;
    report(
        "bipartite, t = 5",
        graph.edge_count(),
        partite_stretch(&graph, &distance, &is_depot)?.value,
    );

    // Each point charges a fee for arriving and for leaving.
    let fees: Vec<_> = (0..count).map(|index| (index % 10) as f64 / 1000.0).collect();
    let graph = Builder::new(3.0).weighted(&points, &fees)?;
    report(
        "weighted, t = 3",
        graph.edge_count(),
        weighted_stretch(&graph, &distance, &fees)?.value,
    );

    // Each of them works under any metric too.
    let graph = Builder::new(2.0).two_hop_metric(&points, &Manhattan)?.into_graph();
    report(
        "two hops, Manhattan, t = 2",
        graph.edge_count(),
        hop_stretch(&graph, &Manhattan, 2)?.value,
    );
    Ok(())
}
