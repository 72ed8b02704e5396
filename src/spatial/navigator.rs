//! A navigator's trips between the points of files, from the question to a file.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use super::batches::{Batches, Detail, Pairing, RouteTally};
use super::graph::SpatialGraph;
use super::layout::{places_on, points_on, system};
use super::queries::Queries;
use super::stops::Stops;
use crate::draw::Catchments;
use crate::io::write::{RouteRecord, Via, invalid};
use crate::io::{Format, PointSet};
use crate::obstacles::{Navigator, Trip};
use crate::routing::Closest;
use crate::{Error, Monitor, Result, Surface};

/// Trips whose ends have been checked and snapped.
struct Trips<'a> {
    navigator: &'a Navigator<[f64; 2]>,
    points: [Arc<PointSet>; 2],
    /// The sources and the targets as they were given.
    places: [Vec<[f64; 2]>; 2],
    /// All of them as they were snapped.
    starts: Vec<[f64; 2]>,
    pairing: Pairing,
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
        self.trips(queries, monitor).map_err(invalid)?.write(&mut out, format, monitor)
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
            Queries::Closest {
                sources: Stops::Positions(sources),
                targets: Some(Stops::Positions(targets)),
            } => ([sources, targets].map(|it| Arc::clone(&it.points)), false),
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
        let mut pairing = Pairing::of(paired, points.each_ref().map(|it| it.geometry.len()))?;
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
        if let Queries::Closest { .. } = queries {
            pairing = Pairing::Closest(self.closest(&places[0], &places[1], monitor)?);
        }
        tally.snapped = tally.moves.iter().map(Vec::len).sum();
        tally.seconds = clock.elapsed().as_secs_f64();
        Ok(Trips { navigator: self, points, places, starts, pairing, tally })
    }
}

impl Trips<'_> {
    fn write(
        &self,
        out: &mut dyn Write,
        format: Format,
        monitor: &Monitor,
    ) -> io::Result<RouteTally> {
        let mut trips = self.batches(Detail::of(format, &self.pairing).map_err(invalid)?, monitor);
        let points = self.points.each_ref().map(Arc::as_ref);
        let map = system(&self.navigator.plan().layout);
        // A target without a closest source keeps its feature, which is its only one.
        let mut kept =
            trips.by_ref().filter(|it| it.length.is_some() || it.ends[0] == RouteRecord::NO_SOURCE);
        match (format, &self.pairing) {
            (Format::Csv, _) => RouteRecord::write_lengths(out, points, &mut trips)?,
            (Format::GeoJson, _) => RouteRecord::write_lines(out, &map, points, &mut kept)?,
            (_, Pairing::Closest(closest)) => {
                out.write_all(self.catchments(closest).to_string().as_bytes())?
            }
            _ => out.write_all(self.picture(kept).map_err(invalid)?.as_bytes())?,
        }
        trips.finish().map_err(invalid)
    }

    fn batches(&self, detail: Detail, monitor: &Monitor) -> Batches<'_> {
        let [sources, targets] = &self.places;
        let answer = move |rows: Range<usize>| {
            let mut records = self.records(rows.clone());
            match (&self.pairing, detail) {
                (Pairing::All, Detail::Length) => {
                    let table = self.navigator.table(&sources[rows.clone()], targets)?;
                    for RouteRecord { ends: [from, to], length, .. } in &mut records {
                        *length = table.get(*from as usize - rows.start, *to as usize);
                    }
                }
                (Pairing::Closest(_), Detail::Length) => {}
                _ => self.trace(&mut records)?,
            }
            Ok(records)
        };
        let counts = [sources.len(), targets.len()];
        Batches::new(&self.pairing, counts, detail, self.tally.clone(), monitor, answer)
    }

    /// The trips of some rows. Only those from closest sources have their lengths yet.
    fn records(&self, rows: Range<usize>) -> Vec<RouteRecord> {
        let record = |ends| RouteRecord::without_path(ends, None);
        let to_all = |row| (0..self.places[1].len()).map(move |target| record([row, target]));
        match &self.pairing {
            Pairing::Closest(closest) => {
                rows.map(|row| RouteRecord::from_closest(row, closest.get(row))).collect()
            }
            Pairing::Own => rows.map(|row| record([row; 2])).collect(),
            _ => rows.flat_map(to_all).collect(),
        }
    }

    /// Gives each trip that has a source its path, and the length of that.
    fn trace(&self, records: &mut [RouteRecord]) -> Result<()> {
        let records: Vec<_> =
            records.iter_mut().filter(|it| it.ends[0] != RouteRecord::NO_SOURCE).collect();
        let [from, to] = [0, 1].map(|end| {
            records.iter().map(|it| self.places[end][it.ends[end] as usize]).collect::<Vec<_>>()
        });
        let found = self.navigator.paths(&from, &to, &Monitor::default())?;
        for (record, trip) in records.into_iter().zip(found) {
            if let Ok(Some(Trip { length, places, passages, .. })) = trip {
                let line = points_on(self.navigator.surface(), &places);
                record.line = (0..places.len()).flat_map(|place| line.coordinates(place)).collect();
                (record.length, record.via) = (Some(length), Via::Passages(passages));
            }
        }
        Ok(())
    }

    /// Open passages are drawn as streets. A position in an obstacle shows where it is, as one that has no way.
    fn catchments(&self, closest: &Closest) -> Catchments {
        let plan = self.navigator.plan();
        let surface = plan.layout.surface;
        let drawn = |places: &[[f64; 2]]| points_on(surface, places).geometry.drawn();
        let (projection, ends) = drawn(&self.starts);
        let (sources, targets) = ends.split_at(self.places[0].len());
        let sources =
            sources.iter().enumerate().map(|(at, &it)| (Some(it), self.points[0].title(at)));
        let targets = targets.iter().copied().zip(closest.iter()).collect();
        let mut picture =
            Catchments::new(projection, sources.collect(), targets, surface == Surface::Globe);
        let is_closed = |name: &str| self.navigator.closed().any(|it| it == name);
        let zones = plan.zones.iter().filter(|zone| is_closed(&zone.name));
        picture.add_layout(&plan.layout, zones.flat_map(|zone| &zone.polygons));
        for passage in plan.passages.iter().filter(|it| !is_closed(&it.name)) {
            picture.add_street(drawn(&passage.line).1, None);
        }
        picture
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
