//! Numbers as people write them.

/// The character between the whole part of a number and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum DecimalMark {
    /// `1234.5` or `1,234.5`.
    Point,
    /// `1234,5` or `1.234,5`.
    Comma,
}

/// Marks that group thousands under either decimal mark.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What programs write where they have no value, in lower case.
const MISSING: [&str; 7] = ["", "na", "n/a", "#n/a", "null", "none", "\\n"];

impl DecimalMark {
    /// The value of a cell. NaN and the infinities count as numbers here, so that a row of them
    /// is refused later, and not taken for a header.
    pub(super) fn parse(self, cell: &str) -> Option<f64> {
        match self {
            DecimalMark::Point => cell.parse().ok().or_else(|| respelled(cell, '.', ',')),
            DecimalMark::Comma => plain_with_comma(cell).or_else(|| respelled(cell, ',', '.')),
        }
    }
}

/// Whether a cell is a number under either decimal mark.
pub(super) fn is_number(cell: &str) -> bool {
    DecimalMark::Point.parse(cell).or_else(|| DecimalMark::Comma.parse(cell)).is_some()
}

pub(super) fn is_missing(cell: &str) -> bool {
    cell.len() <= 4 && MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Reads the usual number with a decimal comma, without allocating.
fn plain_with_comma(cell: &str) -> Option<f64> {
    let mut buffer = [0; 32];
    let copy = buffer.get_mut(..cell.len()).filter(|_| !cell.ends_with(','))?;
    for (to, from) in copy.iter_mut().zip(cell.bytes()) {
        *to = match from {
            b',' => b'.',
            b'.' => b',',
            _ => from,
        };
    }
    str::from_utf8(copy).ok()?.parse().ok()
}

/// Reads a number with grouped digits, a typeset minus, a degree sign or Fortran's exponent.
fn respelled(cell: &str, decimal: char, group: char) -> Option<f64> {
    let cell = cell.strip_suffix('°').unwrap_or(cell);
    let (sign, unsigned) = match cell.strip_prefix(['-', '−', '–']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
    };
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == decimal) {
        return None;
    }
    let end = unsigned.find([decimal, 'e', 'E', 'd', 'D']).unwrap_or(unsigned.len());
    let (whole, rest) = unsigned.split_at(end);
    let is_mark = |c: char| c == group || GROUP_MARKS.contains(&c);
    if whole.contains(is_mark) && !is_grouped(whole.split(is_mark)) {
        return None;
    }
    // "1," is a cell with its separator, and "3D7" is more likely a code than Fortran.
    if rest == "," || rest.contains(group) || rest.starts_with(['d', 'D']) {
        return None;
    }
    let mut plain = String::with_capacity(unsigned.len());
    plain.extend(whole.chars().filter(|&c| !is_mark(c)));
    plain.extend(rest.chars().map(|c| match c {
        ',' => '.',
        'd' | 'D' => 'e',
        '−' => '-',
        _ => c,
    }));
    plain.parse::<f64>().ok().map(|size| sign * size)
}

/// One to three digits without a leading zero, and then threes.
fn is_grouped<'a>(mut groups: impl Iterator<Item = &'a str>) -> bool {
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3)
}
