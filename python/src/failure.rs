//! The library's errors as Python's exceptions.

use std::io;

use geospanner::io::{ReadError, ReadErrorKind};
use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

/// An exception that any thread can make, and that `?` makes of the library's errors.
pub struct Failure(PyErr);

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    /// A `ValueError`.
    pub fn invalid(message: impl ToString) -> Self {
        Failure(PyValueError::new_err(message.to_string()))
    }
}

/// The one of `all` that has a `name`, for the keyword `option`.
pub fn named<T: Copy>(
    option: &str,
    name: &str,
    all: &[T],
    name_of: impl Fn(T) -> &'static str,
) -> Result<T> {
    all.iter().copied().find(|&it| name_of(it) == name).ok_or_else(|| {
        let names: Vec<String> = all.iter().map(|&it| format!("'{}'", name_of(it))).collect();
        Failure::invalid(format!("{option} must be one of {}, not '{name}'", names.join(", ")))
    })
}

/// Which of two `names` the keyword `option` has.
pub fn is_second(option: &str, name: &str, names: [&'static str; 2]) -> Result<bool> {
    named(option, name, &[false, true], |it| names[usize::from(it)])
}

/// A reader's message, and the keyword that bears on it.
pub fn with_hint(message: impl ToString, hint: Option<&str>) -> String {
    let message = message.to_string();
    match hint {
        None => message,
        Some("geo") => format!("{message} (see geo=True)"),
        Some("flat") => format!("{message} (see geo=False)"),
        Some(setting) => format!("{message} (see {setting}=)"),
    }
}

/// The keyword that would mend an error.
pub fn keyword(error: &geospanner::Error) -> Option<&'static str> {
    match error {
        geospanner::Error::PointInObstacle { .. } => Some("snap"),
        geospanner::Error::FarFromShore { .. } => Some("snap_limit"),
        geospanner::Error::WeightUnit { .. } => Some("speed"),
        geospanner::Error::Unsupported { reason, .. } if reason.contains("the speed") => {
            Some("speed")
        }
        geospanner::Error::Named { what: "position", cause, .. } => keyword(cause),
        _ => None,
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Failure(error)
    }
}

impl From<geospanner::Error> for Failure {
    fn from(error: geospanner::Error) -> Self {
        Failure::invalid(with_hint(&error, keyword(&error)))
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::InvalidInput {
            return Failure::invalid(error);
        }
        Failure(error.into())
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        match error.kind {
            ReadErrorKind::Io(kind) => io::Error::new(kind, error.to_string()).into(),
            _ => Failure::invalid(with_hint(&error, error.hint())),
        }
    }
}
