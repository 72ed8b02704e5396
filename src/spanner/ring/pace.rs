//! How finely the second phase works, round by round.
//!
//! Narrow rounds and small clusters come closest to the greedy spanner, and take the most sweeps.
//! They pay while edges are frequent. So each round's work is weighed against the edges that it
//! added, and the next is a step finer or coarser.

/// One setting of the rounds.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The factor between a round's range and the last.
    pub growth: f64,
    /// A cluster's radius over the distance to its nearest target, as a share of `1 − 1/t`. An edge
    /// from a hub serves the cluster as long as this is below 0.43.
    pub radius: f64,
    /// A round that looks at fewer arcs for each site is cheap beside the first phase, and is no
    /// reason to leave this pace for a coarser one.
    free_arcs: usize,
}

pub(super) const PACES: [Pace; 4] = [
    Pace { growth: 1.15, radius: 0.05, free_arcs: 0 },
    Pace { growth: 1.3, radius: 0.1, free_arcs: 2 },
    Pace { growth: 1.6, radius: 0.2, free_arcs: 12 },
    Pace { growth: 2.0, radius: 0.35, free_arcs: 0 },
];

/// Arcs that a round should look at for each edge that it adds. More is slower, for fewer edges.
const ARCS_PER_EDGE: usize = 700;

/// And on top of those, so that small inputs get the finest pace.
const ARCS_TO_START: usize = 100_000;

/// The coarsest pace waits for a round with this many sites for each new edge. Before that so many
/// pairs are close to the limit that large clusters would be looked at site by site.
const SITES_PER_EDGE: usize = 8;

/// What a round has done.
pub(super) struct Yield {
    /// The sites that swept.
    pub sites: usize,
    pub arcs: usize,
    pub edges: usize,
}

/// Chooses the pace of each round.
pub(super) struct RoundPacer {
    step: usize,
    sites: usize,
}

impl RoundPacer {
    pub fn new(sites: usize) -> Self {
        RoundPacer { step: 1, sites }
    }

    pub fn pace(&self) -> Pace {
        PACES[self.step]
    }

    pub fn adapt(&mut self, Yield { sites, arcs, edges }: Yield) {
        let worth = ARCS_TO_START + edges.saturating_mul(ARCS_PER_EDGE);
        let coarsest = PACES.len() - 1 - usize::from(edges * SITES_PER_EDGE > sites);
        if arcs / 2 > worth + self.pace().free_arcs * self.sites / 2 {
            self.step = (self.step + 1).min(coarsest);
        } else if arcs < worth / 2 {
            self.step = self.step.saturating_sub(1);
        }
    }
}
