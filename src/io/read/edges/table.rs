//! Reading a table of edges.

use super::ends::EndPoints;
use super::fields::{Fields, LengthField};
use super::file::{EdgeFile, Records};
use super::list::EdgeList;
use crate::io::crs::Declaration;
use crate::io::error::{Location, Result, Setting, Warning};
use crate::io::read::number::is_number;
use crate::io::read::shapes::{Literal, is_wkt};
use crate::io::read::table::{ColumnRole, Row, Table};
use crate::io::read::text::Line;
use crate::io::{Ends, Reader, Text};

/// How the writer's CSV starts if it has the ids or names of points, and if it has only those of edges.
const LABELLED: [&str; 2] = ["source,target,length,source_", "source,target,length,edge_id"];

/// Whether this is the writer's CSV with ids or names. They may hold anything, so they must have no
/// say in the layout.
pub(in crate::io::read) fn has_labels(text: &Text) -> bool {
    LABELLED.iter().any(|header| text.content().starts_with(header))
}

pub(in crate::io::read) fn read_table(
    text: &Text,
    reader: &Reader,
    points: &EndPoints,
) -> Result<EdgeList> {
    let counts = count_line(text, points.count);
    let may_be_edge = |line: &Line| {
        reader.ends == Some(Ends::Ids)
            || line.text.split_whitespace().all(|it| points.has_label(it))
    };
    let start = counts.filter(|line| !may_be_edge(line)).map_or(0, |line| line.end);
    let mut table = if has_labels(text) {
        Table::plain_csv(text, 3)?
    } else {
        Table::new(text, start, &|cell| is_number(cell) || points.has_label(cell) || is_wkt(cell))?
    };
    if let Some(line) = counts {
        table.warnings.push(text.locate(line.start).warning(match start {
            0 => "took this line for an edge; if it counts the points and edges, remove it",
            _ => "took this line for counts of points and edges",
        }));
    }
    if table.width() == 0 {
        return Ok(EdgeList::new(Vec::new(), reader.directed, table.read(|_| Ok(()))?));
    }
    let fields = fields(&mut table, reader)?;
    let numbers = [fields.length, fields.cost, fields.reverse].into_iter().flatten();
    let numbers: Vec<usize> = numbers.chain(fields.ends.into_iter().flatten()).collect();
    table.settle_decimal(&numbers, reader.decimal);
    // `source_id` holds ids, and the writer's own `source` holds numbers.
    let is_own = text.content().starts_with(LABELLED[0]);
    let names = fields.ends.map(|ends| ends.map(|column| table.field_name(column)));
    let stated = points.stated_by(names, is_own);
    // Without a row, only the writer's column is left to tell that the graph is directed.
    let directed = (fields.directed.is_some() && table.sample().is_empty()).then_some(true);
    let declaration = Declaration::default();
    EdgeFile { text, reader, points, records: &table, fields, declaration, directed }.read(stated)
}

/// A first line that holds the numbers of points and of edges.
fn count_line(text: &Text, points: usize) -> Option<Line<'_>> {
    let mut lines = text.lines_without(&['#', '%']);
    let first = lines.next()?;
    let (nodes, edges) = first.text.split_once([' ', '\t'])?;
    (nodes.parse() == Ok(points) && edges.trim().parse() == Ok(lines.count())).then_some(first)
}

/// The columns that the caller chose, or else those that the header names, or else all in their order.
fn fields(table: &mut Table, reader: &Reader) -> Result<Fields> {
    let holds_lines = |&column: &usize| {
        table.sample().iter().filter_map(|row| Literal::at(row.cell(column))).any(|it| it.is_line())
    };
    let line = (0..table.width()).find(holds_lines);
    let with = |table: &Table, ends, length| {
        let names: Vec<&str> = (0..table.width()).map(|column| table.field_name(column)).collect();
        Fields { line, ..Fields::of(&names, ends, length) }
    };
    let columns = if reader.edge_columns.is_empty() {
        let find = |role| table.find(role, Setting::EdgeColumns);
        let ends = find(ColumnRole::Source)?.zip(find(ColumnRole::Target)?).map(Into::into);
        if ends.is_some() || line.is_some() {
            return Ok(with(table, ends, LengthField::ByName));
        }
        unnamed(table)?
    } else {
        table.choose(&reader.edge_columns)?
    };
    if !(2..=3).contains(&columns.len()) {
        let message = format!(
            "expected the columns source, target and perhaps length, but found {}; name them in a \
             header, or choose them",
            table.describe(&columns)
        );
        return Err(table.ambiguous(message, Setting::EdgeColumns));
    }
    Ok(with(table, Some([columns[0], columns[1]]), LengthField::Chosen(columns.get(2).copied())))
}

/// The columns of a table that does not name its ends, without a first one of ids.
fn unnamed(table: &mut Table) -> Result<Vec<usize>> {
    let has = |role| table.with_role(role).next().is_some();
    if has(ColumnRole::Axis(0)) || has(ColumnRole::Latitude) {
        return Err(table.top().invalid("expected edges, but this is the header of a point file"));
    }
    let is_id = |column| table.role(column) == Some(ColumnRole::Id);
    let has_ids = table.width() > 2 && is_id(0) && !is_id(1);
    let columns: Vec<usize> = (usize::from(has_ids)..table.width()).collect();
    if table.has_header() {
        let listed = table.describe(&columns);
        let message =
            format!("took this line for the header and {listed} for source, target and any length");
        table.warn(message, Setting::EdgeColumns);
    }
    Ok(columns)
}

impl Records for Table<'_> {
    type Record = Row;

    fn each(&self, visit: impl FnMut(&Row) -> Result<()>) -> Result<Vec<Warning>> {
        self.read(visit)
    }

    fn field_name(&self, column: usize) -> &str {
        self.name(column).unwrap_or("")
    }

    fn get<'a>(&'a self, row: &'a Row, column: usize) -> Option<&'a str> {
        Some(row.label(column))
    }

    fn value(&self, row: &Row, column: usize, what: &str) -> Result<f64> {
        self.number(row, column, what)
    }

    fn place(&self, row: &Row, column: usize) -> Location {
        self.locate(row, column)
    }
}
