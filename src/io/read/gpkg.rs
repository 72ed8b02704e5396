//! GeoPackage: the layer of an SQLite database that holds what is wanted.

use std::io::Read;

use rusqlite::config::DbConfig;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OpenFlags, Row};

use super::options::Wanted;
use super::shapes::{self, Figure};
use super::{Features, Reader, Text};
use crate::Surface;
use crate::io::crs::epsg_name;
use crate::io::error::{ReadError, ReadErrorKind, Result, Setting, quoted};

const LAYERS: &str = "SELECT table_name, column_name, geometry_type_name, system.*
    FROM gpkg_contents LEFT JOIN gpkg_geometry_columns AS geometry USING (table_name)
    LEFT JOIN gpkg_spatial_ref_sys AS system ON system.srs_id = geometry.srs_id
    WHERE data_type IN ('features', 'attributes') ORDER BY table_name";

struct Layer {
    name: String,
    /// The column of its geometries. A plain table has none.
    geometry: Option<String>,
    holds: Option<Wanted>,
    crs: Option<String>,
}

struct Package<'a> {
    text: &'a Text,
    database: Connection,
    layers: Vec<Layer>,
}

pub(super) fn read(text: &Text, reader: &Reader, wanted: Wanted) -> Result<Features> {
    let package = Package::open(text)?;
    // One name serves all files of a job. It is not meant for a further file that leaves no choice.
    let is_settled = match wanted {
        Wanted::Lines => false,
        Wanted::Points => package.layers.len() == 1,
        Wanted::Polygons => package.holding(wanted).len() == 1,
    };
    let name = reader.layer.as_deref().filter(|_| !is_settled);
    let named = name.map(|name| package.named(name)).transpose()?;
    // A layer of another kind may be the nodes of a network, or meant for another use of this file.
    let fitting =
        named.filter(|it| wanted == Wanted::Points || it.holds.is_none_or(|it| it == wanted));
    let layer = fitting.map_or_else(|| package.only(wanted), Ok)?;
    let features = package.read(layer)?;
    let nodes = package.nodes(named).filter(|it| wanted == Wanted::Lines && it.name != layer.name);
    Ok(match nodes {
        Some(nodes) => features.with_nodes(package.read(nodes)?),
        None => features,
    })
}

impl<'a> Package<'a> {
    fn open(text: &'a Text) -> Result<Self> {
        let bytes = text.binary().map_or(&[][..], |bytes| bytes);
        let database = connect(text, bytes).map_err(|error| damaged(text, error))?;
        // SQLite takes the lost part of a last page for zeros, and reads past much other damage.
        let check = "SELECT iif(?1 % page_size, 'it ends within a page', quick_check)
            FROM pragma_page_size, pragma_quick_check(1)";
        match database.query_row(check, [bytes.len() as i64], |row| row.get::<_, String>(0)) {
            Ok(verdict) if verdict == "ok" => {}
            Ok(verdict) => return Err(damaged(text, verdict.lines().last().unwrap_or(""))),
            Err(error) => return Err(damaged(text, error)),
        }
        let layers = database.prepare(LAYERS).and_then(|mut it| it.query_map([], layer)?.collect());
        let layers = layers.map_err(|error| {
            text.whole().unsupported(format!("this SQLite database is no GeoPackage: {error}"))
        })?;
        let mut package = Package { text, database, layers };
        // GeoPandas declares no type for a layer that mixes single and multiple geometries.
        for at in 0..package.layers.len() {
            let layer = &package.layers[at];
            package.layers[at].holds = layer.holds.or_else(|| package.first_kind(layer));
        }
        Ok(package)
    }

    fn first_kind(&self, layer: &Layer) -> Option<Wanted> {
        let [column, table] = [layer.geometry.as_ref()?, &layer.name].map(|it| identifier(it));
        let query = format!("SELECT {column} FROM {table} WHERE {column} NOT NULL");
        let blob: Vec<u8> = self.database.query_row(&query, [], |row| row.get(0)).ok()?;
        let figure = shapes::of_wkb(well_known(&blob)??, || self.text.whole()).ok()?;
        Some(match shapes::members(&figure).first()? {
            Figure::Point { .. } | Figure::MultiPoint { .. } => Wanted::Points,
            Figure::Polygon { .. } | Figure::MultiPolygon { .. } => Wanted::Polygons,
            _ => Wanted::Lines,
        })
    }

    fn holding(&self, kind: Wanted) -> Vec<&Layer> {
        self.layers.iter().filter(|layer| layer.holds == Some(kind)).collect()
    }

    fn named(&self, name: &str) -> Result<&Layer> {
        let found = self.layers.iter().find(|layer| layer.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            let cause = format!("there is no layer {}", quoted(name));
            self.choose_among(self.layers.iter().collect(), ReadErrorKind::Invalid, &cause)
        })
    }

    /// The one layer of the kind that is wanted, or else the one layer of any kind.
    fn only(&self, wanted: Wanted) -> Result<&Layer> {
        let mut found = self.holding(wanted);
        if found.is_empty() {
            found = self.layers.iter().filter(|layer| layer.geometry.is_some()).collect();
        }
        match found[..] {
            [layer] => Ok(layer),
            [] => Err(self.text.whole().invalid("this GeoPackage has no layer of features")),
            _ => Err(self.choose_among(found, ReadErrorKind::Ambiguous, "several layers fit")),
        }
    }

    /// The layer of points that may hold a network's nodes: the chosen one, the only one, or `nodes`.
    fn nodes<'b>(&'b self, named: Option<&'b Layer>) -> Option<&'b Layer> {
        let points = self.holding(Wanted::Points);
        let usual =
            points.iter().find(|it| points.len() == 1 || it.name.eq_ignore_ascii_case("nodes"));
        named.filter(|layer| layer.holds == Some(Wanted::Points)).or(usual.copied())
    }

    fn choose_among(&self, layers: Vec<&Layer>, kind: ReadErrorKind, cause: &str) -> ReadError {
        let names: Vec<String> = layers.iter().take(20).map(|layer| quoted(&layer.name)).collect();
        let message = format!("{cause}; choose among {}", names.join(", "));
        self.text.whole().error(kind, message).with_hint(Setting::Layer)
    }

    fn read(&self, layer: &Layer) -> Result<Features> {
        let mut features =
            Features::new(&format!("{}, layer {}", self.text.whole(), quoted(&layer.name)));
        features.declaration.crs = layer.crs.clone();
        let failed = |error| damaged(self.text, error);
        if !self.database.table_exists(None, layer.name.as_str()).map_err(failed)? {
            let message = "the layer is missing, or is a view; save a view as a layer of its own";
            return Err(self.text.whole().unsupported(message));
        }
        let columns = self.attributes(layer).map_err(failed)?;
        let fields: Vec<usize> = columns.iter().map(|(name, _)| features.declare(name)).collect();
        let geometry = layer.geometry.as_deref().map_or("NULL".to_owned(), identifier);
        let list: String =
            columns.iter().map(|(name, _)| format!(", {}", identifier(name))).collect();
        let query = format!("SELECT {geometry}{list} FROM {} NOT INDEXED", identifier(&layer.name));
        let mut statement = self.database.prepare(&query).map_err(failed)?;
        let mut rows = statement.query([]).map_err(failed)?;
        while let Some(row) = rows.next().map_err(failed)? {
            let wkb = match row.get_ref(0).map_err(failed)? {
                ValueRef::Null => Some(None),
                value => value.as_blob().ok().and_then(well_known),
            };
            let place = || features.place(features.len());
            features.push_wkb(wkb.ok_or_else(|| place().invalid("the geometry is damaged"))?)?;
            for (at, (&field, (_, is_truth))) in fields.iter().zip(&columns).enumerate() {
                match row.get_ref(at + 1).map_err(failed)? {
                    ValueRef::Integer(value) if *is_truth => features.set(field, value != 0),
                    ValueRef::Integer(value) => features.set(field, value),
                    ValueRef::Real(value) => features.set(field, value),
                    ValueRef::Text(text) => {
                        features.set_text(field, &String::from_utf8_lossy(text))
                    }
                    ValueRef::Null | ValueRef::Blob(_) => {}
                }
            }
        }
        Ok(features)
    }

    /// The name of each attribute, and whether it is a truth value. The primary key comes last.
    fn attributes(&self, layer: &Layer) -> rusqlite::Result<Vec<(String, bool)>> {
        let query = "SELECT name, type LIKE 'BOOLEAN' FROM pragma_table_xinfo(?1)
            WHERE name IS NOT ?2 COLLATE NOCASE ORDER BY pk, cid";
        let mut statement = self.database.prepare(query)?;
        statement.query_map((&layer.name, &layer.geometry), |row| row.try_into())?.collect()
    }
}

/// A connection that cannot write. It is to a copy of the `bytes`, unless a program such as QGIS has the file
/// open, and holds its last edits in a write-ahead log.
fn connect(text: &Text, bytes: &[u8]) -> rusqlite::Result<Connection> {
    let has_log = |path: &&std::path::Path| {
        let mut log = path.as_os_str().to_owned();
        log.push("-wal");
        std::fs::metadata(log).is_ok_and(|log| log.len() > 0)
    };
    let database = match text.path().filter(has_log) {
        Some(path) => Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?,
        None => {
            // Bytes 18 and 19 may ask for such a log, which a copy cannot have.
            let copy = bytes.take(18).chain(&[1, 1][..]).chain(bytes.get(20..).unwrap_or_default());
            let mut database = Connection::open_in_memory()?;
            database.deserialize_read_exact(MAIN_DB, copy, bytes.len(), true)?;
            database
        }
    };
    // A view is a query of the file's own, which might never end.
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    // An unknown name in quotes would pass for a text.
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
    Ok(database)
}

fn layer(row: &Row) -> rusqlite::Result<Layer> {
    let kind = row.get::<_, Option<String>>(2)?.unwrap_or_default().to_uppercase();
    let holds = match kind.trim_start_matches("MULTI") {
        "POINT" => Some(Wanted::Points),
        "POLYGON" | "CURVEPOLYGON" | "SURFACE" => Some(Wanted::Polygons),
        "LINESTRING" | "CURVE" | "COMPOUNDCURVE" | "CIRCULARSTRING" => Some(Wanted::Lines),
        _ => None,
    };
    let geometry: Option<String> = row.get(1)?;
    let crs = if geometry.is_some() { system(row)? } else { None };
    Ok(Layer { name: row.get(0)?, geometry, holds, crs })
}

/// A system by its code where that is known, and else by its definition in WKT 1 or 2.
fn system(row: &Row) -> rusqlite::Result<Option<String>> {
    let code: i64 = row.get("organization_coordsys_id")?;
    let name = match &*row.get::<_, String>("organization")?.to_uppercase() {
        "EPSG" => Some(epsg_name(code)),
        "ESRI" => Some(format!("ESRI:{code}")),
        _ => None,
    };
    // GDAL has a placeholder of its own for a layer without a system.
    let is_given =
        |it: &String| !it.eq_ignore_ascii_case("undefined") && !it.contains("\"Undefined SRS\"");
    let definitions = ["definition", "definition_12_063"].map(|column| row.get(column).ok());
    let definition = definitions.into_iter().flatten().find(is_given);
    // Programs look up only EPSG's codes, so any other system needs its definition when it is written again.
    let is_known =
        name.as_deref().is_some_and(|it| it.contains("EPSG") && Surface::of_crs(it).is_some());
    Ok(if is_known { name } else { definition.or(name) })
}

/// What follows GeoPackage's header in a geometry: nothing if it is empty. It is `None` if the header is damaged.
fn well_known(blob: &[u8]) -> Option<Option<&[u8]>> {
    let [b'G', b'P', _version, flags, _, _, _, _, rest @ ..] = blob else { return None };
    let envelope_bytes = *[0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?;
    let is_empty = flags & 0x10 != 0;
    rest.get(envelope_bytes..).map(|wkb| (!is_empty).then_some(wkb))
}

/// A name in SQL, whatever it holds.
fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn damaged(text: &Text, cause: impl std::fmt::Display) -> ReadError {
    text.whole().invalid(format!("this GeoPackage is damaged or cut short: {cause}"))
}
