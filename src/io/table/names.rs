//! What the name of a column says about it.

/// The meaning of a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::io) enum Role {
    /// A Cartesian coordinate, by its axis from 0.
    Axis(usize),
    Latitude,
    Longitude,
    Id,
    Name,
    Source,
    Target,
    Length,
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

impl Role {
    /// The role that a header cell names, whatever its case, punctuation and unit in brackets.
    pub fn of(name: &str) -> Option<Role> {
        let name = name.split(['(', '[']).next().unwrap_or(name).to_lowercase();
        let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let words = Vec::from_iter(words);
        let core = String::from_iter(words.iter().copied().filter(|word| !FILLERS.contains(word)));
        Some(match core.as_str() {
            "x" | "xcoord" | "xpos" | "posx" | "easting" | "east" => Role::Axis(0),
            "y" | "ycoord" | "ypos" | "posy" | "northing" | "north" => Role::Axis(1),
            "z" | "zcoord" | "zpos" | "posz" => Role::Axis(2),
            "w" => Role::Axis(3),
            "lat" | "latitude" | "decimallatitude" => Role::Latitude,
            "lon" | "lng" | "long" | "longitude" | "decimallongitude" => Role::Longitude,
            "source" | "sourceid" | "src" | "from" | "fromid" | "u" | "node1" => Role::Source,
            "target" | "targetid" | "dst" | "to" | "toid" | "v" | "node2" => Role::Target,
            "length" | "len" | "weight" | "distance" | "dist" | "cost" => Role::Length,
            "id" | "fid" | "objectid" | "nodeid" | "pointid" | "index" | "idx" | "no" | "nr"
            | "number" | "node" | "vertex" | "key" | "code" | "row" | "unnamed0" => Role::Id,
            "name" | "label" | "title" | "city" | "town" | "place" => Role::Name,
            _ => match words[..] {
                ["point"] | [.., "id"] => Role::Id,
                [.., "name"] => Role::Name,
                [.., "lat" | "latitude"] => Role::Latitude,
                [.., "lon" | "lng" | "longitude"] => Role::Longitude,
                _ => return None,
            },
        })
    }
}
