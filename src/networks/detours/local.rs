//! The mean detour from each node to those around it.

use super::trips::Trips;
use crate::control::Stage;
use crate::geometry::Id;
use crate::graph::components;
use crate::{Result, parallel};

/// The nodes in one task.
const TASK: usize = 32;

impl Trips<'_> {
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
            self.from(from, |search| {
                let mut sum = 0.0;
                let mut pairs = 0;
                for to in
                    partners(from).into_iter().filter(|&to| may_reach(from as usize, to as usize))
                {
                    let distance = (self.distance)(from, to);
                    if distance >= self.least && search.distance(&self.graph, to) < f64::INFINITY {
                        (sum, pairs) = (sum + search.tentative_distance(to) / distance, pairs + 1);
                    }
                }
                (pairs > 0).then(|| sum / f64::from(pairs))
            })
        };
        let counter = self.control.counter(Stage::Points, count);
        let means = parallel::map(network.nodes.chunks(TASK), |nodes| {
            counter.add(nodes.len()).map(|()| nodes.iter().map(mean).collect::<Vec<_>>())
        });
        Ok(means.into_iter().collect::<Result<Vec<_>>>()?.concat())
    }
}
