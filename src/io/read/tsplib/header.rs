//! The keywords of a TSPLIB file, and where its sections start.

use crate::io::DecimalMark;
use crate::io::error::{ReadErrorKind, Result};
use crate::io::read::text::{Line, Text};
use crate::limits;

/// A line that starts with a word, as `KEY : value`, `KEY: value` or `KEY value`.
pub(super) struct Keyword<'a> {
    /// In upper case.
    pub key: String,
    pub value: &'a str,
    pub start: usize,
}

impl<'a> Keyword<'a> {
    pub fn of(line: Line<'a>) -> Option<Self> {
        line.text.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| {
            let (key, value) =
                line.text.split_once([':', '=', ' ', '\t']).unwrap_or((line.text, ""));
            let value = value.trim_start_matches([':', '=', ' ', '\t']);
            Keyword { key: key.trim().to_ascii_uppercase(), value, start: line.start }
        })
    }

    /// Whether the numbers below belong to this entry.
    pub fn opens_section(&self) -> bool {
        self.key.ends_with("_SECTION")
    }
}

/// The entries that matter, wherever they stand in the file.
#[derive(Default)]
pub(super) struct Header<'a> {
    pub dimension: Option<Keyword<'a>>,
    pub weight_type: Option<Keyword<'a>>,
    /// Where the lines of the coordinate section start.
    pub coordinates: Option<usize>,
    pub weight_format: Option<Keyword<'a>>,
    /// Where the lines of the matrix start.
    pub weights: Option<usize>,
}

impl<'a> Header<'a> {
    pub fn read(text: &'a Text) -> Result<Self> {
        let mut header = Header::default();
        let mut in_section = false;
        let mut ended = false;
        for line in content_lines(text, 0) {
            let unexpected = |what| Err(text.locate(line.start).expected(what, line.text));
            let Some(entry) = Keyword::of(line) else {
                match (ended, in_section) {
                    (true, _) => return unexpected("nothing after EOF"),
                    (_, false) if header.coordinates.or(header.weights).is_some() => {
                        return unexpected("a keyword");
                    }
                    _ => continue,
                }
            };
            if in_section
                && !entry.opens_section()
                && entry.key != "EOF"
                && !line.text.contains(':')
            {
                return unexpected("a node's number, a distance, a section or EOF");
            }
            in_section = entry.opens_section();
            match &*entry.key {
                "DIMENSION" => header.dimension = Some(entry),
                "EDGE_WEIGHT_TYPE" => header.weight_type = Some(entry),
                "NODE_COORD_SECTION" if header.coordinates.is_some() => {
                    return unexpected("only one section of coordinates");
                }
                "NODE_COORD_SECTION" => header.coordinates = Some(line.end),
                "EDGE_WEIGHT_FORMAT" => header.weight_format = Some(entry),
                "EDGE_WEIGHT_SECTION" if header.weights.is_some() => {
                    return unexpected("only one section of distances");
                }
                "EDGE_WEIGHT_SECTION" if !entry.value.is_empty() => {
                    return unexpected("the distances to start on the next line");
                }
                "EDGE_WEIGHT_SECTION" => header.weights = Some(line.end),
                "EOF" => ended = true,
                _ => {}
            }
        }
        Ok(header)
    }

    /// The stated number of points. It is checked against the file, and never sizes an allocation.
    pub fn stated_count(&self, text: &Text) -> Result<Option<usize>> {
        let Some(entry) = &self.dimension else { return Ok(None) };
        let place = text.locate(entry.start);
        match entry.value.parse::<u128>() {
            Ok(count) if count <= limits::MAX_POINTS as u128 => Ok(Some(count as usize)),
            Ok(count) => {
                let message = format!(
                    "DIMENSION is {count}, more than the limit of {} points",
                    limits::MAX_POINTS
                );
                Err(place.error(ReadErrorKind::TooLarge, message))
            }
            Err(_) => Err(place.expected("a whole number of points", entry.value)),
        }
    }
}

pub(super) fn content_lines(text: &Text, start: usize) -> impl Iterator<Item = Line<'_>> {
    text.lines(start).filter(|line| !line.text.starts_with('#'))
}

/// The format has no commas, so "1,234" is refused and not read as thousands.
pub(super) fn number(cell: &str) -> Option<f64> {
    DecimalMark::Point.parse(cell).filter(|_| !cell.contains(','))
}
