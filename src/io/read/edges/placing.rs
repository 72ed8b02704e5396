//! Where edges lie: between the points that their records name, or else along their lines.

use std::collections::HashMap;

use super::ends::EndReader;
use super::file::{EdgeFile, Records};
use super::list::EdgeList;
use super::roads::Road;
use crate::io::Ends;
use crate::io::error::{ReadError, Result, quoted};
use crate::io::read::number::is_number;
use crate::io::read::shapes;

impl<R: Records> EdgeFile<'_, '_, R> {
    /// Edges between the points that the records name, in the way that the file has `stated`. Where
    /// they name none, as with the names of cross streets, their lines place them.
    pub fn read(mut self, stated: Option<Ends>) -> Result<EdgeList> {
        let doubt = self.compare_systems()?;
        let has_lines = self.fields.line.is_some();
        let are_vertices = self.points.set.is_some_and(|set| set.are_vertices);
        let mut list = match self.fields.ends.filter(|_| !(are_vertices && has_lines)) {
            None => self.along_lines()?,
            Some(ends) => self.by_names(ends, stated).or_else(|error| self.instead(ends, error))?,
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
                let has_marks = !end.bytes().all(|byte| byte.is_ascii_digit())
                    && end.contains([',', ' ', '\'', '\u{a0}', '.']);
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

    /// The edges along the lines, if the `error` of reading by names is that the `fields` name no
    /// points, and the caller has not asked for that reading.
    fn instead(&self, fields: [usize; 2], error: ReadError) -> Result<EdgeList> {
        let mut ends = EndReader::new(self.points, None);
        let find_ends = |record: &R::Record| {
            let mut named = fields.iter().filter_map(|&field| self.records.get(record, field));
            named.try_for_each(|end| ends.push(end, || self.text.whole()))
        };
        let is_asked = self.reader.ends.is_some() || !self.reader.edge_columns.is_empty();
        if is_asked || self.fields.line.is_none() || self.records.each(find_ends).is_ok() {
            return Err(error);
        }
        let mut list = self.along_lines().map_err(|_| error)?;
        let [source, target] = fields.map(|field| quoted(self.records.field_name(field)));
        let message = format!("{source} and {target} name no points, so the lines place the edges");
        list.warnings.push(self.text.whole().warning(message));
        Ok(list)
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
        roads.is_map = self.reader.edge_columns.is_empty();
        let mut ends = Vec::new();
        let warnings = self.records.each(|record| {
            let figure = self.figure(record)?;
            let lines = figure.as_ref().map_or(Vec::new(), shapes::lines);
            if lines.is_empty() {
                self.skip(record, &mut roads);
                return Ok(());
            }
            let road = self.road(record, &mut roads)?;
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
        if roads.are_all_skipped() {
            return Err(no_edges());
        }
        self.finish(roads, &ends, warnings)
    }
}
