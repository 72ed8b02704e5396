//! Directions as pseudo-angles, and sets of them.

/// A whole turn.
pub(super) const TURN: f64 = 4.0;

/// It grows counterclockwise from 0 to [`TURN`], by a half to one for each radian, and by exactly 2
/// over half a turn. The direction must not be zero.
#[inline]
pub(super) fn angle([x, y]: [f64; 2]) -> f64 {
    let share = x / (x.abs() + y.abs());
    if y >= 0.0 { 1.0 - share } else { 3.0 + share }
}

/// The directions from `low` to `high`. It is empty if `low` is greater, and may pass either end of a
/// turn.
#[derive(Debug, Clone, Copy)]
pub(super) struct Wedge {
    pub low: f64,
    pub high: f64,
}

impl Wedge {
    pub const ALL: Wedge = Wedge { low: 0.0, high: TURN };

    /// Counterclockwise from one angle to another.
    #[inline]
    pub fn between(low: f64, high: f64) -> Self {
        Wedge { low, high: if high < low { high + TURN } else { high } }
    }

    /// Around a direction, by the angle that has this cosine and sine, or any multiple of both.
    #[inline]
    pub fn around([x, y]: [f64; 2], cos: f64, sin: f64) -> Self {
        let middle = angle([x, y]);
        let [low, high] = [-sin, sin].map(|sin| angle([cos * x - sin * y, cos * y + sin * x]));
        let near =
            |end: f64| end + TURN * (f64::from(middle - end > 2.0) - f64::from(end - middle > 2.0));
        Wedge { low: near(low), high: near(high) }
    }

    #[inline]
    pub fn grown(self, margin: f64) -> Self {
        Wedge { low: self.low - margin, high: self.high + margin }
    }

    /// The same directions as two wedges within a turn, either of which may be empty.
    #[inline]
    fn parts(self) -> [Wedge; 2] {
        let none = Wedge { low: TURN, high: 0.0 };
        match self.high - self.low {
            width if width >= TURN => [Wedge::ALL, none],
            width if width >= 0.0 => {
                let mut low = self.low;
                let mut high = self.high;
                if !(0.0..TURN).contains(&low) {
                    let turns = (low / TURN).floor() * TURN;
                    (low, high) = (low - turns, high - turns);
                }
                [Wedge { low, high: high.min(TURN) }, Wedge { low: 0.0, high: high - TURN }]
            }
            _ => [none; 2],
        }
    }
}

/// Disjoint wedges within a turn, ascending.
#[derive(Debug, Default)]
pub(super) struct WedgeSet(Vec<Wedge>);

impl WedgeSet {
    pub fn fill(&mut self) {
        self.0.clear();
        self.0.push(Wedge::ALL);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn meets(&self, wedge: Wedge) -> bool {
        wedge.parts().iter().any(|part| {
            part.low <= part.high
                && self
                    .0
                    .get(self.0.partition_point(|own| own.high < part.low))
                    .is_some_and(|own| own.low <= part.high)
        })
    }

    /// Takes out the inside of a wedge.
    pub fn remove(&mut self, wedge: Wedge) {
        for Wedge { low, high } in wedge.parts().into_iter().filter(|part| part.low < part.high) {
            let start = self.0.partition_point(|own| own.high <= low);
            let end = self.0.partition_point(|own| own.low < high);
            if start < end {
                let rest =
                    [Wedge { high: low, ..self.0[start] }, Wedge { low: high, ..self.0[end - 1] }];
                self.0.splice(start..end, rest.into_iter().filter(|own| own.low < own.high));
            }
        }
    }

    /// The widest wedge of the set around an angle within a turn.
    pub fn around(&self, angle: f64) -> Option<Wedge> {
        let own = self
            .0
            .get(self.0.partition_point(|own| own.high < angle))
            .filter(|own| own.low <= angle)?;
        let first = self.0.first()?;
        let last = self.0.last()?;
        Some(Wedge {
            low: if own.low == 0.0 && last.high == TURN { last.low - TURN } else { own.low },
            high: if own.high == TURN && first.low == 0.0 { first.high + TURN } else { own.high },
        })
    }
}
