//! Obstacles by their coordinates on the map, whatever the caller's type of place, and exact shortest
//! paths among them, by A* over the tangents between corners.

use std::sync::OnceLock;

use super::free_space::{FreeSpace, Turning};
use super::layout::MapLayout;
use super::outline::Outline;
use super::predicates::MapPoint;
use super::sectors::WindingSectors;
use super::sweep::{AngularSweep, SweepSource};
use super::validate::{check_point, checked_layout};
use super::{globe, snap};
use crate::control::{Control, Stage};
use crate::geometry::{Id, vector};
use crate::graph::{Arc, Dijkstra};
use crate::{Error, Result, Surface};

#[derive(Debug, Clone)]
pub(super) struct PreparedObstacles {
    /// Each polygon has the obstacle on its left.
    pub layout: MapLayout,
    pub space: FreeSpace,
    pub turnings: Vec<Turning>,
    /// On the globe without a clearance, the polygons as they are on the map, which has no obstacle far away.
    map: Option<FreeSpace>,
    tangents: TangentCache,
}

impl PreparedObstacles {
    pub fn new(layout: &MapLayout, control: &Control) -> Result<Self> {
        let layout = checked_layout(layout, control)?;
        let steps = control.counter(Stage::Polygons, 3);
        let on_map = Outline::on_map(&layout);
        steps.add(1)?;
        let needs_map = layout.surface == Surface::Globe && layout.clearance == 0.0;
        let map = needs_map.then(|| FreeSpace::new(Outline { winding: 0, ..on_map.clone() }));
        let outline = on_map.on_surface(&layout, &[])?;
        steps.add(1)?;
        let space = FreeSpace::new(outline);
        steps.add(1)?;
        let turnings: Vec<_> =
            (0..space.sectors.len() as Id).map(|vertex| space.turning(vertex)).collect();
        let tangents = TangentCache::new(turnings.len());
        Ok(PreparedObstacles { layout, space, turnings, map, tangents })
    }

    /// The surroundings of point number `point`, or `None` if it is in an obstacle. One that only the
    /// arcs of a side cover, and not the side itself, gets those of the nearest free position.
    pub fn locate(&self, place: MapPoint, point: usize) -> Result<Option<WindingSectors>> {
        let surface = self.space.surface();
        check_point(surface, place, point)?;
        let sectors = self.space.locate(surface.position_of(place));
        let outside = self.layout.winding_outside();
        if sectors.is_free() {
            return Ok(Some(sectors));
        }
        let shore = self.map.as_ref().filter(|map| is_free_on_map(map, outside, place));
        let shore = shore.and_then(|_| self.snap(place)).map(|it| surface.position_of(it));
        let near = shore.filter(|it| vector::chord(it, &sectors.centre) <= 2.0 * globe::DEVIATION);
        Ok(near.map(|position| self.space.locate(position)))
    }

    pub fn locate_free(&self, place: MapPoint, point: usize) -> Result<WindingSectors> {
        self.locate(place, point)?.ok_or(Error::PointInObstacle { point, place })
    }

    pub fn snap(&self, place: MapPoint) -> Option<MapPoint> {
        snap::nearest_free(&self.space, &self.space.surface().position_of(place))
    }

    pub fn distance(&self, a: MapPoint, b: MapPoint) -> f64 {
        let surface = self.space.surface();
        surface.distance(&surface.position_of(a), &surface.position_of(b))
    }

    /// With both ends.
    pub fn shortest_path(&self, from: MapPoint, to: MapPoint) -> Result<Option<Vec<MapPoint>>> {
        let ends = [&self.locate_free(from, 0)?, &self.locate_free(to, 1)?];
        Ok(self.tangents.corners(&self.space, &self.turnings, ends).map(|corners| {
            let corners =
                corners.into_iter().map(|vertex| self.space.boundary.places[vertex as usize]);
            [from].into_iter().chain(corners).chain([to]).collect()
        }))
    }

    pub fn sees(&self, ends: [&Option<WindingSectors>; 2]) -> bool {
        matches!(ends, [Some(from), Some(to)] if self.space.sees(from, &to.centre))
    }
}

/// Whether the map itself has a place in no obstacle, or on a side.
fn is_free_on_map(map: &FreeSpace, outside: i32, place: MapPoint) -> bool {
    let copies = globe::copies(place).map(|copy| map.locate(copy));
    copies.iter().filter_map(|it| it.windings().min()).sum::<i32>() + outside <= 0
        || copies.iter().any(|it| !it.rays.is_empty())
}

/// The corners that each vertex has tangents to, found when a search first needs them.
#[derive(Debug, Clone)]
struct TangentCache(Vec<OnceLock<Vec<Id>>>);

impl TangentCache {
    fn new(vertices: usize) -> Self {
        TangentCache(vec![OnceLock::new(); vertices])
    }

    /// The corners of a shortest path between two free positions, if there is one.
    fn corners(
        &self,
        space: &FreeSpace,
        turnings: &[Turning],
        ends: [&WindingSectors; 2],
    ) -> Option<Vec<Id>> {
        if space.sees(ends[0], &ends[1].centre) {
            return Some(Vec::new());
        }
        let mut sweep = AngularSweep::default();
        let mut search = Dijkstra::default();
        let [firsts, lasts] =
            ends.map(|end| sweep.run(space, turnings, SweepSource::Free(end, None)).corners);
        let start = self.0.len() as Id;
        let goal = self.0.len() as Id + 1;
        let point = |node: Id| match node.checked_sub(start) {
            Some(end) => &ends[end as usize].centre,
            None => space.boundary.point(node),
        };
        let distance = |a: Id, b: Id| space.surface().distance(point(a), point(b));
        let mut arcs = |node: Id| {
            let source = SweepSource::Corner { vertex: node, lowest: 0 };
            let onwards = match self.0.get(node as usize) {
                Some(known) => known.get_or_init(|| sweep.run(space, turnings, source).corners),
                None => &firsts,
            };
            let last = lasts.binary_search(&node).is_ok().then_some(goal);
            let estimate = distance(node, goal);
            // Dijkstra's algorithm on these weights is A*.
            let weight = move |to| (distance(node, to) + distance(to, goal) - estimate).max(0.0);
            onwards.iter().copied().chain(last).map(move |to| Arc { weight: weight(to), to })
        };
        search.start(self.0.len() + 2, start);
        while search.settle_along(&mut arcs, f64::INFINITY)? != goal {}
        Some(search.path(goal).into_iter().filter(|&node| node < start).collect())
    }
}
