//! A spanner around obstacles, on the points of a file.

use std::io::{self, Write};

use super::graph::SpatialGraph;
use super::layout::places_on;
use crate::Result;
use crate::io::{Format, write_around, write_waypoints};
use crate::obstacles::{ObstacleBuilder, ObstacleSpanner, Obstacles, Snap};

/// A spanner around obstacles, on the points of a [`SpatialGraph`].
#[derive(Debug, Clone)]
pub struct SpatialObstacleSpanner<'a> {
    given: SpatialGraph,
    obstacles: &'a Obstacles<[f64; 2]>,
    built: ObstacleSpanner<[f64; 2]>,
}

impl SpatialGraph {
    /// A spanner of the points around obstacles, by [`ObstacleBuilder::build`].
    ///
    /// # Errors
    /// Those of that function, or the points do not have two coordinates on the obstacles' surface.
    pub fn spanner_around<'a>(
        &self,
        builder: &ObstacleBuilder,
        obstacles: &'a Obstacles<[f64; 2]>,
    ) -> Result<SpatialObstacleSpanner<'a>> {
        let places = places_on(obstacles.surface(), &self.points.geometry)?;
        let built = builder.build(&places, obstacles)?;
        Ok(SpatialObstacleSpanner { given: self.clone(), obstacles, built })
    }
}

impl SpatialObstacleSpanner<'_> {
    /// The graph, whose nodes are the points and then the corners. Where the points have ids, that of a
    /// corner is `corner` and its number.
    ///
    /// # Errors
    /// There are more nodes than the [`limits`](crate::limits) allow.
    pub fn graph(&self) -> Result<SpatialGraph> {
        let nodes = crate::io::waypoints(&self.given.points, &self.built.graph)?;
        Ok(SpatialGraph::new(nodes)?.with_built(self.built.graph.clone()))
    }

    /// The points that were moved out of obstacles.
    pub fn snaps(&self) -> &[Snap] {
        &self.built.snaps
    }

    /// Writes the graph as [`write_around`] does.
    ///
    /// # Errors
    /// Those of that function.
    pub fn write(&self, out: impl Write, format: Format) -> io::Result<()> {
        write_around(out, format, &self.given.points, &self.built.graph, self.obstacles)
    }

    /// Writes the nodes as [`write_waypoints`] does.
    ///
    /// # Errors
    /// Any error of `out`.
    pub fn write_nodes(&self, out: impl Write) -> io::Result<()> {
        write_waypoints(out, &self.given.points, &self.built.graph)
    }
}
