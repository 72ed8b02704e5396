//! A progress bar on standard error, drawn only on a terminal and cleared when dropped.

use std::ops::ControlFlow;
use std::time::Duration;

use geospanner::{Progress, Stage};
use indicatif::{ProgressBar, ProgressStyle};

use crate::failure::Result;

/// The time between two turns of the spinner.
const TICK: Duration = Duration::from_millis(120);

pub struct Bar(ProgressBar);

impl Bar {
    /// A spinner, which turns into a bar once its hook hears how much work there is.
    pub fn new(activity: &'static str) -> Self {
        let bar = ProgressBar::new_spinner().with_style(style("{spinner} {msg} {elapsed}"));
        if !bar.is_hidden() {
            bar.set_message(activity);
            bar.enable_steady_tick(TICK);
        }
        Bar(bar)
    }

    pub fn show(&self, what: &'static str, done: usize, total: usize) {
        show(&self.0, what, done, total);
    }

    pub fn hook(&self) -> impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static {
        let bar = self.0.clone();
        move |progress| {
            let what = match progress.stage {
                Stage::Points => "points",
                Stage::Edges => "edges",
                Stage::Samples => "sample",
                Stage::Cuts => "cuts",
                Stage::Contraction | Stage::Customization => "arcs",
                _ => "pairs",
            };
            show(&bar, what, progress.done, progress.total);
            ControlFlow::Continue(())
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// Runs `work` under a bar, and returns its result with the seconds that it took.
pub fn timed<T>(activity: &'static str, work: impl FnOnce(&Bar) -> Result<T>) -> Result<(T, f64)> {
    let (bar, start) = (Bar::new(activity), std::time::Instant::now());
    Ok((work(&bar)?, start.elapsed().as_secs_f64()))
}

fn show(bar: &ProgressBar, what: &'static str, done: usize, total: usize) {
    if bar.length().is_none() {
        bar.set_style(style("{spinner} {msg:6} {wide_bar} {percent:>3}% {elapsed}"));
    }
    bar.set_message(what);
    bar.set_length(total as u64);
    bar.set_position(done as u64);
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}
