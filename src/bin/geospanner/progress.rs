//! A progress bar on standard error, drawn only on a terminal and cleared at the end.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use geospanner::Monitor;
use indicatif::{ProgressBar, ProgressStyle};

/// The time between two turns of the spinner.
const TICK: Duration = Duration::from_millis(120);

/// Runs `work` under a spinner, which turns into a bar once the monitor hears how much there is to do.
pub fn shown<T>(activity: &'static str, work: impl FnOnce(&Monitor) -> T) -> T {
    let bar = ProgressBar::new_spinner().with_style(style("{spinner} {msg} {elapsed}"));
    if bar.is_hidden() {
        return work(&Monitor::default());
    }
    bar.set_message(activity);
    bar.enable_steady_tick(TICK);
    let own = bar.clone();
    let result = work(&Monitor::new(move |progress| {
        if own.length().is_none() {
            own.set_style(style("{spinner} {msg:14} {wide_bar} {percent:>3}% {elapsed}"));
        }
        own.set_message(format!("{:?}", progress.stage).to_lowercase());
        own.set_length(progress.total as u64);
        own.set_position(progress.done as u64);
        ControlFlow::Continue(())
    }));
    bar.finish_and_clear();
    result
}

/// Like [`shown`], and gives the result with the seconds that it took.
pub fn timed<T>(
    activity: &'static str,
    work: impl FnOnce(&Monitor) -> geospanner::Result<T>,
) -> geospanner::Result<(T, f64)> {
    let start = Instant::now();
    Ok((shown(activity, work)?, start.elapsed().as_secs_f64()))
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}
