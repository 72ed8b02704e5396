//! Why a command stops with status 2, and the options that the library's messages point to.

use geospanner::Error;
use geospanner::io::ReadError;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}{hint}", hint = see(.0.hint()))]
    Read(#[from] ReadError),
    #[error("{0}{hint}", hint = hint(.0))]
    Refused(#[from] Error),
    #[error("cannot write {target}: {cause}")]
    Write { target: String, cause: std::io::Error },
    #[error("cannot start the threads: {0}")]
    Threads(rayon::ThreadPoolBuildError),
    #[error("{0}")]
    Usage(String),
}

pub fn usage<T>(message: impl ToString) -> Result<T> {
    Err(Failure::Usage(message.to_string()))
}

/// Each setting of the reader is the option of the same name.
pub fn see(setting: Option<&str>) -> String {
    match setting {
        Some("ends") => " (see --ends ids and --ends numbers)".to_owned(),
        Some("one_way") => " (see --one-way truth and --one-way codes)".to_owned(),
        Some(setting) => format!(" (see --{})", setting.replace('_', "-")),
        None => String::new(),
    }
}

fn hint(error: &Error) -> &'static str {
    match error {
        Error::SizeLimit { .. } => " with --size-limit",
        Error::FarFromNetwork { .. } | Error::FarFromShore { .. } => " (see --snap-limit)",
        Error::ShortWeight { .. } => " (see --length-scale and --ignore-lengths)",
        Error::WeightUnit { .. } => " (see --length-scale, --ignore-lengths and --speed)",
        Error::Unsupported { reason, .. } if reason.contains("the speed") => " (see --speed)",
        Error::PointInObstacle { .. } => {
            "; --snap moves such points, and any within a clearance, to the nearest shore"
        }
        Error::Named { what: "position", cause, .. } => hint(cause),
        Error::TooMany { what, .. } if what.contains("point numbers") => {
            "; lower -s, raise --size-limit, or use --json without -o for the counts alone"
        }
        _ => "",
    }
}
