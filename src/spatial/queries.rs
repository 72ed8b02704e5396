//! Many routes at once, from the question to a file.

use std::io::{self, Write};
use std::ops::Range;

use petgraph::graph::NodeIndex;

use super::batches::{Batches, Detail, RouteTally};
use super::graph::SpatialGraph;
use super::router::SpatialRouter;
use crate::io::Format;
use crate::io::write::{RouteRecord, Via, invalid};
use crate::routing::EdgeRoute;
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
    /// Between the points of two files, for a navigator.
    Positions {
        /// Where the trips start.
        sources: SpatialGraph,
        /// Where they end.
        targets: SpatialGraph,
        /// Whether source `i` goes to target `i` alone, and not to all.
        paired: bool,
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
        mut out: impl Write,
        format: Format,
        queries: &Queries,
        monitor: &Monitor,
    ) -> io::Result<RouteTally> {
        let detail = Detail::of(format).map_err(invalid)?;
        let mut routes = self.batches(queries, detail, monitor).map_err(invalid)?;
        let points = &*self.graph.points;
        match format {
            Format::Csv => RouteRecord::write_lengths(&mut out, [points; 2], &mut routes)?,
            Format::GeoJson => {
                RouteRecord::write_lines(&mut out, points, [points; 2], &mut routes)?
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
        self.batches(queries, Detail::Length, monitor)?.finish()
    }

    fn batches<'a>(
        &'a self,
        queries: &'a Queries,
        detail: Detail,
        monitor: &Monitor,
    ) -> Result<Batches<'a>> {
        let (rows, width) = match queries {
            Queries::Pairs(pairs) => (pairs.len(), 1),
            Queries::Table { sources, targets } => (sources.len(), targets.len()),
            Queries::Within { sources, limit } => {
                Error::check_not_negative("the limit", *limit)?;
                (sources.len(), self.graph.node_count())
            }
            Queries::Trip { .. } | Queries::Positions { .. } => (1, 1),
        };
        let answer = move |rows| {
            let records = self.measure(queries, rows)?;
            let lacks_paths = detail == Detail::Path && !matches!(queries, Queries::Trip { .. });
            if lacks_paths { self.with_paths(&records) } else { Ok(records) }
        };
        Ok(Batches::new(rows, detail.rows_at_once(width), monitor, answer))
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
            &Queries::Trip { from, to, to_nodes } => {
                let places = self.locate(&[from, to], to_nodes)?;
                let [start, end] = [places[0], places[1]];
                let ends = [start, end].map(|place| place.ends[usize::from(place.share > 0.5)]);
                let mut record = self.traced(ends, self.router.trip(&start, &end)?);
                if record.length.is_some() {
                    record.line = [&start.position, &record.line[..], &end.position].concat();
                }
                Ok(vec![record])
            }
            Queries::Positions { .. } => Err(Error::Unsupported {
                what: "a table of positions",
                reason: "give a router nodes",
            }),
        }
    }

    fn with_paths(&self, records: &[RouteRecord]) -> Result<Vec<RouteRecord>> {
        let trace = |record: &RouteRecord| {
            let [from, to] = record.ends.map(NodeIndex::from);
            Ok(RouteRecord {
                length: record.length,
                ..self.traced([from, to], self.router.edge_route(from, to)?)
            })
        };
        let tasks = parallel::try_map(records.chunks(TASK), |task| {
            task.iter().map(trace).collect::<Result<Vec<_>>>()
        })?;
        Ok(tasks.into_iter().flatten().collect())
    }

    fn traced(&self, ends: [NodeIndex; 2], route: Option<EdgeRoute<NodeIndex>>) -> RouteRecord {
        let Some(EdgeRoute { length, nodes, edges }) = route else { return record(ends, None) };
        let line =
            nodes.iter().flat_map(|node| self.graph.points.coordinates(node.index())).collect();
        RouteRecord { line, via: Via::Edges(edges), ..record(ends, Some(length)) }
    }
}

fn record(ends: [NodeIndex; 2], length: Option<f64>) -> RouteRecord {
    RouteRecord::without_path(ends.map(NodeIndex::index), length)
}
