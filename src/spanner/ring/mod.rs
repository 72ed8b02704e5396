//! The default spanner: the paper's ring construction, with no edge for a pair that is served.
//!
//! [`local`] settles pairs of near neighbours as the greedy spanner would. It leaves the rest of
//! a site's pairs to [`hubs`], which covers them by the ring decomposition.

mod hubs;
mod local;

use super::rounds::{self, Terms};
use crate::Result;
use crate::control::Control;
use crate::space::{Cloud, Id, Link, Tree};

/// The edges of the ring spanner of distinct points.
pub(super) fn links<const D: usize>(
    cloud: &Cloud<D>,
    stretch: f64,
    seed: u64,
    control: &Control,
) -> Result<Vec<Link>> {
    let tree = Tree::new(&cloud.points, 0..cloud.len() as Id, cloud.surface);
    span(&Terms::new(&tree, stretch), seed, control)
}

fn span<const D: usize>(terms: &Terms<D>, seed: u64, control: &Control) -> Result<Vec<Link>> {
    let mut draft = local::span(terms, control)?;
    hubs::complete(terms, &mut draft, seed, control)?;
    Ok(rounds::links(terms.tree, &draft.graph, draft.edges))
}

/// A graph that serves every pair except those still owed.
struct Draft {
    graph: crate::paths::Adjacency,
    edges: usize,
    /// A site still owes the pairs that it owns beyond this chord. Infinite for most.
    owed_beyond: Vec<f64>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shape;
    use crate::space::Copies;
    use crate::spanner::emit;

    /// With few pairs or none counting as near, the second phase must do nearly everything.
    #[test]
    fn hubs_alone_hold_the_stretch() {
        for (seed, &shape) in (0..).zip(Shape::ALL) {
            let all = shape.generate::<2>(400, seed);
            let points =
                Vec::from_iter(Copies::find(&all).originals.iter().map(|&id| all[id as usize]));
            let cloud = Cloud::new(&points).unwrap();
            let tree = Tree::new(&points, 0..points.len() as Id, cloud.surface);
            for (stretch, rank) in [(1.1, 0), (1.5, 30), (3.0, 30)] {
                let mut terms = Terms::new(&tree, stretch);
                terms.rank = rank;
                let graph =
                    emit::graph(&points, &cloud, span(&terms, seed, &Control::default()).unwrap());
                assert!(graph.edge_count() < 6 * points.len(), "{shape:?} at {stretch}");
                for from in graph.node_indices() {
                    let paths = petgraph::algo::dijkstra(&graph, from, None, |edge| *edge.weight());
                    for to in graph.node_indices() {
                        let limit =
                            stretch * (1.0 + 1e-9) * crate::distance(&graph[from], &graph[to]);
                        assert!(paths[&to] <= limit, "{shape:?} at {stretch}");
                    }
                }
            }
        }
    }
}
