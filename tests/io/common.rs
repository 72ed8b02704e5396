//! Reading from bytes, and what was read as plain lists.

use geospanner::SpatialGraph;
use geospanner::io::{Format, ReadError, Reader, Text, Warning};

pub type Read = Result<SpatialGraph, ReadError>;

/// The longest line of a table, in bytes.
pub const LONGEST_LINE: usize = 16 << 20;

pub fn text(file: impl AsRef<[u8]>) -> Text {
    Text::read("file", file.as_ref()).unwrap()
}

pub fn points_with(reader: Reader, file: impl AsRef<[u8]>) -> Read {
    reader.points(&Text::read("file", file.as_ref())?)
}

pub fn points(file: impl AsRef<[u8]>) -> Read {
    points_with(Reader::new(), file)
}

/// The points of one file, with the edges and the warnings of another.
pub fn network_with(reader: Reader, points: &str, edges: &str) -> Read {
    reader.edges(&text(edges), &reader.points(&text(points))?)
}

pub fn network(points: &str, edges: &str) -> Read {
    network_with(Reader::new(), points, edges)
}

/// The edges of a file among the points 0, 1, 2 and so on of a line.
pub fn edges_on_line(reader: Reader, file: &str, count: u32) -> Read {
    let line: Vec<_> = (0..count).map(|x| [f64::from(x), 0.0]).collect();
    reader.edges(&text(file), &SpatialGraph::new(&line[..]).unwrap())
}

pub fn written(graph: &SpatialGraph, format: Format) -> String {
    let mut file = Vec::new();
    graph.write(&mut file, format).unwrap();
    String::from_utf8(file).unwrap()
}

/// The id of each point, or nothing if they have none.
pub fn ids(graph: &SpatialGraph) -> Vec<&str> {
    graph.nodes().filter_map(|node| graph.id(node)).collect()
}

/// The name of each point, or nothing if they have none.
pub fn names(graph: &SpatialGraph) -> Vec<&str> {
    graph.nodes().filter_map(|node| graph.name(node)).collect()
}

pub fn edges(graph: &SpatialGraph) -> Vec<(usize, usize, f64)> {
    graph.edges().map(|(from, to, length)| (from.index(), to.index(), length)).collect()
}

pub fn ends(graph: &SpatialGraph) -> Vec<[usize; 2]> {
    graph.edges().map(|(from, to, _)| [from.index(), to.index()]).collect()
}

pub fn lengths(graph: &SpatialGraph) -> Vec<f64> {
    graph.edges().map(|(_, _, length)| length).collect()
}

/// The id of each edge, or nothing if they have only their numbers, which are not written.
pub fn edge_ids(graph: &SpatialGraph) -> Vec<String> {
    if !written(graph, Format::Csv).lines().next().unwrap().contains("edge_id") {
        return Vec::new();
    }
    (0..graph.edge_count() as u32).map(|edge| graph.edge_id(edge.into()).unwrap().into()).collect()
}

/// Every warning but the one that lengths differ from distances, as most in these tests do.
pub fn guesses(graph: &SpatialGraph) -> Vec<&Warning> {
    graph.warnings().iter().filter(|it| !it.message.contains("edges differ")).collect()
}

/// What was read has the points, labels and system of `expected`, and no warning.
#[track_caller]
pub fn assert_same_points(read: &SpatialGraph, expected: &SpatialGraph, case: &str) {
    assert_eq!((read.geometry(), read.crs()), (expected.geometry(), expected.crs()), "{case}");
    assert_eq!((ids(read), names(read)), (ids(expected), names(expected)), "{case}");
    assert_eq!(read.warnings(), [], "{case}");
}
