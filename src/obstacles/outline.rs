//! The sides of polygons as they lie on their surface, with any clearance around them.

use super::boundary::{Boundary, ring_sides};
use super::layout::MapLayout;
use super::polygon::Polygon;
use super::predicates::Position;
use super::{clearance, globe};
use crate::geometry::Bounds;
use crate::{Error, Result, Surface};

/// Closed chains of sides. The obstacle is where their winding number is not zero.
#[derive(Debug, Clone)]
pub(super) struct Outline {
    pub boundary: Boundary,
    /// A position on no side.
    pub probe: Position,
    /// The winding number there.
    pub winding: i32,
}

impl Outline {
    /// The sides of a checked layout as they are on the map, without clearance.
    pub fn on_map(layout: &MapLayout) -> Self {
        let sides = layout.polygons().flat_map(Polygon::rings).flat_map(ring_sides);
        Outline::flat(Boundary::new(Surface::Flat, sides), layout.winding_outside())
    }

    /// In the plane, with the winding number far away.
    pub fn flat(boundary: Boundary, winding: i32) -> Self {
        let Bounds { low, high } = Bounds::around(boundary.points.iter().chain([&[0.0; 3]]));
        Outline { boundary, probe: [2.0 * high[0] + 1.0, low[1], 0.0], winding }
    }

    /// From the map to the surface and the clearance of its layout. `others` are the vertices on the map of
    /// outlines that may share sides with it.
    pub fn on_surface(
        self,
        &MapLayout { surface, clearance, .. }: &MapLayout,
        others: &[Position],
    ) -> Result<Self> {
        if surface == Surface::Flat {
            return Ok(Outline::flat(clearance::widen(self.boundary, clearance), self.winding));
        }
        let arcs = globe::wrap(&self.boundary, others, clearance::deviation(clearance))?;
        // Far from all sides, the map and the globe agree, and the clearance changes nothing.
        let (place, gap) = globe::farthest_probe(&arcs);
        if gap <= clearance::MOST_EXCESS * clearance {
            let expected = "small enough to leave some part of the globe far from all sides";
            return Err(Error::InvalidParameter {
                name: "the clearance",
                value: clearance,
                expected,
            });
        }
        Ok(Outline {
            boundary: clearance::widen(arcs, clearance),
            probe: surface.position_of(place),
            winding: self.winding + globe::winding_on_map(&self.boundary, place),
        })
    }
}
