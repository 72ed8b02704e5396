//! The vertices of a Wavefront OBJ file, whether or not a face uses them.

use super::scan::Scan;
use super::{Reader, Text};
use crate::io::PointSet;
use crate::io::error::Result;

const KEYWORDS: [&str; 12] =
    ["v", "vn", "vt", "vp", "f", "l", "p", "o", "g", "s", "mtllib", "usemtl"];

/// Lines in which a file must show that it is OBJ.
const FIRST_LINES: usize = 1000;

pub(super) fn is_obj(text: &Text) -> bool {
    let first =
        || text.lines_without(&['#']).take(FIRST_LINES).map(|line| line.text.split_whitespace());
    let is_vertex =
        |words: std::str::SplitWhitespace| words.clone().next() == Some("v") && words.count() > 3;
    let is_known = |mut words: std::str::SplitWhitespace| {
        words.next().is_some_and(|it| KEYWORDS.contains(&it))
    };
    (text.is_named(&["obj"]) || first().all(is_known)) && first().any(is_vertex)
}

pub(super) fn points(text: &Text, reader: &Reader) -> Result<PointSet> {
    let mut scan = Scan::new(text, reader, 3, false)?;
    for line in text.lines_without(&['#']) {
        let (mut words, place) = (line.text.split_ascii_whitespace(), || text.locate(line.start));
        if words.next() != Some("v") {
            continue;
        }
        // A weight or a colour may follow.
        let mut position = [0.0; 3];
        for (column, value) in (1..).zip(&mut position) {
            let word = words.next().unwrap_or("");
            *value =
                word.parse().map_err(|_| place().cell(column).expected("a coordinate", word))?;
        }
        scan.push(position, place)?;
    }
    Ok(scan.finish(text))
}
