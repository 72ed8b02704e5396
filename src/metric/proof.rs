//! Proves the stretch of whole pairs of balls by one path each. The spanner and the exact stretch
//! differ only in what they do with a pair that has no short path.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::landmarks::{BallLandmarks, LandmarkPaths};
use super::tree::{BallPair, NetTree, Site};
use crate::control::Control;
use crate::graph::allowance::{limit, with_ties};
use crate::graph::{Adjacency, Dijkstra, Direction};
use crate::parallel::{self, Pool};
use crate::{Result, Stage};

/// A subtree of at most this many points is one task. Less shares work more evenly.
const GRAIN: usize = 128;

/// The ball that is searched from stays whole until its radius is this many times the other's.
/// More saves searches, and less saves distances.
const SOURCE_BIAS: f64 = 1.5;

/// The most sum of radii, over the distance, of a pair whose centres may stand for it when it has
/// no short path. Less gives edges nearer to greedy's, and more gives fewer candidates.
const FINE_RADII: f64 = 1.0 / 12.0;

/// A pair with this many points is a violation at any sum of radii, so that a wide gap is bridged
/// before all its pairs are listed. Less saves work, and more gives edges nearer to greedy's.
const MANY_POINTS: usize = 12;

/// The share of `t - 1` that a path across a wide gap may use. Less adds edges there, which lets
/// larger balls be served at once and so saves distances.
const BRIDGE_SHARE: f64 = 0.6;

/// The bits of an `f64` below its exponent.
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// New pairs between two looks at the size limit.
const COUNT_EVERY: usize = 1 << 12;

/// The longest path between the centres that serves every pair of points of two balls.
///
/// Let the centres be `d` apart, with a path of length `δ`, and let `ρ` be the sum of the radii.
/// Two points of the balls are at least `d - ρ` apart. If `ρ ≤ d/3` their ways to the centres are
/// at most half of that, and so within stretch `t` by induction on distance. So they are within
/// `t` themselves when `δ + tρ ≤ t·(d - ρ)`. The halving keeps rounding errors from adding up.
pub(super) fn allowance(stretch: f64, distance: f64, radius_sum: f64) -> f64 {
    limit(with_ties(stretch), distance - 2.0 * radius_sum)
}

/// Whether an edge between the centres would serve a pair with room to spare, and so its
/// neighbours too.
pub(super) fn is_fine(stretch: f64, distance: f64, radius_sum: f64) -> bool {
    radius_sum == 0.0 || radius_sum <= distance * FINE_RADII.min((stretch - 1.0) / (4.0 * stretch))
}

/// The stretch that the spanner asks of the centres of a large pair.
pub(super) fn bridge_stretch(stretch: f64) -> f64 {
    1.0 + BRIDGE_SHARE * (stretch - 1.0)
}

/// Pairs that wait for their round, by the power of two of their gap.
#[derive(Default)]
pub(super) struct PairSchedule(BTreeMap<u64, Vec<BallPair>>);

impl PairSchedule {
    pub fn add(&mut self, tree: &NetTree, pairs: impl IntoIterator<Item = BallPair>) {
        for pair in pairs {
            self.0.entry(round_of(tree, pair)).or_default().push(pair);
        }
    }

    /// The earliest round, with its pairs.
    pub fn pop(&mut self) -> Option<(u64, Vec<BallPair>)> {
        self.0.pop_first()
    }

    fn len(&self) -> usize {
        self.0.values().map(Vec::len).sum()
    }
}

fn round_of(tree: &NetTree, pair: BallPair) -> u64 {
    let gap = pair.distance - tree.radius_sum(pair);
    if gap > 0.0 { gap.to_bits() >> FRACTION_BITS } else { 0 }
}

/// What to do with a pair whose centres have no path within the stretch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum OnViolation {
    /// Hand it back unserved.
    Return,
    /// Report it, and go on with its ratio as the stretch.
    Raise,
}

/// A pair whose centres have no path within the stretch that is asked of them.
#[derive(Debug, Clone, Copy)]
pub(super) struct ViolatingPair {
    pub pair: BallPair,
    /// For [`OnViolation::Raise`], the ratio of the shortest path to the distance.
    pub ratio: f64,
}

/// The lengths of a path between the centres that decide what becomes of a pair of balls.
struct Limits {
    /// A path up to this long serves every pair of points of the two balls.
    whole: f64,
    /// With no path up to this long, the centres themselves lack the stretch that is asked of them.
    centres: f64,
    /// Whether a path can be as short as `whole`.
    may_serve: bool,
    /// Whether the centres may stand for the pair in a violation.
    may_violate: bool,
}

/// What the paths between the centres show of a pair of balls.
enum Verdict {
    Served,
    /// Nothing yet. Smaller balls need a smaller margin.
    Split,
    Violation,
}

/// A point and the descendants that are searched from in the same task.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Team {
    /// Pairs are handed only to later waves.
    wave: u32,
    leader: Site,
}

/// What a task could not serve.
#[derive(Default)]
struct Leftovers {
    for_later_rounds: Vec<BallPair>,
    for_other_teams: Vec<BallPair>,
    violations: Vec<ViolatingPair>,
}

/// What one round works with.
#[derive(Clone, Copy)]
struct RoundContext<'a> {
    graph: &'a Adjacency,
    landmarks: &'a BallLandmarks,
    round: u64,
    stretch: f64,
    /// The pairs in memory.
    stored: &'a AtomicUsize,
}

pub(super) struct Prover<'a> {
    tree: &'a NetTree<'a>,
    control: &'a Control,
    on_violation: OnViolation,
    /// No path is shorter than this times the distance between its ends.
    least_ratio: f64,
    teams: Vec<Team>,
    pub searches: Pool<Dijkstra>,
    done: AtomicUsize,
}

impl<'a> Prover<'a> {
    pub fn new(
        tree: &'a NetTree<'a>,
        on_violation: OnViolation,
        least_ratio: f64,
        control: &'a Control,
    ) -> Self {
        let mut teams = vec![Team { wave: 0, leader: 0 }; tree.order.len()];
        let mut sizes = vec![tree.order.len(); tree.order.len()];
        for pair in tree.siblings() {
            let [parent, child] = tree.centres(pair).map(|site| site as usize);
            sizes[child] = tree[pair.balls[1]].sites().len();
            let own = Team { wave: teams[parent].wave + 1, leader: child as Site };
            teams[child] = if sizes[parent] > GRAIN { own } else { teams[parent] };
        }
        Prover {
            tree,
            control,
            on_violation,
            least_ratio,
            teams,
            searches: Pool::new(),
            done: 0.into(),
        }
    }

    /// Works off the earliest round of the schedule, or returns `None` if there is none.
    ///
    /// Each pair is served, put back for a later round, or is a violation. The graph does not
    /// change meanwhile, and a point searches once for all the pairs whose first ball it is the
    /// centre of.
    pub fn round(
        &self,
        schedule: &mut PairSchedule,
        graph: &Adjacency,
        direction: Direction,
        mut stretch: f64,
    ) -> Result<Option<Vec<ViolatingPair>>> {
        let Some((round, mut pairs)) = schedule.pop() else { return Ok(None) };
        let scale = f64::from_bits(round << FRACTION_BITS);
        let landmarks = &if direction != Direction::Both || round == 0 {
            BallLandmarks::default()
        } else {
            BallLandmarks::new(self.tree, graph, scale, pairs.len(), &self.searches)
        };
        let mut waves = BTreeMap::<u32, Vec<BallPair>>::new();
        let mut violations = Vec::new();
        loop {
            for pair in pairs.drain(..) {
                waves.entry(self.team(pair).wave).or_default().push(pair);
            }
            let waiting = schedule.len() + waves.values().map(Vec::len).sum::<usize>();
            let Some((_, mut wave)) = waves.pop_first() else { return Ok(Some(violations)) };
            let stored = &AtomicUsize::new(waiting + violations.len());
            let total = self.done.load(Ordering::Relaxed) + waiting;
            wave.sort_by_key(|&pair| self.team(pair));
            let tasks = wave.chunk_by(|&a, &b| self.team(a) == self.team(b));
            let results = parallel::map(tasks, |pairs| {
                let done = self.done.fetch_add(pairs.len(), Ordering::Relaxed);
                self.control.report(Stage::Pairs, done, total)?;
                let context = RoundContext { graph, landmarks, round, stretch, stored };
                self.searches.with(Dijkstra::default, |search| self.task(pairs, context, search))
            });
            self.tree.space.check()?;
            for leftovers in results {
                let leftovers = leftovers?;
                schedule.add(self.tree, leftovers.for_later_rounds);
                pairs.extend(leftovers.for_other_teams);
                stretch = leftovers
                    .violations
                    .iter()
                    .fold(stretch, |t, violation| t.max(violation.ratio));
                violations.extend(leftovers.violations);
            }
        }
    }

    fn team(&self, pair: BallPair) -> Team {
        self.teams[self.tree.centres(pair)[0] as usize]
    }

    /// Splits the pairs of one team until they are served. A split hands pairs only to a later
    /// site.
    fn task(
        &self,
        pairs: &[BallPair],
        mut context: RoundContext,
        search: &mut Dijkstra,
    ) -> Result<Leftovers> {
        let tree = self.tree;
        let mut inboxes = BTreeMap::<Site, Vec<BallPair>>::new();
        for &pair in pairs {
            inboxes.entry(tree.centres(pair)[0]).or_default().push(pair);
        }
        let mut left = Leftovers::default();
        let mut counted = 0;
        let mut via_landmarks = LandmarkPaths::new(context.landmarks);
        while let Some((source, mut stack)) = inboxes.pop_first() {
            search.start(tree.order.len(), source);
            via_landmarks.start(source);
            while let Some(pair) = stack.pop().filter(|_| context.stretch.is_finite()) {
                if round_of(tree, pair) > context.round {
                    left.for_later_rounds.push(pair);
                } else if self.team(pair) != self.teams[source as usize] {
                    left.for_other_teams.push(pair);
                } else if tree.centres(pair)[0] != source {
                    inboxes.entry(tree.centres(pair)[0]).or_default().push(pair);
                } else if !self.settle(
                    pair,
                    &mut context,
                    search,
                    &via_landmarks,
                    &mut left.violations,
                ) {
                    let [own, other] = tree.radii(pair);
                    stack.extend(tree.split(pair, usize::from(own <= SOURCE_BIAS * other)));
                }
            }
            let count =
                left.for_later_rounds.len() + left.for_other_teams.len() + left.violations.len();
            if count - counted >= COUNT_EVERY || inboxes.is_empty() {
                let new = count - std::mem::replace(&mut counted, count);
                self.control
                    .check_size("pairs", context.stored.fetch_add(new, Ordering::Relaxed) + new)?;
            }
        }
        Ok(left)
    }

    /// Whether the pair needs no splitting. That is always so if both radii are zero, so the
    /// splitting ends.
    fn settle(
        &self,
        pair: BallPair,
        context: &mut RoundContext,
        search: &mut Dijkstra,
        via_landmarks: &LandmarkPaths,
        violations: &mut Vec<ViolatingPair>,
    ) -> bool {
        let target = self.tree.centres(pair)[1];
        let are_points = self.tree.radius_sum(pair) == 0.0;
        let verdict = match self.limits(pair, context.stretch) {
            Some(limits) => limits.judge(target, context.graph, search, via_landmarks),
            None => Verdict::Split,
        };
        match (verdict, self.on_violation) {
            (Verdict::Served, _) => true,
            (Verdict::Split, _) => {
                debug_assert!(!are_points, "two points are served or violate the stretch");
                false
            }
            (Verdict::Violation, OnViolation::Return) => {
                violations.push(ViolatingPair { pair, ratio: context.stretch });
                true
            }
            (Verdict::Violation, OnViolation::Raise) => {
                let ratio = search.distance(context.graph, target) / pair.distance;
                violations.push(ViolatingPair { pair, ratio });
                context.stretch = ratio.max(context.stretch);
                // The new stretch serves the centres, and leaves no margin for other points.
                are_points
            }
        }
    }

    /// What to ask of a pair at the stretch `t`, or `None` if no path could spare it a split.
    fn limits(&self, pair: BallPair, t: f64) -> Option<Limits> {
        let distance = pair.distance;
        let radius_sum = self.tree.radius_sum(pair);
        // The induction of `allowance` needs balls that are this far apart.
        if 3.0 * radius_sum > distance {
            return None;
        }
        let whole = allowance(t, distance, radius_sum);
        let may_serve = radius_sum == 0.0 || whole >= self.least_ratio * distance;

        let points: usize = pair.balls.iter().map(|&ball| self.tree[ball].sites().len()).sum();
        let is_fine = is_fine(t, distance, radius_sum);
        let may_violate = is_fine || points >= MANY_POINTS;
        let is_bridge = may_violate && !is_fine && self.on_violation == OnViolation::Return;
        let centres = allowance(if is_bridge { bridge_stretch(t) } else { t }, distance, 0.0);
        (may_serve || may_violate).then_some(Limits { whole, centres, may_serve, may_violate })
    }
}

impl Limits {
    /// Looks for a path to the second centre, from the first, where both searches have started.
    fn judge(
        &self,
        target: Site,
        graph: &Adjacency,
        search: &mut Dijkstra,
        via_landmarks: &LandmarkPaths,
    ) -> Verdict {
        // Where landmarks show that there is no violation, splitting is cheaper than searching.
        let wanted = if self.may_serve { self.whole } else { self.centres };
        let bound = via_landmarks.bound(target, wanted);
        if bound <= self.centres.max(self.whole) {
            let known = bound.min(search.tentative_distance(target));
            return if known <= self.whole { Verdict::Served } else { Verdict::Split };
        }
        if self.may_serve && search.reaches(graph, target, self.whole) {
            Verdict::Served
        } else if self.may_violate && !search.reaches(graph, target, self.centres) {
            Verdict::Violation
        } else {
            Verdict::Split
        }
    }
}
