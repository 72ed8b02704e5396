//! What a reader has to say about a file, and where.

use std::fmt;

/// A place in a file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Location {
    /// The name of the file.
    pub file: String,
    /// The line, from 1, unless the whole file is meant.
    pub line: Option<usize>,
    /// The cell of that line, from 1, unless the whole line is meant. In GeoJSON, the character.
    pub column: Option<usize>,
}

impl Location {
    pub(crate) fn file(name: &str) -> Self {
        Location { file: name.to_owned(), line: None, column: None }
    }

    /// The cell at `index`, from 0, of this line.
    pub(super) fn cell(self, index: usize) -> Self {
        Location { column: Some(index + 1), ..self }
    }

    pub(crate) fn error(self, kind: ReadErrorKind, message: impl Into<String>) -> ReadError {
        ReadError { location: self, kind, message: message.into(), hint: None }
    }

    pub(super) fn invalid(self, message: impl Into<String>) -> ReadError {
        self.error(ReadErrorKind::Invalid, message)
    }

    pub(super) fn unsupported(self, message: impl Into<String>) -> ReadError {
        self.error(ReadErrorKind::Unsupported, message)
    }

    /// The error for two readings that both fit, of which the option `hint` picks one.
    pub(super) fn ambiguous(self, message: impl Into<String>, hint: Setting) -> ReadError {
        self.error(ReadErrorKind::Ambiguous, message).with_hint(hint)
    }

    /// The error for a cell that holds the wrong thing.
    pub(super) fn expected(self, what: &str, found: &str) -> ReadError {
        self.invalid(format!("expected {what}, but found {}", quoted(found)))
    }

    pub(crate) fn warning(self, message: impl Into<String>) -> Warning {
        Warning { location: self, message: message.into(), hint: None }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        if let Some(column) = self.column {
            write!(f, ", column {column}")?;
        }
        Ok(())
    }
}

/// The options of the [`Reader`](super::Reader) that a message can point to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Setting {
    Geo,
    Flat,
    Columns,
    IdColumn,
    EdgeColumns,
    Ends,
    Directed,
    Decimal,
    ShortestPaths,
    IgnoreLengths,
    LengthScale,
    OneWay,
    Profile,
    Weight,
    Layer,
}

impl Setting {
    fn name(self) -> &'static str {
        match self {
            Setting::Geo => "geo",
            Setting::Flat => "flat",
            Setting::Columns => "columns",
            Setting::IdColumn => "id_column",
            Setting::EdgeColumns => "edge_columns",
            Setting::Ends => "ends",
            Setting::Directed => "directed",
            Setting::Decimal => "decimal",
            Setting::ShortestPaths => "shortest_paths",
            Setting::IgnoreLengths => "ignore_lengths",
            Setting::LengthScale => "length_scale",
            Setting::OneWay => "one_way",
            Setting::Profile => "profile",
            Setting::Weight => "weight",
            Setting::Layer => "layer",
        }
    }
}

/// Writes what an error and a warning have in common.
macro_rules! place_and_hint {
    () => {
        /// The line, from 1, unless the whole file is meant.
        pub fn line(&self) -> Option<usize> {
            self.location.line
        }

        /// The cell of that line, from 1, unless the whole line is meant. In GeoJSON, the character.
        pub fn column(&self) -> Option<usize> {
            self.location.column
        }

        /// The method of the [`Reader`](super::Reader) that bears on it, such as `id_column`. A program that
        /// offers the option can then name it in its own terms.
        pub fn hint(&self) -> Option<&'static str> {
            self.hint.map(Setting::name)
        }

        pub(crate) fn with_hint(self, hint: impl Into<Option<Setting>>) -> Self {
            Self { hint: hint.into(), ..self }
        }
    };
}

/// Why a file was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{location}: {message}")]
pub struct ReadError {
    pub(crate) location: Location,
    /// The kind of trouble.
    pub kind: ReadErrorKind,
    /// What was expected and what was found, for people.
    pub message: String,
    pub(crate) hint: Option<Setting>,
}

impl ReadError {
    place_and_hint!();
}

/// The kind of a [`ReadError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The file could not be opened or read.
    Io(std::io::ErrorKind),
    /// The file breaks the rules of its format, or holds a value that cannot be used.
    Invalid,
    /// The file can be read in two ways. An option of the [`Reader`](super::Reader) settles it.
    Ambiguous,
    /// The file is in a format that is not read.
    Unsupported,
    /// The file is beyond a limit.
    TooLarge,
}

/// A guess that a reader made, or a line that it passed over.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    pub(crate) location: Location,
    /// What was done, and how to change it.
    pub message: String,
    pub(crate) hint: Option<Setting>,
}

impl Warning {
    place_and_hint!();
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.location, self.message)
    }
}

/// Things of one kind that a reader passes over, which get one warning between them.
#[derive(Default)]
pub(super) struct Occurrences {
    first: Option<Location>,
    count: usize,
}

impl Occurrences {
    pub fn add(&mut self, place: impl FnOnce() -> Location) {
        self.first.get_or_insert_with(place);
        self.count += 1;
    }

    pub fn first(&self) -> Option<Location> {
        self.first.clone()
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// A warning at the first of them, with their number and then any `advice`.
    pub fn warning(self, what: &str, advice: &str) -> Option<Warning> {
        Some(self.first?.warning(format!("{what} ({} in all){advice}", self.count)))
    }
}

/// What follows every warning about skipped points.
pub(super) const RENUMBERED: &str = "; the numbers of the points count only those that are kept";

pub(super) type Result<T> = std::result::Result<T, ReadError>;

/// Enough of a cell to recognise it, and little enough to keep a message on one line.
const QUOTED_CHARS: usize = 60;

/// Text from a file as a message shows it: shortened, and with control characters escaped.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(QUOTED_CHARS) {
        _ if text.is_empty() => "nothing".to_owned(),
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
