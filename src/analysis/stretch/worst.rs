//! The search for the worst pair.
//!
//! Every site's pairs are served with the worst ratio seen so far as the stretch: by witnesses,
//! then by batches, and last by landmarks. A pair that no path serves sets a new record, and what
//! was served stays served. At the end every pair is served at the record, and one pair has it.

use super::layout::{Layout, ShortestPaths, Trip};
use super::record::{Record, Way};
use crate::control::Control;
use crate::paths::batch::Backlog;
use crate::paths::{Outcome, Search};
use crate::space::Id;
use crate::{Result, parallel};

/// Sites whose pairs are all measured before the batches. More give those a better first record.
const SAMPLES: usize = 4;

/// That pays if more than one site in this many is left to the batches.
const MANY: usize = 8;

/// The worst pair, as nodes, or `None` if there are not two sites.
pub(super) fn pair<const D: usize>(layout: &Layout<D>, control: &Control) -> Result<Option<Trip>> {
    let Layout { tree, forward, backward, .. } = layout;
    if tree.len() < 2 {
        return Ok(None);
    }
    let way = Way { layout, forward, backward: backward.as_ref(), is_reversed: false, control };
    let length = match Search::new().shortest(&way.roads(), 0, 1, usize::MAX) {
        Outcome::Served(path) => path.length,
        Outcome::TooFar | Outcome::Unknown => f64::INFINITY,
    };
    let mut record = way.worst(way.record(0, 1, length))?;
    if let Some(backward) = backward {
        let way = Way { forward: backward, backward: Some(forward), is_reversed: true, ..way };
        record = way.worst(record)?;
    }
    let [from, to] = [record.trip.from, record.trip.to].map(|site| tree.inputs[site as usize]);
    Ok(Some(Trip { from, to }))
}

impl<const D: usize> Way<'_, D> {
    /// Serves every pair in this direction, and returns the record after that.
    fn worst(&self, mut record: Record) -> Result<Record> {
        let backlog = Backlog::new(&self.layout.tree, self.first_pass(&mut record)?);
        record = self.sample(backlog.owing(), record);
        let tied = self.second_pass(backlog, &mut record)?;
        self.last_pass(&tied, record)
    }

    /// Measures all pairs of a few unfinished sites. Where ratios grow with the distance, the record
    /// would otherwise rise pair by pair.
    fn sample(&self, unfinished: &[Id], record: Record) -> Record {
        let count = self.layout.tree.len();
        if unfinished.len() <= count / MANY {
            return record;
        }
        let sites = unfinished.iter().step_by(unfinished.len().div_ceil(SAMPLES));
        let found = parallel::map(sites, |&from| {
            let lengths = ShortestPaths::new(self.forward, count, from, None).lengths;
            let others = (0..).zip(lengths).filter(|&(to, _)| to != from);
            others.map(|(to, length)| self.record(from, to, length)).fold(record, Record::or_worse)
        });
        found.into_iter().fold(record, Record::or_worse)
    }
}
