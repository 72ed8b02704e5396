//! Many exact routes in one graph: prepare once, query from several threads, then change roads.

use geospanner::petgraph::graph::NodeIndex;
use geospanner::routing::{Router, edge_ids};
use geospanner::{Shape, spanner};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graph = spanner(&Shape::Uniform.generate::<2>(10_000, 1), 1.5)?;
    let mut router = Router::new(&graph)?;

    let depot = NodeIndex::new(0);
    std::thread::scope(|scope| {
        for shop in [10, 20, 30].map(NodeIndex::new) {
            let router = &router;
            scope
                .spawn(move || println!("to {}: {:?}", shop.index(), router.distance(depot, shop)));
        }
    });

    let shop = NodeIndex::new(10);
    let usual = router.edge_route(depot, shop)?.ok_or("no route")?;
    let ids = edge_ids(&graph);
    let roads: Vec<_> = usual.edges.iter().map(|&number| ids[number]).collect();
    println!("usually {:.4}", usual.length);

    // Close one road for a while. No change needs a new order.
    let bridge = roads[roads.len() / 2];
    router.close_edge(&graph, bridge)?;
    println!("without the bridge {:.4?}", router.distance(depot, shop)?);
    router.reopen_edge(&graph, bridge)?;

    // Jam the whole route.
    router.update_edges(&graph, roads.iter().map(|&road| (road, Some(3.0 * graph[road]))))?;
    println!("around the jam {:.4?}", router.distance(depot, shop)?);
    Ok(())
}
