//! A spanner around obstacles, on the points of a file.

use std::sync::Arc;

use super::graph::{Around, SpatialGraph};
use super::layout::places_on;
use crate::Result;
use crate::io::{Geometry, Labels, PointSet};
use crate::obstacles::{Layout, ObstacleBuilder, ObstacleSpanner, Obstacles};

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
        let ObstacleSpanner { graph, snaps } = builder.build(&given, obstacles)?;
        let places: Vec<_> = graph.node_weights().map(|node| node.place()).collect();
        let extended = |labels: &Option<Labels>, label: fn(usize) -> String| {
            let own = labels.as_ref()?.iter().map(str::to_owned);
            Some(own.chain((given.len()..places.len()).map(label)).collect())
        };
        let mut nodes = PointSet::from(Geometry::on_map(obstacles.surface(), &places));
        nodes.ids = extended(&self.points.ids, |node| format!("corner{node}"));
        nodes.names = extended(&self.points.names, |_| String::new());
        nodes.crs.clone_from(&self.points.crs);
        let mut built = SpatialGraph::of_points(nodes)?.with_built(graph);
        let layout = obstacles.layout().clone();
        built.around = Some(Arc::new(Around { layout, first_corner: given.len() }));
        Ok((built, snaps))
    }

    /// The same graph, to be drawn and written as one that goes around obstacles. The nodes from
    /// `first_corner` on are their corners.
    pub fn among(&self, layout: &Layout<[f64; 2]>, first_corner: usize) -> SpatialGraph {
        let around = Around { layout: layout.map.clone(), first_corner };
        SpatialGraph { around: Some(Arc::new(around)), ..self.clone() }
    }
}
