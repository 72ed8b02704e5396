//! The numbers that the stretch and the dimension fix for a whole construction.

use crate::geometry::{Id, Tree};
use crate::graph::Adjacency;
use crate::graph::allowance::with_ties;
use crate::graph::network::WeightedEdge;
use crate::witness::batch::Demand;
use crate::witness::{DirectionGrid, Query};

/// The range grows by a factor, for dimensions up to 2, 3 and more. Wider rounds need fewer sweeps,
/// and list more pairs in vain.
const GROWTH: [f64; 3] = [2.0, 1.5, 1.3];

/// Nearest neighbours for each cone that count as near. More keeps more sites in the rounds, which
/// run on all threads, and makes the searches of thin inputs longer.
const RANK_PER_CONE: usize = 64;

/// Sites that a search may expand during a sweep, where a failure only lists the pair.
const BUDGET: usize = 32;

/// Searches in one sweep, for each cone.
const SEARCHES_PER_CONE: usize = 8;

/// No spanning tree has a greater stretch than its number of points, so more changes nothing.
const MAX_STRETCH: f64 = 1e10;

/// How hard a site tries before it leaves the rounds.
#[derive(Clone, Copy)]
pub(crate) struct SweepLimits {
    /// Sites that one search may expand.
    pub budget: usize,
    /// Searches in one sweep.
    pub searches: usize,
    /// Pairs that it lists in one round.
    pub candidates: usize,
}

/// What stays the same from round to round.
pub(crate) struct Parameters<'a, const D: usize> {
    pub tree: &'a Tree<D>,
    pub stretch: f64,
    /// The edges to start from, between inputs. None is a loop, or lighter than its distance.
    pub kept: &'a [WeightedEdge],
    pub directions: DirectionGrid,
    /// About how many edges it takes to serve every direction from a site.
    pub cones: usize,
    /// A pair is *near* if one end is among this many nearest neighbours of the other.
    pub rank: usize,
    /// The factor between the ranges of two rounds.
    pub growth: f64,
    pub limits: SweepLimits,
}

impl<'a, const D: usize> Parameters<'a, D> {
    pub fn new(tree: &'a Tree<D>, stretch: f64) -> Self {
        let stretch = with_ties(stretch.min(MAX_STRETCH));
        let dimension = if tree.surface == crate::Surface::Globe {
            2
        } else if D > 4 {
            tree.dimension()
        } else {
            D
        };
        let per_axis = std::f64::consts::PI / (1.0 / stretch).acos();
        let cones = per_axis.powi(dimension as i32 - 1).clamp(2.0, 4096.0).ceil() as usize;
        let rank = RANK_PER_CONE * cones.max(4);
        Parameters {
            tree,
            stretch,
            kept: &[],
            directions: DirectionGrid::new(D, tree.surface, stretch),
            cones,
            growth: GROWTH[dimension.clamp(2, 4) - 2],
            rank,
            limits: SweepLimits {
                budget: BUDGET,
                searches: SEARCHES_PER_CONE * cones,
                candidates: 4 * cones + 8,
            },
        }
    }

    /// Asks that a graph serve all pairs.
    pub fn demand<'b>(&'b self, graph: &'b Adjacency) -> Demand<'b, D> {
        let Parameters { tree, stretch, .. } = *self;
        Demand { tree, outgoing: graph, incoming: None, least_ratio: 1.0, stretch }
    }

    /// Asks whether a pair is served.
    #[inline]
    pub fn query(&self, from: Id, to: Id, budget: usize) -> Query {
        let limit = self.stretch * self.tree.distance(from, to);
        Query { from, to, stretch: self.stretch, limit, budget }
    }
}
