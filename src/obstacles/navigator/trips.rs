//! The caller's navigator, and the questions that it answers.

use std::fmt;
use std::marker::PhantomData;

use super::ends::{End, SnapTo};
use super::plan::{Plan, number_of};
use super::routes::MapNavigator;
use super::search::Search;
use crate::control::{Control, Stage};
use crate::obstacles::polygon::{Place, Trip};
use crate::obstacles::predicates::MapPoint;
use crate::obstacles::tasks::each;
use crate::routing::{Closest, DistanceTable, check_length};
use crate::{Error, Monitor, Result, Surface, limits};

/// Where a position was snapped to, and how far that is.
#[cfg(feature = "io")]
type Move = (MapPoint, f64);

/// Trips between any free positions, in the plane or on the globe. Each stays out of the obstacles and closed
/// zones, and is at most `t` times as long as the shortest that does.
///
/// Questions take `&self`, so threads can share one navigator. A clone shares its memory, and has
/// its own closures.
///
/// ```
/// use geospanner::obstacles::Navigator;
///
/// let wall = [[4.0, -3.0], [6.0, -3.0], [6.0, 9.0], [4.0, 9.0]];
/// let navigator = Navigator::new([wall], 1.05)?;
/// let trip = navigator.path([0.0, 0.0], [10.0, 0.0])?.expect("there is a way round");
/// assert_eq!(trip.places, [[0.0, 0.0], [4.0, -3.0], [6.0, -3.0], [10.0, 0.0]]);
///
/// let table = navigator.table(&[[0.0, 0.0], [5.0, 0.0]], &[[0.0, 7.0]])?;
/// assert_eq!((table.get(0, 0), table.get(1, 0)), (Some(7.0), None));
/// assert_eq!(table.refused_sources[0].to_string(), "point 1, at 5, 0, is inside an obstacle");
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Clone)]
pub struct Navigator<P> {
    pub(super) inner: MapNavigator,
    places: PhantomData<fn() -> P>,
}

impl<P: Place> Navigator<P> {
    pub(super) fn of(inner: MapNavigator) -> Self {
        Navigator { inner, places: PhantomData }
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.inner.prepared.plan
    }

    /// The stretch `t` that every trip keeps.
    pub fn stretch(&self) -> f64 {
        self.plan().stretch
    }

    /// Where the obstacles lie.
    pub fn surface(&self) -> Surface {
        self.plan().layout.surface
    }

    /// The coordinate system of its [layout](crate::obstacles::Layout::crs), if that named one.
    pub fn crs(&self) -> Option<&str> {
        self.plan().layout.crs.as_deref()
    }

    /// A path between two positions, unless there is none.
    ///
    /// # Errors
    /// An end is [in an obstacle](Error::PointInObstacle) or [a closed zone](Error::PointInClosedZone) without
    /// snapping, or is beyond the [snap limit](Error::FarFromShore) or the [`limits`]. `from` is point 0, and `to`
    /// point 1.
    pub fn path(&self, from: P, to: P) -> Result<Option<Trip<P>>> {
        self.numbered_path([from.to_map(), to.to_map()], [0, 1])
    }

    fn numbered_path(&self, given: [MapPoint; 2], points: [usize; 2]) -> Result<Option<Trip<P>>> {
        let [from, to] = self.inner.ends_of_trip(given, points);
        Ok(self.inner.trip(&from?, &to?)?.map(|trip| trip.for_caller(self.surface(), given)))
    }

    /// The length of the [`path`](Self::path).
    ///
    /// # Errors
    /// Those of that function.
    pub fn distance(&self, from: P, to: P) -> Result<Option<f64>> {
        Ok(self.path(from, to)?.map(|trip| trip.length))
    }

    /// The [`path`](Self::path) from each source to the target at the same place in its list, found on all
    /// threads. A bad position spoils only its own entry, whose error names it by that place.
    ///
    /// # Errors
    /// The lists differ in length, or the monitor cancels.
    pub fn paths(
        &self,
        sources: &[P],
        targets: &[P],
        monitor: &Monitor,
    ) -> Result<Vec<Result<Option<Trip<P>>>>>
    where
        P: Send,
    {
        check_length("targets, one for each source", sources.len(), targets.len())?;
        let pairs: Vec<_> =
            sources.iter().zip(targets).map(|(from, to)| [from.to_map(), to.to_map()]).collect();
        each(pairs.len(), Stage::Rows, &Control::of(monitor), |row| {
            Ok(self.numbered_path(pairs[row], [row; 2]))
        })
    }

    /// The lengths from all `sources` to all `targets`, found on all threads, and far quicker for each pair than
    /// a path. They are not straightened. So each is within `t` of the shortest, but may exceed the
    /// [`distance`](Self::distance).
    ///
    /// # Errors
    /// The table is beyond the [`limits`]. A bad position is no error, but is listed.
    pub fn table(&self, sources: &[P], targets: &[P]) -> Result<DistanceTable> {
        self.table_monitored(sources, targets, &Monitor::default())
    }

    /// Like [`table`](Self::table), and reports to `monitor`.
    ///
    /// # Errors
    /// Those of [`table`](Self::table), or the monitor cancels.
    pub fn table_monitored(
        &self,
        sources: &[P],
        targets: &[P],
        monitor: &Monitor,
    ) -> Result<DistanceTable> {
        let cells = sources.len().saturating_mul(targets.len());
        Error::check_count("distances in one table", cells, limits::MAX_TABLE_CELLS)?;
        let [from, to] = [sources, targets].map(|it| it.iter().map(P::to_map).collect::<Vec<_>>());
        let (cells, ends) = self.inner.table_between([&from, &to], &Control::of(monitor))?;
        let mut table = DistanceTable::new(cells, sources.len(), targets.len());
        [table.refused_sources, table.refused_targets] = ends.map(refused);
        Ok(table)
    }

    /// The closest of `sources` for each of `targets`, by the lengths of a [`table`](Self::table). It takes one search
    /// from all sources, and one look around from each position.
    ///
    /// # Errors
    /// The monitor cancels. A bad position is no error, but is listed.
    pub fn closest(&self, sources: &[P], targets: &[P], monitor: &Monitor) -> Result<Closest> {
        let [from, to] = [sources, targets].map(|it| it.iter().map(P::to_map).collect::<Vec<_>>());
        let (claims, ends) = self.inner.closest_between([&from, &to], &Control::of(monitor))?;
        let [refused_sources, refused_targets] = ends.map(refused);
        Ok(Closest { claims, refused_sources, refused_targets })
    }

    /// Where trips from each of these places start: the place itself, or where it is snapped to for a trip that
    /// leaves any lake. An entry is an error for a place that [`path`](Self::path) would refuse.
    ///
    /// # Errors
    /// The monitor cancels.
    pub fn snapped(&self, places: &[P], monitor: &Monitor) -> Result<Vec<Result<P>>> {
        let places: Vec<MapPoint> = places.iter().map(P::to_map).collect();
        let ends = each(places.len(), Stage::Points, &Control::of(monitor), |it| {
            Ok(self.inner.end(places[it], it))
        })?;
        Ok(ends.into_iter().map(|end| end.map(|it| P::from_map(it.place))).collect())
    }

    /// Where the sources and the targets of a table or of pairs start at the farthest, and how far that is.
    #[cfg(feature = "io")]
    pub(crate) fn moves(
        &self,
        places: [&[MapPoint]; 2],
        paired: bool,
        monitor: &Monitor,
    ) -> Result<[Vec<Result<Move>>; 2]> {
        let control = &Control::of(monitor);
        let ends = if paired {
            let pair =
                |it: usize| Ok(self.inner.ends_of_trip(places.map(|all| all[it]), [it; 2]).into());
            each(places[0].len(), Stage::Points, control, pair)?.into_iter().unzip().into()
        } else {
            let mut ends = self.inner.own_ends(places, control)?;
            self.inner.leave_lakes(&mut ends, places, control)?;
            ends
        };
        let moved = |(end, &place): (&Result<End>, _)| {
            end.clone().map(|end| (end.place, self.surface().length_of(&[place, end.place])))
        };
        Ok([0, 1].map(|side| ends[side].iter().zip(places[side]).map(moved).collect()))
    }

    /// The farthest that an end is snapped, in metres on the globe. By default it is `3·√(w·e)` and at most `w`,
    /// plus twice the clearance, for polygons `w` across in all whose sides are `e` long on average.
    pub fn snap_limit(&self) -> f64 {
        self.inner.snap_limit
    }

    /// Sets the [snap limit](Self::snap_limit), which may be infinite.
    ///
    /// # Errors
    /// It is negative or NaN.
    pub fn set_snap_limit(&mut self, limit: f64) -> Result<()> {
        Error::check_not_negative("the snap limit", limit)?;
        self.inner.snap_limit = limit;
        Ok(())
    }

    /// Changes what the ends of trips are moved to.
    pub fn set_snap(&mut self, snap: SnapTo) {
        self.inner.snap = snap;
    }

    /// The names of all passages and zones, each once, ascending.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.inner.prepared.names.iter().map(String::as_str)
    }

    /// Those of the [`names`](Self::names) that are closed.
    pub fn closed(&self) -> impl Iterator<Item = &str> {
        self.names().zip(&self.inner.is_closed).filter(|it| *it.1).map(|it| it.0)
    }

    /// Closes all passages and zones with a name. That changes some weights of the router, and prepares nothing
    /// again.
    ///
    /// # Errors
    /// Nothing has [that name](Error::UnknownName).
    pub fn close(&mut self, name: &str) -> Result<()> {
        self.set_one(name, true)
    }

    /// Opens all passages and zones with a name.
    ///
    /// # Errors
    /// Nothing has [that name](Error::UnknownName).
    pub fn open(&mut self, name: &str) -> Result<()> {
        self.set_one(name, false)
    }

    fn set_one(&mut self, name: &str, closes: bool) -> Result<()> {
        let mut is_closed = self.inner.is_closed.clone();
        is_closed[number_of(&self.inner.prepared.names, name)? as usize] = closes;
        self.inner.set_closed(is_closed)
    }

    /// Closes exactly these names, and opens all others, in one step.
    ///
    /// # Errors
    /// Nothing has one of [the names](Error::UnknownName). Nothing is changed then.
    pub fn set_closed(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
        let mut is_closed = vec![false; self.inner.is_closed.len()];
        for name in names {
            is_closed[number_of(&self.inner.prepared.names, name.as_ref())? as usize] = true;
        }
        self.inner.set_closed(is_closed)
    }
}

fn refused(ends: Vec<Result<End>>) -> Vec<Error> {
    ends.into_iter().filter_map(Result::err).collect()
}

impl<P> fmt::Debug for Navigator<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prepared = &self.inner.prepared;
        f.debug_struct("Navigator")
            .field("stretch", &prepared.plan.stretch)
            .field("rule", &prepared.rule)
            .field("vertices", &prepared.mesh.points.len())
            .field("nodes", &prepared.vertices.len())
            .field("edges", &prepared.edges.len())
            .field("has_router", &matches!(self.inner.search, Search::Router(_)))
            .finish_non_exhaustive()
    }
}
