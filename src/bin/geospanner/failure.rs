//! Why a command stops with status 2.

use geospanner::Error;
use geospanner::io::ReadError;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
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

/// The option that does what the library's message advises.
fn hint(error: &Error) -> &'static str {
    match error {
        Error::SizeLimit { .. } => " with --size-limit",
        Error::PointInObstacle { .. } => "; --snap moves such points to the nearest shore",
        _ => "",
    }
}
