//! Points as a file gives them.

use std::hash::Hash;

use super::crs::{Declaration, Placement};
use super::error::{Location, Result};
use super::geometry::rounded_to_pole;
use super::{Format, Geometry, Labels, Warning};
use crate::draw::Picture;
use crate::{Error, GraphView};

/// One way in which the ends of edges name points.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Naming {
    Ids,
    OtherIds,
    Names,
    Numbers,
    FromOne,
}

/// The points of a file, numbered from 0 in file order.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PointSet {
    /// Where the points are.
    pub geometry: Geometry,
    /// The id of each point, if the file has ids.
    pub ids: Option<Labels>,
    /// The name of each point, if the file has names.
    pub names: Option<Labels>,
    /// The points from this one on are corners of obstacles, if the file gives them a `kind`.
    pub first_corner: Option<usize>,
    /// The coordinate system as the file spells it, such as `urn:ogc:def:crs:EPSG::27700`, if it has
    /// one. GeoJSON, GraphML and DIMACS are written with it.
    pub crs: Option<String>,
    /// What the reader guessed or skipped. Show these to the user.
    pub warnings: Vec<Warning>,
    /// The ids are the numbers that the format demands, and not the user's own.
    pub(super) has_node_numbers: bool,
    /// The points are the vertices of lines, and so nothing names them but their positions.
    pub(super) are_vertices: bool,
    /// The points are where lines meet. Beside other edges, the file of those lines gives all its vertices
    /// instead, so numbers alone would name other points.
    pub(super) are_junctions: bool,
    /// Second ids that edges may use, such as a column beside the index of a data frame.
    pub(super) other_ids: Option<Labels>,
    /// How the edges that were read with the points name them.
    pub named_by: Option<Naming>,
    /// The third coordinate is the height of a place on a map.
    pub has_heights: bool,
    /// How the numbers of the source were changed, if they were.
    pub(super) converted: Option<Placement>,
}

impl PointSet {
    /// A picture of `graph`, whose nodes in its own order are these points.
    pub fn picture<G>(&self, graph: G) -> crate::Result<Picture<G::NodeId>>
    where
        G: GraphView<NodeId: Eq + Hash>,
    {
        self.check_count(graph.node_identifiers().count())?;
        Format::Svg.check(&self.geometry)?;
        self.geometry.check()?;
        let (space, positions) = self.geometry.drawn();
        Picture::in_space(graph, space, positions)
    }

    /// The ids and the names, if there are any, each under the key that files give it.
    pub(super) fn labels(&self) -> impl Iterator<Item = (&'static str, &Labels)> {
        let all = [("id", &self.ids), ("name", &self.names)];
        all.into_iter().filter_map(|(key, labels)| Some((key, labels.as_ref()?)))
    }

    /// Whether a node is a `point` or the `corner` of an obstacle, if the two are told apart.
    pub(super) fn kind(&self, node: usize) -> Option<&'static str> {
        self.first_corner.map(|first| if node < first { "point" } else { "corner" })
    }

    /// How the numbers of their source got where the points are.
    pub(super) fn placement(&self) -> Placement {
        let settled = || Placement::settled(self.geometry.surface(), self.crs.clone());
        self.converted.clone().unwrap_or_else(settled)
    }

    /// Appends a position of the source, which has `x` or the longitude first. Further coordinates are left out.
    pub(super) fn push(&mut self, position: &[f64], place: impl Fn() -> Location) -> Result<()> {
        let dimension = self.geometry.dimension();
        match position.get(..dimension) {
            None => Err(place().invalid(format!("expected {dimension} coordinates"))),
            Some(&[x, y]) if self.geometry.is_globe() => {
                let [lon, lat] = self.converted.as_ref().map_or([x, y], |it| it.place([x, y]));
                check_degrees([lon, lat], &place)?;
                self.geometry.push_xy(&[lon, lat], place)
            }
            Some(point) => self.geometry.push_xy(point, place),
        }
    }

    /// The same surface and system, with no point.
    #[cfg(feature = "obstacles")]
    pub fn without_points(&self) -> PointSet {
        let geometry = Geometry::empty(2, self.geometry.is_globe());
        PointSet { crs: self.crs.clone(), converted: self.converted.clone(), ..geometry.into() }
    }

    /// Puts points that were read flat, from a source that declares nothing, where the source of `others` went.
    pub fn follow(&mut self, others: &PointSet) {
        if let (Some(placement), Some(flat)) = (&others.converted, self.geometry.flat::<2>()) {
            let places: Vec<_> = flat.iter().map(|&it| placement.place(it)).collect();
            self.geometry = Geometry::on_map(placement.surface, &places);
        }
    }

    /// Notes how edges name the points. Ids that they use become the ids.
    pub fn name_by(&mut self, naming: Naming) {
        let are_other = naming == Naming::OtherIds;
        if are_other {
            std::mem::swap(&mut self.ids, &mut self.other_ids);
        }
        self.named_by = Some(if are_other { Naming::Ids } else { naming });
    }

    /// Whether edges could name the points otherwise than by their numbers.
    pub fn has_labels(&self) -> bool {
        self.ids.is_some() || self.other_ids.is_some() || self.names.is_some()
    }

    /// What the points say to another file about their coordinates.
    pub(super) fn declaration(&self) -> Declaration {
        Declaration {
            crs: self.crs.clone(),
            stated: Some(self.geometry.surface()),
            implies_degrees: self.geometry.is_globe(),
        }
    }

    /// Accepts the `other` points, of the file at `place`, if the two coordinate systems agree.
    pub(crate) fn check_agreement(&self, other: &PointSet, place: Location) -> Result<()> {
        other.declaration().compare(&self.declaration(), place).map(drop)
    }

    /// Accepts a graph with a node for each point, if no label is missing either.
    pub(crate) fn check_count(&self, nodes: usize) -> crate::Result<()> {
        let expected = self.geometry.len();
        let labels = self.labels().map(|(_, labels)| ("labels", labels.count()));
        match labels.chain([("nodes", nodes)]).find(|&(_, found)| found != expected) {
            Some((what, found)) => Err(Error::LengthMismatch { what, expected, found }),
            None => Ok(()),
        }
    }
}

/// The first corner, if these `kinds` are as we write them: some points, and then the corners. Other files mean
/// something else by a corner.
pub(super) fn first_corner<'a>(kinds: impl Iterator<Item = &'a str>) -> Option<usize> {
    let mut kinds = kinds.peekable();
    let points = std::iter::from_fn(|| kinds.next_if_eq(&"point")).count();
    (points > 0 && kinds.all(|kind| kind == "corner")).then_some(points)
}

/// Accepts a position of a geometry, which has the longitude first.
pub(super) fn check_degrees([lon, lat]: [f64; 2], place: impl FnOnce() -> Location) -> Result<()> {
    let advice = match (lon.abs(), rounded_to_pole(lat).abs()) {
        (..=360.0, ..=90.0) => return Ok(()),
        (..=90.0, _) => "are the two swapped? The longitude comes first",
        _ => "GeoJSON is in degrees, unless it names a \"crs\" or is read as flat",
    };
    let wanted = "a longitude from -360 to 360 and a latitude from -90 to 90";
    Err(place().invalid(format!("expected {wanted}, but found {lon}, {lat}; {advice}")))
}

/// Points without ids or names.
impl From<Geometry> for PointSet {
    fn from(geometry: Geometry) -> Self {
        PointSet {
            geometry,
            ids: None,
            names: None,
            first_corner: None,
            warnings: Vec::new(),
            crs: None,
            has_node_numbers: false,
            are_vertices: false,
            are_junctions: false,
            other_ids: None,
            named_by: None,
            has_heights: false,
            converted: None,
        }
    }
}
