//! The pairs that may need an edge, in rounds of growing length. `ring` and `greedy` share it.
//!
//! In each round every unfinished site sweeps the graph as it stands, on any thread, and lists the
//! pairs up to the round's range that no witness serves. Witnesses rule out nearly all pairs, so
//! the lists hold a few for each edge that is needed.

use std::cmp::Ordering;

use crate::control::Control;
use crate::parallel::{self, Pool};
use crate::paths::{Adjacency, Compass, Outcome, Path, Query, Roads, Search, Sweep, Visitor};
use crate::space::vector::smaller;
use crate::space::{Bounds, Id, LEAF, Link, Tree};
use crate::{Result, Stage};

/// The range grows by a factor, for dimensions up to 2, 3 and more. Wider rounds need fewer sweeps,
/// and list more pairs in vain.
const GROWTH: [f64; 3] = [2.0, 1.5, 1.3];

/// Sites in one task. It divides a block.
pub(super) const CHUNK: usize = 256;

/// Sites that a search may expand during a sweep, where a failure only lists the pair.
const SCOUT_BUDGET: usize = 32;

/// Searches in one sweep, for each cone.
const SEARCHES_PER_CONE: usize = 8;

/// A sweep lists its pairs unsearched after this many failures, since more are likely.
const FAILURES: usize = 2;

/// Nearest neighbours for each cone that count as near. More keeps more sites in the rounds, which
/// run on all threads, and makes the searches of thin inputs longer.
const RANK_PER_CONE: usize = 64;

/// A path that ties with the limit is short enough, whichever way its sum rounds.
const TIE: f64 = 1e-13;

/// No spanning tree has a greater stretch than its number of points, so more changes nothing.
const MAX_STRETCH: f64 = 1e10;

/// A pair that no witness served when its owner looked.
#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub chord: f64,
    pub owner: Id,
    pub other: Id,
}

impl Candidate {
    /// Shorter pairs first, and equal ones by the input indices of their ends.
    #[inline]
    pub fn order(&self, other: &Self, inputs: &[Id]) -> Ordering {
        let link =
            |pair: &Self| Link::new(inputs[pair.owner as usize], inputs[pair.other as usize]);
        self.chord.to_bits().cmp(&other.chord.to_bits()).then_with(|| link(self).cmp(&link(other)))
    }
}

/// What the sites of one chunk found in a round.
#[derive(Default)]
pub(super) struct Survey {
    pub first_site: usize,
    pub candidates: Vec<Candidate>,
    /// Sites with too many candidates. They listed the nearest, and are settled only that far.
    pub crowded: Vec<Id>,
    /// Sites that met a long pair with no quick answer, and are settled up to it.
    pub blocked: Vec<Id>,
}

/// What stays the same from round to round.
pub(super) struct Terms<'a, const D: usize> {
    pub tree: &'a Tree<D>,
    pub stretch: f64,
    pub compass: Compass,
    /// About how many edges it takes to serve every direction from a site.
    pub cones: usize,
    /// A pair is *near* if one end is among this many nearest neighbours of the other.
    pub rank: usize,
    growth: f64,
}

impl<'a, const D: usize> Terms<'a, D> {
    pub fn new(tree: &'a Tree<D>, stretch: f64) -> Self {
        let stretch = stretch.min(MAX_STRETCH) * (1.0 + TIE);
        let dimension = if tree.surface == crate::Surface::Globe { 2 } else { D };
        let per_axis = std::f64::consts::PI / (1.0 / stretch).acos();
        let cones = per_axis.powi(dimension as i32 - 1).clamp(2.0, 4096.0).ceil() as usize;
        Terms {
            tree,
            stretch,
            compass: Compass::new(D, tree.surface, stretch),
            cones,
            growth: GROWTH[dimension.clamp(2, 4) - 2],
            rank: RANK_PER_CONE * cones.max(4),
        }
    }

    /// Whether a pair at this chord is near. It may refuse one that only just is.
    pub fn is_near(&self, a: Id, b: Id, chord: f64) -> bool {
        let around = |site: Id| Bounds::at(&self.tree.points()[site as usize]);
        [a, b].into_iter().any(|site| self.tree.holds_at_most(&around(site), chord, self.rank))
    }

    /// Asks whether a pair is served.
    #[inline]
    pub fn query(&self, from: Id, to: Id, budget: usize) -> Query {
        let limit = self.stretch * self.tree.distance(from, to);
        Query { from, to, stretch: self.stretch, limit, budget }
    }
}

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
    scratch: Pool<(Sweep<'a, D>, Search)>,
}

impl<'a, const D: usize> Rounds<'a, D> {
    pub fn new(terms: &'a Terms<'a, D>) -> Self {
        let sites = terms.tree.len();
        let room = (terms.cones * 5 / 4 + 1).min(16) as u32;
        let graph = Adjacency::new(sites, |_| room);
        let settled = vec![0.0; sites];
        Rounds { terms, graph, settled, range: 0.0, edges: 0, scratch: Pool::new() }
    }

    /// Widens the range, and lists the candidates within it. `None` once every site is finished.
    pub fn next(&mut self, control: &Control) -> Result<Option<Vec<Survey>>> {
        if self.range == 0.0 {
            // A round of no range tells each site how far away its first candidate is.
            self.survey(control, 0)?;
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
        self.survey(control, finished).map(Some)
    }

    fn survey(&mut self, control: &Control, finished: usize) -> Result<Vec<Survey>> {
        let Rounds { terms, graph, settled, range, scratch, .. } = self;
        let round = Round { terms, graph, range: *range };
        let chunks = settled.chunks_mut(CHUNK).enumerate();
        let due = chunks.filter(|(_, settled)| settled.iter().any(|&chord| chord <= round.range));
        let surveys = parallel::map(due, |(chunk, settled)| {
            control.report(Stage::Points, finished, terms.tree.len())?;
            let create = || (Sweep::new(terms.tree, &terms.compass), Search::new());
            Ok(scratch.with(create, |(sweep, search)| {
                round.survey(chunk * CHUNK, settled, sweep, search)
            }))
        });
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

struct Round<'a, const D: usize> {
    terms: &'a Terms<'a, D>,
    graph: &'a Adjacency,
    range: f64,
}

impl<const D: usize> Round<'_, D> {
    fn survey(
        &self,
        first_site: usize,
        settled: &mut [f64],
        sweep: &mut Sweep<D>,
        search: &mut Search,
    ) -> Survey {
        let Round { terms, graph, range } = *self;
        let roads = Roads::new(terms.tree, graph);
        let mut survey = Survey { first_site, ..Survey::default() };
        let most = 4 * terms.cones + 8;
        for (first, settled) in (first_site..).step_by(LEAF).zip(settled.chunks_mut(LEAF)) {
            let points = roads.points[first..].iter().zip(&*settled);
            let bounds = Bounds::around(
                points.filter(|&(_, &chord)| chord <= range).map(|(point, _)| point),
            );
            if bounds == Bounds::EMPTY {
                continue;
            }
            sweep.settle(&bounds, range);
            for (site, settled) in
                (first as Id..).zip(settled).filter(|(_, chord)| **chord <= range)
            {
                let list = Shortlist::new(&mut survey.candidates, site, most);
                let mut scout = Scout {
                    terms,
                    roads: &roads,
                    search,
                    list,
                    range,
                    // With fewer than two edges, hardly a search succeeds.
                    searches: if graph.hops(site).len() < 2 {
                        0
                    } else {
                        SEARCHES_PER_CONE * terms.cones
                    },
                    failures: 0,
                    is_blocked: false,
                };
                sweep.begin(site, graph.hops(site), terms.stretch);
                sweep.run(graph, *settled, &mut scout);
                *settled = scout.list.range;
                if scout.is_blocked {
                    survey.blocked.push(site);
                } else if *settled < range {
                    survey.crowded.push(site);
                }
            }
        }
        survey
    }
}

/// The nearest candidates of one site, gathered at the end of a longer list.
pub(super) struct Shortlist<'a> {
    list: &'a mut Vec<Candidate>,
    start: usize,
    owner: Id,
    keep: usize,
    trim_at: usize,
    /// Every candidate offered up to this chord is on the list.
    pub range: f64,
}

impl<'a> Shortlist<'a> {
    /// It keeps at least the `keep` nearest and all that tie with them, and at most about twice that.
    pub fn new(list: &'a mut Vec<Candidate>, owner: Id, keep: usize) -> Self {
        Shortlist {
            start: list.len(),
            list,
            owner,
            keep,
            trim_at: 2 * keep - 1,
            range: f64::INFINITY,
        }
    }

    #[inline]
    fn offer(&mut self, other: Id, chord: f64) {
        self.list.push(Candidate { chord, owner: self.owner, other });
        if self.list.len() - self.start >= self.trim_at {
            self.trim();
        }
    }

    #[cold]
    fn trim(&mut self) {
        let own = &mut self.list[self.start..];
        own.sort_unstable_by_key(|candidate| candidate.chord.to_bits());
        self.range = own[self.keep - 1].chord;
        let kept = own.partition_point(|candidate| candidate.chord <= self.range);
        self.list.truncate(self.start + kept);
        self.trim_at = 2 * kept;
    }
}

impl Visitor for Shortlist<'_> {
    fn range(&self) -> f64 {
        self.range
    }

    fn unserved(&mut self, site: Id, chord: f64) -> Option<Path> {
        self.offer(site, chord);
        None
    }
}

/// Lists a site's candidates within the round. If it has none, looks ahead for the first one that
/// the graph does not serve yet, so that the site can sleep until then, or finish.
struct Scout<'a, const D: usize> {
    terms: &'a Terms<'a, D>,
    roads: &'a Roads<'a, D>,
    search: &'a mut Search,
    list: Shortlist<'a>,
    range: f64,
    /// How many more it may make.
    searches: usize,
    failures: usize,
    /// A pair that is not near needs a long search, so the site lists no more.
    is_blocked: bool,
}

impl<const D: usize> Visitor for Scout<'_, D> {
    #[inline]
    fn range(&self) -> f64 {
        self.list.range
    }

    #[inline]
    fn unserved(&mut self, site: Id, chord: f64) -> Option<Path> {
        let (owner, is_due) = (self.list.owner, chord <= self.range);
        if self.searches > 0 && self.failures < FAILURES {
            self.searches -= 1;
            match self.search.serve(self.roads, &self.terms.query(owner, site, SCOUT_BUDGET)) {
                Outcome::Served(path) => return Some(path),
                Outcome::Unknown if !is_due || !self.terms.is_near(owner, site, chord) => {
                    (self.searches, self.is_blocked) = (0, is_due);
                }
                Outcome::TooFar | Outcome::Unknown => self.failures += 1,
            }
        }
        if is_due && !self.is_blocked {
            self.list.range = smaller(self.list.range, self.range);
            self.list.offer(site, chord);
        } else {
            self.list.range = chord.next_down();
        }
        None
    }
}
