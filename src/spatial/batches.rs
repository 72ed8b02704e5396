//! Answers that are found a batch at a time, while a writer takes them one by one.

use std::ops::Range;
use std::time::Instant;

use crate::control::{Control, Stage};
use crate::io::Format;
use crate::io::write::RouteRecord;
use crate::routing::{Closest, check_length};
use crate::{Error, Monitor, Result};

/// The distances that are found before any is written. More keeps the threads busier, and takes more
/// memory.
const DISTANCES_AT_ONCE: usize = 1 << 18;

/// The same for paths.
const PATHS_AT_ONCE: usize = 1 << 12;

/// The least sources of a batch of distances. A table is quickest for eight of them on each thread.
const LEAST_SOURCES: usize = 16;

/// How many routes were asked for, and what finding them took.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct RouteTally {
    /// The routes.
    pub routes: usize,
    /// Those of them that have no path.
    pub without_path: usize,
    /// The time of finding them, without that of writing them.
    pub seconds: f64,
    /// How many sources and targets were positions that had to be moved.
    pub snapped: usize,
    /// How far each position that was placed has moved: the sources, and then the targets. Nodes and
    /// refused positions are left out.
    pub snap_distances: Vec<f64>,
    /// The number and the distance of each source that a navigator moved, and then of each such target.
    pub moves: [Vec<(usize, f64)>; 2],
    /// An error for each source that could not be placed. Its routes have no path.
    pub refused_sources: Vec<Error>,
    /// The same for the targets.
    pub refused_targets: Vec<Error>,
}

/// Which sources go to which targets.
pub(super) enum Pairing {
    /// Each to the one with its own number.
    Own,
    All,
    /// Each to the nodes within this length.
    Within(f64),
    /// Each to those that it is closest to. A row of questions is then a target, and otherwise a source.
    Closest(Closest),
}

impl Pairing {
    /// [`Own`](Self::Own) if some numbers of sources and targets are `paired`, or else [`All`](Self::All).
    pub fn of(paired: bool, [sources, targets]: [usize; 2]) -> Result<Self> {
        if !paired {
            return Ok(Pairing::All);
        }
        check_length("targets, one for each source", sources, targets).map(|()| Pairing::Own)
    }
}

/// How much of a route is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    Length,
    Path,
}

impl Detail {
    /// What a format shows of a route. A picture of the closest sources shows no paths.
    pub fn of(format: Format, pairing: &Pairing) -> Result<Detail> {
        match format {
            Format::Svg if matches!(pairing, Pairing::Closest(_)) => Ok(Detail::Length),
            Format::Csv => Ok(Detail::Length),
            Format::GeoJson | Format::Svg => Ok(Detail::Path),
            _ => Err(Error::Unsupported { what: "this format", reason: "use CSV, GeoJSON or SVG" }),
        }
    }

    /// How many rows of `width` routes make a batch.
    fn rows_at_once(self, width: usize) -> usize {
        match self {
            Detail::Length if width > 1 => (DISTANCES_AT_ONCE / width).max(LEAST_SOURCES),
            _ => PATHS_AT_ONCE / width.max(1),
        }
    }
}

/// The answers to `rows` of questions, in order. After an error it ends, and `finish` tells.
pub(super) struct Batches<'a> {
    rows: Range<usize>,
    rows_at_once: usize,
    answer: Box<dyn FnMut(Range<usize>) -> Result<Vec<RouteRecord>> + 'a>,
    control: Control,
    batch: std::vec::IntoIter<RouteRecord>,
    tally: RouteTally,
    error: Option<Error>,
}

impl<'a> Batches<'a> {
    /// For so many sources and targets, and from the `tally` of earlier work on the same questions.
    pub fn new(
        pairing: &Pairing,
        [sources, targets]: [usize; 2],
        detail: Detail,
        tally: RouteTally,
        monitor: &Monitor,
        answer: impl FnMut(Range<usize>) -> Result<Vec<RouteRecord>> + 'a,
    ) -> Self {
        let (rows, width) = match pairing {
            Pairing::Own => (sources, 1),
            Pairing::Closest(_) => (targets, 1),
            Pairing::All | Pairing::Within(_) => (sources, targets),
        };
        Batches {
            rows: 0..rows,
            rows_at_once: detail.rows_at_once(width).max(1),
            answer: Box::new(answer),
            control: Control::of(monitor),
            batch: Vec::new().into_iter(),
            tally,
            error: None,
        }
    }

    /// Answers all that is left.
    pub fn finish(mut self) -> Result<RouteTally> {
        while self.refill() {}
        self.error.map_or(Ok(self.tally), Err)
    }

    /// Whether there was another batch.
    fn refill(&mut self) -> bool {
        if self.rows.is_empty() || self.error.is_some() {
            return false;
        }
        let Range { start, end } = self.rows;
        self.rows.start = end.min(start + self.rows_at_once);
        let clock = Instant::now();
        let reported = self.control.report(Stage::Rows, start, end);
        match reported.and_then(|()| (self.answer)(start..self.rows.start)) {
            Ok(batch) => {
                self.tally.seconds += clock.elapsed().as_secs_f64();
                self.tally.routes += batch.len();
                self.tally.without_path += batch.iter().filter(|it| it.length.is_none()).count();
                self.batch = batch.into_iter();
            }
            Err(error) => self.error = Some(error),
        }
        self.error.is_none()
    }
}

impl Iterator for Batches<'_> {
    type Item = RouteRecord;

    fn next(&mut self) -> Option<RouteRecord> {
        while self.batch.len() == 0 && self.refill() {}
        self.batch.next()
    }
}
