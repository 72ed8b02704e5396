//! Reading a table of points.

use super::counts::CountLine;
use super::number::is_number;
use super::point_columns::PointColumns;
use super::table::{Row, Table};
use super::wkt::{self, is_wkt};
use super::{Reader, Text, crs, wkt_point};
use crate::io::error::{Occurrences, RENUMBERED, Result, Setting};
use crate::io::{Geometry, Labels, PointSet};

/// What programs write where they have no value, in lower case.
const MISSING: [&str; 7] = ["", "na", "n/a", "#n/a", "null", "none", "\\n"];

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
    let PointColumns { coordinates, is_wkt, id, name } = PointColumns::of(&mut table, reader)?;
    table.settle_decimal(&coordinates, reader.decimal);
    let mut set = match is_wkt {
        true => for_wkt(&table, coordinates[0], reader)?,
        false => Geometry::empty(coordinates.len(), reader.geo).into(),
    };
    let mut labels = [id, name].map(|column| column.map(|column| (column, Labels::default())));
    let (mut point, mut skipped) = (vec![0.0; coordinates.len()], Occurrences::default());
    set.warnings = table.read(|row| {
        (0..row.empty_above).for_each(|_| skipped.add(|| text.locate(row.start)));
        let is_placed = if coordinates.iter().all(|&column| is_missing(row.cell(column))) {
            false
        } else if is_wkt {
            push_wkt(&mut set.geometry, &table, row, coordinates[0])?
        } else {
            for (value, &column) in point.iter_mut().zip(&coordinates) {
                *value = table.number(row, column, "a number")?;
            }
            set.geometry.push(&point, |axis| table.locate(row, coordinates[axis]))?;
            true
        };
        if is_placed {
            labels
                .iter_mut()
                .flatten()
                .for_each(|(column, labels)| labels.push(row.label(*column)));
        } else {
            skipped.add(|| text.locate(row.start));
        }
        Ok(())
    })?;
    set.warnings.extend(skipped.warning("skipped a row with no position", RENUMBERED));
    if is_wkt && !reader.flat && set.crs.is_none() && could_be_degrees(&set.geometry) {
        let message = "well-known text read as flat x and y, not as places on the globe";
        set.warnings.push(table.top().warning(message).with_hint(Setting::Geo));
    }
    [set.ids, set.names] = labels.map(|labels| labels.map(|(_, labels)| labels));
    Ok(set)
}

fn is_missing(cell: &str) -> bool {
    cell.len() <= 4 && MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

fn could_be_degrees(geometry: &Geometry) -> bool {
    geometry.flat().is_some_and(|all| all.iter().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0))
}

/// No points yet, of the kind that the first point of a column of well-known text shows.
fn for_wkt(table: &Table, column: usize, reader: &Reader) -> Result<PointSet> {
    let mut rows = table.sample().iter().filter(|row| !is_missing(row.cell(column)));
    let crs = rows.clone().find_map(|row| wkt::code(row.cell(column)));
    let crs = crs.map(crs::epsg_name);
    let mut dimension = 0;
    while let Some(row) = rows.next().filter(|_| dimension == 0) {
        dimension = wkt_point::point(table, row, column)?.len();
    }
    let is_globe = reader.is_globe(crs.as_deref().is_some_and(crs::is_in_degrees));
    Ok(PointSet { crs, ..Geometry::empty(dimension.max(2), is_globe).into() })
}

/// Appends the point in a cell, and tells whether there is one.
fn push_wkt(geometry: &mut Geometry, table: &Table, row: &Row, column: usize) -> Result<bool> {
    let (point, place) = (wkt_point::point(table, row, column)?, || table.locate(row, column));
    match geometry {
        _ if point.is_empty() => Ok(false),
        Geometry::Flat { dimension, .. } if *dimension != point.len() => {
            let what = format!("a point of {dimension} coordinates, like the first");
            Err(place().expected(&what, row.cell(column)))
        }
        _ => geometry.push_xy(&point, place).map(|()| true),
    }
}
