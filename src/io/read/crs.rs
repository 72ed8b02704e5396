//! Which coordinate systems are in degrees.

/// The codes, and ranges of codes, of every geographic system in degrees, alone or with a height.
/// From the EPSG Geodetic Parameter Dataset, version 11.022, of the International Association of
/// Oil & Gas Producers.
const DEGREES: &str = include_str!("epsg_degrees.txt");

/// The name of the system with an EPSG code, as GeoJSON spells it.
pub(super) fn epsg_name(code: impl std::fmt::Display) -> String {
    format!("urn:ogc:def:crs:EPSG::{code}")
}

/// Whether a name such as `EPSG:4326`, `urn:ogc:def:crs:EPSG::7844` or `CRS84` means longitude and
/// latitude in degrees.
pub(super) fn is_in_degrees(name: &str) -> bool {
    let name = name.trim().to_ascii_uppercase();
    // A compound system names its horizontal part first.
    let first = name.split(",CRS:").nth(1).unwrap_or(&name);
    let code = first.rsplit([':', '/']).next().unwrap_or(first);
    let Ok(number) = code.split('+').next().unwrap_or(code).parse::<u32>() else {
        return code.starts_with("CRS") || name.contains("PROJ=LONGLAT");
    };
    let holds = |range: &str| {
        let (low, high) = range.split_once('-').unwrap_or((range, range));
        low.parse().is_ok_and(|low: u32| low <= number)
            && high.parse().is_ok_and(|high| number <= high)
    };
    ["CRS:84", "CRS:83", "CRS:27"].contains(&first) || DEGREES.split_ascii_whitespace().any(holds)
}
