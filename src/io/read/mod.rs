//! The readers, and the choice among them.

mod counts;
mod detect;
mod dimacs;
mod edges;
mod geojson;
#[cfg(feature = "las")]
mod las;
mod metis;
#[cfg(feature = "obstacles")]
mod named;
mod networkx;
mod number;
mod obj;
mod options;
#[cfg(feature = "ply")]
mod ply;
mod point_columns;
mod point_list;
mod points;
#[cfg(feature = "obstacles")]
mod polygons;
mod scan;
mod shapes;
mod table;
mod text;
mod tsplib;
#[cfg(feature = "xml")]
mod xml;

use self::detect::Kind;
use self::edges::EndPoints;
pub use self::edges::{Edge, EdgeList};
pub use self::number::DecimalMark;
pub use self::options::{Ends, Reader};
pub use self::point_list::PointList;
#[cfg(feature = "obstacles")]
pub(crate) use self::polygons::PolygonFile;
#[cfg(feature = "obstacles")]
pub use self::polygons::PolygonSet;
pub use self::text::{MAX_LINE_BYTES, Text};
use super::PointSet;
use crate::io::error::{ReadError, Result, Setting};

impl Reader {
    /// The points of a file, in time linear in its size. A matrix of n points takes O(n³), to check
    /// its triangles.
    ///
    /// # Errors
    /// The format is not read, a row is malformed, a coordinate is not a finite number within the
    /// [`limits`](crate::limits), a matrix is not a metric, or the file does not show which
    /// columns or decimal mark to use.
    pub fn points(&self, text: &Text) -> Result<PointSet> {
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

    /// The edges of a file among the points of another, or of the same, in time linear in its size.
    ///
    /// Ends are numbers of points from 0 wherever that reading works. They are ids where the header
    /// or the format says so, or where only that reading works. If both work and differ, they are
    /// numbers and there is a warning. [`ends`](Self::ends) settles it.
    ///
    /// # Errors
    /// The format is not read, a row is malformed, an end names no point, or a length is negative
    /// or not finite.
    ///
    /// ```
    /// use geospanner::io::{Reader, Text};
    ///
    /// let reader = Reader::new().directed(true);
    /// let stops = reader.points(&Text::read("stops", "id,x,y\nN,0,4\nS,0,0\n".as_bytes())?)?;
    /// let list = reader.edges_among(&Text::read("links", "from,to\nS,N\n".as_bytes())?, &stops)?;
    /// assert_eq!((list.edges[0].source, list.edges[0].target, list.directed), (1, 0, true));
    /// # Ok::<(), geospanner::io::ReadError>(())
    /// ```
    pub fn edges_among(&self, text: &Text, points: &PointSet) -> Result<EdgeList> {
        self.read_edges(text, &EndPoints::new(points.geometry.len(), Some(points)))
    }

    /// Like [`edges_among`](Self::edges_among), for so many `points` without ids or positions.
    ///
    /// # Errors
    /// As for [`edges_among`](Self::edges_among).
    pub fn edges(&self, text: &Text, points: usize) -> Result<EdgeList> {
        self.read_edges(text, &EndPoints::new(points, None))
    }

    fn read_edges(&self, text: &Text, points: &EndPoints) -> Result<EdgeList> {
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
    /// Whether its format can hold both points and edges, as GraphML and GeoJSON can.
    pub fn holds_graph(&self) -> bool {
        matches!(Kind::of(self), Ok(Kind::GraphMl | Kind::GeoJson))
    }
}

fn wrong_kind(text: &Text, wanted: &str, kind: Kind) -> ReadError {
    text.whole().unsupported(format!("expected {wanted}, but this is {}", kind.name()))
}

fn needs_feature(text: &Text, kind: Kind) -> ReadError {
    let feature = match kind {
        Kind::Las => "las",
        Kind::Ply => "ply",
        _ => "xml",
    };
    let message = format!("this is {}, which needs the feature `{feature}`", kind.name());
    text.whole().unsupported(message)
}
