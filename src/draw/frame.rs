//! From positions to pixels.

use std::f64::consts::{PI, TAU};

use super::pen::{Pen, Pixel};
use crate::EARTH_RADIUS;
use crate::geometry::vector;

/// Pixels around the outermost points.
pub(super) const MARGIN: f64 = 16.0;

/// A great circle is halved until its middle is this many pixels from the straight line, or less.
const FLATNESS: f64 = 0.3;

/// The most halvings of an arc. One over a pole never gets flat, since the map tears there.
const MOST_HALVINGS: u32 = 12;

/// The least width of a degree of longitude over that of one of latitude, which a map at a pole has.
const LEAST_ASPECT: f64 = 0.01;

/// A map has one scale if its top and bottom differ from it by less than this share.
const MOST_DISTORTION: f64 = 0.1;

/// What the positions of a picture stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Projection {
    /// One or two coordinates, so the picture shows true distances.
    Plane,
    /// More coordinates, of which two are shown.
    Shadow,
    /// Metres from the centre of the globe.
    Globe,
}

impl Projection {
    pub fn flat(dimension: usize) -> Projection {
        if dimension <= 2 { Projection::Plane } else { Projection::Shadow }
    }
}

/// The first three coordinates, with zeros for those that are missing.
pub(crate) fn padded(point: &[f64]) -> [f64; 3] {
    std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0))
}

/// The part of the plane, or of the map in radians, that a picture shows.
pub(super) struct Frame {
    pub projection: Projection,
    /// The longitude in the middle of the map.
    meridian: f64,
    /// The width of a degree of longitude over the height of one of latitude, which is true in the middle.
    aspect: f64,
    /// What is shown in the middle of the picture.
    middle: [f64; 2],
    /// Pixels for one unit.
    pub scale: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    /// The frame whose longer side is `size` pixels, and which holds all `points` and `edges`.
    pub fn around(
        projection: Projection,
        points: &[[f64; 3]],
        edges: &[[u32; 2]],
        size: f64,
    ) -> Frame {
        let meridian = if projection == Projection::Globe { central_meridian(points) } else { 0.0 };
        let mut frame = Frame {
            projection,
            meridian,
            aspect: 1.0,
            middle: [0.0; 2],
            scale: 1.0,
            width: size,
            height: size,
        };
        // A long arc bulges towards the pole, beyond its ends.
        let bulges = edges.iter().filter(|_| projection == Projection::Globe);
        let bulges = bulges.map(|&[a, b]| halfway(&points[a as usize], &points[b as usize]));
        let mut low = [f64::INFINITY; 2];
        let mut high = [f64::NEG_INFINITY; 2];
        for spot in points.iter().copied().chain(bulges).map(|point| frame.flatten(&point)) {
            low = [0, 1].map(|axis| low[axis].min(spot[axis]));
            high = [0, 1].map(|axis| high[axis].max(spot[axis]));
        }
        if points.is_empty() {
            (low, high) = ([0.0; 2], [0.0; 2]);
        }
        if projection == Projection::Globe {
            frame.aspect = (0.5 * (low[1] + high[1])).cos().max(LEAST_ASPECT);
            (low[0], high[0]) = (frame.aspect * low[0], frame.aspect * high[0]);
        }
        let extent = [0, 1].map(|axis| high[axis] - low[axis]);
        let scale = (size - 2.0 * MARGIN) / extent[0].max(extent[1]);
        frame.scale = if scale.is_finite() { scale } else { size };
        frame.middle = [0, 1].map(|axis| low[axis] + 0.5 * extent[axis]);
        // A narrow picture is widened, to leave room for its legend.
        frame.width = (extent[0] * frame.scale + 2.0 * MARGIN).max(0.5 * size).round();
        frame.height = (extent[1] * frame.scale + 2.0 * MARGIN).round();
        frame
    }

    fn flatten(&self, &[x, y, z]: &[f64; 3]) -> [f64; 2] {
        match self.projection {
            Projection::Globe if is_pole(&[x, y, z]) => [0.0, z.atan2(0.0)],
            Projection::Globe => {
                [self.aspect * wrapped(y.atan2(x) - self.meridian), z.atan2(x.hypot(y))]
            }
            _ => [x, y],
        }
    }

    pub fn pixel(&self, point: &[f64; 3]) -> Pixel {
        self.scaled(self.flatten(point))
    }

    /// The pixel of `[x, y]`, or of `[lon, lat]` on a map that runs on past its edges.
    pub fn map_pixel(&self, [x, y]: [f64; 2]) -> Pixel {
        match self.projection {
            Projection::Globe => {
                self.scaled([self.aspect * (x.to_radians() - self.meridian), y.to_radians()])
            }
            _ => self.scaled([x, y]),
        }
    }

    fn scaled(&self, [x, y]: [f64; 2]) -> Pixel {
        let x = (x - self.middle[0]) * self.scale;
        let y = (y - self.middle[1]) * self.scale;
        [0.5 * self.width + x, 0.5 * self.height - y]
    }

    /// The place on the globe that a pixel shows, if it is on the map.
    pub fn place(&self, [x, y]: Pixel) -> Option<[f64; 3]> {
        let lon = (self.middle[0] + (x - 0.5 * self.width) / self.scale) / self.aspect;
        let lat = self.middle[1] - (y - 0.5 * self.height) / self.scale;
        (lon.abs() <= PI && lat.abs() <= 0.5 * PI).then(|| {
            let (sin, cos) = (lon + self.meridian).sin_cos();
            vector::scale(&[lat.cos() * cos, lat.cos() * sin, lat.sin()], EARTH_RADIUS)
        })
    }

    /// The length that a pixel stands for, in metres on the globe, if that is about the same everywhere.
    pub fn pixel_length(&self) -> Option<f64> {
        let is_true = |side: f64| {
            let latitude = self.middle[1] + side * self.height / self.scale;
            (latitude.cos() / self.aspect - 1.0).abs() < MOST_DISTORTION
        };
        match self.projection {
            Projection::Plane => Some(self.scale.recip()),
            Projection::Globe => (is_true(-0.5) && is_true(0.5)).then(|| EARTH_RADIUS / self.scale),
            Projection::Shadow => None,
        }
    }

    /// Draws the shortest way between two points.
    pub fn join(&self, pen: &mut Pen, a: &[f64; 3], b: &[f64; 3]) {
        if self.projection == Projection::Globe {
            self.arc(pen, a, b, MOST_HALVINGS);
        } else {
            pen.line(self.pixel(a), self.pixel(b));
        }
    }

    /// The piece that crosses the edge of the map is halved until it is too short to miss.
    fn arc(&self, pen: &mut Pen, a: &[f64; 3], b: &[f64; 3], halvings: u32) {
        let mut from = self.pixel(a);
        let mut to = self.pixel(b);
        // A pole is the whole top or bottom of the map, so an edge meets it straight on.
        if is_pole(a) || is_pole(b) {
            if is_pole(a) {
                from[0] = to[0]
            } else {
                to[0] = from[0]
            }
            return pen.line(from, to);
        }
        let middle = halfway(a, b);
        let bend = [0, 1].map(|axis| self.pixel(&middle)[axis] - 0.5 * (from[axis] + to[axis]));
        let wraps = (from[0] - to[0]).abs() > PI * self.aspect * self.scale;
        // An arc across the equator can be an S whose middle lies on the straight line.
        let is_short = vector::chord(a, b) < 0.2 * EARTH_RADIUS;
        if halvings > 0 && (wraps || !is_short || bend[0].hypot(bend[1]) > FLATNESS) {
            self.arc(pen, a, &middle, halvings - 1);
            self.arc(pen, &middle, b, halvings - 1);
        } else if !wraps {
            pen.line(from, to);
        }
    }
}

fn is_pole(point: &[f64; 3]) -> bool {
    point[0] == 0.0 && point[1] == 0.0
}

fn wrapped(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

/// The middle of the arc between two places. Antipodes are joined over the north pole.
fn halfway(a: &[f64; 3], b: &[f64; 3]) -> [f64; 3] {
    let sum = [0, 1, 2].map(|axis| a[axis] + b[axis]);
    let length = vector::chord(&sum, &[0.0; 3]);
    if length > 0.0 { vector::scale(&sum, EARTH_RADIUS / length) } else { [0.0, 0.0, EARTH_RADIUS] }
}

/// Greenwich, unless the places fit in half the globe around another meridian.
fn central_meridian(points: &[[f64; 3]]) -> f64 {
    let longitudes = points.iter().filter(|p| !is_pole(p)).map(|p| p[1].atan2(p[0]));
    let mut longitudes: Vec<_> = longitudes.collect();
    longitudes.sort_unstable_by(f64::total_cmp);
    longitudes.extend(longitudes.first().map(|first| first + TAU));
    let gap = longitudes.windows(2).find(|pair| pair[1] - pair[0] > PI);
    gap.map_or(0.0, |pair| wrapped(0.5 * (pair[0] + pair[1]) + PI))
}
