//! What a reader reports about a file of edges.

use super::ends::EndPoints;
use super::fields::Fields;
use crate::io::crs::Declaration;
use crate::io::error::{Location, Result, Warning};
use crate::io::read::shapes::{self, Figure, Literal};
use crate::io::{Reader, Text};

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

/// What a file says about its edges, with the options and the points that it is read with.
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

impl<R: Records> EdgeFile<'_, '_, R> {
    /// Adds the systems that the lines name to the file's, and holds it against that of the points.
    pub(super) fn compare_systems(&mut self) -> Result<Option<Warning>> {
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
    pub(super) fn cell<'r>(
        &'r self,
        record: &'r R::Record,
        field: Option<usize>,
    ) -> Option<&'r str> {
        Some(self.records.get(record, field?)?.trim()).filter(|cell| !cell.is_empty())
    }

    pub(super) fn figure(&self, record: &R::Record) -> Result<Option<Figure>> {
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
}
