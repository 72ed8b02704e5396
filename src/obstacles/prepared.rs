//! Obstacles by their coordinates on the map, whatever the caller's type of place.

use super::layout::MapLayout;
use super::mesh::{Constrained, Located, Locator, NameSets};
use super::predicates::{MapPoint, Position};
use super::tangents::{FreeMesh, IS_OPEN};
use super::validate::{check_point, checked_layout};
use super::walls::triangulate;
use crate::control::Control;
use crate::{Result, Surface};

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
