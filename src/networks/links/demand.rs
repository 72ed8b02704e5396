//! The trips that count, and samples of their ends.

use rand::Rng;

use crate::geometry::Id;
use crate::graph::AdjacencyArray;
use crate::graph::network::WeightedEdge;
use crate::networks::roads::{FROM, Roads, TO};
use crate::random::{Generator, permutation};

/// A piece is stray if it has fewer than this share of the nodes of the largest. More passes over real districts,
/// and less spends links on the fragments that the border of an extract cuts off.
const STRAY_SHARE: f64 = 0.02;

/// Trips whose shares add up to 1.
pub(super) struct Demand {
    /// The share of the trips that start at each node, and that end there.
    pub ends: [Vec<f64>; 2],
    /// The target and the share of each trip from a node. Without a list, all ends go to all others alike.
    pub list: Option<AdjacencyArray<(Id, f64)>>,
    /// The nodes that were left out of all pairs.
    pub stray_nodes: usize,
    /// The strongly connected component of each node. A one-way dead end is a piece of its own.
    pieces: Vec<Id>,
}

/// The nodes that stand for one end of all trips.
pub(super) struct Zones {
    /// In random order.
    pub centres: Vec<Id>,
    /// For a list, the zone of each node: that of the nearest centre. All pairs need none, since each
    /// centre stands for its stratum.
    pub of_nodes: Vec<Option<u32>>,
    /// The share of the trips that has this end in each zone, and at its very centre.
    pub shares: Vec<[f64; 2]>,
    pub is_sample: bool,
}

impl Zones {
    /// The part of a zone's trips that were moved to its centre.
    pub fn borrowed(&self, zone: usize) -> f64 {
        let [all, own] = self.shares[zone];
        (1.0 - own / all).max(0.0)
    }
}

impl Demand {
    /// All ordered pairs of the nodes that `count`, without those on stray pieces, if there are any.
    pub fn all_pairs(counts: &[bool], pieces: Vec<Id>) -> Option<Self> {
        let mut sizes = vec![0.0; counts.len()];
        pieces.iter().zip(counts).for_each(|(&it, &own)| sizes[it as usize] += f64::from(own));
        let least = STRAY_SHARE * sizes.iter().copied().fold(0.0, f64::max);
        let is_end =
            |(&piece, &own): (&Id, &bool)| f64::from(own && sizes[piece as usize] >= least);
        let mut shares: Vec<f64> = pieces.iter().zip(counts).map(is_end).collect();
        let count: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= count);
        let stray_nodes = counts.iter().filter(|&&own| own).count() - count as usize;
        (count > 1.0).then(|| Demand {
            ends: [shares.clone(), shares],
            list: None,
            stray_nodes,
            pieces,
        })
    }

    /// The `trips` by their weights, if any has one.
    pub fn of_list(trips: &[WeightedEdge], pieces: Vec<Id>) -> Option<Self> {
        let nodes = pieces.len();
        // Dividing by the greatest keeps the sum finite.
        let most = trips.iter().map(|trip| trip.weight).fold(0.0, f64::max);
        let total: f64 = trips.iter().map(|trip| trip.weight / most).sum();
        let trips = trips.iter().filter(|trip| trip.weight > 0.0);
        let trips = trips.map(|trip| (trip.from, (trip.to, trip.weight / most / total)));
        let mut ends = [vec![0.0; nodes], vec![0.0; nodes]];
        for (from, (to, share)) in trips.clone() {
            ends[FROM][from as usize] += share;
            ends[TO][to as usize] += share;
        }
        let list = Some(AdjacencyArray::new(nodes, trips));
        (most > 0.0).then_some(Demand { ends, list, stray_nodes: 0, pieces })
    }

    /// The means over the trips from a `source` of two `values` of their targets.
    pub fn mean_from(&self, source: Id, values: impl Fn(Id) -> [f64; 2]) -> [f64; 2] {
        let own = self.ends[FROM][source as usize];
        let add = |sums: [f64; 2], (to, share): (Id, f64)| {
            let [first, second] = values(to);
            [sums[0] + share * first, sums[1] + share * second]
        };
        let (sums, total) = match &self.list {
            Some(list) => (list[source].iter().copied().fold([0.0; 2], add), own),
            None => ((0..).zip(self.ends[TO].iter().copied()).fold([0.0; 2], add), 1.0 - own),
        };
        sums.map(|sum| sum / total)
    }

    /// One zone for each start or end of a trip, or else up to `most` zones around a sample of those.
    pub fn zones(&self, end: usize, most: usize, roads: &Roads, rng: &mut Generator) -> Zones {
        let all = support(&self.ends[end]);
        let is_sample = all.len() > most;
        let draws = if is_sample { stratified(&self.ends[end], most, rng) } else { all };
        let drawn: Vec<&[Id]> = draws.chunk_by(|a, b| a == b).collect();
        let order = permutation(rng, drawn.len() as u32).into_iter().map(|at| drawn[at as usize]);
        let centres: Vec<Id> = order.clone().map(|same| same[0]).collect();
        let own = |same: &[Id]| self.ends[end][same[0] as usize];
        if self.list.is_none() {
            let shares = order.map(|same| [same.len() as f64 / draws.len() as f64, own(same)]);
            return Zones { centres, of_nodes: Vec::new(), shares: shares.collect(), is_sample };
        }
        let of_nodes = roads.nearest(&centres, &self.pieces);
        let mut shares: Vec<_> = order.map(|same| [0.0, own(same)]).collect();
        for (zone, share) in of_nodes.iter().zip(&self.ends[end]) {
            zone.iter().for_each(|&zone| shares[zone as usize][0] += share);
        }
        Zones { centres, of_nodes, shares, is_sample }
    }

    /// Calls `add` with two zones and a share of the trips between them, perhaps several times.
    pub fn between(&self, zones: &[Zones; 2], mut add: impl FnMut(usize, usize, f64)) {
        let zone = |end: usize, node: usize| zones[end].of_nodes[node].map(|it| it as usize);
        if let Some(list) = &self.list {
            for from in 0..list.node_count() {
                for &(to, share) in &list[from as Id] {
                    if let Some((from, to)) = zone(FROM, from).zip(zone(TO, to as usize)) {
                        add(from, to, share);
                    }
                }
            }
            return;
        }
        for (from, [start, _]) in zones[FROM].shares.iter().enumerate() {
            zones[TO]
                .shares
                .iter()
                .enumerate()
                .for_each(|(to, [end, _])| add(from, to, start * end));
        }
    }
}

/// The nodes that have any weight.
pub(super) fn support(weights: &[f64]) -> Vec<Id> {
    (0..).zip(weights).filter(|it| *it.1 > 0.0).map(|it| it.0).collect()
}

/// One node from each of `count` strata of equal weight, ascending, and perhaps the same from several. Nodes are in
/// the order of a k-d tree, so the sample is spread evenly over the map. Some node must have weight.
pub(super) fn stratified(weights: &[f64], count: usize, rng: &mut Generator) -> Vec<Id> {
    let nodes = support(weights);
    let mut total = 0.0;
    let mut sums = Vec::with_capacity(nodes.len());
    for &node in &nodes {
        total += weights[node as usize];
        sums.push(total);
    }
    let draw = |stratum: usize| {
        let within = f64::from(rng.next_u32()) / 2_f64.powi(32);
        let wanted = (stratum as f64 + within) / count as f64 * total;
        nodes[sums.partition_point(|&sum| sum <= wanted).min(nodes.len() - 1)]
    };
    (0..count).map(draw).collect()
}
