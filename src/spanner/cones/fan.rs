//! The cones around a point, and the stretch that their width guarantees.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use crate::geometry::vector;

/// The most cones. Every point searches each of them.
pub(super) const MAX_CONES: usize = 1 << 20;

/// What rounding can take from the progress of an edge, with room to spare: it moves the walls,
/// and the choice between two points that are almost equally near.
const ROUNDING: f64 = 1e-13;

/// The offsets `v` with `normal·v > 0`, or `≥ 0` if it is closed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Wall<const D: usize> {
    pub normal: [f64; D],
    pub is_closed: bool,
}

/// Cones in `D` dimensions that hold each direction exactly once. Neighbours share a wall bit for
/// bit, and it is closed in one of them.
pub(super) trait Fan<const D: usize, const WALLS: usize>: Sync {
    /// The walls of a cone. The first is open and has the cone's axis as its normal. It takes only
    /// the apex from what the others leave.
    fn walls(&self, cone: usize) -> [Wall<D>; WALLS];
}

/// The stretch of cones whose directions are all within `angle` of their axis, if it has a bound.
///
/// Let `q` be chosen in the cone at `p` that holds `v`, and let `r` be the point of the segment
/// `pv` that is as near as `q` by the rule's measure. For either rule `|pr| − |qr| ≥ c·|pq|`, where
/// `c = 1 − 2·sin(angle)`. So `|qv| ≤ |pv| − c·|pq|`, and by induction the stretch is at most
/// `1/c`.
pub(super) fn stretch_bound(angle: f64) -> Option<f64> {
    let progress = 1.0 - 2.0 * angle.min(FRAC_PI_2).sin() - ROUNDING;
    (progress > 0.0).then(|| 1.0 / progress)
}

/// Equal wedges of the plane, counterclockwise from the positive x-axis. Each owns its first ray.
#[derive(Debug, Clone, Copy)]
pub(super) struct Wedges {
    pub count: usize,
}

impl Wedges {
    /// The largest angle between a wedge's axis and a direction in it.
    pub fn half_angle(self) -> f64 {
        PI / self.count as f64
    }
}

impl Fan<2, 3> for Wedges {
    fn walls(&self, cone: usize) -> [Wall<2>; 3] {
        let [first, axis, last] = [0, 1, 2].map(|step| ray(2 * cone + step, 2 * self.count));
        [
            Wall { normal: axis, is_closed: false },
            Wall { normal: [-first[1], first[0]], is_closed: true },
            Wall { normal: [last[1], -last[0]], is_closed: false },
        ]
    }
}

/// The direction at `part/whole` of a turn. Multiples of 45° are exact, and so are opposites.
fn ray(part: usize, whole: usize) -> [f64; 2] {
    let quarters = 4 * part / whole;
    let rest = 4 * part % whole;
    let (sin, cos) = (FRAC_PI_2 * rest as f64 / whole as f64).sin_cos();
    let start = if 2 * rest == whole { [1.0, 1.0] } else { [cos, sin] };
    (0..quarters).fold(start, |[x, y], _| [-y, x])
}

/// Pyramids over a grid on each face of a cube, whose lines are at equal angles.
///
/// A direction belongs to the face of its largest coordinate, the first of them on a tie. Within a
/// face, a pyramid owns its walls towards lower coordinates.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pyramids {
    /// Cells along an edge of the cube.
    pub side: usize,
}

impl Pyramids {
    pub fn count(self) -> usize {
        6 * self.side * self.side
    }

    /// The largest angle between a pyramid's axis and a direction in it, which is at a corner.
    pub fn half_angle(self) -> f64 {
        // The other cells are mirror images of these.
        let cells = (0..self.side.div_ceil(2)).flat_map(|i| (0..=i).map(move |j| [i, j]));
        let chords = cells.flat_map(|cell| {
            let axis = self.axis(cell);
            self.corners(cell).map(|corner| vector::chord(&corner, &axis))
        });
        2.0 * (0.5 * chords.fold(0.0, f64::max)).asin()
    }

    /// Where a grid line crosses a face, from -1 to 1.
    fn slope(self, line: usize) -> f64 {
        let share = (2.0 * line as f64 - self.side as f64) / self.side as f64;
        if share.abs() == 1.0 { share } else { (FRAC_PI_4 * share).tan() }
    }

    /// The unit directions of a cell's corners, with the face's own axis first.
    fn corners(self, [i, j]: [usize; 2]) -> [[f64; 3]; 4] {
        [[i, j], [i + 1, j], [i, j + 1], [i + 1, j + 1]]
            .map(|[i, j]| unit([1.0, self.slope(i), self.slope(j)]))
    }

    fn axis(self, cell: [usize; 2]) -> [f64; 3] {
        let corners = self.corners(cell);
        unit(std::array::from_fn(|k| {
            (corners[0][k] + corners[3][k]) + (corners[1][k] + corners[2][k])
        }))
    }
}

impl Fan<3, 5> for Pyramids {
    fn walls(&self, cone: usize) -> [Wall<3>; 5] {
        let face = cone % 6;
        let cell = [cone / 6 % self.side, cone / 6 / self.side];
        let own = face / 2;
        let sign = [1.0, -1.0][face % 2];
        let place = |local: [f64; 3]| {
            let mut world = [sign * local[0], local[1], local[2]];
            world.rotate_right(own);
            world
        };
        let wall = |across: usize, is_upper: bool| {
            let line = cell[across] + usize::from(is_upper);
            let mut normal = [-self.slope(line), 0.0, 0.0];
            normal[across + 1] = 1.0;
            let is_edge = line == 0 || line == self.side;
            Wall {
                normal: place(vector::scale(&normal, if is_upper { -1.0 } else { 1.0 })),
                is_closed: if is_edge { own < (own + across + 1) % 3 } else { !is_upper },
            }
        };
        let front = Wall { normal: place(self.axis(cell)), is_closed: false };
        [front, wall(0, false), wall(0, true), wall(1, false), wall(1, true)]
    }
}

fn unit(direction: [f64; 3]) -> [f64; 3] {
    vector::scale(&direction, 1.0 / vector::norm(&direction))
}
