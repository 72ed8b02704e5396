//! How fast a way is travelled. Speeds are in km/h.

use super::tags::Tags;
use crate::io::read::options::Profile;

const WALKING: f64 = 5.0;
const CYCLING: f64 = 15.0;
const FERRY: f64 = 20.0;
const MILE: f64 = 1.609344;
const NAUTICAL_MILE: f64 = 1.852;

/// The speed on a way in one direction. A car drives at the limit.
pub(super) fn speed(way: &Tags, profile: Profile, direction: &str) -> f64 {
    let limit = way.directed("maxspeed", direction).and_then(lowest_limit);
    match profile {
        _ if way.is("route", "ferry") => limit.unwrap_or(FERRY),
        Profile::Car => limit.or_else(|| implied_limit(way)).unwrap_or_else(|| usual_speed(way)),
        Profile::Bike if way.is("bicycle", "dismount") || way.is("highway", "steps") => WALKING,
        Profile::Bike => limit.map_or(CYCLING, |limit| limit.min(CYCLING)),
        Profile::Foot => WALKING,
    }
}

/// The speed of a car where no limit is mapped.
fn usual_speed(way: &Tags) -> f64 {
    match way.get("highway").unwrap_or("") {
        "motorway" => 100.0,
        "trunk" => 80.0,
        "primary" | "motorway_link" => 60.0,
        "secondary" | "trunk_link" => 50.0,
        "tertiary" | "unclassified" | "primary_link" | "secondary_link" => 40.0,
        "residential" | "road" | "tertiary_link" => 30.0,
        "service" | "track" => 15.0,
        _ => 10.0,
    }
}

fn implied_limit(way: &Tags) -> Option<f64> {
    let keys = ["maxspeed:type", "source:maxspeed", "zone:maxspeed"];
    keys.iter().find_map(|key| zone_limit(way.get(key)?))
}

/// The lowest of a list such as `50;30`.
fn lowest_limit(value: &str) -> Option<f64> {
    value.split([';', '|']).filter_map(|it| limit(it.trim())).reduce(f64::min)
}

fn limit(value: &str) -> Option<f64> {
    let number = value.trim_end_matches(|it: char| !it.is_ascii_digit());
    let unit = match &*value[number.len()..].trim().to_ascii_lowercase() {
        "none" => return Some(130.0),
        "walk" => return Some(WALKING),
        "" | "km/h" | "kmh" | "kph" => Some(1.0),
        "mph" => Some(MILE),
        "knots" => Some(NAUTICAL_MILE),
        _ => None,
    };
    positive(number).zip(unit).map(|(number, unit)| number * unit).or_else(|| zone_limit(value))
}

/// The limit of a zone such as `DE:urban` or `FR:zone30`. Where countries differ, it is a usual one.
fn zone_limit(value: &str) -> Option<f64> {
    let (country, zone) = value.split_once(':')?;
    let unit = if matches!(country, "GB" | "UK" | "US") { MILE } else { 1.0 };
    Some(match (country, zone) {
        (_, "living_street") => 10.0,
        (_, "bicycle_road") => 30.0,
        ("RU" | "BY", "urban") => 60.0,
        (_, "urban" | "nsl_restricted") => 50.0,
        ("DE" | "AT", "rural") => 100.0,
        ("FR" | "CH" | "NL" | "DK" | "NO" | "FI", "rural") => 80.0,
        (_, "rural") => 90.0,
        (_, "nsl_single") => 60.0 * MILE,
        ("GB" | "UK", "nsl_dual" | "motorway") => 70.0 * MILE,
        (_, "motorway") => 120.0,
        _ => positive(zone.trim_start_matches("zone").trim_start_matches(':'))? * unit,
    })
}

/// The seconds that a ferry takes: `mm`, `hh:mm`, `hh:mm:ss`, or ISO 8601's `PT1H30M`.
pub(super) fn crossing_time(way: &Tags) -> Option<f64> {
    let value = way.get("duration").filter(|_| way.is("route", "ferry"))?.trim();
    let parts: Vec<(&str, f64)> = match value.strip_prefix('P') {
        Some(period) => period.split_inclusive(['D', 'H', 'M', 'S']).map(iso_part).collect(),
        None if value.contains(':') => value.splitn(3, ':').zip([3600.0, 60.0, 1.0]).collect(),
        None => vec![(value, 60.0)],
    };
    let seconds = parts.iter().map(|(count, unit)| Some(count.parse::<f64>().ok()? * unit));
    seconds.sum::<Option<f64>>().filter(|seconds| (1.0..1e7).contains(seconds))
}

/// The count in a part such as `30M`, and the seconds of its unit.
fn iso_part(part: &str) -> (&str, f64) {
    let units = [('D', 86_400.0), ('H', 3600.0), ('M', 60.0), ('S', 1.0)];
    let split = |&(mark, unit): &(char, f64)| Some((part.strip_suffix(mark)?, unit));
    let (count, unit) = units.iter().find_map(split).unwrap_or(("", 0.0));
    (count.trim_start_matches('T'), unit)
}

/// A number that can be a speed.
fn positive(number: &str) -> Option<f64> {
    number.replace(',', ".").parse().ok().filter(|number| (1.0..1000.0).contains(number))
}
