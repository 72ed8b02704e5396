//! A spanner around obstacles on the points of a file, and the stretch of a graph among them.

use std::collections::HashMap;
use std::sync::Arc;

use petgraph::graph::NodeIndex;

use super::graph::SpatialGraph;
use super::layout::places_on;
use crate::analysis::check_lengths;
use crate::geometry::Id;
use crate::io::{Geometry, Labels, PointSet};
use crate::obstacles::{Layout, ObstacleBuilder, ObstacleSpanner, Obstacles};
use crate::{Error, Result, Stretch, StretchMeter};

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
        self.with_edges([])?.with_corners(self.node_count()).complete_around(builder, obstacles)
    }

    /// Like [`spanner_around`](Self::spanner_around), where these edges stay and come first, as in
    /// [`ObstacleBuilder::complete`]. An edge follows its line, and [corners](Self::point_count) stay corners. In
    /// a directed graph each new edge is two arcs.
    ///
    /// # Errors
    /// Those of both functions, or the weights [cannot be lengths](Stretch::check_lengths).
    pub fn complete_around(
        &self,
        builder: &ObstacleBuilder,
        obstacles: &Obstacles<[f64; 2]>,
    ) -> Result<(SpatialGraph, Vec<(usize, f64)>)> {
        let given = places_on(obstacles.surface(), &self.points)?;
        let kept = self.network()?;
        check_lengths(&kept.edges, &|a, b| self.geometry().distance(a as usize, b as usize))?;
        let grown =
            builder.grow(&given, self.point_count(), &kept, &|it| self.line_on_map(it), obstacles);
        let ObstacleSpanner { graph, snaps } = grown.map_err(|it| self.points.blame(it))?;
        let ways = graph.raw_edges().iter().flat_map(|it| {
            let both =
                [(it.source(), it.target(), it.weight), (it.target(), it.source(), it.weight)];
            both.into_iter().take(1 + usize::from(self.is_directed()))
        });
        let mut built = self.with_more_edges(graph.node_count(), &ways.collect::<Vec<_>>())?;
        let places: Vec<_> = graph.node_weights().map(|node| node.place()).collect();
        built.points = Arc::new(self.nodes_at(&places));
        if self.geometry().dimension() == 3 {
            built.streets = Arc::new(self.streets.without_heights());
        }
        built.around = Some(Arc::new(obstacles.layout().clone()));
        Ok((built, snaps))
    }

    /// These points with the edges of another graph, and their lengths, lines and attributes. An end is the point at
    /// its position. The other graph's [corners](Self::point_count) follow the points.
    ///
    /// # Errors
    /// An edge ends at none of these points.
    pub fn with_edges_of(&self, other: &SpatialGraph) -> Result<SpatialGraph> {
        let key = |graph: &Self, node| -> Vec<u64> {
            graph.points.coordinates(node).map(|x| (x + 0.0).to_bits()).collect()
        };
        let (own, count) = (self.node_count(), other.point_count());
        let points: HashMap<_, _> = (0..own).rev().map(|node| (key(self, node), node)).collect();
        let number = |node: NodeIndex| match node.index() {
            corner if corner >= count => Ok(own + corner - count),
            same if same < own && key(self, same) == key(other, same) => Ok(same),
            moved => points.get(&key(other, moved)).copied().ok_or_else(|| {
                let reason =
                    "it is an end of a kept edge, and none of the points is at its position";
                Error::Unsupported { what: "keeping these edges", reason }
                    .in_named("node", &moved.to_string())
            }),
        };
        let edges =
            other.edges().map(|(from, to, length)| Ok((number(from)?, number(to)?, Some(length))));
        let edges = edges.collect::<Result<Vec<_>>>()?;
        let mut nodes = self.clone();
        if count < other.node_count() {
            let surface = self.geometry().surface();
            let [own, others] = [self, other].map(|it| places_on(surface, &it.points));
            nodes = Self::of_points(self.nodes_at(&[&own?[..], &others?[count..]].concat()))?;
        }
        let joined =
            if other.is_directed() { nodes.with_arcs(edges) } else { nodes.with_edges(edges) };
        Ok(SpatialGraph { ids: other.ids.clone(), streets: other.streets.clone(), ..joined? })
    }

    /// These nodes at other places, and after them further corners.
    fn nodes_at(&self, places: &[[f64; 2]]) -> PointSet {
        let extended = |labels: &Option<Labels>, label: fn(usize) -> String| {
            let own = labels.as_ref()?.iter().map(str::to_owned);
            Some(own.chain((self.node_count()..places.len()).map(label)).collect())
        };
        let mut nodes = PointSet::from(Geometry::on_map(self.geometry().surface(), places));
        nodes.ids = extended(&self.points.ids, |node| format!("corner{node}"));
        nodes.names = extended(&self.points.names, |_| String::new());
        nodes.crs.clone_from(&self.points.crs);
        nodes.first_corner = Some(self.point_count());
        nodes
    }

    fn line_on_map(&self, edge: usize) -> Vec<[f64; 2]> {
        self.line(edge).chunks(self.geometry().dimension()).map(|it| [it[0], it[1]]).collect()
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
        let is_point: Vec<_> = (0..places.len()).map(|node| node < self.point_count()).collect();
        let line = |edge| self.line_on_map(edge);
        let stretch = obstacles.measure(&self.network()?, &places, &is_point, &line, meter)?;
        Ok(stretch.map(|node: Id| node.into()))
    }
}
