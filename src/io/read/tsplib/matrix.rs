//! Explicit matrices of distances, in TSPLIB's nine layouts.

use std::ops::Range;

use super::header::{Header, Keyword, content_lines, number};
use crate::Error;
use crate::io::error::{Result, Setting};
use crate::io::{Geometry, PointSet, Reader, Text};
use crate::metric::DistanceMatrix;

/// The part of a matrix that a file lists, row by row. A symmetric matrix has the columns of one
/// triangle as the rows of the other.
#[derive(Clone, Copy, PartialEq)]
enum MatrixLayout {
    Full,
    Upper,
    Lower,
    UpperWithDiagonal,
    LowerWithDiagonal,
}

impl MatrixLayout {
    fn of(name: &str) -> Option<MatrixLayout> {
        Some(match &*name.to_ascii_uppercase() {
            "FULL_MATRIX" => MatrixLayout::Full,
            "UPPER_ROW" | "LOWER_COL" => MatrixLayout::Upper,
            "LOWER_ROW" | "UPPER_COL" => MatrixLayout::Lower,
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => MatrixLayout::UpperWithDiagonal,
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => MatrixLayout::LowerWithDiagonal,
            _ => return None,
        })
    }

    fn columns(self, row: usize, count: usize) -> Range<usize> {
        match self {
            MatrixLayout::Full => 0..count,
            MatrixLayout::Upper => row + 1..count,
            MatrixLayout::Lower => 0..row,
            MatrixLayout::UpperWithDiagonal => row..count,
            MatrixLayout::LowerWithDiagonal => 0..row + 1,
        }
    }

    fn entries(self, count: u64) -> u64 {
        match self {
            MatrixLayout::Full => count * count,
            MatrixLayout::Upper | MatrixLayout::Lower => count * count.saturating_sub(1) / 2,
            MatrixLayout::UpperWithDiagonal | MatrixLayout::LowerWithDiagonal => {
                count * (count + 1) / 2
            }
        }
    }
}

/// Reads the section whose numbers begin at `start`.
pub(super) fn read(
    text: &Text,
    header: &Header,
    start: usize,
    reader: &Reader,
) -> Result<PointSet> {
    let section = || text.locate(start - 1);
    let invalid = |message: String| section().invalid(message);
    let missing = |key| invalid(format!("expected {key} for this matrix, but the file has none"));
    let count = header.stated_count(text)?.ok_or_else(|| missing("DIMENSION"))?;
    let format = header.weight_format.as_ref().ok_or_else(|| missing("EDGE_WEIGHT_FORMAT"))?;
    let layout = MatrixLayout::of(format.value).ok_or_else(|| {
        text.locate(format.start).expected("a layout like FULL_MATRIX or UPPER_ROW", format.value)
    })?;
    let listed = distances(text, start)?;
    let expected = layout.entries(count as u64);
    if listed.len() as u64 != expected {
        return Err(invalid(format!(
            "expected {expected} distances for the {} of {count} points, but found {}",
            format.value,
            listed.len()
        )));
    }

    let mut entries = vec![0.0; count * count];
    let mut filler = None;
    let cells = (0..count).flat_map(|row| layout.columns(row, count).map(move |to| (row, to)));
    for ((from, to), distance) in cells.zip(listed) {
        if from == to {
            filler = filler.or((distance != 0.0).then_some(distance));
            continue;
        }
        entries[from * count + to] = distance;
        if layout != MatrixLayout::Full {
            entries[to * count + from] = distance;
        }
    }
    if reader.shortest_paths {
        take_shortest_paths(&mut entries, count);
    }
    let matrix = DistanceMatrix::new(count, entries).map_err(|error| {
        let is_triangle = matches!(error, Error::TriangleInequality { .. });
        let advice = if is_triangle { "; shortest paths can stand for the distances" } else { "" };
        invalid(format!("{error} (points count from 0){advice}"))
            .with_hint(is_triangle.then_some(Setting::ShortestPaths))
    })?;
    let mut warnings = text.warnings();
    // Files for tours put a large number on the diagonal, to forbid a step from a point to itself.
    warnings.extend(filler.map(|filler| {
        section().warning(format!("took the diagonal for zeros, though it holds {filler}"))
    }));
    Ok(PointSet { warnings, ..Geometry::Matrix(matrix).into() })
}

/// Floyd and Warshall's algorithm.
fn take_shortest_paths(entries: &mut [f64], count: usize) {
    for via in 0..count {
        let onward = entries[via * count..][..count].to_vec();
        for row in entries.chunks_exact_mut(count) {
            let first = row[via];
            row.iter_mut()
                .zip(&onward)
                .for_each(|(known, second)| *known = known.min(first + second));
        }
    }
}

/// The numbers of a section, wherever its lines break.
fn distances(text: &Text, start: usize) -> Result<Vec<f64>> {
    let mut distances = Vec::new();
    for line in content_lines(text, start).take_while(|&line| Keyword::of(line).is_none()) {
        for (column, cell) in line.text.split_whitespace().enumerate() {
            let distance = number(cell).filter(|&value| value >= 0.0 && value.is_finite());
            distances.push(distance.ok_or_else(|| {
                let place = text.locate(line.start).cell(column);
                place.expected("a finite distance that is not negative", cell)
            })?);
        }
    }
    Ok(distances)
}
