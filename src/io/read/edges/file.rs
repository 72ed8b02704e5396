//! What a reader reports about a source of edges.

use std::borrow::Cow;

use super::ends::EndPoints;
use super::fields::{Fields, Tag};
use crate::io::crs::{Declaration, Placement};
use crate::io::error::{Location, Result, Warning};
use crate::io::read::shapes::{self, Figure, Literal, Vertex};
use crate::io::{Geometry, Reader, Text};

/// The rows of a table, which are read as a stream, or features. Their fields go by number.
pub(in crate::io::read) trait Records {
    type Record;

    /// Hands every record to `visit`, and returns the reader's own warnings.
    fn each(&self, visit: impl FnMut(&Self::Record) -> Result<()>) -> Result<Vec<Warning>>;
    fn field_count(&self) -> usize;
    fn field_name(&self, field: usize) -> &str;
    /// A field as it is spelled, if the record has it.
    fn get<'a>(&'a self, record: &'a Self::Record, field: usize) -> Option<&'a str>;
    /// A field as a number. `what` names it in an error.
    fn value(&self, record: &Self::Record, field: usize, what: &str) -> Result<f64>;
    fn place(&self, record: &Self::Record, field: usize) -> Location;

    /// Whether the source calls a field text, whatever it looks like.
    fn is_text(&self, _field: usize) -> bool {
        false
    }

    /// Whether any record has a geometry beside its fields.
    fn has_figures(&self) -> bool {
        false
    }

    fn figure(&self, _record: &Self::Record) -> Option<&Figure> {
        None
    }
}

/// What a source says about its edges, with the options and the points that it is read with.
pub(in crate::io::read) struct EdgeFile<'a, 'b, R> {
    pub text: &'a Text,
    pub reader: &'a Reader,
    pub points: &'a EndPoints<'b>,
    pub records: &'a R,
    pub fields: Fields,
    pub declaration: Declaration,
    /// Whether its edges are arcs, if it says so of all.
    pub directed: Option<bool>,
    /// How its vertices get among the points.
    pub(super) placement: Placement,
}

impl<'a, 'b, R: Records> EdgeFile<'a, 'b, R> {
    pub fn new(
        text: &'a Text,
        reader: &'a Reader,
        points: &'a EndPoints<'b>,
        records: &'a R,
        mut fields: Fields,
        declaration: Declaration,
        directed: Option<bool>,
    ) -> Self {
        // An edge with its direction and its length is as it was written. Its costs are mere attributes.
        // Our own files may also keep a length in another unit, which is that of the whole street.
        let is_own = fields.directed.is_some() || declaration.stated.is_some();
        let rivals = fields.rivals.iter().filter(|_| is_own);
        let length = fields
            .length
            .iter()
            .chain(rivals)
            .copied()
            .find(|&it| records.field_name(it) == "length");
        if length.is_some() && (directed.is_some() || fields.directed.is_some()) {
            fields = Fields {
                length,
                metres: None,
                cost: None,
                reverse: None,
                rivals: Vec::new(),
                ..fields
            };
        }
        let placement = points.set.placement();
        EdgeFile { text, reader, points, records, fields, declaration, directed, placement }
    }

    pub(super) fn geometry(&self) -> &'b Geometry {
        &self.points.set.geometry
    }

    /// Adds the systems that the lines name to the source's, and holds it against that of the points.
    pub(super) fn compare_systems(&mut self) -> Result<Option<Warning>> {
        let mut declaration = self.declaration.clone();
        let mut sample = Vec::new();
        if self.has_lines() {
            self.records.each(|record| {
                if sample.is_empty() {
                    let lines = self.records.figure(record).into_iter().flat_map(shapes::lines);
                    sample.extend(lines.flatten().map(shapes::xy));
                }
                let literal = self.cell(record, self.fields.line).and_then(Literal::at);
                let place = || self.records.place(record, self.fields.line.unwrap_or(0));
                literal.map_or(Ok(()), |it| it.declare(&mut declaration, place))
            })?;
        }
        let (placement, doubt) =
            self.reader.beside(self.text, &declaration, sample, self.points.set)?;
        (self.declaration, self.placement) = (declaration, placement);
        Ok(doubt)
    }

    pub(super) fn has_lines(&self) -> bool {
        self.fields.line.is_some() || self.records.has_figures()
    }

    /// A field that is there and not empty.
    pub(super) fn cell<'r>(
        &'r self,
        record: &'r R::Record,
        field: Option<usize>,
    ) -> Option<&'r str> {
        Some(self.records.get(record, field?)?.trim()).filter(|cell| !cell.is_empty())
    }

    /// A tag of OpenStreetMap: in a field of its own, or among those that GDAL leaves in `other_tags`.
    pub(super) fn tag<'r>(&'r self, record: &'r R::Record, tag: Tag) -> Option<&'r str> {
        self.cell(record, self.fields.tags[tag as usize]).or_else(|| {
            let others = self.cell(record, self.fields.other_tags)?;
            others.split_once(&format!("\"{}\"=>\"", tag.names()[0]))?.1.split('"').next()
        })
    }

    pub(super) fn figure(&self, record: &R::Record) -> Result<Option<Cow<'a, Figure>>> {
        let Some((field, cell)) = self.fields.line.zip(self.cell(record, self.fields.line)) else {
            return Ok(self.records.figure(record).map(Cow::Borrowed));
        };
        let place = || self.records.place(record, field);
        let literal = Literal::at(cell).ok_or_else(|| place().expected("a line", cell))?;
        literal.parse(place).map(|figure| Some(Cow::Owned(figure)))
    }

    /// The lines of a record that are not empty, among the points.
    pub(super) fn parts(&self, record: &R::Record) -> Result<Vec<Vec<Vertex>>> {
        let place = || self.records.place(record, self.fields.line.unwrap_or(0));
        self.figure(record)?
            .map_or(Ok(Vec::new()), |it| shapes::placed_lines(&it, &self.placement, place))
    }
}
