//! The worst pairs at different places.

use super::trips::{Trip, Trips};
use super::worst::Neighbourhood;
use crate::control::Stage;
use crate::geometry::Id;
use crate::graph::Arc;
use crate::{Result, WorstPair};

/// The pairs that are looked at for each gap that is wanted. More find milder gaps.
const TRIES: usize = 64;

/// A small graph may look at more, as long as their searches could settle this many nodes in all.
const FREE_WORK: usize = 4_000_000;

impl Trips<'_> {
    /// Up to `count` pairs, and at least the exact worst one if there is any.
    pub fn gaps(&self, count: usize) -> Result<Vec<WorstPair<Id>>> {
        let mut all = self.neighbourhoods()?;
        // The centres alone show how bad the last gap is at least.
        let first = self.different_places(&all, count.max(1))?;
        self.refine(&mut all, first.last().map_or(-1.0, |gap| gap.length / gap.distance))?;
        self.different_places(&all, count.max(1))
    }

    /// A pair is at the place of an earlier one if straight links across the earlier ones would
    /// shorten it, or if most of its path runs along theirs, as it does to the bridge over one river.
    fn different_places(&self, all: &[Neighbourhood], count: usize) -> Result<Vec<WorstPair<Id>>> {
        let mut trips: Vec<_> = all.iter().filter_map(|own| own.worst).collect();
        trips.sort_by(|a, b| b.detour.total_cmp(&a.detour));
        let mut gaps = Vec::new();
        let mut is_on_path = vec![false; self.node_count()];
        for trip in trips
            .into_iter()
            .take(count.saturating_mul(TRIES).max(FREE_WORK / self.node_count().max(1)))
        {
            self.control.report(Stage::Edges, gaps.len(), count)?;
            let pair = self.trace(trip);
            let step = |two: &[Id]| (self.distance)(two[0], two[1]);
            let shared =
                pair.path.windows(2).filter(|two| two.iter().all(|&it| is_on_path[it as usize]));
            let is_along =
                2.0 * shared.map(step).sum::<f64>() > pair.path.windows(2).map(step).sum();
            if is_along || self.is_shortened(trip, pair.length, &gaps) {
                continue;
            }
            pair.path.iter().for_each(|&node| is_on_path[node as usize] = true);
            gaps.push(pair);
            if gaps.len() == count {
                break;
            }
        }
        Ok(gaps)
    }

    fn is_shortened(
        &self,
        Trip { from, to, .. }: Trip,
        length: f64,
        gaps: &[WorstPair<Id>],
    ) -> bool {
        let arcs = |node: Id| {
            let across = gaps.iter().filter(move |gap| gap.from == node || gap.to == node);
            let across = across.map(move |gap| Arc {
                weight: gap.distance,
                to: if gap.from == node { gap.to } else { gap.from },
            });
            self.graph.arcs(node).iter().copied().chain(across)
        };
        self.from(from, |search| {
            while search.tentative_distance(to) >= length
                && search.settle_along(arcs, length).is_some()
            {}
            search.tentative_distance(to) < length
        })
    }
}
