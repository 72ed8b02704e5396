//! The real point sets.

use std::path::PathBuf;

/// A file in the folder that `GEOSPANNER_DATA` names.
pub fn data_file(name: &str) -> PathBuf {
    let folder = std::env::var_os("GEOSPANNER_DATA");
    PathBuf::from(folder.expect("set GEOSPANNER_DATA to the folder of real point sets")).join(name)
}

/// The last two numbers of each coordinate line of a TSPLIB or `x y` file.
pub fn data_points(name: &str) -> Vec<[f64; 2]> {
    let text = std::fs::read_to_string(data_file(name)).expect(name);
    let body = text.split_once("NODE_COORD_SECTION").map_or(&*text, |(_, body)| body);
    let rows = body.lines().map(|line| line.split_whitespace().flat_map(str::parse).collect());
    rows.filter_map(|row: Vec<f64>| row.last_chunk().copied()).collect()
}
