//! An index of the straight parts of streets, which tests eight boxes or eight segments at a time.

use crate::geometry::vector::{self, larger, smaller};
use crate::geometry::{Bounds, Id, LEAF, NodeId, Tree};
use crate::{EARTH_RADIUS, Surface, limits};

/// A coordinate of each of some things, on each axis.
type Lanes = [[f64; LEAF]; 3];

/// Up to [`LEAF`] subtrees. A lane without one has an empty box.
#[derive(Debug)]
struct Branch {
    low: Lanes,
    high: Lanes,
    below: [Below; LEAF],
}

#[derive(Debug, Clone, Copy)]
enum Below {
    Branch(u32),
    Leaf(u32),
}

/// Up to [`LEAF`] segments, as chords. The last repeats to fill the lanes.
#[derive(Debug)]
struct Leaf {
    starts: Lanes,
    steps: Lanes,
    /// One over the square of each step's length, or 0.
    inverses: [f64; LEAF],
    /// How far a segment may be from its chord, by rounding and by the curve of the globe.
    slack: f64,
    segments: [Id; LEAF],
}

/// It has the shape of the k-d tree over the middles of the segments, with three levels of that in one.
#[derive(Debug, Default)]
pub(super) struct SegmentTree {
    branches: Vec<Branch>,
    leaves: Vec<Leaf>,
    root: Option<Below>,
}

/// One question, and what is known of its answer.
struct Search<'a> {
    point: &'a [f64; 3],
    /// The rounding of a chord from the point.
    slack: f64,
    /// No segment is wanted that is farther.
    reach: f64,
    is_wanted: &'a dyn Fn(Id) -> bool,
    found: &'a mut Vec<(Id, f64)>,
}

impl SegmentTree {
    pub fn new(count: usize, ends: &dyn Fn(Id) -> [[f64; 3]; 2], surface: Surface) -> Self {
        let middle = |[a, b]: [[f64; 3]; 2]| Bounds { low: a, high: b }.centre();
        let middles: Vec<_> = (0..count as Id).map(|segment| middle(ends(segment))).collect();
        let shape = Tree::new(&middles, 0..count as Id, Surface::Flat);
        let mut tree = SegmentTree::default();
        tree.leaves.reserve_exact(count.div_ceil(LEAF));
        tree.root = (count > 0).then(|| tree.add(&shape, 0, ends, surface).0);
        tree
    }

    /// Adds a subtree of the `shape`, and gives its box.
    fn add(
        &mut self,
        shape: &Tree<3>,
        top: NodeId,
        ends: &dyn Fn(Id) -> [[f64; 3]; 2],
        surface: Surface,
    ) -> (Below, Bounds<3>) {
        let sites = shape.nodes[top as usize].sites();
        if sites.len() <= LEAF {
            let own = &shape.inputs[sites];
            let (leaf, bounds) =
                Leaf::new(std::array::from_fn(|it| own[it.min(own.len() - 1)]), ends, surface);
            self.leaves.push(leaf);
            return (Below::Leaf(self.leaves.len() as u32 - 1), bounds);
        }
        // Each part holds at most a power of eight, so only the root can have few lanes.
        let most = LEAF.pow((sites.len() - 1).ilog(LEAF));
        let mut parts = vec![top];
        for _ in 0..LEAF.ilog2() {
            let halves = |part: NodeId| {
                let node = &shape.nodes[part as usize];
                node.children(part)
                    .filter(|_| node.len as usize > most)
                    .map_or(vec![part], Vec::from)
            };
            parts = parts.into_iter().flat_map(halves).collect();
        }
        let mut boxes = [Bounds::EMPTY; LEAF];
        let mut below = [Below::Leaf(0); LEAF];
        for (lane, part) in parts.into_iter().enumerate() {
            (below[lane], boxes[lane]) = self.add(shape, part, ends, surface);
        }
        let [low, high] = [boxes.map(|it| it.low), boxes.map(|it| it.high)].map(lanes);
        self.branches.push(Branch { low, high, below });
        let bounds = boxes.iter().fold(Bounds::EMPTY, |all, own| all.union(own));
        (Below::Branch(self.branches.len() as u32 - 1), bounds)
    }

    /// Lists in `found` a few wanted segments, with a chord that each is at least from `point`. Among them is every
    /// one that is the nearest but for a rounding, if that is within a chord of `reach`.
    pub fn nearest(
        &self,
        point: &[f64; 3],
        reach: f64,
        is_wanted: &dyn Fn(Id) -> bool,
        found: &mut Vec<(Id, f64)>,
    ) {
        found.clear();
        let slack = rounding_at(point);
        let mut search = Search { point, slack, reach: reach + slack, is_wanted, found };
        self.root.into_iter().for_each(|root| self.visit(root, &mut search));
        let reach = search.reach;
        found.retain(|&(_, least)| least <= reach);
    }

    fn visit(&self, node: Below, search: &mut Search) {
        match node {
            Below::Branch(branch) => {
                let branch = &self.branches[branch as usize];
                let mut queue = Queue::new(branch.gaps(search.point));
                while let Some((lane, _)) = queue.next_within(search.reach) {
                    self.visit(branch.below[lane], search);
                }
            }
            Below::Leaf(leaf) => {
                let leaf = &self.leaves[leaf as usize];
                let mut queue = Queue::new(leaf.gaps(search.point));
                while let Some((lane, square)) = queue.next_within(search.reach + leaf.slack) {
                    if (search.is_wanted)(leaf.segments[lane]) {
                        let chord = square.sqrt();
                        search.reach = smaller(search.reach, chord + leaf.slack + search.slack);
                        search.found.push((leaf.segments[lane], chord - leaf.slack));
                    }
                }
            }
        }
    }
}

impl Branch {
    /// The square of the chord to each box.
    #[inline(always)]
    fn gaps(&self, point: &[f64; 3]) -> [f64; LEAF] {
        let mut squares = [0.0; LEAF];
        for ((low, high), x) in self.low.iter().zip(&self.high).zip(point) {
            for (lane, square) in squares.iter_mut().enumerate() {
                *square += larger(larger(low[lane] - x, x - high[lane]), 0.0).powi(2);
            }
        }
        squares
    }
}

impl Leaf {
    /// Also gives a box around the segments.
    fn new(
        segments: [Id; LEAF],
        ends: &dyn Fn(Id) -> [[f64; 3]; 2],
        surface: Surface,
    ) -> (Self, Bounds<3>) {
        let ends = segments.map(ends);
        let Bounds { low, high } = Bounds::around(ends.as_flattened());
        let steps = ends.map(|[a, b]| vector::sub(&b, &a));
        let squares = steps.map(|step| vector::dot(&step, &step));
        let longest = squares.into_iter().fold(0.0, larger);
        let bulge = if surface == Surface::Globe { longest / (2.0 * EARTH_RADIUS) } else { 0.0 };
        let slack = bulge + rounding_at(&low) + rounding_at(&high);
        let leaf = Leaf {
            starts: lanes(ends.map(|it| it[0])),
            steps: lanes(steps),
            inverses: squares.map(|it| if it.is_normal() { it.recip() } else { 0.0 }),
            slack,
            segments,
        };
        (leaf, Bounds { low: low.map(|x| x - slack), high: high.map(|x| x + slack) })
    }

    /// The square of the chord to each segment's chord.
    #[inline(always)]
    fn gaps(&self, point: &[f64; 3]) -> [f64; LEAF] {
        let mut squares = [0.0; LEAF];
        for (lane, square) in squares.iter_mut().enumerate() {
            let offset: [f64; 3] = std::array::from_fn(|k| point[k] - self.starts[k][lane]);
            let step = std::array::from_fn(|k| self.steps[k][lane]);
            let share =
                larger(smaller(vector::dot(&offset, &step) * self.inverses[lane], 1.0), 0.0);
            *square = vector::chord_squared(&offset, &vector::scale(&step, share));
        }
        squares
    }
}

/// The lanes by ascending squares. Each key is the bits of a square, which order as it does, with the lane in place
/// of the last.
struct Queue([u64; LEAF]);

impl Queue {
    const LANE: u64 = LEAF as u64 - 1;

    #[inline(always)]
    fn new(squares: [f64; LEAF]) -> Self {
        Queue(std::array::from_fn(|lane| squares[lane].to_bits() & !Self::LANE | lane as u64))
    }

    /// The next lane and its square, unless that is infinite or beyond the square of `reach`.
    #[inline(always)]
    fn next_within(&mut self, reach: f64) -> Option<(usize, f64)> {
        let least = self.0.into_iter().fold(u64::MAX, u64::min);
        let (lane, square) = ((least & Self::LANE) as usize, f64::from_bits(least & !Self::LANE));
        self.0[lane] = u64::MAX;
        (square <= smaller(reach * reach, f64::MAX)).then_some((lane, square))
    }
}

fn lanes(points: [[f64; 3]; LEAF]) -> Lanes {
    std::array::from_fn(|axis| points.map(|point| point[axis]))
}

/// Well above the rounding of a short formula on a position.
fn rounding_at(point: &[f64; 3]) -> f64 {
    let size: f64 = point.iter().map(|x| x.abs()).sum();
    4.0 * vector::rounding::<3>() * size + limits::MIN_DISTANCE
}
