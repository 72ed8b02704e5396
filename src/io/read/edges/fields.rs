//! Which columns or attributes of an edge hold its length, its direction and its id.

use std::collections::HashMap;

use crate::io::Reader;
use crate::io::error::{Location, Result, Setting};
use crate::io::read::table::{Measure, forward_name, plain_name};

/// The names of an edge's id without their punctuation, best first.
const IDS: &str = "edgeid id linkid roadid segmentid gid osmid wayid fid ogcfid objectid";

/// The names of a travel time, likewise. A shapefile cuts the third short.
const TIMES: &str = "time traveltime traveltim times duration costs seconds minutes";

/// Whether a weight of this name is a time.
pub(crate) fn is_time(name: &str) -> bool {
    let name = plain_name(name);
    name.contains("time") || TIMES.split(' ').any(|it| it == name)
}

/// The characters of a name that a shapefile keeps.
const SHORT_NAME: usize = 10;

/// What OpenStreetMap says of a road's direction and level.
#[derive(Clone, Copy)]
pub(super) enum Tag {
    OneWay,
    Junction,
    Highway,
    Layer,
    Level,
    Bridge,
    Tunnel,
}

impl Tag {
    const ALL: [Tag; 7] = [
        Tag::OneWay,
        Tag::Junction,
        Tag::Highway,
        Tag::Layer,
        Tag::Level,
        Tag::Bridge,
        Tag::Tunnel,
    ];

    /// Its key, and then the plain names that other maps have for it.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Tag::OneWay => &["oneway", "isoneway", "dirflag"],
            Tag::Junction => &["junction"],
            Tag::Highway => &["highway"],
            Tag::Layer => &["layer"],
            Tag::Level => &["level"],
            Tag::Bridge => &["bridge"],
            Tag::Tunnel => &["tunnel"],
        }
    }
}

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
    /// By [`Tag`].
    pub(super) tags: [Option<usize>; Tag::ALL.len()],
    /// GDAL's column for all tags that have none of their own.
    pub other_tags: Option<usize>,
    /// The ends in the direction of travel, where OSMnx has them beside `u` and `v`.
    pub travelled: Option<[usize; 2]>,
    /// These are OSMnx's arcs, of which a two-way street has two.
    pub lists_arcs: bool,
    pub is_geofabrik: bool,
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

impl LengthField {
    /// The field among `names` of the weight that the caller chose, if that is not the length.
    pub fn or_weight(self, reader: &Reader, names: &[&str], file: Location) -> Result<Self> {
        let Some(weight) = reader.weight.as_ref().filter(|_| reader.has_weight()) else {
            return Ok(self);
        };
        let called =
            |name: &str| names.iter().position(|&it| !it.is_empty() && plain_name(it) == name);
        let exact =
            names.iter().position(|it| it == weight).or_else(|| called(&plain_name(weight)));
        let found =
            exact.or_else(|| TIMES.split(' ').find_map(called).filter(|_| weight == "time"));
        let missing = || {
            file.invalid(format!("the edges have no attribute {weight:?}"))
                .with_hint(Setting::Weight)
        };
        found.ok_or_else(missing).map(|field| LengthField::Chosen(Some(field)))
    }
}

impl Fields {
    /// The first of the usual pairs of names for the ends that is there.
    pub fn usual_ends(names: &[&str]) -> Option<[usize; 2]> {
        let called = |name: &str| names.iter().position(|it| it.eq_ignore_ascii_case(name));
        [["source", "target"], ["u", "v"]].iter().find_map(|[a, b]| Some([called(a)?, called(b)?]))
    }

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
        let cut_short = |field: usize| {
            let is_cut = |it: &usize| names[*it].len() == SHORT_NAME;
            let starts = |it: &usize| {
                forward_name(names[*it])
                    .is_some_and(|it| it.len() > 1 && plain[field].starts_with(&it))
            };
            // `reverse_co` is that of `cost`, and not that of `cost_s`.
            free()
                .filter(is_cut)
                .find(starts)
                .filter(|_| measure(field).is_none_or(|it| !it.has_unit))
        };
        let reverse_of = |field: usize| {
            Some((field, reverses.get(&plain[field]).copied().or_else(|| cut_short(field))?))
        };
        let best = match length {
            LengthField::ByName => rivals.first().copied(),
            LengthField::Chosen(field) => field,
        };
        // A reverse cost without a cost of its name belongs to a length that has no unit either.
        let bare = || best.filter(|&it| measure(it).is_some_and(|it| !it.has_unit));
        let pair = best.iter().chain(&rivals).find_map(|&field| reverse_of(field));
        let pair = pair.or_else(|| bare().zip(called("reversecost").or(called("reverselength"))));
        rivals.retain(|&field| length == LengthField::ByName && Some(field) != best);
        let is_osmnx = ends.is_some_and(|[source, _]| plain[source] == "u");
        let travelled = called("from").zip(called("to")).filter(|_| is_osmnx).map(Into::into);
        Fields {
            ends,
            length: best,
            metres: best.and_then(measure).and_then(|it| it.metres),
            cost: pair.map(|(cost, _)| cost).or(best.filter(|&it| plain[it].starts_with("cost"))),
            reverse: pair.map(|(_, reverse)| reverse),
            tags: Tag::ALL.map(|tag| tag.names().iter().find_map(|name| called(name))),
            other_tags: called("othertags"),
            travelled,
            lists_arcs: is_osmnx && travelled.is_none() && called("key").is_some(),
            is_geofabrik: called("fclass").is_some(),
            directed: called("directed"),
            id: IDS.split(' ').find_map(called),
            line: None,
            rivals,
        }
    }
}
