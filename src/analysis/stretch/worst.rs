//! The search for the worst pair.
//!
//! Every site's pairs are served with the worst ratio seen so far as the stretch: by witnesses,
//! then by batches, and where those give up by landmarks. A pair that no path serves sets a new record, and what
//! was served stays served. At the end every pair is served at the record, and one pair has it.

use super::record::{Orientation, Record};
use super::site_graph::{OrderedPair, SiteGraph};
use crate::control::Control;
use crate::geometry::Id;
use crate::graph::Dijkstra;
use crate::witness::batch::Backlog;
use crate::witness::{Outcome, Search};
use crate::{Result, parallel};

/// Sites whose pairs are all measured before the batches. More give those a better first record.
const SAMPLES: usize = 4;

/// That pays if more than one site in this many is left to the batches.
const MANY: usize = 8;

/// The worst pair, as nodes, or `None` if there are not two sites. With it comes a bound on the
/// distance that its shortest path covers, as a multiple of its own.
pub(super) fn pair<const D: usize>(
    site_graph: &SiteGraph<D>,
    control: &Control,
) -> Result<Option<(OrderedPair, f64)>> {
    let SiteGraph { tree, forward, backward, .. } = site_graph;
    if tree.len() < 2 {
        return Ok(None);
    }
    let orientation = Orientation {
        site_graph,
        forward,
        backward: backward.as_ref(),
        is_reversed: false,
        control,
    };
    let length = match Search::new().shortest(&orientation.geometric(), 0, 1, usize::MAX) {
        Outcome::Served(path) => path.length,
        Outcome::TooFar | Outcome::Unknown => f64::INFINITY,
    };
    let mut record = orientation.worst(orientation.record(0, 1, length))?;
    if let Some(backward) = backward {
        let orientation = Orientation {
            forward: backward,
            backward: Some(forward),
            is_reversed: true,
            ..orientation
        };
        record = orientation.worst(record)?;
    }
    let [from, to] = [record.trip.from, record.trip.to].map(|site| tree.inputs[site as usize]);
    Ok(Some((OrderedPair { from, to }, record.stretch() / site_graph.least_ratio)))
}

impl<const D: usize> Orientation<'_, D> {
    /// Serves every pair in this direction, and returns the record after that.
    fn worst(&self, mut record: Record) -> Result<Record> {
        let backlog = Backlog::new(&self.site_graph.tree, self.first_pass(&mut record)?);
        record = self.sample(backlog.owing(), record);
        self.second_pass(backlog, &mut record)?;
        Ok(record)
    }

    /// Measures all pairs of a few unfinished sites. Where ratios grow with the distance, the
    /// record would otherwise rise pair by pair.
    fn sample(&self, unfinished: &[Id], record: Record) -> Record {
        let count = self.site_graph.tree.len();
        if unfinished.len() <= count / MANY {
            return record;
        }
        let sites = unfinished.iter().step_by(unfinished.len().div_ceil(SAMPLES));
        let found = parallel::map(sites, |&from| {
            let mut search = Dijkstra::default();
            search.start(count, from);
            while search.settle(self.forward, f64::INFINITY).is_some() {}
            let others = (0..count as Id).filter(|&to| to != from);
            others
                .map(|to| self.record(from, to, search.tentative_distance(to)))
                .fold(record, Record::or_worse)
        });
        found.into_iter().fold(record, Record::or_worse)
    }
}
