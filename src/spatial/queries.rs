//! Many routes at once, from the question to a file.

use std::io::{self, Write};
use std::ops::Range;
use std::time::Instant;

use petgraph::graph::NodeIndex;

use super::batches::{Batches, Detail, Pairing, RouteTally};
use super::graph::SpatialGraph;
use super::router::SpatialRouter;
use super::stops::{Located, Stops};
use crate::io::Format;
use crate::io::write::{RouteRecord, Via, invalid};
use crate::{Error, Monitor, Result, parallel};

/// The paths that one task traces.
const TASK: usize = 64;

/// The routes that a [`SpatialRouter`] or a navigator is asked for. They are answered in this order.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Queries {
    /// From the first node of each pair to the second.
    Pairs(Vec<[NodeIndex; 2]>),
    /// From each source in turn to all targets.
    Table {
        /// Where the routes start.
        sources: Vec<NodeIndex>,
        /// Where they end.
        targets: Vec<NodeIndex>,
    },
    /// From each source in turn to every node that is near enough, by ascending number.
    Within {
        /// Where the routes start.
        sources: Vec<NodeIndex>,
        /// The greatest length.
        limit: f64,
    },
    /// One trip between positions.
    Trip {
        /// Its start, as `[x, y]` or `[lon, lat]`.
        from: [f64; 2],
        /// Its end.
        to: [f64; 2],
        /// Whether a router moves those to the nearest point, and not to the nearest place on an edge.
        to_nodes: bool,
    },
    /// Between the points of two files.
    Positions {
        /// Where the trips start.
        sources: SpatialGraph,
        /// Where they end.
        targets: SpatialGraph,
        /// Whether source `i` goes to target `i` alone, and not to all.
        paired: bool,
    },
    /// Between two lists that each hold nodes or positions, for a router.
    Between {
        /// Where the routes start.
        sources: Stops,
        /// Where they end.
        targets: Stops,
        /// Whether source `i` goes to target `i` alone, and not to all.
        paired: bool,
    },
    /// Like [`Within`](Self::Within), from nodes or positions.
    Around {
        /// Where the routes start.
        sources: Stops,
        /// The greatest length.
        limit: f64,
    },
    /// To each target in turn from its [closest](crate::routing::Router::closest) source. One that no source reaches is
    /// written with no source and no length. As SVG they are two maps: who serves where, and how far it is.
    Closest {
        /// Where the routes may start.
        sources: Stops,
        /// Where they end. For a router it is every node by default, and a navigator needs positions.
        targets: Option<Stops>,
    },
}

/// Queries whose sources and targets have been placed.
struct Routes<'a> {
    router: &'a SpatialRouter,
    stops: [Located; 2],
    pairing: Pairing,
    tally: RouteTally,
}

impl SpatialRouter {
    /// Writes the lengths of routes as CSV, or their paths as GeoJSON or SVG. They are found a batch at a
    /// time on all threads, so there may be more than fit in memory.
    ///
    /// # Errors
    /// Any error of `out`. Or `InvalidInput`, around an [`Error`], if a query is not valid, the format
    /// cannot hold the routes, or the monitor cancels.
    pub fn write_routes(
        &self,
        mut out: impl Write,
        format: Format,
        queries: &Queries,
        monitor: &Monitor,
    ) -> io::Result<RouteTally> {
        let placed = self.routes(queries).map_err(invalid)?;
        let detail = Detail::of(format, &placed.pairing).map_err(invalid)?;
        let mut routes = placed.batches(detail, monitor);
        let points = &*self.graph.points;
        let ends = placed.stops.each_ref().map(|stops| &*stops.points);
        match (format, &placed.pairing) {
            (Format::Csv, _) => RouteRecord::write_lengths(&mut out, ends, &mut routes)?,
            (Format::GeoJson, _) => RouteRecord::write_lines(&mut out, points, ends, &mut routes)?,
            (_, Pairing::Closest(closest)) => {
                let are_nodes = matches!(queries, Queries::Closest { targets: None, .. });
                let picture =
                    self.catchments(&placed.stops, closest, are_nodes).map_err(invalid)?;
                out.write_all(picture.to_string().as_bytes())?;
            }
            _ => {
                let picture = self.graph.picture().map_err(invalid)?;
                let lines = routes.by_ref().map(|route| points.geometry.drawn_line(&route.line));
                out.write_all(picture.lines(lines, "routes").to_string().as_bytes())?;
            }
        }
        routes.finish().map_err(invalid)
    }

    /// Finds the lengths of routes, and only counts them.
    ///
    /// # Errors
    /// A query is not valid, or the monitor cancels.
    pub fn count_routes(&self, queries: &Queries, monitor: &Monitor) -> Result<RouteTally> {
        self.routes(queries)?.batches(Detail::Length, monitor).finish()
    }

    fn routes(&self, queries: &Queries) -> Result<Routes<'_>> {
        let clock = Instant::now();
        let listed = |nodes: &[NodeIndex]| self.at_nodes(nodes.iter().copied());
        let every_node = || self.at_nodes(self.graph.nodes());
        let stops = match queries {
            Queries::Pairs(pairs) => {
                let [from, to] = [0, 1].map(|end| self.at_nodes(pairs.iter().map(|it| it[end])));
                [from?, to?]
            }
            Queries::Table { sources, targets } => [listed(sources)?, listed(targets)?],
            Queries::Within { sources, .. } => [listed(sources)?, every_node()?],
            Queries::Around { sources, .. } | Queries::Closest { sources, targets: None } => {
                [self.located(sources)?, every_node()?]
            }
            &Queries::Trip { from, to, to_nodes } => {
                let places = self.locate(&[from, to], to_nodes)?;
                [0, 1].map(|end| self.at_places(vec![places[end]], true))
            }
            Queries::Positions { sources, targets, .. } => {
                [self.at_positions(sources)?, self.at_positions(targets)?]
            }
            Queries::Between { sources, targets, .. }
            | Queries::Closest { sources, targets: Some(targets) } => {
                [self.located(sources)?, self.located(targets)?]
            }
        };
        let [from, to] = stops.each_ref().map(|it| &it.places[..]);
        let pairing = match queries {
            Queries::Pairs(_) | Queries::Trip { .. } => Pairing::Own,
            Queries::Table { .. } => Pairing::All,
            Queries::Positions { paired, .. } | Queries::Between { paired, .. } => {
                Pairing::of(*paired, [from.len(), to.len()])?
            }
            &Queries::Within { limit, .. } | &Queries::Around { limit, .. } => {
                Error::check_not_negative("the limit", limit).map(|()| Pairing::Within(limit))?
            }
            Queries::Closest { targets, .. } => {
                Pairing::Closest(self.router.trip_closest(from, targets.as_ref().map(|_| to))?)
            }
        };
        let moved =
            stops.iter().filter(|it| it.are_positions).flat_map(|it| it.places.iter().flatten());
        let snap_distances: Vec<f64> = moved.map(|place| place.distance).collect();
        let tally = RouteTally {
            snapped: snap_distances.iter().filter(|&&distance| distance > 0.0).count(),
            snap_distances,
            refused_sources: stops[0].refused.clone(),
            refused_targets: stops[1].refused.clone(),
            seconds: clock.elapsed().as_secs_f64(),
            ..RouteTally::default()
        };
        Ok(Routes { router: self, stops, pairing, tally })
    }
}

impl Routes<'_> {
    fn batches(&self, detail: Detail, monitor: &Monitor) -> Batches<'_> {
        let [sources, targets] = &self.stops;
        let answer = move |rows| {
            let mut records = self.measure(rows)?;
            if detail == Detail::Path {
                parallel::try_map(records.chunks_mut(TASK), |task| {
                    task.iter_mut().try_for_each(|record| self.trace(record))
                })?;
            }
            for RouteRecord { ends: [from, to], .. } in &mut records {
                *from =
                    sources.numbers.get(*from as usize).map_or(RouteRecord::NO_SOURCE, |&it| it);
                *to = targets.numbers[*to as usize];
            }
            Ok(records)
        };
        let counts = [sources.places.len(), targets.places.len()];
        Batches::new(&self.pairing, counts, detail, self.tally.clone(), monitor, answer)
    }

    /// The lengths of some rows, with each end by its place in its list.
    fn measure(&self, rows: Range<usize>) -> Result<Vec<RouteRecord>> {
        let (router, monitor) = (self.router.router(), &Monitor::default());
        let (sources, targets) = (&self.stops[0].places, &self.stops[1].places);
        let record = RouteRecord::without_path;
        Ok(match self.pairing {
            Pairing::Closest(ref closest) => {
                rows.map(|row| RouteRecord::from_closest(row, closest.get(row))).collect()
            }
            Pairing::Own => {
                let lengths =
                    router.trip_lengths(&sources[rows.clone()], &targets[rows.clone()], monitor)?;
                rows.zip(lengths).map(|(row, length)| record([row; 2], length)).collect()
            }
            Pairing::All => {
                let table = router.trip_table(&sources[rows.clone()], targets, monitor)?;
                let mut records = Vec::with_capacity(rows.len() * targets.len());
                for (at, row) in rows.enumerate() {
                    records
                        .extend((0..targets.len()).map(|to| record([row, to], table.get(at, to))));
                }
                records
            }
            Pairing::Within(limit) => {
                let found = parallel::try_map(&sources[rows.clone()], |from| {
                    from.map_or(Ok(Vec::new()), |from| router.reachable_from(&from, Some(limit)))
                })?;
                let mut records = Vec::new();
                for (row, mut near) in rows.zip(found) {
                    near.sort_unstable_by_key(|&(to, _)| to);
                    records.extend(
                        near.into_iter().map(|(to, it)| record([row, to.index()], Some(it))),
                    );
                }
                records
            }
        })
    }

    fn trace(&self, record: &mut RouteRecord) -> Result<()> {
        let [from, to] =
            [0, 1].map(|end| *self.stops[end].places.get(record.ends[end] as usize)?);
        if let Some((from, to)) = from.zip(to)
            && let Some((route, line)) = self.router.trip(&from, &to)?
        {
            (record.line, record.via) = (line, Via::Edges(route.edges));
        }
        Ok(())
    }
}
