//! The closest of many sources: one search from all of them to the nodes, and then each target's legs and what it sees.

use super::ends::End;
use super::routes::MapNavigator;
use crate::Result;
use crate::control::{Control, Stage};
use crate::geometry::{BallTree, BoundingBall, vector};
use crate::obstacles::tasks::each;
use crate::routing::{Claim, Label};

impl MapNavigator {
    /// The claim to each target, which is the least of its column in a [`table`](Self::table).
    pub fn closest(
        &self,
        sources: &[Result<End>],
        targets: &[Result<End>],
        control: &Control,
    ) -> Result<Vec<Claim>> {
        let space = self.space();
        let claims = self.search.claims(&self.legs_of(sources, control)?)?;
        let free: Vec<(usize, &End)> = sources
            .iter()
            .enumerate()
            .filter_map(|(at, it)| Some((at, it.as_ref().ok()?)))
            .collect();
        let tree =
            BallTree::new(&free.iter().map(|it| BoundingBall::at(it.1.start)).collect::<Vec<_>>());
        each(targets.len(), Stage::Rows, control, |target| {
            let Ok(to) = &targets[target] else { return Ok(Claim::NONE) };
            let via = |best: Claim, (node, leg): (petgraph::graph::NodeIndex, f64)| {
                best.or_via(&claims[node.index()], leg)
            };
            let mut best = space.legs(to).into_iter().fold(Claim::NONE, via);
            // Only a source that is nearer in a straight line can do better, and a chord is never longer than that.
            tree.visit_near(&to.start, |item| {
                let (source, from) = free[item as usize];
                if let Some(length) = space.straight(from, to) {
                    best = best.min(Claim::new(source, length));
                }
                best.length() * (1.0 + vector::rounding::<3>())
            });
            Ok(best)
        })
    }
}
