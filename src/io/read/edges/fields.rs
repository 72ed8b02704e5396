//! Which columns or attributes of an edge hold its length, its direction and its id.

use std::collections::HashMap;

use crate::io::read::table::{Measure, forward_name, plain_name};

/// The names of an edge's id without their punctuation, best first.
const IDS: &str = "edgeid id linkid roadid segmentid gid osmid wayid fid ogcfid objectid";

/// The fields of a file's records, by their numbers.
#[derive(Default)]
pub(in crate::io::read) struct Fields {
    pub ends: Option<[usize; 2]>,
    pub length: Option<usize>,
    /// The metres in the unit that the length is named with.
    pub metres: Option<f64>,
    /// The cost whose negative values close the way there, as in pgRouting.
    pub cost: Option<usize>,
    /// That cost for the way back.
    pub reverse: Option<usize>,
    pub one_way: Option<usize>,
    /// Whether the record is an arc, by the file's own word.
    pub directed: Option<usize>,
    pub id: Option<usize>,
    /// The geometry.
    pub line: Option<usize>,
    /// Others that could have been the length.
    pub rivals: Vec<usize>,
}

/// What decides the field of the length.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::io::read) enum LengthField {
    ByName,
    /// The caller or the order of the columns, which may leave none.
    Chosen(Option<usize>),
}

impl Fields {
    /// The fields with these `names`, beside the `ends`.
    pub fn of(names: &[&str], ends: Option<[usize; 2]>, length: LengthField) -> Fields {
        let plain: Vec<String> = names.iter().map(|name| plain_name(name)).collect();
        let free = || (0..names.len()).filter(|field| !ends.is_some_and(|it| it.contains(field)));
        let called = |name: &str| free().find(|&field| plain[field] == name);
        let measure = |field: usize| Measure::of(names[field]);

        let mut rivals: Vec<usize> = free().filter(|&field| measure(field).is_some()).collect();
        rivals.sort_by_key(|&field| measure(field).map(|it| it.rank));
        let reverses: HashMap<String, usize> =
            free().filter_map(|field| Some((forward_name(names[field])?, field))).collect();
        let reverse_of = |field: usize| Some((field, *reverses.get(&plain[field])?));
        let best = match length {
            LengthField::ByName => rivals.first().copied(),
            LengthField::Chosen(field) => field,
        };
        // A reverse cost without a cost of its name belongs to a length that has no unit either.
        let bare = || best.filter(|&it| measure(it).is_some_and(|it| !it.has_unit));
        let pair = best.iter().chain(&rivals).find_map(|&field| reverse_of(field));
        let pair = pair.or_else(|| bare().zip(called("reversecost").or(called("reverselength"))));
        rivals.retain(|&field| length == LengthField::ByName && Some(field) != best);
        Fields {
            ends,
            length: best,
            metres: best.and_then(measure).and_then(|it| it.metres),
            cost: pair.map(|(cost, _)| cost).or(best.filter(|&it| plain[it].starts_with("cost"))),
            reverse: pair.map(|(_, reverse)| reverse),
            one_way: called("oneway").or(called("isoneway")),
            directed: called("directed"),
            id: IDS.split(' ').find_map(called),
            line: None,
            rivals,
        }
    }
}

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

    /// What the value of a one-way attribute means, if it is understood.
    pub fn of(value: &str) -> Option<Ways> {
        // Geofabrik's capitals are "from" and "to", but PostgreSQL's small letters are truth values.
        Some(match (value, &*value.to_ascii_lowercase()) {
            ("F", _) | (_, "ft" | "forward") => Ways::THERE,
            ("T", _) | (_, "tf" | "backward" | "reverse" | "reversed" | "-1" | "-1.0") => {
                Ways::BACK
            }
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
