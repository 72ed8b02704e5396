//! A navigator's trips between the points of files, from the question to a file.

use std::io::{self, Write};
use std::ops::Range;
use std::time::Instant;

use petgraph::graph::{NodeIndex, UnGraph};

use super::batches::{Batches, Detail, RouteTally};
use super::layout::{places_on, points_on, system};
use crate::draw::Picture;
use crate::io::{Format, PointSet, TripRecord, invalid, write_trip_lengths, write_trip_lines};
use crate::obstacles::{MapLayout, Navigator, Trip};
use crate::{Error, Monitor, Result};

/// Which sources go to which targets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pairing {
    /// Each source in turn to all targets.
    All,
    /// Source `i` to target `i` alone.
    Paired,
}

/// Trips whose ends have been checked and snapped, made by [`Navigator::trips`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Trips<'a> {
    navigator: &'a Navigator<[f64; 2]>,
    points: [PointSet; 2],
    /// Where the sources and the targets start from.
    places: [Vec<[f64; 2]>; 2],
    pairing: Pairing,
    seconds: f64,
    /// How many sources and targets were moved.
    pub snapped: usize,
    /// An error for each source that is not free. Its trips have no way.
    pub refused_sources: Vec<Error>,
    /// The same for the targets.
    pub refused_targets: Vec<Error>,
}

impl Navigator<[f64; 2]> {
    /// The trips between two sets of points, ready to be written.
    ///
    /// # Errors
    /// The points do not have two coordinates on the navigator's surface, paired sets differ in size, or the
    /// monitor cancels.
    ///
    /// ```
    /// use geospanner::io::Format;
    /// use geospanner::spatial::Pairing;
    ///
    /// let navigator = geospanner::obstacles::Navigator::new([[[4.0, -3.0], [5.0, 9.0], [3.0, 9.0]]], 1.0)?;
    /// let (sources, targets) = ([[0.0, 0.0]], [[8.0, 0.0], [4.0, 0.0]]);
    /// let trips = navigator.trips(sources[..].into(), targets[..].into(), Pairing::All, &Default::default())?;
    ///
    /// let mut csv = Vec::new();
    /// trips.write(&mut csv, Format::Csv, &Default::default())?;
    /// assert_eq!((&csv[..], trips.refused_targets.len()), (&b"source,target,length\n0,0,10.0\n0,1,\n"[..], 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn trips(
        &self,
        sources: PointSet,
        targets: PointSet,
        pairing: Pairing,
        monitor: &Monitor,
    ) -> Result<Trips<'_>> {
        let [expected, found] = [&sources, &targets].map(|it| it.geometry.len());
        if pairing == Pairing::Paired && expected != found {
            return Err(Error::LengthMismatch {
                what: "targets, one for each source",
                expected,
                found,
            });
        }
        let clock = Instant::now();
        let mut places = [
            places_on(self.surface(), &sources.geometry)?,
            places_on(self.surface(), &targets.geometry)?,
        ];
        let mut refused = [Vec::new(), Vec::new()];
        let mut snapped = 0;
        for (places, refused) in places.iter_mut().zip(&mut refused) {
            let ends = self.snapped(places, monitor)?;
            for (place, end) in places.iter_mut().zip(ends) {
                match end {
                    Ok(end) => snapped += usize::from(std::mem::replace(place, end) != end),
                    Err(error) => refused.push(error),
                }
            }
        }
        let [refused_sources, refused_targets] = refused;
        let seconds = clock.elapsed().as_secs_f64();
        let points = [sources, targets];
        Ok(Trips {
            navigator: self,
            points,
            places,
            pairing,
            seconds,
            snapped,
            refused_sources,
            refused_targets,
        })
    }

    /// Like [`trips`](Self::trips), for one trip between places that are `[x, y]` or `[lon, lat]`.
    ///
    /// # Errors
    /// Those of [`path`](Self::path).
    pub fn one_trip(&self, from: [f64; 2], to: [f64; 2]) -> Result<Trips<'_>> {
        self.snapped(&[from, to], &Monitor::default())?
            .into_iter()
            .try_for_each(|end| end.map(drop))?;
        let [sources, targets] = [from, to].map(|place| points_on(self.surface(), &[place]));
        self.trips(sources, targets, Pairing::Paired, &Monitor::default())
    }
}

impl Trips<'_> {
    /// Writes the lengths as CSV, or the paths as GeoJSON or SVG. They are found a batch at a time on all threads.
    /// The lengths from each source to all targets are those of a [`table`](Navigator::table).
    ///
    /// # Errors
    /// Any error of `out`. Or `InvalidInput`, around an [`Error`], for another format or if the monitor cancels.
    pub fn write(
        &self,
        mut out: impl Write,
        format: Format,
        monitor: &Monitor,
    ) -> io::Result<RouteTally> {
        let mut trips = self.batches(Detail::of(format).map_err(invalid)?, monitor);
        let points = self.points.each_ref();
        match format {
            Format::Csv => write_trip_lengths(&mut out, points, &mut trips)?,
            Format::GeoJson => write_trip_lines(
                &mut out,
                &system(&self.navigator.plan().layout),
                points,
                &mut trips,
            )?,
            _ => out.write_all(self.picture(&mut trips).map_err(invalid)?.as_bytes())?,
        }
        trips.finish().map_err(invalid)
    }

    /// Finds the lengths, and only counts them.
    ///
    /// # Errors
    /// The monitor cancels.
    pub fn count(&self, monitor: &Monitor) -> Result<RouteTally> {
        self.batches(Detail::Length, monitor).finish()
    }

    fn batches(&self, detail: Detail, monitor: &Monitor) -> Batches<'_, TripRecord> {
        let [sources, targets] = &self.places;
        let width = if self.pairing == Pairing::All { targets.len() } else { 1 };
        let is_table = self.pairing == Pairing::All && detail == Detail::Length;
        let answer = move |rows| if is_table { self.lengths(rows) } else { self.paths(rows) };
        let has_path = |record: &TripRecord| record.trip.is_some();
        Batches::new(sources.len(), detail.rows_at_once(width), monitor, has_path, answer)
            .after(self.seconds)
    }

    fn lengths(&self, rows: Range<usize>) -> Result<Vec<TripRecord>> {
        let [sources, targets] = &self.places;
        let table = &self.navigator.table(&sources[rows.clone()], targets)?;
        let record = |row: usize, target: usize| TripRecord {
            ends: [rows.start + row, target],
            trip: table.get(row, target).map(|length| Trip {
                length,
                places: Vec::new(),
                passages: Vec::new(),
            }),
        };
        Ok((0..rows.len())
            .flat_map(|row| (0..targets.len()).map(move |target| record(row, target)))
            .collect())
    }

    fn paths(&self, rows: Range<usize>) -> Result<Vec<TripRecord>> {
        let targets =
            |row| if self.pairing == Pairing::All { 0..self.places[1].len() } else { row..row + 1 };
        let pairs: Vec<[usize; 2]> =
            rows.flat_map(|row| targets(row).map(move |target| [row, target])).collect();
        let [from, to] =
            [0, 1].map(|end| pairs.iter().map(|it| self.places[end][it[end]]).collect::<Vec<_>>());
        let found = self.navigator.paths(&from, &to, &Monitor::default())?;
        Ok(pairs
            .into_iter()
            .zip(found)
            .map(|(ends, trip)| TripRecord { ends, trip: trip.ok().flatten() })
            .collect())
    }

    /// Closed zones are drawn as obstacles, and open ones by their outlines.
    fn picture(&self, trips: impl Iterator<Item = TripRecord>) -> Result<String> {
        let mut places = self.places.concat();
        let ends = (0..places.len()).map(NodeIndex::new);
        let mut routes = Vec::new();
        for trip in trips.filter_map(|it| it.trip) {
            routes.push(
                (places.len()..).take(trip.places.len()).map(NodeIndex::new).collect::<Vec<_>>(),
            );
            places.extend(trip.places);
        }
        let mut graph = UnGraph::<(), ()>::default();
        places.iter().for_each(|_| _ = graph.add_node(()));
        let plan = self.navigator.plan();
        let zones = |closed: bool| {
            let own = plan
                .zones
                .iter()
                .filter(|zone| self.navigator.closed().any(|it| it == zone.name) == closed);
            own.flat_map(|zone| zone.polygons.clone()).collect()
        };
        let zones =
            MapLayout { avoid: zones(true), within: Some(zones(false)), crs: None, ..plan.layout };
        let picture = points_on(plan.layout.surface, &places).picture(&graph)?;
        let picture = picture.layout(&plan.layout).layout(&zones);
        Ok(routes.into_iter().fold(picture, Picture::trip).points(ends).to_string())
    }
}
