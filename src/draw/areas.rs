//! Polygons under a graph.

use std::fmt::{self, Formatter};

use super::frame::{Frame, Projection};
use super::pen::Pen;
use crate::geometry::Bounds;
use crate::{LatLon, Point};

/// The picture takes in all polygons, unless that would shrink the graph by more than this.
const MOST_SHRINKING: f64 = 3.0;

/// A polygon, with its vertices as `[x, y]` or `[lon, lat]`.
#[derive(Debug, Clone)]
pub(super) struct Area {
    pub rings: Vec<Vec<[f64; 2]>>,
    pub is_filled: bool,
}

/// The frame of a graph and the polygons around it.
pub(super) fn frame(
    projection: Projection,
    points: &[[f64; 3]],
    edges: &[[u32; 2]],
    areas: &[Area],
    size: f64,
) -> Frame {
    let narrow = Frame::around(projection, points, edges, size);
    if areas.is_empty() {
        return narrow;
    }
    let vertices =
        areas.iter().flat_map(|area| area.rings.iter().flatten()).map(|&[x, y]| match projection {
            Projection::Globe => LatLon::new(y, x).position(),
            _ => [x, y, 0.0],
        });
    let wide = Frame::around(
        projection,
        &points.iter().copied().chain(vertices).collect::<Vec<_>>(),
        edges,
        size,
    );
    if points.len() < 2 || narrow.scale <= MOST_SHRINKING * wide.scale { wide } else { narrow }
}

/// Writes a `path` for each polygon in the frame, and on the globe for each turn at which it is.
pub(super) fn draw(
    f: &mut Formatter<'_>,
    frame: &Frame,
    areas: &[Area],
    is_filled: bool,
) -> fmt::Result {
    let turns: &[f64] =
        if frame.projection == Projection::Globe { &[-360.0, 0.0, 360.0] } else { &[0.0] };
    let shown = Bounds { low: [0.0; 2], high: [frame.width, frame.height] };
    for (area, turn) in areas
        .iter()
        .filter(|it| it.is_filled == is_filled)
        .flat_map(|it| turns.iter().map(move |turn| (it, turn)))
    {
        let pixels = |ring: &Vec<[f64; 2]>| {
            ring.iter().map(|&[x, y]| frame.map_pixel([x + turn, y])).collect::<Vec<_>>()
        };
        let rings: Vec<_> = area.rings.iter().map(pixels).collect();
        if Bounds::around(rings.iter().flatten()).gap(&shown) == 0.0 {
            write!(f, "{}", Pen::polygon(&rings))?;
        }
    }
    Ok(())
}
