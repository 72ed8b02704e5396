//! The search for the worst pair.
//!
//! Every site sweeps with the worst ratio seen so far as its stretch. A pair that no path serves
//! sets a new record, and what was served stays served. At the end every pair is served at the
//! record, and one pair has it.

use super::layout::{Layout, Trip};
use crate::parallel::{self, Pool};
use crate::paths::{
    Adjacency, Compass, Landmarks, Outcome, Path, Query, Roads, Search, Sweep, Visitor,
};
use crate::space::{Bounds, Id, LEAF};

/// Sweeps allow this much more than the record, so that exact ties and their rounding are served.
const TOLERANCE: f64 = 2e-10;

/// Sites in one task of the first pass.
const CHUNK: usize = 256;

/// Sites that one site's recorded searches may expand in the first pass.
const BUDGET: usize = 2048;

/// In a run of hard sites the budget shrinks, and every this many get the whole of it again.
const RETRY: usize = 64;

/// Tasks of the second pass. Each pays for its own landmarks.
const SHARES: usize = 4;

/// Paths that a site of the second pass borrows. More spare searches, and slow every test.
const TRAILS: usize = 48;

/// Each wave takes a sample this many times denser than the last. Going from sparse to dense finds
/// a good record early, where going in spatial order could raise it at every step.
const WAVE: usize = 8;

/// The worst pair seen, as sites.
#[derive(Clone, Copy)]
struct Record {
    ratio: f64,
    trip: Trip,
}

impl Record {
    fn or_worse(self, other: Record) -> Record {
        if other.ratio > self.ratio { other } else { self }
    }
}

/// The worst pair, as nodes, or `None` if there are not two sites.
pub(super) fn pair<const D: usize>(layout: &Layout<D>) -> Option<Trip> {
    let Layout { tree, forward, backward, least_ratio } = layout;
    if tree.len() < 2 {
        return None;
    }
    let mut record = Record { ratio: -1.0, trip: Trip { from: 0, to: 1 } };
    let mut ways = vec![(forward, backward.as_ref(), false)];
    ways.extend(backward.as_ref().map(|backward| (backward, Some(forward), true)));
    for (forward, backward, is_reversed) in ways {
        let mut roads = Roads::new(tree, forward);
        roads.least_ratio = *least_ratio;
        let way = Way { layout, roads, forward, backward, is_reversed };
        record = way.worst(record);
    }
    let [from, to] = [record.trip.from, record.trip.to].map(|site| tree.inputs[site as usize]);
    Some(Trip { from, to })
}

/// The indices below `len` in waves, each a denser sample than the one before.
fn waves(len: usize) -> impl Iterator<Item = Vec<usize>> {
    let top = len.max(1).ilog(WAVE) + 1;
    (0..=top).rev().map(move |level| {
        let stride = WAVE.pow(level);
        (0..len)
            .step_by(stride)
            .filter(|index| level == top || index % (stride * WAVE) != 0)
            .collect()
    })
}

/// The graph in one direction. A site measures the trips to the sites that it owns, so a directed
/// graph is measured once as it is and once reversed.
struct Way<'a, const D: usize> {
    layout: &'a Layout<D>,
    roads: Roads<'a, D>,
    forward: &'a Adjacency,
    backward: Option<&'a Adjacency>,
    is_reversed: bool,
}

impl<const D: usize> Way<'_, D> {
    /// Sweeps from every site, wave by wave, and returns the record after that.
    fn worst(&self, mut record: Record) -> Record {
        let searches = Pool::new();
        let mut landmarks = Vec::from_iter((0..SHARES).map(|_| Landmarks::new()));
        for chunks in waves(self.layout.tree.len().div_ceil(CHUNK)) {
            let hard = self.first_pass(chunks, &searches, &mut record);
            for wave in waves(hard.len()).filter(|wave| !wave.is_empty()) {
                let sites = Vec::from_iter(wave.into_iter().map(|index| hard[index]));
                record = self.second_pass(&sites, &mut landmarks, record);
            }
        }
        record
    }

    /// Sweeps from the sites of some chunks on a small budget, and lists those that need more.
    fn first_pass(
        &self,
        chunks: Vec<usize>,
        searches: &Pool<Search>,
        record: &mut Record,
    ) -> Vec<Id> {
        let tree = &self.layout.tree;
        let compass = Compass::new(D, tree.surface, record.ratio);
        let results = parallel::map(chunks, |chunk| {
            searches.with(Search::new, |search| {
                let sites = (chunk * CHUNK) as Id..tree.len().min((chunk + 1) * CHUNK) as Id;
                let mut probe = Probe::new(self, Finder::Budgeted(search), *record);
                let hard = probe.sweep_all(&Vec::from_iter(sites), &compass);
                (probe.record, hard)
            })
        });
        *record = results.iter().fold(*record, |record, (found, _)| record.or_worse(*found));
        results.into_iter().flat_map(|(_, hard)| hard).collect()
    }

    /// Sweeps from hard sites without a budget, sharing their long paths through landmarks.
    fn second_pass(&self, sites: &[Id], landmarks: &mut [Landmarks], record: Record) -> Record {
        let compass = Compass::new(D, self.layout.tree.surface, record.ratio);
        let shares = sites.chunks(sites.len().div_ceil(SHARES)).zip(landmarks);
        let found = parallel::map(shares, |(sites, landmarks)| {
            let mut probe = Probe::new(self, Finder::Learning(landmarks), record);
            probe.sweep_all(sites, &compass);
            probe.record
        });
        found.into_iter().fold(record, Record::or_worse)
    }
}

enum Finder<'a> {
    Budgeted(&'a mut Search),
    Learning(&'a mut Landmarks),
}

/// Answers the sweeps of one task.
struct Probe<'a, const D: usize> {
    way: &'a Way<'a, D>,
    finder: Finder<'a>,
    record: Record,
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
    fn new(way: &'a Way<'a, D>, finder: Finder<'a>, record: Record) -> Self {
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
        self.record.ratio.max(0.0) * (1.0 + TOLERANCE)
    }

    /// Sweeps from ascending sites, and returns those that were given up.
    fn sweep_all(&mut self, sites: &[Id], compass: &Compass) -> Vec<Id> {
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
