//! The shading of a separator's ring.

use std::f64::consts::PI;

use super::frame::{Frame, Projection, padded};
use super::pen::{Pen, Pixel};
use crate::geometry::vector;
use crate::separator::Ring;

/// Straight pieces in each circle. More are rounder, and take more bytes.
const PIECES: i32 = 64;

/// Columns in which the ring is shaded on a map. More give it smoother borders.
const COLUMNS: u32 = 800;

/// The ring as strokes of one width, in pixels.
pub(super) struct Shading {
    pub pen: Pen,
    pub width: f64,
}

pub(super) fn shade(ring: &Ring, frame: &Frame) -> Option<Shading> {
    match frame.projection {
        Projection::Plane => Some(in_plane(ring, frame)),
        Projection::Globe => Some(on_map(ring, frame)),
        Projection::Shadow => None,
    }
}

/// One wide stroke along the middle of the ring. Browsers misplace a circle whose centre is far
/// away, so only the arc that can be seen is drawn, in straight pieces.
fn in_plane(ring: &Ring, frame: &Frame) -> Shading {
    let centre = frame.pixel(&padded(&ring.centre));
    let radius = 0.5 * (ring.inner_radius + ring.outer_radius) * frame.scale;
    let x = 0.5 * frame.width - centre[0];
    let y = 0.5 * frame.height - centre[1];
    let sine = 0.5 * frame.width.hypot(frame.height) / x.hypot(y);
    // A whole circle overlaps itself by a piece, to close without a notch.
    let (half_angle, extra) = if sine < 1.0 { (sine.asin(), 0) } else { (PI, 1) };
    let corner = |piece: i32| -> Pixel {
        let angle = y.atan2(x) + half_angle * (2.0 * f64::from(piece) / f64::from(PIECES) - 1.0);
        [centre[0] + radius * angle.cos(), centre[1] + radius * angle.sin()]
    };
    let mut pen = Pen::default();
    (0..PIECES + extra).for_each(|piece| pen.line(corner(piece), corner(piece + 1)));
    Shading { pen, width: ((ring.outer_radius - ring.inner_radius) * frame.scale).max(1.0) }
}

/// On a map the ring may wrap around or hold a pole, so it is found column by column.
fn on_map(ring: &Ring, frame: &Frame) -> Shading {
    let centre = padded(&ring.centre);
    let width = frame.width.max(frame.height) / f64::from(COLUMNS);
    let radii = ring.inner_radius..=ring.outer_radius;
    let mut pen = Pen::default();
    for x in (0..COLUMNS).map(|column| (f64::from(column) + 0.5) * width) {
        let mut start = None;
        for y in (0..=COLUMNS + 1).map(|row| f64::from(row) * width) {
            let place = frame.place([x, y]).filter(|_| x < frame.width && y < frame.height);
            if place.is_some_and(|place| radii.contains(&vector::chord(&place, &centre))) {
                start.get_or_insert(y);
            } else if let Some(start) = start.take() {
                pen.line([x, start], [x, y]);
            }
        }
    }
    // Columns overlap a little, so that no seam shows between them.
    Shading { pen, width: 1.2 * width }
}
