//! From the records of a file to edges: the one rule for their ends, lengths and directions.

use std::collections::{HashMap, HashSet};

use super::ends::{EndPoints, EndReader};
use super::fields::{Fields, Ways, truth};
use super::list::{Edge, EdgeList, LENGTH, check_length};
use crate::io::crs::Declaration;
use crate::io::error::{Location, Occurrences, Result, Setting, Warning, quoted};
use crate::io::read::number::is_number;
use crate::io::read::shapes::{self, Figure, Literal};
use crate::io::{Ends, Geometry, Labels, Reader, Text};

/// The rows, features or elements of a file, with their fields by number.
pub(in crate::io::read) trait Records {
    type Record;

    /// Hands every record to `visit`, and returns the reader's own warnings.
    fn each(&self, visit: impl FnMut(&Self::Record) -> Result<()>) -> Result<Vec<Warning>>;
    fn field_name(&self, field: usize) -> &str;
    /// A field as it is spelled, if the record has it.
    fn get<'a>(&'a self, record: &'a Self::Record, field: usize) -> Option<&'a str>;
    /// A field as a number. `what` names it in an error.
    fn value(&self, record: &Self::Record, field: usize, what: &str) -> Result<f64>;
    fn place(&self, record: &Self::Record, field: usize) -> Location;
}

/// What a file says about its edges, and whom it says it to.
pub(in crate::io::read) struct EdgeFile<'a, 'b, R> {
    pub text: &'a Text,
    pub reader: &'a Reader,
    pub points: &'a EndPoints<'b>,
    pub records: &'a R,
    pub fields: Fields,
    pub declaration: Declaration,
    /// Whether its edges are arcs, if it says so of all.
    pub directed: Option<bool>,
}

/// A record, or the piece of its line between two points.
#[derive(Clone, Copy)]
struct Road {
    record: usize,
    /// `None` for an edge without direction.
    ways: Option<Ways>,
    /// Its way back comes from a one-way attribute, and the file may list that arc as well.
    may_repeat: bool,
    /// The stated lengths there and back.
    lengths: [Option<f64>; 2],
    /// The length of its line, if that has a bend.
    along: Option<f64>,
}

/// The roads of the records so far.
#[derive(Default)]
struct Roads {
    all: Vec<Road>,
    records: usize,
    /// For each record, if the file has ids.
    ids: Labels,
    has_arcs: bool,
    /// What stated lengths are multiplied by.
    scale: f64,
    skipped: Occurrences,
    closed: Occurrences,
    unheeded: Occurrences,
    unknown: Occurrences,
    unmeasured: Occurrences,
}

impl<R: Records> EdgeFile<'_, '_, R> {
    /// Edges between the points that the records name, in the way that the file has `stated`. Where
    /// they name none, as with the names of cross streets, their lines place them.
    pub fn read(mut self, stated: Option<Ends>) -> Result<EdgeList> {
        let doubt = self.compare_systems()?;
        let has_lines = self.fields.line.is_some();
        let are_vertices = self.points.set.is_some_and(|set| set.are_vertices);
        let mut list = match self.fields.ends.filter(|_| !(are_vertices && has_lines)) {
            None => self.along_lines()?,
            Some(ends) => self.by_names(ends, stated).or_else(|error| {
                let is_free = self.reader.ends.is_none() && self.reader.edge_columns.is_empty();
                let at_ends =
                    ends.map(|field| quoted(self.records.field_name(field))).join(" and ");
                let may_fall_back = has_lines && is_free && !self.names_points(ends);
                let mut list =
                    may_fall_back.then(|| self.along_lines().ok()).flatten().ok_or(error)?;
                let message = format!("{at_ends} name no points, so the lines place the edges");
                list.warnings.push(self.text.whole().warning(message));
                Ok(list)
            })?,
        };
        list.warnings.extend(doubt);
        Ok(list)
    }

    /// Edges between `ends` that the reader has found itself, two for each record.
    #[cfg(feature = "xml")]
    pub fn read_between(mut self, ends: &[u32]) -> Result<EdgeList> {
        let doubt = self.compare_systems()?;
        let mut roads = self.no_roads();
        let mut warnings = self.records.each(|record| self.add_whole(record, &mut roads))?;
        warnings.extend(doubt);
        self.finish(roads, ends, warnings)
    }

    /// Adds the systems that the lines name to the file's, and holds it against that of the points.
    fn compare_systems(&mut self) -> Result<Option<Warning>> {
        let mut declaration = self.declaration.clone();
        let mut sample = Vec::new();
        if let Some(field) = self.fields.line {
            self.records.each(|record| {
                if sample.is_empty() && declaration.implies_degrees {
                    let figure = self.figure(record)?;
                    sample.extend(figure.iter().flat_map(shapes::lines).flatten().map(shapes::xy));
                }
                let literal = self.cell(record, Some(field)).and_then(Literal::at);
                let place = || self.records.place(record, field);
                literal.map_or(Ok(()), |it| it.declare(&mut declaration, place))
            })?;
        }
        self.declaration = declaration;
        let Some(points) = self.points.set else { return Ok(None) };
        self.reader.compare(self.text, &self.declaration, sample, points)
    }

    /// A field that is there and not empty.
    fn cell<'r>(&'r self, record: &'r R::Record, field: Option<usize>) -> Option<&'r str> {
        Some(self.records.get(record, field?)?.trim()).filter(|cell| !cell.is_empty())
    }

    fn figure(&self, record: &R::Record) -> Result<Option<Figure>> {
        let Some((field, cell)) = self.fields.line.zip(self.cell(record, self.fields.line)) else {
            return Ok(None);
        };
        let place = || self.records.place(record, field);
        match Literal::at(cell) {
            Some(literal) => literal.parse(place).map(Some),
            None if cell.starts_with('{') => {
                shapes::of_json(cell).map_err(|error| shapes::malformed(place(), &error))
            }
            None => Err(place().expected("a line", cell)),
        }
    }

    fn by_names(&self, fields: [usize; 2], stated: Option<Ends>) -> Result<EdgeList> {
        let mut roads = self.no_roads();
        let mut ends = EndReader::new(self.points, self.reader.ends.or(stated));
        let mut warnings = self.records.each(|record| {
            let [Some(source), Some(target)] = fields.map(|it| self.records.get(record, it)) else {
                self.skip(record, &mut roads);
                return Ok(());
            };
            for (field, end) in fields.into_iter().zip([source, target]) {
                let place = || self.records.place(record, field);
                // A spreadsheet may have given whole numbers decimals, or grouped their digits.
                let has_marks = end.contains([',', ' ', '\'', '\u{a0}', '.']);
                if has_marks && is_number(end) && !self.points.has_label(end) {
                    ends.push(&self.records.value(record, field, "a point")?.to_string(), place)?;
                } else {
                    ends.push(end, place)?;
                }
            }
            self.add_whole(record, &mut roads)
        })?;
        let ends = ends.finish(self.text.whole(), &mut warnings);
        self.finish(roads, &ends, warnings)
    }

    /// Whether every end that the records name is a point, so that reading failed for another cause.
    fn names_points(&self, fields: [usize; 2]) -> bool {
        let mut ends = EndReader::new(self.points, None);
        let visit = |record: &R::Record| {
            let mut named = fields.iter().filter_map(|&field| self.records.get(record, field));
            named.try_for_each(|end| ends.push(end, || self.text.whole()))
        };
        self.records.each(visit).is_ok()
    }

    /// An edge from each vertex of a line that is a point to the next. They share the length that
    /// their record states, as they share its line.
    fn along_lines(&self) -> Result<EdgeList> {
        let no_edges = || {
            let wanted = "a line, or an edge with the properties \"source\" and \"target\"";
            self.text.whole().invalid(format!("expected {wanted}, but no feature is one"))
        };
        let points = self.points.set.map(|set| &set.geometry).filter(|it| it.dimension() == 2);
        let (points, field) = points.zip(self.fields.line).ok_or_else(no_edges)?;
        let key = |point| shapes::key([0, 1].map(|axis| points.coordinate(point, axis)), points);
        let index: HashMap<_, _> = (0..points.len()).rev().map(|it| (key(it), it as u32)).collect();
        let point_at = |vertex| index.get(&shapes::key(vertex, points)).copied();
        let mut roads = self.no_roads();
        let mut ends = Vec::new();
        let warnings = self.records.each(|record| {
            let figure = self.figure(record)?;
            let lines = figure.as_ref().map_or(Vec::new(), shapes::lines);
            if lines.is_empty() {
                self.skip(record, &mut roads);
                return Ok(());
            }
            let road = self.road(record, &mut roads, true)?;
            let total: f64 = lines.iter().map(|line| shapes::length(line, points)).sum();
            for line in lines {
                let mut tips = line.first().into_iter().chain(line.last()).map(shapes::xy);
                if let Some([x, y]) = tips.find(|&tip| point_at(tip).is_none()) {
                    return Err(self.records.place(record, field).invalid(format!(
                        "a line ends at {x}, {y}, where there is no point; a file of lines alone \
                         has its vertices for points"
                    )));
                }
                let stop = |at: usize| Some((at, point_at(shapes::xy(&line[at]))?));
                let stops: Vec<_> = (0..line.len()).filter_map(stop).collect();
                for (&(first, source), &(last, target)) in stops.iter().zip(stops.iter().skip(1)) {
                    if source != target {
                        let piece = shapes::length(&line[first..=last], points);
                        let share = if piece < total { piece / total } else { 1.0 };
                        let lengths = road.lengths.map(|it| it.map(|length| length * share));
                        let along = (last > first + 1).then_some(piece);
                        roads.all.push(Road { lengths, along, ..road });
                        ends.extend([source, target]);
                    }
                }
            }
            Ok(())
        })?;
        if roads.skipped.count() == roads.records {
            return Err(no_edges());
        }
        self.finish(roads, &ends, warnings)
    }

    /// A length in a named unit is converted to that of the distances, where that is known and the
    /// caller has no scale of their own.
    fn no_roads(&self) -> Roads {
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

    fn skip(&self, record: &R::Record, roads: &mut Roads) {
        self.count(record, roads);
        roads.skipped.add(|| self.records.place(record, 0));
    }

    /// Adds a record as one road. Its line is measured only if a length is missing.
    fn add_whole(&self, record: &R::Record, roads: &mut Roads) -> Result<()> {
        let mut road = self.road(record, roads, false)?;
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

    /// The direction and the stated lengths of a record. On a map, an attribute such as `distance`
    /// may be any text, so a record that `is_placed` by its line is not refused for it.
    fn road(&self, record: &R::Record, roads: &mut Roads, is_placed: bool) -> Result<Road> {
        let Fields { length, cost, reverse, one_way, directed, .. } = self.fields;
        let stated = self.cell(record, directed).and_then(truth).or(self.directed);
        let is_arc = stated.unwrap_or(self.reader.directed);
        roads.has_arcs |= is_arc;

        // The format's word comes first, then a reverse cost, and then a one-way attribute.
        let reverse = reverse.filter(|_| self.cell(record, reverse).is_some());
        let one_way = one_way.filter(|_| stated.is_none() && reverse.is_none());
        let mut ways = one_way.map_or(Ways::THERE, |field| {
            Ways::of(self.cell(record, one_way).unwrap_or("")).unwrap_or_else(|| {
                roads.unknown.add(|| self.records.place(record, field));
                Ways::BOTH
            })
        });
        if let Some(field) = reverse.or(one_way.filter(|_| ways != Ways::BOTH)).filter(|_| !is_arc)
        {
            roads.unheeded.add(|| self.records.place(record, field));
        }
        if is_arc || self.reader.ignore_lengths {
            let is_negative = |field| Ok(self.records.value(record, field, LENGTH)? < 0.0);
            let has_cost = self.cell(record, cost).is_some();
            let is_closed = has_cost && cost.is_some_and(|it| is_negative(it) == Ok(true));
            ways.there &= !is_closed;
            ways.back = reverse.map_or(Ok(ways.back && !is_closed), |it| Ok(!is_negative(it)?))?;
        }
        let is_closed = !ways.there && !ways.back;
        if is_closed {
            roads.closed.add(|| self.records.place(record, cost.unwrap_or(0)));
        }

        let mut length_in = |field: Option<usize>| match self.length(record, field, roads.scale) {
            Err(_) if is_placed && self.reader.edge_columns.is_empty() => {
                roads.unmeasured.add(|| self.records.place(record, field.unwrap_or(0)));
                Ok(None)
            }
            length => length,
        };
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
    fn finish(&self, roads: Roads, ends: &[u32], mut warnings: Vec<Warning>) -> Result<EdgeList> {
        let directed =
            roads.has_arcs || self.directed.unwrap_or(self.reader.directed && roads.all.is_empty());
        let points = self.points.set.map(|set| &set.geometry);
        let arcs = || {
            roads
                .all
                .iter()
                .zip(ends.as_chunks().0)
                .map(|(road, &ends)| (road, road.arcs(ends, points)))
        };
        // OSMnx lists both arcs of a two-way street, with lengths that may differ by rounding.
        let key = |arc: Edge| (arc.source, arc.target, arc.length.map(|it| (it as f32).to_bits()));
        let listed: HashSet<_> = if roads.all.iter().any(|road| road.may_repeat) {
            arcs().filter(|(road, _)| road.may_repeat).map(|(_, [there, _])| key(there)).collect()
        } else {
            HashSet::new()
        };
        let mut edges = Vec::with_capacity(roads.all.len());
        let mut records = Vec::with_capacity(roads.all.len());
        for (road, [there, back]) in arcs() {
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
        let is_longer =
            |along: f64, it: &Geometry| along > it.distance(source as usize, target as usize);
        let along = self
            .along
            .filter(|&along| along.is_finite() && points.is_some_and(|it| is_longer(along, it)));
        let [there, back] = self.lengths.map(|length| length.or(along));
        [
            Edge { source, target, length: there },
            Edge { source: target, target: source, length: back },
        ]
    }
}
