//! Routes between places on edges.

use std::fmt::Debug;
use std::hash::Hash;

use super::closest::Closest;
use super::locator::EdgePlace;
use super::router::{EdgeRoute, Router, check_length};
use super::stops::{Joined, Stop, Streets};
use super::tables::DistanceTable;
use crate::control::Control;
use crate::{Error, Monitor, Result};

impl<N: Copy + Eq + Hash + Debug> Router<N> {
    /// The best route between two places on edges, which a [`GraphLocator`](super::GraphLocator) finds.
    ///
    /// A part of an edge costs its share of the weight. A place counts as on every open edge of its street, so
    /// it can be left in each direction that one allows. Those are the edges between the same two nodes, and in
    /// the router of a `SpatialGraph` only those of them that have the same line. The route's edges include the
    /// first and the last, which it may use in part. Its nodes are those that it touches, and there may be
    /// none.
    ///
    /// # Errors
    /// A node or an edge was not in the graph, or a share is not from 0 to 1.
    pub fn trip<const D: usize>(
        &self,
        from: &EdgePlace<N, D>,
        to: &EdgePlace<N, D>,
    ) -> Result<Option<EdgeRoute<N>>> {
        Ok(self.joined_trip(from, to)?.map(|(route, _)| route))
    }

    pub(super) fn joined_trip<const D: usize>(
        &self,
        from: &EdgePlace<N, D>,
        to: &EdgePlace<N, D>,
    ) -> Result<Option<Joined<EdgeRoute<N>>>> {
        let found = self.streets().trip(self.stop(from)?, self.stop(to)?);
        Ok(found.map(|(path, joints)| (self.named(path), joints)))
    }

    /// The length of the [`trip`](Self::trip) from each source to the target with the same number, found on all
    /// threads. It is `None` where there is no path, or no place.
    ///
    /// # Errors
    /// Those of [`trip`](Self::trip), the lists differ in length, or the monitor cancels.
    pub fn trip_lengths<const D: usize>(
        &self,
        sources: &[Option<EdgePlace<N, D>>],
        targets: &[Option<EdgePlace<N, D>>],
        monitor: &Monitor,
    ) -> Result<Vec<Option<f64>>> {
        check_length("targets, one for each source", sources.len(), targets.len())?;
        self.streets().lengths(&self.stops(sources)?, &self.stops(targets)?, &Control::of(monitor))
    }

    /// The lengths of the [trips](Self::trip) from all `sources` to all `targets`, in about the time of a
    /// [`table`](Self::table) of nodes. One that has no place gets no lengths.
    ///
    /// # Errors
    /// Those of [`trip`](Self::trip) and [`table_monitored`](Self::table_monitored).
    pub fn trip_table<const D: usize>(
        &self,
        sources: &[Option<EdgePlace<N, D>>],
        targets: &[Option<EdgePlace<N, D>>],
        monitor: &Monitor,
    ) -> Result<DistanceTable> {
        let cells = self.streets().table(
            &self.stops(sources)?,
            &self.stops(targets)?,
            &Control::of(monitor),
        )?;
        Ok(DistanceTable::new(cells, sources.len(), targets.len()))
    }

    /// Like [`closest`](Self::closest), by the lengths of [trips](Self::trip). A source that has no place serves
    /// nobody, and such a target has no source.
    ///
    /// # Errors
    /// Those of [`trip`](Self::trip).
    pub fn trip_closest<const D: usize>(
        &self,
        sources: &[Option<EdgePlace<N, D>>],
        targets: Option<&[Option<EdgePlace<N, D>>]>,
    ) -> Result<Closest> {
        let targets = targets.map(|it| self.stops(it)).transpose()?;
        self.streets().closest(&self.stops(sources)?, targets.as_deref()).map(Closest::new)
    }

    /// Like [`reachable`](Self::reachable), from a place on an edge.
    ///
    /// # Errors
    /// Those of [`trip`](Self::trip) and [`reachable`](Self::reachable).
    pub fn reachable_from<const D: usize>(
        &self,
        from: &EdgePlace<N, D>,
        limit: Option<f64>,
    ) -> Result<Vec<(N, f64)>> {
        let limit = limit.unwrap_or(f64::INFINITY);
        Error::check_not_negative("the limit", limit)?;
        let found = self.streets().within(self.stop(from)?, limit).into_iter();
        Ok(found.map(|(rank, length)| (self.node(rank), length)).collect())
    }

    fn streets(&self) -> Streets<'_> {
        Streets { graph: &self.graph, twins: self.twins.as_deref() }
    }

    fn stop<const D: usize>(&self, place: &EdgePlace<N, D>) -> Result<Stop> {
        let &EdgePlace { edge, ends: [a, b], share, .. } = place;
        // The edge mostly knows the ranks, which spares looking them up.
        let listed =
            self.graph.table.ends.get(edge).filter(|it| it.map(|end| self.node(end)) == [a, b]);
        let ends = match listed {
            Some(&ends) => ends,
            None if a == b => [self.rank(a)?; 2],
            None => [self.rank(a)?, self.rank(b)?],
        };
        self.streets().stop(edge, ends, share)
    }

    fn stops<const D: usize>(
        &self,
        places: &[Option<EdgePlace<N, D>>],
    ) -> Result<Vec<Option<Stop>>> {
        let mut stops = Vec::with_capacity(places.len());
        for place in places {
            stops.push(place.as_ref().map(|it| self.stop(it)).transpose()?);
        }
        Ok(stops)
    }
}
