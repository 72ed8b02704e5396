//! The closest of many sources, by one climb from all of them and one sweep down.

use std::fmt::Debug;
use std::hash::Hash;

use super::prepared::{PreparedGraph, with_arcs};
use super::router::Router;
use super::shortcuts::WeightedArcs;
use super::sweep::{Label, Swept};
use super::terminals::Choices;
use crate::geometry::Id;
use crate::{Error, Result, limits};

/// For each of some targets, the source that has the shortest way to it.
///
/// Of sources whose lengths come out equal it is the first in its list. Sums round, so of two that are equally far
/// on paper either may win, but it is the same one in every run.
#[derive(Debug, Clone, PartialEq)]
pub struct Closest {
    pub(crate) claims: Vec<Claim>,
    /// An error for each source that is a position and could not be placed, which names it by its place in the
    /// list. It serves no target.
    pub refused_sources: Vec<Error>,
    /// The same for the targets, which have no source.
    pub refused_targets: Vec<Error>,
}

impl Closest {
    pub(crate) fn new(claims: Vec<Claim>) -> Self {
        Closest { claims, refused_sources: Vec::new(), refused_targets: Vec::new() }
    }

    /// The closest source of a target, each by its place in its list, and the length from it. It is `None` if no
    /// source has a way there, or there is no such target.
    pub fn get(&self, target: usize) -> Option<(usize, f64)> {
        self.claims.get(target)?.found()
    }

    /// The same for each target in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<(usize, f64)>> {
        self.claims.iter().map(Claim::found)
    }
}

/// A way from a source. It is one number, which orders as the length does and then as the source, since the bits of
/// a length that is not negative order as it does. So the better of two is chosen without a branch.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Claim(u128);

impl Claim {
    #[inline(always)]
    pub fn new(source: usize, length: f64) -> Self {
        Claim(u128::from(length.abs().to_bits()) << 64 | source as u128)
    }

    #[inline(always)]
    pub fn length(&self) -> f64 {
        f64::from_bits((self.0 >> 64) as u64)
    }

    fn found(&self) -> Option<(usize, f64)> {
        self.length().is_finite().then(|| (self.0 as usize, self.length()))
    }
}

impl Label for Claim {
    const NONE: Self = Claim((f64::INFINITY.to_bits() as u128) << 64);

    #[inline(always)]
    fn or_via(self, other: &Self, length: f64) -> Self {
        let length = u128::from((other.length() + length).to_bits());
        Claim(self.0.min(length << 64 | u128::from(other.0 as u64)))
    }
}

/// The best claim to each of some nodes.
pub(super) struct Claims {
    swept: Swept,
    found: Vec<Claim>,
}

impl Claims {
    /// That to one of those nodes.
    #[inline]
    pub fn to(&self, node: Id) -> Claim {
        self.swept.place(node).map_or(Claim::NONE, |place| self.found[place])
    }
}

impl PreparedGraph {
    pub(super) fn claims(&self, sources: &Choices, swept: Swept) -> Result<Claims> {
        Error::check_count("sources", sources.len(), limits::MAX_POINTS)?;
        let starts = sources.iter().enumerate().flat_map(|(source, terminals)| {
            terminals.iter().map(move |it| (it.node, Claim::new(source, it.offset)))
        });
        let mut found = vec![Claim::NONE; swept.nodes.len()];
        let down = usize::from(self.table.is_directed);
        with_arcs!(self, |arcs| {
            for (node, claim) in arcs.climb_from(starts, 0) {
                swept.place(node).into_iter().for_each(|place| found[place] = claim);
            }
            arcs.descend(&swept, &mut found, down);
        });
        Ok(Claims { swept, found })
    }

    /// The claim to each of `targets`, or else to every node in the graph's own order.
    pub(super) fn closest(&self, sources: &Choices, targets: Option<&[Id]>) -> Result<Vec<Claim>> {
        let swept = match targets {
            Some(targets) => Swept::new(&self.tree, targets.iter().copied()),
            None => Swept::new(&self.tree, (0..self.tree.node_count() as Id).rev()),
        };
        let claims = self.claims(sources, swept)?;
        Ok(targets.unwrap_or(&self.table.ranks).iter().map(|&node| claims.to(node)).collect())
    }
}

impl<N: Copy + Eq + Hash + Debug> Router<N> {
    /// The closest of `sources` for each of `targets`, or without those for every node in the graph's own order.
    /// The ways lead from the sources to the targets.
    ///
    /// # Complexity
    /// It reads each arc at most twice, however many sources there are.
    ///
    /// # Errors
    /// Names the node that was not in the graph.
    ///
    /// ```
    /// use geospanner::petgraph::graph::DiGraph;
    ///
    /// let streets = DiGraph::<[f64; 2], f64>::from_edges([(0, 1, 2.0), (2, 1, 1.5), (3, 2, 1.0)]);
    /// let closest = geospanner::routing::Router::new(&streets)?.closest(&[0.into(), 2.into()], None)?;
    /// assert_eq!((closest.get(1), closest.get(3)), (Some((1, 1.5)), None));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn closest(&self, sources: &[N], targets: Option<&[N]>) -> Result<Closest> {
        let sources = Choices::of_nodes(&self.ranks(sources)?);
        let targets = targets.map(|it| self.ranks(it)).transpose()?;
        self.graph.closest(&sources, targets.as_deref()).map(Closest::new)
    }
}

#[cfg(feature = "obstacles")]
impl Router<petgraph::graph::NodeIndex> {
    /// The claim to each node of a `Graph`, of sources that each have some nodes with valid offsets.
    pub(crate) fn claims(
        &self,
        sources: &[Vec<(petgraph::graph::NodeIndex, f64)>],
    ) -> Result<Vec<Claim>> {
        self.graph.closest(&self.choices(sources), None)
    }
}
