//! The detours of a graph.

use petgraph::graph::NodeIndex;

use super::dispatch::{length, needs_coordinates, with_graph, with_points};
use super::graph::SpatialGraph;
use super::jobs::position;
use crate::Result;
use crate::networks::{DetourMeter, Detours};

/// With no least distance, the radius is the greatest distance from the first point over this.
const RADII_ACROSS: f64 = 20.0;

impl SpatialGraph {
    /// How far trips stray, and where, by [`DetourMeter::measure`].
    ///
    /// # Errors
    /// Those of that function, or the points have no coordinates.
    pub fn detours(&self, meter: &DetourMeter) -> Result<Detours<NodeIndex>> {
        with_graph!(&*self.topology, |graph| with_points!(
            &self.points.geometry,
            |points| meter.measure_with(graph, position(points), length),
            |_| Err(needs_coordinates("measuring detours")),
        ))
    }

    /// Each node's mean detour within a radius, by [`DetourMeter::node_means`]. By default that is twice
    /// the meter's least distance, or else a twentieth of the greatest distance from the first point.
    ///
    /// # Errors
    /// Those of that function, or the points have no coordinates.
    pub fn node_detours(
        &self,
        meter: &DetourMeter,
        radius: Option<f64>,
    ) -> Result<Vec<Option<f64>>> {
        let geometry = &self.points.geometry;
        let radius = radius.unwrap_or_else(|| {
            if meter.min_distance > 0.0 {
                return 2.0 * meter.min_distance;
            }
            let distances = (0..geometry.len()).map(|point| geometry.distance(point, 0));
            distances.fold(0.0, f64::max) / RADII_ACROSS
        });
        with_graph!(&*self.topology, |graph| with_points!(
            geometry,
            |points| meter.node_means(graph, position(points), length, radius),
            |_| Err(needs_coordinates("measuring detours")),
        ))
    }
}
