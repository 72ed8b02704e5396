//! Real points along coasts, roads and scanned surfaces.

use super::data::data_file;

/// The last `D` numbers of each line that has them and starts with `tag`.
fn rows<const D: usize>(name: &str, tag: &str) -> Vec<[f64; D]> {
    let text = std::fs::read_to_string(data_file(name)).expect(name);
    let numbers =
        |line: &str| line.split([' ', ',']).flat_map(str::parse::<f64>).collect::<Vec<_>>();
    let lines = text.lines().filter(|line| line.starts_with(tag));
    lines.filter_map(|line| numbers(line).last_chunk().copied()).collect()
}

/// The vertices of the world's coastline, as longitude and latitude.
pub fn coastline() -> Vec<[f64; 2]> {
    rows("world/coastline.csv", "")
}

/// The nodes of a road network, as longitude and latitude.
pub fn road_nodes(name: &str) -> Vec<[f64; 2]> {
    let nodes = rows::<2>(&format!("roads/{name}.co"), "v ");
    nodes.into_iter().map(|node| node.map(|millionths| millionths / 1e6)).collect()
}

/// The points of a scan, from `x y z` lines or an uncompressed LAS file.
pub fn scan(name: &str) -> Vec<[f64; 3]> {
    let name = format!("scans/{name}");
    if !name.ends_with(".las") {
        return rows(&name, "");
    }
    let file = std::fs::read(data_file(&name)).expect(&name);
    let whole = |at: usize| i32::from_le_bytes(*file[at..].first_chunk().unwrap());
    let float = |at: usize| f64::from_le_bytes(*file[at..].first_chunk().unwrap());
    let start = whole(96) as usize;
    let size = whole(105) as u16;
    let count = whole(107) as usize;
    let coordinate = |point: usize, k: usize| {
        let stored = whole(start + point * usize::from(size) + 4 * k);
        f64::from(stored) * float(131 + 8 * k) + float(155 + 8 * k)
    };
    (0..count).map(|point| [0, 1, 2].map(|k| coordinate(point, k))).collect()
}
