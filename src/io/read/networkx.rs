//! NetworkX's edge lists: two ends, and then a Python dictionary such as `{'weight': 3.0}`.

use super::edge_list::{EdgeList, check_length};
use super::ends::{EndPoints, EndReader};
use super::{Reader, Text};
use crate::io::error::Result;

/// The attributes that hold a length, best first.
const LENGTHS: [&str; 6] = ["length", "weight", "distance", "cost", "dist", "len"];

/// The attributes to take a length from, best first. A third choice of edge columns is the only
/// one.
pub(super) fn length_names(reader: &Reader) -> Vec<&str> {
    match reader.edge_columns.get(2) {
        _ if reader.ignore_lengths || reader.edge_columns.len() == 2 => Vec::new(),
        Some(name) => vec![name],
        None => LENGTHS.to_vec(),
    }
}

pub(super) fn is_edge_list(text: &Text) -> bool {
    text.lines_without(&['#']).next().and_then(|line| split(line.text)).is_some()
}

/// The two ends of a line, and what stands between its braces.
fn split(line: &str) -> Option<([&str; 2], &str)> {
    let (head, data) = line.strip_suffix('}')?.split_once('{')?;
    let head = head.trim_end_matches(' ');
    let ends = match head.chars().next_back() {
        Some(mark @ (',' | ';' | '\t' | '|')) => {
            Vec::from_iter(head.split_terminator(mark).map(str::trim))
        }
        _ => head.split_whitespace().collect(),
    };
    Some((ends.try_into().ok()?, data))
}

pub(super) fn edges(text: &Text, reader: &Reader, points: &EndPoints) -> Result<EdgeList> {
    let (mut ends, mut lengths) = (EndReader::new(points, reader.ends), Vec::new());
    // The first edge with a length chooses the attribute, so that all lengths have one meaning.
    let mut names = length_names(reader);
    for line in text.lines_without(&['#']) {
        let place = || text.locate(line.start);
        let Some((pair, data)) = split(line.text) else {
            return Err(place().expected("two ends and a dictionary", line.text));
        };
        pair.into_iter().try_for_each(|end| ends.push(end, place))?;
        let entries = entries(data);
        let value =
            |name: &str| entries.iter().find(|entry| entry[0] == name).map(|entry| entry[1]);
        let found = names.iter().enumerate().find_map(|(rank, name)| Some((rank, value(name)?)));
        let Some((rank, value)) = found else {
            lengths.push(None);
            continue;
        };
        if names.len() > 1 {
            names = vec![names[rank]];
        }
        // NumPy's numbers print as `np.float64(3.0)`.
        let number =
            value.strip_suffix(')').and_then(|it| it.split_once('(')).map_or(value, |it| it.1);
        lengths.push(Some(check_length(number.trim_matches('\'').parse().ok(), value, place)?));
    }
    let mut warnings = text.warnings();
    if let Some(name) = reader
        .edge_columns
        .get(2)
        .filter(|_| !names.is_empty() && lengths.iter().all(Option::is_none))
    {
        return Err(text.whole().expected(&format!("an attribute {name:?}"), ""));
    }
    let ends = ends.finish(text.whole(), &mut warnings);
    Ok(EdgeList::new(ends, lengths, reader.directed, warnings))
}

/// Each key without its quotes, and its value.
fn entries(data: &str) -> Vec<[&str; 2]> {
    let (mut quote, mut is_escaped, mut depth) = (None, false, 0_usize);
    let is_outer_comma = |c: char| {
        match (quote, c) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| c != open),
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, ',') => return depth == 0,
            (None, _) => {}
        }
        false
    };
    let entries = data.split(is_outer_comma).filter_map(|entry| entry.split_once(':'));
    entries.map(|(key, value)| [key.trim().trim_matches(['\'', '"']), value.trim()]).collect()
}
