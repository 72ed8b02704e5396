//! Numbers in circles, each beside what it names and clear of the others.

use std::f64::consts::TAU;
use std::fmt::{self, Formatter};

use super::frame::Frame;
use super::pen::{FONT, Ink, Pixel, steps};

/// In pixels.
const RADIUS: f64 = 10.0;

/// The directions in which a place is sought, and the rings. More find room in a crowd, farther off.
const DIRECTIONS: u32 = 12;
const RINGS: u32 = 4;

/// Numbers some lines from 1. Each is given by its pixels, and is tied to its number at its middle.
pub(super) fn draw(f: &mut Formatter<'_>, frame: &Frame, lines: &[Vec<Pixel>]) -> fmt::Result {
    let mut placed: Vec<Pixel> = Vec::new();
    for (line, rank) in lines.iter().zip(1..) {
        let anchor = middle(line);
        let at = free_place(anchor, frame, lines, &placed);
        placed.push(at);
        let [from_x, from_y, x, y] = [anchor[0], anchor[1], at[0], at[1]].map(steps);
        let (ink, radius, base) = (Ink::Red, steps(RADIUS), steps(at[1] + 0.35 * FONT));
        writeln!(
            f,
            r##"<g class="rank"><path d="M{from_x} {from_y}L{x} {y}" stroke="{ink}" stroke-width="10"/><circle cx="{x}" cy="{y}" r="{radius}" fill="#fff" stroke="{ink}" stroke-width="15"/><text x="{x}" y="{base}" text-anchor="middle" font-weight="bold" fill="#222">{rank}</text></g>"##
        )?;
    }
    Ok(())
}

fn middle(line: &[Pixel]) -> Pixel {
    let [a, b] = [line[(line.len() - 1) / 2], line[line.len() / 2]];
    [0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])]
}

/// The nearest place around an anchor that hides nothing, or else the one with the most room.
fn free_place(anchor: Pixel, frame: &Frame, lines: &[Vec<Pixel>], placed: &[Pixel]) -> Pixel {
    let room = |[x, y]: Pixel| {
        let to_lines =
            lines.iter().flat_map(|it| it.windows(2)).map(|two| gap([x, y], two[0], two[1]) - 5.0);
        let to_badges = placed.iter().map(|&other| gap([x, y], other, other) - RADIUS - 3.0);
        to_lines
            .chain(to_badges)
            .chain([x, y, frame.width - x, frame.height - y])
            .fold(RADIUS, f64::min)
    };
    let mut best = (f64::NEG_INFINITY, anchor);
    for step in 0..RINGS * DIRECTIONS {
        let reach = RADIUS * (2.2 + 1.5 * f64::from(step / DIRECTIONS));
        let (sin, cos) =
            libm::sincos(TAU * (f64::from(step % DIRECTIONS) + 1.5) / f64::from(DIRECTIONS));
        let at = [anchor[0] + reach * cos, anchor[1] - reach * sin];
        if room(at) > best.0 {
            best = (room(at), at);
        }
    }
    best.1
}

/// The distance from a pixel to a segment.
fn gap([x, y]: Pixel, a: Pixel, b: Pixel) -> f64 {
    let ([x, y], [u, v]) = ([x - a[0], y - a[1]], [b[0] - a[0], b[1] - a[1]]);
    let share = ((x * u + y * v) / (u * u + v * v).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    libm::hypot(x - share * u, y - share * v)
}
