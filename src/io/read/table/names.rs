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
    /// A [`Measure`] of an edge, in either direction.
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

impl ColumnRole {
    /// The role that a header cell names, whatever its case, punctuation and unit in brackets.
    pub fn of(name: &str) -> Option<ColumnRole> {
        let name = name.split(['(', '[']).next().unwrap_or(name).to_lowercase();
        let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let words: Vec<_> = words.collect();
        let core: String = words.iter().copied().filter(|word| !FILLERS.contains(word)).collect();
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
                _ if Measure::of(forward_name(&name).as_ref().unwrap_or(&name)).is_some() => {
                    ColumnRole::Length
                }
                _ => return None,
            },
        })
    }
}

/// Whether these words end a name like `from_node_id` or `to_stop_id`.
fn names_node(words: &[&str]) -> bool {
    matches!(words, ["node" | "vertex"] | ["id"] | [_, "id"])
}

/// The words for a length, best first.
const MEASURES: [&str; 7] = ["length", "weight", "distance", "cost", "dist", "len", "mmlen"];

/// The spellings of each unit of length, and its metres.
const UNITS: [(&str, f64); 8] = [
    ("m meter meters metre metres", 1.0),
    ("km kilometer kilometers kilometre kilometres", 1000.0),
    ("dm", 0.1),
    ("cm", 0.01),
    ("mm", 0.001),
    ("ft foot feet", 0.3048),
    ("mi mile miles", 1609.344),
    ("nm nmi", 1852.0),
];

/// Other units that a cost may have. It is then taken as it stands.
const OTHER_UNITS: &str = "s sec secs seconds min mins minutes h hours deg degrees";

/// What a name such as `Length`, `cost_s`, `distanceKm` or `length (ft)` says.
pub(in crate::io::read) struct Measure {
    /// Lower is more likely the length: by the word, and then with a unit of length before without.
    pub rank: usize,
    pub has_unit: bool,
    pub metres: Option<f64>,
}

impl Measure {
    pub fn of(name: &str) -> Option<Measure> {
        let of_plain = |name: &str| {
            MEASURES.iter().enumerate().find_map(|(word, start)| {
                let unit = name.strip_prefix(start)?;
                let unit = unit.strip_prefix("in").unwrap_or(unit);
                let is_among = |all: &str| all.split(' ').any(|it| it == unit);
                let metres = UNITS.iter().find(|(all, _)| is_among(all)).map(|&(_, metres)| metres);
                let rank = 2 * word + usize::from(metres.is_none());
                let has_unit = metres.is_some() || is_among(OTHER_UNITS);
                (has_unit || unit.is_empty()).then_some(Measure { rank, has_unit, metres })
            })
        };
        of_plain(&plain_name(name))
            .or_else(|| of_plain(&plain_name(name.split_once(['(', '['])?.0)))
    }
}

/// A name in lower case and without its punctuation.
pub(in crate::io::read) fn plain_name(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The plain name of the cost whose reverse this is: `costs` for `reverse_cost_s`.
pub(in crate::io::read) fn forward_name(name: &str) -> Option<String> {
    let name = plain_name(name);
    let word = ["reverse", "backward", "rev"].into_iter().find(|word| name.contains(word));
    word.map(|word| name.replacen(word, "", 1)).or((name == "rcost").then(|| "cost".to_owned()))
}
