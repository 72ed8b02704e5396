//! The readers, and the choice among them.

mod counts;
mod detect;
mod dimacs;
mod edges;
mod features;
mod geojson;
#[cfg(feature = "gpkg")]
mod gpkg;
#[cfg(feature = "las")]
mod las;
mod metis;
#[cfg(feature = "obstacles")]
mod named;
mod networkx;
mod number;
mod obj;
mod options;
#[cfg(feature = "osm")]
mod osm;
#[cfg(feature = "ply")]
mod ply;
mod point_columns;
mod point_list;
mod points;
#[cfg(feature = "obstacles")]
mod polygons;
mod scan;
#[cfg(feature = "shapefile")]
mod shapefile;
mod shapes;
mod side_file;
mod table;
mod text;
mod tsplib;
#[cfg(feature = "xml")]
mod xml;

use self::detect::Kind;
use self::edges::EndPoints;
pub(crate) use self::edges::{Edge, EdgeList};
pub use self::features::Features;
pub(crate) use self::number::DecimalMark;
pub(crate) use self::options::Ends;
pub use self::options::{Profile, Reader};
#[cfg(feature = "obstacles")]
pub(crate) use self::polygons::PolygonFile;
pub use self::text::Text;
use super::PointSet;
use crate::io::error::{ReadError, Result, Setting};

impl Reader {
    /// What a file of a binary format for maps holds.
    #[allow(dead_code)]
    fn features(&self, text: &Text, kind: Kind, wanted: options::Wanted) -> Result<Features> {
        match (kind, wanted) {
            #[cfg(feature = "gpkg")]
            (Kind::GeoPackage, _) => gpkg::read(text, self, wanted),
            #[cfg(feature = "osm")]
            (Kind::OsmPbf, _) => osm::read(text, self, wanted),
            #[cfg(feature = "shapefile")]
            (Kind::Shapefile, _) => shapefile::read(text),
            _ => Err(needs_feature(text, kind)),
        }
    }

    pub(crate) fn point_set(&self, text: &Text) -> Result<PointSet> {
        match (Kind::of(text)?, text.binary()) {
            (Kind::Table, _) => points::read_table(text, self),
            (Kind::GeoJson, _) => geojson::points(text, self),
            (Kind::Tsplib, _) => tsplib::read(text, self),
            (Kind::Dimacs, _) => dimacs::points(text, self),
            (Kind::Obj, _) => obj::points(text, self),
            // Its last column may just hold JSON.
            (Kind::EdgeList, _) if !self.columns.is_empty() => points::read_table(text, self),
            #[cfg(feature = "xml")]
            (Kind::GraphMl, _) => xml::graphml::points(text, self),
            #[cfg(feature = "xml")]
            (Kind::Gpx, _) => xml::gpx::points(text, self),
            #[cfg(feature = "ply")]
            (Kind::Ply, _) => ply::points(text, self),
            #[cfg(feature = "las")]
            (Kind::Las, Some(bytes)) => las::points(text, bytes, self),
            (kind @ Kind::EdgeList, _) => Err(wrong_kind(text, "points", kind)),
            (kind, _) => Err(needs_feature(text, kind)),
        }
    }

    pub(crate) fn edge_list(&self, text: &Text, points: &PointSet) -> Result<EdgeList> {
        let points = &EndPoints::new(points.geometry.len(), Some(points));
        let scale = self.length_scale.unwrap_or(1.0);
        if !(scale > 0.0 && scale.is_finite()) {
            let message = format!("the length scale must be finite and above 0, but is {scale}");
            let error = text.whole().invalid(message);
            return Err(error.with_hint(Setting::LengthScale));
        }
        let mut list = match Kind::of(text)? {
            Kind::Table => metis::edges(text, points.count)
                .unwrap_or_else(|| edges::read_table(text, self, points)),
            Kind::GeoJson => geojson::edges(text, self, points),
            Kind::Dimacs => dimacs::edges(text, self, points),
            Kind::EdgeList => networkx::edges(text, self, points),
            #[cfg(feature = "xml")]
            Kind::GraphMl => xml::graphml::edges(text, self, points),
            #[cfg(not(feature = "xml"))]
            Kind::GraphMl => Err(needs_feature(text, Kind::GraphMl)),
            kind => Err(wrong_kind(text, "edges", kind)),
        }?;
        if self.directed && !list.directed {
            list.warnings
                .push(text.whole().warning("the file says that it is undirected, and was read so"));
        }
        Ok(list)
    }
}

impl Text {
    /// Whether its format can hold both points and edges, as GraphML, GeoJSON and the formats of maps can.
    pub fn holds_graph(&self) -> bool {
        matches!(
            Kind::of(self),
            Ok(Kind::GraphMl | Kind::GeoJson | Kind::OsmPbf | Kind::Shapefile | Kind::GeoPackage)
        )
    }
}

fn wrong_kind(text: &Text, wanted: &str, kind: Kind) -> ReadError {
    text.whole().unsupported(format!("expected {wanted}, but this is {}", kind.name()))
}

fn needs_feature(text: &Text, kind: Kind) -> ReadError {
    let feature = match kind {
        Kind::Las => "las",
        Kind::Ply => "ply",
        Kind::OsmPbf => "osm",
        Kind::Shapefile => "shapefile",
        Kind::GeoPackage => "gpkg",
        _ => "xml",
    };
    let message = format!("this is {}, which needs the feature `{feature}`", kind.name());
    text.whole().unsupported(message)
}
