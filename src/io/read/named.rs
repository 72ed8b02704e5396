//! Passages and zones: lines and polygons with a name each, in GeoJSON or in a table of well-known text.

use super::detect::Kind;
use super::edges::{Fields, LengthField, check_length};
use super::geojson::{Document, label};
use super::number::is_number;
use super::polygons::polygons_of;
use super::shapes::{self, Figure, Literal, is_wkt};
use super::table::{ColumnRole, Table};
use super::{Reader, Text};
use crate::io::crs::Declaration;
use crate::io::error::{Location, Result};
use crate::io::{PointSet, Warning};
use crate::obstacles::{Passage, Polygon};

/// A feature or a row.
struct Record {
    place: Location,
    name: String,
    figure: Option<Figure>,
    length: Option<f64>,
    /// The metres in the unit of the length, if its field names one.
    metres: Option<f64>,
}

#[derive(Default)]
struct NamedFile {
    records: Vec<Record>,
    declaration: Declaration,
    warnings: Vec<Warning>,
}

impl Reader {
    /// A passage for each line, among `points`. It has the length that its record gives, as an edge would.
    pub(crate) fn passages(
        &self,
        text: &Text,
        points: &PointSet,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Passage<[f64; 2]>>> {
        let mut file = NamedFile::read(text, self)?;
        let unit = points.declaration().metres().or(file.declaration.metres());
        let mut passages = Vec::new();
        for Record { place, name, figure, length, metres } in &file.records {
            let line = joined(figure.as_ref().map(shapes::lines).unwrap_or_default());
            let line = line.ok_or_else(|| {
                place.clone().invalid(format!("expected one line for the passage {name:?}"))
            })?;
            let scale = metres.zip(unit).map_or(1.0, |(own, unit)| own / unit);
            passages.push(Passage {
                name: name.clone(),
                line,
                length: length.map(|it| it * scale),
            });
        }
        let vertices = passages.iter().flat_map(|passage| passage.line.iter().copied());
        file.warnings.extend(self.compare(text, &file.declaration, vertices, points)?);
        warnings.append(&mut file.warnings);
        Ok(passages)
    }

    /// Each polygon of each record, with its name, among `points`.
    pub(crate) fn zones(
        &self,
        text: &Text,
        points: &PointSet,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<(String, Polygon<[f64; 2]>)>> {
        let mut file = NamedFile::read(text, self)?;
        let mut zones = Vec::new();
        for Record { place, name, figure, .. } in file.records {
            let members = figure.iter().flat_map(shapes::members);
            let polygons: Vec<_> = members.filter_map(polygons_of).flatten().collect();
            if polygons.is_empty() {
                return Err(place.invalid(format!("expected a polygon for the zone {name:?}")));
            }
            zones.extend(polygons.into_iter().map(|polygon| (name.clone(), polygon)));
        }
        let vertices = zones.iter().flat_map(|(_, polygon)| polygon.exterior.iter().copied());
        file.warnings.extend(self.compare(text, &file.declaration, vertices, points)?);
        warnings.append(&mut file.warnings);
        Ok(zones)
    }
}

/// The parts of a line as one, if each starts where the last ends. They may be cut at the date line.
fn joined(parts: Vec<&[shapes::Position]>) -> Option<Vec<[f64; 2]>> {
    let mut line: Vec<[f64; 2]> = Vec::new();
    for part in parts {
        let mut places = part.iter().map(shapes::xy);
        if let Some(&[x, y]) = line.last() {
            places
                .next()
                .filter(|&next| next == [x, y] || (x.abs() == 180.0 && next == [-x, y]))?;
        }
        line.extend(places);
    }
    (!line.is_empty()).then_some(line)
}

impl NamedFile {
    /// A record without a name is called by its number from 0, with a warning.
    fn read(text: &Text, reader: &Reader) -> Result<Self> {
        let mut file = match Kind::of(text)? {
            Kind::GeoJson => NamedFile::of_geojson(Document::read(text)?)?,
            Kind::Table | Kind::EdgeList => NamedFile::of_table(text, reader)?,
            kind => return Err(super::wrong_kind(text, "GeoJSON or well-known text", kind)),
        };
        if file.records.is_empty() {
            file.warnings.push(text.whole().warning("the file holds no lines or polygons"));
        }
        if let Some(first) = file.records.iter().find(|record| record.name.is_empty()) {
            let message = "this has no \"name\"; each such is called by its number from 0";
            file.warnings.push(first.place.clone().warning(message));
        }
        for (number, record) in
            file.records.iter_mut().enumerate().filter(|it| it.1.name.is_empty())
        {
            record.name = number.to_string();
        }
        Ok(file)
    }

    fn of_geojson(document: Document) -> Result<Self> {
        let mut records = Vec::new();
        for feature in document.features() {
            let feature = feature?;
            let properties = &feature.properties;
            let keys: Vec<&str> = properties.0.iter().map(|(key, _)| key.as_str()).collect();
            let place = || document.place(&feature);
            let Fields { length, metres, .. } = Fields::of(&keys, None, LengthField::ByName);
            let written = length.map(|at| label(Some(&properties.0[at].1)));
            let written = written.filter(|it| !it.is_empty());
            let length = written.map(|it| check_length(it.parse().ok(), &it, place));
            records.push(Record {
                place: place(),
                name: label(properties.name_like("name").and_then(|key| properties.named(key))),
                figure: document.geometry(&feature)?,
                length: length.transpose()?,
                metres,
            });
        }
        Ok(NamedFile {
            records,
            warnings: document.text.warnings(),
            declaration: document.declaration,
        })
    }

    fn of_table(text: &Text, reader: &Reader) -> Result<Self> {
        let mut file = NamedFile::default();
        let mut table = Table::new(text, 0, &|cell| is_number(cell) || is_wkt(cell))?;
        let columns = || 0..table.width();
        let headers: Vec<&str> = columns().map(|column| table.name(column).unwrap_or("")).collect();
        let is_shape = |&column: &usize| table.sample().iter().any(|row| is_wkt(row.cell(column)));
        let shape = columns().find(is_shape);
        let called_name = columns().find(|&column| headers[column].eq_ignore_ascii_case("name"));
        let unheaded = || columns().find(|column| !table.has_header() && !is_shape(column));
        let name =
            called_name.or_else(|| table.with_role(ColumnRole::Name).next()).or_else(unheaded);
        let Fields { length, metres, .. } = Fields::of(&headers, None, LengthField::ByName);
        table.settle_decimal(length.as_slice(), reader.decimal);
        file.warnings = table.read(|row| {
            let place = || table.locate(row, shape.unwrap_or(0));
            let literal = shape.and_then(|column| Literal::at(row.cell(column)));
            let literal =
                literal.ok_or_else(|| place().expected("well-known text", row.as_written(text)))?;
            literal.declare(&mut file.declaration, place)?;
            let length = length.filter(|&column| !row.cell(column).is_empty()).map(|column| {
                let number = table.number(row, column, "a length")?;
                check_length(Some(number), row.cell(column), || table.locate(row, column))
            });
            file.records.push(Record {
                place: place(),
                name: name.map_or("", |column| row.label(column)).to_owned(),
                figure: Some(literal.parse(place)?),
                length: length.transpose()?,
                metres,
            });
            Ok(())
        })?;
        Ok(file)
    }
}
