//! NetworkX's edge lists: two ends, and then a Python dictionary such as `{'weight': 3.0}`.

use super::Text;
use super::features::{Features, SOURCE, TARGET};
use crate::io::error::Result;

pub(super) fn is_edge_list(text: &Text) -> bool {
    text.lines_without(&['#']).next().and_then(|line| split(line.text)).is_some()
}

/// The two ends of a line, and what stands between its braces.
fn split(line: &str) -> Option<([&str; 2], &str)> {
    let (head, data) = line.strip_suffix('}')?.split_once('{')?;
    let head = head.trim_end_matches(' ');
    let ends = match head.chars().next_back() {
        Some(mark @ (',' | ';' | '\t' | '|')) => {
            head.split_terminator(mark).map(str::trim).collect::<Vec<_>>()
        }
        _ => head.split_whitespace().collect(),
    };
    Some((ends.try_into().ok()?, data))
}

pub(super) fn read(text: &Text) -> Result<Features> {
    let mut records = Features::new(&text.whole().file);
    for line in text.lines_without(&['#']) {
        let Some((ends, data)) = split(line.text) else {
            return Err(text.locate(line.start).expected("two ends and a dictionary", line.text));
        };
        records.push_at(line.start, None);
        records.set(SOURCE, ends[0]);
        records.set(TARGET, ends[1]);
        // Shapely cuts long lines short when it prints them.
        for [name, value] in
            entries(data).filter(|&[name, value]| value != "None" && name != "geometry")
        {
            // NumPy's numbers print as `np.float64(3.0)`.
            let call = value.strip_suffix(')').and_then(|it| it.split_once('('));
            let field = records.declare(name);
            records.set(field, call.map_or(value, |(_, number)| number).trim_matches('\''));
        }
    }
    Ok(records)
}

/// Each key without its quotes, and its value.
fn entries(data: &str) -> impl Iterator<Item = [&str; 2]> {
    let mut quote = None;
    let mut is_escaped = false;
    let mut depth = 0_usize;
    let is_outer_comma = move |c: char| {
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
    entries.map(|(key, value)| [key.trim().trim_matches(['\'', '"']), value.trim()])
}
