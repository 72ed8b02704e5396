//! From a pair with no short path to a shorter pair that has none either.
//!
//! The greedy spanner bridges a gap where it is narrowest, since it meets that pair first. A batch
//! sees only the pairs of its own sites, so it walks both ends of a pair towards each other before
//! it asks for an edge. If the pair's shortest path has length δ and the walks have length w, the
//! pair at their ends has no path below δ − w. The walks go on while that is beyond its limit.
//!
//! This only chooses edges, and proves nothing.

use crate::geometry::Id;
use crate::witness::{GeometricGraph, Path, Query, Search};

/// The most walks, from the two ends in turn. More follow a narrowing gap farther.
const TURNS: usize = 24;

/// A walk from each end of a pair, as its sites with the length so far.
pub(super) struct Descent([Vec<Path>; 2]);

impl Descent {
    /// Descends from the pair of `query`, whose shortest path is taken to be as long as its limit,
    /// to a pair that is at least `shortest` apart. Its budget is the patience of each walk.
    pub fn new<const D: usize>(
        graph: &GeometricGraph<D>,
        mut query: Query,
        shortest: f64,
        search: &mut Search,
    ) -> Self {
        let mut descent =
            Descent([query.from, query.to].map(|end| vec![Path { end, length: 0.0 }]));
        for turn in 0..TURNS {
            let reached = search.approach(graph, &query, shortest);
            if reached.end == query.from && turn > 0 {
                break;
            }
            let walk = &mut descent.0[turn % 2];
            let so_far = walk.pop().map_or(0.0, |last| last.length);
            let start = walk.len();
            let onward = |step: Path| Path { length: so_far + step.length, ..step };
            walk.extend(search.trail(reached.end).map(onward));
            walk[start..].reverse();
            query = Query {
                from: query.to,
                to: reached.end,
                limit: query.limit - reached.length,
                ..query
            };
        }
        descent
    }

    /// The pair that it has come to.
    pub fn ends(&self) -> [Id; 2] {
        self.0.each_ref().map(|walk| walk[walk.len() - 1].end)
    }

    /// The path for the first pair that goes by a `bridge` between those ends.
    pub fn path(self, bridge: [Path; 4]) -> Vec<Path> {
        let [mut path, back] = self.0;
        let before = path[path.len() - 1].length;
        let whole = before + bridge[3].length + back[back.len() - 1].length;
        path.extend(bridge.map(|step| Path { length: before + step.length, ..step }));
        path.extend(back.iter().rev().map(|&step| Path { length: whole - step.length, ..step }));
        path
    }
}
