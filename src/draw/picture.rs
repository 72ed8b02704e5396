//! Anyone's graph and its node names in, a numbered drawing out.

use std::collections::HashMap;
use std::fmt;
use std::hash::Hash;

use petgraph::visit::IntoNodeReferences;

#[cfg(feature = "obstacles")]
use super::areas::{Area, Ground};
use super::drawing::{Drawing, Layer, Mark};
use super::frame::{Projection, padded};
use super::pen::Ink;
use crate::geometry::Cloud;
use crate::graph::network::{self, Network};
#[cfg(feature = "obstacles")]
use crate::obstacles::{MapLayout, Obstacles, Place, Polygon};
use crate::separator::Separator;
use crate::{GraphView, Point, Result, Stretch, Surface};

/// The new links that get an entry in the legend, and those that get their number on the map.
const LISTED_LINKS: usize = 12;
const RANKED_LINKS: usize = 99;

/// A drawing of a graph whose nodes are named by `N`. It displays as an SVG document.
///
/// Points show their first two coordinates, with `y` upwards. Places on the globe show as an
/// equirectangular map that is true at its middle latitude, with edges along great circles. There is a
/// scale bar wherever one scale holds. The background is clear, and the colours
/// suit light and dark pages. A node that is not in the graph is left out of any mark.
///
/// Drawing takes time linear in the graph, and about 20 bytes for each edge.
///
/// ```
/// use geospanner::draw::Picture;
///
/// let graph = geospanner::spanner(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], 1.5)?;
/// let picture = Picture::new(&graph)?.worst_pair(&geospanner::stretch(&graph)?);
/// let svg = picture.label(0.into(), "Home").size(400).to_string();
/// assert!(svg.contains("Home") && svg.contains("stretch 1.414"));
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Picture<N> {
    numbers: HashMap<N, usize>,
    drawing: Drawing,
}

impl<N: Copy + Eq + Hash> Picture<N> {
    /// A picture of the nodes and edges of `graph`, whose node weights are its points.
    ///
    /// # Errors
    /// Names the node whose position is outside the [`limits`](crate::limits).
    pub fn new<G, const D: usize>(graph: G) -> Result<Self>
    where
        G: GraphView<NodeId = N> + IntoNodeReferences,
        G::NodeWeight: Point<D>,
    {
        Self::of_cloud(graph, network::stored_positions(graph)?)
    }

    /// Like [`new`](Self::new), with the point of each node from `position`.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn new_with<G, P, const D: usize>(graph: G, position: impl FnMut(N) -> P) -> Result<Self>
    where
        G: GraphView<NodeId = N>,
        P: Point<D>,
    {
        Self::of_cloud(graph, network::positions(graph, position)?)
    }

    fn of_cloud<const D: usize>(
        graph: impl GraphView<NodeId = N>,
        cloud: Cloud<D>,
    ) -> Result<Self> {
        let is_globe = cloud.surface == Surface::Globe && D == 3;
        let projection = if is_globe { Projection::Globe } else { Projection::flat(D) };
        Self::in_space(graph, projection, cloud.points.iter().map(|point| padded(point)).collect())
    }

    /// `points` are finite, and in the graph's order of nodes.
    pub(crate) fn in_space(
        graph: impl GraphView<NodeId = N>,
        projection: Projection,
        points: Vec<[f64; 3]>,
    ) -> Result<Self> {
        let network = Network::read(graph, |_| 0.0)?;
        let edges = network.edges.iter().map(|edge| [edge.from, edge.to]).collect();
        let numbers = network.nodes.into_iter().zip(0..).collect();
        Ok(Picture { numbers, drawing: Drawing::new(projection, points, edges) })
    }

    /// Sets the longer side of the drawing in pixels, from 100 to 100,000. The default is 800.
    pub fn size(mut self, pixels: u32) -> Self {
        self.drawing.size = f64::from(pixels.clamp(100, 100_000));
        self
    }

    /// Colours the two sides and the separator, and shades the ring. In three dimensions or more
    /// the ring has no outline in the picture's plane, and is left out.
    pub fn separator(mut self, cut: &Separator<N>) -> Self {
        self.drawing.ring.clone_from(&cut.ring);
        let caption = |nodes: &[N], side| format!("{side} {}", nodes.len());
        self.mark(Mark::Side, Ink::Blue, &cut.inside, caption(&cut.inside, "inside"))
            .mark(Mark::Side, Ink::Green, &cut.outside, caption(&cut.outside, "outside"))
            .mark(Mark::Spots, Ink::Red, &cut.separator, caption(&cut.separator, "separator"))
    }

    /// Joins the worst pair by a dashed line, circles it, and traces its shortest path.
    pub fn worst_pair(self, stretch: &Stretch<N>) -> Self {
        let Some(worst) = &stretch.worst else { return self };
        let caption = if worst.path.is_empty() {
            "no path between this pair".to_owned()
        } else {
            format!("worst pair, stretch {:.4}", stretch.value)
        };
        self.mark(Mark::Path, Ink::Orange, &worst.path, "its path".to_owned()).mark(
            Mark::Gap,
            Ink::Red,
            &[worst.from, worst.to],
            caption,
        )
    }

    /// Joins each of some pairs by a dashed line, under one `caption`.
    pub fn links(self, pairs: impl IntoIterator<Item = [N; 2]>, caption: &str) -> Self {
        let known = pairs
            .into_iter()
            .filter(|pair| pair.iter().all(|node| self.numbers.contains_key(node)));
        let ends: Vec<_> = known.flatten().collect();
        self.mark(Mark::Gap, Ink::Purple, &ends, caption.to_owned())
    }

    /// Colours nodes by a value each: the lower half blue, and ever higher ones green, orange and red,
    /// which is the last 2%.
    pub fn values(mut self, values: impl IntoIterator<Item = (N, f64)>) -> Self {
        let mut values: Vec<_> = values.into_iter().filter(|(_, value)| !value.is_nan()).collect();
        values.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut start = 0;
        for (percent, ink) in
            [(50, Ink::Blue), (85, Ink::Green), (98, Ink::Orange), (100, Ink::Red)]
        {
            let Some(&(_, most)) =
                values.get((values.len() * percent).div_ceil(100).wrapping_sub(1))
            else {
                break;
            };
            let end = values.partition_point(|&(_, value)| value <= most);
            let nodes: Vec<_> = values[start..end].iter().map(|&(node, _)| node).collect();
            (self, start) = (self.mark(Mark::Side, ink, &nodes, format!("up to {most:.2}")), end);
        }
        self
    }

    /// Traces a route through `nodes`, such as a path from petgraph's `astar`.
    pub fn route(self, nodes: &[N]) -> Self {
        self.mark(Mark::Path, Ink::Purple, nodes, "route".to_owned())
    }

    /// Traces several routes, under one entry of the legend.
    pub fn routes(self, routes: impl IntoIterator<Item = impl AsRef<[N]>>) -> Self {
        let trace = |picture: Self, nodes: &[N]| {
            picture.mark(Mark::Path, Ink::Purple, nodes, "routes".to_owned())
        };
        routes.into_iter().fold(self, |picture, nodes| trace(picture, nodes.as_ref()))
    }

    /// Draws obstacles under the graph, and their outer boundary. The picture grows to hold them all,
    /// unless they reach far beyond the graph.
    #[cfg(feature = "obstacles")]
    pub fn obstacles<P: Place>(self, obstacles: &Obstacles<P>) -> Self {
        self.layout(obstacles.layout())
    }

    #[cfg(feature = "obstacles")]
    pub(crate) fn layout(mut self, layout: &MapLayout) -> Self {
        self.drawing.areas.extend(Area::of_layout(layout));
        self
    }

    #[cfg(feature = "obstacles")]
    pub(crate) fn zone(mut self, polygons: &[Polygon<[f64; 2]>], is_closed: bool) -> Self {
        let ground = if is_closed { Ground::ClosedZone } else { Ground::OpenZone };
        self.drawing.areas.extend(polygons.iter().map(|it| Area::of(it, ground)));
        self
    }

    /// Draws these edges in place of the graph's, each along its line from end to end.
    #[cfg(feature = "io")]
    pub(crate) fn along_streets(
        mut self,
        edges: Vec<(network::WeightedEdge, Vec<[f64; 3]>)>,
        is_directed: bool,
    ) -> Self {
        self.drawing.bend_edges(edges, is_directed);
        self
    }

    /// Draws lines whose positions need not be nodes.
    pub(crate) fn lines(self, lines: impl Iterator<Item = Vec<[f64; 3]>>, caption: &str) -> Self {
        self.lines_in(Ink::Purple, lines, caption)
    }

    /// Draws the lines of new links by rank, each with its length and its saving, which may be a length too. The graph
    /// is only their backdrop.
    pub(crate) fn new_links(
        mut self,
        links: Vec<(Vec<[f64; 3]>, [f64; 2])>,
        saves_length: bool,
    ) -> Self {
        self.drawing.is_backdrop = true;
        let unit = if self.drawing.projection == Projection::Globe { " m" } else { "" };
        let saved = if saves_length { unit } else { "" };
        let caption = |((_, numbers), rank): (&(_, [f64; 2]), usize)| {
            let [length, saving] = numbers.map(short);
            format!("{rank}: {length}{unit} long, saves {saving}{saved} a trip")
        };
        let captions: Vec<_> = links.iter().zip(1..=LISTED_LINKS).map(caption).collect();
        // Captions of one width stand in columns.
        let width = captions.iter().map(String::len).max().unwrap_or(0);
        for (at, (line, _)) in links.into_iter().enumerate() {
            let nodes = self.drawing.add_vertices(line).collect();
            let caption = format!("{:width$}", captions.get(at).map_or("further links", |it| it));
            let mark = if at < RANKED_LINKS { Mark::Ranked } else { Mark::Line };
            self.drawing.layers.push(Layer { mark, ink: Ink::Red, nodes, caption });
        }
        self
    }

    /// Draws the edges that were there before the others.
    pub(crate) fn kept(self, lines: impl Iterator<Item = Vec<[f64; 3]>>) -> Self {
        self.lines_in(Ink::Orange, lines, "kept")
    }

    /// Draws the passages that are open, or those that are closed.
    pub(crate) fn passages(
        self,
        lines: impl Iterator<Item = Vec<[f64; 3]>>,
        are_closed: bool,
    ) -> Self {
        let (ink, caption) =
            if are_closed { (Ink::Red, "closed passages") } else { (Ink::Green, "passages") };
        self.lines_in(ink, lines, caption)
    }

    fn lines_in(
        mut self,
        ink: Ink,
        lines: impl Iterator<Item = Vec<[f64; 3]>>,
        caption: &str,
    ) -> Self {
        for line in lines.filter(|line| !line.is_empty()) {
            let nodes = self.drawing.add_vertices(line).collect();
            let caption = caption.to_owned();
            self.drawing.layers.push(Layer { mark: Mark::Line, ink, nodes, caption });
        }
        self
    }

    /// Leaves the nodes from `first` on without dots, since edges only bend there.
    pub(crate) fn corners(mut self, first: usize) -> Self {
        self.drawing.dotted = first;
        self
    }

    /// Marks the nodes at which trips end.
    pub(crate) fn points(self, nodes: impl Iterator<Item = N>) -> Self {
        self.mark(Mark::Spots, Ink::Blue, &nodes.collect::<Vec<_>>(), "points".to_owned())
    }

    /// Writes `text` beside a node.
    pub fn label(mut self, node: N, text: &str) -> Self {
        self.drawing.labels.extend(self.numbers.get(&node).map(|&node| (node, text.to_owned())));
        self
    }

    fn mark(mut self, mark: Mark, ink: Ink, nodes: &[N], caption: String) -> Self {
        let nodes: Vec<_> =
            nodes.iter().filter_map(|node| self.numbers.get(node).copied()).collect();
        if !nodes.is_empty() {
            self.drawing.layers.push(Layer { mark, ink, nodes, caption });
        }
        self
    }
}

/// A number to three digits, or to all that are before its point.
fn short(value: f64) -> String {
    match value {
        100.0..1e7 => format!("{value:.0}"),
        1e-4..100.0 => format!("{value:.*}", (2.0 - value.log10().floor()) as usize),
        0.0 => "0".to_owned(),
        _ => format!("{value:.2e}"),
    }
}

impl<N> fmt::Display for Picture<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.drawing.fmt(f)
    }
}
