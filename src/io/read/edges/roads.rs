//! How long a road is, and which way it goes.

use std::collections::HashSet;

use super::fields::{Fields, Ways, truth};
use super::file::{EdgeFile, Records};
use super::list::{Edge, EdgeList, LENGTH, check_length};
use crate::io::error::{Occurrences, Result, Setting, Warning, quoted};
use crate::io::read::shapes;
use crate::io::{Geometry, Labels};

/// A record, or the piece of its line between two points.
#[derive(Clone, Copy)]
pub(super) struct Road {
    pub record: usize,
    /// `None` for an edge without direction.
    pub ways: Option<Ways>,
    /// Its way back comes from a one-way attribute, and the file may list that arc as well.
    pub may_repeat: bool,
    /// The stated lengths there and back.
    pub lengths: [Option<f64>; 2],
    /// The length of its line, if that has a bend.
    pub along: Option<f64>,
}

/// The roads of the records so far.
#[derive(Default)]
pub(super) struct Roads {
    pub all: Vec<Road>,
    records: usize,
    /// For each record, if the file has ids.
    ids: Labels,
    has_arcs: bool,
    /// On a map, an attribute such as `distance` may be any text, and is no cause to refuse the file.
    pub is_map: bool,
    /// What stated lengths are multiplied by.
    scale: f64,
    skipped: Occurrences,
    closed: Occurrences,
    unheeded: Occurrences,
    unknown: Occurrences,
    unmeasured: Occurrences,
}

impl Roads {
    pub fn are_all_skipped(&self) -> bool {
        self.skipped.count() == self.records
    }
}

impl<R: Records> EdgeFile<'_, '_, R> {
    /// A length in a named unit is converted to that of the distances, where that is known and the
    /// caller has no scale of their own.
    pub(super) fn no_roads(&self) -> Roads {
        let of_points = self.points.set.and_then(|set| set.declaration().metres());
        let unit = of_points.or_else(|| self.declaration.metres());
        let converted = self.fields.metres.zip(unit).map(|(named, unit)| named / unit);
        let chosen = self.reader.length_scale.filter(|&scale| scale != 1.0);
        Roads { scale: chosen.or(converted).unwrap_or(1.0), ..Roads::default() }
    }

    /// Counts a record, and gives its number.
    fn count(&self, record: &R::Record, roads: &mut Roads) -> usize {
        if let Some(field) = self.fields.id {
            roads.ids.push(self.records.get(record, field).unwrap_or(""));
        }
        roads.records += 1;
        roads.records - 1
    }

    pub(super) fn skip(&self, record: &R::Record, roads: &mut Roads) {
        self.count(record, roads);
        roads.skipped.add(|| self.records.place(record, 0));
    }

    /// Adds a record as one road. Its line is measured only if a length is missing.
    pub(super) fn add_whole(&self, record: &R::Record, roads: &mut Roads) -> Result<()> {
        let mut road = self.road(record, roads)?;
        let points = self.points.set.map(|set| &set.geometry).filter(|it| it.dimension() >= 2);
        if road.lengths.contains(&None)
            && !self.reader.ignore_lengths
            && let Some(points) = points
            && let Some(figure) = self.figure(record)?
        {
            let lines = shapes::lines(&figure);
            let has_bend = lines.iter().map(|line| line.len()).sum::<usize>() > 2;
            road.along = has_bend.then(|| lines.iter().map(|it| shapes::length(it, points)).sum());
        }
        roads.all.push(road);
        Ok(())
    }

    /// The direction and the stated lengths of a record. The file's own word decides the direction,
    /// or else a reverse cost, or else a one-way attribute.
    pub(super) fn road(&self, record: &R::Record, roads: &mut Roads) -> Result<Road> {
        let Fields { length, cost, reverse, one_way, directed, .. } = self.fields;
        let place = |field: Option<usize>| self.records.place(record, field.unwrap_or(0));
        let stated = self.cell(record, directed).and_then(truth).or(self.directed);
        let is_arc = stated.unwrap_or(self.reader.directed);
        roads.has_arcs |= is_arc;

        // Each of these is `None` unless it has a say in this record.
        let reverse = reverse.filter(|_| self.cell(record, reverse).is_some());
        let one_way = one_way.filter(|_| stated.is_none() && reverse.is_none());
        let mut ways = one_way.map_or(Ways::THERE, |field| self.ways_in(record, field, roads));
        if !is_arc && (reverse.is_some() || (one_way.is_some() && ways != Ways::BOTH)) {
            roads.unheeded.add(|| place(reverse.or(one_way)));
        }
        // An edge without direction may have a negative cost only if its length is left out.
        if is_arc || self.reader.ignore_lengths {
            ways = self.ways_by_costs(record, ways, reverse)?;
        }
        let is_closed = ways == Ways::NEITHER;
        if is_closed {
            roads.closed.add(|| place(cost));
        }

        let mut length_in = |field: Option<usize>| match self.length(record, field, roads.scale) {
            Err(_) if roads.is_map => {
                roads.unmeasured.add(|| place(field));
                Ok(None)
            }
            length => length,
        };
        // A reverse cost is the length of the way back only if its own cost is that of the way there.
        let lengths = if is_arc && reverse.is_some() && cost == length {
            [length_in(length.filter(|_| ways.there))?, length_in(reverse.filter(|_| ways.back))?]
        } else {
            [length_in(length.filter(|_| !is_closed))?; 2]
        };
        Ok(Road {
            record: self.count(record, roads),
            ways: (is_arc || is_closed).then_some(ways),
            may_repeat: is_arc && one_way.is_some() && ways == Ways::BOTH,
            lengths,
            along: None,
        })
    }

    /// What a one-way attribute says. One that is not understood leaves both ways open.
    fn ways_in(&self, record: &R::Record, field: usize, roads: &mut Roads) -> Ways {
        Ways::of(self.cell(record, Some(field)).unwrap_or("")).unwrap_or_else(|| {
            roads.unknown.add(|| self.records.place(record, field));
            Ways::BOTH
        })
    }

    /// A negative cost closes all `ways`. Any `reverse` cost then decides the way back by its own sign.
    fn ways_by_costs(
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

    fn length(&self, record: &R::Record, field: Option<usize>, scale: f64) -> Result<Option<f64>> {
        let cell = self.cell(record, field).filter(|_| !self.reader.ignore_lengths);
        let Some((field, cell)) = field.zip(cell) else { return Ok(None) };
        let length = self.records.value(record, field, LENGTH)?;
        let place = || self.records.place(record, field);
        if length < 0.0 && Some(field) == self.fields.cost {
            let what = "(in a directed reading, a negative cost closes its direction)";
            let error = place().expected(&format!("{LENGTH} {what}"), cell);
            return Err(error.with_hint(Setting::Directed));
        }
        check_length(Some(length * scale), cell, place).map(Some)
    }

    /// The edges of the `roads`, which lie between each two of the `ends`.
    pub(super) fn finish(
        &self,
        roads: Roads,
        ends: &[u32],
        mut warnings: Vec<Warning>,
    ) -> Result<EdgeList> {
        let directed =
            roads.has_arcs || self.directed.unwrap_or(self.reader.directed && roads.all.is_empty());
        let points = self.points.set.map(|set| &set.geometry);
        let placed = roads.all.iter().zip(ends.as_chunks().0);
        // OSMnx lists both arcs of a two-way street, with lengths that may differ by rounding.
        let key = |arc: Edge| (arc.source, arc.target, arc.length.map(|it| (it as f32).to_bits()));
        let two_way = placed.clone().filter(|(road, _)| road.may_repeat);
        let listed: HashSet<_> = two_way.map(|(it, &ends)| key(it.arcs(ends, points)[0])).collect();
        let mut edges = Vec::with_capacity(roads.all.len());
        let mut records = Vec::with_capacity(roads.all.len());
        for (road, &ends) in placed {
            let [there, back] = road.arcs(ends, points);
            let ways = road.ways.unwrap_or(Ways { there: true, back: directed });
            let is_listed = road.may_repeat && listed.contains(&key(back));
            edges.extend(ways.there.then_some(there));
            edges.extend((ways.back && !is_listed).then_some(back));
            records.resize(edges.len(), road.record);
        }
        let ids = if self.fields.id.is_some() {
            Some(roads.ids.copies(&records, self.text.whole())?)
        } else {
            let are_numbers = records.iter().copied().eq(0..records.len());
            (!are_numbers).then(|| records.iter().map(usize::to_string).collect())
        };
        warnings.extend(self.warnings(roads));
        Ok(EdgeList { edges, directed, ids, warnings })
    }

    fn warnings(&self, roads: Roads) -> impl Iterator<Item = Warning> {
        let name = |field: usize| quoted(self.records.field_name(field));
        let others: Vec<String> = self.fields.rivals.iter().map(|&field| name(field)).collect();
        let chosen =
            self.fields.length.filter(|_| !others.is_empty() && !self.reader.ignore_lengths);
        let choice = chosen.map(|field| {
            let message =
                format!("took {} for the lengths, not {}", name(field), others.join(" or "));
            self.text.whole().warning(message).with_hint(Setting::EdgeColumns)
        });
        let unheeded = roads.unheeded.warning(
            "every edge runs both ways, despite a reverse cost or a one-way attribute",
            "; a directed reading obeys it",
        );
        let warnings = [
            roads.skipped.warning("skipped a feature that is not an edge like the others", ""),
            roads.closed.warning("left out a row whose negative cost closes it", ""),
            roads.unknown.warning("took a one-way value that is not understood for both ways", ""),
            roads.unmeasured.warning("measured a line whose stated length is not one", ""),
            unheeded.map(|warning| warning.with_hint(Setting::Directed)),
            choice,
        ];
        warnings.into_iter().flatten()
    }
}

impl Road {
    /// The arcs there and back: as long as is stated, or else as the line, or else as the ends are
    /// apart. A line that is shorter than that is only a sketch of the road.
    fn arcs(&self, [source, target]: [u32; 2], points: Option<&Geometry>) -> [Edge; 2] {
        let straight = |points: &Geometry| points.distance(source as usize, target as usize);
        let along = self.along.filter(|&it| it.is_finite() && Some(it) > points.map(straight));
        let [there, back] = self.lengths.map(|length| length.or(along));
        [
            Edge { source, target, length: there },
            Edge { source: target, target: source, length: back },
        ]
    }
}
