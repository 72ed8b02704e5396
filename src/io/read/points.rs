//! Reading a table of points.

use super::counts::CountLine;
use super::detect::Kind;
use super::number::{is_missing, is_number};
use super::point_columns::PointColumns;
use super::shapes::{self, Literal, is_wkt};
use super::table::{ColumnRole, Row, Table};
use super::{Reader, Text};
use crate::io::crs::{Declaration, Placement};
use crate::io::error::{Location, Occurrences, RENUMBERED, Result, Setting};
use crate::io::point_set::first_corner;
use crate::io::{Geometry, Labels, PointSet};

pub(super) fn read_table(text: &Text, reader: &Reader) -> Result<PointSet> {
    let counts = CountLine::find(text);
    let reader = &counts.iter().fold(reader.clone(), |reader, counts| counts.guide(reader));
    let start = counts.as_ref().map_or(0, CountLine::start_of_rows);
    let mut table = Table::new(text, start, &|cell| is_number(cell) || is_wkt(cell))?;
    table.warnings.extend(counts.map(|counts| counts.warning(text)));
    if table.width() == 0 {
        let warnings = table.read(|_| Ok(()))?;
        return Ok(PointSet { warnings, ..Geometry::empty(2, reader.geo).into() });
    }
    let PointColumns { coordinates, are_angles, is_wkt, id, name } =
        PointColumns::of(&mut table, reader)?;
    table.settle_decimal(&coordinates, reader.decimal);
    let mut declaration = if is_wkt {
        sampled_system(&table, coordinates[0])?
    } else {
        Declaration { implies_degrees: are_angles, ..Default::default() }
    };
    let dimension = if is_wkt { 2 } else { coordinates.len() };
    let mut set = reader.placed(text, &declaration, dimension)?;
    let placement = set.placement();
    let kind = (0..table.width()).find(|&column| table.name(column) == Some("kind"));
    let mut labels =
        [id, name, kind].map(|column| column.map(|column| (column, Labels::default())));
    let mut point = vec![0.0; coordinates.len()];
    let mut skipped = Occurrences::default();
    let warnings = table.read(|row| {
        (0..row.empty_above).for_each(|_| skipped.add(|| text.locate(row.start)));
        let is_placed = if coordinates.iter().all(|&column| is_missing(row.cell(column))) {
            false
        } else if is_wkt {
            let place = || table.locate(row, coordinates[0]);
            push_wkt(
                &mut set.geometry,
                &mut declaration,
                &placement,
                row.cell(coordinates[0]),
                place,
            )?
        } else {
            for (value, &column) in point.iter_mut().zip(&coordinates) {
                *value = table.number(row, column, "a number")?;
            }
            set.geometry.push(&point, |axis| table.locate(row, coordinates[axis]))?;
            true
        };
        if is_placed {
            for (column, labels) in labels.iter_mut().flatten() {
                labels.push(row.label(*column));
            }
        } else {
            skipped.add(|| text.locate(row.start));
        }
        Ok(())
    })?;
    // The table has the warnings about the text too.
    set.warnings.splice(..text.warnings().len(), warnings);
    set.warnings.extend(skipped.warning("skipped a row with no position", RENUMBERED));
    if is_wkt && !reader.flat && set.crs.is_none() && set.geometry.could_be_degrees() {
        let message = "well-known text read as flat x and y, not as places on the globe";
        set.warnings.push(table.top().warning(message).with_hint(Setting::Geo));
    }
    let kinds;
    [set.ids, set.names, kinds] = labels.map(|it| it.and_then(|(_, labels)| labels.if_any()));
    set.first_corner = kinds.and_then(|kinds| first_corner(kinds.iter()));
    Ok(set)
}

/// The system that the first rows of a column of well-known text name. It is needed before any point is placed.
fn sampled_system(table: &Table, column: usize) -> Result<Declaration> {
    let mut declaration = Declaration::default();
    for row in table.sample() {
        if let Some(literal) = Literal::at(row.cell(column)) {
            literal.declare(&mut declaration, || table.locate(row, column))?;
        }
    }
    Ok(declaration)
}

/// Appends the point in a cell, and tells whether there is one. The first sets the dimension.
fn push_wkt(
    geometry: &mut Geometry,
    declaration: &mut Declaration,
    placement: &Placement,
    cell: &str,
    place: impl Fn() -> Location,
) -> Result<bool> {
    let wrong = || place().expected("one POINT in well-known text", cell);
    let literal = Literal::at(cell).filter(|it| it.kind.ends_with("POINT")).ok_or_else(wrong)?;
    literal.declare(declaration, &place)?;
    let figure = literal.parse(&place)?;
    let point = match shapes::points(&figure).as_deref() {
        Some([]) => return Ok(false),
        Some(&[point]) => point,
        _ => return Err(wrong()),
    };
    if let Geometry::Flat { dimension, coordinates } = geometry {
        if coordinates.is_empty() {
            *dimension = point.len();
        } else if *dimension != point.len() {
            let what = format!("a point of {dimension} coordinates, like the first");
            return Err(place().expected(&what, cell));
        }
    }
    match *point {
        [x, y, ..] if placement.converts() => geometry.push_xy(&placement.place([x, y]), place),
        _ => geometry.push_xy(point, place),
    }
    .map(|()| true)
}

impl Reader {
    /// Whether a file is sure to hold positions: by its format, the names of its columns, or their geometry.
    pub(crate) fn shows_positions(text: &Text) -> bool {
        let has_coordinates = |table: Table| {
            let has_shape = |row: &Row| row.cells().any(is_wkt);
            let mut named =
                table.with_role(ColumnRole::Axis(1)).chain(table.with_role(ColumnRole::Latitude));
            named.next().is_some() || table.sample().first().is_some_and(has_shape)
        };
        Kind::of(text).is_ok_and(|kind| kind != Kind::Table)
            || Table::new(text, 0, &|it| is_number(it) || is_wkt(it)).is_ok_and(has_coordinates)
    }
}
