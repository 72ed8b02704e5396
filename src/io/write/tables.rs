//! Points, edges and sides as CSV, and pairs as JSON Lines.

use std::io::{self, Write};

use petgraph::graph::{IndexType, NodeIndex};

use super::graph::Graph;
use super::{Out, axis_names, buffered, float, invalid, json};
use crate::io::labels::needs_guard;
use crate::io::{Labels, PointSet};
use crate::separator::Separator;

/// Writes points as CSV, under the header `x,y,z,w` as far as it is needed, or `x1,x2,…` beyond.
/// [`write_file`](crate::io::write_file) has an example.
///
/// # Errors
/// Any error of `out`.
pub fn write_points<const D: usize>(
    mut out: impl Write,
    points: impl IntoIterator<Item = [f64; D]>,
) -> io::Result<()> {
    buffered(&mut out, |out| {
        writeln!(out, "{}", axis_names(D).join(","))?;
        for point in points {
            for (axis, &value) in point.iter().enumerate() {
                float(out, value, if axis + 1 < D { "," } else { "\n" })?;
            }
        }
        Ok(())
    })
}

/// Writes the pairs of a decomposition as JSON Lines.
///
/// # Errors
/// Any error of `out`.
///
/// ```
/// let mut lines = Vec::new();
/// geospanner::io::write_pairs(&mut lines, [(&[0, 2][..], &[1][..])])?;
/// assert_eq!(lines, b"{\"a\":[0,2],\"b\":[1]}\n");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn write_pairs<'a>(
    mut out: impl Write,
    pairs: impl IntoIterator<Item = (&'a [u32], &'a [u32])>,
) -> io::Result<()> {
    buffered(&mut out, |out| {
        pairs.into_iter().try_for_each(|(a, b)| {
            out.write_all(b"{\"a\":")?;
            json(out, a, ",\"b\":")?;
            json(out, b, "}\n")
        })
    })
}

/// Writes the side of each point as CSV `point,side`, and then its `id` and `name` if it has them.
///
/// # Errors
/// Any error of `out`, or `InvalidInput` if `cut` is not of as many nodes as there are points.
///
/// ```
/// let points = [[0.0], [1.0], [2.0]];
/// let cut = geospanner::ring_separator(&geospanner::spanner(&points, 2.0)?)?;
/// let mut csv = Vec::new();
/// geospanner::io::write_sides(&mut csv, &points[..].into(), &cut)?;
/// assert!(String::from_utf8(csv)?.contains("\n1,separator\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_sides<Ix: IndexType>(
    mut out: impl Write,
    points: &PointSet,
    cut: &Separator<NodeIndex<Ix>>,
) -> io::Result<()> {
    let lists = [(&cut.inside, "inside"), (&cut.outside, "outside"), (&cut.separator, "separator")];
    points.check_count(lists.iter().map(|(nodes, _)| nodes.len()).sum()).map_err(invalid)?;
    let sides =
        lists.iter().flat_map(|&(nodes, side)| nodes.iter().map(move |node| (node.index(), side)));
    // The indices of a `StableGraph` may have holes, and its points are its nodes in their order.
    let mut sides: Vec<_> = sides.collect();
    sides.sort_unstable();
    let mut distinct = sides.clone();
    distinct.dedup_by_key(|&mut (index, _)| index);
    points.check_count(distinct.len()).map_err(invalid)?;
    point_rows(&mut out, points, "point,side", |out, point| {
        write!(out, "{point},{}", sides[point].1)
    })
}

/// Writes a value for each point as CSV `point,NAME`, and then its coordinates, `id` and `name`. A
/// missing value is empty.
///
/// # Errors
/// Any error of `out`, or `InvalidInput` if there are not as many values as points.
pub fn write_values(
    mut out: impl Write,
    points: &PointSet,
    name: &str,
    values: &[Option<f64>],
) -> io::Result<()> {
    points.check_count(values.len()).map_err(invalid)?;
    let header = [vec![format!("point,{name}")], points.axes()].concat().join(",");
    point_rows(&mut out, points, &header, |out, point| {
        write!(out, "{point}")?;
        for cell in [values[point]].into_iter().chain(points.coordinates(point).map(Some)) {
            out.write_all(b",")?;
            cell.map_or(Ok(()), |value| float(out, value, ""))?;
        }
        Ok(())
    })
}

/// Writes a row for each point: its `cells`, under this `header`, and then its id and name.
pub(super) fn point_rows(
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
    let labels = edge_header(out, graph.points)?;
    let id = if graph.ids.is_some() { ",edge_id" } else { "" };
    let directed = if graph.directed { ",directed" } else { "" };
    writeln!(out, "{id}{directed}")?;
    for (number, edge) in graph.edges.iter().enumerate() {
        edge_row(out, &labels, [edge.from, edge.to], Some(edge.weight))?;
        graph.ids.map_or(Ok(()), |ids| text_cell(out, ids, number))?;
        if graph.directed {
            out.write_all(b",true")?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// Starts the header of a table of edges, and gives the labels that its rows have.
pub(super) fn edge_header<'a>(out: &mut Out, points: &'a PointSet) -> io::Result<Vec<&'a Labels>> {
    let labels = csv_labels(points);
    write!(out, "source,target,length")?;
    labels.iter().try_for_each(|(key, _)| write!(out, ",source_{key},target_{key}"))?;
    Ok(labels.into_iter().map(|(_, labels)| labels).collect())
}

pub(super) fn edge_row(
    out: &mut Out,
    labels: &[&Labels],
    ends: [u32; 2],
    length: Option<f64>,
) -> io::Result<()> {
    ends.iter().try_for_each(|end| json(out, end, ","))?;
    length.map_or(Ok(()), |length| float(out, length, ""))?;
    for labels in labels {
        ends.iter().try_for_each(|&end| text_cell(out, labels, end as usize))?;
    }
    Ok(())
}

/// TSPLIB's node numbers say nothing new where they count from 1, and get no columns.
pub(super) fn csv_labels(points: &PointSet) -> Vec<(&'static str, &Labels)> {
    let counts = |ids: &Labels| ids.iter().zip(1_usize..).all(|(id, n)| id.parse() == Ok(n));
    let is_plain = points.has_node_numbers && points.ids.as_ref().is_some_and(counts);
    points.labels().skip(usize::from(is_plain)).collect()
}

/// Always quoted, which is how CSV tells the text `007` from a number.
pub(super) fn text_cell(out: &mut Out, labels: &Labels, point: usize) -> io::Result<()> {
    let text = labels.get(point).unwrap_or("");
    let guard = if needs_guard(text) { "'" } else { "" };
    if text.contains(['"', '\0']) {
        return write!(out, ",\"{guard}{}\"", text.replace('"', "\"\"").replace('\0', "\u{fffd}"));
    }
    write!(out, ",\"{guard}{text}\"")
}
