//! The options of a navigator.

use std::marker::PhantomData;

use super::ends::SnapTo;
use super::plan::{Passage, Plan, Zone};
use super::prepared::Prepared;
use super::routes::MapNavigator;
use super::search::Search;
use super::trips::Navigator;
use crate::Result;
use crate::control::{Control, monitor_setter};
use crate::obstacles::layout::{Layout, on_map};
use crate::obstacles::polygon::{Place, Polygon};
use crate::obstacles::predicates::MapPoint;

/// Prepares a [`Navigator`] with passages, zones and other options.
///
/// ```
/// use geospanner::obstacles::{Layout, NavigatorBuilder, Passage};
///
/// let wall = [[4.0, -9.0], [6.0, -9.0], [6.0, 3.0], [4.0, 3.0]];
/// let mut navigator = NavigatorBuilder::new(1.0)
///     .passage(Passage::new("door", [[4.0, 0.0], [6.0, 0.0]]))
///     .build(&Layout::new([wall]))?;
/// let trip = navigator.path([0.0, 0.0], [10.0, 0.0])?.unwrap();
/// assert_eq!((trip.length, trip.passages), (10.0, vec!["door".to_owned()]));
///
/// navigator.close("door")?;
/// assert_eq!(navigator.distance([0.0, 0.0], [10.0, 0.0])?, Some(12.0));
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct NavigatorBuilder<P> {
    stretch: f64,
    zones: Vec<Zone>,
    passages: Vec<Passage<MapPoint>>,
    snap: SnapTo,
    control: Control,
    places: PhantomData<P>,
}

impl<P: Place> NavigatorBuilder<P> {
    /// For trips within `t` times the shortest. With `t = 1` they are exact.
    pub fn new(t: f64) -> Self {
        NavigatorBuilder {
            stretch: t,
            zones: Vec::new(),
            passages: Vec::new(),
            snap: SnapTo::Nothing,
            control: Control::default(),
            places: PhantomData,
        }
    }

    /// Adds a passage, which is open until its name is [closed](Navigator::close).
    pub fn passage(mut self, Passage { name, line, length, is_one_way }: Passage<P>) -> Self {
        let line = line.iter().map(P::to_map).collect();
        self.passages.push(Passage { name, line, length, is_one_way });
        self
    }

    /// Adds polygons that are obstacles, with the layout's clearance, while `name` is
    /// [closed](Navigator::close). They may overlap obstacles and other zones.
    pub fn zone(
        mut self,
        name: impl Into<String>,
        polygons: impl IntoIterator<Item = impl Into<Polygon<P>>>,
    ) -> Self {
        let name = name.into();
        match self.zones.iter_mut().find(|zone| zone.name == name) {
            Some(zone) => zone.polygons.extend(on_map(polygons)),
            None => self.zones.push(Zone { name, polygons: on_map(polygons) }),
        }
        self
    }

    /// What the ends of trips are moved to, until [`Navigator::set_snap`] changes it.
    pub fn snap(self, snap: SnapTo) -> Self {
        NavigatorBuilder { snap, ..self }
    }

    /// Stops rather than store more than `limit` edges between triangles or between corners.
    pub fn size_limit(mut self, limit: usize) -> Self {
        self.control.size_limit = limit;
        self
    }

    monitor_setter!(control);

    /// Prepares a navigator.
    ///
    /// # Errors
    /// `t` is below 1, a polygon is [not valid](crate::Error::InvalidPolygon), a
    /// [zone or passage](crate::Error::Named) is not, a passage ends in an obstacle, the
    /// size limit is passed, or the monitor cancels.
    ///
    /// # Complexity
    /// For `t` above 1 it is about linear in the vertices. For `t = 1` it follows the number of tangents, which
    /// is quadratic where many corners face each other.
    pub fn build(&self, layout: &Layout<P>) -> Result<Navigator<P>> {
        let plan = Plan {
            stretch: self.stretch,
            layout: layout.map.clone(),
            zones: self.zones.clone(),
            passages: self.passages.clone(),
        };
        prepare(&plan, self.snap, &self.control).map(Navigator::of)
    }
}

fn prepare(plan: &Plan, snap: SnapTo, control: &Control) -> Result<MapNavigator> {
    let prepared = Prepared::new(plan, control)?;
    let search = Search::new(&prepared, control)?;
    Ok(MapNavigator::new(prepared, search, snap))
}

impl<P: Place> Navigator<P> {
    /// Prepares for trips around polygons or plain rings, each within `t` times the shortest.
    /// [`NavigatorBuilder`] has the options.
    ///
    /// # Errors
    /// Those of [`NavigatorBuilder::build`].
    pub fn new(polygons: impl IntoIterator<Item = impl Into<Polygon<P>>>, t: f64) -> Result<Self> {
        NavigatorBuilder::new(t).build(&Layout::new(polygons))
    }
}
