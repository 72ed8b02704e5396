//! From files to a graph, and back.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use petgraph::graph::NodeIndex;

use super::dispatch::with_graph;
use super::graph::{EdgeIds, SpatialGraph};
use crate::draw::Picture;
use crate::graph::network::WeightedEdge;
use crate::io::{
    Edge, EdgeList, Format, Location, PointSet, ReadError, ReadErrorKind, Reader, Setting, Text,
    Warning, invalid, write_edges, write_file,
};
use crate::{Error, Result};

/// How far a given length may be from the distance, relatively, before a warning. Lengths printed
/// with six digits pass.
const LENGTH_TOLERANCE: f64 = 1e-5;

impl Reader {
    /// The points of one file, with the edges of another or else of the same. An edge without a length
    /// gets the distance between its ends.
    ///
    /// # Errors
    /// Those of [`points`](Self::points) and [`edges_among`](Self::edges_among), or the one file cannot
    /// hold edges.
    pub fn graph(&self, points: &Text, edges: Option<&Text>) -> Result<SpatialGraph, ReadError> {
        if edges.is_none() && !points.holds_graph() {
            let message =
                "a file of edges is needed, unless this is GraphML or GeoJSON that holds them";
            return Err(points.whole().error(ReadErrorKind::Unsupported, message));
        }
        let set = self.points(points)?;
        let text = edges.unwrap_or(points);
        let list = self.edges_among(text, &set)?;
        SpatialGraph::of_file(set, list, text.whole())
            .map_err(|error| text.whole().error(ReadErrorKind::Invalid, error.to_string()))
    }

    /// Like [`graph`](Self::graph), from paths. Either of DIMACS's `.co` and `.gr` files, given alone, finds
    /// the other beside it.
    ///
    /// # Errors
    /// Those of [`Text::open`] and [`graph`](Self::graph).
    pub fn open_graph(
        &self,
        points: impl AsRef<Path>,
        edges: Option<&Path>,
    ) -> Result<SpatialGraph, ReadError> {
        let path = points.as_ref();
        let (points, edges): (PathBuf, Option<PathBuf>) = match (edges, Format::of_path(path)) {
            (Some(edges), _) => (path.into(), Some(edges.into())),
            (None, Some(Format::Dimacs)) => (path.with_extension("co"), Some(path.into())),
            (None, Some(Format::DimacsCoordinates)) => {
                (path.into(), Some(path.with_extension("gr")))
            }
            (None, _) => (path.into(), None),
        };
        self.graph(&Text::open(points)?, edges.map(Text::open).transpose()?.as_ref())
    }
}

impl SpatialGraph {
    /// The network in one file, by [`Reader::open_graph`] with no options.
    ///
    /// # Errors
    /// Those of [`Reader::open_graph`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Reader::new().open_graph(path, None)
    }

    fn of_file(points: PointSet, list: EdgeList, file: Location) -> Result<Self> {
        let points = SpatialGraph::new(points)?;
        let edges = list.edges.iter().map(|it| (it.source as usize, it.target as usize, it.length));
        let mut graph =
            if list.directed { points.with_arcs(edges)? } else { points.with_edges(edges)? };
        if let Some(ids) = list.ids {
            graph = graph.with_edge_ids(ids)?;
        }
        let odd = graph.odd_lengths(&list.edges, file);
        // One file that holds both may give the same warning for its points and its edges.
        let own = list.warnings.into_iter().filter(|it| !points.warnings.contains(it));
        graph.warnings = points.warnings.iter().cloned().chain(own).chain(odd).collect();
        Ok(graph)
    }

    /// Lengths that are not the distances are allowed, but often mean that two files do not belong
    /// together, or that degrees were read as flat.
    fn odd_lengths(&self, edges: &[Edge], file: Location) -> Option<Warning> {
        let mut lengths = 0.0;
        let mut distances = 0.0;
        let mut first = None;
        let mut count = 0;
        for &Edge { source, target, length, .. } in edges {
            let Some(length) = length else { continue };
            let distance = self.points.geometry.distance(source as usize, target as usize);
            lengths += length;
            distances += distance;
            if (length - distance).abs() > LENGTH_TOLERANCE * distance {
                count += 1;
                first.get_or_insert_with(|| {
                    format!("the edge {source},{target} has length {length:?}, but its ends are {distance:?} apart")
                });
            }
        }
        let message = format!("{} ({count} of {} edges differ)", first?, edges.len());
        let ratio: f64 = lengths / distances;
        Some(if (0.5..2.0).contains(&ratio) || !ratio.is_finite() {
            let advice = "the file's lengths are used, unless they are ignored";
            file.warning(format!("{message}; {advice}")).with_hint(Setting::IgnoreLengths)
        } else {
            let advice = "times the distances, so they may be in another unit";
            let message =
                format!("{message}; the file's lengths are used, and add up to {ratio:.3}");
            file.warning(format!("{message} {advice}")).with_hint(Setting::LengthScale)
        })
    }

    /// Writes the edges in their order, with the direction, the ids and the points as far as `format`
    /// holds them.
    ///
    /// # Errors
    /// Any error of `out`, or `InvalidInput`, before anything is written, if [`Format::check`] fails.
    pub fn write(&self, mut out: impl Write, format: Format) -> io::Result<()> {
        if format == Format::Svg {
            return out.write_all(self.picture().map_err(invalid)?.to_string().as_bytes());
        }
        let edges = self.edges().map(|edge| WeightedEdge {
            from: edge.source.index() as u32,
            to: edge.target.index() as u32,
            weight: edge.length,
        });
        let ids = if let EdgeIds::Given(ids) = &*self.ids { Some(ids) } else { None };
        write_edges(&mut out, format, &self.points, edges.collect(), self.is_directed(), ids)
    }

    /// Writes a file, whole or not at all, in the format that its extension names. A DIMACS `.gr` file
    /// gets its `.co` file beside it, where the points have two coordinates.
    ///
    /// # Errors
    /// Those of [`write`](Self::write) and [`write_file`], or the extension names no [`Format`].
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        let format = Format::of_path(path).ok_or(invalid(Error::Unsupported {
            what: "this extension",
            reason: "use .csv, .geojson, .graphml, .dot, .gr, .co, .graph or .svg",
        }))?;
        write_file(path, |out| self.write(out, format))?;
        let coordinates = Format::DimacsCoordinates;
        if format == Format::Dimacs && coordinates.check(&self.points.geometry).is_ok() {
            write_file(path.with_extension("co"), |out| self.write(out, coordinates))?;
        }
        Ok(())
    }

    /// A picture of the points and edges.
    ///
    /// # Errors
    /// The points have no coordinates.
    pub fn picture(&self) -> Result<Picture<NodeIndex>> {
        with_graph!(&*self.topology, |graph| self.points.picture(graph))
    }
}
