//! The point in a cell of well-known text.

use super::table::{Row, Table};
use crate::io::error::Result;

/// The coordinates of the one point in a cell. There are none if it is empty.
#[cfg(feature = "wkt")]
pub(super) fn point(table: &Table, row: &Row, column: usize) -> Result<Vec<f64>> {
    use wkt::Wkt;

    use super::wkt::{shape, without_prefix};

    let text = shape(row.cell(column));
    // Collections may nest without a limit, and so never reach the parser.
    let is_point = ["POINT", "MULTIPOINT"].iter().any(|kind| without_prefix(text, kind).is_some());
    let points = match is_point.then(|| text.parse::<Wkt<f64>>()) {
        Some(Ok(Wkt::Point(point))) => Some(vec![point]),
        Some(Ok(Wkt::MultiPoint(points))) => Some(points.into_inner().0),
        _ => None,
    };
    match points.filter(|points| points.len() <= 1) {
        Some(points) => {
            let position = points.iter().filter_map(|point| point.coord());
            Ok(position.flat_map(|it| [it.x, it.y].into_iter().chain(it.z)).collect())
        }
        None => Err(table.locate(row, column).expected("one POINT in well-known text", text)),
    }
}

#[cfg(not(feature = "wkt"))]
pub(super) fn point(table: &Table, row: &Row, column: usize) -> Result<Vec<f64>> {
    let message = "this is well-known text, which needs the feature `wkt`";
    Err(table.locate(row, column).error(crate::io::ReadErrorKind::Unsupported, message))
}
