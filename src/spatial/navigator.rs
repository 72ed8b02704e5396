//! A navigator's trips between the points of files, from the question to a file.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use super::batches::{Batches, Detail, RouteTally};
use super::graph::SpatialGraph;
use super::layout::{places_on, points_on, system};
use super::queries::Queries;
use crate::io::write::{RouteRecord, Via, invalid};
use crate::io::{Format, PointSet};
use crate::obstacles::{Navigator, Trip};
use crate::{Error, Monitor, Result};

/// Trips whose ends have been checked and snapped.
struct Trips<'a> {
    navigator: &'a Navigator<[f64; 2]>,
    points: [Arc<PointSet>; 2],
    /// The sources and the targets as they were given.
    places: [Vec<[f64; 2]>; 2],
    /// All of them as they were snapped.
    starts: Vec<[f64; 2]>,
    paired: bool,
    tally: RouteTally,
}

impl Navigator<[f64; 2]> {
    /// Writes the lengths of trips as CSV, or their paths as GeoJSON or SVG. They are found a batch at a time on
    /// all threads. The lengths from each source to all targets are those of a [`table`](Self::table).
    ///
    /// # Errors
    /// Any error of `out`. Or `InvalidInput`, around an [`Error`], for another format or for what
    /// [`count_routes`](Self::count_routes) refuses.
    ///
    /// ```
    /// use geospanner::{SpatialGraph, io::Format, spatial::Queries};
    ///
    /// let navigator = geospanner::obstacles::Navigator::new([[[4.0, -3.0], [5.0, 9.0], [3.0, 9.0]]], 1.0)?;
    /// let sources = SpatialGraph::new(&[[0.0, 0.0]][..])?;
    /// let targets = SpatialGraph::new(&[[8.0, 0.0], [4.0, 0.0]][..])?;
    /// let trips = Queries::Positions { sources, targets, paired: false };
    ///
    /// let mut csv = Vec::new();
    /// let tally = navigator.write_routes(&mut csv, Format::Csv, &trips, &Default::default())?;
    /// assert_eq!((&csv[..], tally.refused_targets.len()), (&b"source,target,length\n0,0,10.0\n0,1,\n"[..], 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_routes(
        &self,
        mut out: impl Write,
        format: Format,
        queries: &Queries,
        monitor: &Monitor,
    ) -> io::Result<RouteTally> {
        let detail = Detail::of(format).map_err(invalid)?;
        self.trips(queries, monitor).map_err(invalid)?.write(&mut out, format, detail, monitor)
    }

    /// Finds the lengths of trips, and only counts them.
    ///
    /// # Errors
    /// The queries name nodes, the points do not have two coordinates on the navigator's surface, paired sets
    /// differ in size, an end of a single trip is not free, or the monitor cancels.
    pub fn count_routes(&self, queries: &Queries, monitor: &Monitor) -> Result<RouteTally> {
        self.trips(queries, monitor)?.batches(Detail::Length, monitor).finish()
    }

    fn trips(&self, queries: &Queries, monitor: &Monitor) -> Result<Trips<'_>> {
        let (points, paired) = match queries {
            Queries::Positions { sources, targets, paired } => {
                ([sources, targets].map(|it| Arc::clone(&it.points)), *paired)
            }
            &Queries::Trip { from, to, .. } => {
                self.path(from, to).map_err(|error| match error.position() {
                    Some(end) => error.in_named("position", ["from", "to"][end]),
                    None => error,
                })?;
                ([from, to].map(|place| points_on(self.surface(), &[place]).into()), true)
            }
            _ => {
                return Err(Error::Unsupported {
                    what: "a trip between nodes",
                    reason: "give a navigator positions",
                });
            }
        };
        let [expected, found] = points.each_ref().map(|it| it.geometry.len());
        if paired && expected != found {
            return Err(Error::LengthMismatch {
                what: "targets, one for each source",
                expected,
                found,
            });
        }
        let clock = Instant::now();
        let places =
            [places_on(self.surface(), &points[0])?, places_on(self.surface(), &points[1])?];
        let (mut tally, mut starts) = (RouteTally::default(), Vec::new());
        let moves = self.moves([&places[0], &places[1]], paired, monitor)?;
        for (side, moves) in moves.into_iter().enumerate() {
            for (point, moved) in moves.into_iter().enumerate() {
                starts.push(moved.as_ref().map_or(places[side][point], |it| it.0));
                match moved.map_err(|error| points[side].blame(error)) {
                    Ok((_, distance)) => {
                        tally.snap_distances.push(distance);
                        tally.moves[side].extend((distance > 0.0).then_some((point, distance)));
                    }
                    Err(error) if side == 0 => tally.refused_sources.push(error),
                    Err(error) => tally.refused_targets.push(error),
                }
            }
        }
        tally.snapped = tally.moves.iter().map(Vec::len).sum();
        tally.seconds = clock.elapsed().as_secs_f64();
        Ok(Trips { navigator: self, points, places, starts, paired, tally })
    }
}

impl Trips<'_> {
    fn write(
        &self,
        out: &mut dyn Write,
        format: Format,
        detail: Detail,
        monitor: &Monitor,
    ) -> io::Result<RouteTally> {
        let mut trips = self.batches(detail, monitor);
        let points = self.points.each_ref().map(Arc::as_ref);
        let map = system(&self.navigator.plan().layout);
        let mut with_ways = trips.by_ref().filter(|trip| trip.length.is_some());
        match format {
            Format::Csv => RouteRecord::write_lengths(out, points, &mut trips)?,
            Format::GeoJson => RouteRecord::write_lines(out, &map, points, &mut with_ways)?,
            _ => out.write_all(self.picture(with_ways).map_err(invalid)?.as_bytes())?,
        }
        trips.finish().map_err(invalid)
    }

    fn batches(&self, detail: Detail, monitor: &Monitor) -> Batches<'_> {
        let [sources, targets] = &self.places;
        let width = if self.paired { 1 } else { targets.len() };
        let is_table = !self.paired && detail == Detail::Length;
        let answer = move |rows| if is_table { self.lengths(rows) } else { self.paths(rows) };
        Batches::new(sources.len(), detail.rows_at_once(width), monitor, answer)
            .after(self.tally.clone())
    }

    /// The source and the target of each trip in some rows.
    fn pairs(&self, rows: Range<usize>) -> impl Iterator<Item = [usize; 2]> {
        let targets = |row| if self.paired { row..row + 1 } else { 0..self.places[1].len() };
        rows.flat_map(move |row| targets(row).map(move |target| [row, target]))
    }

    fn lengths(&self, rows: Range<usize>) -> Result<Vec<RouteRecord>> {
        let [sources, targets] = &self.places;
        let table = self.navigator.table(&sources[rows.clone()], targets)?;
        let length = |[row, target]: [usize; 2]| table.get(row - rows.start, target);
        Ok(self
            .pairs(rows.clone())
            .map(|ends| RouteRecord::without_path(ends, length(ends)))
            .collect())
    }

    fn paths(&self, rows: Range<usize>) -> Result<Vec<RouteRecord>> {
        let [from, to] = [0, 1].map(|end| {
            self.pairs(rows.clone()).map(|pair| self.places[end][pair[end]]).collect::<Vec<_>>()
        });
        let found = self.navigator.paths(&from, &to, &Monitor::default())?;
        let record = |(ends, trip): (_, Result<Option<Trip<[f64; 2]>>>)| match trip {
            Ok(Some(Trip { length, places, passages, .. })) => {
                let line = points_on(self.navigator.surface(), &places);
                RouteRecord {
                    line: (0..places.len()).flat_map(|place| line.coordinates(place)).collect(),
                    via: Via::Passages(passages),
                    ..RouteRecord::without_path(ends, Some(length))
                }
            }
            _ => RouteRecord::without_path(ends, None),
        };
        Ok(self.pairs(rows).zip(found).map(record).collect())
    }

    fn picture(&self, trips: impl Iterator<Item = RouteRecord>) -> Result<String> {
        let plan = self.navigator.plan();
        let ends = SpatialGraph::of_points(points_on(plan.layout.surface, &self.starts))?;
        let is_closed = |name: &str| self.navigator.closed().any(|it| it == name);
        let drawn = |line: &[f64]| ends.geometry().drawn_line(line);
        let mut picture = ends.picture()?.layout(&plan.layout);
        for zone in &plan.zones {
            picture = picture.zone(&zone.polygons, is_closed(&zone.name));
        }
        picture = picture.lines(trips.map(|trip| drawn(&trip.line)), "trips");
        for closed in [false, true] {
            let own = plan.passages.iter().filter(|it| is_closed(&it.name) == closed);
            picture = picture.passages(own.map(|it| drawn(it.line.as_flattened())), closed);
        }
        Ok(picture.points(ends.nodes()).to_string())
    }
}
