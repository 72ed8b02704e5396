//! Draws the pictures of the README and the API docs.
//!
//! `cargo run --release --example pictures [FOLDER]` writes them to `docs/images` or to `FOLDER`.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use geospanner::draw::Picture;
use geospanner::petgraph::graph::UnGraph;
use geospanner::separator::Cutter;
use geospanner::{Shape, distance, spanner};

type Spot = [f64; 2];
type Drawn = Result<String, Box<dyn Error>>;

const GREY: &str = "#7d8590";
const BLUE: &str = "#3987e5";
const GREEN: &str = "#1fa887";
const ORANGE: &str = "#c98a10";
const RED: &str = "#e5484d";

fn main() -> Result<(), Box<dyn Error>> {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("docs/images");
    let folder = env::args_os().nth(1).map_or_else(default, PathBuf::from);
    fs::create_dir_all(&folder)?;
    for (name, svg) in [("spanner", overview()), ("ring", ring()), ("hub", hub()), ("pair", pair())]
    {
        let path = folder.join(name).with_extension("svg");
        fs::write(&path, svg?)?;
        println!("{}", path.display());
    }
    Ok(())
}

/// Points spread evenly over the part of a disc between two radii, like the seeds of a sunflower.
fn sunflower(count: u32, [x, y]: Spot, [inner, outer]: [f64; 2]) -> Vec<Spot> {
    let seed = |i: u32| {
        let share = (f64::from(i) + 0.5) / f64::from(count);
        let radius = (inner * inner + share * (outer * outer - inner * inner)).sqrt();
        let (sin, cos) = (2.399963 * f64::from(i)).sin_cos();
        [x + radius * cos, y + radius * sin]
    };
    (0..count).map(seed).collect()
}

/// A town in the countryside, which a ring cuts out.
fn overview() -> Drawn {
    let centre = [1.0, 0.5];
    let country = Shape::Uniform.generate(600, 3).into_iter().map(|[x, y]| [2.0 * x, y]);
    let country = country.filter(|point| distance(point, &centre) > 0.33);
    let town = Shape::Uniform.generate(420, 4).into_iter().map(|[u, v]| {
        let radius = 0.16 * u.sqrt();
        let angle = std::f64::consts::TAU * v;
        [centre[0] + radius * angle.cos(), centre[1] + radius * angle.sin()]
    });
    let points: Vec<_> = country.chain(town).chain(sunflower(10, centre, [0.21, 0.29])).collect();
    let graph = spanner(&points, 1.5)?;
    let cut = Cutter::new().balance(0.55).separate(&graph)?;
    Ok(Picture::new(&graph)?.separator(&cut).to_string())
}

/// Edges are short, so those that leave a ball end in a thin ring, and their ends are a separator.
fn ring() -> Drawn {
    let centre = [170.0, 130.0];
    let ball = 70.0;
    let graph = spanner(&sunflower(100, centre, [0.0, 124.0]), 2.0)?;
    let radius = |node| distance(&graph[node], &centre);
    let mut inside = Vec::new();
    let mut separator = Vec::new();
    let mut outside = Vec::new();
    for node in graph.node_indices() {
        if radius(node) < ball {
            inside.push(graph[node]);
        } else if graph.neighbors(node).any(|other| radius(other) < ball) {
            separator.push(graph[node]);
        } else {
            outside.push(graph[node]);
        }
    }
    let width = separator.iter().map(|point| distance(point, &centre) - ball).fold(0.0, f64::max);
    let [x, y] = centre;
    let middle = ball + 0.5 * width;
    let legend = [
        (BLUE, "inside: the ball"),
        (ORANGE, "the ring around it"),
        (RED, "the separator, in the ring"),
        (GREEN, "outside: no edge to inside"),
    ];
    let mut parts = vec![
        format!(
            r#"<circle cx="{x}" cy="{y}" r="{middle:.1}" fill="none" stroke="{ORANGE}" stroke-width="{width:.1}" opacity=".25"/>"#
        ),
        lines(&edges(&graph), GREY, "none"),
        dots(&inside, BLUE, 5),
        dots(&outside, GREEN, 5),
        dots(&separator, RED, 8),
    ];
    for ((colour, words), y) in legend.into_iter().zip([95.0, 122.0, 149.0, 176.0]) {
        parts.push(text([430.0, y], colour, words));
    }
    Ok(document("A ball, its ring and a separator", &parts))
}

/// A tight set and a wide one, far apart. The first `small` points are the tight one.
struct Sides {
    points: Vec<Spot>,
    small: usize,
}

const CENTRE: Spot = [60.0, 120.0];
const RADIUS: f64 = 20.0;

impl Sides {
    fn new() -> Self {
        let small = sunflower(8, CENTRE, [0.0, RADIUS]);
        let large = sunflower(44, [400.0, 120.0], [0.0, 105.0]);
        let large = large.into_iter().map(|[x, y]| [400.0 + 1.4 * (x - 400.0), y]);
        Sides { small: small.len(), points: small.into_iter().chain(large).collect() }
    }

    /// The two sides, over `under`, with a caption below each.
    fn drawn(&self, title: &str, under: &str, over: &str, captions: [&str; 2]) -> String {
        let (small, large) = self.points.split_at(self.small);
        let [x, y] = CENTRE;
        let halo = RADIUS + 4.0;
        let parts = [
            format!(r#"<circle cx="{x}" cy="{y}" r="{halo}" fill="{BLUE}" opacity=".15"/>"#),
            under.to_owned(),
            dots(small, BLUE, 5),
            dots(large, GREEN, 5),
            over.to_owned(),
            text([x + 10.0, 250.0], BLUE, captions[0]),
            text([400.0, 250.0], GREEN, captions[1]),
        ];
        document(title, &parts)
    }
}

fn pair() -> Drawn {
    let sides = Sides::new();
    let (small, large) = sides.points.split_at(sides.small);
    let across = |a: &[Spot], b: &[Spot]| {
        let mut pairs: Vec<_> = a.iter().flat_map(|&p| b.iter().map(move |&q| [p, q])).collect();
        pairs.sort_by(|[p, q], [r, s]| distance(p, q).total_cmp(&distance(r, s)));
        pairs
    };
    let gap = across(small, large)[0];
    let diameter = across(small, small)[small.len().pow(2) - 1];
    let separation = distance(&gap[0], &gap[1]) / distance(&diameter[0], &diameter[1]);
    let over = text([180.0, 80.0], GREY, &format!("gap = {separation:.1} × diameter of A"));
    let captions = ["A, the small side", "B, which may be of any size"];
    Ok(sides.drawn("A semi-separated pair", &lines(&[gap], GREY, "2 5"), &over, captions))
}

/// Each side has a spanner of its own. The hub takes the far points nearest first, and gets an
/// edge to each that none of its edges serves, for trips from anywhere in the small side.
fn hub() -> Drawn {
    const STRETCH: f64 = 1.6;
    let sides = Sides::new();
    let (small, large) = sides.points.split_at(sides.small);
    let hub = small[0];
    let radius = small.iter().map(|point| distance(&hub, point)).fold(0.0, f64::max);
    let mut far = large.to_vec();
    let mut spokes = Vec::<[Spot; 2]>::new();
    far.sort_by(|p, q| distance(&hub, p).total_cmp(&distance(&hub, q)));
    for point in far {
        let serves = |[_, end]: &[Spot; 2]| {
            distance(&hub, end) + STRETCH * (distance(end, &point) + 2.0 * radius)
                <= STRETCH * distance(&hub, &point)
        };
        if !spokes.iter().any(serves) {
            spokes.push([hub, point]);
        }
    }
    let within = [edges(&spanner(small, STRETCH)?), edges(&spanner(large, STRETCH)?)].concat();
    let under = lines(&within, GREY, "none") + &lines(&spokes, RED, "none");
    let over = dots(&[hub], RED, 9) + &text([CENTRE[0], 85.0], RED, "hub");
    let far =
        format!("{} edges serve all {} pairs across", spokes.len(), small.len() * large.len());
    Ok(sides.drawn("A hub and its edges", &under, &over, ["the small side", &far]))
}

fn edges(graph: &UnGraph<Spot, f64>) -> Vec<[Spot; 2]> {
    graph.raw_edges().iter().map(|edge| [graph[edge.source()], graph[edge.target()]]).collect()
}

/// It has no blank line, which would end the HTML block of a doc comment.
fn document(title: &str, parts: &[String]) -> String {
    let start = r#"<svg xmlns="http://www.w3.org/2000/svg" width="560" height="260" viewBox="0 0 560 260" style="max-width:100%" role="img" font-family="sans-serif" font-size="14" text-anchor="middle" stroke-linecap="round">"#;
    format!("{start}\n<title>{title}</title>\n{}\n</svg>\n", parts.join("\n"))
}

fn dots(spots: &[Spot], colour: &str, size: u32) -> String {
    let data: String = spots.iter().map(|[x, y]| format!("M{x:.0} {y:.0}h0")).collect();
    format!(r#"<path d="{data}" stroke="{colour}" stroke-width="{size}"/>"#)
}

fn lines(ends: &[[Spot; 2]], colour: &str, dashes: &str) -> String {
    let line = |[[x, y], [u, v]]: &[Spot; 2]| format!("M{x:.0} {y:.0}L{u:.0} {v:.0}");
    let data: String = ends.iter().map(line).collect();
    format!(r#"<path d="{data}" stroke="{colour}" stroke-dasharray="{dashes}"/>"#)
}

fn text([x, y]: Spot, colour: &str, words: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y:.0}" fill="{colour}">{words}</text>"#)
}
