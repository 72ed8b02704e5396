//! Places on edges by ranks: the ways onto the network and off it, and those that stay on one street.

use super::closest::Claim;
use super::hierarchy::NONE;
use super::prepared::PreparedGraph;
use super::search::{RankedPath, Terminal};
use super::sweep::{Label, Swept};
use super::terminals::{Choices, Direction};
use super::twins::Twins;
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::{Error, Result, parallel};

/// The pairs that one task measures.
const TASK: usize = 256;

/// The targets that one task finds the closest sources of.
const TARGETS: usize = 4096;

/// A place, with nodes by their ranks.
#[derive(Clone, Copy)]
pub(super) enum Stop {
    Node(Id),
    Between(Between),
}

/// A place inside an edge.
#[derive(Clone, Copy)]
pub(super) struct Between {
    edge: u32,
    ends: [Id; 2],
    share: f64,
    /// It is equal for places on one street.
    street: [Id; 2],
    /// It is equal for those of them whose shares count from the same end.
    is_flipped: bool,
}

impl Stop {
    fn between(self) -> Option<Between> {
        if let Stop::Between(place) = self { Some(place) } else { None }
    }

    /// The lowest node that it can be left or reached by, whose ancestor any other is.
    fn lowest(self) -> Id {
        match self {
            Stop::Node(node) => node,
            Stop::Between(Between { ends: [a, b], .. }) => a.min(b),
        }
    }
}

impl Between {
    /// Orders places by their streets, and along each.
    fn key(&self) -> ([Id; 2], u64) {
        (self.street, if self.is_flipped { 1.0 - self.share } else { self.share }.to_bits())
    }
}

/// The stops that are inside edges, each with its number.
fn inside_edges(stops: &[Option<Stop>]) -> impl Iterator<Item = (usize, Between)> {
    stops.iter().enumerate().filter_map(|(at, stop)| Some((at, (*stop)?.between()?)))
}

/// The way between a place and a node.
#[derive(Clone, Copy)]
struct Access {
    terminal: Terminal,
    /// There is none if the place is the node.
    edge: Option<usize>,
    /// The share at which the node lies.
    end: f64,
}

/// Those of one place.
type Accesses = [Option<Access>; 2];

/// Whether a trip leaves a place or arrives there.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Start,
    End,
}

/// A route, and for each of its two places the share of that place's edge at which the rest of the route joins.
pub(super) type Joined<R> = (R, [f64; 2]);

/// A router by ranks that knows which edges are one street.
pub(super) struct Streets<'a> {
    pub graph: &'a PreparedGraph,
    pub twins: Option<&'a Twins>,
}

impl Streets<'_> {
    pub fn stop(&self, mut edge: usize, ends @ [a, b]: [Id; 2], share: f64) -> Result<Stop> {
        if !(0.0..=1.0).contains(&share) {
            let expected = "from 0 to 1";
            return Err(Error::InvalidParameter { name: "the share", value: share, expected });
        }
        let (street, is_flipped) = match self.twins {
            _ if share == 0.0 => return Ok(Stop::Node(a)),
            _ if share == 1.0 => return Ok(Stop::Node(b)),
            // A straight loop has no length.
            None if a == b => return Ok(Stop::Node(a)),
            None => {
                // The edges may have other numbers now than in the graph that the place was found on.
                if self.graph.table.ends.get(edge) != Some(&ends) {
                    edge =
                        self.graph.table.between(a, b).next().map_or(NONE, |it| it.edge) as usize;
                }
                ([a.min(b), a.max(b)], a > b)
            }
            Some(twins) => {
                let twin = twins.get(edge).filter(|_| self.graph.table.ends[edge] == ends);
                twin.map(|it| ([it.street; 2], it.is_flipped)).ok_or(Error::UnknownEdge { edge })?
            }
        };
        Ok(Stop::Between(Between { edge: edge as u32, ends, share, street, is_flipped }))
    }

    pub fn trip(&self, from: Stop, to: Stop) -> Option<Joined<RankedPath>> {
        let both @ [firsts, lasts] =
            [self.accesses(from, Side::Start), self.accesses(to, Side::End)];
        let [starts, ends] = both.map(|it| terminals(it).collect::<Vec<_>>());
        let by_nodes = self.graph.path([&starts, &ends]).and_then(|mut path| {
            let first = cheapest(firsts, *path.nodes.first()?)?;
            let last = cheapest(lasts, *path.nodes.last()?)?;
            path.edges.splice(..0, first.edge);
            path.edges.extend(last.edge);
            Some((path, [first.end, last.end]))
        });
        let along = from.between().zip(to.between()).and_then(|(from, to)| {
            let (length, edge) = self.along_one_street(&from, &to)?;
            let path = RankedPath { length, nodes: Vec::new(), edges: edge.into_iter().collect() };
            Some((path, [share_on(&from, &to), to.share]))
        });
        by_nodes.into_iter().chain(along).min_by(|a, b| a.0.length.total_cmp(&b.0.length))
    }

    fn length(&self, from: Stop, to: Stop) -> Option<f64> {
        let both = [self.accesses(from, Side::Start), self.accesses(to, Side::End)];
        let [starts, ends] = both.map(|it| terminals(it).collect::<Vec<_>>());
        let inside = from.between().zip(to.between());
        let along = inside.and_then(|(from, to)| Some(self.along_one_street(&from, &to)?.0));
        self.graph.distance([&starts, &ends]).into_iter().chain(along).reduce(f64::min)
    }

    pub fn lengths(
        &self,
        sources: &[Option<Stop>],
        targets: &[Option<Stop>],
        control: &Control,
    ) -> Result<Vec<Option<f64>>> {
        let counter = control.counter(Stage::Rows, sources.len());
        let tasks = parallel::try_map(sources.chunks(TASK).zip(targets.chunks(TASK)), |task| {
            counter.add(task.0.len())?;
            let pairs = task.0.iter().zip(task.1);
            Result::<Vec<_>>::Ok(pairs.map(|(&from, &to)| self.length(from?, to?)).collect())
        })?;
        Ok(tasks.concat())
    }

    /// One table between the ends of the places' streets, and then the few trips that stay on one street.
    pub fn table(
        &self,
        sources: &[Option<Stop>],
        targets: &[Option<Stop>],
        control: &Control,
    ) -> Result<Vec<f64>> {
        let stops = [sources, targets];
        let mut inside = stops.map(|stops| inside_edges(stops).collect::<Vec<_>>());
        inside.iter_mut().for_each(|all| all.sort_by_key(|it| it.1.street));
        let amend = |direction: Direction, root: usize, first: usize, lengths: &mut [f64]| {
            let [own, other] = direction.ordered(0, 1);
            let Some(place) = stops[own][root].and_then(Stop::between) else { return };
            let [start, end] = [first, first + lengths.len()].map(|at| {
                inside[other].partition_point(|it| (it.1.street, it.0) < (place.street, at))
            });
            for (at, near) in &inside[other][start..end] {
                let [from, to] = if own == 0 { [&place, near] } else { [near, &place] };
                if let Some((length, _)) = self.along_one_street(from, to) {
                    lengths[at - first] = lengths[at - first].min(length);
                }
            }
        };
        let lists = [self.choices(sources, Side::Start), self.choices(targets, Side::End)];
        self.graph.best_table(lists, &amend, control)
    }

    /// One sweep to the ends of the targets' streets, and then the sources that are next to each on its own.
    pub fn closest(
        &self,
        sources: &[Option<Stop>],
        targets: Option<&[Option<Stop>]>,
    ) -> Result<Vec<Claim>> {
        let starts = self.choices(sources, Side::Start);
        let Some(targets) = targets else { return self.graph.closest(&starts, None) };
        let swept = Swept::new(&self.graph.tree, targets.iter().flatten().map(|it| it.lowest()));
        let claims = self.graph.claims(&starts, swept)?;
        let mut inside: Vec<_> = inside_edges(sources).collect();
        inside.sort_by_key(|it| it.1.key());
        inside.dedup_by_key(|it| it.1.key());
        let mut has_source = vec![false; self.graph.tree.node_count()];
        inside.iter().for_each(|it| has_source[Stop::Between(it.1).lowest() as usize] = true);
        let claim = |stop: Stop| {
            let via = |best: Claim, it: Terminal| best.or_via(&claims.to(it.node), it.offset);
            let best = terminals(self.accesses(stop, Side::End)).fold(Claim::NONE, via);
            let to = stop.between().filter(|_| has_source[stop.lowest() as usize]);
            let Some(to) = to else { return best };
            let (before, after) =
                inside.split_at(inside.partition_point(|it| it.1.key() < to.key()));
            let best = self.closest_along(before.iter().rev(), &to, best);
            self.closest_along(after.iter(), &to, best)
        };
        let mut found = vec![Claim::NONE; targets.len()];
        parallel::map(
            found.chunks_mut(TARGETS).zip(targets.chunks(TARGETS)),
            |(found, targets)| {
                for (found, target) in found.iter_mut().zip(targets) {
                    *found = target.map_or(Claim::NONE, claim);
                }
            },
        );
        Ok(found)
    }

    /// The better of a claim to a place, and of those of `sources` that lie ever farther from it on one hand.
    fn closest_along<'a>(
        &self,
        sources: impl Iterator<Item = &'a (usize, Between)>,
        to: &Between,
        mut best: Claim,
    ) -> Claim {
        for (source, from) in sources {
            match self.along_one_street(from, to) {
                Some((length, _)) if length <= best.length() => {
                    best = best.min(Claim::new(*source, length));
                }
                _ => break,
            }
        }
        best
    }

    /// The nodes within `limit`, with their distances.
    pub fn within(&self, from: Stop, limit: f64) -> Vec<(Id, f64)> {
        self.graph.within(&terminals(self.accesses(from, Side::Start)).collect::<Vec<_>>(), limit)
    }

    fn choices(&self, stops: &[Option<Stop>], side: Side) -> Choices {
        let of_one = |stop: &Option<Stop>| stop.map_or([None; 2], |it| self.accesses(it, side));
        Choices::new(stops.iter().map(of_one).map(terminals))
    }

    /// The ways from a place to the ends of its street, or from those to the place.
    fn accesses(&self, stop: Stop, side: Side) -> Accesses {
        let place = match stop {
            Stop::Between(place) => place,
            Stop::Node(node) => {
                return [Some(Access { terminal: Terminal::at(node), edge: None, end: 0.0 }), None];
            }
        };
        let lightest = self.lightest(&place);
        let access = |node: Id, end: f64| {
            let edge = lightest[usize::from((end > place.share) == (side == Side::Start))]?;
            let offset = (end - place.share).abs() * self.graph.weights.edges[edge];
            Some(Access { terminal: Terminal { node, offset }, edge: Some(edge), end })
        };
        [access(place.ends[0], 0.0), access(place.ends[1], 1.0)]
    }

    /// The length of the way that passes no node, and its edge unless the two places are one.
    fn along_one_street(&self, from: &Between, to: &Between) -> Option<(f64, Option<usize>)> {
        if from.street != to.street {
            return None;
        }
        let step = share_on(from, to) - from.share;
        // The same place, told from either end, differs by a rounding.
        if step.abs() <= f64::EPSILON {
            return Some((0.0, None));
        }
        let edge = self.lightest(from)[usize::from(step > 0.0)]?;
        Some((step.abs() * self.graph.weights.edges[edge], Some(edge)))
    }

    /// The lightest open edge of a place's street that leads towards lower shares, and that towards higher ones.
    fn lightest(&self, place: &Between) -> [Option<usize>; 2] {
        let (table, weights) = (&self.graph.table, &self.graph.weights.edges);
        let mut best = [(f64::INFINITY, 0); 2];
        let mut offer = |(edge, is_flipped): (usize, bool)| {
            for (best, is_forward) in best.iter_mut().zip([false, true]) {
                let leads_on = !table.is_directed || (is_flipped == place.is_flipped) == is_forward;
                if leads_on && (weights[edge], edge) < *best {
                    *best = (weights[edge], edge);
                }
            }
        };
        match self.twins {
            Some(twins) => twins.of(place.edge as usize).for_each(offer),
            None => {
                let around = &table.at[place.street[0]];
                let arc = around.iter().find(|it| it.edge == place.edge).map(|it| it.arc);
                let parallel = around.iter().filter(|it| Some(it.arc) == arc);
                parallel.for_each(|it| offer((it.edge as usize, it.is_down)));
            }
        }
        best.map(|(weight, edge)| weight.is_finite().then_some(edge))
    }
}

/// The share of a `place` on the edge of another place of its street.
fn share_on(other: &Between, place: &Between) -> f64 {
    if other.is_flipped == place.is_flipped { place.share } else { 1.0 - place.share }
}

fn terminals(accesses: Accesses) -> impl Iterator<Item = Terminal> {
    accesses.into_iter().flatten().map(|access| access.terminal)
}

/// Both ends of a loop are the same node.
fn cheapest(accesses: Accesses, node: Id) -> Option<Access> {
    let at_node = accesses.into_iter().flatten().filter(|access| access.terminal.node == node);
    at_node.min_by(|a, b| a.terminal.offset.total_cmp(&b.terminal.offset))
}
