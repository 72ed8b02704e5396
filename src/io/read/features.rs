//! The one form in which a source reports what it holds. It has no rule of its own.

use std::collections::HashMap;
use std::fmt::Display;

use super::shapes::{self, Figure, Position};
use crate::Surface;
use crate::io::Labels;
use crate::io::crs::Declaration;
use crate::io::error::{Location, Result, Warning};

/// The first fields have no name. They hold what a format keeps apart from the attributes: a feature's own id,
/// the ends of an edge, and whether it is an arc.
pub(super) const ID: usize = 0;
pub(super) const SOURCE: usize = 1;
pub(super) const TARGET: usize = 2;
pub(super) const DIRECTED: usize = 3;

/// Geometries with named attributes, such as a layer of a database or a data frame.
///
/// As a [`Text`](super::Text) they serve wherever a file does, and are read by the same rules.
///
/// ```
/// use geospanner::io::{Features, Reader};
///
/// let mut stops = Features::new("stops").with_crs("EPSG:32632");
/// stops.push_point(&[0.0, 0.0]);
/// stops.push_point(&[3.0, 4.0]);
/// stops.add_texts("id", [Some("N"), Some("S")]);
/// let mut links = Features::new("links").with_nodes(stops);
/// links.add_texts("from", [Some("S")]);
/// links.add_texts("to", [Some("N")]);
/// let graph = Reader::new().graph(&links.into(), None)?;
/// assert!(graph.edges().eq([(1.into(), 0.into(), 5.0)]));
/// # Ok::<(), geospanner::io::ReadError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Features {
    pub(super) name: String,
    /// In the order in which the source first names them.
    pub(super) columns: Vec<Column>,
    numbers: HashMap<String, usize>,
    /// One for each feature.
    pub(super) figures: Vec<Option<Figure>>,
    /// Where each feature starts, if the source is a text.
    pub(super) starts: Vec<usize>,
    /// Places name the character too, since the features may all share one line.
    pub(super) counts_characters: bool,
    /// The fields [`SOURCE`] and [`TARGET`] hold the numbers of points.
    pub(super) has_numbered_ends: bool,
    pub(super) declaration: Declaration,
    /// Whether each feature is exactly one arc, or one edge without direction, if the source says so.
    pub(super) directed: Option<bool>,
    /// The layer of points that goes with this layer of lines.
    pub(super) nodes: Option<Box<Features>>,
    pub(super) warnings: Vec<Warning>,
}

/// One attribute of every feature. Only values that are there take memory.
#[derive(Debug, Clone, Default)]
pub(super) struct Column {
    pub name: String,
    pub default: Option<String>,
    /// The source calls the values text, even those that look like numbers.
    pub is_text: bool,
    /// The features that have a value, ascending, and those values.
    holders: Vec<usize>,
    pub values: Labels,
}

impl Column {
    pub fn of(&self, feature: usize) -> Option<&str> {
        // Mostly every feature has a value, and then there is nothing to search.
        let is_dense = self.holders.get(feature) == Some(&feature);
        let at = if is_dense { Some(feature) } else { self.holders.binary_search(&feature).ok() };
        at.and_then(|at| self.values.get(at)).or(self.default.as_deref())
    }

    /// Where the value of a feature is to be pushed, unless it or a later one has one.
    fn slot(&mut self, feature: usize) -> Option<&mut Labels> {
        self.holders.last().is_none_or(|&last| last < feature).then(|| {
            self.holders.push(feature);
            &mut self.values
        })
    }
}

impl Features {
    /// No features yet. Messages call them by `name`.
    pub fn new(name: &str) -> Self {
        Features {
            name: name.to_owned(),
            columns: vec![Column::default(); DIRECTED + 1],
            numbers: HashMap::new(),
            figures: Vec::new(),
            starts: Vec::new(),
            counts_characters: false,
            has_numbered_ends: false,
            declaration: Declaration::default(),
            directed: None,
            nodes: None,
            warnings: Vec::new(),
        }
    }

    /// Declares the coordinate system: an authority's code, WKT 1 or 2, PROJJSON or a PROJ string.
    pub fn with_crs(mut self, crs: &str) -> Self {
        self.declaration.crs = Some(crs.to_owned());
        self
    }

    /// Says on which surface the coordinates are meant, as the files of this crate do.
    pub fn with_surface(mut self, surface: Surface) -> Self {
        self.declaration.stated = Some(surface);
        self
    }

    /// Says that each feature is exactly one arc, or else one edge without direction, whatever its attributes.
    pub fn with_directed(self, directed: bool) -> Self {
        Features { directed: Some(directed), ..self }
    }

    /// Gives these edges the layer of their nodes. If that declares no system, it is in theirs.
    pub fn with_nodes(self, mut nodes: Features) -> Self {
        nodes.declaration.crs = nodes.declaration.crs.or_else(|| self.declaration.crs.clone());
        Features { nodes: Some(Box::new(nodes)), ..self }
    }

    /// Adds a point, with `x` or the longitude first.
    pub fn push_point(&mut self, coordinates: &[f64]) {
        self.push(Some(Figure::Point { coordinates: Position::from(coordinates.to_vec()) }));
    }

    /// Adds a line through some vertices, each with `x` or the longitude first.
    pub fn push_line<'a>(&mut self, vertices: impl IntoIterator<Item = &'a [f64]>) {
        let coordinates = vertices.into_iter().map(|it| Position::from(it.to_vec())).collect();
        self.push(Some(Figure::LineString { coordinates }));
    }

    /// Adds a feature with a geometry in well-known binary, or with none.
    ///
    /// # Errors
    /// The geometry is damaged, or has curves.
    pub fn push_wkb(&mut self, wkb: Option<&[u8]>) -> Result<()> {
        let figure = wkb.map(|wkb| shapes::of_wkb(wkb, || self.place(self.len()))).transpose()?;
        self.push(figure);
        Ok(())
    }

    /// Adds an attribute with a text for each feature, from the first. Values past the last feature make
    /// features without a geometry, so the geometries must come first.
    pub fn add_texts(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = Option<impl Display>>,
    ) {
        self.add_numbers(name, values);
        let field = self.declare(name);
        self.columns[field].is_text = true;
    }

    /// Like [`add_texts`](Self::add_texts), for numbers or truth values.
    pub fn add_numbers(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = Option<impl Display>>,
    ) {
        let field = self.declare(name);
        self.fill(field, values);
    }

    /// Gives each feature an id of its own, as GeoJSON and the index of a data frame do.
    pub fn set_ids(&mut self, ids: impl IntoIterator<Item: Display>) {
        self.fill(ID, ids.into_iter().map(Some));
    }

    /// Makes each feature an edge between two nodes, by their numbers from 0.
    pub fn set_ends(&mut self, ends: &[[usize; 2]]) {
        self.fill(SOURCE, ends.iter().map(|[source, _]| Some(source)));
        self.fill(TARGET, ends.iter().map(|[_, target]| Some(target)));
        self.has_numbered_ends = true;
    }

    fn fill(&mut self, field: usize, values: impl IntoIterator<Item = Option<impl Display>>) {
        for (feature, value) in values.into_iter().enumerate() {
            if feature == self.len() {
                self.push(None);
            }
            if let Some(value) = value
                && let Some(slot) = self.columns[field].slot(feature)
            {
                slot.push_shown(value);
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.figures.len()
    }

    /// The number of the attribute with this name, which is added if it is new.
    pub(super) fn declare(&mut self, name: &str) -> usize {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.to_owned(), self.columns.len());
            self.columns.push(Column { name: name.to_owned(), ..Column::default() });
            self.columns.len() - 1
        })
    }

    /// Adds a feature.
    pub(super) fn push(&mut self, figure: Option<Figure>) {
        self.figures.push(figure);
    }

    /// Adds a feature that starts at an offset of its text.
    pub(super) fn push_at(&mut self, start: usize, figure: Option<Figure>) {
        self.starts.push(start);
        self.push(figure);
    }

    /// Gives the last feature a number, a truth value, or a text whose spelling tells what it is.
    pub(super) fn set(&mut self, field: usize, value: impl Display) {
        if let Some(slot) = self.columns[field].slot(self.figures.len().saturating_sub(1)) {
            slot.push_shown(value);
        }
    }

    /// The same without formatting, which is much quicker.
    pub(super) fn set_spelled(&mut self, field: usize, value: &str) {
        if let Some(slot) = self.columns[field].slot(self.figures.len().saturating_sub(1)) {
            slot.push(value);
        }
    }

    pub(super) fn set_text(&mut self, field: usize, value: &str) {
        self.set_spelled(field, value);
        self.columns[field].is_text = true;
    }

    /// The attribute of just this name, or else of this name in another case.
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        let alike = || self.columns.iter().position(|it| it.name.eq_ignore_ascii_case(name));
        self.numbers.get(name).copied().or_else(alike)
    }

    /// Where a feature is, in a source without lines of text.
    pub(super) fn place(&self, feature: usize) -> Location {
        Location::file(&format!("{}, row {feature}", self.name))
    }
}
