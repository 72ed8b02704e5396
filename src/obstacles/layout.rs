//! The caller's polygons, before anything is prepared.

use std::marker::PhantomData;

use super::boundary::ring_sides;
use super::polygon::{Place, Polygon};
use super::predicates::MapPoint;
use crate::Surface;
use crate::geometry::Bounds;

/// Polygons to avoid, and polygons to stay within. [`Obstacles::prepare`](super::Obstacles::prepare)
/// checks them.
///
/// ```
/// use geospanner::obstacles::{Layout, Obstacles};
///
/// let room = |x: f64| [[x, 0.0], [x + 4.0, 0.0], [x + 4.0, 3.0], [x, 3.0]];
/// let table = [[1.0, 1.0], [2.0, 1.0], [2.0, 2.0]];
/// let layout = Layout::new([table]).within([room(0.0), room(5.0)]);
/// let plan = Obstacles::prepare(&layout, &Default::default())?;
/// assert!(plan.contains([4.5, 1.0])? && !plan.contains([6.0, 1.0])?);
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Layout<P> {
    pub(crate) map: MapLayout,
    places: PhantomData<P>,
}

/// A layout by its coordinates on the map, whatever the caller's type of place.
#[derive(Debug, Clone)]
pub(crate) struct MapLayout {
    pub surface: Surface,
    /// The name of the coordinate system, if it is known.
    pub crs: Option<String>,
    pub clearance: f64,
    pub avoid: Vec<Polygon<MapPoint>>,
    /// If it is given, all that is outside these is an obstacle.
    pub within: Option<Vec<Polygon<MapPoint>>>,
    /// What errors call each polygon to avoid, and each to stay within, if they come from files or tables.
    pub origins: [Vec<String>; 2],
}

pub(super) fn on_map<P: Place>(
    polygons: impl IntoIterator<Item = impl Into<Polygon<P>>>,
) -> Vec<Polygon<MapPoint>> {
    polygons.into_iter().map(|polygon| polygon.into().map(P::to_map)).collect()
}

impl<P: Place> Layout<P> {
    /// Polygons or plain rings that paths may not enter.
    pub fn new(polygons: impl IntoIterator<Item = impl Into<Polygon<P>>>) -> Self {
        let map = MapLayout {
            surface: P::MAP,
            crs: None,
            clearance: 0.0,
            avoid: on_map(polygons),
            within: None,
            origins: Default::default(),
        };
        Layout { map, places: PhantomData }
    }

    /// Makes an obstacle of all that is outside these polygons. They may share sides and overlap.
    pub fn within(mut self, polygons: impl IntoIterator<Item = impl Into<Polygon<P>>>) -> Self {
        self.map.within = Some(on_map(polygons));
        self
    }

    /// Makes paths keep this distance from every obstacle: in the coordinates' unit, or in metres on the globe.
    /// Corners are rounded by polygons, so the shortest path is then no longer than the shortest that keeps 1.02
    /// times as much. A position that keeps less counts as in the obstacle, or may if it keeps under 1.02 times.
    pub fn clearance(mut self, clearance: f64) -> Self {
        self.map.clearance = clearance;
        self
    }

    /// Names the coordinate system of the polygons, which a navigator keeps when it is saved. Nothing is moved.
    pub fn crs(mut self, crs: &str) -> Self {
        self.map.crs = Some(crs.to_owned());
        self
    }

    /// Gives the words by which errors name each polygon to avoid and each to stay within, such as its file and
    /// line. Without them it is named by its number.
    pub fn origins(mut self, avoid: Vec<String>, within: Vec<String>) -> Self {
        self.map.origins = [avoid, within];
        self
    }

    /// Takes each `x` for a longitude and each `y` for a latitude, and measures in great-circle metres.
    /// [`LatLon`](crate::LatLon) is on the globe without this.
    pub fn on_globe(mut self) -> Self {
        self.map.surface = Surface::Globe;
        self
    }
}

/// No obstacle at all.
impl<P: Place> Default for Layout<P> {
    fn default() -> Self {
        Layout::new(Vec::<Polygon<P>>::new())
    }
}

impl MapLayout {
    /// Other polygons on the same surface, with the same clearance.
    pub fn with_only(&self, avoid: Vec<Polygon<MapPoint>>) -> Self {
        MapLayout { avoid, within: None, crs: None, origins: Default::default(), ..*self }
    }

    pub fn polygons(&self) -> impl Iterator<Item = &Polygon<MapPoint>> {
        self.avoid.iter().chain(self.within.iter().flatten())
    }

    /// The box around all vertices, or the origin if there is none.
    pub fn bounds(&self) -> Bounds<3> {
        let vertices = self.polygons().flat_map(Polygon::rings).flatten();
        let boxes = vertices.map(|&it| Bounds::at(&self.surface.position_of(it)));
        boxes.reduce(|all, it| all.union(&it)).unwrap_or(Bounds::at(&[0.0; 3]))
    }

    /// How far a position is snapped by default. As for a router it is `3·√(w·e)` and at most `w`, for a map `w`
    /// across whose sides are `e` long on average. Any clearance comes on top.
    pub fn default_snap_limit(&self) -> f64 {
        let width = self.bounds().diameter();
        let sides = self.polygons().flat_map(Polygon::rings).flat_map(ring_sides);
        let lengths =
            sides.filter(|it| it.from != it.to).map(|it| self.surface.length_of(&[it.from, it.to]));
        let (length, sides) = lengths.fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
        // With no side the mean is NaN, which `min` passes over.
        (3.0 * width.sqrt() * f64::sqrt(length / sides)).min(width) + 2.0 * self.clearance
    }
}
