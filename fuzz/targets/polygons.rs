//! Polygons in well-known text and GeoJSON, and a spanner around those that are valid.
#![no_main]

use geospanner::LatLon;
use geospanner::io::{Reader, Text};
use geospanner::obstacles::{ObstacleBuilder, Obstacles, Place, Polygon};
use geospanner::spatial::LayoutFiles;

fn go_around<P: Place>(polygons: &[Polygon<[f64; 2]>], place: fn(&[f64; 2]) -> P) {
    let Ok(obstacles) = Obstacles::new(polygons.iter().map(|polygon| polygon.map(place))) else {
        return;
    };
    let points = [[0.0, 0.0], [1.5, 2.0], [9.0, 1.0], [3.0, 7.0]].each_ref().map(place);
    let Ok(built) = ObstacleBuilder::new(1.2).snap(true).build(&points, &obstacles) else { return };
    assert_eq!(
        obstacles.blocked_edges(&built.graph, |node| built.graph[node].place()),
        Ok(Vec::new())
    );
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = Text::read("input", bytes) else { return };
    let mut files = LayoutFiles::default();
    files.avoid = Some(text);
    let Ok(layout) = Reader::new().layout(&files, None) else { return };
    let polygons = layout.polygons();
    go_around(polygons, |&place| place);
    // Long sides on the globe take thousands of arcs each.
    if polygons.iter().flat_map(Polygon::rings).flatten().flatten().all(|x| x.abs() < 20.0) {
        go_around(polygons, |&[lon, lat]| LatLon { lat, lon });
    }
});
