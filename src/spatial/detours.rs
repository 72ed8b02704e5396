//! The detours of a graph, as text for people or as a map.

use std::fmt;

use petgraph::graph::NodeIndex;

use super::dispatch::{length, needs_coordinates, with_graph, with_points};
use super::graph::SpatialGraph;
use super::jobs::position;
use super::report::rounded;
use crate::Result;
use crate::draw::Picture;
use crate::networks::{Band, DetourMeter, Detours};

/// With no least distance, the radius is the greatest distance from the first point over this.
const RADII_ACROSS: f64 = 20.0;

/// The detours of a [`SpatialGraph`]. It displays as a report with a table and the gaps.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DetourReport {
    graph: SpatialGraph,
    /// The figures.
    pub detours: Detours<NodeIndex>,
}

impl SpatialGraph {
    /// How far trips stray, and where, by [`DetourMeter::measure`].
    ///
    /// # Errors
    /// Those of that function, or the points have no coordinates.
    #[inline]
    pub fn detours(&self, meter: &DetourMeter) -> Result<DetourReport> {
        let detours = with_graph!(&*self.topology, |graph| with_points!(
            &self.points.geometry,
            |points| meter.measure_with(graph, position(points), length),
            |_| Err(needs_coordinates("measuring detours")),
        ))?;
        Ok(DetourReport { graph: self.clone(), detours })
    }

    /// Each node's mean detour within a radius, by [`DetourMeter::node_means`]. By default that is twice
    /// the meter's least distance, or else a twentieth of the greatest distance from the first point.
    ///
    /// # Errors
    /// Those of that function, or the points have no coordinates.
    #[inline]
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

impl DetourReport {
    /// The graph with the gaps marked, and its nodes coloured by the `means` of
    /// [`SpatialGraph::node_detours`].
    ///
    /// # Errors
    /// Those of [`SpatialGraph::picture`].
    pub fn picture(&self, means: &[Option<f64>]) -> Result<Picture<NodeIndex>> {
        let values =
            self.graph.nodes().zip(means).filter_map(|(node, mean)| Some((node, (*mean)?)));
        let gaps = self.detours.gaps.iter().map(|gap| [gap.from, gap.to]);
        Ok(self.graph.picture()?.values(values).links(gaps, "gaps"))
    }
}

impl fmt::Display for DetourReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Detours { worst, overall, mean_error, bands, gaps, sources } = &self.detours;
        let (Some(worst), Some(mean)) = (worst, overall.mean) else {
            return writeln!(f, "no pair that is far enough apart has a path");
        };
        writeln!(f, "worst detour  {:.4}", worst.length / worst.distance)?;
        write!(f, "mean detour   {mean:.4}")?;
        if *sources < self.graph.node_count() {
            write!(f, " ± {mean_error:.4}, from a sample of {sources} nodes")?;
        }
        writeln!(f, "\n\ndistance from        pairs  no path     mean   median      90%      99%")?;
        bands.iter().try_for_each(|band| write_band(f, &rounded(band.from, 5), band))?;
        write_band(f, "all", overall)?;
        if !gaps.is_empty() {
            writeln!(f)?;
        }
        for (number, gap) in (1..).zip(gaps) {
            let [from, to] = [gap.from, gap.to].map(|node| self.graph.describe(node));
            let [length, distance] = [gap.length, gap.distance].map(|value| rounded(value, 5));
            write!(f, "gap {number}: {:.2}, from {from} to {to}, ", gap.length / gap.distance)?;
            writeln!(f, "a path of {length} for {distance}")?;
        }
        Ok(())
    }
}

fn write_band(f: &mut fmt::Formatter<'_>, title: &str, band: &Band) -> fmt::Result {
    write!(f, "{title:>13} {:>12} {:>7.2}%", band.pairs, 100.0 * band.no_path)?;
    for value in [band.mean, band.median, band.p90, band.p99] {
        write!(f, " {:>8}", value.map_or("-".to_owned(), |it| format!("{it:.2}")))?;
    }
    writeln!(f)
}
