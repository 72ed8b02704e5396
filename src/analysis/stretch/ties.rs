//! The part of `stretch` for sites whose long paths nearly tie with the record.
//!
//! No margin can pass such a pair, so each needs its exact path. On a cycle every site has one.
//! Landmarks give them in near linear time.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::record::{Orientation, Record, waves};
use crate::geometry::{Bounds, Id};
use crate::witness::batch::Report;
use crate::witness::{DirectionGrid, Landmarks, Outcome, Path, Query, Sweep, Visitor};
use crate::{Result, Stage, parallel};

/// Paths that a site borrows. More spare searches, and slow every test.
const TRAILS: usize = 48;

/// Tasks in a wave. Each pays for its own landmarks.
const SHARES: usize = 4;

impl<const D: usize> Orientation<'_, D> {
    /// Serves all pairs of some ascending sites, and returns the record after that.
    pub fn finish_tied(&self, tied: &[Id], mut record: Record) -> Result<Record> {
        // No more shares than sites, so most graphs take no memory here.
        let count = self.site_graph.tree.len();
        let mut landmarks: Vec<_> =
            tied.iter().take(SHARES).map(|_| Landmarks::new(count)).collect();
        let done = AtomicUsize::new(0);
        let report = || self.control.report(Stage::Points, done.fetch_add(1, Relaxed), tied.len());
        for wave in waves(tied.len()).filter(|wave| !wave.is_empty()) {
            let sites: Vec<_> = wave.into_iter().map(|index| tied[index]).collect();
            let directions = self.directions(&record);
            let start = record;
            let shares = sites.chunks(sites.len().div_ceil(SHARES)).zip(&mut landmarks);
            let found = parallel::map(shares, |(sites, landmarks)| {
                Ties::new(self, landmarks, start).sweep_all(sites, &directions, &report)
            });
            for found in found {
                record = record.or_worse(found?);
            }
        }
        Ok(record)
    }
}

/// Answers the sweeps of one task.
struct Ties<'a, const D: usize> {
    orientation: &'a Orientation<'a, D>,
    landmarks: &'a mut Landmarks,
    record: Record,
    site: Id,
    /// The record rose, so the sweep starts again with the wider witnesses that this allows.
    must_restart: bool,
    /// Long paths from recent sites, which their neighbours borrow.
    trails: Vec<Trail>,
}

#[derive(Clone, Copy)]
struct Trail {
    start: Id,
    path: Path,
}

impl<'a, const D: usize> Ties<'a, D> {
    fn new(
        orientation: &'a Orientation<'a, D>,
        landmarks: &'a mut Landmarks,
        record: Record,
    ) -> Self {
        Ties { orientation, landmarks, record, site: 0, must_restart: false, trails: Vec::new() }
    }

    fn sweep_all(
        mut self,
        sites: &[Id],
        directions: &DirectionGrid,
        report: Report,
    ) -> Result<Record> {
        let Orientation { site_graph, forward, .. } = *self.orientation;
        let mut sweep = Sweep::new(&site_graph.tree, directions);
        for &site in sites {
            report()?;
            sweep.settle(&Bounds::at(&site_graph.tree.points()[site as usize]), 0.0);
            self.site = site;
            self.must_restart = true;
            while std::mem::take(&mut self.must_restart) && !self.record.is_final() {
                sweep.begin(site, forward.arcs(site), self.record.stretch());
                self.borrow_trails(&mut sweep);
                sweep.run(forward, 0.0, &mut self);
            }
        }
        Ok(self.record)
    }

    /// Gives the sweep the recent paths that still serve something from its site. The way to a
    /// path's start is shorter than any pair that the path serves, so it counts at full stretch.
    fn borrow_trails(&mut self, sweep: &mut Sweep<D>) {
        let tree = &self.orientation.site_graph.tree;
        let site = self.site;
        let stretch = self.record.stretch();
        self.trails.drain(..self.trails.len().saturating_sub(TRAILS));
        self.trails.retain(|&Trail { start, path }| {
            sweep.add(Path { length: stretch * tree.distance(site, start) + path.length, ..path })
        });
    }
}

impl<const D: usize> Visitor for Ties<'_, D> {
    #[inline]
    fn range(&self) -> f64 {
        if self.must_restart { -1.0 } else { f64::INFINITY }
    }

    fn unserved(&mut self, to: Id, _: f64) -> Option<Path> {
        let Orientation { forward, backward, site_graph, .. } = *self.orientation;
        let geometric = self.orientation.geometric();
        let from = self.site;
        let stretch = self.record.stretch();
        let limit = stretch * site_graph.tree.distance(from, to);
        let query = Query { from, to, stretch, limit, budget: usize::MAX };
        if let Outcome::Served(path) = self.landmarks.serve(&geometric, forward, backward, &query) {
            self.trails.push(Trail { start: from, path });
            return Some(path);
        }
        let worst = self.landmarks.worst_near(&geometric, forward, from, to);
        let found = self.orientation.record(from, worst.end, worst.length);
        self.must_restart = found.ratio > self.record.ratio;
        self.record = self.record.or_worse(found);
        None
    }
}
