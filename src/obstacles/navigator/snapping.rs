//! From the caller's places to the ends of trips. Where an end goes never depends on what is closed.

use std::collections::HashSet;

use super::ends::{End, SnapTo};
use super::prepared::Prepared;
use super::routes::MapNavigator;
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::obstacles::mesh::{BLOCKED, Located};
use crate::obstacles::predicates::MapPoint;
use crate::obstacles::tasks::each;
use crate::routing::{Claim, Label};
use crate::{Error, Result};

/// The lengths that are found at a time for targets on lakes.
const LAKE_CELLS: usize = 1 << 22;

/// The ends of the sources, and those of the targets.
pub(super) type Ends = [Vec<Result<End>>; 2];

impl MapNavigator {
    /// The end for point number `point`, in the body of free space that it is in or nearest to.
    fn own_end(&self, place: MapPoint, point: usize) -> Result<End> {
        let Prepared { mesh, locator, sets, names, .. } = &*self.prepared;
        let limit = (self.snap != SnapTo::Nothing).then_some(self.snap_limit);
        let end = self.end_at(locator.place(mesh, place, point, limit)?);
        let facing = || mesh.facing(end.located.location);
        if limit.is_some() || facing().any(|it| self.space().is_open(it)) {
            return Ok(end);
        }
        let zones = facing().flat_map(|it| &sets[mesh.region(it) as usize]).map(|&it| it as usize);
        let closed = zones.filter(|&it| self.is_closed.get(it) == Some(&true)).min();
        let zone = closed.map(|it| names[it].clone()).unwrap_or_default();
        Err(Error::PointInClosedZone { point, place, zone })
    }

    /// It looks from the open side of any closed zone that it touches.
    fn end_at(&self, located: Located) -> End {
        let Prepared { mesh, locator, .. } = &*self.prepared;
        let is_open = |edge| self.space().is_open(edge);
        let is_covered = !mesh.facing(located.location).any(is_open);
        let beside = is_covered.then(|| locator.start_among(mesh, located.place, is_open));
        let located @ Located { place, .. } = beside.flatten().unwrap_or(located);
        End { place, start: mesh.surface.position_of(place), located }
    }

    /// The body that an end is in, if ends are to be in the main one.
    fn body(&self, end: &Result<End>) -> Option<Id> {
        let mesh = &self.prepared.mesh;
        let end = end.as_ref().ok().filter(|_| self.snap == SnapTo::MainBody)?;
        let free = mesh.facing(end.located.location).find(|&it| mesh.region(it) != BLOCKED)?;
        Some(self.prepared.bodies().of_vertices[mesh.origin(free) as usize])
    }

    /// The same, unless that is the main body.
    fn lake(&self, end: &Result<End>) -> Option<Id> {
        self.body(end).filter(|&body| body != self.prepared.bodies().main)
    }

    fn main_end(&self, place: MapPoint, point: usize) -> Result<End> {
        let shores = &self.prepared.bodies().main_shores;
        Ok(self.end_at(shores.snap(&self.prepared.mesh, place, point, self.snap_limit)?))
    }

    /// The end for a trip that leaves any lake.
    pub fn end(&self, place: MapPoint, point: usize) -> Result<End> {
        let own = self.own_end(place, point);
        if self.lake(&own).is_some() { self.main_end(place, point) } else { own }
    }

    /// The ends of one trip. They leave their lakes unless they are on the same.
    pub fn ends_of_trip(&self, places: [MapPoint; 2], points: [usize; 2]) -> [Result<End>; 2] {
        let mut ends = [0, 1].map(|at| self.own_end(places[at], points[at]));
        let lakes = ends.each_ref().map(|end| self.lake(end));
        for at in (0..2).filter(|&at| lakes[at].is_some() && lakes[0] != lakes[1]) {
            ends[at] = self.main_end(places[at], points[at]);
        }
        ends
    }

    /// The ends of all sources and targets, each on its own lake.
    pub fn own_ends(&self, places: [&[MapPoint]; 2], control: &Control) -> Result<Ends> {
        let [sources, targets] = places.map(|places| {
            each(places.len(), Stage::Points, control, |it| Ok(self.own_end(places[it], it)))
        });
        Ok([sources?, targets?])
    }

    /// The bodies that the sources are in, and those of the targets.
    fn bodies_of(&self, ends: &Ends) -> [HashSet<Id>; 2] {
        ends.each_ref().map(|ends| ends.iter().filter_map(|end| self.body(end)).collect())
    }

    /// Moves each end that has a trip to another body from its lake into the main body.
    pub fn leave_lakes(
        &self,
        ends: &mut Ends,
        places: [&[MapPoint]; 2],
        control: &Control,
    ) -> Result<()> {
        let bodies = self.bodies_of(ends);
        for (side, ends) in ends.iter_mut().enumerate() {
            let leaves = |lake| bodies[1 - side].iter().any(|&other| other != lake);
            let points: Vec<usize> =
                (0..ends.len()).filter(|&it| self.lake(&ends[it]).is_some_and(leaves)).collect();
            let moved = each(points.len(), Stage::Points, control, |it| {
                Ok(self.main_end(places[side][points[it]], points[it]))
            })?;
            points.into_iter().zip(moved).for_each(|(point, end)| ends[point] = end);
        }
        Ok(())
    }

    /// The cells of a table, and its ends. Two ends on one lake get the length across it, from a table of their own.
    pub fn table_between(
        &self,
        places: [&[MapPoint]; 2],
        control: &Control,
    ) -> Result<(Vec<f64>, Ends)> {
        let mut ends = self.own_ends(places, control)?;
        let bodies = self.bodies_of(&ends);
        let [rows, columns] = [0, 1].map(|side| {
            let lakes =
                ends[side].iter().enumerate().filter_map(|(at, end)| Some((at, self.lake(end)?)));
            lakes.filter(|(_, lake)| bodies[1 - side].contains(lake)).collect::<Vec<_>>()
        });
        let [sources, targets] = [(&rows, &ends[0]), (&columns, &ends[1])]
            .map(|(chosen, ends)| chosen.iter().map(|it| ends[it.0].clone()).collect::<Vec<_>>());
        self.leave_lakes(&mut ends, places, control)?;
        let mut cells = self.table(&ends[0], &ends[1], control)?;
        if !rows.is_empty() {
            let across = self.table(&sources, &targets, control)?;
            for (&(row, lake), lengths) in rows.iter().zip(across.chunks(columns.len())) {
                for (&(column, _), &length) in
                    columns.iter().zip(lengths).filter(|it| it.0.1 == lake)
                {
                    cells[row * places[1].len() + column] = length;
                }
            }
        }
        Ok((cells, ends))
    }

    /// The least of each column of that table, and its ends.
    pub fn closest_between(
        &self,
        places: [&[MapPoint]; 2],
        control: &Control,
    ) -> Result<(Vec<Claim>, Ends)> {
        let mut ends = self.own_ends(places, control)?;
        let [bodies, _] = self.bodies_of(&ends);
        let shares_lake =
            |&it: &usize| self.lake(&ends[1][it]).is_some_and(|it| bodies.contains(&it));
        let on_lakes: Vec<usize> = (0..places[1].len()).filter(shares_lake).collect();
        self.leave_lakes(&mut ends, places, control)?;
        let mut claims = self.closest(&ends[0], &ends[1], control)?;
        // Where a target on the lake of a source starts depends on the source, so one search cannot serve.
        for block in on_lakes.chunks((LAKE_CELLS / places[0].len().max(1)).max(1)) {
            let targets: Vec<_> = block.iter().map(|&it| places[1][it]).collect();
            let (cells, _) = self.table_between([places[0], &targets], control)?;
            for (column, &target) in block.iter().enumerate() {
                let lengths = cells[column..].iter().step_by(block.len()).enumerate();
                let all = lengths.map(|(source, &length)| Claim::new(source, length));
                claims[target] = all.fold(Claim::NONE, Claim::min);
            }
        }
        Ok((claims, ends))
    }
}
