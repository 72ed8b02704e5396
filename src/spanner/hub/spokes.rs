//! The edges from each hub to the large sides of its pairs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicUsize, Ordering};

use ordered_float::OrderedFloat;

use super::sides::{LEAF, Sides, halves};
use crate::control::{Control, Stage};
use crate::geometry::{Bounds, Cloud, Id, Link, vector};
use crate::pairs::{Block, Span, Sspd};
use crate::random::golden_choice;
use crate::witness::{Patch, Viewpoint, Witness, Witnesses};
use crate::{Error, Result, parallel};

/// Lets a separation that is right on paper pass, however the stretch was rounded.
pub(super) const SLACK: f64 = 1.0 + 1e-12;

/// At this separation an edge from a hub just serves its own far end.
pub(super) fn least_separation(stretch: f64) -> f64 {
    2.0 * (stretch / (stretch - 1.0))
}

/// Hubs in one task. Fewer share work more evenly, and more save scheduling.
const HUBS_PER_TASK: usize = 64;

/// Tasks between two reports of progress.
const TASKS_PER_REPORT: usize = 64;

/// An edge may end anywhere in a box whose diameter is within this share of its distance, times
/// `(t − 1)/t`. Below 1/4 the edge still serves a cone of angle `Ω(t − 1)`. More is faster.
const NARROW: f64 = 0.2;

/// An edge, with the end that is the hub.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spoke {
    pub hub: Id,
    pub end: Id,
}

impl Spoke {
    pub fn link(&self) -> Link {
        Link::new(self.hub, self.end)
    }
}

/// A pair as its hub sees it.
#[derive(Debug, Clone, Copy)]
struct HubPair {
    hub: Id,
    /// The distance from the hub to the farthest point of the small side.
    radius: f64,
    block: u32,
    large: Span,
}

/// Edges that give the stretch to every pair of points at two different positions, once equal
/// points are joined. `original` names one point for each position, and only those get edges.
///
/// Take `a` on the small side, within `ρ` of the hub `h`, and `v` on the large side. An edge `hq`
/// serves `v` if `|hq| + t·|qv| + 2tρ ≤ t·|hv|`. Then `ah` and `qv` are shorter than `av`, so by
/// induction the way from `a` through `h` and `q` to `v` is at most `t·(|hv| − ρ) ≤ t·|av|`. A
/// point that no edge serves gets its own, which serves it because `|hv| ≥ ρ·2t/(t − 1)`.
pub(super) fn spokes<const D: usize>(
    cloud: &Cloud<D>,
    sspd: &Sspd,
    stretch: f64,
    original: &(dyn Fn(Id) -> Id + Sync),
    control: &Control,
) -> Result<Vec<Spoke>> {
    let sides = parallel::map(sspd.blocks(), |block| Sides::new(block, &cloud.points, original));
    let blocks = sspd.blocks().iter().zip(0..);
    let mut hub_pairs =
        parallel::map(blocks, |(block, index)| hub_pairs(cloud, block, index, original)).concat();
    let hubs = by_hub(&mut hub_pairs);

    let count = AtomicUsize::new(0);
    let task = |hubs: &[&[HubPair]]| {
        let mut spokes = Vec::new();
        for hub_pairs in hubs {
            let hub = hub_pairs[0].hub;
            let mut walk = Walk::new(cloud, &sides, stretch, hub);
            hub_pairs
                .chunk_by(|a, b| a.radius == b.radius)
                .try_for_each(|same| walk.serve(same))?;
            let new = walk.ends.len();
            control.check_size("edges", count.fetch_add(new, Ordering::Relaxed) + new)?;
            spokes.extend(walk.ends.into_iter().map(|end| Spoke { hub, end }));
        }
        Ok::<_, Error>(spokes)
    };
    let mut spokes = Vec::new();
    let mut done = 0;
    for batch in hubs.chunks(HUBS_PER_TASK * TASKS_PER_REPORT) {
        for found in parallel::map(batch.chunks(HUBS_PER_TASK), task) {
            spokes.extend(found?);
        }
        done += batch.len();
        control.report(Stage::Pairs, done, hubs.len())?;
    }
    Ok(spokes)
}

/// The pairs of each hub, by ascending radius.
fn by_hub(hub_pairs: &mut [HubPair]) -> Vec<&[HubPair]> {
    parallel::sort_by_key(hub_pairs, |pair| (pair.hub, pair.radius.to_bits()));
    let mut hubs: Vec<_> = hub_pairs.chunk_by(|a, b| a.hub == b.hub).collect();
    // Hubs that share their deepest pairs are neighbours, and read much the same memory.
    hubs.sort_by_cached_key(|hub_pairs| {
        hub_pairs.iter().map(|pair| (pair.block, pair.large)).max()
    });
    hubs
}

fn hub_pairs<const D: usize>(
    cloud: &Cloud<D>,
    block: &Block,
    index: u32,
    original: impl Fn(Id) -> Id,
) -> Vec<HubPair> {
    let hub_pairs = block.records.iter().map(|record| {
        let distances = block.side(record.small).iter().map(|&id| cloud.distance(record.hub, id));
        let radius = distances.fold(0.0, vector::larger);
        HubPair { hub: original(record.hub), radius, block: index, large: record.large }
    });
    hub_pairs.collect()
}

/// What waits to be served. At equal distances boxes come first, so that points come in the order
/// of distance and id, however the boxes lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum FarPart {
    Boxed { block: u32, span: Span },
    Point(Id),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    chord: OrderedFloat<f64>,
    target: FarPart,
    /// How many of the witnesses have failed to serve it.
    tested: usize,
}

/// One hub's walk over its large sides, nearest first, past every box that its edges serve.
struct Walk<'a, const D: usize> {
    cloud: &'a Cloud<D>,
    sides: &'a [Sides<D>],
    stretch: f64,
    hub: Id,
    view: Viewpoint<D>,
    /// The far ends of the hub's edges.
    ends: Vec<Id>,
    /// What those edges serve at the current radius.
    witnesses: Witnesses<D>,
    queue: BinaryHeap<Reverse<Waiting>>,
}

impl<'a, const D: usize> Walk<'a, D> {
    fn new(cloud: &'a Cloud<D>, sides: &'a [Sides<D>], stretch: f64, hub: Id) -> Self {
        let view = Viewpoint::new(&cloud.points[hub as usize], cloud.surface);
        let (ends, witnesses, queue) = Default::default();
        Walk { cloud, sides, stretch, hub, view, ends, witnesses, queue }
    }

    /// Serves the large sides of pairs that share a radius.
    fn serve(&mut self, hub_pairs: &[HubPair]) -> Result<()> {
        let radius = hub_pairs[0].radius;
        let points = &self.cloud.points;
        self.witnesses.clear();
        (0..self.ends.len()).for_each(|at| self.add_witness(self.ends[at], radius));
        hub_pairs.iter().for_each(|pair| self.offer(pair.block, pair.large));
        while let Some(Reverse(Waiting { chord, target, tested })) = self.queue.pop() {
            match target {
                FarPart::Boxed { block, span } => {
                    self.open(block, span, chord.0, tested, radius)?;
                }
                FarPart::Point(id) => {
                    if !self.is_served(&self.view.point(&points[id as usize]), tested) {
                        self.connect(id, radius)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Serves a box at distance `chord` by one edge if it is narrow, and else queues its halves.
    ///
    /// Each hub takes another of a narrow box's points. If all took the nearest, the corner of a
    /// large side would get an edge from every hub that faces it, at every scale.
    fn open(
        &mut self,
        block: u32,
        span: Span,
        chord: f64,
        tested: usize,
        radius: f64,
    ) -> Result<()> {
        let sides = &self.sides[block as usize];
        let bounds = sides.bounds(span, &self.cloud.points);
        let patch = self.view.patch(&bounds);
        if self.is_served(&patch, tested) {
            return Ok(());
        }
        if bounds.diameter() <= NARROW * chord * (1.0 - 1.0 / self.stretch) {
            let end = golden_choice(sides.ids(span), self.hub);
            if self.witness(end, radius).is_some_and(|witness| witness.serves(&patch)) {
                return self.connect(end, radius);
            }
        }
        halves(span).into_iter().for_each(|half| self.offer(block, half));
        Ok(())
    }

    /// Queues a span, or each of its points if they are few, unless served.
    fn offer(&mut self, block: u32, span: Span) {
        let sides = &self.sides[block as usize];
        let points = &self.cloud.points;
        let tested = self.witnesses.list().len();
        let ids = sides.ids(span);
        if ids.len() > LEAF {
            let bounds = sides.bounds(span, points);
            if !self.is_served(&self.view.patch(&bounds), 0) {
                let chord = bounds.gap(&Bounds::at(&self.view.position)).into();
                let target = FarPart::Boxed { block, span };
                self.queue.push(Reverse(Waiting { chord, target, tested }));
            }
            return;
        }
        for &id in ids {
            let point = &points[id as usize];
            if !self.is_served(&self.view.point(point), 0) {
                let chord = vector::chord(point, &self.view.position).into();
                self.queue.push(Reverse(Waiting { chord, target: FarPart::Point(id), tested }));
            }
        }
    }

    fn is_served(&mut self, patch: &Patch<D>, tested: usize) -> bool {
        self.witnesses.one_serves_from(tested, std::array::from_ref(patch))
    }

    fn add_witness(&mut self, end: Id, radius: f64) {
        if let Some(witness) = self.witness(end, radius) {
            self.witnesses.push(witness);
        }
    }

    fn witness(&self, end: Id, radius: f64) -> Option<Witness<D>> {
        let cost = self.cloud.distance(self.hub, end) / self.stretch + 2.0 * radius;
        self.view.witness(&self.cloud.points[end as usize], cost)
    }

    /// Adds an edge. This is the only step that needs the separation, so checking it here makes
    /// the stretch hold even for a decomposition of other points.
    fn connect(&mut self, end: Id, radius: f64) -> Result<()> {
        let needed = radius * least_separation(self.stretch);
        if self.cloud.distance(self.hub, end) * SLACK * SLACK < needed {
            return Err(Error::Unsupported {
                what: "a decomposition of other points",
                reason: "its pairs are not separated on the points that were given",
            });
        }
        if end != self.hub && !self.ends.contains(&end) {
            self.ends.push(end);
            self.add_witness(end, radius);
        }
        Ok(())
    }
}
