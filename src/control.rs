//! What a caller can impose on a long computation: a monitor and a size limit.

use std::fmt;
use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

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
    /// Deciding the edges of a graph that is pruned, or measuring them against a subgraph.
    Edges,
    /// Measuring the trips from a sample of the nodes.
    Samples,
    /// Sorting the points of a metric into nets.
    Nets,
    /// Joining points into their minimum spanning tree.
    SpanningTree,
    /// Filling or checking the rows of a table of distances.
    Rows,
    /// Checking polygons, and finding what lies outside them.
    Polygons,
    /// Searching for a shorter spanner.
    Lightening,
    /// Choosing new links for a network.
    Links,
}

/// A report to the hook of a [`Monitor`].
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

/// Hears how far long calls are, and can cancel them.
///
/// Every builder and meter takes one in its method `monitor`. A cancelled call ends with
/// [`Error::Cancelled`]. Clones are cheap and are the same monitor, so one thread can keep a clone
/// to stop the work of another. The default monitor has no hook.
///
/// ```
/// use std::ops::ControlFlow;
/// use geospanner::{Builder, Error, Monitor, StretchMeter};
///
/// let monitor = Monitor::new(|progress| {
///     eprintln!("{:?}: {} of {}", progress.stage, progress.done, progress.total);
///     ControlFlow::Continue(())
/// });
/// let graph = Builder::new(1.1).monitor(&monitor).build(&[[0.0, 0.0], [1.0, 2.0]])?;
///
/// monitor.cancel();
/// let measured = StretchMeter::new().monitor(&monitor).stretch(&graph);
/// assert_eq!(measured.err(), Some(Error::Cancelled));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Monitor(Arc<MonitorState>);

#[derive(Default)]
struct MonitorState {
    /// It only ever sees reports, so a panic in it leaves nothing of ours half done.
    hook: Option<AssertUnwindSafe<Box<Hook>>>,
    is_cancelled: AtomicBool,
}

type Hook = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

impl Monitor {
    /// A monitor that calls `hook` now and then, from any thread. If the hook returns `Break`, the
    /// call that reported stops. That does not [`cancel`](Self::cancel) the monitor, so other calls
    /// go on.
    pub fn new(hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        let hook: Box<Hook> = Box::new(hook);
        Monitor(Arc::new(MonitorState {
            hook: Some(AssertUnwindSafe(hook)),
            is_cancelled: AtomicBool::new(false),
        }))
    }

    /// Stops every call that has this monitor or a clone of it, running or yet to come. It does not
    /// wait for them, and cannot be undone.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called on this monitor or a clone of it.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Ordering::Relaxed)
    }

    /// The flag is read after the hook too, which may itself have cancelled.
    fn report(&self, progress: Progress) -> Result<()> {
        let breaks = || self.0.hook.as_ref().is_some_and(|hook| hook.0(progress).is_break());
        if self.is_cancelled() || breaks() || self.is_cancelled() {
            return Err(Error::Cancelled);
        }
        Ok(())
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor")
            .field("is_cancelled", &self.is_cancelled())
            .finish_non_exhaustive()
    }
}

/// Writes the method `monitor` for a builder, given the path of its [`Control`] field. Doc
/// comments before the path are added to its own.
macro_rules! monitor_setter {
    ($(#[$more:meta])* $($field:ident).+) => {
        /// Reports progress to `monitor`, which can stop the work with
        /// [`Error::Cancelled`](crate::Error::Cancelled). It replaces any earlier monitor.
        $(#[$more])*
        pub fn monitor(mut self, monitor: &$crate::Monitor) -> Self {
            self.$($field).+.monitor = Some(monitor.clone());
            self
        }
    };
}
pub(crate) use monitor_setter;

/// Handed to every construction, which reports to it and stops when it returns an error.
#[derive(Clone)]
pub(crate) struct Control {
    pub monitor: Option<Monitor>,
    pub size_limit: usize,
}

impl Default for Control {
    fn default() -> Self {
        Control { monitor: None, size_limit: limits::DEFAULT_SIZE_LIMIT }
    }
}

impl PartialEq for Control {
    fn eq(&self, other: &Self) -> bool {
        let identity = |control: &Self| control.monitor.as_ref().map(|it| Arc::as_ptr(&it.0));
        identity(self) == identity(other) && self.size_limit == other.size_limit
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("size_limit", &self.size_limit).finish_non_exhaustive()
    }
}

impl Control {
    /// Reports to `monitor`, under the default size limit.
    pub fn of(monitor: &Monitor) -> Self {
        Control { monitor: Some(monitor.clone()), ..Control::default() }
    }

    /// The same monitor under another size limit.
    pub fn with_size_limit(&self, size_limit: usize) -> Self {
        Control { monitor: self.monitor.clone(), size_limit }
    }

    /// For a trial on a sample, whose counts say nothing of the whole. It can be cancelled like the
    /// rest, but each of its reports reads as the start of a `stage` of `total` units.
    pub fn for_trial(&self, stage: Stage, total: usize) -> Self {
        let start = Progress { stage, done: 0, total };
        let monitor = self.monitor.clone().map(|outer| {
            Monitor::new(move |_| match outer.report(start) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            })
        });
        Control { monitor, size_limit: self.size_limit }
    }

    /// Starts a stage of about `total` units, which any thread may count.
    pub fn counter(&self, stage: Stage, total: usize) -> Counter<'_> {
        Counter { control: self, stage, done: AtomicUsize::new(0), total }
    }

    /// Tells the monitor how far the work is, and fails if it asks to stop.
    pub fn report(&self, stage: Stage, done: usize, total: usize) -> Result<()> {
        match &self.monitor {
            Some(monitor) => monitor.report(Progress { stage, done, total }),
            None => Ok(()),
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
    /// Counts some more work, and fails if the monitor asks to stop.
    pub fn add(&self, units: usize) -> Result<()> {
        let done = self.done.fetch_add(units, Ordering::Relaxed).saturating_add(units);
        self.control.report(self.stage, done, self.total.max(done))
    }

    /// Counts nothing, and fails if the monitor asks to stop.
    pub fn stop_if_cancelled(&self) -> Result<()> {
        self.add(0)
    }

    /// Counts for one task whose units differ widely in cost.
    pub fn pacer(&self) -> Pacer<'_> {
        Pacer { counter: self, units: 0, steps: 0 }
    }
}

/// The steps, such as nodes searched or distances measured, between two reports of a [`Pacer`].
/// Fewer stop sooner, and call the hook more often.
const STEPS_PER_REPORT: usize = 1 << 16;

/// Holds the units of one task back until they have cost enough to be worth a report.
pub(crate) struct Pacer<'a> {
    counter: &'a Counter<'a>,
    units: usize,
    steps: usize,
}

impl Pacer<'_> {
    /// Counts `units` that took about `steps`, and fails if the monitor asks to stop.
    #[inline]
    pub fn add(&mut self, units: usize, steps: usize) -> Result<()> {
        self.units += units;
        self.steps = self.steps.saturating_add(steps);
        if self.steps < STEPS_PER_REPORT {
            return Ok(());
        }
        self.steps = 0;
        self.counter.add(std::mem::take(&mut self.units))
    }

    /// Reports what is still held back.
    pub fn finish(self) -> Result<()> {
        self.counter.add(self.units)
    }
}
