//! The formats of a graph, and their file names.

use std::io;
use std::path::Path;

use super::invalid;
use crate::io::Geometry;
use crate::{Error, Result};

/// A file format for [`SpatialGraph::write`](crate::SpatialGraph::write).
///
/// ```
/// use geospanner::io::Format;
///
/// assert_eq!(Format::of_path("roads.GraphML"), Some(Format::GraphMl));
/// assert_eq!(Format::GraphMl.name(), "graphml");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `.csv`: `source,target,length`, and then the ids and names of the ends.
    Csv,
    /// `.geojson`: a feature for each point and for each edge.
    GeoJson,
    /// `.graphml`, for NetworkX, igraph and Gephi.
    GraphMl,
    /// `.dot` or `.gv`, for Graphviz.
    Dot,
    /// `.gr`: the arcs of the ninth DIMACS challenge, with lengths scaled to whole numbers.
    Dimacs,
    /// `.co`: the coordinates that go with [`Dimacs`](Self::Dimacs).
    DimacsCoordinates,
    /// `.graph` or `.metis`: adjacency lists without lengths, for METIS.
    Metis,
    /// `.svg`: a [`Picture`](crate::draw::Picture).
    Svg,
    /// `.gpkg`: the layers `nodes` and `edges`, for QGIS and GeoPandas. Needs the feature `gpkg`.
    #[cfg(feature = "gpkg")]
    GeoPackage,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Format] = &[
        Format::Csv,
        Format::GeoJson,
        #[cfg(feature = "gpkg")]
        Format::GeoPackage,
        Format::GraphMl,
        Format::Dot,
        Format::Dimacs,
        Format::DimacsCoordinates,
        Format::Metis,
        Format::Svg,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.spellings()[0]
    }

    /// The format that the extension of `path` stands for, in any case.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Format> {
        let extension = path.as_ref().extension()?.to_str()?.to_ascii_lowercase();
        Format::ALL.iter().copied().find(|format| format.spellings().contains(&&*extension))
    }

    /// The name, and then any other extensions.
    fn spellings(self) -> &'static [&'static str] {
        match self {
            Format::Csv => &["csv"],
            Format::GeoJson => &["geojson"],
            #[cfg(feature = "gpkg")]
            Format::GeoPackage => &["gpkg"],
            Format::GraphMl => &["graphml"],
            Format::Dot => &["dot", "gv"],
            Format::Dimacs => &["dimacs", "gr"],
            Format::DimacsCoordinates => &["dimacs-co", "co"],
            Format::Metis => &["metis", "graph"],
            Format::Svg => &["svg"],
        }
    }

    /// Checks that the format can hold points like these, so that a caller can ask before long
    /// work.
    ///
    /// # Errors
    /// [`Error::Unsupported`], with the reason.
    pub fn check(self, geometry: &Geometry) -> Result<()> {
        let (what, reason) = match (self, geometry.dimension()) {
            (Format::GeoJson, 0 | 1 | 4..) => {
                ("GeoJSON of these points", "it needs two or three coordinates for each")
            }
            #[cfg(feature = "gpkg")]
            (Format::GeoPackage, 0 | 1 | 4..) => {
                ("a GeoPackage of these points", "it needs two or three coordinates for each")
            }
            (Format::DimacsCoordinates, 0 | 1 | 3..) => {
                ("a DIMACS .co file of these points", "it needs two coordinates for each")
            }
            (Format::Svg, 0) => ("a picture of these points", "they have no coordinates"),
            _ => return Ok(()),
        };
        Err(Error::Unsupported { what, reason })
    }

    /// Like [`check`](Self::check), for points that may have come from a caller and not from a file.
    pub(super) fn check_points(self, geometry: &Geometry) -> io::Result<()> {
        self.check(geometry).and_then(|()| geometry.check()).map_err(invalid)
    }
}
