//! The construction: tangents, the paths between points among them, and the greedy spanner of those.

use std::collections::HashSet;

use super::free_space::{FreeSpace, Turning};
use super::predicates::Position;
use super::sectors::WindingSectors;
use super::select::{PathSelection, straighten};
use super::sweep::{AngularSweep, SweepSource, Terminals};
use super::taut::keep_taut;
use crate::Result;
use crate::control::{Control, Stage};
use crate::geometry::{BallTree, BoundingBall, Copies, Id, Link};
use crate::graph::network::WeightedEdge;
use crate::graph::{Adjacency, Direction, emit};
use crate::networks::GraphGreedy;
use crate::parallel::{self, Pool};

/// The sweeps of a task, and the tasks between two checks of the size.
const TASK: usize = 64;

/// Node `i` is point `i`, and node `points.len() + v` is vertex `v`.
pub(super) struct TangentSpanner<'a> {
    pub space: &'a FreeSpace,
    pub turnings: &'a [Turning],
    /// From where each point looks.
    pub points: &'a [WindingSectors],
    /// Where each point is, which on the globe may differ by the deviation of a side.
    pub positions: &'a [Position],
    pub stretch: f64,
    pub control: &'a Control,
}

impl TangentSpanner<'_> {
    pub fn links(&self) -> Result<Vec<Link>> {
        let (points, nodes) = (self.points.len(), self.points.len() + self.turnings.len());
        if points < 2 {
            return Ok(Vec::new());
        }
        // More of the stretch for the witnesses saves time, and leaves less for saving edges.
        let witness_stretch = self.stretch.sqrt().sqrt();
        let copies = Copies::find(&Vec::from_iter(self.points.iter().map(|it| it.centre)));
        let mut links = self.tangents(&copies.originals, witness_stretch)?;
        let turning = |node: Id| {
            (node as usize)
                .checked_sub(points)
                .map_or(Turning::Through, |vertex| self.turnings[vertex])
        };
        keep_taut(&mut links, nodes, &self.space.boundary, turning, |node| {
            &self.sectors(node).centre
        });
        let graph = Adjacency::of_edges(nodes, &self.weighted(&links), Direction::Both);
        let length = &|link| self.length(link);
        let selection = PathSelection { graph: &graph, points, stretch: witness_stretch, length };
        if let Some(selected) = selection.run(self.control)? {
            links.retain(|link| (link.high as usize) < points);
            links.extend(selected);
        }
        drop(graph);
        links.extend(copies.chains());
        emit::sort_descending(&mut links);

        let (stretch, edges) = (self.stretch / witness_stretch, &self.weighted(&links));
        let greedy = GraphGreedy { nodes, edges, directed: false, stretch, control: self.control };
        let kept =
            Vec::from_iter(greedy.run(&mut |_| true)?.into_iter().map(|edge| links[edge as usize]));
        let sees =
            |link: Link| self.space.sees(self.sectors(link.low), &self.sectors(link.high).centre);
        Ok(straighten(nodes, points, &kept, sees))
    }

    /// What each of some distinct points sees, and the tangents between corners.
    fn tangents(&self, originals: &[Id], stretch: f64) -> Result<Vec<Link>> {
        let first = self.points.len() as Id;
        let centres = originals.iter().map(|&point| self.points[point as usize].centre);
        // A point serves as the corner at its place.
        let taken: HashSet<_> = centres.clone().map(|centre| centre.map(f64::to_bits)).collect();
        let turnings = Vec::from_iter(self.turnings.iter().zip(&self.space.boundary.points).map(
            |(&turning, point)| {
                if taken.contains(&point.map(f64::to_bits)) { Turning::Never } else { turning }
            },
        ));
        let terminals = Terminals {
            tree: BallTree::new(&Vec::from_iter(centres.map(BoundingBall::at))),
            stretch,
        };
        let corners = (first..).zip(&turnings).filter(|it| *it.1 != Turning::Never).map(|it| it.0);
        let sources = Vec::from_iter(originals.iter().copied().chain(corners));
        let (counter, sweeps) = (self.control.counter(Stage::Points, sources.len()), Pool::new());
        let look = |sweep: &mut AngularSweep, node: Id| {
            let source = match node.checked_sub(first) {
                Some(vertex) => SweepSource::Corner { vertex, lowest: vertex + 1 },
                None => SweepSource::Free(self.sectors(node), Some(&terminals)),
            };
            let seen = sweep.run(self.space, &turnings, source);
            let points = seen.points.into_iter().map(|point| originals[point as usize]);
            points
                .chain(seen.corners.into_iter().map(move |it| first + it))
                .map(move |other| Link::new(node, other))
        };
        let mut links = Vec::new();
        for wave in sources.chunks(TASK * TASK) {
            let found = parallel::map(wave.chunks(TASK), |task| {
                counter.add(task.len())?;
                Ok(sweeps.with(AngularSweep::default, |sweep| {
                    Vec::from_iter(task.iter().flat_map(|&node| look(sweep, node)))
                }))
            });
            links.extend(found.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten());
            self.control.check_size("tangents", links.len())?;
        }
        emit::sort_descending(&mut links);
        Ok(links)
    }

    fn sectors(&self, node: Id) -> &WindingSectors {
        self.points
            .get(node as usize)
            .unwrap_or_else(|| &self.space.sectors[node as usize - self.points.len()])
    }

    pub fn length(&self, link: Link) -> f64 {
        let position = |node: Id| {
            self.positions.get(node as usize).unwrap_or_else(|| &self.sectors(node).centre)
        };
        self.space.surface().distance(position(link.low), position(link.high))
    }

    fn weighted(&self, links: &[Link]) -> Vec<WeightedEdge> {
        links
            .iter()
            .map(|&link| WeightedEdge { from: link.low, to: link.high, weight: self.length(link) })
            .collect()
    }
}
