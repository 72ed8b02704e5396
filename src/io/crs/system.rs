//! The unit and the code of a coordinate system, from any of its spellings.
//!
//! Both tables are from the EPSG Geodetic Parameter Dataset 12.029, of the International Association
//! of Oil & Gas Producers, and from Esri's codes of ArcGIS Pro 3.6, as PROJ 9.8 holds them. The two
//! authorities share no number.

use serde_json::Value;

/// After `degree:`, or the metres in a unit and a colon, the codes and ranges of codes in that unit.
const UNITS: &str = include_str!("units.txt");

/// `code=other`, for a second code of a projected system, or one that only adds a height to it.
const ALIASES: &str = include_str!("aliases.txt");

/// Names that stand for a system in degrees, without their punctuation, and its code.
const NAMES: [(&str, u32); 8] = [
    ("CRS84", 4326),
    ("CRS84H", 4326),
    ("WGS84", 4326),
    ("CRS83", 4269),
    ("NAD83", 4269),
    ("CRS27", 4267),
    ("NAD27", 4267),
    ("ETRS89", 4258),
];

/// How the keywords of WKT 1 and 2 start that open a horizontal system.
const HORIZONTAL: [&str; 7] =
    ["PROJC", "PROJECTEDCRS", "GEOG", "GEODCRS", "GEODETICCRS", "GEOCCS", "LOCAL_CS"];

/// The quotes and brackets of well-known text that are read. Real systems have a few hundred.
const MAX_MARKS: usize = 2000;

/// The unit of the first coordinate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Unit {
    Degree,
    /// A length of so many metres.
    Metres(f64),
    /// Another angle, or a declaration that is not understood.
    Unknown,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct System {
    pub unit: Unit,
    pub code: Option<u32>,
}

impl System {
    pub const DEGREES: System = System { unit: Unit::Degree, code: None };

    pub fn of(declaration: &str) -> System {
        let text = declaration.trim().to_ascii_uppercase();
        let found = of_json(&text).or_else(|| of_wkt(&text)).or_else(|| of_proj(&text));
        let System { unit, code } =
            found.unwrap_or_else(|| System { unit: Unit::Unknown, code: code_in(&text) });
        let code = code.map(unaliased);
        let listed = code.filter(|_| unit == Unit::Unknown).and_then(listed_unit);
        System { unit: listed.unwrap_or(unit), code }
    }

    pub fn is_same(self, other: System) -> bool {
        self.code.is_some() && self.code == other.code
    }

    /// Whether the same numbers are sure to be other places in the two. Datums in degrees are mostly
    /// metres apart, and are mixed every day, so they do not count.
    pub fn contradicts(self, other: System) -> bool {
        let codes_differ = self.code.zip(other.code).is_some_and(|(a, b)| a != b);
        match (self.unit, other.unit) {
            (Unit::Degree, Unit::Degree) => false,
            (Unit::Metres(a), Unit::Metres(b)) => codes_differ || (a / b - 1.0).abs() > 1e-4,
            (Unit::Unknown, _) | (_, Unit::Unknown) => codes_differ,
            _ => true,
        }
    }
}

impl Unit {
    /// From its size in radians or in metres.
    fn of_size(size: Option<f64>, is_angle: bool) -> Unit {
        match size {
            Some(size) if is_angle && (size.to_degrees() - 1.0).abs() < 1e-4 => Unit::Degree,
            Some(size) if !is_angle && size > 0.0 && size.is_finite() => Unit::Metres(size),
            _ => Unit::Unknown,
        }
    }
}

fn unaliased(code: u32) -> u32 {
    let start = format!("{code}=");
    let mut entries = ALIASES.split_ascii_whitespace();
    entries.find_map(|entry| entry.strip_prefix(&start)?.parse().ok()).unwrap_or(code)
}

fn listed_unit(code: u32) -> Option<Unit> {
    let mut unit = Unit::Unknown;
    for word in UNITS.split_ascii_whitespace() {
        if let Some(name) = word.strip_suffix(':') {
            unit = name.parse().map_or(Unit::Degree, Unit::Metres);
            continue;
        }
        let (low, high) = word.split_once('-').unwrap_or((word, word));
        if (low.parse().ok()?..=high.parse().ok()?).contains(&code) {
            return Some(unit);
        }
    }
    None
}

/// Points stay within words, so that a version such as `9.9.1` is no code.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !"._".contains(c)).filter(|word| !word.is_empty())
}

/// The code in `4326`, `EPSG:4326`, `+init=epsg:4326`, a URN or a URL, or that of a name such as
/// `CRS84`. A compound system names its horizontal part first.
fn code_in(text: &str) -> Option<u32> {
    let is_authority = |word: &str| ["EPSG", "ESRI", "SRID"].iter().any(|it| word.starts_with(it));
    let plain: String = text.chars().filter(char::is_ascii_alphanumeric).collect();
    let is_named = |name: &str| plain == name || (name.starts_with("CRS") && plain.ends_with(name));
    let named = NAMES.iter().find(|(name, _)| is_named(name)).map(|&(_, code)| code);
    let mut numbers = words(text).skip_while(|word| !is_authority(word)).flat_map(str::parse);
    // In a URL, version 0 stands between the authority and the code.
    named.or_else(|| numbers.find(|&code| code > 0)).or_else(|| text.parse().ok())
}

/// A PROJ string, or the same as a dictionary of Python or JSON.
fn of_proj(text: &str) -> Option<System> {
    let value = |key: &str| words(text).skip_while(|&word| word != key).nth(1);
    if ["LONGLAT", "LATLONG", "LONLAT", "LATLON"].contains(&value("PROJ")?) {
        return Some(System::DEGREES);
    }
    let metres = match (value("TO_METER"), value("UNITS")) {
        (Some(metres), _) => metres.parse().ok(),
        (_, None | Some("M")) => Some(1.0),
        (_, Some("KM")) => Some(1000.0),
        (_, Some("FT")) => Some(0.3048),
        (_, Some("US")) if text.contains("US-FT") => Some(1200.0 / 3937.0),
        _ => None,
    };
    Some(System { unit: Unit::of_size(metres, false), code: None })
}

/// PROJJSON, perhaps with the quotes of Python.
fn of_json(text: &str) -> Option<System> {
    let parsed = serde_json::from_str(text);
    let whole: Value = parsed.or_else(|_| serde_json::from_str(&text.replace('\'', "\""))).ok()?;
    let mut system = &whole;
    while let Some(inner) = system.get("SOURCE_CRS").or(system["COMPONENTS"].get(0)) {
        system = inner;
    }
    let unit = &system["COORDINATE_SYSTEM"]["AXIS"][0]["UNIT"];
    let unit = match unit.as_str() {
        Some("DEGREE") => Unit::Degree,
        Some("METRE") => Unit::Metres(1.0),
        _ => Unit::of_size(unit["CONVERSION_FACTOR"].as_f64(), unit["TYPE"] == "ANGULARUNIT"),
    };
    let id = system.get("ID").unwrap_or(&whole["ID"]);
    let code = code_in(&format!("{}:{}", id["AUTHORITY"], id["CODE"]));
    system["TYPE"].as_str()?.ends_with("CRS").then_some(System { unit, code })
}

/// One `KEYWORD[…]` of well-known text.
struct Clause<'a> {
    keyword: &'a str,
    depth: usize,
    /// The text after its bracket.
    rest: &'a str,
}

impl Clause<'_> {
    /// Those before the first clause inside it.
    fn arguments(&self) -> &str {
        self.rest.split(['[', ']']).next().unwrap_or("")
    }
}

fn clauses(text: &str) -> Vec<Clause<'_>> {
    let mut found = Vec::new();
    let mut depth = 0_usize;
    let mut is_quoted = false;
    for (at, mark) in text.match_indices(['"', '[', '(', ']', ')']).take(MAX_MARKS) {
        match mark {
            "\"" => is_quoted = !is_quoted,
            _ if is_quoted => {}
            "]" | ")" => depth = depth.saturating_sub(1),
            _ => {
                let keyword = text[..at].rsplit([',', '[', '(']).next().unwrap_or("").trim();
                found.push(Clause { keyword, depth, rest: &text[at + 1..] });
                depth += 1;
            }
        }
    }
    found
}

/// WKT 1 or 2. In a compound or bound system, the first horizontal one counts.
fn of_wkt(text: &str) -> Option<System> {
    let all = clauses(text);
    let start = all.iter().position(|it| HORIZONTAL.iter().any(|h| it.keyword.starts_with(h)))?;
    let root = &all[start];
    let mut is_angle = root.keyword.starts_with("GEOG");
    let mut size = None;
    let mut code = None;
    // The datum, the base of a projection and its parameters have units and codes too. The system's
    // own stand directly in it, or in its axes.
    let mut child = "";
    for clause in all[start + 1..].iter().take_while(|it| it.depth > root.depth) {
        let is_child = clause.depth == root.depth + 1;
        if is_child {
            child = clause.keyword;
        }
        let arguments = clause.arguments();
        match clause.keyword {
            "CS" if is_child => is_angle = arguments.trim().starts_with("ELLIPSOIDAL"),
            "ID" | "AUTHORITY" if is_child => code = code.or(code_in(arguments)),
            unit if unit.ends_with("UNIT") && (is_child || child == "AXIS") => {
                let after_name = arguments.splitn(3, '"').last().unwrap_or("");
                size = size.or(after_name.split([',', ')']).find_map(|it| it.trim().parse().ok()));
            }
            _ => {}
        }
    }
    let unit =
        if is_angle && size.is_none() { Unit::Degree } else { Unit::of_size(size, is_angle) };
    // WKT 2 gives a compound system its code, and none to its parts.
    let whole = all.iter().find(|it| it.depth == 1 && it.keyword == "ID");
    Some(System { unit, code: code.or_else(|| code_in(whole?.arguments())) })
}
