//! The line and the attributes of each edge, as a reader hands them over and a writer takes them.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use super::{Geometry, Labels};

/// What the writers say of an edge themselves. An attribute of such a name would contradict them.
const OWN_NAMES: &str = "source target length edge_id directed geometry \
    source_id target_id source_name target_name";

/// The type of a value, or the narrowest one that holds all values of a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `true` or `false`.
    Truth,
    /// It parses as an `i64`.
    Integer,
    /// It is a number of JSON, and parses as a finite `f64`.
    Real,
    Text,
}

impl Kind {
    /// What a value is by its spelling. `007` is text, and so is a whole number too long to stay exact.
    fn of(value: &str) -> Kind {
        let is_number = value.starts_with(|first: char| first == '-' || first.is_ascii_digit())
            && value.parse::<serde_json::Number>().is_ok();
        match value {
            "true" | "false" => Kind::Truth,
            _ if is_number && value.parse::<i64>().is_ok() => Kind::Integer,
            _ if is_number && value.contains(['.', 'e', 'E']) => Kind::Real,
            _ => Kind::Text,
        }
    }

    fn widened(self, other: Kind) -> Kind {
        match (self, other) {
            _ if self == other => self,
            (Kind::Integer | Kind::Real, Kind::Integer | Kind::Real) => Kind::Real,
            _ => Kind::Text,
        }
    }
}

/// The attributes of some records. Only values that are there take memory.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct RecordTable {
    /// For each field of the source, its name and kind. It has no name if it is not kept, and no kind until
    /// it has a value.
    fields: Vec<(Option<String>, Option<Kind>)>,
    /// Where the values of each record end.
    ends: Vec<usize>,
    /// The field and the kind of each of the `values`.
    tags: Vec<(u32, Kind)>,
    values: Labels,
}

impl RecordTable {
    /// A table with no record. A field is left out if it has no name, that of an earlier one, or one that
    /// the writers use themselves.
    pub fn new<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut taken: HashSet<String> = OWN_NAMES.split(' ').map(str::to_owned).collect();
        let field = |name: &str| {
            let is_kept = !name.is_empty() && taken.insert(name.to_lowercase());
            (is_kept.then(|| name.to_owned()), None)
        };
        RecordTable { fields: names.into_iter().map(field).collect(), ..RecordTable::default() }
    }

    /// Gives the record that is being added a value, at most once for a field. Unless the source says that
    /// it `is_text`, its spelling tells whether it is a number or a truth value.
    pub fn set(&mut self, field: usize, value: &str, is_text: bool) {
        if let Some((Some(_), widest)) = self.fields.get_mut(field) {
            let kind = if is_text { Kind::Text } else { Kind::of(value) };
            *widest = Some(widest.map_or(kind, |widest| widest.widened(kind)));
            self.tags.push((field as u32, kind));
            self.values.push(value);
        }
    }

    /// Ends the record that is being added, and gives its number.
    pub fn end_record(&mut self) -> u32 {
        self.ends.push(self.tags.len());
        self.ends.len() as u32 - 1
    }
}

/// Lines by their bends, which are all vertices but the two ends. Those are points of the graph.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Lines {
    /// Where the coordinates of each line end.
    ends: Vec<usize>,
    coordinates: Vec<f64>,
}

impl Lines {
    /// Adds a line, and gives its number. Its bends have as many finite coordinates as the points, one bend
    /// after another, with the longitude first on the globe.
    pub fn add(&mut self, bends: impl IntoIterator<Item = f64>) -> u32 {
        self.coordinates.extend(bends);
        self.ends.push(self.coordinates.len());
        self.ends.len() as u32 - 1
    }
}

/// Where an edge finds its line and its attributes. Many edges may share either.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Street {
    /// A number that [`Lines::add`] gave. Any other stands for a straight line.
    pub line: u32,
    /// Whether the bends are listed from the edge's target to its source.
    pub is_reversed: bool,
    /// A number that [`RecordTable::end_record`] gave. Any other stands for no attributes.
    pub record: u32,
}

impl Street {
    /// A straight edge without attributes.
    pub const PLAIN: Street = Street { line: u32::MAX, is_reversed: false, record: u32::MAX };

    /// The same street for an edge that goes the other way.
    pub fn reversed(self) -> Street {
        Street { is_reversed: !self.is_reversed, ..self }
    }
}

/// The lines and attributes of a graph's edges. The default has none, for any number of edges.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Streets {
    /// Edges past its end are plain.
    of_edges: Vec<Street>,
    lines: Arc<Lines>,
    records: Arc<RecordTable>,
    /// The edges are new links for another graph. They may end inside its streets, so their lines are whole.
    pub is_plan: bool,
}

impl Streets {
    pub fn new(of_edges: Vec<Street>, lines: Lines, records: RecordTable) -> Self {
        Streets { of_edges, lines: Arc::new(lines), records: Arc::new(records), is_plan: false }
    }

    pub fn of_plan(of_edges: Vec<Street>, lines: Lines, records: RecordTable) -> Self {
        Streets { is_plan: true, ..Self::new(of_edges, lines, records) }
    }

    pub fn of(&self, edge: usize) -> Street {
        self.of_edges.get(edge).copied().unwrap_or(Street::PLAIN)
    }

    /// The same lines and attributes, for other edges.
    pub fn for_edges(&self, of_edges: impl Iterator<Item = Street>) -> Self {
        let of_edges = if self.of_edges.is_empty() { Vec::new() } else { of_edges.collect() };
        Streets {
            of_edges,
            lines: Arc::clone(&self.lines),
            records: Arc::clone(&self.records),
            ..*self
        }
    }

    /// The same with only the first two of each bend's three coordinates.
    #[cfg(feature = "obstacles")]
    pub fn without_heights(&self) -> Self {
        let ends = self.lines.ends.iter().map(|end| end / 3 * 2).collect();
        let coordinates = self.lines.coordinates.chunks(3).flat_map(|it| [it[0], it[1]]).collect();
        Streets { lines: Arc::new(Lines { ends, coordinates }), ..self.clone() }
    }

    /// Whether any edge may bend.
    pub fn has_bends(&self) -> bool {
        !self.lines.coordinates.is_empty()
    }

    /// The coordinates of the bends of an edge, as they are stored.
    pub fn bends(&self, edge: usize) -> &[f64] {
        &self.lines.coordinates[span(&self.lines.ends, self.of(edge).line)]
    }

    /// The coordinates of one vertex of an edge after another, from its source to its target, which are the
    /// two `ends` among the `points`.
    pub fn line(&self, edge: usize, ends: [usize; 2], points: &Geometry) -> Vec<f64> {
        let mut line = Vec::with_capacity(2 * points.dimension() + self.bends(edge).len());
        self.append_line(edge, ends, points, &mut line);
        line
    }

    /// The same, at the end of a `line`.
    pub fn append_line(
        &self,
        edge: usize,
        ends: [usize; 2],
        points: &Geometry,
        line: &mut Vec<f64>,
    ) {
        if self.is_plan && !self.bends(edge).is_empty() {
            return line.extend(self.bends(edge));
        }
        let dimension = points.dimension();
        let [source, target] =
            ends.map(|end| (0..dimension).map(move |axis| points.coordinate(end, axis)));
        line.extend(source);
        if self.of(edge).is_reversed {
            line.extend(self.bends(edge).rchunks(dimension.max(1)).flatten());
        } else {
            line.extend(self.bends(edge));
        }
        line.extend(target);
    }

    /// The number, the name and the kind of each field that has any value.
    pub fn columns(&self) -> impl Iterator<Item = (usize, &str, Kind)> {
        let fields = self.records.fields.iter().enumerate();
        fields.filter_map(|(field, (name, kind))| Some((field, name.as_deref()?, (*kind)?)))
    }

    /// The values that an edge has, each with the number of its field, that field's name, and its own kind.
    pub fn values(&self, edge: usize) -> impl Iterator<Item = (usize, &str, &str, Kind)> {
        let RecordTable { fields, ends, tags, values } = &*self.records;
        span(ends, self.of(edge).record).filter_map(|at| {
            let (field, kind) = (tags[at].0 as usize, tags[at].1);
            Some((field, fields[field].0.as_deref()?, values.get(at)?, kind))
        })
    }
}

/// The items of a list, where `ends` tells how far each goes. A list that is not there is empty.
fn span(ends: &[usize], list: u32) -> Range<usize> {
    let list = list as usize;
    ends.get(list).map_or(0..0, |&end| list.checked_sub(1).map_or(0, |before| ends[before])..end)
}
