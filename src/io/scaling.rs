//! How numbers become the whole numbers of DIMACS, as the writer's comments state it.

/// A coordinate has the origin subtracted, and is then multiplied by a power of ten. So is a
/// length, without the origin.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scaling {
    pub exponent: i32,
    pub origin: [f64; 2],
}

/// The challenge gives places in millionths of a degree.
pub(super) const DEGREES: Scaling = Scaling { exponent: 6, origin: [0.0; 2] };

impl Scaling {
    pub fn scaled(self, value: f64) -> f64 {
        let factor = 10_f64.powi(self.exponent.saturating_abs());
        if self.exponent < 0 { value / factor } else { value * factor }
    }

    pub fn unscaled(self, value: f64) -> f64 {
        Scaling { exponent: self.exponent.saturating_neg(), ..self }.scaled(value)
    }

    /// What the comments of a file say, if the writer wrote them.
    pub fn stated<'a>(comments: impl Iterator<Item = &'a str>) -> Option<Scaling> {
        let mut exponent = None;
        let mut origin = [0.0; 2];
        for comment in comments {
            let words: Vec<_> = comment.split_whitespace().collect();
            match words[..] {
                ["c", "the", "origin", "is", x, y] => origin = [x.parse().ok()?, y.parse().ok()?],
                ["c", "lengths", "are", "multiplied", "by", factor, ..]
                | ["c", _, "and", _, "are", "multiplied", "by", factor, ..] => {
                    exponent = factor.strip_prefix("1e").and_then(|it| it.parse().ok());
                }
                _ => {}
            }
        }
        Some(Scaling { exponent: exponent?, origin })
    }
}
