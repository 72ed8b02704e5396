//! The worst pair seen so far, and the graph that it is sought in.

use super::site_graph::{OrderedPair, SiteGraph};
use crate::control::Control;
use crate::geometry::Id;
use crate::graph::Adjacency;
use crate::witness::batch::Demand;
use crate::witness::{DirectionGrid, GeometricGraph};

/// Sweeps allow this much more than the record, so that exact ties and their rounding are served.
const TOLERANCE: f64 = 2e-10;

/// Sweeps allow at least this stretch. At zero, or where its product with a distance underflows, a
/// path of no length would seem to serve its target even if it led away from it.
pub(super) const LEAST_STRETCH: f64 = 1e-150;

/// Each wave takes a sample this many times denser than the last. Going from sparse to dense finds
/// a good record early, where going in spatial order could raise it at every step.
const WAVE: usize = 8;

/// The indices below `len` in waves, each a denser sample than the one before.
pub(crate) fn waves(len: usize) -> impl Iterator<Item = Vec<usize>> {
    let top = len.max(1).ilog(WAVE) + 1;
    (0..=top).rev().map(move |level| {
        let stride = WAVE.pow(level);
        (0..len)
            .step_by(stride)
            .filter(|index| level == top || index % (stride * WAVE) != 0)
            .collect()
    })
}

/// The worst pair seen, as sites.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub ratio: f64,
    pub trip: OrderedPair,
}

impl Record {
    pub fn or_worse(self, other: Record) -> Record {
        if other.ratio > self.ratio { other } else { self }
    }

    /// The stretch at which pairs count as served.
    pub fn stretch(&self) -> f64 {
        self.ratio.max(LEAST_STRETCH) * (1.0 + TOLERANCE)
    }

    /// Whether no pair can be worse.
    pub fn is_final(&self) -> bool {
        self.stretch() == f64::INFINITY
    }
}

/// The graph in one direction. A site measures the trips to the sites that it owns, so a directed
/// graph is measured once as it is and once reversed.
pub(super) struct Orientation<'a, const D: usize> {
    pub site_graph: &'a SiteGraph<D>,
    pub forward: &'a Adjacency,
    pub backward: Option<&'a Adjacency>,
    pub is_reversed: bool,
    pub control: &'a Control,
}

impl<'a, const D: usize> Orientation<'a, D> {
    pub fn geometric(&self) -> GeometricGraph<'a, D> {
        GeometricGraph::new(&self.site_graph.tree, self.forward)
            .at_least(self.site_graph.least_ratio)
    }

    pub fn directions(&self, record: &Record) -> DirectionGrid {
        DirectionGrid::new(
            D,
            self.site_graph.tree.surface,
            record.ratio / self.site_graph.usual_ratio,
        )
    }

    pub fn demand(&self, record: &Record) -> Demand<'a, D> {
        let Orientation {
            site_graph: SiteGraph { tree, least_ratio, .. }, forward, backward, ..
        } = *self;
        let least_ratio = *least_ratio;
        let stretch = record.stretch();
        Demand { tree, outgoing: forward, incoming: backward, least_ratio, stretch }
    }

    /// The record that a shortest path sets.
    pub fn record(&self, from: Id, to: Id, length: f64) -> Record {
        let trip = if self.is_reversed {
            OrderedPair { from: to, to: from }
        } else {
            OrderedPair { from, to }
        };
        Record { ratio: length / self.site_graph.tree.distance(from, to), trip }
    }
}
