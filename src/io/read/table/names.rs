//! What the name of a column says about it.

/// The meaning of a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::io::read) enum ColumnRole {
    /// A Cartesian coordinate, by its axis from 0.
    Axis(usize),
    Latitude,
    Longitude,
    Id,
    Name,
    Source,
    Target,
    Length,
    /// The length from the target back to the source.
    ReverseLength,
}

/// Words that may stand beside the name of a coordinate, as in `x_coord`, `POINT_X` or `lat_deg`.
const FILLERS: &[&str] = &[
    "coord",
    "coords",
    "coordinate",
    "pos",
    "position",
    "point",
    "decimal",
    "deg",
    "degrees",
    "dd",
    "m",
    "km",
    "mm",
    "cm",
    "ft",
];

impl ColumnRole {
    /// The role that a header cell names, whatever its case, punctuation and unit in brackets.
    pub fn of(name: &str) -> Option<ColumnRole> {
        let name = name.split(['(', '[']).next().unwrap_or(name).to_lowercase();
        let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let words = Vec::from_iter(words);
        let core = String::from_iter(words.iter().copied().filter(|word| !FILLERS.contains(word)));
        Some(match core.as_str() {
            "x" | "xcoord" | "xpos" | "posx" | "easting" | "east" => ColumnRole::Axis(0),
            "y" | "ycoord" | "ypos" | "posy" | "northing" | "north" => ColumnRole::Axis(1),
            "z" | "zcoord" | "zpos" | "posz" => ColumnRole::Axis(2),
            "w" => ColumnRole::Axis(3),
            "lat" | "latitude" | "decimallatitude" => ColumnRole::Latitude,
            "lon" | "lng" | "long" | "longitude" | "decimallongitude" => ColumnRole::Longitude,
            "source" | "sourceid" | "src" | "from" | "fromid" | "u" | "node1" | "initnode"
            | "origin" => ColumnRole::Source,
            "target" | "targetid" | "dst" | "to" | "toid" | "v" | "node2" | "termnode"
            | "destination" => ColumnRole::Target,
            "length" | "len" | "weight" | "distance" | "dist" | "cost" => ColumnRole::Length,
            "reversecost" | "reverselength" => ColumnRole::ReverseLength,
            "id" | "osmid" | "geonameid" | "fid" | "objectid" | "nodeid" | "pointid" | "index"
            | "idx" | "no" | "nr" | "number" | "node" | "vertex" | "key" | "code" | "row"
            | "unnamed0" => ColumnRole::Id,
            "name" | "label" | "title" | "city" | "town" | "place" => ColumnRole::Name,
            _ => match words[..] {
                ["source" | "src" | "from" | "start" | "origin", ref rest @ ..]
                    if names_node(rest) =>
                {
                    ColumnRole::Source
                }
                ["target" | "dst" | "to" | "end" | "destination", ref rest @ ..]
                    if names_node(rest) =>
                {
                    ColumnRole::Target
                }
                ["point"] | [.., "id"] => ColumnRole::Id,
                [.., "name"] => ColumnRole::Name,
                [.., "lat" | "latitude"] => ColumnRole::Latitude,
                [.., "lon" | "lng" | "longitude"] => ColumnRole::Longitude,
                _ => return None,
            },
        })
    }
}

/// Whether these words end a name like `from_node_id` or `to_stop_id`.
fn names_node(words: &[&str]) -> bool {
    matches!(words, ["node" | "vertex"] | ["id"] | [_, "id"])
}
