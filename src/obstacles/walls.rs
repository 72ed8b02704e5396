//! From checked polygons to a triangulation whose walls are tight.
//!
//! The obstacles, the floor and each zone are a layer each. They are wrapped onto their surface, widened by the
//! clearance, and then welded and sealed together.

use super::boundary::{Boundary, ring_sides};
use super::layout::MapLayout;
use super::mesh::{Constrained, Layer, NameSets, OBSTACLES, OUTSIDE};
use super::polygon::Polygon;
use super::predicates::{MapPoint, Position};
use super::{clearance, globe};
use crate::control::Control;
use crate::geometry::Id;
use crate::{Error, Result, Surface};

/// The triangulation of a checked layout and its `zones`, each after the number of its name. It has room for
/// further vertices at `more` positions. Whatever is closed, no vertex has two open wedges.
pub(super) fn triangulate(
    layout: &MapLayout,
    zones: &[(Id, &[Polygon<MapPoint>])],
    more: &[Position],
    sets: &mut NameSets,
    control: &Control,
) -> Result<Constrained> {
    let &MapLayout { surface, clearance, .. } = layout;
    let floor = layout.within.as_deref().map(|rooms| (OUTSIDE, rooms));
    let all =
        [(OBSTACLES, &layout.avoid[..])].into_iter().chain(floor).chain(zones.iter().copied());
    let mut layers: Vec<Layer> = all
        .map(|(number, polygons)| {
            Layer::new(number, polygons.iter().flat_map(Polygon::rings).flat_map(ring_sides))
        })
        .collect();
    let (deviation, room) = (clearance::deviation(clearance), clearance::MOST_EXCESS * clearance);
    if surface == Surface::Globe && !globe::wrap_layers(&mut layers, deviation, room)? {
        let expected = "small enough to leave some part of the globe far from all sides";
        return Err(Error::InvalidParameter { name: "the clearance", value: clearance, expected });
    }
    for layer in &mut layers {
        if layer.number == OUTSIDE {
            layer.invert(surface, control)?;
        } else if clearance > 0.0 {
            layer.dissolve(surface, control)?;
        }
        if clearance > 0.0 {
            let border = Boundary::with_lines(surface, &layer.sides);
            let widened = clearance::widen(border, clearance);
            let place = |vertex: Id| widened.places[vertex as usize];
            layer.sides = widened.sides().map(|side| side.map(place)).collect();
        }
    }
    Constrained::tight(surface, &layers, more, sets, control)
}
