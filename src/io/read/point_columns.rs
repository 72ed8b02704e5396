//! Deciding which columns of a table hold the coordinates, the ids and the names.

use std::collections::HashSet;

use super::Reader;
use super::number::{is_missing, is_number};
use super::shapes::is_wkt;
use super::table::{ColumnRole, Row, Table};
use crate::io::error::{ReadErrorKind, Result, Setting};

/// Columns that are taken for coordinates unasked. More are likely other measurements.
const MOST_GUESSED: usize = 4;

/// In fewer rows, whole numbers that count up are no sign of ids.
const FEWEST_ID_ROWS: usize = 3;

/// The columns of a table of points, from 0.
pub(super) struct PointColumns {
    /// By axis; on the globe, latitude and then longitude. Or one column of well-known text.
    pub coordinates: Vec<usize>,
    /// Their names say that they are a latitude and a longitude, and the reader is not flat.
    pub are_angles: bool,
    pub is_wkt: bool,
    pub id: Option<usize>,
    pub name: Option<usize>,
}

impl PointColumns {
    pub fn of(table: &mut Table, reader: &Reader) -> Result<Self> {
        let mut id = match &reader.id_column {
            Some(choice) => table.choose(std::slice::from_ref(choice))?.pop(),
            None => table.with_role(ColumnRole::Id).next(),
        };
        let mut coordinates = if !reader.columns.is_empty() {
            table.choose(&reader.columns)?
        } else if let Some(columns) = named(table, reader)? {
            columns
        } else if let Some(column) = (0..table.width()).find(|&column| holds_wkt(table, column)) {
            vec![column]
        } else {
            guessed(table, reader.geo, &mut id)?
        };
        let is_wkt = matches!(coordinates[..], [column] if holds_wkt(table, column));
        if reader.geo && coordinates.len() != 2 && !is_wkt {
            let message = format!(
                "expected a latitude and a longitude, but found {}; choose two",
                table.describe(&coordinates)
            );
            return Err(table.ambiguous(message, Setting::Columns));
        }
        let roles: Vec<_> = coordinates.iter().map(|&column| table.role(column)).collect();
        let angles = [Some(ColumnRole::Latitude), Some(ColumnRole::Longitude)];
        let may_be_globe = reader.geo || !reader.flat;
        let are_angles =
            may_be_globe && roles.len() == 2 && angles.iter().all(|it| roles.contains(it));
        if are_angles && roles != angles {
            coordinates.reverse();
        }
        if !reader.geo && !reader.flat && !are_angles && angles.iter().any(|it| roles.contains(it))
        {
            table.warn(
                format!(
                    "{} read as flat coordinates, not as places on the globe",
                    table.describe(&coordinates)
                ),
                Setting::Geo,
            );
        }
        let is_free = |column: &usize| !coordinates.contains(column);
        let id = id.filter(is_free);
        let texts = (0..table.width()).filter(|&c| !table.is_numeric(c) && Some(c) != id);
        let name = table.with_role(ColumnRole::Name).chain(texts).find(is_free);
        Ok(PointColumns { coordinates, are_angles, is_wkt, id, name })
    }
}

fn holds_wkt(table: &Table, column: usize) -> bool {
    table.is_numeric(column) && table.sample().iter().any(|row| is_wkt(row.cell(column)))
}

/// The coordinates that the header names. As on a map, x is longitude and y is latitude. Beside a latitude and
/// a longitude, `x` and `y` are those of some projection, and count only for a flat reader.
fn named(table: &Table, reader: &Reader) -> Result<Option<Vec<usize>>> {
    let [lat, lon] =
        [ColumnRole::Latitude, ColumnRole::Longitude].map(|it| table.find(it, Setting::Columns));
    let angles = lat.and_then(|lat| Ok(lat.zip(lon?).map(|(lat, lon)| vec![lon, lat])));
    if (reader.geo || !reader.flat) && matches!(angles, Ok(Some(_))) {
        return angles;
    }
    let mut axes = Vec::new();
    while let Some(column) = table.find(ColumnRole::Axis(axes.len()), Setting::Columns)? {
        axes.push(column);
    }
    // GMNS has a column for heights, whether or not there are any.
    let is_unused = |column| {
        !table.sample().is_empty() && table.sample().iter().all(|row| is_missing(row.cell(column)))
    };
    axes.truncate((2..axes.len()).find(|&axis| is_unused(axes[axis])).unwrap_or(axes.len()));
    Ok(match axes[..] {
        [x, y, ..] if reader.geo => Some(vec![y, x]),
        [_, _, ..] => Some(axes),
        [x] if (0..table.width()).all(|c| {
            c == x || matches!(table.role(c), Some(ColumnRole::Id | ColumnRole::Name))
        }) =>
        {
            Some(axes)
        }
        _ => angles?,
    })
}

/// Every numeric column that is no id, in file order.
fn guessed(table: &mut Table, geo: bool, id: &mut Option<usize>) -> Result<Vec<usize>> {
    let edge_roles = [ColumnRole::Source, ColumnRole::Target];
    if edge_roles.into_iter().all(|role| table.with_role(role).next().is_some()) {
        let message = "expected points, but this looks like the header of an edge file; if \
            it is not, choose the coordinates";
        return Err(table.top().invalid(message).with_hint(Setting::Columns));
    }
    let is_label = |column| {
        *id == Some(column) || matches!(table.role(column), Some(ColumnRole::Id | ColumnRole::Name))
    };
    let is_numeric = |column| table.is_numeric(column) || table.sample().is_empty();
    let mut columns: Vec<_> =
        (0..table.width()).filter(|&c| is_numeric(c) && !is_label(c)).collect();
    refuse_wrapped_numbers(table)?;
    if id.is_none() {
        *id = unnamed_id(table, &columns, geo)?;
        columns.retain(|&column| Some(column) != *id);
    }
    let listed = table.describe(&columns);
    if !(1..=MOST_GUESSED).contains(&columns.len()) {
        let message = format!(
            "expected 1 to {MOST_GUESSED} columns of coordinates, but found {listed}; \
             choose them"
        );
        return Err(table.ambiguous(message, Setting::Columns));
    }
    if columns.len() == MOST_GUESSED {
        let first: Vec<_> = columns[..3].iter().map(|column| (column + 1).to_string()).collect();
        table.warn(format!(
            "took {listed} for four coordinates; if the last is an intensity or the like, choose \
             columns {}",
            first.join(",")
        ), Setting::Columns);
    } else if table.has_header() || columns.len() + usize::from(id.is_some()) < table.width() {
        let header = if table.has_header() { "this line for the header and " } else { "" };
        table.warn(format!("took {header}{listed} for the coordinates"), Setting::Columns);
    }
    Ok(columns)
}

/// In `(1, 2, 3)` the outer coordinates would pass for text, and be left out.
fn refuse_wrapped_numbers(table: &Table) -> Result<()> {
    let Some(row) = table.sample().first() else { return Ok(()) };
    let is_wrapped = |&column: &usize| {
        let inner = row.cell(column).trim_matches(['(', ')', '[', ']', '{', '}', ',', ';', ' ']);
        !table.is_numeric(column) && inner != row.cell(column) && is_number(inner)
    };
    match (0..table.width()).find(is_wrapped) {
        Some(column) => Err(table.locate(row, column).expected("a bare number", row.cell(column))),
        None => Ok(()),
    }
}

/// Finds an id in the first or the last of the numeric `columns` that no header explains.
fn unnamed_id(table: &mut Table, columns: &[usize], geo: bool) -> Result<Option<usize>> {
    let &[first, .., last] = columns else { return Ok(None) };
    for column in [first, last] {
        let listed = table.describe(&[column]);
        match likeness_to_ids(table, columns, column, geo) {
            Likeness::Sure => {
                let advice = "if it is a coordinate, choose the coordinates";
                let message = format!("took {listed} for ids, since it counts up; {advice}");
                table.warn(message, Setting::Columns);
                return Ok(Some(column));
            }
            Likeness::Ambiguous => {
                let message = format!(
                    "{listed} may hold ids or coordinates; choose the coordinates, or add a header"
                );
                let error = table.top().cell(column).error(ReadErrorKind::Ambiguous, message);
                return Err(error.with_hint(Setting::Columns));
            }
            Likeness::Slight => {
                let message =
                    format!("took {listed} for a coordinate; if it holds ids, choose the others");
                table.warn(message, Setting::Columns);
            }
            Likeness::None => {}
        }
    }
    Ok(None)
}

/// How much a column looks like one of ids.
enum Likeness {
    Sure,
    /// It may as well be a coordinate.
    Ambiguous,
    /// It is more likely a coordinate.
    Slight,
    None,
}

/// Ids are whole numbers that differ. A first column that counts up by one holds them, if two of the
/// `columns` remain and the rows are not evenly spaced points on a line.
fn likeness_to_ids(table: &Table, columns: &[usize], column: usize, geo: bool) -> Likeness {
    let Some(values) = whole_numbers(table, column) else { return Likeness::None };
    if values.len() < 2 || values.iter().collect::<HashSet<_>>().len() < values.len() {
        return Likeness::None;
    }
    let counts = values.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]));
    let stands_out = columns.iter().all(|&c| c == column || whole_numbers(table, c).is_none());
    if columns.len() == 2 {
        return if counts && stands_out { Likeness::Slight } else { Likeness::None };
    }
    let is_first = column == columns[0];
    let is_long = values.len() >= FEWEST_ID_ROWS;
    let rises = is_long && is_first && values.is_sorted();
    let is_line = is_long && columns.iter().all(|&c| steps_evenly(table, c));
    let may_lead = is_first && !is_line;
    if counts && (geo || (may_lead && (stands_out || rises))) {
        Likeness::Sure
    } else if may_lead && stands_out && is_long {
        Likeness::Ambiguous
    } else if stands_out || rises || counts {
        Likeness::Slight
    } else {
        Likeness::None
    }
}

/// The sampled cells of a column, if all are written as whole numbers.
fn whole_numbers(table: &Table, column: usize) -> Option<Vec<i64>> {
    table.sample().iter().map(|row| row.cell(column).parse().ok()).collect()
}

fn steps_evenly(table: &Table, column: usize) -> bool {
    let value = |row: &Row| row.cell(column).parse().unwrap_or(f64::NAN);
    let values: Vec<_> = table.sample().iter().map(value).collect();
    values.windows(3).all(|v| (v[0] + v[2] - 2.0 * v[1]).abs() <= 1e-9 * (v[2] - v[0]).abs())
}
