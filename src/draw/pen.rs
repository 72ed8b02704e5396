//! SVG's path data and text, in few bytes.

use std::fmt::{self, Write};

/// A position in the picture, with `y` downwards.
pub(super) type Pixel = [f64; 2];

/// Steps of the grid in one pixel. More allows a closer zoom, and takes more bytes.
pub(super) const STEPS: f64 = 10.0;

/// Bytes after which a new path is begun. XML parsers limit the length of an attribute.
const PATH_BYTES: usize = 1 << 16;

/// The height of text, in pixels.
pub(super) const FONT: f64 = 13.0;

/// Colours of middle brightness, which stand out from both white and black.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Ink {
    Grey,
    Blue,
    Green,
    Red,
    Orange,
    Purple,
    Sand,
}

impl fmt::Display for Ink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Ink::Grey => "#7d8590",
            Ink::Blue => "#3987e5",
            Ink::Green => "#1fa887",
            Ink::Red => "#e5484d",
            Ink::Orange => "#e8a013",
            Ink::Purple => "#b455e0",
            Ink::Sand => "#b08d57",
        })
    }
}

/// The nearest step of the grid.
pub(super) fn steps(pixels: f64) -> i64 {
    i64::from((pixels * STEPS).round() as i32)
}

/// Gathers lines and dots of one style. It displays as `path` elements.
#[derive(Default)]
pub(super) struct Pen {
    paths: Vec<String>,
    at: [i64; 2],
}

impl Pen {
    /// Closed rings in one path, however long, so that it can be filled.
    pub fn polygon(rings: &[Vec<Pixel>]) -> Self {
        let mut pen = Pen { paths: vec![String::new()], at: [0, 0] };
        for (first, rest) in rings.iter().filter_map(|ring| ring.split_first()) {
            pen.step('m', first.map(steps));
            for to in rest.iter().chain([first]).map(|pixel| pixel.map(steps)) {
                if to != pen.at {
                    pen.step('l', to);
                }
            }
        }
        pen
    }

    /// A line that is shorter than a step leaves no trace.
    pub fn line(&mut self, from: Pixel, to: Pixel) {
        let from = from.map(steps);
        let to = to.map(steps);
        if from != to {
            self.go(from);
            self.step('l', to);
        }
    }

    /// A dot is a line without length, with round ends.
    pub fn dot(&mut self, at: Pixel) {
        self.go(at.map(steps));
        if let Some(path) = self.paths.last_mut().filter(|path| !path.ends_with("h0")) {
            path.push_str("h0");
        }
    }

    fn go(&mut self, to: [i64; 2]) {
        if self.paths.last().is_none_or(|path| path.len() > PATH_BYTES) {
            self.paths.push(String::new());
            self.at = [0, 0];
        } else if self.at == to {
            return;
        }
        self.step('m', to);
    }

    fn step(&mut self, command: char, to: [i64; 2]) {
        let x = to[0] - self.at[0];
        let y = to[1] - self.at[1];
        if let Some(path) = self.paths.last_mut() {
            let _ = write!(path, "{command}{x}{}{y}", if y < 0 { "" } else { " " });
        }
        self.at = to;
    }
}

impl fmt::Display for Pen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.paths.iter().try_for_each(|path| write!(f, r#"<path d="{path}"/>"#))
    }
}

/// Displays text as XML. Characters that XML cannot hold become U+FFFD.
pub(crate) struct Xml<'a>(pub &'a str);

impl fmt::Display for Xml<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' | '\t' | '\n' | '\r' => write!(f, "&#{};", u32::from(c)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(c),
        })
    }
}
