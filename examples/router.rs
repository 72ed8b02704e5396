//! Many exact routes in one graph: prepare once, query from several threads, then change weights.

use geospanner::petgraph::graph::NodeIndex;
use geospanner::routing::Router;
use geospanner::{Shape, spanner};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut graph = spanner(&Shape::Uniform.generate::<2>(10_000, 1), 1.5)?;
    let router = Router::new(&graph)?;

    let depot = NodeIndex::new(0);
    std::thread::scope(|scope| {
        for shop in [10, 20, 30].map(NodeIndex::new) {
            let router = &router;
            scope
                .spawn(move || println!("to {}: {:?}", shop.index(), router.distance(depot, shop)));
        }
    });

    // Jam one route. New weights need no new order.
    let shop = NodeIndex::new(10);
    let usual = router.route(depot, shop)?.ok_or("no route")?;
    for step in usual.nodes.windows(2) {
        let edge = graph.find_edge(step[0], step[1]).ok_or("no edge")?;
        graph[edge] *= 3.0;
    }
    let detour = router.reweighted(&graph)?.route(depot, shop)?.ok_or("no route")?;
    println!("usually {:.4}, around the jam {:.4}", usual.length, detour.length);
    Ok(())
}
