//! Polygons under a graph.

use std::fmt::{self, Formatter};

use super::frame::{Frame, Projection};
use super::legend::{Entry, Symbol};
use super::pen::{Ink, Pen};
use crate::geometry::Bounds;
#[cfg(feature = "obstacles")]
use crate::obstacles::{MapLayout, Polygon};
use crate::{LatLon, Point};

/// The picture takes in all polygons, unless that would shrink the graph by more than this.
const MOST_SHRINKING: f64 = 3.0;

/// What a polygon stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Ground {
    OpenZone,
    ClosedZone,
    Obstacle,
    /// What paths stay within.
    Floor,
}

impl Ground {
    /// From the bottom up, so that land shows through the zones at sea.
    pub const ALL: [Ground; 4] =
        [Ground::OpenZone, Ground::ClosedZone, Ground::Obstacle, Ground::Floor];

    /// An obstacle has an outline, since it may be a line.
    fn style(self) -> String {
        let [zone, closed, wall] = [Ink::Green, Ink::Red, Ink::Sand];
        match self {
            Ground::OpenZone => format!(
                r#"class="open" stroke="{zone}" stroke-width="10" stroke-dasharray="40 40""#
            ),
            Ground::ClosedZone => format!(
                r#"class="closed" fill="{closed}" fill-opacity=".2" stroke="{closed}" stroke-width="10""#
            ),
            Ground::Obstacle => format!(
                r#"class="obstacles" opacity=".5" fill="{wall}" stroke="{wall}" stroke-width="5""#
            ),
            Ground::Floor => {
                format!(r#"class="floor" opacity=".5" stroke="{wall}" stroke-width="40""#)
            }
        }
    }
}

/// A polygon, with its vertices as `[x, y]` or `[lon, lat]`.
#[derive(Debug, Clone)]
pub(super) struct Area {
    pub rings: Vec<Vec<[f64; 2]>>,
    pub ground: Ground,
}

#[cfg(feature = "obstacles")]
impl Area {
    pub fn of(polygon: &Polygon<[f64; 2]>, ground: Ground) -> Self {
        Area { rings: polygon.rings().map(<[_]>::to_vec).collect(), ground }
    }

    /// Its obstacles, and then its floor.
    pub fn of_layout(layout: &MapLayout) -> impl Iterator<Item = Area> {
        let floor = layout.within.iter().flatten().map(|it| Area::of(it, Ground::Floor));
        layout.avoid.iter().map(|it| Area::of(it, Ground::Obstacle)).chain(floor)
    }
}

/// The entries of the legend.
pub(super) fn entries(areas: &[Area]) -> impl Iterator<Item = Entry> {
    let all = [
        (Ground::Obstacle, Symbol::Patch, Ink::Sand, "obstacles"),
        (Ground::ClosedZone, Symbol::Patch, Ink::Red, "closed zones"),
        (Ground::OpenZone, Symbol::Dashes, Ink::Green, "open zones"),
    ];
    let shown = all.into_iter().filter(|entry| areas.iter().any(|area| area.ground == entry.0));
    shown.map(|(_, symbol, ink, text)| (symbol, ink, text.to_owned()))
}

/// The frame of a graph and the polygons around it.
pub(super) fn frame(
    projection: Projection,
    points: &[[f64; 3]],
    edges: &[[u32; 2]],
    areas: &[Area],
    size: f64,
) -> Frame {
    let narrow = Frame::around(projection, points, edges, size);
    if areas.is_empty() {
        return narrow;
    }
    let vertices =
        areas.iter().flat_map(|area| area.rings.iter().flatten()).map(|&[x, y]| match projection {
            Projection::Globe => LatLon::new(y, x).position(),
            _ => [x, y, 0.0],
        });
    let wide = Frame::around(
        projection,
        &points.iter().copied().chain(vertices).collect::<Vec<_>>(),
        edges,
        size,
    );
    if points.len() < 2 || narrow.scale <= MOST_SHRINKING * wide.scale { wide } else { narrow }
}

/// Writes a `path` for each polygon in the frame, and on the globe for each turn at which it is.
pub(super) fn draw(
    f: &mut Formatter<'_>,
    frame: &Frame,
    areas: &[Area],
    ground: Ground,
) -> fmt::Result {
    if areas.iter().all(|area| area.ground != ground) {
        return Ok(());
    }
    write!(f, r#"<g fill-rule="evenodd" {}>"#, ground.style())?;
    let turns: &[f64] =
        if frame.projection == Projection::Globe { &[-360.0, 0.0, 360.0] } else { &[0.0] };
    let shown = Bounds { low: [0.0; 2], high: [frame.width, frame.height] };
    for (area, turn) in areas
        .iter()
        .filter(|it| it.ground == ground)
        .flat_map(|it| turns.iter().map(move |turn| (it, turn)))
    {
        let pixels = |ring: &Vec<[f64; 2]>| {
            ring.iter().map(|&[x, y]| frame.map_pixel([x + turn, y])).collect::<Vec<_>>()
        };
        let rings: Vec<_> = area.rings.iter().map(pixels).collect();
        if Bounds::around(rings.iter().flatten()).gap(&shown) == 0.0 {
            // A barrier that is a line has two sides on one another, and no area to be seen by.
            let is_line = area.rings.first().is_some_and(|ring| is_line(ring));
            let width = if is_line { r#" stroke-width="30""# } else { "" };
            write!(f, "<g{width}>{}</g>", Pen::polygon(&rings))?;
        }
    }
    writeln!(f, "</g>")
}

/// Whether a ring goes back the way that it came.
fn is_line(ring: &[[f64; 2]]) -> bool {
    let closing = usize::from(ring.len() > 1 && ring.first() == ring.last());
    let inner = ring.get(1..ring.len() - closing).unwrap_or_default();
    inner.iter().eq(inner.iter().rev())
}
