//! The vertices of a Wavefront OBJ file, whether or not a face uses them.

use super::scan::Scan;
use super::{Reader, Text};
use crate::io::PointSet;
use crate::io::crs::Declaration;
use crate::io::error::Result;

const KEYWORDS: [&str; 12] =
    ["v", "vn", "vt", "vp", "f", "l", "p", "o", "g", "s", "mtllib", "usemtl"];

/// Lines in which a file must show that it is OBJ.
const FIRST_LINES: usize = 1000;

/// Where each statement starts, and its words. A backslash at the end of a line continues it.
fn statements(text: &Text) -> impl Iterator<Item = (usize, impl Iterator<Item = &str>)> {
    let mut lines = text.lines_without(&['#']);
    std::iter::from_fn(move || {
        let first = lines.next()?;
        let mut last = first;
        while last.text.ends_with('\\') {
            let Some(next) = lines.next() else { break };
            last = next;
        }
        let is_continued = first.end < last.end;
        let whole = if is_continued { &text.content()[first.start..last.end] } else { first.text };
        let bare = move |word| if is_continued { without_backslash(word) } else { Some(word) };
        Some((first.start, whole.split_ascii_whitespace().filter_map(bare)))
    })
}

fn without_backslash(word: &str) -> Option<&str> {
    Some(word.trim_end_matches('\\')).filter(|word| !word.is_empty())
}

pub(super) fn is_obj(text: &Text) -> bool {
    let first = || statements(text).take(FIRST_LINES).map(|(_, words)| words);
    let are_known =
        || first().all(|mut words| words.next().is_some_and(|it| KEYWORDS.contains(&it)));
    (text.is_named(&["obj"]) || are_known())
        && first().any(|mut words| words.next() == Some("v") && words.count() >= 3)
}

pub(super) fn points(text: &Text, reader: &Reader) -> Result<PointSet> {
    let mut scan = Scan::new(text, reader, 3, &Declaration::default())?;
    for (start, mut words) in statements(text) {
        let place = || text.locate(start);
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
    Ok(scan.finish())
}
