//! Metrics without coordinates: words under edit distance, and a table of distances.

use geospanner::metric::{self, DistanceMatrix};
use geospanner::pairs::SspdBuilder;
use geospanner::petgraph::algo::astar;

/// The fewest insertions, deletions and replacements that turn one word into the other.
fn edits(a: &&str, b: &&str) -> f64 {
    let mut row: Vec<_> = (0..=b.len()).collect();
    for (i, x) in a.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.bytes().enumerate() {
            let best = (diagonal + usize::from(x != y)).min(row[j].min(row[j + 1]) + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()] as f64
}

fn main() -> Result<(), geospanner::Error> {
    let words = ["cold", "cord", "card", "ward", "warm", "word", "worm", "wold", "scold", "swarm"];
    let graph = metric::spanner(&words, &edits, 1.5)?;
    println!("{} edges, stretch {}", graph.edge_count(), metric::stretch(&graph, &edits)?.value);

    let estimate = |node| edits(&graph[node], &"swarm");
    let route = astar(&graph, 0.into(), |node| graph[node] == "swarm", |e| *e.weight(), estimate);
    if let Some((length, path)) = route {
        println!("{length} edits: {:?}", path.iter().map(|&node| graph[node]).collect::<Vec<_>>());
    }

    let pairs = SspdBuilder::new(1.0).reduce(true).build_metric(&words, &edits)?;
    println!("{} semi-separated pairs of weight {}", pairs.len(), pairs.weight());

    // A table is checked once, and is then a metric on the points 0..n.
    let table = DistanceMatrix::from_rows(&[[0.0, 2.0, 5.0], [2.0, 0.0, 4.0], [5.0, 4.0, 0.0]])?;
    println!("{} edges on the table", metric::spanner(&table.points(), &table, 1.5)?.edge_count());
    if let Err(error) =
        DistanceMatrix::from_rows(&[[0.0, 2.0, 7.0], [2.0, 0.0, 4.0], [7.0, 4.0, 0.0]])
    {
        println!("refused: {error}");
    }
    Ok(())
}
