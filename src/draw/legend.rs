//! The legend under a picture, and its scale bar.

use std::fmt::{self, Formatter};

use super::frame::{Frame, MARGIN, Projection};
use super::pen::{FONT, Ink, Pixel, Xml, steps};

/// The height of a row, in pixels.
const ROW: f64 = 20.0;

/// The width of a symbol, and the most of a scale bar.
const SYMBOL: f64 = 14.0;
const LONGEST_BAR: f64 = 100.0;

/// How an entry shows what it names.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Dot,
    Line,
    Dashes,
    Patch,
    /// A scale bar of this many pixels.
    Bar(f64),
}

impl Symbol {
    fn width(self) -> f64 {
        if let Symbol::Bar(pixels) = self { pixels } else { SYMBOL }
    }
}

pub(super) type Entry = (Symbol, Ink, String);

/// Its entries, each with the place where it starts.
pub(super) struct Legend(Vec<(Pixel, Entry)>);

impl Legend {
    /// A row that is full runs on into the next.
    pub fn new(frame: &Frame, entries: impl Iterator<Item = Entry>) -> Self {
        let mut at = [MARGIN, frame.height + 0.6 * ROW];
        let place = |entry: Entry| {
            let width = entry.0.width() + FONT * (1.4 + 0.56 * entry.2.chars().count() as f64);
            if at[0] > MARGIN && at[0] + width > frame.width {
                at = [MARGIN, at[1] + ROW];
            }
            let start = at;
            at[0] += width;
            (start, entry)
        };
        Legend(entries.chain(scale_bar(frame)).map(place).collect())
    }

    /// Where its last row ends, if it has any.
    pub fn bottom(&self) -> Option<f64> {
        self.0.last().map(|(at, _)| (at[1] + 0.6 * ROW).round())
    }
}

impl fmt::Display for Legend {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for &([x, y], (symbol, ink, ref text)) in &self.0 {
            let [left, base] = [x + symbol.width() + 0.4 * FONT, y + 0.35 * FONT].map(steps);
            let [x, y, width] = [x, y, symbol.width()].map(steps);
            write!(f, r#"<path fill="none" stroke="{ink}" d="M{x} {y}"#)?;
            match symbol {
                Symbol::Dot => write!(f, r#"m70 0h0" stroke-width="100" stroke-linecap="round""#),
                Symbol::Line => write!(f, r#"h{width}" stroke-width="25""#),
                Symbol::Dashes => {
                    write!(f, r#"h{width}" stroke-width="25" stroke-dasharray="55 30""#)
                }
                Symbol::Patch => write!(f, r#"h{width}" stroke-width="110" opacity=".45""#),
                Symbol::Bar(_) => {
                    write!(f, r#"m0-40v70h{width}v-70" stroke-width="15" class="scale""#)
                }
            }?;
            writeln!(
                f,
                r#"/><text x="{left}" y="{base}" fill="{}">{}</text>"#,
                Ink::Grey,
                Xml(text)
            )?;
        }
        Ok(())
    }
}

/// The longest bar that stands for 1, 2 or 5 times a power of ten. In the plane it is in the points' own unit.
fn scale_bar(frame: &Frame) -> Option<Entry> {
    let pixel = frame.pixel_length()?;
    let power = (LONGEST_BAR * pixel).log10().floor() as i32;
    let length = |digit: &u8| format!("{digit}e{power}").parse::<f64>().ok();
    let length = [5, 2, 1].iter().filter_map(length).find(|it| it / pixel <= LONGEST_BAR)?;
    let text = match (frame.projection, power) {
        (Projection::Globe, 3..) => format!("{} km", length / 1e3),
        (Projection::Globe, _) => format!("{length} m"),
        (_, -4..=6) => length.to_string(),
        _ => format!("{length:e}"),
    };
    Some((Symbol::Bar(length / pixel), Ink::Grey, text))
}
