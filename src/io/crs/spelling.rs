//! Reading a coordinate system from a code, a PROJ string, well-known text or PROJJSON.
//!
//! `tools/coordinate_systems.py` writes the table from the EPSG Geodetic Parameter Dataset 13.102, of the
//! International Association of Oil & Gas Producers, and from Esri's codes of ArcGIS Pro 3.6, as PROJ 9.9 holds
//! them. Where both have a number, it is the EPSG's.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde_json::Value;

use super::system::{EQUATOR_RADIUS, Parameter, System, Unit};
use super::wkt::Clause;

/// Each line has some keys, a colon, and what they stand for as a PROJ string. A key is a name such as
/// `ellps.bessel`, or the codes of one system, joined by `=`. Its value here starts with the first of those.
static TABLE: LazyLock<HashMap<&str, (&str, &str)>> = LazyLock::new(|| {
    let mut table = HashMap::new();
    for (keys, meaning) in include_str!("systems.txt").lines().filter_map(|it| it.split_once(": "))
    {
        for group in keys.split(' ') {
            let first = group.split('=').next().unwrap_or(group);
            table.extend(group.split('=').map(|key| (key, (first, meaning))));
        }
    }
    table
});

/// Names that stand for a system in degrees, without their punctuation, and its code.
const NAMES: [(&str, u32); 8] = [
    ("crs84", 4326),
    ("crs84h", 4326),
    ("wgs84", 4326),
    ("crs83", 4269),
    ("nad83", 4269),
    ("crs27", 4267),
    ("nad27", 4267),
    ("etrs89", 4258),
];

/// How the keywords of WKT 1 and 2 start that open a horizontal system.
const HORIZONTAL: [&str; 9] = [
    "projc",
    "projectedcrs",
    "geog",
    "geodcrs",
    "geodeticcrs",
    "geoccs",
    "local_cs",
    "engcrs",
    "engineeringcrs",
];

impl System {
    pub fn of(declaration: &str) -> System {
        let text = declaration.trim().to_ascii_lowercase();
        let stated = of_json(&text).or_else(|| of_wkt(&text)).or_else(|| of_proj(&text));
        let stated = stated.or_else(|| of_other_body(&text));
        let stated = stated.unwrap_or_else(|| System { code: code_in(&text), ..System::default() });
        // A text that was edited to another unit may still have its old code.
        stated.code.and_then(of_code).filter(|it| !it.unit.differs(stated.unit)).unwrap_or(stated)
    }

    /// Takes the projection that well-known text or PROJJSON names, in a system called `title`.
    fn set_method(&mut self, name: &str, title: &str) {
        // Before Web Mercator had a method of its own, only its title told it from the true one.
        let is_web = ["pseudo", "web", "google", "popular"].iter().any(|it| title.contains(it));
        self.method = match listed("method", &plain(name)) {
            Some("merc") if is_web => Some("webmerc"),
            method => method.filter(|&it| it != "other"),
        };
    }

    /// Takes a parameter of well-known text or PROJJSON. Its unit is `size` metres or degrees.
    fn add_parameter(&mut self, name: &str, value: f64, size: impl Fn(bool) -> f64) {
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        let (kind, size) = match name {
            // These follow from the others, and only some spellings have them.
            _ if has(&[
                "pseudo_standard_parallel_1",
                "latitude of pseudo",
                "rectified",
                "x_scale",
                "y_scale",
            ]) =>
            {
                return;
            }
            _ if has(&["scale", "scaling"]) => (Parameter::Scale, 1.0),
            _ if has(&["easting"]) => (Parameter::FalseEasting, size(false)),
            _ if has(&["northing"]) => (Parameter::FalseNorthing, size(false)),
            _ if has(&["longitude", "meridian"]) => (Parameter::Longitude, size(true)),
            _ if has(&["latitude", "parallel", "azimuth"]) => (Parameter::Latitude, size(true)),
            _ => return,
        };
        self.parameters.push((kind, value * size));
    }
}

fn plain(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect()
}

/// The value that a name stands for, such as the radius for `ellps` and `bessel`.
fn listed(kind: &str, name: &str) -> Option<&'static str> {
    TABLE.get(&*format!("{kind}.{name}"))?.1.split('=').nth(1)
}

fn of_code(code: u32) -> Option<System> {
    let (first, meaning) = TABLE.get(&*code.to_string())?;
    Some(System { code: first.parse().ok(), ..of_proj(meaning)? })
}

/// Points stay within words, so that a version such as `9.9.1` is no code.
fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(|c: char| !c.is_alphanumeric() && !"._-".contains(c)).filter(|word| !word.is_empty())
}

/// The code in `4326`, `EPSG:4326`, `+init=epsg:4326`, a URN or a URL, or that of a name such as
/// `CRS84`. A compound system names its horizontal part first.
fn code_in(text: &str) -> Option<u32> {
    let is_authority =
        |word: &str| ["epsg", "esri", "srid", "osgeo"].iter().any(|it| word.starts_with(it));
    let plain = plain(text);
    let is_named = |name: &str| plain == name || (name.starts_with("crs") && plain.ends_with(name));
    let named = NAMES.iter().find(|(name, _)| is_named(name)).map(|&(_, code)| code);
    let words = words(text).flat_map(|word| word.split('-'));
    let mut numbers = words.skip_while(|word| !is_authority(word)).flat_map(str::parse);
    // In a URL, version 0 stands between the authority and the code.
    named.or_else(|| numbers.find(|&code| code > 0)).or_else(|| text.parse().ok())
}

/// A code of the International Astronomical Union is that of a body, 399 for the Earth, and two digits, of
/// which the first is 0 for degrees. Of another body's size it is enough to know that it is not the Earth's.
fn of_other_body(text: &str) -> Option<System> {
    let code: u32 = words(text).skip_while(|word| !word.starts_with("iau")).last()?.parse().ok()?;
    (code % 100 < 10)
        .then(|| System { radius: (code / 100 != 399).then_some(0.0), ..System::degrees() })
}

/// A PROJ string, or the same as a dictionary of Python or JSON.
fn of_proj(text: &str) -> Option<System> {
    let after = |key: &'static str| words(text).skip_while(move |&word| word != key);
    let value = |key| after(key).nth(1);
    let number = |key| value(key)?.parse::<f64>().ok();
    let named = |key| listed(key, value(key)?)?.parse::<f64>().ok();
    let name = value("proj")?;
    let mut system = System {
        radius: number("r").or(number("a")).or(named("ellps")).or(named("datum")),
        prime_meridian: number("pm").or(named("pm")).unwrap_or(0.0),
        unit: Unit::Degrees(number("to_degree").unwrap_or(1.0)),
        ..System::default()
    };
    if ["longlat", "latlong", "lonlat", "latlon"].contains(&name) {
        return Some(system);
    }
    let metres = if value("units").is_some() { named("units") } else { Some(1.0) };
    system.unit = Unit::of_size(number("to_meter").or(metres), false);
    let is_sphere = number("r").or(number("b")).is_some_and(|it| Some(it) == system.radius);
    let name = match name {
        "utm" => {
            let is_south = after("south").next().is_some() && value("south") != Some("false");
            system.parameters = vec![
                (Parameter::Longitude, 6.0 * number("zone").unwrap_or(f64::NAN) - 183.0),
                (Parameter::Scale, 0.9996),
                (Parameter::FalseEasting, 5e5),
                (Parameter::FalseNorthing, if is_south { 1e7 } else { 0.0 }),
            ];
            "tmerc"
        }
        "etmerc" => "tmerc",
        "somerc" => "omerc",
        "merc" if is_sphere && system.radius == Some(EQUATOR_RADIUS) => "webmerc",
        name => name,
    };
    for (kind, keys) in [
        (Parameter::FalseEasting, &["x_0"][..]),
        (Parameter::FalseNorthing, &["y_0"]),
        (Parameter::Scale, &["k", "k_0"]),
        (Parameter::Longitude, &["lon_0", "lonc"]),
        (Parameter::Latitude, &["lat_0", "lat_1", "lat_2", "lat_ts", "alpha", "azi"]),
    ] {
        let values = keys.iter().filter_map(|key| value(key));
        system.parameters.extend(values.map(|it| (kind, it.parse().unwrap_or(f64::NAN))));
    }
    // Without all its numbers, a projection cannot be held against another.
    let is_complete = system.parameters.iter().all(|(_, value)| value.is_finite());
    system.method = listed("proj", name).filter(|&it| is_complete && it != "other");
    Some(system)
}

/// PROJJSON, perhaps with the quotes of Python.
fn of_json(text: &str) -> Option<System> {
    let parsed = serde_json::from_str(text);
    let whole: Value = parsed.or_else(|_| serde_json::from_str(&text.replace('\'', "\""))).ok()?;
    let mut crs = &whole;
    while let Some(inner) = crs.get("source_crs").or(crs["components"].get(0)) {
        crs = inner;
    }
    let base = crs.get("base_crs").unwrap_or(crs);
    let datum = base.get("datum").unwrap_or(&base["datum_ensemble"]);
    let ellipsoid = &datum["ellipsoid"];
    let id = crs.get("id").unwrap_or(&whole["id"]);
    let mut system = System {
        unit: json_unit(&crs["coordinate_system"]["axis"][0]["unit"]),
        code: code_in(&format!("{}:{}", id["authority"], id["code"])),
        radius: json_measure(ellipsoid.get("semi_major_axis").unwrap_or(&ellipsoid["radius"])),
        prime_meridian: json_measure(&datum["prime_meridian"]["longitude"]).unwrap_or(0.0),
        ..System::default()
    };
    let [method, title] =
        [&crs["conversion"]["method"], crs].map(|it| it["name"].as_str().unwrap_or(""));
    system.set_method(method, title);
    for parameter in crs["conversion"]["parameters"].as_array().into_iter().flatten() {
        system.add_parameter(parameter["name"].as_str()?, json_measure(parameter)?, |_| 1.0);
    }
    crs["type"].as_str()?.ends_with("crs").then_some(system)
}

fn json_unit(unit: &Value) -> Unit {
    match unit.as_str() {
        Some("degree") => Unit::Degrees(1.0),
        Some("metre") => Unit::Metres(1.0),
        _ => Unit::of_size(unit["conversion_factor"].as_f64(), unit["type"] == "angularunit"),
    }
}

/// A number, or a value with a unit, in metres or degrees.
fn json_measure(measure: &Value) -> Option<f64> {
    measure
        .as_f64()
        .or_else(|| Some(measure["value"].as_f64()? * json_unit(&measure["unit"]).size()))
}

/// WKT 1 or 2. In a compound or bound system, the first horizontal one counts.
fn of_wkt(text: &str) -> Option<System> {
    let whole = Clause::parse(text)?;
    let crs = whole.find(&HORIZONTAL)?;
    let is_angle = match crs.child(&["cs"]) {
        Some(axes) => axes.name == "ellipsoidal",
        None => crs.keyword.starts_with("geog"),
    };
    // The datum, the base of a projection and the meridian of a polar axis have units too. The system's own
    // stands directly in it, or in its axes.
    let size = crs.unit().or_else(|| crs.child(&["axis"])?.unit());
    let unit =
        if is_angle && size.is_none() { Unit::Degrees(1.0) } else { Unit::of_size(size, is_angle) };
    // WKT 2 gives a compound system its code, and none to its parts.
    let id = crs.child(&["id", "authority"]).or(whole.child(&["id"]));
    let meridian = crs.find(&["primem"]).and_then(|it| {
        let named = listed("pm", it.name).and_then(|degrees| degrees.parse().ok());
        named.or(Some(it.number()? * it.unit().map_or(1.0, f64::to_degrees)))
    });
    let ellipsoid = crs.find(&["spheroid", "ellipsoid"]);
    let mut system = System {
        unit,
        code: id.and_then(|id| code_in(&format!("{}:{}", id.name, id.number()?))),
        radius: ellipsoid.and_then(|it| Some(it.number()? * it.unit().unwrap_or(1.0))),
        prime_meridian: meridian.unwrap_or(0.0),
        ..System::default()
    };
    let conversion = crs.child(&["conversion"]).unwrap_or(crs);
    system
        .set_method(conversion.child(&["projection", "method"]).map_or("", |it| it.name), crs.name);
    // A parameter without a unit has that of the system, or for an angle that of its base.
    let base = crs.child(&["geogcs", "basegeogcrs", "basegeodcrs"]).and_then(Clause::unit);
    for parameter in conversion.children.iter().filter(|it| it.keyword == "parameter") {
        system.add_parameter(parameter.name, parameter.number().unwrap_or(0.0), |is_angle| {
            Unit::of_size(parameter.unit().or(if is_angle { base } else { size }), is_angle).size()
        });
    }
    Some(system)
}
