//! From files of polygons to a spanner around them.

use std::io::{self, Write};

use super::graph::SpatialGraph;
use crate::io::{
    Format, Geometry, PointSet, ReadError, Reader, Text, Warning, write_around, write_waypoints,
};
use crate::obstacles::{Layout, ObstacleBuilder, ObstacleSpanner, Obstacles, Snap};
use crate::{Error, Result, Surface};

/// The polygons of files, on the surface of some points.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SpatialLayout {
    /// Its places are `[x, y]`, or `[lon, lat]`.
    pub layout: Layout<[f64; 2]>,
    /// What the reader skipped. Show these to the user.
    pub warnings: Vec<Warning>,
}

/// A spanner around obstacles, on the points of a [`SpatialGraph`].
#[derive(Debug, Clone)]
pub struct SpatialObstacleSpanner<'a> {
    given: SpatialGraph,
    obstacles: &'a Obstacles<[f64; 2]>,
    built: ObstacleSpanner<[f64; 2]>,
}

impl Reader {
    /// The polygons to `avoid` and those to stay `within`, which lie among `points`.
    ///
    /// # Errors
    /// Those of [`polygons_among`](Self::polygons_among).
    pub fn layout(
        &self,
        points: &PointSet,
        avoid: Option<&Text>,
        within: Option<&Text>,
    ) -> Result<SpatialLayout, ReadError> {
        let mut warnings = Vec::new();
        let mut read = |text: &Text| {
            let set = self.polygons_among(text, points)?;
            warnings.extend(set.warnings);
            if set.polygons.is_empty() {
                warnings.push(text.whole().warning("the file holds no polygons"));
            }
            Ok(set.polygons)
        };
        let mut layout = Layout::new(avoid.map(&mut read).transpose()?.unwrap_or_default());
        if let Some(text) = within {
            layout = layout.within(read(text)?);
        }
        if surface(&points.geometry) == Surface::Globe {
            layout = layout.on_globe();
        }
        Ok(SpatialLayout { layout, warnings })
    }
}

fn surface(geometry: &Geometry) -> Surface {
    if let Geometry::Globe(_) = geometry { Surface::Globe } else { Surface::Flat }
}

/// The points as `[x, y]` or `[lon, lat]`, if they lie on `expected`.
pub(super) fn places_on(expected: Surface, geometry: &Geometry) -> Result<Vec<[f64; 2]>> {
    let refuse = |reason| Error::Unsupported { what: "going around these obstacles", reason };
    if surface(geometry) != expected {
        return Err(refuse("of the points and the polygons, only one lies on the globe"));
    }
    if let Geometry::Globe(places) = geometry {
        return Ok(places.iter().map(|place| [place.lon, place.lat]).collect());
    }
    geometry.flat::<2>().map(<[_]>::to_vec).ok_or(refuse("it needs points with two coordinates"))
}

impl SpatialGraph {
    /// A spanner of the points around obstacles, by [`ObstacleBuilder::build`].
    ///
    /// # Errors
    /// Those of that function, or the points do not have two coordinates on the obstacles' surface.
    pub fn spanner_around<'a>(
        &self,
        builder: &ObstacleBuilder,
        obstacles: &'a Obstacles<[f64; 2]>,
    ) -> Result<SpatialObstacleSpanner<'a>> {
        let places = places_on(obstacles.surface(), &self.points.geometry)?;
        let built = builder.build(&places, obstacles)?;
        Ok(SpatialObstacleSpanner { given: self.clone(), obstacles, built })
    }
}

impl SpatialObstacleSpanner<'_> {
    /// The graph, whose nodes are the points and then the corners. Where the points have ids, that of a
    /// corner is `corner` and its number.
    ///
    /// # Errors
    /// There are more nodes than the [`limits`](crate::limits) allow.
    pub fn graph(&self) -> Result<SpatialGraph> {
        let nodes = crate::io::waypoints(&self.given.points, &self.built.graph)?;
        Ok(SpatialGraph::new(nodes)?.with_built(self.built.graph.clone()))
    }

    /// The points that were moved out of obstacles.
    pub fn snaps(&self) -> &[Snap] {
        &self.built.snaps
    }

    /// Writes the graph as [`write_around`] does.
    ///
    /// # Errors
    /// Those of that function.
    pub fn write(&self, out: impl Write, format: Format) -> io::Result<()> {
        write_around(out, format, &self.given.points, &self.built.graph, self.obstacles)
    }

    /// Writes the nodes as [`write_waypoints`] does.
    ///
    /// # Errors
    /// Any error of `out`.
    pub fn write_nodes(&self, out: impl Write) -> io::Result<()> {
        write_waypoints(out, &self.given.points, &self.built.graph)
    }
}
