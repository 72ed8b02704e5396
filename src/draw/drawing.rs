//! What a picture holds, and the SVG document of it.

use std::collections::HashMap;
use std::fmt::{self, Formatter};

use super::areas::{self, Area, Ground};
use super::badges;
use super::frame::{Frame, MARGIN, Projection};
use super::legend::{Entry, Legend, Symbol};
use super::pen::{FONT, Ink, Pen, Pixel, Xml, steps};
use super::ring::shade;
use crate::separator::Ring;

/// How the nodes of a layer are shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// Dots of the usual size.
    Side,
    /// Larger dots.
    Spots,
    /// A line through them, with a dot at each end.
    Path,
    /// A thinner line, which follows no edges.
    Line,
    /// A dashed line between each two, with a halo on each.
    Gap,
    /// A bold line, which is numbered among the others.
    Ranked,
}

#[derive(Debug, Clone)]
pub(super) struct Layer {
    pub mark: Mark,
    pub ink: Ink,
    pub nodes: Vec<usize>,
    pub caption: String,
}

#[derive(Debug, Clone)]
pub(super) struct Drawing {
    pub projection: Projection,
    /// The nodes, and then the vertices of lines that pass no node.
    points: Vec<[f64; 3]>,
    nodes: usize,
    /// The nodes that get a dot, which come first.
    pub dotted: usize,
    /// The graph is only a map for the layers, and no node gets a dot.
    pub is_backdrop: bool,
    edge_count: usize,
    /// The straight parts of the edges.
    edges: Vec<[u32; 2]>,
    /// The bends that a path passes from one node to the next.
    bends: HashMap<[usize; 2], Vec<usize>>,
    /// The longer side in pixels, without the legend.
    pub size: f64,
    pub ring: Option<Ring>,
    pub areas: Vec<Area>,
    pub layers: Vec<Layer>,
    pub labels: Vec<(usize, String)>,
}

impl Drawing {
    pub fn new(projection: Projection, points: Vec<[f64; 3]>, edges: Vec<[u32; 2]>) -> Self {
        let areas = Vec::new();
        let layers = Vec::new();
        let labels = Vec::new();
        let nodes = points.len();
        let (edge_count, bends) = (edges.len(), HashMap::new());
        Drawing {
            projection,
            points,
            nodes,
            dotted: nodes,
            is_backdrop: false,
            edge_count,
            edges,
            bends,
            size: 800.0,
            ring: None,
            areas,
            layers,
            labels,
        }
    }

    /// Gives the numbers by which a layer can name the vertices.
    pub fn add_vertices(&mut self, vertices: Vec<[f64; 3]>) -> std::ops::Range<usize> {
        let first = self.points.len();
        self.points.extend(vertices);
        first..self.points.len()
    }

    /// Replaces the edges by their lines. Of parallel edges, a path takes the lightest.
    #[cfg(feature = "io")]
    pub fn bend_edges(
        &mut self,
        mut edges: Vec<(crate::graph::network::WeightedEdge, Vec<[f64; 3]>)>,
        is_directed: bool,
    ) {
        self.edges.clear();
        edges.sort_by(|a, b| a.0.weight.total_cmp(&b.0.weight));
        for (edge, line) in edges {
            let [from, to] = [edge.from, edge.to].map(|node| node as usize);
            let bends: Vec<usize> = self.add_vertices(line[1..line.len() - 1].to_vec()).collect();
            let stops = [&[from], &bends[..], &[to]].concat();
            self.edges.extend(stops.windows(2).map(|two| [two[0] as u32, two[1] as u32]));
            if !is_directed {
                self.bends.entry([to, from]).or_insert(bends.iter().rev().copied().collect());
            }
            self.bends.entry([from, to]).or_insert(bends);
        }
    }

    /// The nodes of a path, with the bends of its edges between them.
    fn with_bends(&self, nodes: &[usize]) -> Vec<usize> {
        let mut stops = Vec::from_iter(nodes.first().copied());
        for step in nodes.windows(2) {
            stops.extend(self.bends.get(step).into_iter().flatten());
            stops.push(step[1]);
        }
        stops
    }

    /// The diameter of a node, which shrinks as the picture gets crowded.
    fn dot(&self) -> f64 {
        // Junctions crowd along their streets, and would hide them.
        let share = if self.bends.is_empty() { 0.16 } else { 0.1 };
        (share * self.size / (self.dotted as f64).sqrt()).clamp(0.6, 6.0)
    }

    fn dots(&self, frame: &Frame, nodes: impl IntoIterator<Item = usize>) -> Pen {
        let mut pen = Pen::default();
        nodes.into_iter().for_each(|node| pen.dot(frame.pixel(&self.points[node])));
        pen
    }

    fn lines(&self, frame: &Frame, ends: impl Iterator<Item = [usize; 2]>) -> Pen {
        let mut pen = Pen::default();
        ends.for_each(|[a, b]| frame.join(&mut pen, &self.points[a], &self.points[b]));
        pen
    }

    fn draw_graph(&self, f: &mut Formatter<'_>, frame: &Frame) -> fmt::Result {
        let edges = self.lines(frame, self.edges.iter().map(|ends| ends.map(|end| end as usize)));
        let width = (0.3 * self.dot()).clamp(if self.is_backdrop { 0.7 } else { 0.3 }, 1.5);
        group(f, r#"class="edges" opacity=".7""#, Ink::Grey, width, &edges)?;
        if self.is_backdrop {
            return Ok(());
        }
        let mut is_plain = vec![true; self.points.len()];
        for layer in self.layers.iter().filter(|l| !matches!(l.mark, Mark::Path | Mark::Gap)) {
            layer.nodes.iter().for_each(|&node| is_plain[node] = false);
        }
        let nodes = self.dots(frame, (0..self.dotted).filter(|&node| is_plain[node]));
        group(f, r#"class="nodes""#, Ink::Blue, self.dot(), &nodes)
    }

    fn draw_layer(&self, f: &mut Formatter<'_>, frame: &Frame, layer: &Layer) -> fmt::Result {
        let Layer { mark, ink, ref nodes, .. } = *layer;
        let dots = self.dots(frame, nodes.iter().copied());
        let ends = self.dots(frame, nodes.first().into_iter().chain(nodes.last()).copied());
        let step = if mark == Mark::Gap { 2 } else { 1 };
        let stops = if mark == Mark::Path { &self.with_bends(nodes) } else { nodes };
        let lines =
            || self.lines(frame, stops.windows(2).step_by(step).map(|pair| [pair[0], pair[1]]));
        let bold = (1.6 * self.dot()).max(3.0);
        let thick = (0.6 * self.dot()).max(2.0);
        match mark {
            Mark::Side => group(f, r#"class="side""#, ink, self.dot(), &dots),
            Mark::Spots => group(f, r#"class="separator""#, ink, bold, &dots),
            Mark::Path => {
                group(f, r#"class="path""#, ink, thick, &lines())?;
                group(f, r#"class="ends""#, ink, bold.max(7.0), &ends)
            }
            Mark::Line => {
                group(f, r#"class="path""#, ink, 2.0, &lines())?;
                group(f, r#"class="ends""#, ink, 5.0, &ends)
            }
            Mark::Ranked => {
                group(f, r#"class="link""#, ink, 3.5, &lines())?;
                group(f, r#"class="ends""#, ink, 5.5, &ends)
            }
            Mark::Gap => {
                group(f, r#"class="halo" opacity=".3""#, ink, 2.0 * MARGIN - 4.0, &dots)?;
                group(f, r#"class="gap" stroke-dasharray="40 50""#, ink, 2.0, &lines())?;
                group(f, r#"class="pair""#, ink, bold, &dots)
            }
        }
    }

    /// One for each run of like layers, and each kind of zone.
    fn entries(&self, has_ring: bool) -> impl Iterator<Item = Entry> {
        let runs = self.layers.chunk_by(|a, b| a.ink == b.ink && a.caption == b.caption);
        let entry = |same: &[Layer]| {
            let symbol = match same[0].mark {
                Mark::Side | Mark::Spots => Symbol::Dot,
                Mark::Path | Mark::Line | Mark::Ranked => Symbol::Line,
                Mark::Gap => Symbol::Dashes,
            };
            (symbol, same[0].ink, same[0].caption.clone())
        };
        let ring = has_ring.then(|| (Symbol::Patch, Ink::Orange, "ring".to_owned()));
        runs.map(entry).chain(ring).chain(areas::entries(&self.areas))
    }
}

impl fmt::Display for Drawing {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let frame =
            areas::frame(self.projection, &self.points, &self.edges, &self.areas, self.size);
        let shading = self.ring.as_ref().and_then(|ring| shade(ring, &frame));
        let legend = Legend::new(&frame, self.entries(shading.is_some()));
        let width = frame.width;
        let height = legend.bottom().unwrap_or(frame.height);
        let [right, bottom, floor, font] = [width, height, frame.height, FONT].map(steps);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {right} {bottom}" role="img" font-family="sans-serif" font-size="{font}">"#
        )?;
        writeln!(f, "<title>{} points, {} edges</title>", self.nodes, self.edge_count)?;
        // The inner picture clips the ring, and keeps it off the legend.
        writeln!(
            f,
            r#"<svg width="{right}" height="{floor}" fill="none" stroke-linecap="round" stroke-linejoin="round">"#
        )?;
        if let Some(shading) = shading {
            let style = r#"class="ring" opacity=".22" stroke-linecap="butt""#;
            group(f, style, Ink::Orange, shading.width, &shading.pen)?;
        }
        Ground::ALL.iter().try_for_each(|&ground| areas::draw(f, &frame, &self.areas, ground))?;
        self.draw_graph(f, &frame)?;
        self.layers.iter().try_for_each(|layer| self.draw_layer(f, &frame, layer))?;
        writeln!(f, "</svg>")?;
        let ranked = self.layers.iter().filter(|layer| layer.mark == Mark::Ranked);
        let pixels =
            |it: &Layer| it.nodes.iter().map(|&node| frame.pixel(&self.points[node])).collect();
        badges::draw(f, &frame, &ranked.map(pixels).collect::<Vec<_>>())?;
        for (node, text) in &self.labels {
            label(f, &frame, frame.pixel(&self.points[*node]), text)?;
        }
        writeln!(f, "{legend}</svg>")
    }
}

fn group(f: &mut Formatter<'_>, style: &str, ink: Ink, width: f64, pen: &Pen) -> fmt::Result {
    writeln!(f, r#"<g {style} stroke="{ink}" stroke-width="{}">{pen}</g>"#, steps(width))
}

/// Dark text in a white outline can be read over edges, on any page. It runs towards the middle.
fn label(f: &mut Formatter<'_>, frame: &Frame, [x, y]: Pixel, text: &str) -> fmt::Result {
    let (anchor, x) = if x < 0.5 * frame.width { ("start", x + 6.0) } else { ("end", x - 6.0) };
    let [x, y] = [x, (y - 6.0).max(FONT)].map(steps);
    writeln!(
        f,
        r##"<text x="{x}" y="{y}" text-anchor="{anchor}" fill="#222" stroke="#fff" stroke-width="35" stroke-linejoin="round" paint-order="stroke">{}</text>"##,
        Xml(text)
    )
}
