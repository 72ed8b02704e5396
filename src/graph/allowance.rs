//! How long a path may be and still count as within a stretch. Whatever drops an edge or passes a
//! pair takes its rounding from here, so that a construction and its check agree.

/// A path may be longer than allowed by this share, so that exact ties count however they round.
const TIE: f64 = 1e-13;

/// The stretch to ask of paths between points, whose distances are rounded themselves. The weights
/// of a caller's graph are exact, and need no such room.
pub(crate) fn with_ties(stretch: f64) -> f64 {
    stretch * (1.0 + TIE)
}

/// The longest path within a stretch, as a limit for [`Dijkstra::reaches`](super::Dijkstra::reaches).
#[inline]
pub(crate) fn limit(stretch: f64, distance: f64) -> f64 {
    let length = stretch * distance;
    // A product that underflows may have been rounded up by a large share of itself.
    if length.is_subnormal() { length.next_down() } else { length.min(f64::MAX) }
}
