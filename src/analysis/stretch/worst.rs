//! The search for the worst pair.
//!
//! Every site sweeps with the worst ratio seen so far as its stretch. A pair that no path serves
//! sets a new record, and what was served stays served. At the end every pair is served at the
//! record, and one pair has it.

use super::layout::{Layout, Trip};
use super::probe::{Finder, Probe, Record, Way};
use crate::parallel::{self, Pool};
use crate::paths::{Compass, Landmarks, Roads, Search};
use crate::space::Id;

/// Sites in one task of the first pass.
const CHUNK: usize = 256;

/// Tasks of the second pass. Each pays for its own landmarks.
const SHARES: usize = 4;

/// Each wave takes a sample this many times denser than the last. Going from sparse to dense finds
/// a good record early, where going in spatial order could raise it at every step.
const WAVE: usize = 8;

/// The worst pair, as nodes, or `None` if there are not two sites.
pub(super) fn pair<const D: usize>(layout: &Layout<D>) -> Option<Trip> {
    let Layout { tree, forward, backward, least_ratio, .. } = layout;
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

impl<const D: usize> Way<'_, D> {
    fn compass(&self, record: &Record) -> Compass {
        Compass::new(D, self.layout.tree.surface, record.ratio / self.layout.usual_ratio)
    }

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
        let compass = self.compass(record);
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
        let compass = self.compass(&record);
        let shares = sites.chunks(sites.len().div_ceil(SHARES)).zip(landmarks);
        let found = parallel::map(shares, |(sites, landmarks)| {
            let mut probe = Probe::new(self, Finder::Learning(landmarks), record);
            probe.sweep_all(sites, &compass);
            probe.record
        });
        found.into_iter().fold(record, Record::or_worse)
    }
}
