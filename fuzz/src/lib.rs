//! What must hold for any bytes: the readers refuse them, or give data that keeps their promises.

use geospanner::SpatialGraph;
use geospanner::io::{Geometry, Reader, Text};

/// Reads `bytes` as points and as edges, and panics if a result is not valid.
pub fn read(bytes: &[u8], reader: &Reader) {
    let Ok(text) = Text::read("input", bytes) else { return };
    let others = SpatialGraph::new(&[[0.0, 0.0], [1.0, 1.0], [2.0, 0.0], [3.0, 4.0]][..]).unwrap();
    let others = others.with_ids(["a", "b", "1", "2"]).unwrap();
    if let Ok(graph) = reader.graph(&text, None) {
        check_points(&graph);
    }
    for points in reader.points(&text).into_iter().chain([others]) {
        check_points(&points);
        check_edges(&text, reader, &points);
        let named = reader.nodes(&text, &points).map_or(Vec::new(), |(nodes, _)| nodes);
        assert!(named.iter().all(|node| node.index() < points.node_count()));
    }
}

/// The length chooses the options, so that an input stays a file that the command can read.
pub fn read_with_options(bytes: &[u8]) {
    let reader = match bytes.len() % 4 {
        0 => Reader::new().geo(true).directed(true),
        1 => Reader::new().flat(true).ends(true),
        2 => Reader::new().columns(["y", "x"]).ignore_lengths(true),
        _ => Reader::new(),
    };
    read(bytes, &reader);
}

fn check_points(points: &SpatialGraph) {
    for label in [SpatialGraph::id, SpatialGraph::name] {
        let count = (0..).map_while(|node: u32| label(points, node.into())).count();
        assert!(count == 0 || count == points.node_count());
    }
    match points.geometry() {
        Geometry::Flat { dimension, coordinates, .. } => {
            assert_eq!(coordinates.len() % dimension, 0);
            assert!(coordinates.iter().all(|value| value.abs() <= 1e150));
        }
        Geometry::Globe(places) => {
            assert!(places.iter().all(|place| place.lat.abs() <= 90.0 && place.lon.is_finite()));
        }
        _ => {}
    }
}

fn check_edges(text: &Text, reader: &Reader, points: &SpatialGraph) {
    let Ok(graph) = reader.edges(text, points) else { return };
    assert_eq!((0..).map_while(|edge: u32| graph.edge_id(edge.into())).count(), graph.edge_count());
    for (source, target, length) in graph.edges() {
        assert!(source.max(target).index() < points.node_count());
        assert!(length.is_finite() && length >= 0.0);
    }
}
