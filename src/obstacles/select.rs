//! Which edges between points and corners the paths between points need. The points come first.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::sweep::WitnessRule;
use crate::Result;
use crate::control::{Control, Stage};
use crate::geometry::{Id, Link};
use crate::graph::{Adjacency, Arc, Dijkstra, emit};
use crate::parallel::{self, Pool};
use crate::random::golden_share;

/// The sources of a task.
const TASK: usize = 4;

/// The sources between two counts of the corners.
const WAVE: usize = 32;

/// The searches stop once this share of the corners is needed, since they would save few of the rest.
const MOST_CORNERS: f64 = 0.5;

/// Where corners are witnesses, all edges are few enough to stay. The searches then stop if they would
/// reach each node more often than this.
const MOST_VISITS: usize = 256;

/// Searches from each point for the others, leaving to each that it reaches those beyond it.
pub(super) struct PathSelection<'a> {
    pub graph: &'a Adjacency,
    pub points: usize,
    pub stretch: f64,
    pub rule: WitnessRule,
    pub length: &'a (dyn Fn(Link) -> f64 + Sync),
    pub sees: &'a (dyn Fn(Link) -> bool + Sync),
}

#[derive(Default)]
struct SelectionSearch {
    search: Dijkstra,
    /// For each settled node, whether its path has no point after the source.
    is_direct: Vec<bool>,
}

impl PathSelection<'_> {
    /// The edges of the paths, or `None` if all should stay. Those straight from a point to a point are
    /// left to the caller.
    pub fn run(&self, control: &Control) -> Result<Option<BTreeSet<Link>>> {
        let counter = control.counter(Stage::Pairs, self.points);
        let searches = Pool::new();
        let corners = (self.points..self.graph.node_count())
            .filter(|&it| !self.graph.arcs(it as Id).is_empty());
        let mut spare = (MOST_CORNERS * corners.count() as f64) as usize;
        let mut all = BTreeSet::new();
        let mut is_needed = vec![false; self.graph.node_count()];
        is_needed[..self.points].fill(true);
        // Steps of the golden ratio spread the first sources over the input.
        let mut sources: Vec<_> = (0..self.points as Id).collect();
        sources.sort_by_key(|&source| golden_share(source));
        let visits = AtomicUsize::new(0);
        for (wave, done) in sources.chunks(WAVE).zip((0..).step_by(WAVE)) {
            let is_futile = match self.rule {
                WitnessRule::Points => spare == 0,
                WitnessRule::PointsAndCorners => {
                    let each = visits.load(Ordering::Relaxed) / usize::max(done, 1);
                    each.saturating_mul(self.points - done) / MOST_VISITS > self.graph.node_count()
                }
            };
            if is_futile {
                return Ok(None);
            }
            let found = parallel::map(wave.chunks(TASK), |sources| {
                let mut links = Vec::new();
                for &source in sources {
                    searches.with(SelectionSearch::default, |own| {
                        self.search(own, source, &mut links);
                        visits.fetch_add(own.search.reached().len(), Ordering::Relaxed);
                    });
                    counter.add(1)?;
                }
                emit::sort_descending(&mut links);
                Result::<_>::Ok(links)
            });
            for link in found.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten() {
                all.insert(link);
                for end in [link.low, link.high] {
                    spare -= usize::from(
                        !std::mem::replace(&mut is_needed[end as usize], true) && spare > 0,
                    );
                }
            }
        }
        Ok(Some(all))
    }

    /// Leaves out the corners that a path passes only because they are witnesses.
    fn pulled_taut(&self, path: Vec<Id>) -> Vec<Id> {
        if self.rule == WitnessRule::Points {
            return path;
        }
        let mut taut = Vec::new();
        for node in path {
            while matches!(taut[..], [.., before, _] if (self.sees)(Link::new(before, node))) {
                taut.pop();
            }
            taut.push(node);
        }
        taut
    }

    /// A label is the length of a selected path, plus the stretch times that of the rest.
    fn search(&self, own: &mut SelectionSearch, source: Id, links: &mut Vec<Link>) {
        let SelectionSearch { search, is_direct } = own;
        let is_point = |node: Id| (node as usize) < self.points;
        let stretched = |node| {
            self.graph
                .arcs(node)
                .iter()
                .map(|arc| Arc { weight: self.stretch * arc.weight, to: arc.to })
        };
        is_direct.resize(self.graph.node_count(), false);
        search.start(self.graph.node_count(), source);
        let mut until_check = 0;
        while let Some(node) = search.settle_along(stretched, f64::INFINITY) {
            let before = search.predecessor(node);
            let label = search.tentative_distance(node);
            let is_reached = before == source || (before != node && is_direct[before as usize]);
            is_direct[node as usize] = node == source || (is_reached && !is_point(node));
            if is_reached && !is_direct[node as usize] {
                let path = self.pulled_taut(search.path(node));
                let steps = path.windows(2).map(|two| Link::new(two[0], two[1]));
                let length = steps.clone().map(self.length).sum::<f64>();
                links.extend(steps.filter(|_| before != source));
                search.restart_at(node, label.min(search.tentative_distance(path[0]) + length));
            }
            if until_check == 0 {
                let is_open = |&other: &Id| {
                    let before = search.predecessor(other);
                    search.tentative_distance(other) >= label
                        && is_direct[before as usize]
                        && !(before == source && is_point(other))
                };
                if !search.reached().iter().rev().any(is_open) {
                    break;
                }
                until_check = search.reached().len() / 8 + 1;
            }
            until_check -= 1;
        }
    }
}

/// Takes out the corners at dead ends, and those whose two neighbours see each other. No path between
/// the other nodes gets longer.
pub(super) fn straighten(
    nodes: usize,
    points: usize,
    links: &[Link],
    sees: impl Fn(Link) -> bool,
) -> Vec<Link> {
    let mut neighbours = vec![Vec::new(); nodes];
    for &Link { low, high } in links {
        neighbours[low as usize].push(high);
        neighbours[high as usize].push(low);
    }
    let mut stack: Vec<_> = (points as Id..nodes as Id).collect();
    while let Some(corner) = stack.pop() {
        let shortcut = match neighbours[corner as usize][..] {
            [_] => None,
            [a, b] if neighbours[a as usize].contains(&b) => None,
            [a, b] if sees(Link::new(a, b)) => Some([a, b]),
            _ => continue,
        };
        for other in std::mem::take(&mut neighbours[corner as usize]) {
            neighbours[other as usize].retain(|&it| it != corner);
            neighbours[other as usize]
                .extend(shortcut.into_iter().flatten().filter(|&it| it != other));
            stack.extend((other as usize >= points).then_some(other));
        }
    }
    let lists = neighbours.iter().zip(0..);
    lists
        .flat_map(|(list, low)| {
            list.iter().filter(move |&&it| it > low).map(move |&high| Link { low, high })
        })
        .collect()
}
