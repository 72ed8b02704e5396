//! The ends of lines in a k-d tree, which finds those that lie on a segment.

type Segment = [[f64; 2]; 2];

#[derive(Clone, Copy)]
pub(super) struct Tip {
    pub at: [f64; 2],
    pub place: u32,
    /// That of its line. A given point has none.
    pub level: Option<i32>,
}

/// The middle tip of a slice splits the others, by `x` and by `y` in turn.
pub(super) struct TipTree {
    tips: Vec<Tip>,
    /// How far a tip may be from a segment, in the unit of `y`.
    reach: f64,
    is_globe: bool,
}

impl TipTree {
    pub fn new(mut tips: Vec<Tip>, reach: f64, is_globe: bool) -> Self {
        tips.sort_by_key(|tip| tip.place);
        tips.dedup_by_key(|tip| tip.place);
        arrange(&mut tips, 0);
        TipTree { tips, reach, is_globe }
    }

    /// Hands `visit` each tip within reach of a segment, with the share of the way at which it lies. That is 0
    /// or 1 if it is within reach of an end. A segment in degrees is straight on the map, where it was snapped.
    pub fn each_near(&self, [from, mut to]: Segment, mut visit: impl FnMut(&Tip, f64)) {
        let mut scale = 1.0;
        if self.is_globe {
            scale = libm::cos(from[1].to_radians()).max(1e-6);
            // Across the date line, a segment does not span the map.
            to[0] -= 360.0 * ((to[0] - from[0]) / 360.0).round();
        }
        let offset = |at: [f64; 2]| [(at[0] - from[0]) * scale, at[1] - from[1]];
        let [dx, dy] = offset(to);
        search(&self.tips, 0, [from, to], [self.reach / scale, self.reach], &mut |tip| {
            let [x, y] = offset(tip.at);
            let foot = ((x * dx + y * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
            let is_near = |share: &f64| {
                (x - share * dx).powi(2) + (y - share * dy).powi(2) <= self.reach.powi(2)
            };
            let shares = if foot > 0.5 { [1.0, foot] } else { [0.0, foot] };
            shares.into_iter().find(is_near).into_iter().for_each(|share| visit(tip, share));
        });
    }
}

fn arrange(tips: &mut [Tip], axis: usize) {
    if tips.len() > 1 {
        let (low, _, high) =
            tips.select_nth_unstable_by(tips.len() / 2, |a, b| a.at[axis].total_cmp(&b.at[axis]));
        arrange(low, 1 - axis);
        arrange(high, 1 - axis);
    }
}

/// Visits at least the tips within `reach` of the segment on both axes.
fn search(
    tips: &[Tip],
    axis: usize,
    segment: Segment,
    reach: [f64; 2],
    visit: &mut impl FnMut(&Tip),
) {
    let (low, [middle, high @ ..]) = tips.split_at(tips.len() / 2) else { return };
    let sides = [(low, 1.0), (high, -1.0)].map(|(tips, sign)| {
        (tips, clipped(segment, axis, middle.at[axis] + sign * reach[axis], sign))
    });
    if sides.iter().all(|(_, part)| part.is_some()) {
        visit(middle);
    }
    for (tips, part) in sides {
        part.into_iter().for_each(|part| search(tips, 1 - axis, part, reach, visit));
    }
}

/// The part of a segment below a `bound`, or above it if the `sign` is negative.
fn clipped([a, b]: Segment, axis: usize, bound: f64, sign: f64) -> Option<Segment> {
    let [over_a, over_b] = [a, b].map(|end| sign * (end[axis] - bound));
    let crossing = || [0, 1].map(|it| a[it] + (b[it] - a[it]) * over_a / (over_a - over_b));
    match (over_a <= 0.0, over_b <= 0.0) {
        (true, true) => Some([a, b]),
        (true, false) => Some([a, crossing()]),
        (false, true) => Some([crossing(), b]),
        (false, false) => None,
    }
}
