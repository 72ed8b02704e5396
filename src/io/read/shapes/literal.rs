//! Telling a geometry from other text: `POINT (10.75 59.91)`, or PostGIS's `SRID=4326;POINT(10 59)`
//! and `0101000020E6100000…`.

use crate::io::crs::{Declaration, epsg_name};
use crate::io::error::{Location, ReadError, Result};

/// The kinds of geometry, in the order of their numbers in well-known binary, from 1.
const KINDS: &str = "POINT LINESTRING POLYGON MULTIPOINT MULTILINESTRING MULTIPOLYGON \
    GEOMETRYCOLLECTION CIRCULARSTRING COMPOUNDCURVE CURVEPOLYGON MULTICURVE MULTISURFACE CURVE \
    SURFACE POLYHEDRALSURFACE TIN TRIANGLE";

/// Enough of well-known binary to tell it: a point with its system.
const HEADER_BYTES: usize = 25;

const TAGS: [char; 4] = ['Z', 'M', 'z', 'm'];

/// A geometry that is yet to be parsed.
#[derive(Clone, Copy)]
pub(in crate::io::read) struct Literal<'a> {
    /// One of the [`KINDS`].
    pub kind: &'static str,
    /// The text from the keyword or the first digit on.
    pub text: &'a str,
    /// What follows the keyword and its tag. The hexadecimal form has none.
    pub body: Option<&'a str>,
    srid: Option<u32>,
}

pub(in crate::io::read) fn is_wkt(cell: &str) -> bool {
    Literal::at(cell).is_some()
}

impl<'a> Literal<'a> {
    /// The geometry that `text` starts with. A name such as "Triangle (1)" is none.
    pub fn at(text: &'a str) -> Option<Self> {
        if text.starts_with(['0', '\\']) {
            let text = text.trim_start_matches("\\x");
            let start = text.starts_with("00") || text.starts_with("01");
            let start: Vec<u8> =
                bytes_of(text).take(if start { HEADER_BYTES } else { 0 }).collect();
            let Header { kind, srid } = Header::of(&start)?;
            return Some(Literal { kind, text, body: None, srid });
        }
        let (srid, text) = match without_prefix(text, "SRID=") {
            Some(rest) => {
                let (code, rest) = rest.split_at(rest.find(|c| !matches!(c, '-' | '0'..='9'))?);
                (code.parse().ok(), rest.strip_prefix(';')?.trim_start())
            }
            None => (None, text),
        };
        let (kind, body) = keyword(text)?;
        let is_geometry = match body.strip_prefix('(').map(str::trim_start) {
            Some(inner) if inner.is_empty() || inner.starts_with('(') || is_empty(inner) => true,
            Some(inner) if keyword(inner).is_some() => true,
            Some(inner) => !is_other_area(kind) && starts_with_position(inner),
            None => true,
        };
        is_geometry.then_some(Literal { kind, text, body: Some(body), srid })
    }

    /// Adds its system to those of the file. PostGIS has 0 for none.
    pub fn declare(&self, file: &mut Declaration, place: impl FnOnce() -> Location) -> Result<()> {
        self.srid.filter(|&code| code > 0).map_or(Ok(()), |code| file.add(epsg_name(code), place))
    }

    pub fn is_line(&self) -> bool {
        self.kind.ends_with("STRING") || self.kind.ends_with("CURVE")
    }

    #[cfg(not(feature = "wkt"))]
    pub fn parse(&self, place: impl FnOnce() -> Location) -> Result<super::Figure> {
        let _ = (self.text, self.body);
        Err(place().unsupported("this is well-known text, which needs the feature `wkt`"))
    }
}

/// Whether a kind of area is not read, and so must not be passed over.
fn is_other_area(kind: &str) -> bool {
    kind.ends_with("SURFACE") || ["CURVEPOLYGON", "TIN", "TRIANGLE"].contains(&kind)
}

pub(super) fn is_curved(kind: &str) -> bool {
    is_other_area(kind) || kind.contains("CURVE") || kind == "CIRCULARSTRING"
}

pub(super) fn refuse_curves(kind: &str, place: Location) -> ReadError {
    let advice = "convert it with `ogr2ogr -nlt CONVERT_TO_LINEAR out.geojson in.csv`";
    place.unsupported(format!("{kind} is not read; {advice}"))
}

fn without_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

pub(super) fn is_empty(body: &str) -> bool {
    without_prefix(body, "EMPTY").is_some()
}

/// The kind that `text` starts with and what follows its tag, if that is a bracket or `EMPTY`.
fn keyword(text: &str) -> Option<(&'static str, &str)> {
    let (word, rest) = text.split_at(text.bytes().position(|byte| !byte.is_ascii_alphabetic())?);
    let body = rest.trim_start().trim_start_matches(TAGS).trim_start();
    if !body.starts_with('(') && !is_empty(body) {
        return None;
    }
    let word = word.trim_end_matches(TAGS);
    Some((KINDS.split(' ').find(|kind| kind.eq_ignore_ascii_case(word))?, body))
}

/// Whether two words that start like numbers come first.
fn starts_with_position(text: &str) -> bool {
    let starts_number = |c: char| c.is_ascii_digit() || "+-.".contains(c);
    let after = text.trim_start_matches(|c| starts_number(c) || c == 'e' || c == 'E');
    text.starts_with(starts_number) && after.trim_start().starts_with(starts_number)
}

/// The bytes of some hexadecimal digits, as far as they are such.
pub(super) fn bytes_of(digits: &str) -> impl Iterator<Item = u8> {
    let value = |digit: u8| char::from(digit).to_digit(16);
    let pairs = digits.as_bytes().as_chunks().0.iter();
    pairs.map_while(move |&[high, low]| Some((16 * value(high)? + value(low)?) as u8))
}

/// What stands before the coordinates in well-known binary.
pub(super) struct Header {
    pub kind: &'static str,
    srid: Option<u32>,
}

impl Header {
    /// ISO counts heights and measures in the thousands of the type, and PostGIS in its top bits.
    pub fn of(bytes: &[u8]) -> Option<Header> {
        let (&order, rest) = bytes.split_first().filter(|(order, _)| **order <= 1)?;
        let number = if order == 1 { u32::from_le_bytes } else { u32::from_be_bytes };
        let mut words = rest.as_chunks().0.iter().copied().map(number);
        let code = words.next()?;
        let iso = Some(code as usize & 0x1fff_ffff).filter(|&iso| iso < 4000)?;
        let kind = KINDS.split(' ').nth((iso % 1000).checked_sub(1)?)?;
        let srid = if code >> 29 & 1 == 1 { words.next() } else { None };
        // Ids that are padded with zeros can start alike, but are shorter than any geometry.
        words.nth(if kind == "POINT" { 3 } else { 0 }).map(|_| Header { kind, srid })
    }
}
