//! The ring decomposition, built only along the way to the pairs that are asked for.

use std::collections::HashMap;

use rand::RngExt;

use super::cuts::{PointCut, cuts_of, ring_split};
use super::hierarchy::most_central;
use super::refine::{Step, far_from, step};
use crate::geometry::Split;
use crate::geometry::{Bounds, CellId, Cells, Id};
use crate::random::generator;

/// The small side of the pair that covers two points.
#[derive(Debug, Clone, Copy)]
pub(crate) struct HubSide {
    pub hub: Id,
    /// Which of the two points is on the hub's side.
    pub near: Id,
}

/// A subproblem that has been split.
struct Level {
    split: Split,
    /// The levels of the inside, the ring and the outside, or 0 before they are split.
    parts: [usize; 3],
    /// Their seeds, so that the order in which they are split changes nothing.
    seeds: [u64; 3],
    /// The roots of inside × outside and of ring × rest.
    cuts: [Option<Roots>; 2],
}

#[derive(Clone, Copy)]
struct Roots {
    left: CellId,
    /// The right side without the points that are far from all of the left.
    near: CellId,
}

/// A ring decomposition of distinct points. It is one fixed decomposition, whatever is asked of it
/// later, so the paper's bounds hold for the pairs that it returns.
pub(crate) struct LazyRing<'a, const D: usize> {
    points: &'a [[f64; D]],
    separation: f64,
    seed: u64,
    levels: Vec<Level>,
    cells: Cells<D>,
    hubs: HashMap<CellId, Id>,
}

impl<'a, const D: usize> LazyRing<'a, D> {
    pub fn new(points: &'a [[f64; D]], separation: f64, seed: u64) -> Self {
        let cells = Cells::default();
        let hubs = HashMap::new();
        LazyRing { points, separation, seed, levels: Vec::new(), cells, hubs }
    }

    /// Finds the pair that covers two different points.
    pub fn locate(&mut self, ends: [Id; 2]) -> HubSide {
        let (Roots { left, near }, mut ordered) = self.cut_between(ends);
        let points = self.points;
        let mut pair = [left, near];
        let holds = |cells: &Cells<D>, cell: CellId, id: Id| {
            let bounds = cells.bounds(cell);
            bounds.union(&Bounds::at(&points[id as usize])) == *bounds
        };
        let is_far = far_from(points, *self.cells.bounds(left), self.separation)(&mut ordered[1]);
        let side = loop {
            if is_far {
                break 0;
            }
            match step(points, &mut self.cells, pair, self.separation) {
                Step::Separated { small, .. } => break usize::from(small != pair[0]),
                Step::Split { halves, whole } => {
                    let side = usize::from(whole == pair[0]);
                    pair[side] = halves[usize::from(!holds(&self.cells, halves[0], ordered[side]))];
                }
            }
        };
        // Splits reorder a cell's points, so ties are broken by their numbers.
        let hub = *self.hubs.entry(pair[side]).or_insert_with(|| {
            let mut ids = self.cells.ids(pair[side]).to_vec();
            ids.sort_unstable();
            most_central(points, &ids, self.cells.bounds(pair[side]))
        });
        HubSide { hub, near: ordered[side] }
    }

    /// The cut between two points, and the points with the one on its left first.
    fn cut_between(&mut self, [a, b]: [Id; 2]) -> (Roots, [Id; 2]) {
        const RING: usize = 1;
        if self.levels.is_empty() {
            self.add_level((0..self.points.len() as Id).collect::<Vec<_>>(), self.seed);
        }
        let mut at = 0;
        loop {
            let Split { inside, ring, outside } = &self.levels[at].split;
            let parts = [inside, ring, outside];
            let part = |id: Id| parts[..2].iter().position(|part| part.binary_search(&id).is_ok());
            let [of_a, of_b] = [a, b].map(|id| part(id).unwrap_or(2));
            if of_a != of_b {
                let is_a_left = of_a == RING || (of_b != RING && of_a < of_b);
                let roots = self.roots(at, usize::from(of_a == RING || of_b == RING));
                return (roots, if is_a_left { [a, b] } else { [b, a] });
            }
            if self.levels[at].parts[of_a] == 0 {
                let seed = self.levels[at].seeds[of_a];
                self.levels[at].parts[of_a] = self.add_level(parts[of_a].clone(), seed);
            }
            at = self.levels[at].parts[of_a];
        }
    }

    fn add_level(&mut self, ids: Vec<Id>, seed: u64) -> usize {
        let mut rng = generator(seed);
        let mut split = ring_split(self.points, &ids, &mut rng);
        for part in [&mut split.inside, &mut split.ring, &mut split.outside] {
            part.sort_unstable();
        }
        self.levels.push(Level { split, parts: [0; 3], seeds: rng.random(), cuts: [None; 2] });
        self.levels.len() - 1
    }

    fn roots(&mut self, level: usize, which: usize) -> Roots {
        let Level { split, cuts, .. } = &mut self.levels[level];
        *cuts[which].get_or_insert_with(|| {
            let PointCut { left, mut right } = cuts_of(split).nth(which).unwrap_or_default();
            let left = self.cells.add_root(self.points, left);
            let is_far = far_from(self.points, *self.cells.bounds(left), self.separation);
            right.retain_mut(|id| !is_far(id));
            Roots { left, near: self.cells.add_root(self.points, right) }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::apart;
    use crate::{Shape, Surface};

    #[test]
    fn a_hub_is_separated_from_the_far_point_and_stays_the_same() {
        for shape in [Shape::Uniform, Shape::Grid, Shape::Spiral, Shape::Outliers] {
            let points = shape.generate::<2>(300, 1);
            let mut ring = LazyRing::new(&points, 5.0, 2);
            let length =
                |a: Id, b: Id| apart(Surface::Flat, &points[a as usize], &points[b as usize]);
            let mut shared = 0;
            for (a, b) in (0..300).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let HubSide { hub, near } = ring.locate([a, b]);
                assert!(near == a || near == b);
                assert!(5.0 * length(hub, near) <= length(a, b), "{shape:?}");
                assert_eq!(ring.locate([b, a]).hub, hub);
                shared += usize::from(hub != near);
            }
            assert!(shared > 1000, "{shape:?}");
        }
    }
}
