//! The worst pair from each neighbourhood of nodes, and of those the worst at different places.
//!
//! Witnesses would need the pairs below the least distance to be within the record, and they are not.
//! So only real paths are used. A node `s` that reaches its centre `c`, and is reached from it, has
//! the same targets, and a path to each target `v` of `d(s, c) + d(c, v)`. One search from the centre
//! therefore rules out most pairs of its neighbourhood, and the rest are measured.

use super::trips::{Trip, Trips};
use crate::control::Stage;
use crate::geometry::Id;
use crate::graph::{Arc, Dijkstra, components};
use crate::networks::roads::{FROM, TO};
use crate::{Result, WorstPair, parallel};

/// The most nodes in a neighbourhood. More take fewer whole searches, and rule out fewer pairs.
const LARGEST: usize = 128;

/// Smaller graphs have smaller neighbourhoods, so as to have about this many.
const FEWEST: usize = 512;

/// More than the relative error of a sum of lengths or of distances.
const ERROR: f64 = 1e-10;

/// The pairs that are looked at for each gap that is wanted. More find milder gaps.
const TRIES: usize = 64;

/// A small graph may look at more, as long as their searches could settle this many nodes in all.
const FREE_WORK: usize = 4_000_000;

struct Neighbourhood {
    centre: Id,
    /// Its other nodes, each with the length of its path to the centre.
    others: Vec<(Id, f64)>,
    /// The longest of those paths.
    depth: f64,
    /// The greatest distance from the centre.
    radius: f64,
    /// The worst pair that is known from its nodes.
    worst: Option<Trip>,
    /// No pair from its nodes is worse.
    bound: f64,
}

impl Trips<'_> {
    /// Covers the nodes by neighbourhoods, each with the worst pair from its centre.
    fn neighbourhoods(&self) -> Result<Vec<Neighbourhood>> {
        let mut all = self.cover()?;
        let counter = self.control.counter(Stage::Points, all.len());
        parallel::try_map(&mut all, |own| {
            self.roads.search(FROM, own.centre, |search| {
                for &to in search.reached() {
                    let length = search.tentative_distance(to);
                    let distance = (self.distance)(own.centre, to);
                    own.bound = own.bound.max(self.bound(own, length, distance));
                    if distance >= self.least
                        && own.worst.is_none_or(|it| length / distance > it.detour)
                    {
                        own.worst = Some(Trip { from: own.centre, to, detour: length / distance });
                    }
                }
            });
            counter.add(1)
        })?;
        Ok(all)
    }

    /// Grows each neighbourhood backwards from its centre, through the free nodes of its component.
    fn cover(&self) -> Result<Vec<Neighbourhood>> {
        let count = self.node_count();
        let network = self.network;
        let reversed = &self.roads.arcs[TO];
        let component = components(count, &network.edges, network.directed);
        let most = (count / FEWEST).clamp(1, LARGEST);
        let mut search = Dijkstra::default();
        let mut all = Vec::new();
        let mut is_taken = vec![false; count];
        for centre in 0..count as Id {
            if std::mem::replace(&mut is_taken[centre as usize], true) {
                continue;
            }
            self.control.report(Stage::Points, 0, count)?;
            let is_own = |node: Id| component[node as usize] == component[centre as usize];
            let arcs = |node: Id| reversed.arcs(node).iter().copied().filter(|arc| is_own(arc.to));
            search.start(count, centre);
            let mut others = Vec::new();
            let mut settled = 0;
            // It may cross some taken nodes, or the gaps between earlier ones would be many.
            while others.len() + 1 < most && settled < 4 * most {
                let Some(node) = search.settle_along(arcs, f64::INFINITY) else { break };
                settled += 1;
                if !std::mem::replace(&mut is_taken[node as usize], true) {
                    others.push((node, search.tentative_distance(node)));
                }
            }
            let depth = others.last().map_or(0.0, |&(_, length)| length);
            let radius =
                others.iter().map(|&(node, _)| (self.distance)(centre, node)).fold(0.0, f64::max);
            all.push(Neighbourhood { centre, others, depth, radius, worst: None, bound: -1.0 });
        }
        Ok(all)
    }

    /// The worst that a target can be for any node of a neighbourhood, given its path and its distance
    /// from the centre. It is negative if the target is too near to count for any.
    fn bound(&self, own: &Neighbourhood, length: f64, distance: f64) -> f64 {
        if (distance + own.radius) * (1.0 + ERROR) < self.least {
            return -1.0;
        }
        (own.depth + length) * (1.0 + ERROR)
            / (distance * (1.0 - ERROR) - own.radius).max(self.least)
    }

    /// Makes the worst pair of each neighbourhood exact wherever it is above the `floor`.
    fn refine(&self, all: &mut [Neighbourhood], floor: f64) -> Result<()> {
        let due: Vec<_> =
            all.iter_mut().filter(|own| own.bound > floor && !own.others.is_empty()).collect();
        let counter =
            self.control.counter(Stage::Pairs, due.iter().map(|own| own.others.len()).sum());
        parallel::try_map(due, |own| {
            let mut record = own.worst.map_or(floor, |it| it.detour.max(floor));
            let targets = self.roads.search(FROM, own.centre, |search| {
                let paths = search.reached().iter().map(|&to| (to, search.tentative_distance(to)));
                let is_open = |&(to, length): &(Id, f64)| {
                    self.bound(own, length, (self.distance)(own.centre, to)) > record
                };
                paths.filter(is_open).collect::<Vec<_>>()
            });
            for &(from, first) in &own.others {
                counter.add(1)?;
                self.roads.start(from, |search| {
                    for &(to, second) in &targets {
                        let distance = (self.distance)(from, to);
                        let limit = (record * distance).min(f64::MAX);
                        if distance >= self.least
                            && first + second > limit
                            && !search.reaches(&self.roads.arcs[FROM], to, limit)
                        {
                            let detour = search.distance(&self.roads.arcs[FROM], to) / distance;
                            if detour > record {
                                (record, own.worst) = (detour, Some(Trip { from, to, detour }));
                            }
                        }
                    }
                });
            }
            Ok(())
        })
        .map(drop)
    }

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
            self.roads.arcs[FROM].arcs(node).iter().copied().chain(across)
        };
        self.roads.start(from, |search| {
            while search.tentative_distance(to) >= length
                && search.settle_along(arcs, length).is_some()
            {}
            search.tentative_distance(to) < length
        })
    }
}
