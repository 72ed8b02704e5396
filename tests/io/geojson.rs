//! GeoJSON in its several wrappings.

use geospanner::io::{Geometry, Reader};
use geospanner::{LatLon, SpatialGraph};

use crate::common::{LONGEST_LINE, assert_same_points, ids, names, points, points_with};

fn feature(geometry: &str, rest: &str) -> String {
    format!(r#"{{"type":"Feature","geometry":{geometry}{rest}}}"#)
}

fn point(coordinates: &str) -> String {
    format!(r#"{{"type":"Point","coordinates":[{coordinates}]}}"#)
}

fn collection(features: &[String]) -> String {
    format!("{{\"features\":[\n{}\n],\"type\":\"FeatureCollection\"}}", features.join(",\n"))
}

#[test]
fn every_wrapping_gives_the_same_places() {
    let both = [point("170.5, -2"), point("-3e0, 90, 0")];
    let features = both.clone().map(|point| feature(&point, r#","properties":null"#));
    let utf16 = format!("\u{feff}{}", collection(&features))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let texts = [
        collection(&features),
        format!("\u{feff} \r\n{}\r\n", collection(&features)),
        features.join("\n"),
        format!("```json\n// exported\n{}\n```", collection(&features)),
        format!("\x1e{}\n\x1e{}\n", features[0], both[1]),
        r#"{"type":"MultiPoint","coordinates":[[170.5,-2],[-3,90]]}"#.to_owned(),
        format!(r#"{{"type":"GeometryCollection","geometries":[{}]}}"#, both.join(",")),
    ];
    for file in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        let places = [LatLon::new(-2.0, 170.5), LatLon::new(90.0, -3.0)];
        let expected = SpatialGraph::new(&places[..]).unwrap();
        assert_same_points(&points(&file).unwrap(), &expected, &String::from_utf8_lossy(&file));
    }
    assert!(points(collection(&[])).unwrap().geometry().is_empty());
}

#[test]
fn ids_and_names_stay_text_and_nothing_is_skipped_in_silence() {
    let set = points(collection(&[
        feature(&point("1,2"), r#","id":"007","properties":{"NAME":"Å","city":"no"}"#),
        feature("null", ""),
        feature(r#"{"type":"LineString","coordinates":[[0,0],[1,1]]}"#, ""),
        feature(&point("3,4,120"), r#","properties":{"OBJECTID":12,"city":"B"}"#),
    ]))
    .unwrap();
    assert_eq!(ids(&set), ["007", "12"]);
    assert_eq!(names(&set), ["Å", "B"]);
    let [skipped, altitude] = set.warnings() else { panic!("{:?}", set.warnings()) };
    assert!(skipped.line() == Some(3) && skipped.message.contains("2 in all"));
    assert!(altitude.line() == Some(5) && altitude.message.contains("altitude"));
}

#[test]
fn a_projected_system_is_read_flat() {
    let file = |name| {
        format!(
            r#"{{"type":"Point","coordinates":[50,40],"crs":{{"properties":{{"name":"{name}"}}}}}}"#
        )
    };
    let projected = points(file("urn:ogc:def:crs:EPSG::27700")).unwrap();
    assert_eq!(projected.geometry().flat(), Some(&[[50.0, 40.0]][..]));
    assert_eq!(projected.warnings().len(), 1);
    for name in ["EPSG:4326", "urn:ogc:def:crs:OGC:1.3:CRS84"] {
        assert!(matches!(points(file(name)).unwrap().geometry(), &Geometry::Globe(_)));
    }
}

#[test]
fn damaged_files_are_refused_at_the_place() {
    let second = |geometry: &str| collection(&[feature(&point("0,0"), ""), feature(geometry, "")]);
    let deep = "[".repeat(100_000) + &"]".repeat(100_000);
    let nested = r#"{"type":"GeometryCollection","geometries":["#.repeat(5000) + &"]}".repeat(5000);
    for (file, line, words) in [
        (second(&point("10,120")), 3, "swapped"),
        (second(&point("500000,4000000")), 3, "in degrees"),
        (second(&point("10")), 3, "two or more elements"),
        (second(&point("\"1\",\"2\"")), 3, "not GeoJSON"),
        (second(&point("1e999,2")), 3, "out of range"),
        (second(&point("1,2")).replace("\n]", ",\n]"), 4, "not GeoJSON"),
        (second(&point("1,2"))[..100].to_owned(), 3, "ends too soon"),
        (second(&point(&deep)), 3, "nested"),
        (second(&nested), 3, "nested"),
        (point("1,2") + "\nx", 2, "a GeoJSON object"),
        (collection(&[feature("null", "")]), 2, "no feature"),
        (r#"{"x":1,"y":2}"#.to_owned(), 1, "no \"type\""),
    ] {
        let error = points(&file).expect_err(words);
        assert!(error.line() == Some(line) && error.message.contains(words), "{error}");
    }
    assert_eq!(points(r#"{"é":1,}"#).unwrap_err().column(), Some(8));
}

#[test]
fn one_line_may_pass_the_limit_of_tables() {
    let file = feature(&point("1,2"), &" ".repeat(LONGEST_LINE + (2 << 20)));
    assert_eq!(points(file).unwrap().geometry().len(), 1);
}

#[test]
fn a_long_name_on_many_points_is_refused_before_it_is_copied() {
    let positions = vec!["[1,2]"; 2000].join(",");
    let geometry = format!(r#"{{"type":"MultiPoint","coordinates":[{positions}]}}"#);
    let name = format!(r#","properties":{{"name":"{}"}}"#, "a".repeat(1 << 20));
    let error = points(feature(&geometry, &name)).expect_err("2 GiB of names").to_string();
    assert!(error.contains("ids and names") && error.contains("limit"), "{error}");
}

#[test]
fn degrees_follow_from_the_code_or_an_option() {
    let read_as = |reader: Reader, name: &str| {
        let file = format!(
            r#"{{"type":"Point","coordinates":[50,40],"crs":{{"properties":{{"name":"{name}"}}}}}}"#
        );
        points_with(reader, file).unwrap().geometry().flat::<2>().is_none()
    };
    // 4807 is in grads, which are converted, and 4978 is Cartesian.
    for (code, is_globe) in
        [(7844, true), (6318, true), (9707, true), (4647, false), (4807, true), (4978, false)]
    {
        let name = &format!("urn:ogc:def:crs:EPSG::{code}");
        assert_eq!(read_as(Reader::new(), name), is_globe, "{code}");
        assert!(read_as(Reader::new().geo(true), name) && !read_as(Reader::new().flat(true), name));
    }
}

#[test]
fn empty_points_are_skipped_and_properties_keep_their_order() {
    let properties = r#","properties":{"stop_id":"S1","stop_name":"Main","agency_id":"A","agency_name":"Metro"}"#;
    let set =
        points(collection(&[feature(&point(""), ""), feature(&point("1,2"), properties)])).unwrap();
    assert_eq!((set.id(0.into()), set.name(0.into())), (Some("S1"), Some("Main")));
    assert!(
        set.geometry().len() == 1 && set.warnings()[0].message.contains("numbers of the points")
    );
}
