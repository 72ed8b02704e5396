//! The type itself: what it holds, and how its nodes and edges are named.

use std::borrow::Cow;
use std::sync::Arc;

use petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use petgraph::{EdgeType, Graph};

use super::dispatch::{Topology, with_graph};
use crate::graph::network::{Network, WeightedEdge};
use crate::io::write::{Kind, Streets};
use crate::io::{Geometry, Labels, PointSet, Segments, Warning};
use crate::{Error, Result, Surface, limits};

/// Points with their labels and coordinate system, and edges with their ids, lengths, lines and
/// attributes.
///
/// Node `i` is point `i`. It never changes: a job gives a new graph, which shares the points. A clone
/// shares everything. The [module](crate::spatial) has an example.
#[derive(Debug, Clone)]
pub struct SpatialGraph {
    pub(super) points: Arc<PointSet>,
    pub(super) topology: Arc<Topology>,
    pub(super) ids: Arc<EdgeIds>,
    pub(super) streets: Arc<Streets>,
    /// It is there only if lines gave their own nodes.
    pub(super) former: Option<Arc<Segments>>,
    pub(super) warnings: Arc<[Warning]>,
    /// How many of the first edges were kept by the job that added the others.
    pub(super) kept: usize,
    /// The attribute that the edges were weighed by, if that is not their length.
    pub(super) weight: Option<Arc<str>>,
    /// The network that these edges are new links for.
    pub(super) improved: Option<Arc<SpatialGraph>>,
    /// The obstacles that it goes around.
    #[cfg(feature = "obstacles")]
    pub(super) around: Option<Arc<crate::obstacles::MapLayout>>,
}

/// What the edges are called.
#[derive(Debug)]
pub(super) enum EdgeIds {
    /// Each by its index.
    Indices,
    /// Each by the index that it had before some were dropped.
    Earlier(Vec<u32>),
    /// As their file calls them. Only these are written.
    Given(Labels),
}

impl SpatialGraph {
    /// Some points, such as a slice of arrays or of [`LatLon`](crate::LatLon), with no edge.
    ///
    /// # Errors
    /// A point is beyond the [`limits`].
    pub fn new(points: impl Into<Geometry>) -> Result<Self> {
        Self::of_points(points.into().into())
    }

    pub(super) fn of_points(points: PointSet) -> Result<Self> {
        Error::check_count("points", points.geometry.len(), limits::MAX_POINTS)?;
        points.geometry.check()?;
        points.check_count(points.geometry.len())?;
        Ok(SpatialGraph {
            topology: Arc::new(Topology::Undirected(without_edges(points.geometry.len(), 0))),
            ids: Arc::new(EdgeIds::Indices),
            streets: Arc::default(),
            former: None,
            kept: 0,
            weight: None,
            improved: None,
            warnings: points.warnings.clone().into(),
            points: Arc::new(points),
            #[cfg(feature = "obstacles")]
            around: None,
        })
    }

    /// The same points with these undirected edges in place of any others. Each is two points by their
    /// numbers, and a length, which is their distance if it is `None`.
    ///
    /// # Errors
    /// An end is no point, or a length is negative or not finite.
    pub fn with_edges(
        &self,
        edges: impl IntoIterator<Item = (usize, usize, Option<f64>)>,
    ) -> Result<Self> {
        Ok(self.with_topology(Topology::Undirected(self.checked(edges)?)))
    }

    /// Like [`with_edges`](Self::with_edges), where each leads only from its first point to its second.
    ///
    /// # Errors
    /// Those of [`with_edges`](Self::with_edges).
    pub fn with_arcs(
        &self,
        arcs: impl IntoIterator<Item = (usize, usize, Option<f64>)>,
    ) -> Result<Self> {
        Ok(self.with_topology(Topology::Directed(self.checked(arcs)?)))
    }

    /// The same edges, with their ids, lines and attributes, at other lengths, such as travel times.
    ///
    /// # Errors
    /// There is not one length for each edge, or one is negative or not finite.
    pub fn with_lengths(&self, lengths: &[f64]) -> Result<Self> {
        let (expected, found) = (self.edge_count(), lengths.len());
        if expected != found {
            return Err(Error::LengthMismatch { what: "lengths", expected, found });
        }
        let edges = self.edges().zip(lengths);
        let edges = edges.map(|((from, to, _), &length)| (from.index(), to.index(), Some(length)));
        let changed =
            if self.is_directed() { self.with_arcs(edges) } else { self.with_edges(edges) };
        Ok(SpatialGraph { topology: changed?.topology, weight: None, ..self.clone() })
    }

    /// The same graph with an id for each edge. The edges of one road may share theirs.
    ///
    /// # Errors
    /// There is not one id for each edge.
    pub fn with_edge_ids(&self, ids: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        let ids: Labels = ids.into_iter().collect();
        let expected = self.edge_count();
        let found = ids.count();
        if expected != found {
            return Err(Error::LengthMismatch { what: "ids of edges", expected, found });
        }
        Ok(SpatialGraph { ids: Arc::new(EdgeIds::Given(ids)), ..self.clone() })
    }

    /// The same graph with an id for each point.
    ///
    /// # Errors
    /// There is not one for each.
    pub fn with_ids(&self, ids: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        self.with_points(|points| points.ids = Some(ids.into_iter().collect()))
    }

    /// The same graph with a name for each point.
    ///
    /// # Errors
    /// There is not one for each.
    pub fn with_names(&self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        self.with_points(|points| points.names = Some(names.into_iter().collect()))
    }

    /// The same graph, which says that its points are in the coordinate system `crs`. They are not moved, so
    /// on the globe a system that is not in degrees is left out.
    pub fn with_crs(&self, crs: &str) -> Self {
        let mut graph = self.clone();
        let is_in_degrees = Surface::of_crs(crs) == Some(Surface::Globe)
            && Surface::Globe.conversion(crs).is_none();
        if is_in_degrees || !self.geometry().is_globe() {
            Arc::make_mut(&mut graph.points).crs = Some(crs.to_owned());
        }
        graph
    }

    /// The same graph, in which the nodes from `first` on are corners of obstacles.
    pub fn with_corners(&self, first: usize) -> Self {
        let mut graph = self.clone();
        Arc::make_mut(&mut graph.points).first_corner = Some(first.min(self.node_count()));
        graph
    }

    /// The number of nodes before the corners of obstacles, which a file marks by their `kind`.
    pub fn point_count(&self) -> usize {
        self.points.first_corner.unwrap_or(self.node_count())
    }

    fn with_points(&self, change: impl FnOnce(&mut PointSet)) -> Result<Self> {
        let mut graph = self.clone();
        change(Arc::make_mut(&mut graph.points));
        graph.points.check_count(graph.node_count()).map(|()| graph)
    }

    fn checked<Ty: EdgeType>(
        &self,
        edges: impl IntoIterator<Item = (usize, usize, Option<f64>)>,
    ) -> Result<Graph<(), f64, Ty>> {
        let edges = edges.into_iter();
        let mut graph = without_edges(self.node_count(), edges.size_hint().0);
        for (from, to, length) in edges {
            let source = self.node_at(from)?;
            let target = self.node_at(to)?;
            let value = length.unwrap_or_else(|| self.points.geometry.distance(from, to));
            if !(value >= 0.0 && value.is_finite()) {
                return Err(Error::InvalidEdgeWeight { from, to, value });
            }
            Error::check_count("edges", graph.edge_count() + 1, limits::MAX_EDGES)?;
            graph.add_edge(source, target, value);
        }
        Ok(graph)
    }

    pub(super) fn with_topology(&self, topology: Topology) -> Self {
        SpatialGraph {
            topology: Arc::new(topology),
            ids: Arc::new(EdgeIds::Indices),
            streets: Arc::default(),
            former: None,
            kept: 0,
            weight: None,
            improved: None,
            ..self.clone()
        }
    }

    /// The edges of a graph that was built on these points.
    pub(super) fn with_built<P>(&self, graph: UnGraph<P, f64>) -> Self {
        self.with_topology(Topology::Undirected(graph.map_owned(|_, _| (), |_, length| length)))
    }

    /// Where the points are.
    pub fn geometry(&self) -> &Geometry {
        &self.points.geometry
    }

    /// The coordinates of a [position](crate::Point::position): 3 on the globe, and none for a matrix.
    pub fn dimension(&self) -> usize {
        if self.geometry().is_globe() { 3 } else { self.geometry().dimension() }
    }

    /// The coordinate system as its file spells it, such as `urn:ogc:def:crs:EPSG::27700`, if there is one.
    /// GeoJSON, GraphML and DIMACS are written with it.
    pub fn crs(&self) -> Option<&str> {
        self.points.crs.as_deref()
    }

    /// The id of a point, exactly as its file spells it, if the points have ids.
    pub fn id(&self, node: NodeIndex) -> Option<&str> {
        self.points.ids.as_ref()?.get(node.index())
    }

    /// The name of a point, if the points have names.
    pub fn name(&self, node: NodeIndex) -> Option<&str> {
        self.points.names.as_ref()?.get(node.index())
    }

    /// What was guessed or skipped when the points and edges were read. Show these to the user.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The number of points.
    pub fn node_count(&self) -> usize {
        self.points.geometry.len()
    }

    /// The number of edges or arcs.
    pub fn edge_count(&self) -> usize {
        with_graph!(&*self.topology, |graph| graph.edge_count())
    }

    /// Whether each edge leads only from its source to its target.
    pub fn is_directed(&self) -> bool {
        matches!(*self.topology, Topology::Directed(_))
    }

    /// Every node, in the order of the points.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeIndex> + Clone + use<> {
        (0..self.node_count()).map(NodeIndex::new)
    }

    /// The source, the target and the length of every edge, in the order of its file or construction.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (NodeIndex, NodeIndex, f64)> + Clone {
        let edges = with_graph!(&*self.topology, |graph| graph.raw_edges());
        edges.iter().map(|edge| (edge.source(), edge.target(), edge.weight))
    }

    pub(super) fn weighted_edges(&self) -> Vec<WeightedEdge> {
        let number = |node: NodeIndex| node.index() as u32;
        self.edges()
            .map(|(a, b, weight)| WeightedEdge { from: number(a), to: number(b), weight })
            .collect()
    }

    /// The edges as the algorithms take them. The lengths of its paths do not overflow.
    pub(super) fn network(&self) -> Result<Network<u32>> {
        let (edges, directed) = (self.weighted_edges(), self.is_directed());
        Ok(Network { nodes: vec![(); self.node_count()], edges, directed }.numbered()?.1)
    }

    /// The coordinates of one vertex of an edge after another, from its source along its street to its target.
    /// Each has as many as a point, and on the globe they are the longitude and the latitude. It is `None` if
    /// there is no such edge.
    pub fn edge_line(&self, edge: EdgeIndex) -> Option<Vec<f64>> {
        let (source, target) = with_graph!(&*self.topology, |graph| graph.edge_endpoints(edge))?;
        Some(self.streets.line(edge.index(), [source.index(), target.index()], self.geometry()))
    }

    /// The same by the edge's number. It is empty if there is no such edge.
    pub(super) fn line(&self, edge: usize) -> Vec<f64> {
        self.edge_line(EdgeIndex::new(edge)).unwrap_or_default()
    }

    /// What the source of an edge says about it besides its ends, its length and its line: the name of each
    /// attribute, its value, and whether that is text. Any other value is a number, `true` or `false`, spelled
    /// as in JSON.
    pub fn edge_attributes(&self, edge: EdgeIndex) -> impl Iterator<Item = (&str, &str, bool)> {
        let values = self.streets.values(edge.index());
        values.map(|(_, name, value, kind)| (name, value, kind == Kind::Text))
    }

    /// The straight distance between two points: along the great circle on the globe.
    ///
    /// # Errors
    /// One is not in the graph.
    pub fn distance(&self, a: NodeIndex, b: NodeIndex) -> Result<f64> {
        self.node_at(a.index().max(b.index()))?;
        Ok(self.points.geometry.distance(a.index(), b.index()))
    }

    pub(super) fn node_at(&self, index: usize) -> Result<NodeIndex> {
        if index < self.node_count() {
            Ok(NodeIndex::new(index))
        } else {
            Err(Error::UnknownIndex { index })
        }
    }

    /// The point with this number from 0, or else this name, or else this id, in O(n) time.
    ///
    /// # Errors
    /// No point or several are called so.
    pub fn node(&self, name: &str) -> Result<NodeIndex> {
        if let Some(number) = plain_number(name).filter(|&number| number < self.node_count()) {
            return Ok(NodeIndex::new(number));
        }
        for labels in self.points.names.iter().chain(&self.points.ids) {
            let mut found = places_of(labels, name);
            match (found.next(), found.next()) {
                (Some(only), None) => return Ok(NodeIndex::new(only)),
                (Some(first), Some(second)) => {
                    return Err(Error::AmbiguousName { name: name.to_owned(), first, second });
                }
                _ => {}
            }
        }
        Err(Error::UnknownName { what: "point with the number, name or id", name: name.to_owned() })
    }

    /// The id of an edge: the one in its file, or else its number from 0 there. Pruning keeps it.
    pub fn edge_id(&self, edge: EdgeIndex) -> Option<Cow<'_, str>> {
        let index = edge.index();
        match &*self.ids {
            EdgeIds::Indices => (index < self.edge_count()).then(|| index.to_string().into()),
            EdgeIds::Earlier(indices) => Some(indices.get(index)?.to_string().into()),
            EdgeIds::Given(labels) => labels.get(index).map(Cow::from),
        }
    }

    /// The edges with an [id](Self::edge_id), such as both directions of a road, in O(m) time. An edge
    /// that OSMnx merged from several ways has a list such as `[7, 12]`, and answers to each id in it too.
    ///
    /// # Errors
    /// There is none.
    pub fn edges_with_id(&self, id: &str) -> Result<Vec<EdgeIndex>> {
        let number = plain_number(id);
        let found: Vec<usize> = match &*self.ids {
            EdgeIds::Indices => number.into_iter().filter(|&it| it < self.edge_count()).collect(),
            EdgeIds::Earlier(indices) => {
                indices.iter().position(|&it| Some(it as usize) == number).into_iter().collect()
            }
            EdgeIds::Given(labels) => {
                let has_id = |label: &str| label == id || members(label).any(|it| it == id);
                labels.iter().enumerate().filter(|it| has_id(it.1)).map(|it| it.0).collect()
            }
        };
        if found.is_empty() {
            return Err(Error::UnknownName { what: "edge with the id", name: id.to_owned() });
        }
        Ok(found.into_iter().map(EdgeIndex::new).collect())
    }
}

impl EdgeIds {
    /// Those of some of the edges.
    pub fn of_some(&self, edges: &[EdgeIndex]) -> EdgeIds {
        let indices = edges.iter().map(|edge| edge.index());
        match self {
            EdgeIds::Indices => EdgeIds::Earlier(indices.map(|index| index as u32).collect()),
            EdgeIds::Earlier(all) => EdgeIds::Earlier(indices.map(|index| all[index]).collect()),
            EdgeIds::Given(all) => EdgeIds::Given(indices.filter_map(|it| all.get(it)).collect()),
        }
    }

    /// These, and then ids for `count` new edges. Among a file's own ids, a new edge has an empty one.
    pub fn extended(&self, count: usize) -> EdgeIds {
        match self {
            EdgeIds::Indices => EdgeIds::Indices,
            EdgeIds::Earlier(all) => {
                let unused = all.iter().max().map_or(0, |last| last + 1)..;
                EdgeIds::Earlier(all.iter().copied().chain(unused.take(count)).collect())
            }
            EdgeIds::Given(all) => {
                EdgeIds::Given(all.iter().chain(std::iter::repeat_n("", count)).collect())
            }
        }
    }
}

fn without_edges<Ty: EdgeType>(nodes: usize, room: usize) -> Graph<(), f64, Ty> {
    let mut graph = Graph::with_capacity(nodes, room);
    for _ in 0..nodes {
        graph.add_node(());
    }
    graph
}

/// A number as it is printed. `007` is a label.
fn plain_number(text: &str) -> Option<usize> {
    text.parse().ok().filter(|number: &usize| number.to_string() == text)
}

/// The ids in a list as Python or JSON spells it.
fn members(label: &str) -> impl Iterator<Item = &str> {
    let list = label.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    list.into_iter().flat_map(|list| list.split(',')).map(|id| id.trim_matches([' ', '\'', '"']))
}

fn places_of<'a>(labels: &'a Labels, wanted: &'a str) -> impl Iterator<Item = usize> + 'a {
    labels.iter().enumerate().filter(move |&(_, label)| label == wanted).map(|(place, _)| place)
}
