//! Which way a record may be travelled, and on which level it lies.

use super::fields::Tag;
use super::file::{EdgeFile, Records};
use super::list::LENGTH;
use crate::io::error::{Result, Setting};

/// The ways that a record may be travelled.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ways {
    pub there: bool,
    pub back: bool,
}

impl Ways {
    pub const THERE: Ways = Ways { there: true, back: false };
    pub const BOTH: Ways = Ways { there: true, back: true };
    pub const NEITHER: Ways = Ways { there: false, back: false };
    const BACK: Ways = Ways { there: false, back: true };

    /// What the value of a one-way attribute means, if it is understood. Geofabrik's codes `F` and `T` are
    /// "from" and "to", but PostgreSQL's small letters are always truth values.
    pub fn of(value: &str, has_codes: bool) -> Option<Ways> {
        Some(match (value, &*value.to_ascii_lowercase()) {
            ("F", _) if has_codes => Ways::THERE,
            ("T", _) if has_codes => Ways::BACK,
            (_, "ft" | "forward") => Ways::THERE,
            (_, "tf" | "backward" | "reverse" | "reversed" | "-1" | "-1.0") => Ways::BACK,
            (_, "" | "b" | "both" | "unknown" | "none" | "nan" | "null") => Ways::BOTH,
            _ if truth(value)? => Ways::THERE,
            _ => Ways::BOTH,
        })
    }
}

pub(super) fn truth(value: &str) -> Option<bool> {
    let is_among = |words: [&str; 6]| words.iter().any(|word| word.eq_ignore_ascii_case(value));
    let is_true = is_among(["true", "t", "yes", "y", "1", "1.0"]);
    (is_true || is_among(["false", "f", "no", "n", "0", "0.0"])).then_some(is_true)
}

impl<R: Records> EdgeFile<'_, '_, R> {
    /// Whether `F` and `T` are Geofabrik's codes. A `B` for both ways shows it, and so does its `fclass`.
    pub(super) fn has_codes(&self) -> Result<bool> {
        let field = self.fields.tags[Tag::OneWay as usize];
        let has_say = self.directed.is_none()
            && self.fields.directed.is_none()
            && self.fields.reverse.is_none();
        if field.is_none()
            || !has_say
            || self.reader.undirected
            || self.reader.one_way_codes.is_some()
        {
            return Ok(self.reader.one_way_codes == Some(true));
        }
        let mut seen = [false; 3];
        self.records.each(|record| {
            let letter =
                ["T", "F", "B"].iter().position(|&it| Some(it) == self.cell(record, field));
            letter.into_iter().for_each(|letter| seen[letter] = true);
            Ok(())
        })?;
        let [has_t, has_f, has_b] = seen;
        // A caller who asks for directions expects some, which one letter alone gives only as a code.
        let is_open = if self.reader.directed { has_t && has_f } else { has_t || has_f };
        if is_open && !has_b && !self.fields.is_geofabrik {
            let message = "T and F for one-way streets may be truth values, or Geofabrik's codes for the way \
                           back and the way there; say which they are";
            return Err(self.text.whole().ambiguous(message, Setting::OneWay));
        }
        Ok(true)
    }

    /// The value of the one-way attribute, if the source has one. OpenStreetMap implies it for roundabouts
    /// and motorways. A map without the attribute may well draw a motorway as one line.
    pub(super) fn one_way<'r>(&'r self, record: &'r R::Record) -> Option<&'r str> {
        let has_field = self.fields.tags[Tag::OneWay as usize].or(self.fields.other_tags).is_some();
        let is_implied = || {
            matches!(self.tag(record, Tag::Junction), Some("roundabout" | "circular"))
                || (has_field && self.tag(record, Tag::Highway) == Some("motorway"))
        };
        self.tag(record, Tag::OneWay)
            .or_else(|| is_implied().then_some("yes"))
            .or(has_field.then_some(""))
    }

    /// A negative cost closes all `ways`. Any `reverse` cost then decides the way back by its own sign.
    pub(super) fn ways_by_costs(
        &self,
        record: &R::Record,
        mut ways: Ways,
        reverse: Option<usize>,
    ) -> Result<Ways> {
        let cost = self.fields.cost;
        let value = |field| self.records.value(record, field, LENGTH);
        // Whether the cost is a number at all is checked where it is taken for the length.
        let is_signed = self.cell(record, cost).is_some_and(|it| it.starts_with(['-', '−', '–']));
        if is_signed && cost.map(value).transpose()? < Some(0.0) {
            ways = Ways::NEITHER;
        }
        if let Some(reverse) = reverse {
            ways.back = !(f64::NEG_INFINITY..0.0).contains(&value(reverse)?);
        }
        Ok(ways)
    }

    /// Its `layer` or `level`, or else 1 for a bridge and -1 for a tunnel. The ground is 0.
    pub(super) fn level(&self, record: &R::Record) -> i32 {
        let number =
            |tag| Some(self.tag(record, tag)?.parse::<f64>().ok()? as i32).filter(|&it| it != 0);
        let is_bridge = self.tag(record, Tag::Bridge).is_some_and(|it| truth(it) != Some(false));
        let is_tunnel = self.tag(record, Tag::Tunnel).and_then(truth) == Some(true);
        number(Tag::Layer)
            .or_else(|| number(Tag::Level))
            .unwrap_or(i32::from(is_bridge) - i32::from(is_tunnel))
    }
}
