//! A closer look at a cluster whose margin is too wide for a target.
//!
//! The margin supposes that every site goes by way of its own centre. In an undirected graph the
//! table also has the way through every other source of the batch, and one of those is usually
//! nearly on the shortest path.

use super::visits::Visits;
use crate::geometry::{Id, Tree, vector};

/// The latest balls that a target is tested against. More spare some looks at all sites.
const BALLS: usize = 8;

/// A large cluster is looked at for this many sites, and then gives up on one target, so that the
/// sites with the least slack leave it. More is slower, and leaves fewer sites to sweep again.
const MOST_LOOKS: usize = 10_000;

/// A cluster of up to this many sites is always looked at.
const SMALL: usize = 8;

/// Targets in this ball are served from every site of a cluster.
struct ServedBall<const D: usize> {
    centre: [f64; D],
    /// The radius, as a chord.
    radius: f64,
}

/// The sites that a lane sweeps for.
pub(super) struct ClusterSites<const D: usize> {
    pub sites: Vec<Id>,
    balls: Vec<ServedBall<D>>,
    /// The sites looked at since the cluster last gave up.
    looks: usize,
}

/// A target, and what is known of the paths to it.
#[derive(Clone, Copy)]
pub(super) struct Approach<'a, const D: usize> {
    pub tree: &'a Tree<D>,
    pub visits: &'a Visits,
    pub stretch: f64,
    pub target: Id,
}

impl<const D: usize> Approach<'_, D> {
    /// The distance by which the target could be nearer to a site, and still be served from it.
    fn slack(&self, site: Id) -> f64 {
        let Approach { tree, visits, stretch, target } = *self;
        tree.distance(site, target) - visits.length_via_source(site, target) / stretch
    }
}

impl<const D: usize> ClusterSites<D> {
    pub fn new(sites: &[Id]) -> Self {
        ClusterSites { sites: sites.to_vec(), balls: Vec::new(), looks: 0 }
    }

    /// Whether the target is close enough to one that was served with slack.
    pub fn have_served(&self, approach: Approach<D>) -> bool {
        let target = &approach.tree.points()[approach.target as usize];
        let mut latest = self.balls.iter().rev().take(BALLS);
        latest.any(|ball| vector::chord(&ball.centre, target) <= ball.radius)
    }

    /// Whether a path to the target is found for every site. Half of their least slack then pays
    /// for the way on to another target, and the other half for that one being nearer.
    pub fn serve(&mut self, approach: Approach<D>) -> bool {
        if self.looks > MOST_LOOKS {
            self.looks = 0;
            return false;
        }
        self.looks += if self.sites.len() > SMALL { self.sites.len() } else { 0 };
        let mut least = f64::INFINITY;
        for &site in &self.sites {
            least = least.min(approach.slack(site));
            if least <= 0.0 {
                return false;
            }
        }
        let Approach { tree, target, .. } = approach;
        let centre = tree.points()[target as usize];
        let radius = tree.surface.chord_within(0.5 * least);
        self.balls.push(ServedBall { centre, radius });
        true
    }

    /// Removes and returns the sites that have no path to the target with this much slack.
    pub fn split_off(&mut self, approach: Approach<D>, slack: f64) -> Vec<Id> {
        self.sites.extract_if(.., |site| approach.slack(*site) <= slack).collect()
    }
}
