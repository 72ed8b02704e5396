//! Obstacles by their coordinates on the map, whatever the caller's type of place.

use super::layout::MapLayout;
use super::mesh::{Constrained, Located, Locator, NameSets};
use super::predicates::{MapPoint, Position};
use super::tangents::{FreeMesh, IS_OPEN};
use super::validate::{check_point, checked_layout};
use super::walls::triangulate;
use crate::control::Control;
use crate::geometry::{Id, vector};
use crate::graph::network::WeightedEdge;
use crate::{Result, Surface};

/// A bend within this share of its size from a straight line lies on it.
const STRAIGHT: f64 = 1e-12;

#[derive(Debug, Clone)]
pub(super) struct PreparedObstacles {
    /// Each polygon has the obstacle on its left.
    pub layout: MapLayout,
    pub space: FreeMesh,
    locator: Locator,
    /// The globe's triangulation without Steiner points. It has room for any points, unlike a frame in the plane.
    walls: Option<Constrained>,
}

impl PreparedObstacles {
    pub fn new(layout: &MapLayout, control: &Control) -> Result<Self> {
        let layout = checked_layout(layout, control)?;
        let mut built = triangulate(&layout, &[], &[], &mut NameSets::new(), control)?;
        let walls = (layout.surface == Surface::Globe).then(|| built.clone());
        built.refine(control)?;
        let mesh = built.mesh;
        let locator = Locator::new(&mesh);
        Ok(PreparedObstacles { layout, space: FreeMesh::new(mesh, Vec::new()), locator, walls })
    }

    /// A triangulation of the walls alone, with room for vertices at `more` positions.
    pub fn walls(&self, more: &[Position], control: &Control) -> Result<Constrained> {
        let build = || triangulate(&self.layout, &[], more, &mut NameSets::new(), control);
        self.walls.clone().map_or_else(build, Ok)
    }

    /// Where point number `point` is, or `None` if it is in an obstacle.
    pub fn locate(&self, place: MapPoint, point: usize) -> Result<Option<Located>> {
        let mesh = &self.space.mesh;
        check_point(mesh.surface, place, point)?;
        Ok(self.locator.locate_free(mesh, place))
    }

    pub fn locate_all(&self, places: &[MapPoint]) -> Result<Vec<Option<Located>>> {
        places.iter().zip(0..).map(|(&place, point)| self.locate(place, point)).collect()
    }

    /// The ends of the first edge that enters an obstacle. `line` gives the places along an edge, if it has any.
    pub fn first_blocked(
        &self,
        edges: &[WeightedEdge],
        places: &[MapPoint],
        line: &dyn Fn(usize) -> Vec<MapPoint>,
    ) -> Result<Option<[Id; 2]>> {
        let ends = self.locate_all(places)?;
        for (number, &WeightedEdge { from, to, .. }) in edges.iter().enumerate() {
            let line = line(number);
            let stops = if is_straight(self.layout.surface, &line) {
                vec![ends[from as usize], ends[to as usize]]
            } else {
                line.iter().map(|&bend| self.locate(bend, from as usize)).collect::<Result<_>>()?
            };
            if !stops.windows(2).all(|two| self.sees([two[0], two[1]])) {
                return Ok(Some([from, to]));
            }
        }
        Ok(None)
    }

    /// Where a point is, or with a `limit` where it is snapped to.
    pub fn place(&self, place: MapPoint, point: usize, limit: Option<f64>) -> Result<Located> {
        self.locator.place(&self.space.mesh, place, point, limit)
    }

    /// Whether both ends are free, and so is the straight way between them.
    pub fn sees(&self, ends: [Option<Located>; 2]) -> bool {
        let [Some(from), Some(to)] = ends else { return false };
        self.space.mesh.sees((&from.position, from.location), &to.position, &IS_OPEN)
    }
}

/// Whether a line has no bends but by rounding, like one that follows a great circle on a map.
fn is_straight(surface: Surface, line: &[MapPoint]) -> bool {
    let [first, bends @ .., last] = line else { return true };
    let ends = [first, last].map(|&end| surface.position_of(end));
    bends.iter().map(|&bend| surface.position_of(bend)).all(|bend| {
        let foot = surface.nearest_between(ends.each_ref(), &bend);
        vector::chord(&foot, &bend) <= STRAIGHT * vector::norm(&bend)
    })
}
