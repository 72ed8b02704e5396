//! A spanner around obstacles on the points of a file, and the stretch of a graph among them.

use std::sync::Arc;

use petgraph::graph::NodeIndex;

use super::graph::SpatialGraph;
use super::layout::places_on;
use crate::geometry::Id;
use crate::graph::network::Network;
use crate::io::{Geometry, Labels, PointSet};
use crate::obstacles::{Layout, ObstacleBuilder, ObstacleSpanner, Obstacles};
use crate::{Result, Stretch, StretchMeter};

impl SpatialGraph {
    /// A spanner of the points around obstacles, by [`ObstacleBuilder::build`], and each point that was snapped
    /// with how far it moved.
    ///
    /// The nodes are the points and then the corners. Where the points have ids, that of a corner is `corner`
    /// and its number.
    ///
    /// # Errors
    /// Those of that function, or the points do not have two coordinates on the obstacles' surface.
    pub fn spanner_around(
        &self,
        builder: &ObstacleBuilder,
        obstacles: &Obstacles<[f64; 2]>,
    ) -> Result<(SpatialGraph, Vec<(usize, f64)>)> {
        let given = places_on(obstacles.surface(), &self.points)?;
        let ObstacleSpanner { graph, snaps } =
            builder.build(&given, obstacles).map_err(|it| self.points.blame(it))?;
        let places: Vec<_> = graph.node_weights().map(|node| node.place()).collect();
        let extended = |labels: &Option<Labels>, label: fn(usize) -> String| {
            let own = labels.as_ref()?.iter().map(str::to_owned);
            Some(own.chain((given.len()..places.len()).map(label)).collect())
        };
        let mut nodes = PointSet::from(Geometry::on_map(obstacles.surface(), &places));
        nodes.ids = extended(&self.points.ids, |node| format!("corner{node}"));
        nodes.names = extended(&self.points.names, |_| String::new());
        nodes.crs.clone_from(&self.points.crs);
        nodes.first_corner = Some(given.len());
        let mut built = SpatialGraph::of_points(nodes)?.with_built(graph);
        built.around = Some(Arc::new(obstacles.layout().clone()));
        Ok((built, snaps))
    }

    /// The same graph, to be drawn and written as one that goes around obstacles. The nodes from
    /// `first_corner` on are their corners.
    pub fn among(&self, layout: &Layout<[f64; 2]>, first_corner: usize) -> SpatialGraph {
        let around = Some(Arc::new(layout.map.clone()));
        SpatialGraph { around, ..self.with_corners(first_corner) }
    }

    /// The exact [`Obstacles::stretch`], in which [corners](Self::point_count) do not count. An edge follows
    /// its line.
    ///
    /// # Errors
    /// Those of that function, or the points do not have two coordinates on the obstacles' surface.
    pub fn stretch_around(
        &self,
        obstacles: &Obstacles<[f64; 2]>,
        meter: &StretchMeter,
    ) -> Result<Stretch<NodeIndex>> {
        let places = places_on(obstacles.surface(), &self.points)?;
        let edges = self.weighted_edges();
        let network =
            Network { nodes: self.nodes().collect(), edges, directed: self.is_directed() };
        let (_, network) = network.numbered()?;
        let is_point: Vec<_> = (0..places.len()).map(|node| node < self.point_count()).collect();
        let width = if self.geometry().is_globe() { 2 } else { self.dimension() };
        let line = |edge| self.line(edge).chunks(width).map(|it| [it[0], it[1]]).collect();
        let stretch = obstacles.measure(&network, &places, &is_point, &line, meter)?;
        Ok(stretch.map(|node: Id| node.into()))
    }
}
