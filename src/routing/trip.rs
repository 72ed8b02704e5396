//! Routes between places on edges.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;

use super::locator::EdgePlace;
use super::prepared::PreparedGraph;
use super::router::{EdgeRoute, Router, check_length};
use super::search::{RankedPath, Terminal};
use super::tables::DistanceTable;
use super::twins::Twins;
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::{Error, Monitor, Result, limits, parallel};

/// The pairs that one task measures.
const TASK: usize = 256;

/// A place, with nodes by their ranks.
#[derive(Clone, Copy)]
enum Stop {
    Node(Id),
    Between(Between),
}

/// A place inside an edge.
#[derive(Clone, Copy)]
struct Between {
    edge: usize,
    ends: [Id; 2],
    share: f64,
    /// It is equal for places on one street.
    street: [Id; 2],
    /// It is equal for those of them whose shares count from the same end.
    is_flipped: bool,
}

/// The way between a place and a node.
#[derive(Clone, Copy)]
struct Access {
    terminal: Terminal,
    /// There is none if the place is the node.
    edge: Option<usize>,
    /// The share at which the node lies.
    end: f64,
}

/// Whether a trip leaves a place or arrives there.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Start,
    End,
}

/// A route, and for each of its two places the share of that place's edge at which the rest of the route joins.
type Joined<R> = (R, [f64; 2]);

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
        let count = sources.len().saturating_mul(targets.len());
        Error::check_count("distances in one table", count, limits::MAX_TABLE_CELLS)?;
        let cells = self.streets().table(
            &self.stops(sources)?,
            &self.stops(targets)?,
            &Control::of(monitor),
        )?;
        Ok(DistanceTable::new(cells, sources.len(), targets.len()))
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
        self.streets().stop(edge, [self.rank(a)?, self.rank(b)?], share)
    }

    fn stops<const D: usize>(
        &self,
        places: &[Option<EdgePlace<N, D>>],
    ) -> Result<Vec<Option<Stop>>> {
        places.iter().map(|place| place.as_ref().map(|it| self.stop(it)).transpose()).collect()
    }
}

/// A router by ranks that knows which edges are one street.
struct Streets<'a> {
    graph: &'a PreparedGraph,
    twins: Option<&'a Twins>,
}

impl Streets<'_> {
    fn stop(&self, edge: usize, ends @ [a, b]: [Id; 2], share: f64) -> Result<Stop> {
        if !(0.0..=1.0).contains(&share) {
            let expected = "from 0 to 1";
            return Err(Error::InvalidParameter { name: "the share", value: share, expected });
        }
        let (street, is_flipped) = match self.twins {
            _ if share == 0.0 => return Ok(Stop::Node(a)),
            _ if share == 1.0 => return Ok(Stop::Node(b)),
            // A straight loop has no length.
            None if a == b => return Ok(Stop::Node(a)),
            None => ([a.min(b), a.max(b)], a > b),
            Some(twins) => {
                let twin = twins.get(edge).filter(|_| self.graph.table.ends[edge] == ends);
                twin.map(|it| ([it.street; 2], it.is_flipped)).ok_or(Error::UnknownEdge { edge })?
            }
        };
        Ok(Stop::Between(Between { edge, ends, share, street, is_flipped }))
    }

    fn trip(&self, from: Stop, to: Stop) -> Option<Joined<RankedPath>> {
        if let (Stop::Node(a), Stop::Node(b)) = (from, to) {
            return Some((self.graph.path([a, b])?, [0.0; 2]));
        }
        let [firsts, lasts] = [self.accesses(from, Side::Start), self.accesses(to, Side::End)];
        let found = self.graph.best_path([&terminals(&firsts), &terminals(&lasts)]);
        let by_nodes = found.and_then(|mut path| {
            let first = cheapest(&firsts, *path.nodes.first()?)?;
            let last = cheapest(&lasts, *path.nodes.last()?)?;
            path.edges.splice(..0, first.edge);
            path.edges.extend(last.edge);
            Some((path, [first.end, last.end]))
        });
        let both = by_nodes.into_iter().chain(self.along_one_street(from, to));
        both.min_by(|a, b| a.0.length.total_cmp(&b.0.length))
    }

    fn length(&self, from: Stop, to: Stop) -> Option<f64> {
        match (from, to) {
            (Stop::Node(a), Stop::Node(b)) => self.graph.distance([a, b]),
            _ => self.trip(from, to).map(|(path, _)| path.length),
        }
    }

    fn lengths(
        &self,
        sources: &[Option<Stop>],
        targets: &[Option<Stop>],
        control: &Control,
    ) -> Result<Vec<Option<f64>>> {
        let counter = control.counter(Stage::Rows, sources.len());
        let tasks = parallel::try_map(sources.chunks(TASK).zip(targets.chunks(TASK)), |task| {
            counter.add(task.0.len())?;
            let pairs = task.0.iter().zip(task.1);
            Result::<Vec<_>>::Ok(pairs.map(|(&from, &to)| self.length(from?, to?)).collect())
        })?;
        Ok(tasks.concat())
    }

    /// One table between the ends of the places' streets, and then the few trips that stay on one street.
    fn table(
        &self,
        sources: &[Option<Stop>],
        targets: &[Option<Stop>],
        control: &Control,
    ) -> Result<Vec<f64>> {
        if let Some((sources, targets)) = only_nodes(sources).zip(only_nodes(targets)) {
            return self.graph.rows(&sources, &targets, control);
        }
        let mut on_street: HashMap<[Id; 2], Vec<(usize, Stop)>> = HashMap::new();
        for (column, &target) in targets.iter().enumerate() {
            if let Some(to @ Stop::Between(place)) = target {
                on_street.entry(place.street).or_default().push((column, to));
            }
        }
        let amend = |row: usize, cells: &mut [f64]| {
            let Some(from @ Stop::Between(place)) = sources[row] else { return };
            for &(column, to) in on_street.get(&place.street).into_iter().flatten() {
                if let Some((path, _)) = self.along_one_street(from, to) {
                    cells[column] = cells[column].min(path.length);
                }
            }
        };
        let starts = self.terminals_of_each(sources, Side::Start);
        self.graph.best_table(&starts, &self.terminals_of_each(targets, Side::End), &amend, control)
    }

    fn terminals_of_each(&self, stops: &[Option<Stop>], side: Side) -> Vec<Vec<Terminal>> {
        let of_one = |stop: Stop| terminals(&self.accesses(stop, side));
        stops.iter().map(|stop| stop.map(of_one).unwrap_or_default()).collect()
    }

    /// The nodes within `limit` by ascending rank, with their distances.
    fn within(&self, from: Stop, limit: f64) -> Vec<(Id, f64)> {
        let mut found = Vec::new();
        for Terminal { node, offset } in terminals(&self.accesses(from, Side::Start)) {
            let beyond = self.graph.within(node, limit).into_iter();
            found.extend(beyond.map(|(node, it)| (node, it + offset)).filter(|it| it.1 <= limit));
        }
        found.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        found.dedup_by_key(|it| it.0);
        found
    }

    /// The ways from a place to the ends of its street, or from those to the place.
    fn accesses(&self, stop: Stop, side: Side) -> Vec<Access> {
        let place = match stop {
            Stop::Between(place) => place,
            Stop::Node(node) => {
                return vec![Access {
                    terminal: Terminal { node, offset: 0.0 },
                    edge: None,
                    end: 0.0,
                }];
            }
        };
        let access = |(node, end): (Id, f64)| {
            let edge = self.lightest(&place, (end > place.share) == (side == Side::Start))?;
            let offset = (end - place.share).abs() * self.graph.weights.edges[edge];
            Some(Access { terminal: Terminal { node, offset }, edge: Some(edge), end })
        };
        place.ends.into_iter().zip([0.0, 1.0]).filter_map(access).collect()
    }

    fn along_one_street(&self, from: Stop, to: Stop) -> Option<Joined<RankedPath>> {
        let (Stop::Between(from), Stop::Between(to)) = (from, to) else { return None };
        if from.street != to.street {
            return None;
        }
        let share = if from.is_flipped == to.is_flipped { to.share } else { 1.0 - to.share };
        let part = (share - from.share).abs();
        let mut path = RankedPath { length: 0.0, nodes: Vec::new(), edges: Vec::new() };
        // The same place, told from either end, differs by a rounding.
        if part > f64::EPSILON {
            let edge = self.lightest(&from, share > from.share)?;
            path.length = part * self.graph.weights.edges[edge];
            path.edges.push(edge);
        }
        Some((path, [share, to.share]))
    }

    /// The lightest open edge of a place's street that leads towards higher shares, or else towards lower ones.
    fn lightest(&self, place: &Between, is_forward: bool) -> Option<usize> {
        let table = &self.graph.table;
        let is_flipped = if is_forward { place.is_flipped } else { !place.is_flipped };
        let leads_on = |&(_, flipped): &(usize, bool)| !table.is_directed || flipped == is_flipped;
        match self.twins {
            Some(twins) => self.lightest_of(twins.of(place.edge).filter(leads_on)),
            None => {
                let edges = table.between(place.ends[0], place.ends[1]);
                self.lightest_of(edges.map(|own| (own.edge as usize, own.is_down)).filter(leads_on))
            }
        }
    }

    fn lightest_of(&self, edges: impl Iterator<Item = (usize, bool)>) -> Option<usize> {
        let weights = &self.graph.weights.edges;
        let open = edges.map(|(edge, _)| edge).filter(|&edge| weights[edge].is_finite());
        open.min_by(|&a, &b| weights[a].total_cmp(&weights[b]).then(a.cmp(&b)))
    }
}

fn terminals(accesses: &[Access]) -> Vec<Terminal> {
    accesses.iter().map(|access| access.terminal).collect()
}

/// Both ends of a loop are the same node.
fn cheapest(accesses: &[Access], node: Id) -> Option<&Access> {
    let at_node = accesses.iter().filter(|access| access.terminal.node == node);
    at_node.min_by(|a, b| a.terminal.offset.total_cmp(&b.terminal.offset))
}

fn only_nodes(stops: &[Option<Stop>]) -> Option<Vec<Id>> {
    stops
        .iter()
        .map(|stop| if let Some(Stop::Node(node)) = *stop { Some(node) } else { None })
        .collect()
}
