//! Lines for GeoJSON, whose maps draw them straight in longitude and latitude.

use geojson::GeometryValue;

use crate::geometry::{vector, wrapped_longitude};
use crate::io::Geometry;
use crate::{EARTH_RADIUS, LatLon, Point};

/// The most metres between an arc that is followed and its line on a map.
const DEVIATION: f64 = 10.0;

/// The most halvings of an arc. One over a pole never gets straight.
const MOST_HALVINGS: u32 = 20;

/// How an arc of a great circle is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arcs {
    /// By its ends.
    Ends,
    /// With as many vertices as a map needs to draw it in its place.
    Followed,
}

/// A line through at least two positions like the `points`, from their coordinates. On the globe it is cut at the
/// date line, or maps would draw it the long way round.
pub(super) fn line(points: &Geometry, coordinates: &[f64], arcs: Arcs) -> GeometryValue {
    let positions = coordinates.chunks(points.dimension());
    if !points.is_globe() {
        return GeometryValue::new_line_string(positions.map(<[f64]>::to_vec));
    }
    let parts = parts_on_map(positions.map(|it| [it[0], it[1]]), arcs);
    match <[_; 1]>::try_from(parts) {
        Ok([whole]) => GeometryValue::new_line_string(whole),
        Err(parts) => GeometryValue::new_multi_line_string(parts),
    }
}

impl Geometry {
    /// The path along great circles through these places, as a map must draw it: in `[lon, lat]`, with enough
    /// vertices to stay within 10 m of it, and in parts that end at the date line. Fewer than two places
    /// give no part.
    ///
    /// # Errors
    /// The points are not places on the globe.
    ///
    /// ```
    /// use geospanner::{LatLon, io::Geometry};
    ///
    /// let parts = Geometry::Globe(vec![LatLon::new(0.0, 170.0), LatLon::new(0.0, -170.0)]).map_lines()?;
    /// assert_eq!(parts.len(), 2);
    /// assert_eq!(parts[0].last(), Some(&[180.0, 0.0]));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn map_lines(&self) -> crate::Result<Vec<Vec<[f64; 2]>>> {
        if !self.is_globe() {
            return Err(crate::Error::Unsupported {
                what: "a great circle",
                reason: "the points are flat",
            });
        }
        self.check()?;
        let on_map = |place| [0, 1].map(|axis| self.coordinate(place, axis));
        Ok(parts_on_map((0..self.len()).map(on_map), Arcs::Followed))
    }
}

fn parts_on_map(places: impl Iterator<Item = [f64; 2]>, arcs: Arcs) -> Vec<Vec<[f64; 2]>> {
    let mut stops = Vec::new();
    for next in places {
        follow(&mut stops, next, if arcs == Arcs::Followed { MOST_HALVINGS } else { 0 });
    }
    let mut parts: Vec<Vec<[f64; 2]>> = Vec::new();
    for [a, b] in stops.windows(2).flat_map(|two| cut(two[0], two[1])) {
        match parts.last_mut() {
            Some(part) if part.last() == Some(&a) => part.push(b),
            _ => parts.push(vec![a, b]),
        }
    }
    parts
}

/// Goes on from the last stop to `b`.
fn follow(stops: &mut Vec<[f64; 2]>, b: [f64; 2], halvings: u32) {
    if let Some(&a) = stops.last().filter(|_| halvings > 0) {
        let position = |[lon, lat]: [f64; 2]| LatLon { lat, lon }.position();
        let middle = LatLon::of_position(vector::add_scaled(&position(a), &position(b), 1.0));
        let middle = [middle.lon, middle.lat];
        let east = wrapped_longitude(b[0] - a[0]);
        let drawn = [a[0] + 0.5 * east, 0.5 * (a[1] + b[1])];
        // An arc across the equator can be an S whose middle lies on the straight line.
        let is_long = vector::chord(&position(a), &position(b)) > 0.03 * EARTH_RADIUS;
        if is_long || vector::chord(&position(middle), &position(drawn)) > DEVIATION {
            follow(stops, middle, halvings - 1);
            return follow(stops, b, halvings - 1);
        }
    }
    stops.push(b);
}

/// An arc, or its parts on the two sides of the date line.
fn cut(mut a: [f64; 2], mut b: [f64; 2]) -> Vec<[[f64; 2]; 2]> {
    // A pole has every longitude, and the date line has two. Take the one nearest the other end.
    let settle = |[lon, lat]: [f64; 2], other: f64| match (lon.abs(), lat.abs()) {
        (_, 90.0) => other,
        (180.0, _) => lon.copysign(other),
        _ => lon,
    };
    a[0] = settle(a, b[0]);
    b[0] = settle(b, a[0]);
    if (a[0] - b[0]).abs() <= 180.0 {
        return vec![[a, b]];
    }
    // Along a great circle, tan(lat) is a sinusoid of the longitude.
    let [to_a, to_b] = [a, b].map(|[lon, _]| (180.0 - lon.abs()).to_radians());
    let [tan_a, tan_b] = [a, b].map(|[_, lat]| lat.to_radians().tan());
    let lat =
        (tan_a * to_b.sin() + tan_b * to_a.sin()).atan2((to_a + to_b).sin().abs()).to_degrees();
    let side = 180_f64.copysign(a[0]);
    vec![[a, [side, lat]], [[-side, lat], b]]
}
