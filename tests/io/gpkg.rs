//! GeoPackage, from databases that are filled here by the standard.
#![cfg(feature = "gpkg")]

use geospanner::io::{Format, ReadErrorKind, Reader, Text};
use geospanner::{LatLon, SpatialGraph};
use rusqlite::{Connection, MAIN_DB};

use crate::common::{
    Read, edge_ids, edges, ids, lengths, names, network, points, points_with, text,
};

const SYSTEMS: &str = r#"PRAGMA page_size = 512;
    CREATE TABLE gpkg_spatial_ref_sys (srs_id INTEGER PRIMARY KEY, organization, organization_coordsys_id, definition);
    CREATE TABLE gpkg_contents (table_name, data_type);
    CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);
    INSERT INTO gpkg_spatial_ref_sys VALUES (0, 'NONE', 0, 'undefined'), (1, 'epsg', 32632, 'undefined'),
        (2, 'NONE', 2, 'GEOGCS["Own",UNIT["degree",0.0174532925199433]]'),
        (3, 'GDAL', 99999, 'LOCAL_CS["Undefined SRS",LOCAL_DATUM["unknown",32767],UNIT["unknown",0]]');"#;

/// A literal of SQL: a header with an envelope, and then big-endian well-known binary.
fn geometry(kind: u32, counts: &[u32], coordinates: &[f64]) -> String {
    let counts: String = counts.iter().map(|it| format!("{it:08x}")).collect();
    let values: String = coordinates.iter().map(|it| format!("{:016x}", it.to_bits())).collect();
    format!("x'4750000200000001{}00{kind:08x}{counts}{values}'", "00".repeat(32))
}

fn point(x: f64, y: f64) -> String {
    geometry(1, &[], &[x, y])
}

fn line(coordinates: &[f64]) -> String {
    geometry(2, &[coordinates.len() as u32 / 2], coordinates)
}

/// The SQL for a layer, whose rows have a geometry and then a value for each of the `columns`.
fn layer(name: &str, kind: &str, system: u32, columns: &str, rows: &[String]) -> String {
    let rows: Vec<String> = rows.iter().map(|row| format!("(NULL, {row})")).collect();
    format!(
        r#"CREATE TABLE [{name}] (fid INTEGER PRIMARY KEY, [the "shape"] {kind}{columns});
        INSERT INTO [{name}] VALUES {};
        INSERT INTO gpkg_contents VALUES ('{name}', 'features');
        INSERT INTO gpkg_geometry_columns VALUES ('{name}', 'the "shape"', '{kind}', {system});"#,
        rows.join(",")
    )
}

fn package(layers: &[String]) -> Vec<u8> {
    let mut database = Connection::open_in_memory().unwrap();
    database.execute_batch(&format!("{SYSTEMS}{}", layers.concat())).unwrap();
    database.serialize(MAIN_DB).unwrap().to_vec()
}

fn read(reader: Reader, file: &[u8]) -> Read {
    reader.graph(&Text::read("map.gpkg", file)?, None)
}

fn stops(name: &str) -> String {
    let rows = [format!("{}, 70", point(0., 0.)), format!("{}, 50", point(3., 4.))];
    layer(name, "POINT", 1, ", id INTEGER", &rows)
}

/// A one-way road of 7 m, and a two-way road of 5 m.
fn roads(name: &str, kind: &str) -> String {
    let rows = [
        format!("{}, 70, 50, 1, 'a', x'00'", line(&[0., 0., 0., 4., 3., 4.])),
        format!("{}, 50, 70, 0, 'b', NULL", line(&[3., 4., 0., 0.])),
    ];
    layer(name, kind, 1, ", [from], [to], oneway BOOLEAN, road_id TEXT, photo BLOB", &rows)
}

#[test]
fn one_layer_of_lines_and_one_of_points_need_no_option() {
    for kind in ["LINESTRING", "GEOMETRY"] {
        let file = package(&[roads(r#"my "roads"; --"#, kind), stops("select")]);
        let graph = read(Reader::new(), &file).unwrap();
        assert_eq!(ids(&graph), ["70", "50"]);
        assert_eq!(edges(&graph), [(0, 1, 7.0), (1, 0, 5.0), (0, 1, 5.0)]);
        assert_eq!(edge_ids(&graph), ["a", "b", "b"]);
        assert!(graph.crs().unwrap().ends_with(":32632"));
        assert_eq!(ids(&points(&file).unwrap()), ["70", "50"]);
    }
}

#[test]
fn several_layers_of_a_kind_need_a_name() {
    let rails = layer("rails", "LINESTRING", 1, "", &[line(&[0., 0., 0., 9.])]);
    let file = package(&[roads("roads", "LINESTRING"), rails, stops("stops"), stops("shops")]);
    for error in [read(Reader::new(), &file).unwrap_err(), points(&file).unwrap_err()] {
        assert_eq!((error.kind, error.hint()), (ReadErrorKind::Ambiguous, Some("layer")));
    }
    assert_eq!(lengths(&read(Reader::new().layer("Rails"), &file).unwrap()), [9.0]);
    assert_eq!(points_with(Reader::new().layer("shops"), &file).unwrap().node_count(), 2);
    assert!(read(Reader::new().layer("canals"), &file).unwrap_err().message.contains("\"rails\""));
}

#[test]
fn points_that_are_no_nodes_do_not_disturb_the_lines() {
    let rails = layer("rails", "LINESTRING", 1, "", &[line(&[10., 0., 10., 9.])]);
    assert_eq!(lengths(&read(Reader::new(), &package(&[rails, stops("shops")])).unwrap()), [9.0]);
}

#[test]
fn systems_come_from_their_table_and_empty_geometries_are_skipped() {
    let empty = point(f64::NAN, f64::NAN);
    let rows = [point(1., 2.), "NULL".into(), empty.replacen("47500002", "47500012", 1), empty];
    for (system, is_declared, is_flat) in [(0, false, true), (2, true, false), (3, false, true)] {
        let graph = points(package(&[layer("stops", "POINT", system, "", &rows)])).unwrap();
        assert_eq!((graph.node_count(), graph.crs().is_some()), (1, is_declared));
        assert_eq!(graph.geometry().flat::<2>().is_some(), is_flat);
    }
}

#[test]
fn edits_in_a_log_are_seen_and_the_file_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("open.gpkg");
    std::fs::write(&path, package(&[stops("stops")])).unwrap();
    let count = || Reader::new().points(&Text::open(&path).unwrap()).unwrap().node_count();
    let editor = Connection::open(&path).unwrap();
    editor.execute_batch("PRAGMA journal_mode = WAL; DELETE FROM stops WHERE id = 50").unwrap();
    assert_eq!(count(), 1);
    drop(editor);
    let before = std::fs::read(&path).unwrap();
    assert_eq!(count(), 1);
    assert_eq!(std::fs::read(&path).unwrap(), before);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn other_databases_and_endless_views_are_refused() {
    let plain = package(&["DROP TABLE gpkg_contents".into()]);
    assert!(points(plain).unwrap_err().message.contains("no GeoPackage"));
    let view = r#"DROP TABLE stops; CREATE VIEW stops AS
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT NULL AS [the "shape"] FROM n"#;
    assert!(points(package(&[stops("stops"), view.into()])).unwrap_err().message.contains("view"));
}

fn saved(graph: &SpatialGraph) -> Vec<u8> {
    let mut file = Vec::new();
    graph.write(&mut file, Format::GeoPackage).unwrap();
    file
}

#[test]
fn what_is_written_reads_back_the_same() {
    let street = r#"{"type":"Feature","geometry":{"type":"LineString","coordinates":[[179.9,1],[-179.9,1.5],[-179.8,1]]},
        "properties":{"oneway":"yes","id":"w7","fid":"x","a\"); DROP TABLE nodes; --":0.1,"lit":true,"lanes":2,"ref":"12"}}"#;
    let graphs = [
        read(Reader::new(), &package(&[roads("roads", "LINESTRING"), stops("stops")])).unwrap(),
        network("id,name,x,y,z\n007,=1+1,0,0,0\n1,Łódź,0.1,4,12\n", "source,target\n1,0\n0,0\n")
            .unwrap(),
        Reader::new().graph(&text(street), None).unwrap(),
    ];
    for graph in graphs {
        let copy = read(Reader::new(), &saved(&graph)).unwrap();
        assert_eq!((copy.geometry(), copy.is_directed()), (graph.geometry(), graph.is_directed()));
        assert_eq!((ids(&copy), names(&copy)), (ids(&graph), names(&graph)));
        assert_eq!(edges(&copy), edges(&graph));
        assert_eq!(copy.edge_id(0.into()), graph.edge_id(0.into()));
        assert!(graph.crs().is_none() || copy.crs() == graph.crs());
        let attributes: Vec<_> = copy.edge_attributes(0.into()).collect();
        assert!(
            graph.edge_attributes(0.into()).all(|it| attributes.contains(&it)),
            "{attributes:?}"
        );
    }
    let lonely = SpatialGraph::new(&[LatLon::new(1.0, 2.0)][..]).unwrap();
    assert_eq!(read(Reader::new(), &saved(&lonely)).unwrap().geometry(), lonely.geometry());
    assert!(Format::GeoPackage.check(SpatialGraph::new(&[[0.0]][..]).unwrap().geometry()).is_err());
}

/// SQLite has no checksum, so a changed value is another valid file. But no road is lost without a word, and
/// nothing panics.
#[test]
fn cuts_are_refused_and_flipped_bytes_lose_no_road_in_silence() {
    let lines: Vec<String> = (1..13).map(|y| line(&[1., y.into(), 2., y.into()])).collect();
    let file = package(&[layer("roads", "LINESTRING", 1, "", &lines)]);
    for at in 0..file.len() {
        assert!(read(Reader::new(), &file[..at]).is_err(), "cut at {at}");
        let mut damaged = file.clone();
        damaged[at] ^= [1, 0x10, 0xff][at % 3];
        if let Ok(graph) = read(Reader::new(), &damaged) {
            assert!(graph.edge_count() >= 12 || !graph.warnings().is_empty(), "byte {at}");
        }
    }
}
