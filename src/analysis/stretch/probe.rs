//! The sweeps of one task, which raise its record where they find no path.

use super::layout::{Layout, Trip};
use crate::paths::{
    Adjacency, Compass, Landmarks, Outcome, Path, Query, Roads, Search, Sweep, Visitor,
};
use crate::space::{Bounds, Id, LEAF};

/// Sweeps allow this much more than the record, so that exact ties and their rounding are served.
const TOLERANCE: f64 = 2e-10;

/// Sweeps allow at least this stretch. At zero, or where its product with a distance underflows, a
/// path of no length would seem to serve its target even if it led away from it.
pub(super) const LEAST_STRETCH: f64 = 1e-150;

/// Sites that one site's recorded searches may expand in the first pass.
const BUDGET: usize = 2048;

/// In a run of hard sites the budget shrinks, and every this many get the whole of it again.
const RETRY: usize = 64;

/// Paths that a site of the second pass borrows. More spare searches, and slow every test.
const TRAILS: usize = 48;

/// The worst pair seen, as sites.
#[derive(Clone, Copy)]
pub(super) struct Record {
    /// Negative before any pair is measured.
    pub ratio: f64,
    pub trip: Trip,
}

impl Record {
    pub fn or_worse(self, other: Record) -> Record {
        if other.ratio > self.ratio { other } else { self }
    }
}

/// The graph in one direction. A site measures the trips to the sites that it owns, so a directed
/// graph is measured once as it is and once reversed.
pub(super) struct Way<'a, const D: usize> {
    pub layout: &'a Layout<D>,
    pub roads: Roads<'a, D>,
    pub forward: &'a Adjacency,
    pub backward: Option<&'a Adjacency>,
    pub is_reversed: bool,
}

/// How a task searches: on a budget in the first pass, and with landmarks in the second.
pub(super) enum Finder<'a> {
    Budgeted(&'a mut Search),
    Learning(&'a mut Landmarks),
}

/// Answers the sweeps of one task.
pub(super) struct Probe<'a, const D: usize> {
    way: &'a Way<'a, D>,
    finder: Finder<'a>,
    pub record: Record,
    site: Id,
    /// The effort at which the current site is given up.
    deadline: usize,
    state: State,
    /// Long paths from recent sites of the second pass, which their neighbours borrow.
    trails: Vec<Trail>,
}

#[derive(Clone, Copy)]
struct Trail {
    start: Id,
    path: Path,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Sweeping,
    /// The record rose, so the sweep starts again with the wider witnesses that this allows.
    Restart,
    GivenUp,
}

impl<'a, const D: usize> Probe<'a, D> {
    pub fn new(way: &'a Way<'a, D>, finder: Finder<'a>, record: Record) -> Self {
        Probe {
            way,
            finder,
            record,
            site: 0,
            deadline: 0,
            state: State::Sweeping,
            trails: Vec::new(),
        }
    }

    fn stretch(&self) -> f64 {
        self.record.ratio.max(LEAST_STRETCH) * (1.0 + TOLERANCE)
    }

    /// Sweeps from ascending sites, and returns those that were given up.
    pub fn sweep_all(&mut self, sites: &[Id], compass: &Compass) -> Vec<Id> {
        let tree = &self.way.layout.tree;
        let (mut sweep, mut hard) = (Sweep::new(tree, compass), Vec::new());
        let mut failures = 0;
        for sites in sites.chunk_by(|&a, &b| a as usize / LEAF == b as usize / LEAF) {
            let bounds = Bounds::around(sites.iter().map(|&site| &tree.points()[site as usize]));
            sweep.settle(&bounds, bounds.diameter());
            for &site in sites {
                self.site = site;
                self.deadline = match &self.finder {
                    // Where site after site is hard, spend less on finding that out.
                    Finder::Budgeted(search) => {
                        search.effort + (BUDGET >> (failures % RETRY).min(5))
                    }
                    Finder::Learning(_) => usize::MAX,
                };
                self.state = State::Restart;
                while self.state == State::Restart {
                    self.state = State::Sweeping;
                    sweep.begin(site, self.way.forward.hops(site), self.stretch());
                    self.borrow_trails(&mut sweep);
                    sweep.run(self.way.forward, 0.0, self);
                }
                failures = if self.state == State::GivenUp { failures + 1 } else { 0 };
                hard.extend((failures > 0).then_some(site));
            }
        }
        hard
    }

    /// Gives the sweep the recent paths that still serve something from its site. The way to a
    /// path's start is shorter than any pair that the path serves, so it counts at full stretch.
    fn borrow_trails(&mut self, sweep: &mut Sweep<D>) {
        let (tree, site, stretch) = (&self.way.layout.tree, self.site, self.stretch());
        self.trails.drain(..self.trails.len().saturating_sub(TRAILS));
        self.trails.retain(|&Trail { start, path }| {
            sweep.add(Path { length: stretch * tree.distance(site, start) + path.length, ..path })
        });
    }

    /// Measures a pair that no path was found for.
    #[cold]
    fn measure(&mut self, site: Id, distance: f64) -> Option<Path> {
        let Way { roads, forward, is_reversed, .. } = self.way;
        let (to, length) = match &mut self.finder {
            Finder::Budgeted(search) => {
                let budget = self.deadline.saturating_sub(search.effort);
                let Outcome::Served(path) = search.shortest(roads, self.site, site, budget) else {
                    self.state = State::GivenUp;
                    return None;
                };
                (site, path.length)
            }
            Finder::Learning(landmarks) => {
                let worst = landmarks.worst_near(roads, forward, self.site, site);
                (worst.end, worst.length)
            }
        };
        let distance =
            if to == site { distance } else { self.way.layout.tree.distance(self.site, to) };
        let trip = match is_reversed {
            true => Trip { from: to, to: self.site },
            false => Trip { from: self.site, to },
        };
        if length / distance > self.record.ratio {
            self.record = Record { ratio: length / distance, trip };
            self.state = State::Restart;
        }
        None
    }
}

impl<const D: usize> Visitor for Probe<'_, D> {
    #[inline]
    fn range(&self) -> f64 {
        if self.state == State::Sweeping && self.record.ratio < f64::INFINITY {
            f64::INFINITY
        } else {
            -1.0
        }
    }

    #[inline]
    fn unserved(&mut self, site: Id, _: f64) -> Option<Path> {
        let Way { roads, forward, backward, layout, .. } = self.way;
        let (stretch, distance) = (self.stretch(), layout.tree.distance(self.site, site));
        let query = Query {
            from: self.site,
            to: site,
            stretch,
            limit: stretch * distance,
            budget: usize::MAX,
        };
        let outcome = match &mut self.finder {
            _ if self.record.ratio < 0.0 => Outcome::TooFar,
            Finder::Budgeted(search) => search.serve(
                roads,
                &Query { budget: self.deadline.saturating_sub(search.effort), ..query },
            ),
            Finder::Learning(landmarks) => landmarks.serve(roads, forward, *backward, &query),
        };
        match outcome {
            Outcome::Served(path) => {
                if let Finder::Learning(_) = self.finder {
                    self.trails.push(Trail { start: self.site, path });
                }
                Some(path)
            }
            Outcome::TooFar => self.measure(site, distance),
            Outcome::Unknown => {
                self.state = State::GivenUp;
                None
            }
        }
    }
}
