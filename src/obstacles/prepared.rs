//! Obstacles by their coordinates on the map, whatever the caller's type of place.

use super::boundary::{Boundary, ring_sides};
use super::free_space::{FreeSpace, Turning};
use super::path::TangentCache;
use super::polygon::Polygon;
use super::predicates::MapPoint;
use super::sectors::WindingSectors;
use super::sweep::MAX_ITEMS;
use super::validate::{Defect, check_point, oriented};
use super::{globe, snap};
use crate::geometry::{Id, vector};
use crate::{Error, Result, Surface, parallel};

/// The polygons that one task checks.
const TASK: usize = 32;

#[derive(Debug, Clone)]
pub(super) struct PreparedObstacles {
    /// Each has its interior on the left.
    pub polygons: Vec<Polygon<MapPoint>>,
    /// The area that paths stay in, with its interior on the right.
    pub outline: Option<Polygon<MapPoint>>,
    pub space: FreeSpace,
    pub turnings: Vec<Turning>,
    /// On the globe, the polygons as they are on the map, which has no obstacle far away.
    map: Option<FreeSpace>,
    tangents: TangentCache,
}

impl PreparedObstacles {
    pub fn new(
        surface: Surface,
        outline: Option<Polygon<MapPoint>>,
        polygons: &[Polygon<MapPoint>],
    ) -> Result<Self> {
        let rings = polygons.iter().chain(&outline).flat_map(Polygon::rings);
        Error::check_count("vertices", rings.map(<[_]>::len).sum(), MAX_ITEMS)?;
        let check = |polygon: Option<usize>, rings: Polygon<MapPoint>| {
            oriented(surface, rings).map_err(|Defect { place, reason }| Error::InvalidPolygon {
                polygon,
                place,
                reason,
            })
        };
        let mut outline = outline.map(|it| check(None, it)).transpose()?;
        if let Some(polygon) = &mut outline {
            polygon.holes.iter_mut().chain([&mut polygon.exterior]).for_each(|ring| ring.reverse());
        }
        let checked =
            parallel::map(polygons.chunks(TASK).zip((0..).step_by(TASK)), |(task, first)| {
                Vec::from_iter(
                    task.iter().zip(first..).map(|(it, number)| check(Some(number), it.clone())),
                )
            });
        let polygons: Vec<_> = checked.into_iter().flatten().collect::<Result<_>>()?;
        let sides = polygons.iter().chain(&outline).flat_map(Polygon::rings).flat_map(ring_sides);
        let (flat, outside) = (Boundary::new(Surface::Flat, sides), i32::from(outline.is_some()));
        let (space, map) = match surface {
            Surface::Flat => (FreeSpace::flat(flat, outside), None),
            Surface::Globe => {
                Error::check_count(
                    "arcs along the sides",
                    globe::arc_count(&flat),
                    globe::MAX_ARCS,
                )?;
                let map = FreeSpace::flat(flat, 0);
                (globe::wrap(&map, outside), Some(map))
            }
        };
        let turnings =
            Vec::from_iter((0..space.sectors.len() as Id).map(|vertex| space.turning(vertex)));
        let tangents = TangentCache::new(turnings.len());
        Ok(PreparedObstacles { polygons, outline, space, turnings, map, tangents })
    }

    /// The surroundings of point number `point`, or `None` if it is in an obstacle. One that only the
    /// arcs of a side cover, and not the side itself, gets those of the nearest free position.
    pub fn locate(&self, place: MapPoint, point: usize) -> Result<Option<WindingSectors>> {
        let surface = self.space.surface();
        check_point(surface, place, point)?;
        let (sectors, outside) =
            (self.space.locate(surface.position_of(place)), i32::from(self.outline.is_some()));
        if sectors.is_free() {
            return Ok(Some(sectors));
        }
        let shore = self.map.as_ref().filter(|map| globe::is_free_on_map(map, outside, place));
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
