//! From records to roads with their lengths, lines and attributes, and from those to edges.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::fields::Fields;
use super::file::{EdgeFile, Records};
use super::list::{Edge, EdgeList, LENGTH, check_length};
use super::ways::{Ways, truth};
use crate::Surface;
use crate::io::error::{Occurrences, Result, Setting, Warning, quoted};
use crate::io::read::shapes::{self, Vertex};
use crate::io::write::{Lines, RecordTable, Street, Streets};
use crate::io::{Geometry, Labels};

/// How closely, relatively, a stated length must match that of the line on the map to be taken for it.
const MAP_LENGTH_TOLERANCE: f64 = 1e-4;

/// A record, or the piece of its line between two points.
#[derive(Clone, Copy)]
pub(super) struct Road {
    pub street: Street,
    pub ways: Ways,
    /// The source may list its way back as well.
    may_repeat: bool,
    /// The lengths there and back, unless they are the distance between its ends.
    pub lengths: [Option<f64>; 2],
    /// Equal for two roads with the same bends, in either order.
    digest: u64,
}

/// The roads of the records so far.
#[derive(Default)]
pub(super) struct Roads {
    pub all: Vec<Road>,
    pub lines: Lines,
    attributes: RecordTable,
    /// The fields that are kept as attributes.
    kept: Vec<usize>,
    records: u32,
    /// For each record, if the source has ids.
    ids: Labels,
    has_arcs: bool,
    has_codes: bool,
    /// On a map, an attribute such as `distance` may be any text, and is no cause to refuse the file.
    pub is_map: bool,
    /// What stated lengths are multiplied by.
    scale: f64,
    skipped: Occurrences,
    closed: Occurrences,
    unknown: Occurrences,
    unmeasured: Occurrences,
    pub undrawn: Occurrences,
}

impl Roads {
    pub fn are_all_skipped(&self) -> bool {
        self.skipped.count() == self.records as usize
    }
}

impl Road {
    /// Gives it the `bends` of a line among `points`, and the length `along` that line where it has none.
    pub fn draw(
        &mut self,
        bends: &[Vertex],
        along: Option<f64>,
        points: &Geometry,
        lines: &mut Lines,
    ) {
        if !bends.is_empty() {
            let coordinates = bends.iter().flat_map(|bend| &bend[..points.dimension()]).copied();
            let hasher = BuildHasherDefault::<DefaultHasher>::default();
            let hashes = bends.iter().map(|[x, y, _]| hasher.hash_one([x.to_bits(), y.to_bits()]));
            self.digest = hashes.fold(0, u64::wrapping_add);
            self.street.line = lines.add(coordinates);
        }
        self.lengths = self.lengths.map(|length| length.or(along));
    }
}

impl<R: Records> EdgeFile<'_, '_, R> {
    /// The metres in one unit of distance, if that is known.
    pub(super) fn metres(&self) -> Option<f64> {
        self.points.set.declaration().metres().or_else(|| self.declaration.metres())
    }

    /// A length in a named unit is converted to that of the distances, where that is known and the
    /// caller has no scale of their own. Fields that name `ends` are no attributes.
    pub(super) fn no_roads(&self, ends: Option<[usize; 2]>) -> Result<Roads> {
        let converted = self.fields.metres.zip(self.metres()).map(|(named, unit)| named / unit);
        let chosen = self.reader.length_scale.filter(|&scale| scale != 1.0);
        let names = || (0..self.records.field_count()).map(|field| self.records.field_name(field));
        // The writer's arcs share the costs of their street, and do not say which is whose.
        let is_written = self.fields.directed.is_some() && names().any(|name| name == "length");
        if is_written
            && self.reader.has_weight()
            && self.fields.reverse.is_some()
            && self.fields.cost == self.fields.length
        {
            let message = "these edges have their directions already, and cannot be weighed by a cost with a reverse";
            return Err(self.text.whole().ambiguous(message, Setting::Weight));
        }
        let ends = ends.into_iter().chain(self.fields.travelled).flatten();
        let used: Vec<usize> = ends.chain(self.fields.line).collect();
        let is_kept = |&(field, name): &(usize, &str)| {
            !["", "length"].contains(&name) && !used.contains(&field)
        };
        Ok(Roads {
            scale: chosen.or(converted).unwrap_or(1.0),
            has_codes: self.has_codes()?,
            attributes: RecordTable::new(names()),
            kept: names().enumerate().filter(is_kept).map(|(field, _)| field).collect(),
            ..Roads::default()
        })
    }

    /// Keeps the id and the attributes of a record, and gives its number.
    fn count(&self, record: &R::Record, roads: &mut Roads) -> u32 {
        if let Some(field) = self.fields.id {
            roads.ids.push(self.records.get(record, field).unwrap_or(""));
        }
        for &field in &roads.kept {
            if let Some(value) = self.records.get(record, field).filter(|it| !it.is_empty()) {
                roads.attributes.set(field, value, self.records.is_text(field));
            }
        }
        if !roads.kept.is_empty() {
            roads.attributes.end_record();
        }
        roads.records += 1;
        roads.records - 1
    }

    pub(super) fn skip(&self, record: &R::Record, roads: &mut Roads) {
        self.count(record, roads);
        roads.skipped.add(|| self.records.place(record, 0));
    }

    /// The direction and the stated lengths of a record. The source's own word decides the direction,
    /// or else a reverse cost, or else a one-way attribute.
    pub(super) fn road(&self, record: &R::Record, roads: &mut Roads) -> Result<Road> {
        let Fields { length, cost, reverse, directed, .. } = self.fields;
        let place = |field: Option<usize>| self.records.place(record, field.unwrap_or(0));
        let stated = self.cell(record, directed).and_then(truth).or(self.directed);
        let is_arc = stated.unwrap_or(self.reader.directed);

        // Each of these is `None` unless it has a say in this record.
        let reverse =
            reverse.filter(|_| stated != Some(false) && self.cell(record, reverse).is_some());
        let one_way =
            (stated.is_none() && reverse.is_none()).then(|| self.one_way(record)).flatten();
        let mut ways = match one_way.map(|value| Ways::of(value, roads.has_codes)) {
            Some(Some(ways)) => ways,
            Some(None) => {
                roads.unknown.add(|| place(None));
                Ways::BOTH
            }
            None if is_arc => Ways::THERE,
            None => Ways::BOTH,
        };
        // An edge without direction may have a negative cost only if its length is left out.
        if is_arc || reverse.is_some() || self.reader.ignore_lengths {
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
        let lengths = if reverse.is_some() && cost == length {
            [length_in(length.filter(|_| ways.there))?, length_in(reverse.filter(|_| ways.back))?]
        } else {
            [length_in(length.filter(|_| !is_closed))?; 2]
        };
        roads.has_arcs |= is_arc || ways.there != ways.back || lengths[0] != lengths[1];
        Ok(Road {
            street: Street { record: self.count(record, roads), ..Street::PLAIN },
            ways,
            may_repeat: one_way.is_some() && ways == Ways::BOTH,
            lengths,
            digest: 0,
        })
    }

    /// For each record, the way there and the way back if they are open, each with any stated length.
    pub fn ways(&self, warnings: &mut Vec<Warning>) -> Result<Vec<[Option<Option<f64>>; 2]>> {
        let (mut roads, mut all) = (self.no_roads(None)?, Vec::new());
        self.records.each(|record| {
            let Road { ways, lengths: [there, back], .. } = self.road(record, &mut roads)?;
            all.push([ways.there.then_some(there), ways.back.then_some(back)]);
            Ok(())
        })?;
        warnings.extend(self.warnings(roads));
        Ok(all)
    }

    fn length(&self, record: &R::Record, field: Option<usize>, scale: f64) -> Result<Option<f64>> {
        let Some(field) = field.filter(|_| !self.reader.ignore_lengths) else { return Ok(None) };
        let place = || self.records.place(record, field);
        let Some(cell) = self.cell(record, Some(field)) else {
            // A distance cannot stand in for a time.
            let what = || format!("a value for {}", quoted(self.records.field_name(field)));
            return if self.reader.has_weight() {
                Err(place().expected(&what(), ""))
            } else {
                Ok(None)
            };
        };
        let length = self.records.value(record, field, LENGTH)?;
        if length < 0.0 && Some(field) == self.fields.cost {
            let what = "(in a directed reading, a negative cost closes its direction)";
            let error = place().expected(&format!("{LENGTH} {what}"), cell);
            return Err(error.with_hint(Setting::Directed));
        }
        let length = check_length(Some(length * scale), cell, place)?;
        Ok(Some(length).filter(|&it| !self.is_map_length(record, it)))
    }

    /// Whether a length on the globe was only measured on the map, in degrees or in Web Mercator's units.
    fn is_map_length(&self, record: &R::Record, length: f64) -> bool {
        let is_chosen = self.reader.has_weight() || !self.reader.edge_columns.is_empty();
        if self.placement.surface != Surface::Globe || is_chosen || self.fields.metres.is_some() {
            return false;
        }
        let Ok(Some(figure)) = self.figure(record) else { return false };
        let steps = shapes::lines(&figure).into_iter().flat_map(|line| line.windows(2));
        let on_map: f64 = steps
            .map(|two| [&two[0], &two[1]].map(shapes::xy))
            .map(|[a, b]| libm::hypot(a[0] - b[0], a[1] - b[1]))
            .sum();
        (length - on_map).abs() < MAP_LENGTH_TOLERANCE * on_map
    }

    /// For each road, whether another is its way back. OSMnx lists both arcs of a two-way street. Their lengths
    /// may differ by rounding, and in a table with its keys they may have other weights altogether.
    fn twins(&self, roads: &[Road], ends: &[[u32; 2]]) -> Vec<bool> {
        let key = |road: &Road, ends: [u32; 2]| {
            let length = road.lengths[0].map(|it| (it as f32).to_bits());
            (ends, (!self.fields.lists_arcs).then_some((length, road.digest)))
        };
        let mut listed = HashMap::new();
        for (road, &ends) in roads.iter().zip(ends).filter(|(road, _)| road.may_repeat) {
            *listed.entry(key(road, ends)).or_insert(0) += 1;
        }
        let has_twin = |(road, &[source, target]): (&Road, &[u32; 2])| {
            // A loop that goes somewhere is not its own way back.
            let own = usize::from(source == target && road.digest != 0);
            road.may_repeat && listed.get(&key(road, [target, source])).is_some_and(|&it| it > own)
        };
        roads.iter().zip(ends).map(has_twin).collect()
    }

    /// The edges of the `roads`, which lie between each two of the `ends`.
    pub(super) fn finish(
        &self,
        mut roads: Roads,
        ends: &[u32],
        mut warnings: Vec<Warning>,
    ) -> Result<EdgeList> {
        let ends = ends.as_chunks().0;
        let twins = self.twins(&roads.all, ends);
        let is_said = self.directed.unwrap_or(self.reader.directed && roads.all.is_empty());
        let has_arcs =
            roads.has_arcs || is_said || (self.fields.lists_arcs && twins.contains(&true));
        let directed = has_arcs && !self.reader.undirected;
        let mut edges = Vec::with_capacity(roads.all.len());
        let mut streets = Vec::with_capacity(roads.all.len());
        let mut unpaired = HashSet::new();
        for ((road, &[source, target]), has_twin) in roads.all.iter().zip(ends).zip(twins) {
            let Road { ways, lengths: [there, back], street, .. } = *road;
            if !directed && ways != Ways::NEITHER {
                // Two arcs that list one street, as their lines and lengths show, are one edge.
                let key = |ends| (ends, road.digest, there.map(|it| (it as f32).to_bits()));
                if has_arcs && !self.reader.ignore_lengths && (has_twin || ways == Ways::THERE) {
                    if unpaired.remove(&key([target, source])) {
                        continue;
                    }
                    unpaired.insert(key([source, target]));
                }
                // Without directions, the shorter of the two ways counts.
                let length = there.into_iter().chain(back.filter(|_| ways.back));
                let length = if ways.there { length.reduce(f64::min) } else { back };
                edges.push(Edge { source, target, length });
                streets.push(street);
                continue;
            }
            if ways.there {
                edges.push(Edge { source, target, length: there });
                streets.push(street);
            }
            if ways.back && !has_twin {
                edges.push(Edge { source: target, target: source, length: back });
                streets.push(street.reversed());
            }
        }
        let records = || streets.iter().map(|street| street.record as usize);
        let ids = if self.fields.id.is_some() {
            Some(roads.ids.copies(records(), self.text.whole())?)
        } else {
            (!records().eq(0..edges.len())).then(|| records().map(|it| it.to_string()).collect())
        };
        if !directed && roads.kept.is_empty() && !self.has_lines() {
            streets = Vec::new();
        }
        let (lines, attributes) =
            (std::mem::take(&mut roads.lines), std::mem::take(&mut roads.attributes));
        warnings.extend(self.warnings(roads));
        let streets = Streets::new(streets, lines, attributes);
        Ok(EdgeList { ids, streets, ..EdgeList::new(edges, directed, warnings) })
    }

    fn warnings(&self, roads: Roads) -> impl Iterator<Item = Warning> {
        let name = |field: usize| quoted(self.records.field_name(field));
        let others: Vec<String> = self.fields.rivals.iter().map(|&field| name(field)).collect();
        let chosen =
            self.fields.length.filter(|_| !others.is_empty() && !self.reader.ignore_lengths);
        let choice = chosen.map(|field| {
            let message =
                format!("took {} for the lengths, not {}", name(field), others.join(" or "));
            self.text.whole().warning(message).with_hint(Setting::Weight)
        });
        let warnings = [
            roads.skipped.warning("skipped a feature that is not an edge like the others", ""),
            roads.closed.warning("left out a row whose negative cost closes it", ""),
            roads.unknown.warning("took a one-way value that is not understood for both ways", ""),
            roads.unmeasured.warning("measured a line whose stated length is not one", ""),
            roads.undrawn.warning("left out a line that cannot be read", "; its edge is straight"),
            choice,
        ];
        warnings.into_iter().flatten()
    }
}
