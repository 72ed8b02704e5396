//! A graph as plain lists, and its points, for the writers.

use std::io::{self, Write};

use super::{Out, axis_names, float};
use crate::graph::network::WeightedEdge;
use crate::io::streets::Streets;
use crate::io::{Labels, PointSet};

/// The longest comment. The DIMACS challenge's programs read a line, its end and a zero into 100
/// bytes.
const COMMENT_BYTES: usize = 98;

pub(crate) struct Graph<'a> {
    pub points: &'a PointSet,
    pub edges: Vec<WeightedEdge>,
    pub directed: bool,
    /// The id of each edge.
    pub ids: Option<&'a Labels>,
    pub streets: &'a Streets,
}

impl Graph<'_> {
    pub fn len(&self) -> usize {
        self.points.geometry.len()
    }

    pub fn id(&self, edge: usize) -> Option<&str> {
        self.ids?.get(edge)
    }

    /// The coordinates of one vertex of an edge after another.
    pub fn line(&self, edge: usize) -> Vec<f64> {
        let WeightedEdge { from, to, .. } = self.edges[edge];
        self.streets.line(edge, [from as usize, to as usize], &self.points.geometry)
    }

    /// Whether each edge says if it is directed. Else an attribute such as `oneway` could overrule the graph.
    pub fn states_direction(&self) -> bool {
        self.directed || (self.streets.columns().next().is_some() && !self.streets.is_plan)
    }

    /// Writes the line of an edge as well-known text.
    pub(super) fn write_wkt(&self, out: &mut Out, edge: usize) -> io::Result<()> {
        let dimension = self.points.geometry.dimension();
        write!(out, "LINESTRING {}(", if dimension == 3 { "Z " } else { "" })?;
        let line = self.line(edge);
        line.iter().zip(1..).try_for_each(|(&value, count)| {
            let gap = if count % dimension == 0 { ", " } else { " " };
            float(out, value, if count == line.len() { ")" } else { gap })
        })
    }
}

/// The points as the writers spell them.
impl PointSet {
    /// The names of the values that [`coordinates`](Self::coordinates) gives.
    pub(super) fn axes(&self) -> Vec<String> {
        if self.geometry.is_globe() {
            return vec!["lon".to_owned(), "lat".to_owned()];
        }
        axis_names(self.geometry.dimension())
    }

    /// On the globe, the longitude from -180 to 180 and then the latitude.
    pub(crate) fn coordinates(&self, point: usize) -> impl Iterator<Item = f64> {
        (0..self.geometry.dimension()).map(move |axis| self.geometry.coordinate(point, axis))
    }

    /// The id and the name of a point under their keys, if it has them.
    pub(super) fn labels_of(&self, point: usize) -> impl Iterator<Item = (&str, &str)> {
        self.labels().filter_map(move |(key, labels)| Some((key, labels.get(point)?)))
    }

    /// `flat` or `globe`, for a format that would otherwise be read back on the other surface.
    pub(super) fn surface_name(&self) -> &'static str {
        if self.geometry.is_globe() { "globe" } else { "flat" }
    }
}

/// For formats without text: comments with the labels of each point, counted from 1.
pub(super) fn label_comments(out: &mut Out, points: &PointSet, mark: char) -> io::Result<()> {
    for point in 0..points.geometry.len() {
        if points.labels_of(point).next().is_some() {
            comments(out, &format!("{mark} node {}", point + 1), points.labels_of(point))?;
        }
    }
    Ok(())
}

/// Comments with this `start`, which hold each text under its key as JSON strings in ASCII. A long
/// text goes on in the next comment, under the same key.
pub(super) fn comments<'a>(
    out: &mut Out,
    start: &str,
    texts: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> io::Result<()> {
    let mut line = start.to_owned();
    for (key, text) in texts {
        let mut characters = text.chars().map(ascii).peekable();
        loop {
            // Room for the key, its quotes and any one character.
            if line.len() + key.len() + 16 > COMMENT_BYTES {
                writeln!(out, "{}", std::mem::replace(&mut line, start.to_owned()))?;
            }
            line += &format!(" {key} \"");
            while let Some(next) = characters.next_if(|it| line.len() + it.len() < COMMENT_BYTES) {
                line += &next;
            }
            line.push('"');
            if characters.peek().is_none() {
                break;
            }
        }
    }
    writeln!(out, "{line}")
}

/// A character as a JSON string in ASCII spells it.
fn ascii(character: char) -> String {
    match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ => character
            .encode_utf16(&mut [0; 2])
            .iter()
            .map(|unit| format!("\\u{unit:04x}"))
            .collect(),
    }
}
