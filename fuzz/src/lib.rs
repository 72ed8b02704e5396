//! What must hold for any bytes: the readers refuse them, or give data that keeps their promises.

use geospanner::io::{Ends, Geometry, PointSet, Reader, Text};

/// Reads `bytes` as points and as edges, and panics if a result is not valid.
pub fn read(bytes: &[u8], reader: &Reader) {
    let Ok(text) = Text::read("input", bytes) else { return };
    let mut others = PointSet::from(&[[0.0, 0.0], [1.0, 1.0], [2.0, 0.0], [3.0, 4.0]][..]);
    others.ids = Some(["a", "b", "1", "2"].into_iter().collect());
    for points in reader.points(&text).into_iter().chain([others]) {
        check_points(&points);
        check_edges(&text, reader, &points);
        let named = reader.points_among(&text, &points).map_or(Vec::new(), |list| list.points);
        assert!(named.iter().all(|&point| (point as usize) < points.geometry.len()));
    }
}

/// The length chooses the options, so that an input stays a file that the command can read.
pub fn read_with_options(bytes: &[u8]) {
    let reader = match bytes.len() % 4 {
        0 => Reader::new().geo(true).directed(true),
        1 => Reader::new().flat(true).ends(Ends::Ids),
        2 => Reader::new().columns(["y", "x"]).ignore_lengths(true),
        _ => Reader::new(),
    };
    read(bytes, &reader);
}

fn check_points(points: &PointSet) {
    for labels in [&points.ids, &points.names].into_iter().flatten() {
        assert_eq!(labels.iter().count(), points.geometry.len());
    }
    match &points.geometry {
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

fn check_edges(text: &Text, reader: &Reader, points: &PointSet) {
    let Ok(list) = reader.edges_among(text, points) else { return };
    assert!(list.ids.is_none_or(|ids| ids.iter().count() == list.edges.len()));
    for edge in list.edges {
        assert!((edge.source.max(edge.target) as usize) < points.geometry.len());
        assert!(edge.length.is_none_or(|length| length.is_finite() && length >= 0.0));
    }
}
