//! The directions in which a path loses nothing by going to a *witness* first, and on from there with
//! the stretch.

use super::angles::{TURN, Wedge, WedgeSet};
use super::boundary::Boundary;
use super::predicates::Position;
use super::shadows::{Bearing, TangentPlane};
use crate::geometry::vector;

/// A witness is *isolated* if it sees all free positions within this share of its distance.
const ISOLATION: f64 = 1e-6;

/// A ray this near to a witness in pseudo-angle passes within that share, if the witness's bearing has
/// a margin of no more than this.
const BESIDE: f64 = 0.2 * ISOLATION;

/// A point or a corner that a sweep has seen.
pub(super) struct SeenWitness {
    direction: [f64; 2],
    pub bearing: Bearing,
    chord: f64,
    /// The cosine of the cone that it serves far away.
    least: f64,
    is_isolated: bool,
}

impl SeenWitness {
    pub fn new(boundary: &Boundary, view: &TangentPlane, point: &Position, stretch: f64) -> Self {
        let offset = vector::sub(point, &view.centre);
        let bearing = view.of_point(point);
        // Stepping aside and back costs this much of the cone.
        let chord = vector::norm(&offset);
        let aside = stretch.recip() + 2.0 * ISOLATION;
        let is_isolated = aside < 1.0
            && bearing.margin <= BESIDE
            && boundary.is_isolated(point, ISOLATION * chord);
        let least = if is_isolated { aside } else { stretch.recip() };
        SeenWitness { direction: view.project(&offset), bearing, chord, least, is_isolated }
    }

    /// Takes out of `wanted` what it serves from `radius` on, and tells whether it may serve more later.
    /// No side within that radius lies in a direction of `clear`.
    pub fn serve(&self, radius: f64, clear: &WedgeSet, wanted: &mut WedgeSet) -> bool {
        let SeenWitness { direction, bearing, chord, least, is_isolated } = *self;
        let cos = least + 0.5 * (1.0 - least * least) * chord / radius + 1e-12;
        if cos >= 1.0 || chord >= radius {
            return true;
        }
        let cone =
            Wedge::around(direction, cos, (1.0 - cos * cos).sqrt()).grown(-2.0 * bearing.margin);
        // All directions from a start that the witness sees to the one that is served must be clear.
        let mut serve_from = |start: Wedge| {
            let turns = (start.low / TURN).floor() * TURN;
            let Some(around) = clear.around(start.low - turns) else { return false };
            let [low, high] = [around.low, around.high].map(|end| end + turns);
            if low < start.low && start.high < high {
                wanted.remove(Wedge { low: cone.low.max(low), high: cone.high.min(high) });
            }
            true
        };
        if !is_isolated {
            return serve_from(bearing.outer());
        }
        let passing = bearing.wedge.grown(BESIDE);
        let hands = [passing.low, passing.high].map(|at| serve_from(Wedge { low: at, high: at }));
        wanted.remove(passing);
        hands.contains(&true)
    }
}
