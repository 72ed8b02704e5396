//! The options of reading.

use super::{DecimalMark, Text};
use crate::Surface;
use crate::io::crs::{Declaration, Placement};
use crate::io::error::{Result, Setting, Warning};
use crate::io::{Geometry, PointSet};

/// How an edge file names the two ends of an edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Ends {
    /// By the number of the point, from 0 in file order.
    Numbers,
    /// By the id of the point, or else by its name. Points with neither count from 1.
    Ids,
}

/// Whose roads to take from OpenStreetMap.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// A private car.
    #[default]
    Car,
    /// A bicycle.
    Bike,
    /// A pedestrian.
    Foot,
}

impl Profile {
    /// Every profile.
    pub const ALL: &[Profile] = &[Profile::Car, Profile::Bike, Profile::Foot];

    /// Its name in the command and in Python.
    pub fn name(self) -> &'static str {
        match self {
            Profile::Car => "car",
            Profile::Bike => "bike",
            Profile::Foot => "foot",
        }
    }
}

/// What a source is read for. That picks the layer where there are several.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    /// Points, or else the vertices of lines.
    Points,
    /// Lines or a table of edges, with any layer of their nodes.
    Lines,
    Polygons,
}

/// Reads points and edges. Its options settle what a file leaves open.
///
/// An error or a warning that an option would settle has its name as a [hint](crate::io::ReadError::hint).
///
/// ```
/// use geospanner::io::{Reader, Text};
///
/// let reader = Reader::new().columns(["2", "3"]);
/// let points = reader.points(&Text::read("points", "17 0 0\n5 3 4\n".as_bytes())?)?;
/// assert_eq!(points.geometry().flat::<2>(), Some(&[[0.0, 0.0], [3.0, 4.0]][..]));
/// # Ok::<(), geospanner::io::ReadError>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Reader {
    pub(crate) geo: bool,
    pub(crate) flat: bool,
    pub(super) id_column: Option<String>,
    pub(super) shortest_paths: bool,
    pub(super) ends: Option<Ends>,
    pub(super) directed: bool,
    pub(super) undirected: bool,
    pub(super) profile: Option<Profile>,
    pub(crate) weight: Option<String>,
    pub(super) one_way_codes: Option<bool>,
    pub(super) layer: Option<String>,
    pub(super) ignore_lengths: bool,
    pub(super) length_scale: Option<f64>,
    pub(super) columns: Vec<String>,
    pub(super) edge_columns: Vec<String>,
    pub(super) decimal: Option<DecimalMark>,
}

impl Reader {
    /// A reader that takes everything from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads latitude and longitude in degrees: by their names, or else in that order.
    pub fn geo(self, geo: bool) -> Self {
        Reader { geo, ..self }
    }

    /// Reads plain `x` and `y`, even where the file says that they are degrees, or that its system is not
    /// that of the points it goes with. [`geo`](Self::geo) overrules it.
    pub fn flat(self, flat: bool) -> Self {
        Reader { flat, ..self }
    }

    /// Chooses the column of a table that holds the ids, by name or by number from 1.
    pub fn id_column(self, column: impl Into<String>) -> Self {
        Reader { id_column: Some(column.into()), ..self }
    }

    /// Replaces each distance of a matrix by the shortest path in it, which makes any symmetric
    /// matrix a metric.
    pub fn shortest_paths(self, shortest_paths: bool) -> Self {
        Reader { shortest_paths, ..self }
    }

    /// Settles how an edge file names its ends: by the ids of the points or else their names, or by their
    /// numbers from 0. Points with neither ids nor names count from 1 as ids.
    pub fn ends(self, are_ids: bool) -> Self {
        Reader { ends: Some(if are_ids { Ends::Ids } else { Ends::Numbers }), ..self }
    }

    /// Makes each row or line of an edge file an arc, unless it has a reverse cost or a one-way attribute.
    /// DIMACS, GraphML, METIS and the directed files that this crate writes speak for themselves.
    pub fn directed(self, directed: bool) -> Self {
        Reader { directed, ..self }
    }

    /// Lets every edge run both ways, whatever its source says. It overrules [`directed`](Self::directed).
    pub fn undirected(self, undirected: bool) -> Self {
        Reader { undirected, ..self }
    }

    /// Settles what `T` and `F` mean in a one-way attribute: Geofabrik's codes for the way back and the way
    /// there, or else truth values.
    pub fn one_way(self, are_codes: bool) -> Self {
        Reader { one_way_codes: Some(are_codes), ..self }
    }

    /// Chooses whose roads to take from OpenStreetMap. Without it they are a car's.
    pub fn profile(self, profile: Profile) -> Self {
        Reader { profile: Some(profile), ..self }
    }

    /// Chooses what an edge weighs: its `length`, as it does unasked, its travel `time`, or the attribute of any
    /// other name. Times from OpenStreetMap are in seconds.
    pub fn weight(self, weight: impl Into<String>) -> Self {
        Reader { weight: Some(weight.into()), ..self }
    }

    /// Chooses the layer of a GeoPackage.
    pub fn layer(self, layer: impl Into<String>) -> Self {
        Reader { layer: Some(layer.into()), ..self }
    }

    /// Leaves out the lengths of an edge file, whatever they are.
    pub fn ignore_lengths(self, ignore_lengths: bool) -> Self {
        Reader { ignore_lengths, ..self }
    }

    /// Multiplies the lengths that an edge file states, such as by 0.1 for decimetres. Lengths that
    /// are measured along a line stay as they are. A scale other than 1 overrules the unit in a name
    /// such as `length_km`. Reading edges fails unless `scale` is finite and above 0.
    pub fn length_scale(self, scale: f64) -> Self {
        Reader { length_scale: Some(scale), ..self }
    }

    /// Whether to read places on the globe, from a file that says so or not.
    pub(super) fn is_globe(&self, file_says_so: bool) -> bool {
        self.geo || (file_says_so && !self.flat)
    }

    /// No points yet, on the surface and in the system of a source, with its first warnings.
    pub(super) fn placed(
        &self,
        text: &Text,
        source: &Declaration,
        dimension: usize,
    ) -> Result<PointSet> {
        let placement = source.placement(self.chosen_surface(), text.whole())?;
        let mut warnings = text.warnings();
        warnings.extend(source.doubt(text.whole()).filter(|_| !self.geo && !self.flat));
        let geometry = Geometry::empty(dimension, placement.surface == Surface::Globe);
        let crs = placement.crs.clone();
        Ok(PointSet {
            crs,
            warnings,
            converted: Some(placement).filter(Placement::converts),
            ..geometry.into()
        })
    }

    pub(super) fn chosen_surface(&self) -> Option<Surface> {
        self.geo.then_some(Surface::Globe).or(self.flat.then_some(Surface::Flat))
    }

    /// Whether edges weigh something else than their length.
    pub(crate) fn has_weight(&self) -> bool {
        self.weight.as_ref().is_some_and(|it| it != "length")
    }

    pub(super) fn check_scale(&self, text: &Text) -> Result<()> {
        let scale = self.length_scale.unwrap_or(1.0);
        if scale > 0.0 && scale.is_finite() {
            return Ok(());
        }
        let message = format!("the length scale must be finite and above 0, but is {scale}");
        Err(text.whole().invalid(message).with_hint(Setting::LengthScale))
    }

    /// Holds the system of a file against that of the `points` that it goes with, and tells how it gets among
    /// them. GeoJSON is often flat without saying so, and is taken at its format's word only if its
    /// `vertices` can be degrees.
    pub(super) fn beside(
        &self,
        text: &Text,
        file: &Declaration,
        vertices: impl IntoIterator<Item = [f64; 2]>,
        points: &PointSet,
    ) -> Result<(Placement, Option<Warning>)> {
        let are_angles = vertices.into_iter().map(|[x, y]| x.abs() <= 360.0 && y.abs() < 91.0);
        let are_angles = are_angles.reduce(|a, b| a && b) == Some(true);
        // The caller's `geo` overrules a projection here too.
        let is_overruled =
            |crs: &str| self.geo && are_angles && Surface::of_crs(crs) == Some(Surface::Flat);
        let crs = file.crs.clone().filter(|crs| !is_overruled(crs));
        let file =
            Declaration { crs, implies_degrees: file.implies_degrees && are_angles, ..*file };
        let doubt = match file.compare(&points.declaration(), text.whole()) {
            Err(error) if self.flat => Some(error.location.warning(error.message)),
            outcome => outcome?,
        };
        Ok((file.placement_beside(&points.placement(), text.whole())?, doubt))
    }

    /// Refuses the options of tables for a file of another format.
    pub(super) fn refuse_columns(&self, text: &Text, format: &str) -> Result<()> {
        if self.columns.is_empty() {
            return Ok(());
        }
        let message = format!("columns can be chosen in tables, but this is {format}");
        Err(text.whole().unsupported(message).with_hint(Setting::Columns))
    }

    /// Chooses the coordinate columns of a table, in order, by name or by number from 1.
    pub fn columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Reader { columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Chooses the source, target and optional length of an edge table, by name or by number from
    /// 1.
    pub fn edge_columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Reader { edge_columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Makes the decimal mark of tables a comma or a point, for files whose numbers all look like `1,234`.
    pub fn decimal(self, is_comma: bool) -> Self {
        Reader {
            decimal: Some(if is_comma { DecimalMark::Comma } else { DecimalMark::Point }),
            ..self
        }
    }
}
