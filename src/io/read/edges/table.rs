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
use crate::io::{Ends, Features, Reader, Text};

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
    let mut table = edge_table(text, start, points)?;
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
    let stated = stated_ends(&table, &fields, points);
    // Without a row, only the writer's column is left to tell that the graph is directed.
    let directed = (fields.directed.is_some() && table.sample().is_empty()).then_some(true);
    let declaration = Declaration::default();
    EdgeFile::new(text, reader, points, &table, fields, declaration, directed).read(stated)
}

/// The table from the line at `start` on, whose cells may name `points`.
pub(super) fn edge_table<'a>(
    text: &'a Text,
    start: usize,
    points: &EndPoints,
) -> Result<Table<'a>> {
    if has_labels(text) {
        return Table::plain_csv(text, 3);
    }
    Table::new(text, start, &|cell| is_number(cell) || points.has_label(cell) || is_wkt(cell))
}

/// `source_id` holds ids, and the writer's own `source` holds numbers.
pub(super) fn stated_ends(table: &Table, fields: &Fields, points: &EndPoints) -> Option<Ends> {
    let is_own = table.text.content().starts_with(LABELLED[0]) && !points.set.are_vertices;
    let names = fields.ends.map(|ends| ends.map(|column| table.field_name(column)));
    points.stated_by(names, is_own)
}

pub(super) fn names<'a>(table: &'a Table) -> Vec<&'a str> {
    (0..table.width()).map(|column| table.field_name(column)).collect()
}

/// The first column with a geometry that `fits` among its first rows. The writer's `geometry` is empty for
/// straight edges, and so may be in all of those.
fn geometry_column<'a>(table: &'a Table, fits: impl Fn(&Literal<'a>) -> bool) -> Option<usize> {
    let cells = |column| table.sample().iter().map(move |row| row.cell(column));
    (0..table.width()).find(|&column| {
        cells(column).filter_map(Literal::at).any(|it| fits(&it))
            || (table.field_name(column) == "geometry" && cells(column).all(str::is_empty))
    })
}

fn with_geometries(text: &Text) -> Result<Table<'_>> {
    Table::new(text, 0, &|cell| is_number(cell) || is_wkt(cell))
}

pub(in crate::io::read) fn holds_lines(text: &Text) -> bool {
    !has_labels(text)
        && with_geometries(text)
            .is_ok_and(|table| geometry_column(&table, Literal::is_line).is_some())
}

/// The rows of a table with a geometry in each. Without a header, the first other column holds names.
pub(in crate::io::read) fn table_features(text: &Text, reader: &Reader) -> Result<Features> {
    let mut table = with_geometries(text)?;
    let shape = geometry_column(&table, |_| true);
    let length = LengthField::ByName.or_weight(reader, &names(&table), table.top())?;
    let Fields { length, cost, reverse, .. } = Fields::of(&names(&table), None, length);
    let numbers: Vec<usize> = [length, cost, reverse].into_iter().flatten().collect();
    table.settle_decimal(&numbers, reader.decimal);
    let mut features = Features::new(&text.whole().file);
    let others = (0..table.width()).filter(|&column| Some(column) != shape);
    let fields: Vec<_> =
        others.map(|it| (it, features.declare(table.name(it).unwrap_or("name")))).collect();
    let mut warnings = table.read(|row| {
        let place = || table.locate(row, shape.unwrap_or(0));
        let literal = shape.and_then(|column| Literal::at(row.cell(column)));
        if literal.is_none() && !shape.is_some_and(|column| row.cell(column).is_empty()) {
            return Err(place().expected("well-known text", row.as_written(text)));
        }
        literal.iter().try_for_each(|it| it.declare(&mut features.declaration, place))?;
        features.push_at(row.start, literal.map(|it| it.parse(place)).transpose()?);
        for &(column, field) in fields.iter().filter(|it| !row.cell(it.0).is_empty()) {
            if numbers.contains(&column) && is_number(row.cell(column)) {
                features.set(field, table.number(row, column, "a length")?);
            } else {
                features.set(field, row.label(column));
            }
        }
        Ok(())
    })?;
    warnings.retain(|it| !text.warnings().contains(it));
    features.warnings = warnings;
    Ok(features)
}

/// A first line that holds the numbers of points and of edges.
fn count_line(text: &Text, points: usize) -> Option<Line<'_>> {
    let mut lines = text.lines_without(&['#', '%']);
    let first = lines.next()?;
    let (nodes, edges) = first.text.split_once([' ', '\t'])?;
    (nodes.parse() == Ok(points) && edges.trim().parse() == Ok(lines.count())).then_some(first)
}

/// The columns that the caller chose, or else those that the header names, or else all in their order.
pub(super) fn fields(table: &mut Table, reader: &Reader) -> Result<Fields> {
    let line = geometry_column(table, Literal::is_line);
    let with = |table: &Table, ends, length: LengthField| {
        let names = names(table);
        Ok(Fields {
            line,
            ..Fields::of(&names, ends, length.or_weight(reader, &names, table.top())?)
        })
    };
    let columns = if reader.edge_columns.is_empty() {
        let find = |role| table.find(role, Setting::EdgeColumns);
        let ends = match Fields::usual_ends(&names(table)) {
            None => find(ColumnRole::Source)?.zip(find(ColumnRole::Target)?).map(Into::into),
            usual => usual,
        };
        if ends.is_some() || line.is_some() {
            return with(table, ends, LengthField::ByName);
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
    with(table, Some([columns[0], columns[1]]), LengthField::Chosen(columns.get(2).copied()))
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

    fn field_count(&self) -> usize {
        self.width()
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
