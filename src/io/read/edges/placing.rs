//! Edges between the points that their records name.

use super::ends::EndReader;
use super::file::{EdgeFile, Records};
use super::list::EdgeList;
use super::roads::Roads;
use super::ways::Ways;
use crate::io::error::{ReadError, Result, Warning, quoted};
use crate::io::read::number::is_number;
use crate::io::read::shapes::{self, Vertex};
use crate::io::{Ends, Geometry};

/// The share of its length by which a line may miss a node and still be taken to end there.
const TIP_TOLERANCE: f64 = 1e-3;

/// The lines of a road, with its number, before it is known between which points it lies.
type Drawing = (usize, Vec<Vec<Vertex>>);

impl<R: Records> EdgeFile<'_, '_, R> {
    /// Edges between the points that the records name, in the way that the source has `stated`. Where
    /// they name none, as with the names of cross streets, their lines place them.
    pub fn read(mut self, stated: Option<Ends>) -> Result<EdgeList> {
        let doubt = self.compare_systems()?;
        let is_unnamed =
            self.points.set.are_vertices && self.has_lines() && stated != Some(Ends::Numbers);
        let mut list = match self.fields.ends.filter(|_| !is_unnamed) {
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
        let mut roads = self.no_roads(None)?;
        let mut drawings = Vec::new();
        let mut warnings =
            self.records.each(|record| self.add_whole(record, &mut roads, &mut drawings))?;
        warnings.extend(doubt);
        self.finish_drawn(roads, drawings, ends, warnings)
    }

    fn by_names(&self, fields: [usize; 2], stated: Option<Ends>) -> Result<EdgeList> {
        let mut roads = self.no_roads(Some(fields))?;
        let mut drawings = Vec::new();
        let mut ends = EndReader::new(self.points, self.reader.ends.or(stated));
        let warnings = self.records.each(|record| {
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
            self.add_whole(record, &mut roads, &mut drawings)
        })?;
        ends.keep_closest(|ends| {
            let gap = |(road, parts): &Drawing| gap(parts, &ends[2 * road..][..2], self.geometry());
            drawings.iter().map(gap).sum()
        });
        let (ends, named_by) = ends.finish(self.text.whole())?;
        Ok(EdgeList { named_by, ..self.finish_drawn(roads, drawings, &ends, warnings)? })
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
        if is_asked || !self.has_lines() || self.records.each(find_ends).is_ok() {
            return Err(error);
        }
        let mut list = self.along_lines().map_err(|_| error)?;
        let [source, target] = fields.map(|field| quoted(self.records.field_name(field)));
        let message = format!("{source} and {target} name no points, so the lines place the edges");
        list.warnings.push(self.text.whole().warning(message));
        Ok(list)
    }

    /// Adds a record as one road. A line that cannot be read is an error only if it has to give the length.
    fn add_whole(
        &self,
        record: &R::Record,
        roads: &mut Roads,
        drawings: &mut Vec<Drawing>,
    ) -> Result<()> {
        let mut road = self.road(record, roads)?;
        // OSMnx's layers have the ends in any order, and keep the direction in `from` and `to`.
        if let (Some([source, target]), Some([from, _])) = (self.fields.ends, self.fields.travelled)
            && self.cell(record, Some(from)) == self.cell(record, Some(target))
            && self.cell(record, Some(from)) != self.cell(record, Some(source))
        {
            road.ways = Ways { there: road.ways.back, back: road.ways.there };
            road.lengths.reverse();
        }
        match self.parts(record) {
            Ok(parts) if parts.is_empty() || !(2..=3).contains(&self.geometry().dimension()) => {}
            Ok(parts) => drawings.push((roads.all.len(), parts)),
            Err(error) if road.lengths == [None; 2] && !self.reader.ignore_lengths => {
                return Err(error);
            }
            Err(error) => roads.undrawn.add(|| error.location),
        }
        roads.all.push(road);
        Ok(())
    }

    /// Gives each road its line, from its source to its target. One that is shorter than its ends are apart
    /// is only a sketch of the road, and has no say in its length. One that lies elsewhere is not kept.
    fn finish_drawn(
        &self,
        mut roads: Roads,
        drawings: Vec<Drawing>,
        ends: &[u32],
        warnings: Vec<Warning>,
    ) -> Result<EdgeList> {
        let points = self.geometry();
        for (road, parts) in drawings {
            let nodes = [0, 1].map(|end| shapes::vertex(points, ends[2 * road + end]));
            let mut line = shapes::chained(parts, nodes[0], points);
            if line.len() <= 2 {
                continue;
            }
            if points.dimension() == 3 {
                shapes::fill_heights(&mut line, nodes);
            }
            let length = shapes::length(&line, points);
            let last = line.len() - 1;
            let gaps =
                [(0, 0), (1, last)].map(|(end, tip)| shapes::step(nodes[end], line[tip], points));
            let [head, tail] = gaps.map(|gap| usize::from(gap <= TIP_TOLERANCE * length));
            let bends = if gaps[0] + gaps[1] <= length { &line[head..=last - tail] } else { &[] };
            let is_measured =
                !self.reader.ignore_lengths && length > shapes::length(&nodes, points);
            roads.all[road].draw(bends, is_measured.then_some(length), points, &mut roads.lines);
        }
        self.finish(roads, ends, warnings)
    }
}

/// How far the two `ends` are from the tips of some lines.
fn gap(parts: &[Vec<Vertex>], ends: &[u32], points: &Geometry) -> f64 {
    let tips = || parts.iter().flat_map(|part| [part[0], part[part.len() - 1]]);
    let gaps = |end| tips().map(move |tip| shapes::step(tip, shapes::vertex(points, end), points));
    ends.iter().map(|&end| gaps(end).fold(f64::INFINITY, f64::min)).sum()
}
