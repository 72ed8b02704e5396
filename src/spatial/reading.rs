//! From files and features to a graph.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use petgraph::graph::{EdgeIndex, NodeIndex};

use super::graph::{EdgeIds, SpatialGraph};
use crate::io::{
    Edge, EdgeList, Format, Location, Naming, ReadError, ReadErrorKind, Reader, Setting, Text,
    Wanted, Warning,
};
use crate::{Error, LatLon, Result, distance};

/// How far a given length may be from the distance, relatively, before a warning. Lengths printed
/// with six digits pass.
const LENGTH_TOLERANCE: f64 = 1e-5;

/// The edges whose lengths tell their unit. More would rarely help.
const SAMPLE_EDGES: usize = 1000;

impl Reader {
    /// The points of a file, with no edge, in time linear in its size. A matrix of n points takes O(n³), to
    /// check its triangles.
    ///
    /// # Errors
    /// The format is not read, a row is malformed, a coordinate is not a finite number within the
    /// [`limits`](crate::limits), a matrix is not a metric, or the file does not show which
    /// columns or decimal mark to use.
    pub fn points(&self, text: &Text) -> Result<SpatialGraph, ReadError> {
        SpatialGraph::of_points(self.source(text, Wanted::Points)?.points()?)
            .map_err(|error| refused(text, error))
    }

    /// Like [`points`](Self::points), for a file that goes with a `graph`. If it declares nothing, and the graph
    /// was turned into degrees from Web Mercator or the like, so is the file.
    ///
    /// # Errors
    /// Those of [`points`](Self::points).
    pub fn points_beside(
        &self,
        text: &Text,
        graph: &SpatialGraph,
    ) -> Result<SpatialGraph, ReadError> {
        let mut points = self.source(text, Wanted::Points)?.points()?;
        if points.crs.is_none() {
            points.follow(&graph.points);
        }
        SpatialGraph::of_points(points).map_err(|error| refused(text, error))
    }

    /// The points of a graph, with the edges and the warnings of a file in place of its own. An edge without a
    /// length gets the distance between its ends.
    ///
    /// Ends are ids or numbers of points from 0: as the header, the format or the lines show, or else as the
    /// edges that the graph was read with name them, or else in the one way that works. If both work and
    /// differ, the file is refused, and [`ends`](Self::ends) settles it.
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
        let source = self.source(text, Wanted::Lines)?;
        points
            .with_list(source.edges(&points.points)?, text, source.is_trusted())
            .map(|it| self.weighed(it))
    }

    /// The pairs of nodes that a file names as the ends of [`edges`](Self::edges), one a row, and what was guessed.
    ///
    /// # Errors
    /// The format is not read, a row is malformed, or an end names no point.
    pub fn pairs(
        &self,
        text: &Text,
        graph: &SpatialGraph,
    ) -> Result<(Vec<[NodeIndex; 2]>, Vec<Warning>), ReadError> {
        let reader = self.clone().undirected(true).ignore_lengths(true);
        let list = reader.source(text, Wanted::Lines)?.edges(&graph.points)?;
        Ok((
            list.edges.iter().map(|it| [it.source.into(), it.target.into()]).collect(),
            list.warnings,
        ))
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

    /// The points of one file, with the edges of another or else of the same. Lines without points have
    /// their ends and their junctions for nodes. A table that declares nothing is in degrees if the lengths of
    /// its edges are their metres on the globe.
    ///
    /// # Errors
    /// Those of [`points`](Self::points) and [`edges`](Self::edges), or the one file cannot
    /// hold edges.
    pub fn graph(&self, points: &Text, edges: Option<&Text>) -> Result<SpatialGraph, ReadError> {
        let graph = self.graph_as_declared(points, edges)?;
        if self.flat
            || graph.crs().is_some()
            || !graph.geometry().could_be_degrees()
            || !points.is_bare_table()
        {
            return Ok(graph);
        }
        let measured = if self.has_weight() {
            self.clone().weight("length").graph_as_declared(points, edges).ok()
        } else {
            Some(graph.clone())
        };
        if !measured.is_some_and(|it| it.has_metres_of_globe()) {
            return Ok(graph);
        }
        // Columns without names would be read with the latitude first.
        let is_unturned =
            |it: &SpatialGraph| it.points.coordinates(0).eq(graph.points.coordinates(0));
        let globe = self.clone().geo(true).graph_as_declared(points, edges);
        let Some(mut graph) = globe.ok().filter(is_unturned) else { return Ok(graph) };
        let message =
            "read as degrees, since the lengths of the edges are their metres on the globe";
        let warning = points.whole().warning(message).with_hint(Setting::Flat);
        graph.warnings = graph.warnings.iter().cloned().chain([warning]).collect();
        Ok(graph)
    }

    /// Notes what the edges of a graph weigh.
    fn weighed(&self, graph: SpatialGraph) -> SpatialGraph {
        let weight = self.weight.as_deref().filter(|_| self.has_weight()).map(Arc::from);
        SpatialGraph { weight, ..graph }
    }

    fn graph_as_declared(
        &self,
        points: &Text,
        edges: Option<&Text>,
    ) -> Result<SpatialGraph, ReadError> {
        let (nodes, mut graph) = match edges
            .filter(|edges| !(edges.is_same(points) && points.holds_graph()))
        {
            Some(edges) => {
                let nodes = self.points(points)?;
                (nodes.clone(), self.edges(edges, &nodes)?)
            }
            None if points.holds_graph() => {
                let source = self.source(points, Wanted::Lines)?;
                let (set, list) = source.network()?;
                let nodes = SpatialGraph::of_points(set).map_err(|error| refused(points, error))?;
                (nodes.clone(), self.weighed(nodes.with_list(list, points, source.is_trusted())?))
            }
            None => {
                let message =
                    "a file of edges is needed, unless this is a map or a graph that holds them";
                return Err(points.whole().error(ReadErrorKind::Unsupported, message));
            }
        };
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

    /// The same points with only some of the edges, which keep their ids, lines and attributes.
    ///
    /// # Errors
    /// One is not in the graph.
    pub fn with_only(&self, edges: &[EdgeIndex]) -> Result<Self> {
        let all: Vec<_> =
            self.edges().map(|(a, b, length)| (a.index(), b.index(), Some(length))).collect();
        let edge = |it: &EdgeIndex| {
            all.get(it.index()).copied().ok_or(Error::UnknownIndex { index: it.index() })
        };
        let kept = edges.iter().map(edge).collect::<Result<Vec<_>>>()?;
        let mut graph =
            if self.is_directed() { self.with_arcs(kept) } else { self.with_edges(kept) }?;
        graph.ids = Arc::new(self.ids.of_some(edges));
        graph.weight.clone_from(&self.weight);
        graph.streets =
            Arc::new(self.streets.for_edges(edges.iter().map(|it| self.streets.of(it.index()))));
        Ok(graph)
    }

    /// Whether the edges that were read name their ends by the points' ids or names, and not by their numbers.
    /// It is `None` if they do not show it.
    pub fn ends_are_ids(&self) -> Option<bool> {
        self.points.named_by.map(|naming| naming != Naming::Numbers)
    }

    /// The same points with the edges of a `text`, whose lengths earn a warning if they are odd and not trusted.
    fn with_list(&self, list: EdgeList, text: &Text, is_trusted: bool) -> Result<Self, ReadError> {
        let edges = list.edges.iter().map(|it| (it.source as usize, it.target as usize, it.length));
        let graph = if list.directed { self.with_arcs(edges) } else { self.with_edges(edges) };
        let mut graph = graph.map_err(|error| refused(text, error))?;
        if let Some(ids) = list.ids {
            graph.ids = EdgeIds::Given(ids).into();
        }
        if let Some(naming) = list.named_by.filter(|_| self.points.has_labels()) {
            Arc::make_mut(&mut graph.points).name_by(naming);
        }
        graph.streets = Arc::new(list.streets);
        graph.former = list.former.map(Arc::new);
        let odd = (!is_trusted).then(|| graph.odd_lengths(&list.edges, text.whole())).flatten();
        graph.warnings = list.warnings.into_iter().chain(odd).collect();
        Ok(graph)
    }

    /// Whether the first edges have lengths in metres, if `x` and `y` are degrees: none is shorter than its great
    /// circle but for rounding, and most are less than twice as long.
    fn has_metres_of_globe(&self) -> bool {
        let place = |node: NodeIndex| {
            let [lon, lat] = [0, 1].map(|axis| self.geometry().coordinate(node.index(), axis));
            LatLon { lat, lon }
        };
        let sample = self.edges().take(SAMPLE_EDGES);
        let mut sample = sample.map(|(a, b, length)| (length, distance(&place(a), &place(b))));
        let fitting = sample.clone().filter(|(length, arc)| (0.99..2.0).contains(&(length / arc)));
        2 * fitting.count() > sample.len() && sample.all(|(length, arc)| length + 0.5 >= 0.99 * arc)
    }

    /// Lengths of straight edges that are not the distances are allowed, but often mean that two files do not
    /// belong together, or that degrees were read as flat.
    fn odd_lengths(&self, edges: &[Edge], file: Location) -> Option<Warning> {
        let mut lengths = 0.0;
        let mut distances = 0.0;
        let mut first = None;
        let mut count = 0;
        for (edge, &Edge { source, target, length }) in edges.iter().enumerate() {
            let Some(length) = length.filter(|_| self.streets.bends(edge).is_empty()) else {
                continue;
            };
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
