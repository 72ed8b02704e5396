//! The pairs that may need an edge, in rounds of growing length. `ring` and `greedy` share it.
//!
//! In each round every unfinished site sweeps the graph as it stands, on any thread, and lists the
//! pairs up to the round's range that no witness serves. Witnesses rule out nearly all pairs, so
//! the lists hold a few for each edge that is needed.

mod candidates;
mod listing;
mod parameters;

use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) use self::candidates::{Candidate, Shortlist};
pub(super) use self::listing::Listing;
use self::listing::Round;
pub(super) use self::parameters::{Parameters, SweepLimits};
use crate::control::Control;
use crate::geometry::vector::smaller;
use crate::geometry::{Bounds, Id, LEAF, Link, Tree};
use crate::graph::Adjacency;
use crate::parallel::{self, Pool};
use crate::witness::{Search, Sweep};
use crate::{Result, Stage, limits};

/// Sites in one task. It divides a block.
const CHUNK: usize = 256;

/// The first range is at most this many diameters of any leaf, and of any eight leaves. That is about
/// a dozen neighbours where sites are densest. More takes fewer rounds, and lists more pairs in vain.
const FIRST_RANGE: [(usize, f64); 2] = [(LEAF, 1.5), (8 * LEAF, 0.2)];

/// A growing spanner, and how far each site has got.
pub(super) struct Rounds<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    pub graph: Adjacency,
    /// Every pair that a site owns, up to this chord, is served or has been listed. Infinite once
    /// the site is finished.
    pub settled: Vec<f64>,
    /// The longest chord of the current round.
    pub range: f64,
    pub edges: usize,
    /// The sites that were finished before the current round.
    pub finished: usize,
    scratch: Pool<(Sweep<'a, D>, Search)>,
}

impl<'a, const D: usize> Rounds<'a, D> {
    pub fn new(parameters: &'a Parameters<'a, D>) -> Self {
        let sites = parameters.tree.len();
        let room = (parameters.cones * 5 / 4 + 1).min(16) as u32;
        let mut graph = Adjacency::new(sites, |_| room);
        let site = parameters.tree.sites();
        for edge in parameters.kept {
            graph.join(site[edge.from as usize], site[edge.to as usize], edge.weight);
        }
        let settled = vec![0.0; sites];
        Rounds {
            parameters,
            graph,
            settled,
            range: 0.0,
            edges: 0,
            finished: 0,
            scratch: Pool::new(),
        }
    }

    /// Widens the range, and lists the candidates within it. `None` once every site is finished.
    pub fn next(&mut self, control: &Control) -> Result<Option<Vec<Listing>>> {
        if self.range == 0.0 {
            self.range = first_range(self.parameters.tree);
            return self.list(control).map(Some);
        }
        let (earliest, finished) =
            self.settled.iter().fold((f64::INFINITY, 0), |(least, count), &chord| {
                (smaller(chord, least), count + usize::from(chord == f64::INFINITY))
            });
        control.check_size("edges", self.edges)?;
        if earliest == f64::INFINITY {
            return Ok(None);
        }
        self.range = self.parameters.growth * self.range.max(earliest);
        self.finished = finished;
        self.list(control).map(Some)
    }

    fn list(&mut self, control: &Control) -> Result<Vec<Listing>> {
        let Rounds { parameters, graph, settled, range, finished, scratch, .. } = self;
        let round = Round { parameters, graph, range: *range };
        let chunks = settled.chunks_mut(CHUNK).enumerate();
        let due = chunks.filter(|(_, settled)| settled.iter().any(|&chord| chord <= round.range));
        // A low limit is meant for the edges, which the candidates outnumber.
        let memory = control.with_size_limit(control.size_limit.max(limits::DEFAULT_SIZE_LIMIT));
        let listed = AtomicUsize::new(0);
        let listings = parallel::map(due, |(chunk, settled)| {
            control.report(Stage::Points, *finished, parameters.tree.len())?;
            let create = || (Sweep::new(parameters.tree, &parameters.directions), Search::new());
            memory.check_size("pairs", listed.load(Ordering::Relaxed))?;
            let listing = scratch
                .with(create, |(sweep, search)| round.list(chunk * CHUNK, settled, sweep, search));
            listed.fetch_add(listing.candidates.len(), Ordering::Relaxed);
            Ok(listing)
        });
        memory.check_size("pairs", listed.into_inner())?;
        listings.into_iter().collect()
    }
}

/// The range of the first round. A site with no candidate within it learns when its first is due.
fn first_range<const D: usize>(tree: &Tree<D>) -> f64 {
    let bounds = FIRST_RANGE.iter().flat_map(|&(sites, share)| {
        tree.points().chunks_exact(sites).map(move |run| share * Bounds::around(run).diameter())
    });
    bounds.reduce(smaller).unwrap_or(limits::MIN_DISTANCE)
}

/// The edges of a finished graph, between input indices.
pub(super) fn links(inputs: &[Id], graph: &Adjacency, edges: usize) -> Vec<Link> {
    let mut links = Vec::with_capacity(edges);
    for (site, &input) in (0..).zip(inputs) {
        let onward = graph.arcs(site).iter().filter(|arc| arc.to > site);
        links.extend(onward.map(|arc| Link::new(input, inputs[arc.to as usize])));
    }
    links
}
