//! Many routes at once, from the question to a file.

use std::io::{self, Write};
use std::ops::Range;
use std::time::Instant;

use petgraph::graph::NodeIndex;

use super::batches::{Batches, Detail, RouteTally};
use super::dispatch::{Topology, with_graph};
use super::router::SpatialRouter;
use super::trip::Nearest;
use crate::io::{Format, PointSet, RouteRecord, invalid, write_lengths, write_routes};
use crate::{Error, Monitor, Result, parallel};

/// The paths that one task traces.
const TASK: usize = 64;

/// The routes that a [`SpatialRouter`] is asked for. They are answered in this order.
#[derive(Debug, Clone, PartialEq)]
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
    /// One [trip](SpatialRouter::trip).
    Trip {
        /// Its start, as `[x, y]` or `[lon, lat]`.
        from: [f64; 2],
        /// Its end.
        to: [f64; 2],
        /// What those are moved to.
        nearest: Nearest,
    },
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
        out: impl Write,
        format: Format,
        queries: &Queries,
        monitor: &Monitor,
    ) -> io::Result<RouteTally> {
        let detail = Detail::of(format).map_err(invalid)?;
        if let Queries::Trip { from, to, nearest } = *queries {
            let clock = Instant::now();
            let trip = self.trip(from, to, nearest).map_err(invalid)?;
            let seconds = clock.elapsed().as_secs_f64();
            let points = trip.among(&self.graph.points);
            let record = trip.record(self.graph.node_count() as u32);
            let routes = Batches::new(1, 1, monitor, has_path, |_| Ok(vec![record.clone()]));
            return self.write_records(out, format, &points, routes.after(seconds));
        }
        let routes = self.batches(queries, detail, monitor).map_err(invalid)?;
        self.write_records(out, format, &self.graph.points, routes)
    }

    /// Finds the lengths of routes, and only counts them.
    ///
    /// # Errors
    /// A query is not valid, or the monitor cancels.
    pub fn count_routes(&self, queries: &Queries, monitor: &Monitor) -> Result<RouteTally> {
        self.batches(queries, Detail::Length, monitor)?.finish()
    }

    fn write_records(
        &self,
        mut out: impl Write,
        format: Format,
        points: &PointSet,
        mut routes: Batches<RouteRecord>,
    ) -> io::Result<RouteTally> {
        match format {
            Format::Csv => write_lengths(out, points, &mut routes)?,
            Format::GeoJson => write_routes(out, points, &mut routes)?,
            _ => {
                let mut topology = Topology::clone(&self.graph.topology);
                let picture = with_graph!(&mut topology, |graph| {
                    while graph.node_count() < points.geometry.len() {
                        graph.add_node(());
                    }
                    points.picture(&*graph).map_err(invalid)?
                });
                let nodes = |route: RouteRecord| -> Vec<NodeIndex> {
                    route.path.into_iter().map(NodeIndex::from).collect()
                };
                out.write_all(picture.routes(routes.by_ref().map(nodes)).to_string().as_bytes())?;
            }
        }
        routes.finish().map_err(invalid)
    }

    fn batches<'a>(
        &'a self,
        queries: &'a Queries,
        detail: Detail,
        monitor: &Monitor,
    ) -> Result<Batches<'a, RouteRecord>> {
        let (rows, width) = match queries {
            Queries::Pairs(pairs) => (pairs.len(), 1),
            Queries::Table { sources, targets } => (sources.len(), targets.len()),
            Queries::Within { sources, limit } => {
                Error::check_not_negative("the limit", *limit)?;
                (sources.len(), self.graph.node_count())
            }
            Queries::Trip { .. } => (1, 1),
        };
        let answer = move |rows| {
            let records = self.measure(queries, rows)?;
            if detail == Detail::Path { self.with_paths(&records) } else { Ok(records) }
        };
        Ok(Batches::new(rows, detail.rows_at_once(width), monitor, has_path, answer))
    }

    /// The routes of some rows. Only a trip comes with its path.
    fn measure(&self, queries: &Queries, rows: Range<usize>) -> Result<Vec<RouteRecord>> {
        match queries {
            Queries::Pairs(pairs) => {
                let pairs = &pairs[rows];
                let lengths = self.distances(pairs, &Monitor::default())?;
                Ok(pairs.iter().zip(lengths).map(|(&ends, length)| record(ends, length)).collect())
            }
            Queries::Table { sources, targets } => {
                let sources = &sources[rows];
                let table = self.router.table(sources, targets)?;
                let mut records = Vec::with_capacity(sources.len() * targets.len());
                for (row, &from) in sources.iter().enumerate() {
                    let cell = |(column, &to)| record([from, to], table.get(row, column));
                    records.extend(targets.iter().enumerate().map(cell));
                }
                Ok(records)
            }
            Queries::Within { sources, limit } => {
                let rows = parallel::try_map(&sources[rows], |&from| {
                    let mut near = self.router.reachable(from, Some(*limit))?;
                    near.sort_unstable_by_key(|&(to, _)| to);
                    Result::<_>::Ok(
                        near.into_iter().map(move |(to, it)| record([from, to], Some(it))),
                    )
                })?;
                Ok(rows.into_iter().flatten().collect())
            }
            &Queries::Trip { from, to, nearest } => {
                Ok(vec![self.trip(from, to, nearest)?.record(self.graph.node_count() as u32)])
            }
        }
    }

    fn with_paths(&self, records: &[RouteRecord]) -> Result<Vec<RouteRecord>> {
        let trace = |record: &RouteRecord| {
            let mut record = record.clone();
            if let Some(route) =
                self.router.edge_route(record.source.into(), record.target.into())?
            {
                record.path = route.nodes.iter().map(|node| node.index() as u32).collect();
                record.edges = route.edges;
            }
            Ok(record)
        };
        let tasks = parallel::try_map(records.chunks(TASK), |task| {
            task.iter().map(trace).collect::<Result<Vec<_>>>()
        })?;
        Ok(tasks.into_iter().flatten().collect())
    }
}

fn has_path(record: &RouteRecord) -> bool {
    record.length.is_some()
}

fn record(ends: [NodeIndex; 2], length: Option<f64>) -> RouteRecord {
    let [source, target] = ends.map(|node| node.index() as u32);
    RouteRecord { source, target, length, path: Vec::new(), edges: Vec::new() }
}
