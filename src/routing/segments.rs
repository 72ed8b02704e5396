//! An index of the straight parts of streets, which tests eight boxes or eight segments at a time.

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};

use crate::geometry::vector::{self, larger, smaller};
use crate::geometry::{Bounds, Id, LEAF, NodeId, Tree};
use crate::{EARTH_RADIUS, Surface, limits};

/// The most branches above a leaf, for any number of segments that an [`Id`] can count.
const DEPTH: usize = 11;

/// A coordinate of each of some things, on each axis.
type Lanes = [[f64; LEAF]; 3];

/// Up to [`LEAF`] subtrees. A lane without one has an empty box.
#[derive(Debug)]
#[repr(C, align(64))]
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
#[repr(C, align(64))]
struct Leaf {
    starts: Lanes,
    steps: Lanes,
    /// One over the square of each step's length, or 0.
    inverses: [f64; LEAF],
    /// How far a segment may be from its chord, by rounding and by the curve of the globe.
    slack: f64,
    /// The site of each: its place in the order of the leaves.
    sites: [Id; LEAF],
}

/// It has the shape of the k-d tree over the middles of the segments, with three levels of that in one.
#[derive(Debug)]
pub(super) struct SegmentTree {
    /// The axes of its boxes. On the globe the last is upright amid the segments, which makes the boxes flat and tight.
    axes: [[f64; 3]; 3],
    level: Level,
    branches: Vec<Branch>,
    leaves: Vec<Leaf>,
    root: Option<Below>,
}

impl SegmentTree {
    /// Also gives the segment at each site. The tree names them by their sites, which are near where they are.
    pub fn new(
        count: usize,
        ends: &dyn Fn(Id) -> [[f64; 3]; 2],
        surface: Surface,
    ) -> (Self, Vec<Id>) {
        let middle = |[a, b]: [[f64; 3]; 2]| Bounds { low: a, high: b }.centre();
        let mut middles: Vec<_> = (0..count as Id).map(|segment| middle(ends(segment))).collect();
        let axes = axes_around(Bounds::around(&middles).centre(), surface);
        middles.iter_mut().for_each(|middle| *middle = turned(&axes, middle));
        let shape = Tree::new(&middles, 0..count as Id, Surface::Flat);
        let leaves = Vec::with_capacity(count.div_ceil(LEAF));
        let mut tree =
            SegmentTree { axes, level: Level::new(), branches: Vec::new(), leaves, root: None };
        let ends = &|site: Id| ends(shape.inputs[site as usize]).map(|end| turned(&axes, &end));
        tree.root = (count > 0).then(|| tree.add(&shape, 0, ends, surface).0);
        (tree, shape.into_inputs())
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
            let (leaf, bounds) = Leaf::new(
                std::array::from_fn(|it| (sites.start + it).min(sites.end - 1) as Id),
                ends,
                surface,
            );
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

    /// Lists in `found` a few segments that are wanted, as all are by default, with a chord that each is at least from `point`. Among them is every
    /// one that is the nearest but for a rounding, if that is within a chord of `reach`.
    pub fn nearest(
        &self,
        point: &[f64; 3],
        reach: f64,
        is_wanted: Option<&dyn Fn(Id) -> bool>,
        found: &mut Vec<(Id, f64)>,
    ) {
        found.clear();
        let point = &turned(&self.axes, point);
        let reach =
            dispatch!(self.level, simd => self.search(simd, point, reach, is_wanted, found));
        found.retain(|&(_, least)| least <= reach);
    }

    /// Goes into the nearest box first, and gives the reach that is left at the end.
    #[inline(always)]
    fn search<S: Simd>(
        &self,
        simd: S,
        point: &[f64; 3],
        reach: f64,
        is_wanted: Option<&dyn Fn(Id) -> bool>,
        found: &mut Vec<(Id, f64)>,
    ) -> f64 {
        let rounding = rounding_at(point);
        let mut reach = reach + rounding;
        let Some(mut next) = self.root else { return reach };
        // Each branch on the way down, and the squares of the chords to the boxes that it has left.
        let mut path = [(0, f64x8::splat(simd, 0.0)); DEPTH];
        let lanes = f64x8::simd_from(simd, std::array::from_fn::<_, LEAF, _>(|lane| lane as f64));
        let mut depth = 0;
        loop {
            match next {
                Below::Branch(branch) => {
                    path[depth] = (branch, self.branches[branch as usize].gaps(simd, point));
                    depth += 1;
                }
                Below::Leaf(leaf) => {
                    let leaf = &self.leaves[leaf as usize];
                    let mut squares = leaf.gaps(simd, point);
                    if let Some(is_wanted) = is_wanted {
                        let bar =
                            leaf.sites.map(|it| if is_wanted(it) { 0.0 } else { f64::INFINITY });
                        squares += f64x8::simd_from(simd, bar);
                    }
                    reach = smaller(reach, squares.reduce_min().sqrt() + leaf.slack + rounding);
                    let mut near = within(squares, reach + leaf.slack);
                    while near != 0 {
                        let lane = near.trailing_zeros() as usize;
                        found.push((leaf.sites[lane], squares[lane].sqrt() - leaf.slack));
                        near &= near - 1;
                    }
                }
            }
            next = loop {
                let Some((branch, squares)) = path[..depth].last_mut() else { return reach };
                if within(*squares, reach) == 0 {
                    depth -= 1;
                    continue;
                }
                let lane =
                    squares.simd_eq(squares.reduce_min()).to_bitmask().trailing_zeros() as usize;
                *squares =
                    lanes.simd_eq(lane as f64).select(f64x8::splat(simd, f64::INFINITY), *squares);
                break self.branches[*branch as usize].below[lane];
            };
        }
    }
}

impl Branch {
    /// The square of the chord to each box.
    #[inline(always)]
    fn gaps<S: Simd>(&self, simd: S, point: &[f64; 3]) -> f64x8<S> {
        let mut squares = f64x8::splat(simd, 0.0);
        for ((&low, &high), &x) in self.low.iter().zip(&self.high).zip(point) {
            let [low, high] = [f64x8::simd_from(simd, low), f64x8::simd_from(simd, high)];
            let gap = (low - x).max(f64x8::splat(simd, x) - high).max(0.0);
            squares += gap * gap;
        }
        squares
    }
}

impl Leaf {
    /// Also gives a box around the segments.
    fn new(
        sites: [Id; LEAF],
        ends: &dyn Fn(Id) -> [[f64; 3]; 2],
        surface: Surface,
    ) -> (Self, Bounds<3>) {
        let ends = sites.map(ends);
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
            sites,
        };
        (leaf, Bounds { low: low.map(|x| x - slack), high: high.map(|x| x + slack) })
    }

    /// The square of the chord to each segment's chord.
    #[inline(always)]
    fn gaps<S: Simd>(&self, simd: S, point: &[f64; 3]) -> f64x8<S> {
        let zero = f64x8::splat(simd, 0.0);
        let (mut offsets, mut along, mut squares) = ([zero; 3], zero, zero);
        for (axis, offset) in offsets.iter_mut().enumerate() {
            *offset = f64x8::splat(simd, point[axis]) - f64x8::simd_from(simd, self.starts[axis]);
            along += *offset * f64x8::simd_from(simd, self.steps[axis]);
        }
        let shares = (along * f64x8::simd_from(simd, self.inverses)).min(1.0).max(0.0);
        for (offset, step) in offsets.into_iter().zip(self.steps) {
            let gap = offset - shares * f64x8::simd_from(simd, step);
            squares += gap * gap;
        }
        squares
    }
}

/// A bit for each of some squares that is finite, and at most that of `reach`.
#[inline(always)]
fn within<S: Simd>(squares: f64x8<S>, reach: f64) -> u64 {
    squares.simd_le(smaller(reach * reach, f64::MAX)).to_bitmask()
}

/// Three unit vectors at right angles. On the globe the last points towards `centre`.
fn axes_around(centre: [f64; 3], surface: Surface) -> [[f64; 3]; 3] {
    let [x, y, z] = centre;
    if surface != Surface::Globe || !centre.iter().all(|it| it.is_finite()) {
        return [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    }
    let (sin_lon, cos_lon) = y.atan2(x).sin_cos();
    let (sin_lat, cos_lat) = z.atan2(x.hypot(y)).sin_cos();
    let north = [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat];
    [[-sin_lon, cos_lon, 0.0], north, [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]]
}

#[inline]
fn turned(axes: &[[f64; 3]; 3], point: &[f64; 3]) -> [f64; 3] {
    std::array::from_fn(|axis| vector::dot(&axes[axis], point))
}

fn lanes(points: [[f64; 3]; LEAF]) -> Lanes {
    std::array::from_fn(|axis| points.map(|point| point[axis]))
}

/// Well above the rounding of a short formula on a position.
fn rounding_at(point: &[f64; 3]) -> f64 {
    let size: f64 = point.iter().map(|x| x.abs()).sum();
    4.0 * vector::rounding::<3>() * size + limits::MIN_DISTANCE
}
