//! What must hold for any bytes: the readers refuse them, or give data that keeps their promises.

use geospanner::io::{Geometry, Reader, Text};

/// The number of points that edge files may name.
const POINTS: usize = 100;

/// Reads `bytes` as points and as edges, and panics if a result is not valid.
pub fn read(bytes: &[u8], reader: &Reader) {
    let Ok(text) = Text::read("input", bytes) else { return };
    check_points(&text, reader);
    check_edges(&text, reader);
}

fn check_points(text: &Text, reader: &Reader) {
    let Ok(points) = reader.points(text) else { return };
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

fn check_edges(text: &Text, reader: &Reader) {
    let Ok(list) = reader.edges(text, POINTS) else { return };
    for edge in list.edges {
        assert!((edge.source.max(edge.target) as usize) < POINTS);
        assert!(edge.length.is_none_or(|length| length.is_finite() && length >= 0.0));
    }
}
