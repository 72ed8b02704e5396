//! From files and features to a graph.

use std::path::{Path, PathBuf};

use petgraph::graph::NodeIndex;

use super::graph::{EdgeIds, SpatialGraph};
use crate::io::{Edge, Format, Location, ReadError, ReadErrorKind, Reader, Setting, Text, Warning};
use crate::{Error, Result};

/// How far a given length may be from the distance, relatively, before a warning. Lengths printed
/// with six digits pass.
const LENGTH_TOLERANCE: f64 = 1e-5;

impl Reader {
    /// The points of a file, with no edge, in time linear in its size. A matrix of n points takes O(n³), to
    /// check its triangles.
    ///
    /// # Errors
    /// The format is not read, a row is malformed, a coordinate is not a finite number within the
    /// [`limits`](crate::limits), a matrix is not a metric, or the file does not show which
    /// columns or decimal mark to use.
    pub fn points(&self, text: &Text) -> Result<SpatialGraph, ReadError> {
        SpatialGraph::of_points(self.point_set(text)?).map_err(|error| refused(text, error))
    }

    /// The points of a graph, with the edges and the warnings of a file in place of its own. An edge without a
    /// length gets the distance between its ends.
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
    /// let lines = reader.edges(&Text::read("links", "from,to\nS,N\n".as_bytes())?, &stops)?;
    /// assert!(lines.is_directed() && lines.edges().eq([(1.into(), 0.into(), 4.0)]));
    /// # Ok::<(), geospanner::io::ReadError>(())
    /// ```
    pub fn edges(&self, text: &Text, points: &SpatialGraph) -> Result<SpatialGraph, ReadError> {
        let list = self.edge_list(text, &points.points)?;
        let edges = list.edges.iter().map(|it| (it.source as usize, it.target as usize, it.length));
        let graph = if list.directed { points.with_arcs(edges) } else { points.with_edges(edges) };
        let mut graph = graph.map_err(|error| refused(text, error))?;
        if let Some(ids) = list.ids {
            graph.ids = EdgeIds::Given(ids).into();
        }
        let odd = graph.odd_lengths(&list.edges, text.whole());
        graph.warnings = list.warnings.into_iter().chain(odd).collect();
        Ok(graph)
    }

    /// The nodes of a graph that a file names, one a row and perhaps under a header, and what was guessed. They
    /// are numbers or ids by the rule of [`edges`](Self::edges). Other columns may follow, if the header calls
    /// the first `source`, `target`, `id` or the like.
    ///
    /// # Errors
    /// A row names no point.
    pub fn nodes(
        &self,
        text: &Text,
        graph: &SpatialGraph,
    ) -> Result<(Vec<NodeIndex>, Vec<Warning>), ReadError> {
        let (points, warnings) = self.point_list(text, &graph.points)?;
        Ok((points.into_iter().map(NodeIndex::from).collect(), warnings))
    }

    /// The points of one file, with the edges of another or else of the same.
    ///
    /// # Errors
    /// Those of [`points`](Self::points) and [`edges`](Self::edges), or the one file cannot
    /// hold edges.
    pub fn graph(&self, points: &Text, edges: Option<&Text>) -> Result<SpatialGraph, ReadError> {
        if edges.is_none() && !points.holds_graph() {
            let message =
                "a file of edges is needed, unless this is GraphML or GeoJSON that holds them";
            return Err(points.whole().error(ReadErrorKind::Unsupported, message));
        }
        let nodes = self.points(points)?;
        let mut graph = self.edges(edges.unwrap_or(points), &nodes)?;
        // One file that holds both may give the same warning for its points and its edges.
        let own = graph.warnings.iter().filter(|it| !nodes.warnings.contains(it));
        graph.warnings = nodes.warnings.iter().chain(own).cloned().collect();
        Ok(graph)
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

fn refused(text: &Text, error: Error) -> ReadError {
    text.whole().error(ReadErrorKind::Invalid, error.to_string())
}

impl SpatialGraph {
    /// The network in one file, by [`Reader::open_graph`] with no options.
    ///
    /// # Errors
    /// Those of [`Reader::open_graph`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Reader::new().open_graph(path, None)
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
}
