//! The time and memory of some work, measured as `measure.py` does.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use cpu_time::ProcessTime;
use geospanner::io::Text;

/// Our side of a job. Any other is a peer.
pub const OURS: &str = "Rust";

/// Work is repeated for this long or so many runs, and its best time counts.
const PATIENCE: Duration = Duration::from_millis(250);
const RUNS: usize = 7;

unsafe extern "C" {
    safe fn malloc_trim(pad: usize) -> i32;
}

pub struct Bench {
    pub folder: PathBuf,
    pub jobs: Vec<String>,
}

impl Bench {
    pub fn wants(&self, job: &str) -> bool {
        self.jobs.iter().any(|it| it == job)
    }

    pub fn open(&self, name: &str) -> Text {
        Text::open(self.folder.join(name)).unwrap()
    }

    /// The rows of a CSV file of numbers.
    pub fn rows<const N: usize>(&self, name: &str) -> Vec<[f64; N]> {
        let text = std::fs::read_to_string(self.folder.join(name)).unwrap();
        let cells = text.lines().skip(1).flat_map(|line| line.split(',').take(N));
        cells.map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>().as_chunks().0.to_vec()
    }

    /// If the job is wanted, times `work` on what `given` makes anew for each run, and prints that with the `answer`
    /// of its result. The memory is that of the first run.
    pub fn time<G, R>(
        &self,
        job: &str,
        side: &str,
        mut given: impl FnMut() -> G,
        mut work: impl FnMut(G) -> R,
        answer: impl FnOnce(R) -> f64,
    ) {
        if !self.wants(job) {
            return;
        }
        let [mut clock, mut processor] = [f64::INFINITY; 2];
        let mut run = |input| {
            let starts = (Instant::now(), ProcessTime::now());
            let result = std::hint::black_box(work(input));
            clock = clock.min(starts.0.elapsed().as_secs_f64());
            processor = processor.min(starts.1.elapsed().as_secs_f64());
            result
        };
        let input = given();
        malloc_trim(0);
        std::fs::write("/proc/self/clear_refs", "5").unwrap();
        let (before, start) = (peak_bytes(), Instant::now());
        let result = run(input);
        let bytes = peak_bytes() - before;
        for _ in (1..RUNS).take_while(|_| start.elapsed() < PATIENCE) {
            run(given());
        }
        println!("{job}\t{side}\t{clock}\t{processor}\t{bytes}\t{}", answer(result));
    }
}

/// The most resident memory since the peak was reset.
fn peak_bytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let kibibytes = status.split_once("VmHWM:").unwrap().1.split_whitespace().next();
    1024.0 * kibibytes.unwrap().parse::<f64>().unwrap()
}

/// The answer of work that has none to compare.
pub fn nothing<R>(_: R) -> f64 {
    f64::NAN
}

/// One number for a list of lengths, in which their places count too.
pub fn digest(lengths: impl IntoIterator<Item = Option<f64>>) -> f64 {
    let weighted = lengths.into_iter().zip((1..8).cycle());
    weighted.filter_map(|(length, weight)| Some(length? * f64::from(weight))).sum()
}
