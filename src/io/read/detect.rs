//! Telling the format of a file from its content.

use super::text::Binary;
use super::{Text, dimacs, edges, geojson, networkx, obj, tsplib};
use crate::io::error::Result;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Table,
    GeoJson,
    Tsplib,
    Dimacs,
    EdgeList,
    GraphMl,
    Gpx,
    Obj,
    Ply,
    Las,
    OsmPbf,
    Shapefile,
    GeoPackage,
    /// Features that a program hands over.
    Memory,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Table => "a table",
            Kind::GeoJson => "GeoJSON",
            Kind::Tsplib => "a TSPLIB file",
            Kind::Dimacs => "DIMACS",
            Kind::EdgeList => "a NetworkX edge list",
            Kind::GraphMl => "GraphML",
            Kind::Gpx => "GPX",
            Kind::Obj => "OBJ",
            Kind::Ply => "PLY",
            Kind::Las => "LAS",
            Kind::OsmPbf => "OpenStreetMap's PBF",
            Kind::Shapefile => "a shapefile",
            Kind::GeoPackage => "a GeoPackage",
            Kind::Memory => "a table in memory",
        }
    }

    /// Fails for a format that is not read, since most could pass for a table.
    pub fn of(text: &Text) -> Result<Kind> {
        let first = text.lines(0).next().map_or("", |line| line.text);
        Ok(match text.binary_format() {
            Some(Binary::Las) => Kind::Las,
            Some(Binary::Ply) => Kind::Ply,
            Some(Binary::OsmPbf) => Kind::OsmPbf,
            Some(Binary::Shapefile) => Kind::Shapefile,
            Some(Binary::GeoPackage) => Kind::GeoPackage,
            None if text.features().is_some() => Kind::Memory,
            None if first == "ply" => Kind::Ply,
            None if edges::has_labels(text) => Kind::Table,
            None if geojson::is_json(text) => Kind::GeoJson,
            None if dimacs::is_dimacs(text) => Kind::Dimacs,
            None => match root_element(text) {
                Some("graphml") => Kind::GraphMl,
                Some("gpx") => Kind::Gpx,
                root => match other_format(text, first, root) {
                    Some(advice) => {
                        return Err(text.whole().unsupported(format!("this is {advice}")));
                    }
                    None if tsplib::is_tsplib(text) => Kind::Tsplib,
                    None if networkx::is_edge_list(text) => Kind::EdgeList,
                    None if obj::is_obj(text) => Kind::Obj,
                    None => Kind::Table,
                },
            },
        })
    }
}

/// The name of the first element, if the text is XML.
fn root_element(text: &Text) -> Option<&str> {
    let content = text.content().trim();
    let mut rest = content.strip_prefix('<')?;
    while rest.starts_with(['?', '!']) {
        rest = if rest.starts_with("!--") { rest.split_once("-->")?.1 } else { rest };
        rest = rest.split_once('<')?.1;
    }
    let name = rest.split([' ', '\t', '\n', '>', '/']).next()?.rsplit(':').next()?;
    (content.ends_with('>') || content.starts_with("<?xml") || ["graphml", "gpx"].contains(&name))
        .then_some(name)
}

/// The name of a format that is not read, and what to do about it.
fn other_format(text: &Text, first: &str, root: Option<&str>) -> Option<&'static str> {
    let content = text.content().trim();
    let word = first.split([' ', '\t']).next().unwrap_or("");
    let is_wrapped = |open, close| content.starts_with(open) && content.ends_with(close);
    Some(match (root, word) {
        (Some("kml"), _) => "KML; convert it with `ogr2ogr out.geojson in.kml`",
        (Some("osm"), _) => {
            "OpenStreetMap's XML; convert it with `osmium cat in.osm -o out.osm.pbf`"
        }
        (Some("gexf"), _) => "GEXF; save it as GraphML from Gephi or NetworkX",
        (Some("svg"), _) => "a picture in SVG, which holds no graph",
        (Some(_), _) => "XML other than GraphML or GPX; save it as one of those, or as CSV",
        _ if is_wrapped('{', '}') || is_wrapped('[', ']') => {
            "JSON other than GeoJSON; save it as CSV or GeoJSON"
        }
        (_, "graph" | "digraph" | "strict") if content.ends_with('}') => {
            "DOT; convert it to GraphML with NetworkX's `read_dot`"
        }
        (_, "graph" | "Creator") if content.ends_with(']') => {
            "GML; convert it to GraphML with NetworkX's `read_gml`"
        }
        (_, "*Vertices" | "*vertices" | "*Network" | "*network") => {
            "a Pajek network; convert it to GraphML with NetworkX's `read_pajek`"
        }
        (_, "%%MatrixMarket") => {
            "a Matrix Market file; save its entries as CSV `source,target,length`"
        }
        (_, "OFF" | "COFF" | "NOFF") => {
            "an OFF mesh; convert it with `meshio convert in.off out.ply`"
        }
        (_, "solid") if content.contains("facet normal") => {
            "an STL mesh; convert it with `meshio convert in.stl out.ply`"
        }
        _ if first.starts_with("# vtk DataFile") => {
            "a VTK file; convert it with `meshio convert in.vtk out.ply`"
        }
        _ => return None,
    })
}
