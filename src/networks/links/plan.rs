//! From a task to its links, one after another.

use super::demand::Demand;
use super::report::{Candidate, Improvement, NewLink};
use super::savings::Savings;
use super::search::{Offer, Search};
use super::table::{Survey, Table};
use crate::control::{Control, Stage};
use crate::geometry::{Id, Tree};
use crate::graph::components;
use crate::graph::network::{Network, WeightedEdge};
use crate::networks::roads::{FROM, Roads, TO};
use crate::random::generator;
use crate::{Error, Result, Surface};

/// The paths in a table from the starts of all pairs, and those to their ends. Each takes 6 bytes with its groups.
const CELLS: usize = 1 << 24;

/// The fewest zones of a very large network, and the most of a small one.
const ZONES: [usize; 2] = [64, 1024];

/// A list of trips gets this many times the zones, since it has far fewer trips between them to judge by.
const LIST_FACTOR: usize = 2;

/// Where links are chosen by their saving per length, each counts as at least this share of the budget. Less spends
/// the budget on ever more links of ever less use.
const LEAST_PRICE: f64 = 1.0 / 64.0;

/// A search whose link is not confirmed is run again: this often, and once more for every two links.
const SPARE_RETRIES: usize = 2;

/// How many links to choose.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Goal {
    Links(usize),
    Budget(f64),
}

#[derive(Debug, Clone)]
pub(crate) struct Options {
    pub goal: Goal,
    pub max_length: f64,
    pub speed: Option<f64>,
    pub seed: u64,
    pub control: Control,
}

/// A network and what may be built in it, without its dimension.
pub(crate) struct Task<'a> {
    pub network: Network<Id>,
    /// Positions that are no farther apart than the nodes are.
    pub points: Vec<[f64; 3]>,
    /// The nodes from this one on only divide streets for the candidates, and make no trips.
    pub own_nodes: usize,
    pub trips: Option<Vec<WeightedEdge>>,
    pub candidates: Option<Vec<Candidate>>,
    pub distance: &'a (dyn Fn(Id, Id) -> f64 + Sync),
    /// Whether a straight link may end at a node, and whether it may join two.
    pub may_end: &'a dyn Fn(Id) -> bool,
    pub is_free: &'a (dyn Fn(Id, Id) -> bool + Sync),
}

/// Some links, in the order of choosing.
struct Plan {
    links: Vec<Candidate>,
    /// What the table says that they save.
    gain: f64,
    /// What it says of the mean trip from each node, before the links and after each.
    forecasts: Vec<Vec<f32>>,
    no_path: f64,
}

impl Options {
    pub fn check(&self) -> Result<()> {
        Error::check_not_negative("the greatest length", self.max_length)?;
        let refuse = |name, value, expected| Err(Error::InvalidParameter { name, value, expected });
        match (self.goal, self.speed) {
            (Goal::Budget(budget), _) if !(budget >= 0.0 && budget.is_finite()) => {
                refuse("the budget", budget, "finite and at least 0")
            }
            (_, Some(speed)) if !(1e-100..=1e100).contains(&speed) => {
                refuse("the speed", speed, "finite and above 0")
            }
            _ => Ok(()),
        }
    }

    /// The weight of a new link of some length.
    pub fn weight(&self, length: f64) -> f64 {
        length / self.speed.unwrap_or(1.0)
    }
}

impl Task<'_> {
    pub fn solve(mut self, options: &Options) -> Result<Improvement<Id>> {
        let tree = &Tree::new(&self.points, 0..self.points.len() as Id, Surface::Flat);
        self.renumber(&tree.sites());
        let input = |site: Id| tree.inputs[site as usize];
        let Some(demand) = &self.demand(tree) else {
            return Ok(Improvement::without_links(options.seed, Some("there is no trip")));
        };
        let (distance, is_free) = (self.distance, self.is_free);
        let is_open = &self.open_nodes(tree, demand);
        let offer = &Offer {
            tree,
            is_open,
            candidates: self.candidates.as_deref(),
            distance: &|a, b| distance(input(a), input(b)),
            is_free: &|a, b| is_free(input(a), input(b)),
            speed: options.speed.unwrap_or(1.0),
        };

        let (roads, rng) = (&Roads::new(&self.network), &mut generator(options.seed));
        let factor = if demand.list.is_some() { LIST_FACTOR } else { 1 };
        let most = factor * (CELLS / tree.len()).clamp(ZONES[0], ZONES[1]);
        let zones = &[FROM, TO].map(|end| demand.zones(end, most, roads, rng));
        let span = self.span(options);
        let total: f64 = self.network.edges.iter().map(|edge| edge.weight).sum();
        let unit = total.max(span).max(f64::MIN_POSITIVE);
        let survey = &Survey { tree, is_open, demand, zones, unit, span };

        // Neither rule alone spends every budget well, as with any knapsack.
        let mut plan = self.choose(survey, offer, options, None)?;
        if let Goal::Budget(budget) = options.goal
            && !plan.links.is_empty()
        {
            let thrifty = self.choose(survey, offer, options, Some(LEAST_PRICE * budget))?;
            plan = if thrifty.gain > plan.gain { thrifty } else { plan };
        }

        let Plan { ref links, ref forecasts, no_path, .. } = plan;
        let control = &options.control;
        let measured =
            Savings { roads, demand, links, forecasts, no_path, control }.measure(rng)?;
        let describe = |(rank, link): (usize, &Candidate)| {
            let [saving, error] = measured.saving(rank, rank + 1);
            let joined = measured.no_path(rank) - measured.no_path(rank + 1);
            let Candidate { ends, length, weights: [weight, _], number: candidate } = *link;
            let mut ends = ends.map(input);
            if candidate.is_none() {
                ends.sort_unstable();
            }
            let [source, target] = ends;
            NewLink { source, target, length, weight, saving, error, joined, candidate }
        };
        let [saving, error] = measured.saving(0, links.len());
        let is_sampled = zones.iter().any(|it| it.is_sample);
        Ok(Improvement {
            links: links.iter().enumerate().map(describe).collect(),
            mean: measured.mean(),
            saving,
            error,
            no_path: measured.no_path(0),
            no_path_length: no_path,
            stray_nodes: demand.stray_nodes,
            is_sampled,
            seed: options.seed,
            shortfall: self.shortfall(options, links.len(), is_sampled),
        })
    }

    /// Gives each node its site in the tree, so that near nodes are near in memory too.
    fn renumber(&mut self, sites: &[Id]) {
        for edge in self.network.edges.iter_mut().chain(self.trips.iter_mut().flatten()) {
            (edge.from, edge.to) = (sites[edge.from as usize], sites[edge.to as usize]);
        }
        for candidate in self.candidates.iter_mut().flatten() {
            candidate.ends = candidate.ends.map(|end| sites[end as usize]);
        }
    }

    fn demand(&self, tree: &Tree<3>) -> Option<Demand> {
        let pieces = components(tree.len(), &self.network.edges, self.network.directed);
        if let Some(trips) = &self.trips {
            return Demand::of_list(trips, pieces);
        }
        let counts: Vec<_> = tree.inputs.iter().map(|&it| (it as usize) < self.own_nodes).collect();
        Demand::all_pairs(&counts, pieces)
    }

    /// Whether a straight link may end at each node. One to a piece that no trip touches gains nothing.
    fn open_nodes(&self, tree: &Tree<3>, demand: &Demand) -> Vec<bool> {
        let pieces = components(tree.len(), &self.network.edges, false);
        let mut is_used = vec![false; tree.len()];
        for (node, &piece) in pieces.iter().enumerate() {
            is_used[piece as usize] |= demand.ends.iter().any(|shares| shares[node] > 0.0);
        }
        let is_open = |(&piece, &node)| is_used[piece as usize] && (self.may_end)(node);
        pieces.iter().zip(&tree.inputs).map(is_open).collect()
    }

    /// The weight of a link across the whole network, or of the heaviest candidate if that is more.
    fn span(&self, options: &Options) -> f64 {
        let radius = (0..self.own_nodes as Id).map(|node| (self.distance)(0, node));
        let width = 2.0 * radius.fold(0.0, f64::max);
        let weights = self.candidates.iter().flatten().flat_map(|it| it.arcs()).map(|it| it.weight);
        weights.fold(options.weight(width), f64::max)
    }

    /// The greedy choice, by gain or with a `least_price` by gain per length.
    fn choose(
        &self,
        survey: &Survey,
        offer: &Offer,
        options: &Options,
        least_price: Option<f64>,
    ) -> Result<Plan> {
        let mut roads = Roads::new(&self.network);
        let mut table = Table::new(survey, &roads, &options.control)?;
        let forecasts = vec![table.forecast(survey.demand)];
        let mut plan = Plan { links: Vec::new(), gain: 0.0, forecasts, no_path: table.unit };
        let (count, budget) = match options.goal {
            Goal::Links(count) => (count, f64::INFINITY),
            Goal::Budget(budget) => (if budget > 0.0 { usize::MAX } else { 0 }, budget),
        };
        let (mut spent, mut retries, mut doubted) = (0.0, 0, None);
        while plan.links.len() < count {
            let (done, total) = match options.goal {
                Goal::Links(_) => (plan.links.len(), count),
                Goal::Budget(_) => ((100.0 * spent / budget) as usize, 100),
            };
            let max_length = options.max_length.min(budget - spent);
            let poll = &|| options.control.report(Stage::Links, done, total);
            let search = Search { offer, table: &table, max_length, least_price, poll };
            let Some((link, gain)) = search.best()?.or(doubted.take()) else { break };
            if retries < SPARE_RETRIES + plan.links.len() / 2
                && table.drop_outliers(&link, gain, survey.demand, &roads)
            {
                (retries, doubted) = (retries + 1, Some((link, gain)));
                continue;
            }
            table.add(link, &roads);
            link.arcs().for_each(|arc| roads.add(arc));
            plan.links.push(link);
            plan.forecasts.push(table.forecast(survey.demand));
            plan.gain += gain;
            spent += link.length;
        }
        Ok(plan)
    }

    fn shortfall(&self, options: &Options, found: usize, is_sampled: bool) -> Option<&'static str> {
        Some(match (options.goal, &self.candidates) {
            (Goal::Links(0), _) => "no link was asked for",
            (Goal::Budget(0.0), _) => "the budget is 0",
            (Goal::Links(count), _) if found == count => return None,
            (Goal::Budget(_), _) if found > 0 => return None,
            (_, Some(list)) if list.is_empty() => "there is no candidate",
            _ if is_sampled => "no further candidate is short enough and shortens a sampled trip",
            _ if found > 0 => "no further candidate is short enough and shortens a trip",
            _ => "no candidate is short enough and shortens a trip",
        })
    }
}
