//! What the chosen links save, by true trips that had no say in the choice.
//!
//! A search from a source goes on after each link in turn. If there are too many sources, the table's forecast for all
//! of them is corrected by a fresh sample. That is a difference estimator, so a wrong forecast leaves no bias.
//! The sample is stratified, and favours the sources that the links help.

use super::demand::{Demand, stratified, support};
use super::report::Candidate;
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::graph::{AdjacencyArray, Arc};
use crate::networks::roads::{FROM, Roads};
use crate::random::{Generator, STANDARD_ERRORS};
use crate::{Result, parallel};

/// All sources are searched from if that settles at most this many nodes in all.
const EXACT_WORK: usize = 25_000_000;

/// The sources of the first sample. More are less easily misled by a lucky start.
const FEWEST: usize = 256;

/// Samples grow until the error of the whole saving is below this share of it.
const PRECISION: f64 = 0.02;

/// Or until they have this many sources.
const MOST: usize = 4096;

/// The sources in one task.
const TASK: usize = 8;

pub(super) struct Savings<'a> {
    /// Without the links.
    pub roads: &'a Roads,
    pub demand: &'a Demand,
    pub links: &'a [Candidate],
    /// Roughly the mean trip from each node over `no_path`, before the links and after each.
    pub forecasts: &'a [Vec<f32>],
    pub no_path: f64,
    pub control: &'a Control,
}

/// The mean trip and the share without a path, before the links and after each.
type Course = Vec<[f64; 2]>;

/// The course of all trips.
pub(super) struct Measured {
    /// The forecast of the mean trip, if a sample corrects it, and else zeros.
    forecast: Vec<f64>,
    /// What each source adds to that.
    parts: Vec<Course>,
    is_sample: bool,
}

impl Savings<'_> {
    pub fn measure(&self, rng: &mut Generator) -> Result<Measured> {
        let shares = &self.demand.ends[FROM];
        let (all, last) = (support(shares), self.links.len());
        let overall =
            |rank| shares.iter().enumerate().map(move |(node, it)| it * self.forecast(rank, node));
        let forecast: Vec<f64> = (0..=last).map(|rank| overall(rank).sum()).collect();
        let chance = |(node, share): (usize, &f64)| {
            let gain = (self.forecast(0, node) - self.forecast(last, node))
                / (forecast[0] - forecast[last]);
            share * (1.0 + if gain.is_finite() { gain.abs() } else { 0.0 })
        };
        let chances: Vec<f64> = shares.iter().enumerate().map(chance).collect();
        let total: f64 = chances.iter().sum();
        let mut count = FEWEST;
        while all.len() > (2 * count).max(EXACT_WORK / self.roads.node_count()) {
            let parts =
                self.parts(&stratified(&chances, count, rng), &|node, rank, [mean, no_path]| {
                    let weight = shares[node] / chances[node] * total / count as f64;
                    [weight * (mean - self.forecast(rank, node)), weight * no_path]
                })?;
            let measured = Measured { forecast: forecast.clone(), parts, is_sample: true };
            let [saving, error] = measured.saving(0, last);
            if error <= PRECISION * saving || count == MOST {
                return Ok(measured);
            }
            let needed = 1.5 * count as f64 * (error / (PRECISION * saving)).powi(2);
            count = (needed as usize).max(2 * count).min(MOST);
        }
        let parts = self.parts(&all, &|node, _, step| step.map(|it| it * shares[node]))?;
        Ok(Measured { forecast: vec![0.0; last + 1], parts, is_sample: false })
    }

    fn forecast(&self, rank: usize, node: usize) -> f64 {
        f64::from(self.forecasts[rank][node]) * self.no_path
    }

    /// The course of the trips from each source, where `part` makes what each step adds to the whole.
    fn parts(
        &self,
        sources: &[Id],
        part: &(dyn Fn(usize, usize, [f64; 2]) -> [f64; 2] + Sync),
    ) -> Result<Vec<Course>> {
        let arcs = self.links.iter().enumerate().flat_map(|(rank, link)| {
            link.arcs().map(move |it| (it.from, (rank, Arc { weight: it.weight, to: it.to })))
        });
        let added = AdjacencyArray::new(self.roads.node_count(), arcs);
        let counter = self.control.counter(Stage::Samples, sources.len());
        let tasks = parallel::try_map(sources.chunks(TASK), |sources| {
            let of_source = |&source: &Id| {
                counter.add(1)?;
                let course = self.course(source, &added).into_iter().enumerate();
                Ok(course.map(|(rank, step)| part(source as usize, rank, step)).collect())
            };
            sources.iter().map(of_source).collect::<Result<Vec<Course>>>()
        })?;
        Ok(tasks.concat())
    }

    /// `added` has the arcs of the links, each with its rank.
    fn course(&self, source: Id, added: &AdjacencyArray<(usize, Arc)>) -> Course {
        self.roads.search(FROM, source, |search| {
            let mut course = vec![self.means(source, |node| search.tentative_distance(node))];
            for (rank, link) in self.links.iter().enumerate() {
                for arc in link.arcs() {
                    search.restart_at(arc.to, search.tentative_distance(arc.from) + arc.weight);
                }
                let arcs = |node: Id| {
                    let built = added[node].iter().filter(|it| it.0 <= rank).map(|it| it.1);
                    self.roads.arcs[FROM].arcs(node).iter().copied().chain(built)
                };
                let mut is_changed = false;
                while search.settle_along(arcs, f64::INFINITY).is_some() {
                    is_changed = true;
                }
                course.push(if is_changed {
                    self.means(source, |node| search.tentative_distance(node))
                } else {
                    course[rank]
                });
            }
            course
        })
    }

    fn means(&self, source: Id, path: impl Fn(Id) -> f64) -> [f64; 2] {
        self.demand.mean_from(source, |to| match path(to) {
            f64::INFINITY => [self.no_path, 1.0],
            length => [length.min(self.no_path), 0.0],
        })
    }
}

impl Measured {
    /// The mean trip without the links.
    pub fn mean(&self) -> f64 {
        self.forecast[0] + self.parts.iter().map(|part| part[0][0]).sum::<f64>()
    }

    /// The share of the trips without a path, after so many links.
    pub fn no_path(&self, links: usize) -> f64 {
        self.parts.iter().map(|part| part[links][1]).sum::<f64>().min(1.0)
    }

    /// What the links from rank `first` until `end` save, and the bound on its error. Each stratum has one source,
    /// so the variance comes from the differences of neighbouring strata.
    pub fn saving(&self, first: usize, end: usize) -> [f64; 2] {
        let parts: Vec<f64> = self.parts.iter().map(|part| part[first][0] - part[end][0]).collect();
        let saving =
            (self.forecast[first] - self.forecast[end] + parts.iter().sum::<f64>()).max(0.0);
        if !self.is_sample || saving == 0.0 {
            return [saving, 0.0];
        }
        let squares: f64 = parts.windows(2).map(|two| ((two[0] - two[1]) / saving).powi(2)).sum();
        [saving, STANDARD_ERRORS * saving * (0.5 * squares).sqrt()]
    }
}
