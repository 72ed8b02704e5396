//! What `route` is asked, and the answers in order.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{ArgGroup, Args};
use geospanner::io::{PointSet, Reader, RouteRecord};
use geospanner::petgraph::graph::NodeIndex;
use geospanner::routing::Router;
use geospanner::{Error, Result as Answer};
use rayon::prelude::*;

use crate::failure::Result;
use crate::input::{open, show};
use crate::progress::Bar;

/// The distances that are found before any is written.
const DISTANCES_AT_ONCE: usize = 1 << 20;

/// The same for paths.
const PATHS_AT_ONCE: usize = 1 << 12;

#[derive(Args)]
#[group(skip)]
#[command(group = ArgGroup::new("query").args(["pairs", "sources", "from"]))]
pub struct QueryFiles {
    /// Route each row `source,target` of a table, whose points are named as in EDGES
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,
    /// Route from each point of this file, which has one a row
    #[arg(long, value_name = "FILE")]
    sources: Option<PathBuf>,
    /// ... to each point of this file [default: every point]
    #[arg(long, value_name = "FILE", requires = "sources")]
    targets: Option<PathBuf>,
    /// ... or to every point within X, leaving out the rest
    #[arg(
        long,
        value_name = "X",
        requires = "sources",
        conflicts_with = "targets",
        allow_negative_numbers = true
    )]
    limit: Option<f64>,
}

pub enum Queries {
    Pairs(Vec<[NodeIndex; 2]>),
    Table { sources: Vec<NodeIndex>, targets: Vec<NodeIndex> },
    Within { sources: Vec<NodeIndex>, limit: f64 },
}

impl QueryFiles {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.pairs, &self.sources, &self.targets].into_iter().filter_map(Option::as_deref)
    }

    pub fn read(&self, reader: Reader, points: &PointSet) -> Result<Queries> {
        let list = |path: &Path| {
            let list = reader.points_among(&open(path)?, points)?;
            show(&list.warnings);
            Result::Ok(Vec::from_iter(list.points.into_iter().map(NodeIndex::from)))
        };
        let every = || Ok((0..points.geometry.len()).map(NodeIndex::new).collect());
        Ok(match (&self.pairs, &self.sources, self.limit) {
            (Some(path), ..) => {
                let pairs =
                    reader.clone().ignore_lengths(true).edges_among(&open(path)?, points)?;
                show(&pairs.warnings);
                Queries::Pairs(
                    pairs
                        .edges
                        .iter()
                        .map(|pair| [pair.source.into(), pair.target.into()])
                        .collect(),
                )
            }
            (_, _, Some(value)) if value.is_nan() || value < 0.0 => {
                return Err(Error::InvalidParameter {
                    name: "the limit",
                    value,
                    expected: "at least 0",
                }
                .into());
            }
            (_, Some(path), Some(limit)) => Queries::Within { sources: list(path)?, limit },
            (_, Some(path), None) => Queries::Table {
                sources: list(path)?,
                targets: self.targets.as_deref().map_or_else(every, list)?,
            },
            _ => Queries::Pairs(Vec::new()),
        })
    }
}

/// Answers queries a batch at a time, on all threads, and counts the work.
pub struct Answers<'a> {
    pub router: &'a Router<NodeIndex>,
    pub wants_paths: bool,
    pub tally: &'a Cell<RouteTally>,
}

#[derive(Clone, Copy, Default)]
pub struct RouteTally {
    pub routes: usize,
    pub without_path: usize,
    pub seconds: f64,
}

/// A route without its path.
#[derive(Clone, Copy)]
struct Measured {
    ends: [NodeIndex; 2],
    length: Option<f64>,
}

const KNOWN: &str = "the queries were read among the router's points";

impl<'a> Answers<'a> {
    pub fn of(&'a self, queries: &'a Queries) -> impl Iterator<Item = RouteRecord> + 'a {
        let (count, width) = match queries {
            Queries::Pairs(pairs) => (pairs.len(), 16),
            Queries::Table { sources, targets } => (sources.len(), targets.len()),
            Queries::Within { sources, .. } => (sources.len(), self.router.order().len()),
        };
        let (bar, step) = (Bar::new("routing"), (DISTANCES_AT_ONCE / width.max(1)).max(16));
        (0..count).step_by(step).flat_map(move |start| {
            bar.show("routes", start, count);
            let batch =
                self.timed(|| self.measure(queries, start..count.min(start + step)).expect(KNOWN));
            let RouteTally { routes, without_path, seconds } = self.tally.get();
            let without_path = without_path + batch.iter().filter(|it| it.length.is_none()).count();
            self.tally.set(RouteTally { routes: routes + batch.len(), without_path, seconds });
            let parts = (0..batch.len()).step_by(PATHS_AT_ONCE);
            parts.flat_map(move |start| {
                self.records(&batch[start..batch.len().min(start + PATHS_AT_ONCE)])
            })
        })
    }

    fn timed<T>(&self, work: impl FnOnce() -> T) -> T {
        let (start, result) = (Instant::now(), work());
        self.tally
            .update(|it| RouteTally { seconds: it.seconds + start.elapsed().as_secs_f64(), ..it });
        result
    }

    fn measure(&self, queries: &Queries, rows: std::ops::Range<usize>) -> Answer<Vec<Measured>> {
        let router = self.router;
        match queries {
            Queries::Pairs(pairs) => {
                let measure = |&ends: &[NodeIndex; 2]| {
                    Ok(Measured { ends, length: router.distance(ends[0], ends[1])? })
                };
                pairs[rows].par_iter().map(measure).collect()
            }
            Queries::Table { sources, targets } => {
                let mut all = Vec::with_capacity(rows.len() * targets.len());
                for sources in sources[rows]
                    .chunks((geospanner::limits::MAX_TABLE_CELLS / targets.len().max(1)).max(1))
                {
                    let table = router.table(sources, targets)?;
                    for (row, &from) in sources.iter().enumerate() {
                        let cells = targets.iter().enumerate();
                        all.extend(cells.map(|(column, &to)| Measured {
                            ends: [from, to],
                            length: table.get(row, column),
                        }));
                    }
                }
                Ok(all)
            }
            Queries::Within { sources, limit } => {
                let row =
                    |&from: &NodeIndex| {
                        let mut found = router.reachable(from, Some(*limit))?;
                        found.sort_unstable_by_key(|&(to, _)| to);
                        Ok(Vec::from_iter(found.into_iter().map(|(to, length)| Measured {
                            ends: [from, to],
                            length: Some(length),
                        })))
                    };
                Ok(sources[rows].par_iter().map(row).collect::<Answer<Vec<_>>>()?.concat())
            }
        }
    }

    fn records(&self, batch: &[Measured]) -> Vec<RouteRecord> {
        let (router, number) = (self.router, |node: NodeIndex| node.index() as u32);
        let bare = |&Measured { ends: [from, to], length }: &Measured| RouteRecord {
            source: number(from),
            target: number(to),
            length,
            path: Vec::new(),
            edges: Vec::new(),
        };
        let traced =
            |own: &Measured| match router.edge_route(own.ends[0], own.ends[1]).expect(KNOWN) {
                Some(route) => RouteRecord {
                    path: route.nodes.into_iter().map(number).collect(),
                    edges: route.edges,
                    ..bare(own)
                },
                None => bare(own),
            };
        match self.wants_paths {
            true => self.timed(|| batch.par_iter().map(traced).collect()),
            false => batch.iter().map(bare).collect(),
        }
    }
}
