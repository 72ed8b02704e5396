//! The processor time and the memory of some work.

use cpu_time::ProcessTime;

#[global_allocator]
static MEMORY: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

pub struct Measured<R> {
    pub result: R,
    /// Of all threads together.
    pub seconds: f64,
    /// The most that was allocated at once, beyond what was before.
    pub megabytes: f64,
}

pub fn once<R>(work: impl FnOnce() -> R) -> Measured<R> {
    let before = MEMORY.current_usage();
    MEMORY.reset_peak_usage();
    let start = ProcessTime::now();
    let result = work();
    let megabytes = (MEMORY.peak_usage() - before) as f64 / 1e6;
    Measured { result, seconds: start.elapsed().as_secs_f64(), megabytes }
}

/// The best of up to five runs, and of fewer where they would take over two seconds.
pub fn measure<R>(mut work: impl FnMut() -> R) -> Measured<R> {
    let start = ProcessTime::now();
    let mut best = once(&mut work);
    for _ in (1..5).take_while(|_| start.elapsed().as_secs() < 2) {
        best.seconds = best.seconds.min(once(&mut work).seconds);
    }
    best
}
