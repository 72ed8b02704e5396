//! Long calls: on threads of our own, without the interpreter's lock, and open to Ctrl-C.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use geospanner::{Monitor, Progress};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::Result;

/// How long the caller sleeps between looks at signals and progress. Less answers Ctrl-C sooner, and
/// takes the interpreter's lock more often.
const POLL: Duration = Duration::from_millis(50);

/// A function of the stage, the work done and the work known, or `None`.
pub type Reporter<'py> = Option<Bound<'py, PyAny>>;

struct Threads {
    /// 0 leaves the number to rayon.
    count: usize,
    pool: Option<Arc<ThreadPool>>,
    /// The process that started the pool. A forked child has the pool, but none of its threads.
    process: u32,
}

/// It is locked only under the interpreter's lock, so no fork finds it locked.
static THREADS: Mutex<Threads> = Mutex::new(Threads { count: 0, pool: None, process: 0 });

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn own_threads(_: Python<'_>) -> MutexGuard<'static, Threads> {
    let mut threads = lock(&THREADS);
    let process = std::process::id();
    if threads.process != process {
        // Dropping the parent's pool would wait for locks that its threads may have held.
        std::mem::forget(threads.pool.take());
        threads.process = process;
    }
    threads
}

/// The threads of this process. All that may reach rayon runs on them, and never on its global pool,
/// which cannot be replaced after a fork.
pub fn pool(py: Python<'_>) -> PyResult<Arc<ThreadPool>> {
    let mut threads = own_threads(py);
    if let Some(pool) = &threads.pool {
        return Ok(pool.clone());
    }
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads.count)
        .thread_name(|number| format!("geospanner-{number}"))
        .build()
        .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    Ok(threads.pool.insert(Arc::new(pool)).clone())
}

#[pyfunction]
pub fn set_threads(py: Python<'_>, count: usize) {
    let mut threads = own_threads(py);
    threads.count = count;
    threads.pool = None;
}

/// Runs `work` on the pool, and waits for it.
///
/// If a signal's handler or the `reporter` raises, the monitor is cancelled and the exception is passed
/// on at once. The work owns all that it uses, so it can be left to wind down alone.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    reporter: Reporter<'_>,
    work: impl FnOnce(&Monitor) -> Result<T> + Send + 'static,
) -> Result<T> {
    let latest = Arc::new(Mutex::new(None));
    let monitor = if reporter.is_some() { recording(latest.clone()) } else { Monitor::default() };
    let (sender, mut receiver) = mpsc::channel();
    let worker_monitor = monitor.clone();
    pool(py)?.spawn(move || {
        // Nobody listens after an interruption.
        let _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(&worker_monitor))));
    });
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(POLL)) {
            Ok(Ok(result)) => return report(&reporter, &latest).map_err(Into::into).and(result),
            Err(RecvTimeoutError::Timeout) => {}
            Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("a bug in geospanner stopped the call").into());
            }
        }
        py.check_signals()
            .and_then(|()| report(&reporter, &latest))
            .inspect_err(|_| monitor.cancel())?;
    }
}

/// The workers only leave their reports here, and so never wait for Python.
fn recording(latest: Arc<Mutex<Option<Progress>>>) -> Monitor {
    Monitor::new(move |progress| {
        *lock(&latest) = Some(progress);
        ControlFlow::Continue(())
    })
}

fn report(reporter: &Reporter<'_>, latest: &Mutex<Option<Progress>>) -> PyResult<()> {
    let progress = lock(latest).take();
    if let (Some(reporter), Some(Progress { stage, done, total, .. })) = (reporter, progress) {
        reporter.call1((format!("{stage:?}"), done, total))?;
    }
    Ok(())
}
