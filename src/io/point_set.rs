//! Points as a file gives them.

use std::hash::Hash;

use super::crs::Declaration;
use super::{Format, Geometry, Labels, Warning};
use crate::draw::Picture;
use crate::{Error, GraphView};

/// The points of a file, numbered from 0 in file order.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PointSet {
    /// Where the points are.
    pub geometry: Geometry,
    /// The id of each point, if the file has ids.
    pub ids: Option<Labels>,
    /// The name of each point, if the file has names.
    pub names: Option<Labels>,
    /// The coordinate system as the file spells it, such as `urn:ogc:def:crs:EPSG::27700`, if it has
    /// one. GeoJSON, GraphML and DIMACS are written with it.
    pub crs: Option<String>,
    /// What the reader guessed or skipped. Show these to the user.
    pub warnings: Vec<Warning>,
    /// The ids are the numbers that the format demands, and not the user's own.
    pub(super) has_node_numbers: bool,
    /// The points are the vertices of lines, and so nothing names them but their positions.
    pub(super) are_vertices: bool,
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

    /// What the points say to another file about their coordinates.
    pub(super) fn declaration(&self) -> Declaration {
        Declaration {
            crs: self.crs.clone(),
            stated: Some(self.geometry.surface()),
            implies_degrees: self.geometry.is_globe(),
        }
    }

    /// Accepts the `other` points, of the file at `place`, if the two coordinate systems agree.
    pub(crate) fn check_agreement(
        &self,
        other: &PointSet,
        place: super::Location,
    ) -> Result<(), super::ReadError> {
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

/// Points without ids or names.
impl From<Geometry> for PointSet {
    fn from(geometry: Geometry) -> Self {
        PointSet {
            geometry,
            ids: None,
            names: None,
            warnings: Vec::new(),
            crs: None,
            has_node_numbers: false,
            are_vertices: false,
        }
    }
}
