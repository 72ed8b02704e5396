//! What a caller can impose on a long computation: a progress hook and a size limit.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::{Error, Result, limits};

/// The part of a construction or a measurement that is running.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Finding edges or paths point by point.
    Points,
    /// Finding the edges of a decomposition's pairs, or the paths of far pairs.
    Pairs,
}

/// A report to the hook of [`Builder::on_progress`](crate::Builder::on_progress).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The part that is running.
    pub stage: Stage,
    /// Units of work done in this stage.
    pub done: usize,
    /// Units of work known so far in this stage. It may grow.
    pub total: usize,
}

pub(crate) type Hook = Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// Handed to every construction, which reports to it and stops when it returns an error.
#[derive(Clone)]
pub(crate) struct Control {
    pub hook: Option<Hook>,
    pub size_limit: usize,
}

impl Default for Control {
    fn default() -> Self {
        Control { hook: None, size_limit: limits::DEFAULT_SIZE_LIMIT }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("size_limit", &self.size_limit).finish_non_exhaustive()
    }
}

impl Control {
    /// Tells the hook how far the work is, and fails if it asks to stop.
    pub fn report(&self, stage: Stage, done: usize, total: usize) -> Result<()> {
        match &self.hook {
            Some(hook) if hook(Progress { stage, done, total }).is_break() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    /// Fails once `count` stored edges or pairs are more than the caller allows.
    pub fn check_size(&self, what: &'static str, count: usize) -> Result<()> {
        if count > self.size_limit {
            return Err(Error::SizeLimit { what, limit: self.size_limit });
        }
        Error::check_count(what, count, limits::MAX_EDGES)
    }
}
