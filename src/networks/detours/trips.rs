//! A graph and the distances between its nodes, without their dimension, and the mean detour from each
//! node to those around it.

use crate::analysis::check_lengths;
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::graph::components;
use crate::graph::network::Network;
use crate::networks::roads::{FROM, Roads};
use crate::{Result, WorstPair, parallel};

/// The nodes whose means one task finds.
const TASK: usize = 32;

pub(super) struct Trips<'a> {
    pub network: &'a Network<Id>,
    pub roads: Roads,
    pub distance: &'a (dyn Fn(Id, Id) -> f64 + Sync),
    /// Nearer pairs do not count. It is above zero.
    pub least: f64,
    pub control: &'a Control,
}

/// A pair with a path.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trip {
    pub from: Id,
    pub to: Id,
    pub detour: f64,
}

impl<'a> Trips<'a> {
    pub fn new(
        network: &'a Network<Id>,
        distance: &'a (dyn Fn(Id, Id) -> f64 + Sync),
        least: f64,
        control: &'a Control,
    ) -> Result<Self> {
        check_lengths(&network.edges, distance)?;
        let least = least.max(f64::MIN_POSITIVE);
        Ok(Trips { network, roads: Roads::new(network), distance, least, control })
    }

    pub fn node_count(&self) -> usize {
        self.roads.node_count()
    }

    pub fn trace(&self, Trip { from, to, .. }: Trip) -> WorstPair<Id> {
        self.roads.start(from, |search| {
            let length = search.distance(&self.roads.arcs[FROM], to);
            WorstPair {
                from,
                to,
                distance: (self.distance)(from, to),
                length,
                path: search.path(to),
            }
        })
    }

    /// For each node, the mean over the pairs with its `partners` that count and have a path.
    pub fn local_means(
        &self,
        partners: &(dyn Fn(Id) -> Vec<Id> + Sync),
    ) -> Result<Vec<Option<f64>>> {
        let count = self.node_count();
        let network = self.network;
        // A partner with no path would cost a search of the whole graph, and these rule out most.
        let [weak, strong] =
            [false, network.directed].map(|directed| components(count, &network.edges, directed));
        let may_reach =
            |from: usize, to: usize| weak[from] == weak[to] && strong[to] <= strong[from];
        let mean = |&from: &Id| {
            self.roads.start(from, |search| {
                let mut sum = 0.0;
                let mut pairs = 0;
                for to in
                    partners(from).into_iter().filter(|&to| may_reach(from as usize, to as usize))
                {
                    let distance = (self.distance)(from, to);
                    if distance >= self.least
                        && search.distance(&self.roads.arcs[FROM], to) < f64::INFINITY
                    {
                        (sum, pairs) = (sum + search.tentative_distance(to) / distance, pairs + 1);
                    }
                }
                (pairs > 0).then(|| sum / f64::from(pairs))
            })
        };
        let counter = self.control.counter(Stage::Points, count);
        let means = parallel::try_map(network.nodes.chunks(TASK), |nodes| {
            counter.add(nodes.len()).map(|()| nodes.iter().map(mean).collect::<Vec<_>>())
        });
        Ok(means?.concat())
    }
}
