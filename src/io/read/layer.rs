//! Features as records, with the text that they came from.

use super::Text;
use super::edges::{EdgeFile, EndPoints, Fields, LengthField, Records};
use super::features::{DIRECTED, Features, ID, SOURCE, TARGET};
use super::shapes::{self, Figure, Literal};
use super::table::ColumnRole;
use crate::io::error::{Location, Result, Warning};
use crate::io::{Ends, Reader};

#[derive(Clone, Copy)]
pub(super) struct Layer<'a> {
    pub text: &'a Text,
    pub features: &'a Features,
}

impl<'a> Layer<'a> {
    /// The layer of points that goes with this one.
    pub fn nodes(self) -> Option<Layer<'a>> {
        Some(Layer { features: self.features.nodes.as_deref()?, ..self })
    }

    pub fn names(self) -> Vec<&'a str> {
        self.features.columns.iter().map(|it| &*it.name).collect()
    }

    /// The attribute that a caller chose.
    pub fn choose(self, name: &str) -> Result<usize> {
        self.features.find(name).ok_or_else(|| {
            let names: Vec<_> =
                self.names().into_iter().filter(|it| !it.is_empty()).take(12).collect();
            self.text
                .whole()
                .invalid(format!("there is no attribute {name:?}; there are {names:?}"))
        })
    }

    /// The attribute called `name`, and then the others whose names mean the same.
    pub fn fields_like(self, name: &str) -> Vec<usize> {
        let (exact, role) = (self.features.find(name), ColumnRole::of(name));
        let names = self.names();
        // Written files number their points under "point", which is no id.
        let is_alike = |&field: &usize| {
            Some(field) != exact && names[field] != "point" && ColumnRole::of(names[field]) == role
        };
        exact.into_iter().chain((0..names.len()).filter(is_alike)).collect()
    }

    /// A feature's value in the first of some `fields` that has one.
    pub fn label(self, feature: usize, fields: &[usize]) -> &'a str {
        fields.iter().find_map(|&field| self.features.columns[field].of(feature)).unwrap_or("")
    }

    pub fn has_values(self, field: usize) -> bool {
        (0..self.features.len()).any(|it| !self.label(it, &[field]).trim().is_empty())
    }

    pub fn has_lines(self) -> bool {
        self.features.figures.iter().flatten().flat_map(shapes::lines).any(|it| !it.is_empty())
    }

    /// The fields that name the two ends, if some feature has both.
    pub fn ends(self, reader: &Reader) -> Option<[usize; 2]> {
        let like = |name| self.fields_like(name).first().copied();
        let ends = match &reader.edge_columns[..] {
            _ if self.has_values(SOURCE) => [SOURCE, TARGET],
            [source, target, ..] => [self.features.find(source)?, self.features.find(target)?],
            _ => Fields::usual_ends(&self.names())
                .or_else(|| Some([like("source")?, like("target")?]))?,
        };
        let has_both = |feature| ends.iter().all(|&field| self.get(&feature, field).is_some());
        (0..self.features.len()).any(has_both).then_some(ends)
    }

    /// The features as edges among some `points`. The format's own id counts where no attribute is an id,
    /// unless it repeats, as the keys of NetworkX's parallel edges do.
    pub fn edges<'b>(
        &'a self,
        reader: &'a Reader,
        points: &'a EndPoints<'b>,
    ) -> Result<EdgeFile<'a, 'b, Self>> {
        let Features { columns, declaration, directed, .. } = self.features;
        let length = match &reader.edge_columns[..] {
            [_, _, name, ..] if reader.ignore_lengths || self.features.len() == 0 => {
                LengthField::Chosen(self.features.find(name))
            }
            [_, _, name, ..] => LengthField::Chosen(Some(self.choose(name)?)),
            [_, _] => LengthField::Chosen(None),
            _ => LengthField::ByName,
        };
        let names = self.names();
        let length = length.or_weight(reader, &names, self.text.whole())?;
        let mut fields = Fields::of(&names, self.ends(reader), length);
        // A format of graphs has its own word for an arc, and an attribute has no say in it.
        if directed.is_some() && fields.ends == Some([SOURCE, TARGET]) {
            fields.directed = self.has_values(DIRECTED).then_some(DIRECTED);
        }
        fields.id = fields.id.or_else(|| {
            let mut ids: Vec<&str> = columns[ID].values.iter().collect();
            ids.sort_unstable();
            (!ids.is_empty() && ids.windows(2).all(|two| two[0] != two[1])).then_some(ID)
        });
        // Formats without geometries keep a line as text.
        let is_line = |value: &str| Literal::at(value.trim()).is_some_and(|it| it.is_line());
        if !self.has_figures() {
            fields.line = columns.iter().position(|it| it.values.get(0).is_some_and(is_line));
        }
        let (declaration, directed) = (declaration.clone(), *directed);
        Ok(EdgeFile::new(self.text, reader, points, self, fields, declaration, directed))
    }

    /// How the features say that they name their ends.
    pub fn stated_ends(self, reader: &Reader, points: &EndPoints) -> Option<Ends> {
        // The writer numbers its points, and so its edges name them by number.
        let is_own = self.nodes().is_some_and(|it| it.features.find("point").is_some());
        let names = self.ends(reader).map(|ends| ends.map(|field| self.field_name(field)));
        points.stated_by(names, is_own || self.features.has_numbered_ends)
    }
}

impl Records for Layer<'_> {
    type Record = usize;

    fn each(&self, mut visit: impl FnMut(&usize) -> Result<()>) -> Result<Vec<Warning>> {
        (0..self.features.len()).try_for_each(|feature| visit(&feature))?;
        Ok([self.text.warnings(), self.features.warnings.clone()].concat())
    }

    fn field_count(&self) -> usize {
        self.features.columns.len()
    }

    fn field_name(&self, field: usize) -> &str {
        &self.features.columns[field].name
    }

    fn is_text(&self, field: usize) -> bool {
        self.features.columns[field].is_text
    }

    fn get(&self, &feature: &usize, field: usize) -> Option<&str> {
        self.features.columns[field].of(feature)
    }

    fn value(&self, feature: &usize, field: usize, what: &str) -> Result<f64> {
        let cell = self.get(feature, field).unwrap_or("").trim();
        cell.parse().map_err(|_| self.place(feature, field).expected(what, cell))
    }

    fn has_figures(&self) -> bool {
        self.features.figures.iter().any(Option::is_some)
    }

    fn figure(&self, &feature: &usize) -> Option<&Figure> {
        self.features.figures[feature].as_ref()
    }

    fn place(&self, &feature: &usize, _field: usize) -> Location {
        match self.features.starts.get(feature) {
            Some(&start) if self.features.counts_characters => self.text.pinpoint(start),
            Some(&start) => self.text.locate(start),
            None => self.features.place(feature),
        }
    }
}
