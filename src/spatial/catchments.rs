//! The picture of the closest sources, from the stops of a router.

use super::router::SpatialRouter;
use super::stops::Located;
use crate::draw::Catchments;
use crate::io::{Format, Geometry, PointSet};
use crate::routing::Closest;
use crate::{Result, Surface};

/// Weights on the globe are called metres if their sum is within this share of that of the lines.
const SAME_LENGTH: f64 = 0.02;

impl PointSet {
    /// The name of a point, or else its id.
    pub(super) fn label(&self, point: usize) -> Option<&str> {
        let labels = [&self.names, &self.ids].map(|all| all.as_ref()?.get(point));
        labels.into_iter().flatten().find(|label| !label.is_empty())
    }

    /// The same, or else its number.
    pub(super) fn title(&self, point: usize) -> String {
        self.label(point).map_or_else(|| point.to_string(), Into::into)
    }
}

impl SpatialRouter {
    /// If the targets `are_nodes`, all of them in order, the streets have their colours. A refused position is left out.
    pub(super) fn catchments(
        &self,
        [sources, targets]: &[Located; 2],
        closest: &Closest,
        are_nodes: bool,
    ) -> Result<Catchments> {
        let geometry = self.graph.geometry();
        Format::Svg.check(geometry)?;
        let drawn = |stops: &Located| {
            let positions = stops.places.iter().flatten().flat_map(|it| it.position);
            let geometry =
                Geometry::on_map(geometry.surface(), positions.collect::<Vec<_>>().as_chunks().0);
            let mut drawn = geometry.drawn().1.into_iter();
            stops.places.iter().map(|it| it.and_then(|_| drawn.next())).collect::<Vec<_>>()
        };
        let names = sources.numbers.iter().map(|&it| sources.points.title(it as usize));
        let served =
            drawn(targets).into_iter().zip(closest.iter()).filter_map(|it| Some((it.0?, it.1)));
        let lines: Vec<_> = (0..self.graph.edge_count())
            .map(|it| geometry.drawn_line(&self.graph.line(it)))
            .collect();
        let pieces = lines.iter().flat_map(|line| line.windows(2));
        let metres: f64 = pieces.map(|it| Surface::Globe.distance(&it[0], &it[1])).sum();
        let weight: f64 = self.graph.edges().map(|edge| edge.2).sum();
        let mut picture = Catchments::new(
            geometry.drawn().0,
            drawn(sources).into_iter().zip(names).collect(),
            served.collect(),
            geometry.is_globe() && (weight - metres).abs() <= SAME_LENGTH * metres,
        );
        for (line, (from, to, _)) in lines.into_iter().zip(self.graph.edges()) {
            picture.add_street(line, are_nodes.then_some([from.index(), to.index()]));
        }
        Ok(picture)
    }
}
