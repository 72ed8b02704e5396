//! What a caller can impose on a long computation: a progress hook and a size limit.

use std::fmt;
use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::{Error, Result, limits};

/// The part of a construction or a measurement that is running.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Finding edges or paths point by point.
    Points,
    /// Finding the edges of a decomposition's pairs, or the paths of far pairs.
    Pairs,
    /// Building a pair decomposition.
    Decomposition,
    /// Merging the pairs of a decomposition.
    Reduction,
    /// Cutting a graph along rings.
    Cuts,
    /// Eliminating the nodes of a router.
    Contraction,
    /// Weighing the arcs of a router.
    Customization,
    /// Deciding the edges of a graph that is pruned.
    Edges,
    /// Measuring the detours from a sample of the nodes.
    Samples,
}

/// A report to the hook of [`Builder::on_progress`](crate::Builder::on_progress) and its like.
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

/// A caller's progress hook. It only ever sees reports, so a panic leaves nothing of ours half
/// done.
#[derive(Clone)]
pub(crate) struct Hook(Arc<AssertUnwindSafe<Box<HookFn>>>);

type HookFn = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

impl PartialEq for Hook {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Handed to every construction, which reports to it and stops when it returns an error.
#[derive(Clone, PartialEq)]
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
    pub fn set_hook(&mut self, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) {
        self.hook = Some(Hook(Arc::new(AssertUnwindSafe(Box::new(hook)))));
    }

    /// Starts a stage of about `total` units, which any thread may count.
    pub fn counter(&self, stage: Stage, total: usize) -> Counter<'_> {
        Counter { control: self, stage, done: AtomicUsize::new(0), total }
    }

    /// Tells the hook how far the work is, and fails if it asks to stop.
    pub fn report(&self, stage: Stage, done: usize, total: usize) -> Result<()> {
        match &self.hook {
            Some(Hook(hook)) if hook.0(Progress { stage, done, total }).is_break() => {
                Err(Error::Cancelled)
            }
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

/// The work done in one stage.
pub(crate) struct Counter<'a> {
    control: &'a Control,
    stage: Stage,
    done: AtomicUsize,
    total: usize,
}

impl Counter<'_> {
    /// Counts some more work, and fails if the hook asks to stop.
    pub fn add(&self, units: usize) -> Result<()> {
        let done = self.done.fetch_add(units, Ordering::Relaxed).saturating_add(units);
        self.control.report(self.stage, done, self.total.max(done))
    }
}
