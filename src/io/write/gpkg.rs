//! GeoPackage 1.2, with the layers `nodes` and `edges`. The database is made in memory.

use std::io::{self, Write};

use geojson::GeometryValue as Figure;
use rusqlite::types::Value;
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};

use super::Out;
use super::graph::Graph;
use super::lines::{Arcs, line};
use crate::io::PointSet;
use crate::io::crs::authority_code;
use crate::io::streets::Kind;

/// The tables and the rows that the standard requires. The date is fixed, so that one graph gives one file.
const SCHEMA: &str = include_str!("gpkg.sql");

/// The number in the file of a system that has no code.
const OWN_SYSTEM: i32 = 100_000;

/// A table of features.
struct Layer {
    name: &'static str,
    columns: Vec<(String, Kind)>,
    rows: Vec<(Figure, Vec<Value>)>,
}

pub(super) fn write(out: &mut Out, graph: &Graph, arcs: Arcs) -> io::Result<()> {
    let nodes = (!graph.streets.is_plan).then(|| nodes(graph.points));
    let layers = nodes.into_iter().chain([edges(graph, arcs)]).collect();
    let mut database = database(graph.points, layers).map_err(io::Error::other)?;
    out.write_all(&database.serialize(MAIN_DB).map_err(io::Error::other)?)
}

fn nodes(points: &PointSet) -> Layer {
    let mut columns = vec![("point".to_owned(), Kind::Integer)];
    columns.extend(points.labels().map(|(key, _)| (key.to_owned(), Kind::Text)));
    columns.extend(points.first_corner.map(|_| ("kind".to_owned(), Kind::Text)));
    let rows = (0..points.geometry.len()).map(|point| {
        let mut values = vec![Value::Integer(point as i64)];
        values.extend(points.labels_of(point).map(|(_, text)| Value::Text(text.to_owned())));
        values.extend(points.kind(point).map(|kind| Value::Text(kind.to_owned())));
        (Figure::new_point(points.coordinates(point).collect::<Vec<_>>()), values)
    });
    Layer { name: "nodes", columns, rows: rows.collect() }
}

fn edges(graph: &Graph, arcs: Arcs) -> Layer {
    let points = graph.points;
    let own = [("source", Kind::Integer), ("target", Kind::Integer), ("length", Kind::Real)];
    let mut columns = own.map(|(name, kind)| (name.to_owned(), kind)).to_vec();
    for end in ["source", "target"] {
        columns.extend(points.labels().map(|(key, _)| (format!("{end}_{key}"), Kind::Text)));
    }
    // An edge without an id gets its number, or the key of its row would pass for one.
    columns.push(("edge_id".to_owned(), Kind::Text));
    let directed = (!graph.streets.is_plan).then_some(graph.directed);
    columns.extend(directed.map(|_| ("directed".to_owned(), Kind::Truth)));
    let attributes: Vec<_> = graph.streets.columns().collect();
    columns.extend(attributes.iter().map(|&(_, name, kind)| (name.to_owned(), kind)));

    let mut rows = Vec::new();
    for (number, edge) in graph.edges.iter().enumerate() {
        let mut values = vec![edge.from.into(), edge.to.into(), edge.weight.into()];
        let labels = [edge.from, edge.to].map(|end| points.labels_of(end as usize));
        let texts = labels.into_iter().flatten().map(|(_, text)| text);
        values.extend(texts.map(|text| Value::Text(text.to_owned())));
        values.push(graph.id(number).map_or_else(|| number.to_string(), str::to_owned).into());
        values.extend(directed.map(Value::from));
        let first_attribute = values.len();
        values.resize(columns.len(), Value::Null);
        for (field, _, text, _) in graph.streets.values(number) {
            let column = attributes.partition_point(|&(other, ..)| other < field);
            values[first_attribute + column] = typed(text, attributes[column].2);
        }
        rows.push((line(&points.geometry, &graph.line(number), arcs), values));
    }
    Layer { name: "edges", columns, rows }
}

fn typed(text: &str, kind: Kind) -> Value {
    match kind {
        Kind::Truth => (text == "true").into(),
        Kind::Integer => text.parse::<i64>().ok().into(),
        Kind::Real => text.parse::<f64>().ok().into(),
        Kind::Text => text.to_owned().into(),
    }
}

fn database(points: &PointSet, layers: Vec<Layer>) -> rusqlite::Result<Connection> {
    let database = Connection::open_in_memory()?;
    database.execute_batch(SCHEMA)?;
    database.execute_batch("BEGIN")?;
    let system = add_system(&database, points)?;
    for layer in layers {
        layer.add_to(&database, system, points.geometry.dimension() == 3)?;
    }
    database.execute_batch("COMMIT")?;
    Ok(database)
}

/// Lists the system of the points, and gives its number. Programs look up a code themselves.
fn add_system(database: &Connection, points: &PointSet) -> rusqlite::Result<i32> {
    let Some(crs) = &points.crs else {
        return Ok(if points.geometry.is_globe() { 4326 } else { -1 });
    };
    let code = authority_code(crs);
    let (authority, number) = code.map_or(("NONE", OWN_SYSTEM), |(name, code)| (name, code as i32));
    let definition = if code.is_none() || crs.contains('[') { crs } else { "undefined" };
    let insert =
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?2 || ':' || ?1, ?1, ?2, ?1, ?3, NULL)";
    database.execute(insert, params![number, authority, definition])?;
    Ok(number)
}

impl Layer {
    fn add_to(self, database: &Connection, system: i32, has_z: bool) -> rusqlite::Result<()> {
        let Layer { name, columns, rows } = self;
        // A layer has one type, so a line that the date line cuts makes all of them multiple.
        let is_multiple = rows.iter().any(|row| matches!(row.0, Figure::MultiLineString { .. }));
        let shape = match name {
            "nodes" => "POINT",
            _ if is_multiple => "MULTILINESTRING",
            _ => "LINESTRING",
        };
        let mut key = "fid".to_owned();
        while columns.iter().any(|(name, _)| name.eq_ignore_ascii_case(&key)) {
            key.push('_');
        }
        let declared: String = columns.iter().map(|(name, kind)| declared(name, *kind)).collect();
        database.execute_batch(&format!(
            "CREATE TABLE {name} ({key} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geometry {shape}{declared});
             INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, srs_id)
               VALUES ('{name}', 'features', '{name}', '1970-01-01T00:00:00.000Z', {system});
             INSERT INTO gpkg_geometry_columns VALUES ('{name}', 'geometry', '{shape}', {system}, {}, 0);",
            u8::from(has_z)
        ))?;
        let slots = ", ?".repeat(columns.len());
        let mut insert =
            database.prepare(&format!("INSERT INTO {name} VALUES (NULL, ?{slots})"))?;
        for (figure, values) in rows {
            let geometry = Value::Blob(blob(&figure, system, has_z, is_multiple));
            insert.execute(params_from_iter([geometry].into_iter().chain(values)))?;
        }
        Ok(())
    }
}

/// One more column of a table. Its name stays a name, whatever it holds.
fn declared(name: &str, kind: Kind) -> String {
    let kind = match kind {
        Kind::Truth => "BOOLEAN",
        Kind::Integer => "INTEGER",
        Kind::Real => "REAL",
        Kind::Text => "TEXT",
    };
    format!(", \"{}\" {kind}", name.replace('"', "\"\"").replace('\0', "\u{fffd}"))
}

/// GeoPackage's header without an envelope, and then well-known binary. Both are little-endian.
fn blob(figure: &Figure, system: i32, has_z: bool, is_multiple: bool) -> Vec<u8> {
    let mut bytes = [*b"GP\0\x01", system.to_le_bytes()].concat();
    let start = |bytes: &mut Vec<u8>, kind: u32, count: Option<usize>| {
        bytes.push(1);
        bytes.extend((kind + 1000 * u32::from(has_z)).to_le_bytes());
        bytes.extend(count.into_iter().flat_map(|count| (count as u32).to_le_bytes()));
    };
    let (kind, parts) = match figure {
        Figure::Point { coordinates } => (1, vec![std::slice::from_ref(coordinates)]),
        Figure::LineString { coordinates } => (2, vec![&coordinates[..]]),
        Figure::MultiLineString { coordinates } => {
            (2, coordinates.iter().map(|it| &it[..]).collect())
        }
        _ => (0, Vec::new()),
    };
    if is_multiple {
        start(&mut bytes, 5, Some(parts.len()));
    }
    for part in parts {
        start(&mut bytes, kind, (kind == 2).then_some(part.len()));
        bytes.extend(part.iter().flat_map(|it| it.as_slice()).flat_map(|x| x.to_le_bytes()));
    }
    bytes
}
