//! The sides of polygons, cut at every vertex that lies on them, with opposite sides cancelled.

use std::collections::HashMap;
use std::convert::Infallible;
use std::ops::{ControlFlow, Range};

use super::predicates::{MapPoint, Position};
use crate::Surface;
use crate::geometry::{BallTree, BoundingBall, Id};

/// The most sides of a run.
const RUN: usize = 8;

/// The winding number is greater by `weight` on its left than on its right.
#[derive(Debug, Clone, Copy)]
pub(super) struct DirectedSide<V = Id> {
    pub from: V,
    pub to: V,
    pub weight: i32,
}

impl<V> DirectedSide<V> {
    /// The same side with both ends converted.
    pub fn map<W>(self, mut convert: impl FnMut(V) -> W) -> DirectedSide<W> {
        DirectedSide { from: convert(self.from), to: convert(self.to), weight: self.weight }
    }

    /// The same side from its other end, with the same winding numbers on its hands.
    pub fn reversed(self) -> Self {
        DirectedSide { from: self.to, to: self.from, weight: -self.weight }
    }
}

impl<V: PartialOrd> DirectedSide<V> {
    /// From its lesser end.
    pub fn ascending(self) -> Self {
        if self.to < self.from { self.reversed() } else { self }
    }
}

/// Consecutive sides, between which no other side ends.
#[derive(Debug, Clone)]
pub(super) struct Run {
    /// Its vertices among the boundary's `path`.
    range: Range<usize>,
    pub weight: i32,
}

#[derive(Debug, Clone)]
pub(super) struct Boundary {
    pub surface: Surface,
    pub places: Vec<MapPoint>,
    pub points: Vec<Position>,
    pub runs: Vec<Run>,
    path: Vec<Id>,
}

/// The sides of a ring, from each vertex to the next.
pub(super) fn ring_sides(ring: &[MapPoint]) -> impl Iterator<Item = DirectedSide<MapPoint>> {
    let ends = ring.iter().zip(ring.iter().cycle().skip(1));
    ends.map(|(&from, &to)| DirectedSide { from, to, weight: 1 })
}

impl Boundary {
    /// The sides must form closed rings.
    pub fn new(surface: Surface, sides: impl Iterator<Item = DirectedSide<MapPoint>>) -> Self {
        let mut places = Vec::new();
        let mut points = Vec::new();
        let mut numbers = HashMap::new();
        let mut number = |place: MapPoint| {
            let point = surface.position_of(place);
            *numbers.entry(point.map(f64::to_bits)).or_insert_with(|| {
                places.push(place);
                points.push(point);
                points.len() as Id - 1
            })
        };
        let sides = sides.map(|it| DirectedSide {
            from: number(it.from),
            to: number(it.to),
            weight: it.weight,
        });
        let sides: Vec<_> = sides.filter(|side| side.from != side.to).collect();
        let sides = cancel(cut(surface, &points, &sides));
        Boundary::of(surface, places, points, &sides)
    }

    /// Opposite sides are kept.
    pub fn with_lines(surface: Surface, sides: &[DirectedSide<MapPoint>]) -> Self {
        let mut ends = Boundary::new(surface, [].into_iter());
        let mut numbers = HashMap::new();
        let mut number = |place: MapPoint| {
            *numbers.entry(place.map(f64::to_bits)).or_insert_with(|| {
                ends.places.push(place);
                ends.points.push(surface.position_of(place));
                ends.points.len() as Id - 1
            })
        };
        let sides: Vec<_> = sides.iter().map(|side| side.map(&mut number)).collect();
        Boundary::of(surface, ends.places, ends.points, &sides)
    }

    fn of(
        surface: Surface,
        places: Vec<MapPoint>,
        points: Vec<Position>,
        sides: &[DirectedSide],
    ) -> Self {
        let (runs, path) = chain(points.len(), sides);
        Boundary { surface, places, points, runs, path }
    }

    #[inline]
    pub fn point(&self, vertex: Id) -> &Position {
        &self.points[vertex as usize]
    }

    /// The vertices of a run, with both ends.
    #[inline]
    pub fn vertices(&self, run: Id) -> &[Id] {
        &self.path[self.runs[run as usize].range.clone()]
    }

    pub fn sides_of(&self, run: Id) -> impl Iterator<Item = DirectedSide> {
        let weight = self.runs[run as usize].weight;
        self.vertices(run).windows(2).map(move |two| DirectedSide {
            from: two[0],
            to: two[1],
            weight,
        })
    }

    pub fn sides(&self) -> impl Iterator<Item = DirectedSide> {
        (0..self.runs.len() as Id).flat_map(|run| self.sides_of(run))
    }
}

/// Cuts each side at the vertices that lie on it.
pub(super) fn cut(
    surface: Surface,
    points: &[Position],
    sides: &[DirectedSide],
) -> Vec<DirectedSide> {
    let tree = BallTree::new(&points.iter().copied().map(BoundingBall::at).collect::<Vec<_>>());
    let mut pieces = Vec::with_capacity(sides.len());
    let mut stops = Vec::new();
    for &DirectedSide { mut from, to, weight } in sides {
        let [a, b] = [from, to].map(|end| &points[end as usize]);
        let ControlFlow::Continue(()) =
            tree.visit::<Infallible>(surface.corridor(*a, *b), |vertex| {
                let c = &points[vertex as usize];
                let is_on = c != a && c != b && surface.is_within(a, b, c);
                stops.extend(is_on.then_some(vertex));
                ControlFlow::Continue(())
            });
        let is_before =
            |p: Id, q: Id| surface.is_ahead(&points[p as usize], b, &points[q as usize]);
        stops.sort_unstable_by(|&p, &q| is_before(q, p).cmp(&is_before(p, q)));
        for to in stops.drain(..).chain([to]) {
            pieces.push(DirectedSide { from: std::mem::replace(&mut from, to), to, weight });
        }
    }
    pieces
}

/// One side of positive weight for each two vertices, unless their sides cancel.
fn cancel(mut sides: Vec<DirectedSide>) -> Vec<DirectedSide> {
    let reverse =
        |side: DirectedSide| DirectedSide { from: side.to, to: side.from, weight: -side.weight };
    sides.iter_mut().filter(|side| side.from > side.to).for_each(|side| *side = reverse(*side));
    sides.sort_unstable_by_key(|side| [side.from, side.to]);
    let groups = sides.chunk_by(|a, b| a.from == b.from && a.to == b.to);
    let sums =
        groups.map(|all| DirectedSide { weight: all.iter().map(|it| it.weight).sum(), ..all[0] });
    sums.filter(|it| it.weight != 0)
        .map(|it| if it.weight < 0 { reverse(it) } else { it })
        .collect()
}

/// Each side in one run, and the vertices of the runs end to end.
fn chain(vertices: usize, sides: &[DirectedSide]) -> (Vec<Run>, Vec<Id>) {
    let mut degrees = vec![0_u32; vertices];
    let mut leaving = vec![0; vertices];
    for (number, side) in sides.iter().enumerate() {
        degrees[side.from as usize] += 1;
        degrees[side.to as usize] += 1;
        leaving[side.from as usize] = number;
    }
    let after = |side: usize| {
        let vertex = sides[side].to as usize;
        (degrees[vertex] == 2).then(|| leaving[vertex])
    };
    let mut runs = Vec::new();
    let mut path = Vec::new();
    let mut is_used = vec![false; sides.len()];
    let heads = (0..sides.len()).filter(|&side| degrees[sides[side].from as usize] != 2);
    for head in heads.chain(0..sides.len()) {
        let mut next = Some(head);
        while let Some(first) = next.filter(|&side| !is_used[side]) {
            let start = path.len();
            path.push(sides[first].from);
            while let Some(side) = next.filter(|&side| !is_used[side] && path.len() - start <= RUN)
            {
                is_used[side] = true;
                path.push(sides[side].to);
                next = after(side);
            }
            let weight = sides[first].weight;
            runs.push(Run { range: start..path.len(), weight });
        }
    }
    (runs, path)
}
