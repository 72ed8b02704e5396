//! Reading a table of points.

use super::point_columns::PointColumns;
use super::table::Table;
use super::{Reader, Text};
use crate::io::error::Result;
use crate::io::{Geometry, Labels, PointSet};

pub(super) fn read_table(text: &Text, reader: &Reader) -> Result<PointSet> {
    let mut table = Table::new(text)?;
    if table.width() == 0 {
        let warnings = table.read(|_| Ok(()))?;
        return Ok(PointSet { warnings, ..Geometry::empty(2, reader.geo).into() });
    }
    let PointColumns { coordinates, id, name } = PointColumns::of(&mut table, reader)?;
    table.settle_decimal(&coordinates, reader.decimal);
    let mut geometry = Geometry::empty(coordinates.len(), reader.geo);
    let mut labels = [id, name].map(|column| column.map(|column| (column, Labels::default())));
    let mut point = vec![0.0; coordinates.len()];
    let warnings = table.read(|row| {
        for (value, &column) in point.iter_mut().zip(&coordinates) {
            *value = table.number(row, column, "a number")?;
        }
        for (column, labels) in labels.iter_mut().flatten() {
            labels.push(row.cell(*column));
        }
        geometry.push(&point, |axis| table.locate(row, coordinates[axis]))
    })?;
    let [ids, names] = labels.map(|labels| labels.map(|(_, labels)| labels));
    Ok(PointSet { ids, names, warnings, ..geometry.into() })
}
