//! What callers hand in and get back: places, polygons, trips and the nodes of a graph.

use crate::{LatLon, Point, Surface};

/// A position among obstacles, which is a point that can also be made from its coordinates.
///
/// [`LatLon`] is one on the globe. In the plane, arrays and pairs of floats are, and the points of
/// `geo-types` and `mint`. All work is done in `f64`, and the places of a result are rounded from it.
pub trait Place: Copy {
    /// Where the places lie.
    const MAP: Surface = Surface::Flat;

    /// `[x, y]`, or `[lon, lat]`.
    fn to_map(&self) -> [f64; 2];

    /// The place that has these coordinates, or the nearest that the type can hold.
    fn from_map(coordinates: [f64; 2]) -> Self;
}

/// Makes places of points that convert from an array of two floats.
macro_rules! flat_places {
    ($($place:ident)::+) => {
        flat_places!($($place)::+<f64> => f64, $($place)::+<f32> => f32);
    };
    ($($place:ty => $float:ty),*) => {$(
        impl Place for $place {
            fn to_map(&self) -> [f64; 2] {
                self.position()
            }

            fn from_map(coordinates: [f64; 2]) -> Self {
                coordinates.map(|x| x as $float).into()
            }
        }
    )*};
}
flat_places!([f64; 2] => f64, [f32; 2] => f32, (f64, f64) => f64, (f32, f32) => f32);
#[cfg(feature = "geo-types")]
flat_places!(geo_types::Coord);
#[cfg(feature = "geo-types")]
flat_places!(geo_types::Point);
#[cfg(feature = "mint")]
flat_places!(mint::Point2);
#[cfg(feature = "mint")]
flat_places!(mint::Vector2);

impl Place for LatLon {
    const MAP: Surface = Surface::Globe;

    fn to_map(&self) -> [f64; 2] {
        [self.lon, self.lat]
    }

    fn from_map([lon, lat]: [f64; 2]) -> Self {
        LatLon { lat, lon }
    }
}

/// A path among obstacles. It turns only around them, and in passages.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trip<P> {
    /// Its length, in which a passage counts for what it was given.
    pub length: f64,
    /// Its start, where it turns, and its end. The first and last are where they were snapped to, if they were.
    pub places: Vec<P>,
    /// The names of the passages that it uses, in order.
    pub passages: Vec<String>,
    /// How far snapping moved its start and its end.
    pub snap_distances: [f64; 2],
}

impl Trip<[f64; 2]> {
    /// On the map, and with no passage yet.
    pub(super) fn new(length: f64, places: Vec<[f64; 2]>) -> Self {
        Trip { length, places, passages: Vec::new(), snap_distances: [0.0; 2] }
    }

    /// As the caller gets it, who asked for a trip between the `given` places.
    pub(super) fn for_caller<P: Place>(self, surface: Surface, given: [[f64; 2]; 2]) -> Trip<P> {
        let Trip { length, places, passages, .. } = self;
        let ends = [places[0], places[places.len() - 1]];
        let snap_distances = [0, 1].map(|it| surface.length_of(&[given[it], ends[it]]));
        Trip {
            length,
            places: places.into_iter().map(P::from_map).collect(),
            passages,
            snap_distances,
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

impl<P: Clone> Polygon<P> {
    /// A barrier without thickness, such as a fence, as a ring that runs there and back.
    ///
    /// ```
    /// use geospanner::obstacles::{Navigator, Polygon};
    ///
    /// let navigator = Navigator::new([Polygon::line([[4.0, -3.0], [4.0, 9.0]])], 1.0)?;
    /// assert_eq!(navigator.distance([0.0, 0.0], [8.0, 0.0])?, Some(10.0));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn line(places: impl IntoIterator<Item = P>) -> Self {
        let there: Vec<P> = places.into_iter().collect();
        there.iter().chain(there.iter().rev().skip(1)).cloned().collect::<Vec<_>>().into()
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
impl<P: Place, T: geo_types::CoordNum + crate::Coordinate> From<&geo_types::Polygon<T>>
    for Polygon<P>
{
    fn from(polygon: &geo_types::Polygon<T>) -> Self {
        let ring = |ring: &geo_types::LineString<T>| {
            ring.coords().map(|it| P::from_map(it.position())).collect::<Vec<_>>()
        };
        let holes = polygon.interiors().iter().map(ring).collect();
        Polygon { exterior: ring(polygon.exterior()), holes }
    }
}

/// On the globe, `x` is the longitude and `y` the latitude.
#[cfg(feature = "geo-types")]
impl<P: Place, T: geo_types::CoordNum + crate::Coordinate> From<geo_types::Polygon<T>>
    for Polygon<P>
{
    fn from(polygon: geo_types::Polygon<T>) -> Self {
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
