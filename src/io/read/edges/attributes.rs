//! The attributes of nodes, edges or features, for formats in which each may have its own.

use std::collections::HashMap;

use super::fields::{Fields, LengthField};
use super::file::Records;
use crate::io::error::{Location, Result, Warning};
use crate::io::read::shapes::Literal;
use crate::io::read::table::ColumnRole;
use crate::io::{Labels, Reader, Text};

/// One attribute of every record.
#[derive(Default)]
pub(in crate::io::read) struct Attribute {
    pub name: String,
    pub default: Option<String>,
    /// The records that have a value, ascending, and those values.
    holders: Vec<usize>,
    values: Labels,
}

impl Attribute {
    pub fn of(&self, record: usize) -> Option<&str> {
        // Mostly every record has a value, and then there is nothing to search.
        let is_dense = self.holders.get(record) == Some(&record);
        let at = if is_dense { Some(record) } else { self.holders.binary_search(&record).ok() };
        at.and_then(|at| self.values.get(at)).or(self.default.as_deref())
    }
}

pub(in crate::io::read) struct Attributes<'a> {
    text: &'a Text,
    /// In the order in which the file first names them.
    pub all: Vec<Attribute>,
    numbers: HashMap<String, usize>,
    /// Where each record starts in the text.
    pub starts: Vec<usize>,
    /// Places name the character too, since the records may all share one line.
    pub counts_characters: bool,
}

impl<'a> Attributes<'a> {
    /// The first few fields have no name. They hold what the format keeps apart from the attributes,
    /// such as ends and ids.
    pub fn new(text: &'a Text, unnamed: usize) -> Self {
        let all = (0..unnamed).map(|_| Attribute::default()).collect();
        let numbers = HashMap::new();
        Attributes { text, all, numbers, starts: Vec::new(), counts_characters: false }
    }

    /// The number of the attribute with this name, which is added if it is new.
    pub fn declare(&mut self, name: &str) -> usize {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.to_owned(), self.all.len());
            self.all.push(Attribute { name: name.to_owned(), ..Attribute::default() });
            self.all.len() - 1
        })
    }

    /// Gives the last record a value, unless it has one.
    pub fn set(&mut self, field: usize, value: &str) {
        let record = self.starts.len() - 1;
        let attribute = &mut self.all[field];
        if attribute.holders.last() != Some(&record) {
            attribute.holders.push(record);
            attribute.values.push(value);
        }
    }

    /// The attribute of just this name, or else of this name in another case.
    pub fn find(&self, name: &str) -> Option<usize> {
        let alike = || self.all.iter().position(|it| it.name.eq_ignore_ascii_case(name));
        self.numbers.get(name).copied().or_else(alike)
    }

    /// The attribute that a caller chose.
    pub fn choose(&self, name: &str) -> Result<usize> {
        self.find(name).ok_or_else(|| {
            let names = self.all.iter().map(|it| &it.name).filter(|name| !name.is_empty());
            let names: Vec<_> = names.take(12).collect();
            let message = format!("there is no attribute {name:?}; the file has {names:?}");
            self.text.whole().invalid(message)
        })
    }

    pub fn with_role(&self, role: ColumnRole) -> Option<usize> {
        self.all.iter().position(|it| ColumnRole::of(&it.name) == Some(role))
    }

    /// The fields of edges. The format's `own_id` counts where no attribute is an id, unless it
    /// repeats, as the keys of NetworkX's parallel edges do.
    pub fn fields(
        &self,
        reader: &Reader,
        ends: Option<[usize; 2]>,
        own_id: Option<usize>,
    ) -> Result<Fields> {
        let length = match &reader.edge_columns[..] {
            [_, _, name, ..] if reader.ignore_lengths || self.starts.is_empty() => {
                LengthField::Chosen(self.find(name))
            }
            [_, _, name, ..] => LengthField::Chosen(Some(self.choose(name)?)),
            [_, _] => LengthField::Chosen(None),
            _ => LengthField::ByName,
        };
        let names: Vec<&str> = self.all.iter().map(|it| &*it.name).collect();
        let fields = Fields::of(&names, ends, length);
        let is_distinct = |&field: &usize| {
            let mut ids: Vec<&str> = self.all[field].values.iter().collect();
            ids.sort_unstable();
            !ids.is_empty() && ids.windows(2).all(|two| two[0] != two[1])
        };
        let is_line = |value: &str| Literal::at(value.trim()).is_some_and(|it| it.is_line());
        Ok(Fields {
            id: fields.id.or_else(|| own_id.filter(is_distinct)),
            line: self.all.iter().position(|it| it.values.get(0).is_some_and(is_line)),
            ..fields
        })
    }
}

impl Records for Attributes<'_> {
    type Record = usize;

    fn each(&self, mut visit: impl FnMut(&usize) -> Result<()>) -> Result<Vec<Warning>> {
        (0..self.starts.len()).try_for_each(|record| visit(&record))?;
        Ok(self.text.warnings())
    }

    fn field_name(&self, field: usize) -> &str {
        &self.all[field].name
    }

    fn get(&self, &record: &usize, field: usize) -> Option<&str> {
        self.all[field].of(record)
    }

    fn value(&self, record: &usize, field: usize, what: &str) -> Result<f64> {
        let cell = self.get(record, field).unwrap_or("").trim();
        cell.parse().map_err(|_| self.place(record, field).expected(what, cell))
    }

    fn place(&self, &record: &usize, _field: usize) -> Location {
        let start = self.starts[record];
        if self.counts_characters { self.text.pinpoint(start) } else { self.text.locate(start) }
    }
}
