//! Reading a table of edges.

use super::Reader;
use super::table::{ColumnRole, Row, Table};
use super::text::Text;
use crate::io::error::{ReadErrorKind, Result, Warning, quoted};

/// An undirected edge between two points, which are numbered from 0.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// One end.
    pub source: u32,
    /// The other end.
    pub target: u32,
    /// The length, if the file gives one. It is finite and not negative.
    pub length: Option<f64>,
}

/// The edges of a file, in file order.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EdgeList {
    /// The edges, with any loops and repeats that the file has.
    pub edges: Vec<Edge>,
    /// What the reader guessed or skipped. Show these to the user.
    pub warnings: Vec<Warning>,
}

/// Whether this is the writer's CSV with ids or names. They may hold anything, so they must have no
/// say in the layout.
pub(super) fn has_labels(text: &Text) -> bool {
    text.content().starts_with("source,target,length,source_")
}

pub(super) fn read_table(text: &Text, reader: &Reader, points: usize) -> Result<EdgeList> {
    let mut table = if has_labels(text) { Table::plain_csv(text, 3)? } else { Table::new(text)? };
    let mut edges = Vec::new();
    if table.width() == 0 {
        return Ok(EdgeList { edges, warnings: table.read(|_| Ok(()))? });
    }
    let columns = columns(&mut table, reader)?;
    let (source, target, length) = match columns[..] {
        [source, target] => (source, target, None),
        [source, target, length] => (source, target, Some(length)),
        _ => {
            let message = format!(
                "expected the columns source, target and perhaps length, but found {}; name \
                 them in a header, or choose them with --edge-columns",
                table.describe(&columns)
            );
            return Err(table.top().error(ReadErrorKind::Ambiguous, message));
        }
    };
    table.settle_decimal(&columns, reader.decimal);
    let warnings = table.read(|row| {
        edges.push(Edge {
            source: read_end(&table, row, source, points)?,
            target: read_end(&table, row, target, points)?,
            length: length.map_or(Ok(None), |column| read_length(&table, row, column))?,
        });
        Ok(())
    })?;
    Ok(EdgeList { edges, warnings })
}

/// The source, target and length, as far as the table has them.
fn columns(table: &mut Table, reader: &Reader) -> Result<Vec<usize>> {
    if !reader.edge_columns.is_empty() {
        return table.choose(&reader.edge_columns);
    }
    let find = |role| table.find(role, "--edge-columns");
    if let (Some(source), Some(target)) = (find(ColumnRole::Source)?, find(ColumnRole::Target)?) {
        return Ok([source, target].into_iter().chain(find(ColumnRole::Length)?).collect());
    }
    if table
        .with_role(ColumnRole::Axis(0))
        .chain(table.with_role(ColumnRole::Latitude))
        .next()
        .is_some()
    {
        let message = "expected edges, but this is the header of a point file";
        return Err(table.top().error(ReadErrorKind::Invalid, message));
    }
    let mut columns = Vec::from_iter(0..table.width());
    if columns.len() > 2
        && table.role(0) == Some(ColumnRole::Id)
        && table.role(1) != Some(ColumnRole::Id)
    {
        columns.remove(0);
    }
    if table.has_header() {
        table.warn(format!(
            "took this line for the header and {} for source, target and any length; choose \
             others with --edge-columns",
            table.describe(&columns)
        ));
    }
    Ok(columns)
}

fn read_end(table: &Table, row: &Row, column: usize, points: usize) -> Result<u32> {
    let cell = row.cell(column);
    // NumPy writes whole numbers as 1.000e+00.
    let number = match cell.parse::<u32>() {
        Ok(number) => f64::from(number),
        Err(_) => table.number(row, column, "the number of a point")?,
    };
    let end = number as u32;
    if f64::from(end) == number && (end as usize) < points {
        return Ok(end);
    }
    let message = match points.checked_sub(1) {
        None => "found an edge, but there are no points".to_owned(),
        Some(last) => {
            let advice = if number == points as f64 { "; does the file count from 1?" } else { "" };
            format!(
                "expected the number of a point, from 0 to {last}, but found {}{advice}",
                quoted(cell)
            )
        }
    };
    Err(table.locate(row, column).error(ReadErrorKind::Invalid, message))
}

fn read_length(table: &Table, row: &Row, column: usize) -> Result<Option<f64>> {
    if row.cell(column).is_empty() {
        return Ok(None);
    }
    let length = table.number(row, column, "a length")?;
    if length >= 0.0 && length.is_finite() {
        return Ok(Some(length));
    }
    Err(table
        .locate(row, column)
        .expected("a finite length that is not negative", row.cell(column)))
}
