//! Reading a table of edges.

use super::edge_list::{Edge, EdgeList, check_length};
use super::ends::{EndPoints, EndReader};
use super::number::is_number;
use super::table::{ColumnRole, Row, Table};
use super::text::Line;
use super::{Ends, Reader, Text};
use crate::io::error::{Occurrences, ReadErrorKind, Result, Setting};

/// Whether this is the writer's CSV with ids or names. They may hold anything, so they must have no
/// say in the layout.
pub(super) fn has_labels(text: &Text) -> bool {
    text.content().starts_with("source,target,length,source_")
}

/// The columns of a table of edges, from 0.
struct EdgeColumns {
    ends: [usize; 2],
    length: Option<usize>,
    /// The length of the way back, as pgRouting has it.
    reverse: Option<usize>,
}

/// What a cell of lengths says about one direction.
#[derive(Clone, Copy, PartialEq)]
enum Passage {
    Closed,
    Open(Option<f64>),
}

pub(super) fn read_table(text: &Text, reader: &Reader, points: &EndPoints) -> Result<EdgeList> {
    let counts = count_line(text, points.count);
    let may_be_edge = |line: &Line| {
        reader.ends == Some(Ends::Ids)
            || line.text.split_whitespace().all(|it| points.has_label(it))
    };
    let start = counts.filter(|line| !may_be_edge(line)).map_or(0, |line| line.end);
    let mut table = match has_labels(text) {
        true => Table::plain_csv(text, 3)?,
        false => Table::new(text, start, &|cell| is_number(cell) || points.has_label(cell))?,
    };
    if let Some(line) = counts {
        table.warnings.push(text.locate(line.start).warning(match start {
            0 => "took this line for an edge; if it counts the points and edges, remove it",
            _ => "took this line for counts of points and edges",
        }));
    }
    if table.width() == 0 {
        return Ok(EdgeList::new(Vec::new(), Vec::new(), reader.directed, table.read(|_| Ok(()))?));
    }
    let columns = EdgeColumns::of(&mut table, reader)?;
    let lengths = columns.length.into_iter().chain(columns.reverse);
    table.settle_decimal(&Vec::from_iter(lengths.chain(columns.ends)), reader.decimal);
    let mut ends = EndReader::new(points, reader.ends.or(columns.stated_ends(&table, points)));
    let mut passages = Vec::new();
    let mut warnings = table.read(|row| {
        for column in columns.ends {
            let (end, place) = (row.label(column), || table.locate(row, column));
            // A spreadsheet may have given whole numbers decimals, or grouped their digits.
            match end.contains([',', ' ', '\'', '\u{a0}', '.'])
                && is_number(end)
                && !points.has_label(end)
            {
                true => ends.push(&table.number(row, column, "a point")?.to_string(), place)?,
                false => ends.push(end, place)?,
            }
        }
        passages.push(columns.passages(&table, row, reader)?);
        Ok(())
    })?;
    let ends = ends.finish(table.top(), &mut warnings);
    let (mut edges, mut closed) = (Vec::with_capacity(passages.len()), Occurrences::default());
    for (&[source, target], passages) in ends.as_chunks().0.iter().zip(passages) {
        let ways = passages.into_iter().zip([(source, target), (target, source)]);
        let open = ways.filter_map(|(passage, (source, target))| match passage {
            Passage::Open(length) => Some(Edge { source, target, length }),
            Passage::Closed => None,
        });
        edges.extend(open.take(1 + usize::from(reader.directed)));
        if passages == [Passage::Closed; 2] {
            closed.add(|| table.top());
        }
    }
    warnings.extend(closed.warning("left out a row whose negative cost closes it", ""));
    Ok(EdgeList { edges, directed: reader.directed, ids: None, warnings })
}

/// A first line that holds the numbers of points and of edges.
fn count_line(text: &Text, points: usize) -> Option<Line<'_>> {
    let mut lines = text.lines_without(&['#', '%']);
    let first = lines.next()?;
    let (nodes, edges) = first.text.split_once([' ', '\t'])?;
    (nodes.parse() == Ok(points) && edges.trim().parse() == Ok(lines.count())).then_some(first)
}

impl EdgeColumns {
    fn of(table: &mut Table, reader: &Reader) -> Result<Self> {
        let columns = columns(table, reader)?;
        let (ends, length) = match columns[..] {
            [source, target] => ([source, target], None),
            [source, target, length] => ([source, target], Some(length)),
            _ => {
                let message = format!(
                    "expected the columns source, target and perhaps length, but found {}; name \
                     them in a header, or choose them",
                    table.describe(&columns)
                );
                return Err(table.ambiguous(message, Setting::EdgeColumns));
            }
        };
        let is_cost = length.is_some_and(|column| table.role(column) == Some(ColumnRole::Length));
        let reverse = table.with_role(ColumnRole::ReverseLength).next().filter(|_| is_cost);
        if let Some(column) = reverse.filter(|_| !reader.directed) {
            let listed = table.describe(&[column]);
            table.warn(
                format!("every edge runs both ways, despite {listed}; a directed reading obeys it"),
                Setting::Directed,
            );
        }
        Ok(EdgeColumns { ends, length, reverse })
    }

    /// `source_id` holds ids, and the writer's own `source` holds numbers.
    fn stated_ends(&self, table: &Table, points: &EndPoints) -> Option<Ends> {
        let has_ids = points.set.is_some_and(|set| set.ids.is_some());
        match self.ends.iter().all(|&column| table.is_named_as_id(column)) {
            true => has_ids.then_some(Ends::Ids),
            false => has_labels(table.text).then_some(Ends::Numbers),
        }
    }

    /// The way there and the way back.
    fn passages(&self, table: &Table, row: &Row, reader: &Reader) -> Result<[Passage; 2]> {
        let is_cost = self.reverse.is_some()
            || self
                .length
                .and_then(|it| table.name(it))
                .is_some_and(|it| it.eq_ignore_ascii_case("cost"));
        let may_close = is_cost && (reader.directed || reader.ignore_lengths);
        let passage = |column: usize| {
            let cell = row.cell(column);
            if cell.is_empty() || (reader.ignore_lengths && !may_close) {
                return Ok(Passage::Open(None));
            }
            let (length, place) =
                (table.number(row, column, "a length")?, || table.locate(row, column));
            if length < 0.0 && may_close {
                return Ok(Passage::Closed);
            } else if length < 0.0 && is_cost {
                let what = "a finite length that is not negative (in a directed reading, a negative cost closes its direction)";
                return Err(place().expected(what, cell).with_hint(Setting::Directed));
            }
            Ok(Passage::Open(Some(check_length(Some(length), cell, place)?)))
        };
        let back = self.reverse.filter(|_| may_close).map_or(Ok(Passage::Closed), passage)?;
        Ok([self.length.map_or(Ok(Passage::Open(None)), passage)?, back])
    }
}

/// The source, target and length, as far as the table has them.
fn columns(table: &mut Table, reader: &Reader) -> Result<Vec<usize>> {
    if !reader.edge_columns.is_empty() {
        return table.choose(&reader.edge_columns);
    }
    let find = |role| table.find(role, Setting::EdgeColumns);
    if let (Some(source), Some(target)) = (find(ColumnRole::Source)?, find(ColumnRole::Target)?) {
        return Ok([source, target].into_iter().chain(length(table, reader)?).collect());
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
        table.warn(
            format!(
                "took this line for the header and {} for source, target and any length",
                table.describe(&columns)
            ),
            Setting::EdgeColumns,
        );
    }
    Ok(columns)
}

/// Of several lengths, such as `length` and `cost`, none needs choosing if all are ignored.
fn length(table: &Table, reader: &Reader) -> Result<Option<usize>> {
    let found = table.find(ColumnRole::Length, Setting::EdgeColumns);
    if reader.ignore_lengths && !reader.directed { Ok(found.unwrap_or(None)) } else { found }
}
