//! Points, edges and sides as CSV, and pairs as JSON Lines.

use std::cmp::Reverse;
use std::io::{self, Write};

use petgraph::graph::NodeIndex;

use super::graph::Graph;
use super::{Out, axis_names, buffered, float, invalid, json};
use crate::io::labels::needs_guard;
use crate::io::streets::Kind;
use crate::io::{Labels, PointSet};
use crate::separator::Separator;
use crate::{Error, Shape, Sspd, limits};

impl Shape {
    /// Writes `count` points of the shape as CSV, under the header `x,y,z,w` as far as it is needed. They
    /// are made one by one, so there may be more than fit in memory.
    ///
    /// # Errors
    /// Any error of `out`. Or `InvalidInput`, around an [`Error`], if the dimension is not from 1 to 4 or the
    /// count is beyond the [`limits`].
    pub fn write(
        self,
        mut out: impl Write,
        dimension: usize,
        count: usize,
        seed: u64,
    ) -> io::Result<()> {
        fn rows<const D: usize>(
            out: &mut Out,
            points: impl Iterator<Item = [f64; D]>,
        ) -> io::Result<()> {
            writeln!(out, "{}", axis_names(D).join(","))?;
            let mut values = points.flat_map(|point| point.into_iter().zip(1..));
            values
                .try_for_each(|(value, axis)| float(out, value, if axis < D { "," } else { "\n" }))
        }
        Error::check_count("points", count, limits::MAX_POINTS).map_err(invalid)?;
        buffered(&mut out, |out| match dimension {
            1 => rows(out, self.points::<1>(count, seed)),
            2 => rows(out, self.points::<2>(count, seed)),
            3 => rows(out, self.points::<3>(count, seed)),
            4 => rows(out, self.points::<4>(count, seed)),
            _ => Err(invalid(Error::InvalidParameter {
                name: "the dimension",
                value: dimension as f64,
                expected: "from 1 to 4",
            })),
        })
    }
}

impl Sspd {
    /// Writes the pairs as JSON Lines, such as `{"a":[0,2],"b":[1]}`, with the small side first.
    ///
    /// # Errors
    /// Any error of `out`.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        buffered(&mut out, |out| {
            self.iter().try_for_each(|(a, b)| {
                out.write_all(b"{\"a\":")?;
                json(out, a, ",\"b\":")?;
                json(out, b, "}\n")
            })
        })
    }
}

impl PointSet {
    pub fn write_sides(&self, out: &mut dyn Write, cut: &Separator<NodeIndex>) -> io::Result<()> {
        let lists =
            [(&cut.inside, "inside"), (&cut.outside, "outside"), (&cut.separator, "separator")];
        let mut sides = vec![None; self.geometry.len()];
        for (nodes, side) in lists {
            for index in nodes.iter().map(|node| node.index()) {
                *sides.get_mut(index).ok_or_else(|| invalid(Error::UnknownIndex { index }))? =
                    Some(side);
            }
        }
        let sides: Vec<&str> = sides.into_iter().flatten().collect();
        let listed = lists.iter().map(|(nodes, _)| nodes.len()).sum();
        self.check_count(listed).and(self.check_count(sides.len())).map_err(invalid)?;
        point_rows(out, self, "point,side", |out, point| write!(out, "{point},{}", sides[point]))
    }

    pub fn write_values(
        &self,
        out: &mut dyn Write,
        name: &str,
        values: &[Option<f64>],
    ) -> io::Result<()> {
        self.check_count(values.len()).map_err(invalid)?;
        let header = [vec![format!("point,{name}")], self.axes()].concat().join(",");
        point_rows(out, self, &header, |out, point| {
            write!(out, "{point}")?;
            for cell in [values[point]].into_iter().chain(self.coordinates(point).map(Some)) {
                out.write_all(b",")?;
                cell.map_or(Ok(()), |value| float(out, value, ""))?;
            }
            Ok(())
        })
    }

    pub fn write_nodes(&self, out: &mut dyn Write) -> io::Result<()> {
        let header = [self.axes(), vec!["kind".to_owned()]].concat().join(",");
        point_rows(out, self, &header, |out, node| {
            self.coordinates(node).try_for_each(|value| float(out, value, ","))?;
            write!(out, "{}", self.kind(node).unwrap_or("point"))
        })
    }
}

/// Writes a row for each point: its `cells`, under this `header`, and then its id and name.
fn point_rows(
    out: &mut dyn Write,
    points: &PointSet,
    header: &str,
    cells: impl Fn(&mut Out, usize) -> io::Result<()>,
) -> io::Result<()> {
    let labels = csv_labels(points);
    buffered(out, |out| {
        write!(out, "{header}")?;
        labels.iter().try_for_each(|(key, _)| write!(out, ",{key}"))?;
        for point in 0..points.geometry.len() {
            writeln!(out)?;
            cells(out, point)?;
            labels.iter().try_for_each(|(_, labels)| text_cell(out, labels, point))?;
        }
        writeln!(out)
    })
}

pub(super) fn edges(out: &mut Out, graph: &Graph) -> io::Result<()> {
    // The first attribute of a new link is its saving, which stands beside its length.
    let leading = usize::from(graph.streets.is_plan);
    write!(out, "source,target,length{}", ",saving".repeat(leading))?;
    let labels = label_header(out, [graph.points; 2])?;
    let id = if graph.ids.is_some() { ",edge_id" } else { "" };
    let directed = if graph.states_direction() { ",directed" } else { "" };
    let has_lines = graph.streets.has_bends() || graph.points.are_junctions;
    let has_lines = has_lines && (2..=3).contains(&graph.points.geometry.dimension());
    let geometry = if has_lines { ",geometry" } else { "" };
    write!(out, "{id}{directed}{geometry}")?;
    let columns: Vec<_> = graph.streets.columns().skip(leading).collect();
    columns.iter().try_for_each(|&(_, name, _)| quoted_cell(out, name))?;
    writeln!(out)?;
    for (number, edge) in graph.edges.iter().enumerate() {
        let mut values: Vec<_> = graph.streets.values(number).collect();
        values.sort_unstable_by_key(|value| Reverse(value.0));
        edge_row(out, &[], [edge.from, edge.to], Some(edge.weight))?;
        values.pop_if(|_| leading > 0).map_or(Ok(()), |saving| write!(out, ",{}", saving.2))?;
        label_cells(out, &labels, [edge.from, edge.to])?;
        graph.ids.map_or(Ok(()), |ids| text_cell(out, ids, number))?;
        if !directed.is_empty() {
            write!(out, ",{}", graph.directed)?;
        }
        // Straight edges get their lines too, so that the first rows show what the column holds.
        if !geometry.is_empty() {
            out.write_all(b",\"")?;
            graph.write_wkt(out, number)?;
            out.write_all(b"\"")?;
        }
        for &(field, ..) in &columns {
            match values.pop_if(|value| value.0 == field) {
                Some((_, _, text, Kind::Text)) => quoted_cell(out, text)?,
                other => write!(out, ",{}", other.map_or("", |value| value.2))?,
            }
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// A column of labels, and whether it is of the source or of the target.
type EndColumn<'a> = (&'a Labels, usize);

/// Starts the header of a table of edges from one set of points to another, and gives its further columns.
pub(super) fn edge_header<'a>(
    out: &mut Out,
    points: [&'a PointSet; 2],
) -> io::Result<Vec<EndColumn<'a>>> {
    write!(out, "source,target,length")?;
    label_header(out, points)
}

fn label_header<'a>(out: &mut Out, points: [&'a PointSet; 2]) -> io::Result<Vec<EndColumn<'a>>> {
    let mut columns = Vec::new();
    for key in ["id", "name"] {
        for (end, prefix) in ["source", "target"].into_iter().enumerate() {
            if let Some((_, labels)) = csv_labels(points[end]).into_iter().find(|it| it.0 == key) {
                write!(out, ",{prefix}_{key}")?;
                columns.push((labels, end));
            }
        }
    }
    Ok(columns)
}

pub(super) fn edge_row(
    out: &mut Out,
    columns: &[EndColumn],
    ends: [u32; 2],
    length: Option<f64>,
) -> io::Result<()> {
    ends.iter().try_for_each(|end| json(out, end, ","))?;
    length.map_or(Ok(()), |length| float(out, length, ""))?;
    label_cells(out, columns, ends)
}

fn label_cells(out: &mut Out, columns: &[EndColumn], ends: [u32; 2]) -> io::Result<()> {
    columns.iter().try_for_each(|&(labels, end)| text_cell(out, labels, ends[end] as usize))
}

/// TSPLIB's node numbers say nothing new where they count from 1, and get no columns.
pub(super) fn csv_labels(points: &PointSet) -> Vec<(&'static str, &Labels)> {
    let counts = |ids: &Labels| ids.iter().zip(1_usize..).all(|(id, n)| id.parse() == Ok(n));
    let is_plain = points.has_node_numbers && points.ids.as_ref().is_some_and(counts);
    points.labels().skip(usize::from(is_plain)).collect()
}

pub(super) fn text_cell(out: &mut Out, labels: &Labels, point: usize) -> io::Result<()> {
    quoted_cell(out, labels.get(point).unwrap_or(""))
}

/// Text is always quoted, which is how CSV tells `007` from a number.
fn quoted_cell(out: &mut Out, text: &str) -> io::Result<()> {
    let guard = if needs_guard(text) { "'" } else { "" };
    if text.contains(['"', '\0']) {
        return write!(out, ",\"{guard}{}\"", text.replace('"', "\"\"").replace('\0', "\u{fffd}"));
    }
    write!(out, ",\"{guard}{text}\"")
}
