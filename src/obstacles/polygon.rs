//! What callers hand in and get back: places, polygons and the nodes of a graph.

use crate::{LatLon, Point, Surface};

/// A position among obstacles: [`LatLon`] on the globe, or in the plane any [`Point`] that can be made from
/// `[f64; 2]`. That is the array itself, a pair, a point of `geo-types` or `mint`, or a type of your own.
/// [`Obstacles::spanner_on`](super::Obstacles::spanner_on) takes points that hold more than a position.
pub trait Place: Copy + sealed::OnMap {}

impl<P: Point<2> + From<[f64; 2]> + Copy> Place for P {}
impl Place for LatLon {}

pub(super) mod sealed {
    use crate::{LatLon, Point, Surface};

    pub trait OnMap {
        const MAP: Surface;

        /// `[x, y]`, or `[lon, lat]`.
        fn to_map(&self) -> [f64; 2];

        fn from_map(coordinates: [f64; 2]) -> Self;
    }

    impl<P: Point<2> + From<[f64; 2]>> OnMap for P {
        const MAP: Surface = Surface::Flat;

        fn to_map(&self) -> [f64; 2] {
            self.position()
        }

        fn from_map(coordinates: [f64; 2]) -> Self {
            coordinates.into()
        }
    }

    impl OnMap for LatLon {
        const MAP: Surface = Surface::Globe;

        fn to_map(&self) -> [f64; 2] {
            [self.lon, self.lat]
        }

        fn from_map([lon, lat]: [f64; 2]) -> Self {
            LatLon { lat, lon }
        }
    }
}

/// An area with holes. Each ring may wind either way, repeat vertices, and end on its first vertex
/// or not. A plain ring converts into a polygon, and so does one of `geo-types`.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Polygon<P> {
    /// The outline.
    pub exterior: Vec<P>,
    /// The outlines of the holes.
    pub holes: Vec<Vec<P>>,
}

impl<P> Polygon<P> {
    /// The same polygon with each vertex converted.
    pub fn map<Q>(&self, mut convert: impl FnMut(&P) -> Q) -> Polygon<Q> {
        let mut ring = |ring: &Vec<P>| ring.iter().map(&mut convert).collect::<Vec<_>>();
        Polygon { exterior: ring(&self.exterior), holes: self.holes.iter().map(ring).collect() }
    }

    /// The exterior, and then the holes.
    pub fn rings(&self) -> impl Iterator<Item = &[P]> {
        std::iter::once(&self.exterior).chain(&self.holes).map(Vec::as_slice)
    }
}

impl<P> From<Vec<P>> for Polygon<P> {
    fn from(exterior: Vec<P>) -> Self {
        Polygon { exterior, holes: Vec::new() }
    }
}

impl<P, const N: usize> From<[P; N]> for Polygon<P> {
    fn from(exterior: [P; N]) -> Self {
        Vec::from(exterior).into()
    }
}

impl<P: Clone> From<&Vec<P>> for Polygon<P> {
    fn from(exterior: &Vec<P>) -> Self {
        exterior.clone().into()
    }
}

impl<P: Clone> From<&Polygon<P>> for Polygon<P> {
    fn from(polygon: &Polygon<P>) -> Self {
        polygon.clone()
    }
}

/// On the globe, `x` is the longitude and `y` the latitude.
#[cfg(feature = "geo-types")]
impl<P: Place> From<&geo_types::Polygon<f64>> for Polygon<P> {
    fn from(polygon: &geo_types::Polygon<f64>) -> Self {
        let ring = |ring: &geo_types::LineString<f64>| {
            ring.coords().map(|it| P::from_map([it.x, it.y])).collect::<Vec<_>>()
        };
        let holes = polygon.interiors().iter().map(ring).collect();
        Polygon { exterior: ring(polygon.exterior()), holes }
    }
}

/// On the globe, `x` is the longitude and `y` the latitude.
#[cfg(feature = "geo-types")]
impl<P: Place> From<geo_types::Polygon<f64>> for Polygon<P> {
    fn from(polygon: geo_types::Polygon<f64>) -> Self {
        (&polygon).into()
    }
}

/// A node of a graph around obstacles.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Waypoint<P> {
    /// One of the caller's points, where it was snapped to if it was.
    Point(P),
    /// A corner of an obstacle, at which paths turn.
    Corner(P),
}

impl<P: Copy> Waypoint<P> {
    /// Where it is.
    pub fn place(&self) -> P {
        let (Waypoint::Point(place) | Waypoint::Corner(place)) = self;
        *place
    }
}

impl<P: Point<D> + Copy, const D: usize> Point<D> for Waypoint<P> {
    const SURFACE: Surface = P::SURFACE;

    fn position(&self) -> [f64; D] {
        self.place().position()
    }

    fn validate(&self, index: usize) -> crate::Result<()> {
        self.place().validate(index)
    }
}
