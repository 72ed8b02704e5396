//! From files of polygons, passages and zones to one layout on one surface.

use super::graph::SpatialGraph;
use crate::io::{Geometry, PointSet, PolygonFile, ReadError, Reader, Setting, Text, Warning};
use crate::obstacles::{Layout, MapLayout, Navigator, NavigatorBuilder, Passage, Polygon};
use crate::{Error, Result, Surface};

/// The files that describe obstacles, each in GeoJSON, well-known text, a shapefile or a GeoPackage.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct LayoutFiles {
    /// Polygons that paths may not enter, and lines that they may not cross.
    pub avoid: Option<Text>,
    /// Polygons that they may not leave.
    pub within: Option<Text>,
    /// Lines with a `name`, and perhaps a length and a direction, as edges have them.
    pub passages: Option<Text>,
    /// Polygons with a `name`.
    pub zones: Option<Text>,
}

/// What [`LayoutFiles`] hold. All places are `[x, y]`, or `[lon, lat]`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SpatialLayout {
    /// The obstacles.
    pub layout: Layout<[f64; 2]>,
    /// The passages.
    pub passages: Vec<Passage<[f64; 2]>>,
    /// Each polygon of a zone, after its name.
    pub zones: Vec<(String, Polygon<[f64; 2]>)>,
    /// What the reader guessed or skipped. Show these to the user.
    pub warnings: Vec<Warning>,
}

impl SpatialLayout {
    /// The polygons to avoid, numbered from 0 in file order. Each part of a multipolygon counts, and each line.
    pub fn polygons(&self) -> &[Polygon<[f64; 2]>] {
        &self.layout.map.avoid
    }

    /// What errors call each of those.
    pub fn origins(&self) -> &[String] {
        &self.layout.map.origins[0]
    }

    /// Where everything lies.
    pub fn surface(&self) -> Surface {
        self.layout.map.surface
    }

    /// The coordinate system, if a file names one.
    pub fn crs(&self) -> Option<&str> {
        self.layout.map.crs.as_deref()
    }

    /// A builder that has the passages and zones, for the [`layout`](Self::layout).
    pub fn navigator_builder(&self, t: f64) -> NavigatorBuilder<[f64; 2]> {
        let builder =
            self.passages.iter().cloned().fold(NavigatorBuilder::new(t), NavigatorBuilder::passage);
        self.zones.iter().fold(builder, |builder, (name, polygon)| builder.zone(name, [polygon]))
    }
}

impl Reader {
    /// Reads all `files` on the surface of `points`. Without points it is the surface that the polygons
    /// declare, unless [`geo`](Self::geo) or [`flat`](Self::flat) says otherwise.
    ///
    /// # Errors
    /// A format is not read, a polygon is malformed, a passage is no line or a zone no polygon. Or the coordinate
    /// systems disagree, and the reader is not [`flat`](Self::flat).
    pub fn layout(
        &self,
        files: &LayoutFiles,
        points: Option<&SpatialGraph>,
    ) -> Result<SpatialLayout, ReadError> {
        let mut warnings = Vec::new();
        let read = |text| PolygonFile::read(text, self);
        let avoid = files.avoid.as_ref().map(read).transpose()?;
        let within = files.within.as_ref().map(read).transpose()?;
        let mut system = match points {
            Some(points) => points.points.without_points(),
            None if avoid.is_none() && within.is_none() => {
                self.system_of(&files.zones.as_ref().map(read).transpose()?, &mut warnings)?
            }
            None => self.system_of(avoid.iter().chain(&within), &mut warnings)?,
        };
        let mut place = |file: Option<PolygonFile>, must_be_areas| {
            file.map(|it| it.among(self, &mut system, must_be_areas, &mut warnings)).transpose()
        };
        let (avoid, of_avoid) = place(avoid, false)?.unwrap_or_default();
        let (within, of_within) = place(within, true)?.unzip();
        let layout = Layout::new(avoid).origins(of_avoid, of_within.unwrap_or_default());
        let mut layout = within.into_iter().fold(layout, Layout::within);
        let passages =
            files.passages.as_ref().map(|text| self.passages(text, &system, &mut warnings));
        let passages = passages.transpose()?.unwrap_or_default();
        let zones = files.zones.as_ref().map(|text| self.zones(text, &system, &mut warnings));
        let zones = zones.transpose()?.unwrap_or_default();
        layout.map.surface = system.geometry.surface();
        layout.map.crs = system.crs;
        Ok(SpatialLayout { layout, passages, zones, warnings })
    }

    /// No points, in the system that files of polygons declare. GeoJSON without a `crs` is in degrees by its
    /// standard, but floor plans are written in it too.
    fn system_of<'a>(
        &self,
        files: impl IntoIterator<Item = &'a PolygonFile<'a>>,
        warnings: &mut Vec<Warning>,
    ) -> Result<PointSet, ReadError> {
        let systems = files.into_iter().map(|file| Ok((file, file.system(self)?)));
        let systems: Vec<_> = systems.collect::<Result<_, ReadError>>()?;
        // A named system goes first, and then a flat file, as flat points do beside GeoJSON.
        let best = systems
            .into_iter()
            .min_by_key(|(file, system)| (file.crs().is_none(), system.geometry.is_globe()));
        let Some((file, system)) = best else {
            return Ok(no_points(if self.geo { Surface::Globe } else { Surface::Flat }, None));
        };
        if system.geometry.is_globe() && file.crs().is_none() && !self.geo {
            let whole = file.text.whole();
            if file.exceeds_degrees() {
                warnings.push(whole.warning("read as flat x and y, which cannot be degrees"));
                return Ok(no_points(Surface::Flat, None));
            }
            let message = "read as longitude and latitude, as GeoJSON without a crs is meant";
            warnings.push(whole.warning(message).with_hint(Setting::Flat));
        }
        Ok(system)
    }

    /// The points of a file, on the surface of a navigator.
    ///
    /// # Errors
    /// Those of [`points`](Self::points), or the file declares another coordinate system than the navigator's
    /// did, and the reader is not [`flat`](Self::flat).
    pub fn points_for(
        &self,
        text: &Text,
        navigator: &Navigator<[f64; 2]>,
    ) -> Result<SpatialGraph, ReadError> {
        let is_globe = navigator.surface() == Surface::Globe;
        if !(self.flat || (self.geo && is_globe)) {
            // A flat reading keeps the `crs`, but hides the names of a latitude and a longitude. Floor plans
            // without a system are written in GeoJSON too.
            let flat = self.clone().flat(true).points(text).ok();
            let crs = flat.as_ref().and_then(SpatialGraph::crs);
            let own = navigator.crs().filter(|_| !is_globe);
            let has_angles = !is_globe
                && crs.is_none()
                && (own.is_some() || !text.holds_graph())
                && self.points(text).is_ok_and(|it| it.geometry().is_globe());
            let inputs = [
                ("the obstacles", own, Some(navigator.surface())),
                (&*text.whole().file, crs, has_angles.then_some(Surface::Globe)),
            ];
            Surface::of_inputs(None, &inputs).map_err(|it| it.with_hint(Setting::Flat))?;
        }
        self.clone().geo(is_globe).flat(!is_globe).points(text)
    }
}

impl PointSet {
    /// Calls a refused point by its name, or else by its id.
    pub(super) fn blame(&self, error: Error) -> Error {
        let label = |point| self.label(point);
        if let Error::BlockedEdge { from, to } = error
            && let Some((from, to)) = label(from).zip(label(to))
        {
            return error.in_named("edge", &format!("{from} to {to}"));
        }
        match error.position().and_then(label) {
            Some(label) => error.in_named("position", label),
            None => error,
        }
    }
}

fn no_points(surface: Surface, crs: Option<String>) -> PointSet {
    let mut points = points_on(surface, &[]);
    points.crs = crs;
    points
}

/// No points, in the coordinate system of a layout.
pub(super) fn system(layout: &MapLayout) -> PointSet {
    no_points(layout.surface, layout.crs.clone())
}

/// The points at places that are `[x, y]` or `[lon, lat]`.
pub(super) fn points_on(surface: Surface, places: &[[f64; 2]]) -> PointSet {
    Geometry::on_map(surface, places).into()
}

/// The points as `[x, y]` or `[lon, lat]`, if they lie on `expected`. Heights on a map are left out.
pub(super) fn places_on(expected: Surface, points: &PointSet) -> Result<Vec<[f64; 2]>> {
    let refuse = |reason| Error::Unsupported { what: "going around these obstacles", reason };
    let geometry = &points.geometry;
    if geometry.surface() != expected {
        return Err(refuse("of the points and the polygons, only one lies on the globe"));
    }
    if let Geometry::Globe(places) = geometry {
        return Ok(places.iter().map(|place| [place.lon, place.lat]).collect());
    }
    if let Some(raised) = geometry.flat::<3>().filter(|_| points.has_heights) {
        return Ok(raised.iter().map(|&[x, y, _]| [x, y]).collect());
    }
    geometry.flat::<2>().map(<[_]>::to_vec).ok_or(refuse("it needs points with two coordinates"))
}
