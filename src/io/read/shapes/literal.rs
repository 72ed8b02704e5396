//! Telling a geometry from other text: `POINT (10.75 59.91)`, or PostGIS's `SRID=4326;POINT(10 59)`
//! and `0101000020E6100000…`.

use crate::io::crs::{Declaration, epsg_name};
use crate::io::error::{Location, Result};

/// The kinds of geometry, in the order of their numbers in well-known binary, from 1.
const KINDS: &str = "POINT LINESTRING POLYGON MULTIPOINT MULTILINESTRING MULTIPOLYGON \
    GEOMETRYCOLLECTION CIRCULARSTRING COMPOUNDCURVE CURVEPOLYGON MULTICURVE MULTISURFACE CURVE \
    SURFACE POLYHEDRALSURFACE TIN TRIANGLE";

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
            let Prefix { kind, srid, .. } = Digits::new(text).prefix()?;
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
pub(super) fn is_other_area(kind: &str) -> bool {
    kind.ends_with("SURFACE") || ["CURVEPOLYGON", "TIN", "TRIANGLE"].contains(&kind)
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

/// A cursor in the hexadecimal digits of well-known binary.
pub(super) struct Digits<'a> {
    pub rest: &'a str,
    is_little_endian: bool,
}

/// What stands before the coordinates of each geometry.
#[cfg_attr(not(feature = "wkt"), allow(dead_code))]
pub(super) struct Prefix {
    pub kind: &'static str,
    pub has_z: bool,
    pub has_m: bool,
    srid: Option<u32>,
}

impl<'a> Digits<'a> {
    pub fn new(rest: &'a str) -> Self {
        Digits { rest, is_little_endian: false }
    }

    /// The next number, of at most 8 `bytes`.
    pub fn number(&mut self, bytes: usize) -> Option<u64> {
        let (digits, rest) = self.rest.split_at_checked(2 * bytes)?;
        self.rest = rest;
        let number = u64::from_str_radix(digits, 16).ok()?;
        Some(if self.is_little_endian { number.swap_bytes() >> (64 - 8 * bytes) } else { number })
    }

    /// ISO counts heights and measures in the thousands of the type, and PostGIS in its top bits.
    pub fn prefix(&mut self) -> Option<Prefix> {
        self.is_little_endian = self.number(1).filter(|&order| order <= 1)? == 1;
        let code = self.number(4)?;
        let [has_z, has_m, has_srid] = [31, 30, 29].map(|bit| code >> bit & 1 == 1);
        let iso = Some(code as usize & 0x1fff_ffff).filter(|&iso| iso < 4000)?;
        let kind = KINDS.split(' ').nth((iso % 1000).checked_sub(1)?)?;
        let srid = if has_srid { Some(self.number(4)? as u32) } else { None };
        // Ids that are padded with zeros can start alike, but are shorter than any geometry.
        self.rest.get(..if kind == "POINT" { 32 } else { 8 })?;
        let has_z = has_z || iso / 1000 % 2 == 1;
        Some(Prefix { kind, has_z, has_m: has_m || iso >= 2000, srid })
    }
}
