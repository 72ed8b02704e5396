//! Plane or globe in every spelling, and files whose systems must agree.

use geospanner::LatLon;
use geospanner::io::{Geometry, Reader};
use serde_json::json;

use crate::common::{lengths, network, network_with, points, points_with};

/// The points 0, 0 and 10, 0.
pub fn pair_in(crs: &str) -> String {
    let crs = json!({"type": "name", "properties": {"name": crs}});
    json!({"type": "MultiPoint", "coordinates": [[0, 0], [10, 0]], "crs": crs}).to_string()
}

pub const ESRI_DEGREES: &str = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;
pub const WKT2_DEGREES: &str = r#"GEODCRS["WGS 84",DATUM["D",ELLIPSOID["WGS 84",6378137,298.257223563,LENGTHUNIT["metre",1]]],
    CS[ellipsoidal,3],AXIS["latitude (Lat)",north,ANGLEUNIT["degree",0.0174532925199433]],
    AXIS["longitude (Lon)",east,ANGLEUNIT["degree",0.0174532925199433]],AXIS["h",up,LENGTHUNIT["metre",1]]]"#;

fn utm_wkt() -> String {
    let base = ESRI_DEGREES.replace("433]]", r#"433],AUTHORITY["EPSG","4326"]]"#);
    format!(
        r#"PROJCS["UTM 32N",{base},UNIT["metre",1,AUTHORITY["EPSG","9001"]],AUTHORITY["EPSG","32632"]]"#
    )
}

#[test]
fn degrees_are_known_in_every_spelling() {
    let projjson =
        json!({"type": "GeographicCRS", "coordinate_system": {"axis": [{"unit": "degree"}]}});
    for crs in [
        "4326",
        "epsg:4326+5773",
        "EPSG:10875",
        "ESRI:104000",
        "urn:ogc:def:crs:EPSG:6.6:4269",
        "urn:ogc:def:crs,crs:EPSG::4258,crs:EPSG::5701",
        "http://www.opengis.net/def/crs/EPSG/0/4326",
        "http://www.opengis.net/def/crs/OGC/0/CRS84h",
        "CRS:84",
        "WGS 84",
        "+init=epsg:4326 +no_defs",
        "{'init': 'epsg:4326'}",
        "+proj=longlat +datum=WGS84",
        "{'proj': 'latlong', 'ellps': 'WGS84', 'no_defs': True}",
        ESRI_DEGREES,
        WKT2_DEGREES,
        &format!(r#"COMPD_CS["PROJCS[ in a name",{ESRI_DEGREES},VERT_CS["h",UNIT["metre",1]]]"#),
        &format!("BOUNDCRS[SOURCECRS[{WKT2_DEGREES}],TARGETCRS[{}]]", utm_wkt()),
        &projjson.to_string(),
        &json!({"type": "CompoundCRS", "components": [projjson]}).to_string(),
    ] {
        let set = points(pair_in(crs)).unwrap();
        assert!(
            matches!(set.geometry(), &Geometry::Globe(_)) && set.warnings().is_empty(),
            "{crs}"
        );
        assert_eq!(set.crs(), Some(crs));
    }
}

#[test]
fn a_length_is_converted_to_the_unit_of_the_plane() {
    let feet = json!({"type": "LinearUnit", "name": "foot", "conversion_factor": 0.3048});
    let projjson = json!({"type": "ProjectedCRS", "coordinate_system": {"axis": [{"unit": feet}]}});
    for (crs, metres) in [
        ("EPSG:32632", 1.0),
        ("EPSG:2263", 1200.0 / 3937.0),
        ("EPSG:2992", 0.3048),
        ("EPSG:7415", 1.0),
        ("ESRI:54009", 1.0),
        ("+proj=utm +zone=32 +datum=WGS84", 1.0),
        ("+proj=lcc +lat_1=41 +units=us-ft", 1200.0 / 3937.0),
        (&utm_wkt(), 1.0),
        (&format!(r#"PROJCS["a",{ESRI_DEGREES},UNIT["Foot (int, 1959)",0.3048]]"#), 0.3048),
        (
            r#"PROJCRS["a",CONVERSION["b",PARAMETER["c",0,LENGTHUNIT["metre",1]]],CS[Cartesian,2],AXIS["x",east],LENGTHUNIT["foot",0.3048]]"#,
            0.3048,
        ),
        (r#"GEODCRS["a",CS[Cartesian,3],AXIS["x",geocentricX,LENGTHUNIT["metre",1]]]"#, 1.0),
        (&projjson.to_string(), 0.3048),
    ] {
        assert!(points(pair_in(crs)).unwrap().geometry().flat::<2>().is_some(), "{crs}");
        let length = lengths(&network(&pair_in(crs), "u,v,Length (km)\n0,1,2\n").unwrap())[0];
        assert!((length * metres - 2000.0).abs() < 1e-6, "{crs}: {length}");
    }
}

#[test]
fn a_system_that_is_not_understood_is_flat_with_a_warning() {
    let grads = ESRI_DEGREES.replace("0.0174532925199433", "0.015707963267949");
    for crs in ["site grid", "EPSG:999999", "EPSG:4807", "IAU_2015:4326", "GEOGCS", &grads] {
        let set = points(pair_in(crs)).unwrap();
        let [warning] = set.warnings() else { panic!("{crs}: {:?}", set.warnings()) };
        assert!(set.geometry().flat::<2>().is_some() && warning.message.contains("not understood"));
        assert!(points_with(Reader::new().geo(true), pair_in(crs)).unwrap().warnings().is_empty());
    }
}

#[test]
fn edges_must_be_in_the_system_of_their_points() {
    let line = |crs: &str| pair_in(crs).replace("MultiPoint", "LineString");
    let utm = utm_wkt();
    for (a, b) in [
        ("EPSG:32632", &*utm),
        ("CRS84", "EPSG:4326"),
        ("ESRI:102100", "EPSG:3857"),
        ("EPSG:7415", "28992"),
        ("28992", r#"COMPOUNDCRS["a",PROJCRS["b",LENGTHUNIT["metre",1]],ID["EPSG",7415]]"#),
    ] {
        assert_eq!(network(&pair_in(a), &line(b)).unwrap().warnings(), [], "{a}");
    }
    for (a, b) in [("EPSG:32632", "+proj=utm +zone=32"), ("EPSG:4269", "EPSG:4326")] {
        assert!(
            network(&pair_in(a), &line(b)).unwrap().warnings()[0].message.contains("is read in")
        );
    }
    for (a, b) in [
        ("EPSG:32633", &*utm),
        ("EPSG:4326", "EPSG:3857"),
        ("+proj=utm", ESRI_DEGREES),
        ("EPSG:2263", "+proj=utm"),
    ] {
        let error = network(&pair_in(a), &line(b)).unwrap_err();
        assert!(error.message.contains("disagree") && error.hint() == Some("flat"), "{error}");
        let overruled = network_with(Reader::new().flat(true), &pair_in(a), &line(b)).unwrap();
        assert_eq!((overruled.edge_count(), overruled.warnings().len()), (1, 1));
    }
    let table = "u,v,geom\n0,1,\"SRID=3857;LINESTRING(0 0,10 0)\"\n";
    assert!(network(&pair_in("EPSG:32632"), table).unwrap_err().message.contains("disagree"));
}

#[test]
fn features_must_agree_among_themselves() {
    let feature = |crs| format!(r#"{{"type":"Feature","geometry":{}}}"#, pair_in(crs));
    let collection = |a, b| {
        format!(r#"{{"type":"FeatureCollection","features":[{},{}]}}"#, feature(a), feature(b))
    };
    assert_eq!(points(collection("EPSG:3857", "epsg:3857")).unwrap().crs().unwrap(), "EPSG:3857");
    for file in [collection("EPSG:3857", "EPSG:32632"), pair_in("CRS84") + &pair_in("EPSG:3857")] {
        assert!(points(&file).unwrap_err().message.contains("disagree"));
    }
}

#[test]
fn a_latitude_that_is_rounded_past_the_pole_is_the_pole() {
    let geo = |file| points_with(Reader::new().geo(true), file).map(|set| set.geometry().clone());
    for file in
        ["lon,lat\n0,-90.00000000000001\n", r#"{"type":"Point","coordinates":[0,-90.000001]}"#]
    {
        assert_eq!(geo(file), Ok(Geometry::Globe(vec![LatLon::new(-90.0, 0.0)])));
    }
    assert!(geo("lon,lat\n0,90.001\n").is_err());
}

/// Well-known binary in hexadecimal digits, little-endian: the type and the counts, then coordinates.
#[cfg(feature = "wkt")]
pub fn hex(words: &[u32], values: &[f64]) -> String {
    let words = words.iter().flat_map(|word| word.to_le_bytes());
    let bytes = [1].into_iter().chain(words).chain(values.iter().flat_map(|it| it.to_le_bytes()));
    bytes.map(|byte| format!("{byte:02X}")).collect()
}

#[cfg(feature = "wkt")]
#[test]
fn points_are_read_as_postgis_writes_them() {
    let table =
        |cells: &[String]| format!("id,height,geom\n1,250.5,{}\n2,90.5,{}\n", cells[0], cells[1]);
    let plane = [[0.0, 0.0], [3.0, 4.0]];
    for cells in [
        plane.map(|it| hex(&[1], &it)),
        plane.map(|it| format!("\\x{}", hex(&[0x2000_0001, 32632], &it).to_lowercase())),
        plane.map(|[x, y]| hex(&[2001], &[x, y, 7.0])),
        plane.map(|it| hex(&[4, 1], &[]) + &hex(&[1], &it)),
        plane.map(|[x, y]| format!("0000000001{:016X}{:016X}", x.to_bits(), y.to_bits())),
        plane.map(|[x, y]| format!("SRID=0;POINTM({x} {y} 7)")),
    ] {
        assert_eq!(points(table(&cells)).unwrap().geometry().flat(), Some(&plane[..]), "{cells:?}");
    }
    let space = [[0.0, 0.0, 1.0], [3.0, 4.0, 13.0]];
    for cells in [
        space.map(|[x, y, z]| format!("SRID=32632;POINT({x} {y} {z})")),
        space.map(|[x, y, z]| format!("POINT({x} {y} {z} 99)")),
        space.map(|it| hex(&[0xa000_0001, 32632], &it)),
        space.map(|it| hex(&[1001], &it)),
    ] {
        assert_eq!(points(table(&cells)).unwrap().geometry().flat(), Some(&space[..]), "{cells:?}");
    }
    let oslo = points("geom\n0101000020E610000000000000008025400000000000004E40\n").unwrap();
    assert_eq!(oslo.geometry(), &Geometry::Globe(vec![LatLon::new(60.0, 10.75)]));

    let utm = "1,SRID=32632;POINT(500000 5540000)\n";
    for rows in [1, 2000] {
        let file = format!("id,geom\n{}2,SRID=3857;POINT(1001875 6448000)\n", utm.repeat(rows));
        let error = points(&file).unwrap_err();
        assert!(error.message.contains("disagree") && error.line() == Some(rows + 2));
    }
}

#[cfg(feature = "xml")]
#[test]
fn graphml_takes_angles_before_a_drawing_but_not_before_a_map() {
    let file = |crs: &str, names: &[&str]| {
        let values = [("x", 10), ("y", 60), ("lon", 11), ("lat", 61)];
        let keys: String = values
            .map(|(name, _)| name)
            .iter()
            .filter(|it| names.contains(it))
            .map(|it| format!("<key id='{it}'/>"))
            .collect();
        let data: String = values
            .iter()
            .filter(|it| names.contains(&it.0))
            .map(|(name, value)| format!("<data key='{name}'>{value}</data>"))
            .collect();
        format!(
            "<graphml><key id='crs'/>{keys}<graph><data key='crs'>{crs}</data><node id='0'>{data}</node><edge source='0' target='0'/></graph></graphml>"
        )
    };
    let all = ["x", "y", "lon", "lat"];
    let globe = |lat, lon| Geometry::Globe(vec![LatLon::new(lat, lon)]);
    for (file, geometry) in [
        (file("", &all), globe(61.0, 11.0)),
        (file("EPSG:32632", &all), Geometry::from(&[[10.0, 60.0]][..])),
        (file("EPSG:32632", &all[2..]), globe(61.0, 11.0)),
        (file("{'init': 'epsg:4326'}", &all[..2]), globe(60.0, 10.0)),
        (file(ESRI_DEGREES, &all[..2]), globe(60.0, 10.0)),
    ] {
        assert_eq!(points(&file).unwrap().geometry(), &geometry, "{file}");
        assert_eq!(network(&file, &file).unwrap().warnings(), []);
    }
}

/// The polygons of a file, alone or among some points.
#[cfg(feature = "obstacles")]
fn polygons(
    file: &str,
    points: Option<&geospanner::SpatialGraph>,
) -> Result<geospanner::spatial::SpatialLayout, geospanner::io::ReadError> {
    let mut files = geospanner::spatial::LayoutFiles::default();
    files.avoid = Some(crate::common::text(file));
    Reader::new().layout(&files, points)
}

#[cfg(all(feature = "obstacles", feature = "wkt"))]
mod polygons {
    use geospanner::Surface;
    use geospanner::io::{ReadError, ReadErrorKind};
    use geospanner::spatial::SpatialLayout;

    use super::*;

    const WALL: &str = "POLYGON ((4 -3, 6 -3, 6 4, 4 -3))";
    const LAKE: &str = r#"{"type":"Polygon","coordinates":[[[9,50],[10,50],[10,51],[9,50]]]}"#;

    fn among(file: &str, others: &str) -> Result<SpatialLayout, ReadError> {
        polygons(file, Some(&points(others)?))
    }

    #[test]
    fn they_must_be_in_the_system_of_their_points() {
        let utm = &pair_in("EPSG:32632");
        let tagged = |code| format!("SRID={code};{WALL}\n");
        for (file, others) in [
            (LAKE, utm),
            (&tagged(3857), utm),
            (&tagged(32632), &pair_in("CRS84")),
            (&(tagged(32632) + &tagged(3857)), utm),
        ] {
            assert!(among(file, others).unwrap_err().message.contains("disagree"), "{file}");
        }
        for (file, others, surface) in [
            (LAKE, "x,y\n0,0\n", Surface::Flat),
            (&LAKE.replace("50", "5540000"), utm, Surface::Flat),
            (&tagged(32632), utm, Surface::Flat),
            (WALL, &pair_in("CRS84"), Surface::Globe),
            (LAKE, &pair_in("EPSG:4269"), Surface::Globe),
        ] {
            let set = among(file, others).unwrap();
            assert_eq!((set.polygons().len(), set.surface(), set.warnings), (1, surface, vec![]));
        }
        assert_eq!(polygons(&tagged(4326), None).unwrap().surface(), Surface::Globe);
    }

    #[test]
    fn names_are_no_geometries_and_curves_are_refused_in_any_case() {
        let ring = [4.0, -3.0, 6.0, -3.0, 6.0, 4.0, 4.0, -3.0];
        for file in [
            format!("name,WKT\nTriangle (1),\"{WALL}\"\n"),
            format!("name,WKT\nTin (2019 2020) Polygon (3) Point (Loma),\"{WALL}\"\n"),
            "POLYGON((4 -3 1,6 -3 1,6 4 1,4 -3 1))".to_owned(),
            format!("id,geom\n1,{}{}\n", hex(&[6, 1], &[]), hex(&[3, 1, 4], &ring)),
        ] {
            let set = among(&file, "x,y\n0,0\n").unwrap();
            assert_eq!(
                (set.polygons()[0].exterior.concat(), set.warnings),
                (ring.to_vec(), vec![])
            );
        }
        for curved in [
            "CurvePolygon (CircularString (4 0, 6 0, 4 0))",
            "multisurface z (curvepolygon z (compoundcurve z ((0 0 0, 1 1 0))))",
            "GEOMETRYCOLLECTION (MultiSurface (Polygon ((0 0, 1 1, 1 0))))",
            "Triangle ((0 0, 1 1, 1 0, 0 0))",
            &hex(&[10, 1], &[]),
        ] {
            let error = among(&format!("{WALL}\n{curved}"), "x,y\n0,0\n").unwrap_err();
            assert_eq!((error.kind, error.line()), (ReadErrorKind::Unsupported, Some(2)));
        }
    }
}

#[test]
fn no_cut_of_a_system_or_a_geometry_panics() {
    let line = "01020000A0787F000002000000".to_owned() + &"0000000000002440".repeat(6);
    for whole in [WKT2_DEGREES, "+proj=é +units=", "SRID=1;MULTIPOLYGON ZM (((1 é", &line] {
        for (at, mark) in whole.char_indices() {
            let without = whole[..at].to_owned() + &whole[at + mark.len_utf8()..];
            for part in [&whole[..at], &whole[at..], &without] {
                points(pair_in(part)).unwrap();
                let table = format!("u,v,geom\n0,1,\"{part}\"\n");
                let _ = (points(&table), network("x,y\n0,0\n1,1\n", &table));
                #[cfg(feature = "obstacles")]
                let _ = polygons(&table, None);
            }
        }
    }
}
