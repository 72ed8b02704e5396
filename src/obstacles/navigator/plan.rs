//! What a navigator is prepared from.

use crate::control::Control;
use crate::geometry::Id;
use crate::obstacles::layout::MapLayout;
use crate::obstacles::mesh::{Constrained, NameSets};
use crate::obstacles::polygon::Polygon;
use crate::obstacles::predicates::MapPoint;
use crate::obstacles::validate::{check_point, checked_layout};
use crate::obstacles::walls;
use crate::{Error, Result, Surface, limits};

/// A named line that may cross obstacles, such as a canal, a door or a ferry. A path enters it at either
/// end, unless it is one-way, and leaves it at the other. A closed zone closes the passages that cross it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Passage<P> {
    /// What it is closed by. Several passages and zones may share a name.
    pub name: String,
    /// Its places from one end to the other. An end may not be in an obstacle. One within the clearance is led
    /// straight on to the nearest place that keeps it, which adds to the length.
    pub line: Vec<P>,
    /// What it counts for, if that is not the length of its line.
    pub length: Option<f64>,
    /// Whether it is entered only at the first place of its line.
    pub is_one_way: bool,
}

impl<P> Passage<P> {
    /// A passage that counts its own length.
    pub fn new(name: impl Into<String>, line: impl IntoIterator<Item = P>) -> Self {
        Passage {
            name: name.into(),
            line: line.into_iter().collect(),
            length: None,
            is_one_way: false,
        }
    }

    /// Counts it as this long, such as for the wait at a lock. That may be less than its line.
    pub fn length(self, length: f64) -> Self {
        Passage { length: Some(length), ..self }
    }

    /// Lets paths take it only from the first place of its line to the last, as a turnstile or a drop does.
    pub fn one_way(self) -> Self {
        Passage { is_one_way: true, ..self }
    }
}

/// All polygons with one name.
#[derive(Debug, Clone)]
pub(crate) struct Zone {
    pub name: String,
    pub polygons: Vec<Polygon<MapPoint>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Plan {
    pub stretch: f64,
    pub layout: MapLayout,
    pub zones: Vec<Zone>,
    pub passages: Vec<Passage<MapPoint>>,
}

impl Plan {
    /// The same plan, in which every ring has its obstacle on the left, and every passage a length.
    pub fn checked(&self, control: &Control) -> Result<Plan> {
        if !(self.stretch >= 1.0 && self.stretch.is_finite()) {
            let expected = "a finite number of at least 1";
            return Err(Error::InvalidParameter {
                name: "the stretch t",
                value: self.stretch,
                expected,
            });
        }
        let zone = |zone: &Zone| {
            let checked = checked_layout(&self.layout.with_only(zone.polygons.clone()), control);
            let polygons = checked.map_err(|error| error.in_named("zone", &zone.name))?.avoid;
            Ok(Zone { name: zone.name.clone(), polygons })
        };
        let passage = |passage: &Passage<MapPoint>| {
            let length = length_of(self.layout.surface, passage);
            Ok(passage
                .clone()
                .length(length.map_err(|error| error.in_named("passage", &passage.name))?))
        };
        Ok(Plan {
            stretch: self.stretch,
            layout: checked_layout(&self.layout, control)?,
            zones: self.zones.iter().map(zone).collect::<Result<_>>()?,
            passages: self.passages.iter().map(passage).collect::<Result<_>>()?,
        })
    }

    /// The triangulation of a checked plan, with room for its passages.
    pub(super) fn triangulate(
        &self,
        sets: &mut NameSets,
        control: &Control,
    ) -> Result<Constrained> {
        let (names, mut zones) = (self.names(), Vec::new());
        for zone in &self.zones {
            zones.push((number_of(&names, &zone.name)?, &zone.polygons[..]));
        }
        let places = self.passages.iter().flat_map(|passage| &passage.line);
        let more: Vec<_> = places.map(|&place| self.layout.surface.position_of(place)).collect();
        walls::triangulate(&self.layout, &zones, &more, sets, control)
    }

    /// Each name of a zone or passage once, ascending. A name's number is its place here.
    pub fn names(&self) -> Vec<String> {
        let zones = self.zones.iter().map(|zone| &zone.name);
        let mut names: Vec<String> =
            zones.chain(self.passages.iter().map(|it| &it.name)).cloned().collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}

/// The number of a name among [`Plan::names`].
pub(super) fn number_of(names: &[String], name: &str) -> Result<Id> {
    let found = names.binary_search_by(|own| own.as_str().cmp(name)).map(|number| number as Id);
    found.map_err(|_| Error::UnknownName { what: "passage or zone called", name: name.to_owned() })
}

pub(super) fn length_of(surface: Surface, passage: &Passage<MapPoint>) -> Result<f64> {
    if passage.line.len() < 2 {
        return Err(Error::LengthMismatch {
            what: "or more places",
            expected: 2,
            found: passage.line.len(),
        });
    }
    passage
        .line
        .iter()
        .zip(0..)
        .try_for_each(|(&place, index)| check_point(surface, place, index))?;
    match passage.length {
        None => Ok(surface.length_of(&passage.line)),
        Some(length) if (0.0..=limits::MAX_COORDINATE).contains(&length) => Ok(length + 0.0),
        Some(value) => {
            Err(Error::InvalidParameter { name: "its length", value, expected: "from 0 to 1e150" })
        }
    }
}
