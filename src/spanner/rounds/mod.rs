//! The pairs that may need an edge, in rounds of growing length. `ring` and `greedy` share it.
//!
//! In each round every unfinished site sweeps the graph as it stands, on any thread, and lists the
//! pairs up to the round's range that no witness serves. Witnesses rule out nearly all pairs, so
//! the lists hold a few for each edge that is needed.

mod candidates;
mod survey;
mod terms;

use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) use self::candidates::{Candidate, Shortlist};
use self::survey::{Round, Survey};
pub(super) use self::terms::{Patience, Terms};
use crate::control::Control;
use crate::parallel::{self, Pool};
use crate::paths::{Adjacency, Search, Sweep};
use crate::space::vector::smaller;
use crate::space::{Link, Tree};
use crate::{Result, Stage, limits};

/// Sites in one task. It divides a block.
const CHUNK: usize = 256;

/// A growing spanner, and how far each site has got.
pub(super) struct Rounds<'a, const D: usize> {
    terms: &'a Terms<'a, D>,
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
    pub fn new(terms: &'a Terms<'a, D>) -> Self {
        let sites = terms.tree.len();
        let room = (terms.cones * 5 / 4 + 1).min(16) as u32;
        let graph = Adjacency::new(sites, |_| room);
        let settled = vec![0.0; sites];
        Rounds { terms, graph, settled, range: 0.0, edges: 0, finished: 0, scratch: Pool::new() }
    }

    /// Widens the range, and lists the candidates within it. `None` once every site is finished.
    pub fn next(&mut self, control: &Control) -> Result<Option<Vec<Survey>>> {
        if self.range == 0.0 {
            // A round of no range tells each site how far away its first candidate is.
            self.survey(control)?;
        }
        let (earliest, finished) =
            self.settled.iter().fold((f64::INFINITY, 0), |(least, count), &chord| {
                (smaller(chord, least), count + usize::from(chord == f64::INFINITY))
            });
        control.check_size("edges", self.edges)?;
        if earliest == f64::INFINITY {
            return Ok(None);
        }
        self.range = self.terms.growth * self.range.max(earliest);
        self.finished = finished;
        self.survey(control).map(Some)
    }

    fn survey(&mut self, control: &Control) -> Result<Vec<Survey>> {
        let Rounds { terms, graph, settled, range, finished, scratch, .. } = self;
        let round = Round { terms, graph, range: *range };
        let chunks = settled.chunks_mut(CHUNK).enumerate();
        let due = chunks.filter(|(_, settled)| settled.iter().any(|&chord| chord <= round.range));
        // A low limit is meant for the edges, which the candidates outnumber.
        let memory =
            Control { hook: None, size_limit: control.size_limit.max(limits::DEFAULT_SIZE_LIMIT) };
        let listed = AtomicUsize::new(0);
        let surveys = parallel::map(due, |(chunk, settled)| {
            control.report(Stage::Points, *finished, terms.tree.len())?;
            let create = || (Sweep::new(terms.tree, &terms.compass), Search::new());
            memory.check_size("pairs", listed.load(Ordering::Relaxed))?;
            let survey = scratch.with(create, |(sweep, search)| {
                round.survey(chunk * CHUNK, settled, sweep, search)
            });
            listed.fetch_add(survey.candidates.len(), Ordering::Relaxed);
            Ok(survey)
        });
        memory.check_size("pairs", listed.into_inner())?;
        surveys.into_iter().collect()
    }
}

/// The edges of a finished graph, between input indices.
pub(super) fn links<const D: usize>(tree: &Tree<D>, graph: &Adjacency, edges: usize) -> Vec<Link> {
    let mut links = Vec::with_capacity(edges);
    for (site, &input) in (0..).zip(&tree.inputs) {
        let onward = graph.hops(site).iter().filter(|hop| hop.to > site);
        links.extend(onward.map(|hop| Link::new(input, tree.inputs[hop.to as usize])));
    }
    links
}
