//! From checked polygons to a triangulation whose walls are tight.
//!
//! The obstacles, the floor and each zone are a layer each. They are wrapped onto their surface, widened by the
//! clearance, and then welded and sealed together.

use super::boundary::ring_sides;
use super::layout::MapLayout;
use super::mesh::{Constrained, Layer, NameSets, OBSTACLES, OUTSIDE, Rounding, Welded};
use super::polygon::Polygon;
use super::predicates::{MapPoint, Position, has_long_fraction, is_f32};
use super::{clearance, globe};
use crate::control::Control;
use crate::geometry::Id;
use crate::{Error, Result, Surface};

/// Welding would leave little of a map that is fewer seams across than this.
const LEAST_SEAMS: f64 = 256.0;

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
    let bounds = layout.bounds();
    let seam = Rounding::default().at(&bounds.low);
    if surface == Surface::Flat
        && (f64::MIN_POSITIVE..LEAST_SEAMS * seam).contains(&bounds.diameter())
    {
        let what = "a map smaller than 2e-10 of its coordinates";
        return Err(Error::Unsupported { what, reason: "move it nearer to the origin" });
    }
    let floor = layout.within.as_deref().map(|rooms| (OUTSIDE, rooms));
    let all =
        [(OBSTACLES, &layout.avoid[..])].into_iter().chain(floor).chain(zones.iter().copied());
    let mut layers: Vec<Layer> = all
        .map(|(number, polygons)| {
            Layer::new(number, polygons.iter().flat_map(Polygon::rings).flat_map(ring_sides))
        })
        .collect();
    if surface == Surface::Globe {
        let room = globe::wrap_layers(&mut layers, clearance::deviation(clearance), control)?;
        if room <= clearance::MOST_EXCESS * clearance {
            let name = "the clearance";
            let expected = "small enough to leave some part of the globe far from all sides";
            return Err(Error::InvalidParameter { name, value: clearance, expected });
        }
    } else if is_single_precision(&layers) {
        let mut map = Welded::numbered(surface, layers.iter().map(|layer| &layer.sides[..]));
        let rounding = Rounding::of(&map);
        map.weld(surface, |point| rounding.in_single_precision(point));
        Layer::replace_sides(&mut layers, &map);
    }
    for layer in &mut layers {
        if layer.number == OUTSIDE {
            layer.invert(surface, control)?;
        } else if clearance > 0.0 {
            layer.dissolve(surface, control)?;
        }
        if clearance > 0.0 {
            layer.sides = clearance::widen(surface, &layer.sides, clearance);
        }
    }
    Constrained::tight(surface, &layers, more, sets, control)
}

/// Whether the coordinates were rounded to `f32`: each is one, and some has a long fraction that fills it.
fn is_single_precision(layers: &[Layer]) -> bool {
    let coordinates = || layers.iter().flat_map(|layer| &layer.sides).flat_map(|side| side.from);
    let is_rounded = |x: f64| (x as f32).to_bits().trailing_zeros() < 3 && has_long_fraction(x);
    coordinates().all(is_f32) && coordinates().any(is_rounded)
}
