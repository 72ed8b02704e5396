//! The sides of polygons, each with its step in the winding number.

use crate::geometry::Id;

/// The winding number is greater by `weight` on its left than on its right.
#[derive(Debug, Clone, Copy)]
pub(super) struct DirectedSide<V = Id> {
    pub from: V,
    pub to: V,
    pub weight: i32,
}

impl<V> DirectedSide<V> {
    /// The same side with both ends converted.
    pub fn map<W>(self, mut convert: impl FnMut(V) -> W) -> DirectedSide<W> {
        DirectedSide { from: convert(self.from), to: convert(self.to), weight: self.weight }
    }
}

impl<V: PartialOrd> DirectedSide<V> {
    /// The same side from its lesser end, with the same winding numbers on its hands.
    pub fn ascending(self) -> Self {
        if self.to < self.from {
            DirectedSide { from: self.to, to: self.from, weight: -self.weight }
        } else {
            self
        }
    }
}

/// The sides of a ring, from each vertex to the next.
pub(super) fn ring_sides<V: Copy>(ring: &[V]) -> impl Iterator<Item = DirectedSide<V>> {
    let ends = ring.iter().zip(ring.iter().cycle().skip(1));
    ends.map(|(&from, &to)| DirectedSide { from, to, weight: 1 })
}
