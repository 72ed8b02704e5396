//! Plane or globe in every spelling, and files whose systems must agree.

use geospanner::io::{Format, Geometry, Reader};
use geospanner::{LatLon, Surface};
use serde_json::json;

use crate::common::{lengths, network, network_with, points, points_with, text, written};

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
    for crs in ["site grid", "EPSG:999999", "IAU_2015:4326", "GEOGCS"] {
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
    for (a, b) in [
        ("EPSG:32632", "+proj=utm +zone=32"),
        ("EPSG:32632", "EPSG:25832"),
        ("EPSG:4269", "EPSG:4326"),
    ] {
        assert!(
            network(&pair_in(a), &line(b)).unwrap().warnings()[0].message.contains("is read in")
        );
    }
    for (a, b) in [
        ("EPSG:32633", &*utm),
        ("EPSG:4326", "EPSG:3395"),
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

/// Esri's spelling of a projected system, which has no code.
fn esri(radius: f64, method: &str, parameters: &[(&str, f64)], unit: f64) -> String {
    let base = ESRI_DEGREES.replace("6378137.0", &radius.to_string());
    let all: String =
        parameters.iter().map(|(name, value)| format!(r#"PARAMETER["{name}",{value}],"#)).collect();
    format!(r#"PROJCS["a",{base},PROJECTION["{method}"],{all}UNIT["u",{unit}]]"#)
}

const POLAR: &str = r#"PROJCRS["a",BASEGEOGCRS["b",DATUM["c",ELLIPSOID["d",6378137,298.257223563]]],
    CONVERSION["e",METHOD["Polar Stereographic (variant B)"],PARAMETER["Latitude of standard parallel",-71,
    ANGLEUNIT["degree",0.0174532925199433]]],CS[Cartesian,2],
    AXIS["(E)",north,MERIDIAN[90,ANGLEUNIT["degree",0.0174532925199433]],ORDER[1],LENGTHUNIT["metre",1]]]"#;

/// The parameters are those of each system's published definition.
#[test]
fn systems_are_compared_by_what_they_mean() {
    let utm = |meridian, northing| {
        let all = [
            ("False_Easting", 5e5),
            ("False_Northing", northing),
            ("Central_Meridian", meridian),
            ("Scale_Factor", 0.9996),
        ];
        esri(6_378_137.0, "Transverse_Mercator", &all, 1.0)
    };
    let long_island = [
        ("False_Easting", 984_250.0),
        ("Central_Meridian", -74.0),
        ("Standard_Parallel_1", 40.666_666_666_666_66),
        ("Standard_Parallel_2", 41.033_333_333_333_33),
        ("Latitude_Of_Origin", 40.166_666_666_666_66),
    ];
    let conic = |foot| esri(6_378_137.0, "Lambert_Conformal_Conic", &long_island, foot);
    let europe = json!({"type": "ProjectedCRS", "coordinate_system": {"axis": [{"unit": "metre"}]}, "conversion": {
        "method": {"name": "Lambert Azimuthal Equal Area"},
        "parameters": [
            {"name": "Latitude of natural origin", "value": 52, "unit": "degree"},
            {"name": "Longitude of natural origin", "value": 10, "unit": "degree"},
            {"name": "False easting", "value": 4_321_000, "unit": "metre"},
            {"name": "False northing", "value": 3_210_000, "unit": "metre"}]}});
    let systems: [&[&str]; 12] = [
        &["EPSG:32632", "EPSG:25832", "+proj=utm +zone=32 +ellps=GRS80", &utm(9.0, 0.0)],
        &[
            "EPSG:32633",
            "+proj=tmerc +lon_0=15 +k=0.9996 +x_0=500000 +datum=WGS84",
            &utm(15.0, 0.0),
        ],
        &["EPSG:32732", "{'proj': 'utm', 'zone': 32, 'south': True}", &utm(9.0, 1e7)],
        &["+proj=utm +zone=31 +ellps=intl", "EPSG:23031"],
        &["+proj=utm +zone=31 +datum=WGS84", "EPSG:32631"],
        &["+proj=utm +zone=32 +units=km"],
        &["EPSG:2263", "ESRI:102718", &conic(1200.0 / 3937.0)],
        &[&conic(0.3048)],
        &["EPSG:3035", &europe.to_string()],
        &["EPSG:3031", POLAR, "+proj=stere +lat_0=-90 +lat_ts=-71 +datum=WGS84"],
        &["ESRI:54009", "+proj=moll", &esri(6_378_137.0, "Mollweide", &[], 1.0)],
        &["ESRI:54030", "+proj=robin"],
    ];
    let all = || {
        systems
            .iter()
            .enumerate()
            .flat_map(|(i, spellings)| spellings.iter().map(move |it| (i, *it)))
    };
    for (i, a) in all() {
        assert_eq!(Surface::of_crs(a), Some(Surface::Flat), "{a}");
        for (j, b) in all() {
            assert_eq!(Surface::crs_contradicts(a, b), i != j, "{a} and {b}");
        }
    }
}

#[test]
fn web_mercator_and_grads_become_degrees() {
    // At 60° north, y is the radius times ln tan 75°.
    let mercator =
        [6_378_137.0 * 12_f64.to_radians(), 6_378_137.0 * 75_f64.to_radians().tan().ln()];
    let grads = ESRI_DEGREES.replace("0.0174532925199433", "0.015707963267949");
    let titled =
        esri(6_378_137.0, "Mercator", &[], 1.0).replace(r#""a""#, r#""WGS_84_Pseudo_Mercator""#);
    for (crs, position) in [
        ("EPSG:3857", mercator),
        ("EPSG:900913", mercator),
        ("ESRI:102100", mercator),
        ("+proj=webmerc +datum=WGS84", mercator),
        ("+proj=merc +a=6378137 +b=6378137 +lat_ts=0.0 +k=1.0 +units=m +nadgrids=@null", mercator),
        (
            &esri(6_378_137.0, "Mercator_Auxiliary_Sphere", &[("Standard_Parallel_1", 0.0)], 1.0),
            mercator,
        ),
        (&titled, mercator),
        (&grads, [12.0 / 0.9, 60.0 / 0.9]),
        ("EPSG:4807", [(12.0 - 2.337_229_17) / 0.9, 60.0 / 0.9]),
        ("+proj=longlat +pm=ferro", [12.0 + 53.0 / 3.0, 60.0]),
    ] {
        let [lon, lat] = Surface::Globe.conversion(crs).expect(crs)(position);
        assert!((lon - 12.0).abs() < 1e-9 && (lat - 60.0).abs() < 1e-9, "{crs}: {lon}, {lat}");
    }
    let line =
        pair_in("EPSG:3857").replace("MultiPoint", "LineString").replace("[10,0]", "[1000,0]");
    let graph = Reader::new().graph(&text(line), None).unwrap();
    assert!((lengths(&graph)[0] - 1000.0 * 6_371_008.8 / 6_378_137.0).abs() < 1e-6);
    assert!(!written(&graph, Format::GeoJson).contains("3857"));
    assert_eq!(Surface::of_crs("+proj=merc +datum=WGS84"), Some(Surface::Flat));
    #[cfg(feature = "wkt")]
    {
        let file = format!("geom\nSRID=3857;POINT({} {})\n", mercator[0], mercator[1]);
        let set = points(&file).unwrap();
        let Geometry::Globe(places) = set.geometry() else { panic!("{set:?}") };
        assert!((places[0].lat - 60.0).abs() < 1e-9 && set.crs().is_none());
        let flat = points_with(Reader::new().flat(true), &file).unwrap();
        assert!(flat.geometry().flat() == Some(&[mercator][..]) && flat.crs().is_some());
    }
}

#[test]
fn angles_on_another_body_are_refused() {
    let mars = ESRI_DEGREES.replace("6378137.0", "3396190");
    for crs in ["IAU_2015:49900", "ESRI:104905", "+proj=longlat +R=1737400", &mars] {
        let on = |surface| Surface::of_inputs(surface, &[("craters", Some(crs), None)]);
        assert!(on(None).is_err() && on(Some(Surface::Globe)).is_err(), "{crs}");
        assert_eq!(on(Some(Surface::Flat)), Ok((Surface::Flat, None)));
    }
}

#[test]
fn our_mark_counts_only_where_no_system_is_declared() {
    let is_globe = |file: String, mark: &str| {
        let marked = file.replacen('{', &format!(r#"{{"surface":"{mark}","#), 1);
        matches!(points(marked).unwrap().geometry(), Geometry::Globe(_))
    };
    assert!(is_globe(pair_in("CRS84"), "flat") && !is_globe(pair_in("EPSG:32632"), "globe"));
    assert!(!is_globe(r#"{"type":"Point","coordinates":[1,2]}"#.to_owned(), "flat"));
}

#[test]
fn features_must_agree_among_themselves() {
    let feature = |crs| format!(r#"{{"type":"Feature","geometry":{}}}"#, pair_in(crs));
    let collection = |a, b| {
        format!(r#"{{"type":"FeatureCollection","features":[{},{}]}}"#, feature(a), feature(b))
    };
    assert_eq!(points(collection("EPSG:3395", "epsg:3395")).unwrap().crs().unwrap(), "EPSG:3395");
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
    files.avoid = Some(text(file));
    Reader::new().layout(&files, points)
}

#[cfg(all(feature = "obstacles", feature = "wkt"))]
mod polygons {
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
                let _ = points(pair_in(part));
                let table = format!("u,v,geom\n0,1,\"{part}\"\n");
                let _ = (points(&table), network("x,y\n0,0\n1,1\n", &table));
                #[cfg(feature = "obstacles")]
                let _ = polygons(&table, None);
            }
        }
    }
}
