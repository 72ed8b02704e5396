//! The pairs that sites still owe, in rounds of growing length.

use std::ops::Range;

use super::{Batch, Demand, Plan, Report, Scratch};
use crate::control::Control;
use crate::geometry::vector::{larger, smaller};
use crate::geometry::{Bounds, Id, Tree};
use crate::parallel::{self, Pool};
use crate::witness::{Budget, DirectionGrid, LookAhead};
use crate::{Result, Stage, limits};

/// Units of progress from the first range to the last.
const PROGRESS: usize = 1_000_000;

/// A site may spend one unit of effort on witnesses for this much of its share in a batch's cost.
/// That takes a few times as long as the share, and may spare it all later rounds.
const COST_PER_EFFORT: usize = 4;

/// Witnesses are not tried on a smaller budget.
const LEAST_BUDGET: usize = 100;

/// A batch gives up on witnesses once they have lost one unit of effort for this much of its cost.
const COST_PER_LOSS: usize = 100;

pub(crate) struct Backlog {
    /// Every pair that a site owns is served up to this chord. Infinite once it is finished.
    settled: Vec<f64>,
    owing: Vec<Id>,
    /// The shortest chord that was ever owed.
    shortest: f64,
    /// No chord is longer.
    longest: f64,
    /// The shortest chord of the current round, but for the pairs that were postponed to it.
    earliest: f64,
    /// And its longest.
    range: f64,
    /// For the witnesses that it tries, and for the sweeps of its plans.
    pub scratch: Pool<Scratch>,
}

/// How far a site's witnesses got.
struct Attempt {
    site: Id,
    settled: f64,
}

impl Backlog {
    pub fn new<const D: usize>(tree: &Tree<D>, settled: Vec<f64>) -> Self {
        let owing = (0..).zip(&settled).filter(|(_, it)| it.is_finite()).map(|(site, _)| site);
        Backlog {
            owing: owing.collect(),
            shortest: larger(
                settled.iter().copied().fold(f64::INFINITY, smaller),
                limits::MIN_DISTANCE,
            ),
            longest: tree.nodes.first().map_or(0.0, |root| root.bounds.diameter()),
            settled,
            earliest: 0.0,
            range: 0.0,
            scratch: Pool::new(),
        }
    }

    /// The unfinished sites, as of the start of the round.
    pub fn owing(&self) -> &[Id] {
        &self.owing
    }

    /// The chord up to which a site owes no pair.
    pub fn settled(&self, site: Id) -> f64 {
        self.settled[site as usize]
    }

    /// The chords of the pairs that are owed in the current round.
    pub fn chords(&self) -> Range<f64> {
        self.earliest..self.range
    }

    /// Widens the range by a factor, and lists the sites that owe a pair within it. `None` once
    /// every site is finished.
    pub fn next_round(&mut self, growth: f64) -> Option<Vec<Id>> {
        let Backlog { settled, owing, .. } = self;
        owing.retain(|&site| settled[site as usize] < f64::INFINITY);
        let earliest = owing.iter().map(|&site| settled[site as usize]).reduce(smaller)?;
        self.earliest = larger(larger(earliest, self.range), self.shortest);
        self.range = growth * self.earliest;
        Some(self.due(self.owing.iter().copied()))
    }

    fn due(&self, sites: impl Iterator<Item = Id>) -> Vec<Id> {
        sites.filter(|&site| self.settled[site as usize] < self.range).collect()
    }

    /// Records that some sites are settled up to at least a chord.
    pub fn settle(&mut self, sites: impl IntoIterator<Item = Id>, chord: f64) {
        for site in sites {
            self.settled[site as usize] = larger(chord, self.settled[site as usize]);
        }
    }

    /// Leaves the pairs of some sites to the next round, and claims only `share` of what was settled
    /// before this one. That makes their clusters smaller.
    pub fn postpone(&mut self, sites: &[Id], share: f64) {
        for &site in sites {
            self.settled[site as usize] =
                smaller(share * self.earliest, self.settled[site as usize]);
        }
    }

    /// Reports that a share of the round is done. Rounds take about equally long, so progress is
    /// the logarithm of the range.
    pub fn reporter<'a>(
        &self,
        control: &'a Control,
        share: f64,
    ) -> impl Fn() -> Result<()> + use<'a> {
        let chord = self.earliest + share * (self.range - self.earliest);
        let done = (chord.ln() - self.shortest.ln()) / (self.longest.ln() - self.shortest.ln());
        let done = ((done * PROGRESS as f64) as usize).min(PROGRESS);
        move || control.report(Stage::Pairs, done, PROGRESS)
    }

    /// Plans the batches of some sites, with clusters whose radius is at most `share` of what they
    /// owe. Where a site's part in them would cost more than its own witnesses may, it tries those
    /// first, and leaves the plan if they serve it beyond the range.
    pub fn plan<const D: usize>(
        &mut self,
        demand: Demand<D>,
        directions: &DirectionGrid,
        sites: Vec<Id>,
        share: f64,
        report: Report,
    ) -> Result<Plan<D>> {
        let plan = Plan::new(demand.tree, sites, &self.settled, share, self.range);
        let attempts = parallel::map(&plan.batches, |batch| {
            self.scratch.with(Scratch::new, |Scratch { search, .. }| {
                let ahead = LookAhead::new(
                    demand.tree,
                    demand.outgoing,
                    demand.least_ratio,
                    directions,
                    search,
                );
                self.try_witnesses(ahead, demand, &plan, batch, report)
            })
        });
        let mut has_changed = false;
        for attempts in attempts {
            for Attempt { site, settled } in attempts? {
                self.settle([site], settled);
                has_changed |= settled >= self.range;
            }
        }
        if !has_changed {
            return Ok(plan);
        }
        let sites = self.due(plan.sites.into_iter());
        Ok(Plan::new(demand.tree, sites, &self.settled, share, self.range))
    }

    /// A cluster keeps its lane while any of its sites is due, so only whole clusters are a gain.
    fn try_witnesses<const D: usize>(
        &self,
        mut ahead: LookAhead<D>,
        Demand { tree, stretch, .. }: Demand<D>,
        plan: &Plan<D>,
        batch: &Batch<D>,
        report: Report,
    ) -> Result<Vec<Attempt>> {
        let effort = batch.cost / plan.sites_in(batch).count() / COST_PER_EFFORT;
        let mut attempts = Vec::new();
        let mut deadline = ahead.effort() + batch.cost / COST_PER_LOSS;
        if effort < LEAST_BUDGET {
            return Ok(attempts);
        }
        for cluster in plan.clusters_of(batch) {
            let mut gain = 0;
            for &site in plan.sites_of(cluster) {
                report()?;
                ahead.settle(&Bounds::at(&tree.points()[site as usize]), 0.0);
                let budget = Budget { in_all: effort, each_search: effort };
                let settled = ahead.run(site, self.settled[site as usize], stretch, budget).settled;
                attempts.push(Attempt { site, settled });
                if settled < self.range {
                    gain = 0;
                    break;
                }
                gain += if settled == f64::INFINITY { effort } else { 0 };
            }
            deadline += gain;
            if ahead.effort() > deadline {
                break;
            }
        }
        Ok(attempts)
    }
}
