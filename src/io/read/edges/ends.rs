//! From the ends that an edge file names to the numbers of points.
//!
//! Ends may be numbers or ids, so every reading is followed until it fails. Of those that remain, the
//! lines or the edges of the graph must pick one, or they must agree.

use std::cell::OnceCell;
use std::collections::HashMap;

use crate::io::error::{Location, ReadError, Result, Setting, quoted};
use crate::io::{Ends, Labels, Naming, PointSet};

/// Stands for an id that several points have.
const SHARED: u32 = u32::MAX;

/// Lines pick a reading if every other leaves their ends more than so many times as far from the points.
const CLEAR_FACTOR: f64 = 4.0;

const LABELS: [Naming; 3] = [Naming::Ids, Naming::OtherIds, Naming::Names];

/// The points that edges may join.
pub(in crate::io::read) struct EndPoints<'a> {
    pub count: usize,
    pub set: &'a PointSet,
    indices: [OnceCell<HashMap<&'a str, u32>>; 3],
}

impl<'a> EndPoints<'a> {
    pub fn new(set: &'a PointSet) -> Self {
        EndPoints { count: set.geometry.len(), set, indices: Default::default() }
    }

    fn labels(&self, naming: Naming) -> Option<&'a Labels> {
        match naming {
            Naming::Ids => self.set.ids.as_ref(),
            Naming::OtherIds => self.set.other_ids.as_ref(),
            Naming::Names => self.set.names.as_ref(),
            Naming::Numbers | Naming::FromOne => None,
        }
    }

    fn look_up(&self, naming: Naming, label: &str) -> Option<u32> {
        let labels = self.labels(naming)?;
        let index = self.indices[naming as usize].get_or_init(|| {
            let mut index = HashMap::with_capacity(self.count);
            let named = labels.iter().take(self.count).zip(0..).filter(|(it, _)| !it.is_empty());
            for (label, point) in named {
                index.entry(label).and_modify(|it| *it = SHARED).or_insert(point);
            }
            index
        });
        // pandas writes the whole numbers of a column with gaps as 4001.0, in either file.
        let respelled = || match label.strip_suffix(".0") {
            Some(whole) => index.get(whole),
            None => index.get(&*format!("{label}.0")),
        };
        index.get(label).or_else(respelled).copied()
    }

    /// Whether some point has this id or name.
    pub fn has_label(&self, label: &str) -> bool {
        LABELS.into_iter().any(|it| self.look_up(it, label).is_some())
    }

    /// The one point that `end` names.
    pub fn find(&self, naming: Naming, end: &str) -> Option<u32> {
        let found = match naming {
            Naming::Numbers => whole_number(end),
            Naming::FromOne => whole_number(end)?.checked_sub(1),
            Naming::Ids | Naming::OtherIds | Naming::Names => self.look_up(naming, end),
        };
        found.filter(|&point| (point as usize) < self.count)
    }

    /// What a file settles by the `names` of its ends, as `source_id` does, or by being the writer's own.
    pub fn stated_by(&self, names: Option<[&str; 2]>, is_own: bool) -> Option<Ends> {
        if names?.iter().all(|name| name.to_lowercase().ends_with("id")) {
            self.labels(Naming::Ids).or(self.labels(Naming::OtherIds)).map(|_| Ends::Ids)
        } else {
            is_own.then_some(Ends::Numbers)
        }
    }

    /// The readings to try, best first, if the caller or the file has `settled` one or not.
    pub fn namings(&self, settled: Option<Ends>) -> Vec<Naming> {
        let labelled = LABELS.into_iter().filter(|&it| self.labels(it).is_some());
        let labelled: Vec<_> = labelled.collect();
        match settled {
            Some(Ends::Numbers) => vec![Naming::Numbers],
            Some(Ends::Ids) if self.labels(Naming::Ids).is_none() => {
                [labelled, vec![Naming::FromOne]].concat()
            }
            Some(Ends::Ids) => labelled,
            None => [vec![Naming::Numbers], labelled].concat(),
        }
    }

    /// Why `end` names no point in any of these ways.
    fn complaint(&self, namings: &[Naming], end: &str, place: Location) -> ReadError {
        let invalid = |message: String| place.invalid(message);
        let Some(last) = self.count.checked_sub(1) else {
            return invalid("found an edge, but there are no points".to_owned());
        };
        if namings.iter().any(|&naming| self.look_up(naming, end) == Some(SHARED)) {
            return invalid(format!("several points are called {}", quoted(end)));
        }
        let wanted = namings.iter().map(|naming| match naming {
            Naming::Numbers => format!("the number of a point, from 0 to {last}"),
            Naming::FromOne => format!("the number of a point, from 1 to {}", self.count),
            Naming::Ids | Naming::OtherIds => "the id of a point".to_owned(),
            Naming::Names => "the name of a point".to_owned(),
        });
        let (advice, hint) = match self.labels(Naming::Ids) {
            None if whole_number(end) == Some(self.count as u32) => {
                ("; does the file count from 1? Ends that are read as ids do", Some(Setting::Ends))
            }
            None => {
                ("; the points have no ids, unless their column is chosen", Some(Setting::IdColumn))
            }
            _ => ("", None),
        };
        let mut wanted: Vec<_> = wanted.collect();
        wanted.dedup();
        let wanted = wanted.join(", or ");
        invalid(format!("expected {wanted}, but found {}{advice}", quoted(end))).with_hint(hint)
    }
}

/// NumPy writes whole numbers as 1.000e+00.
fn whole_number(cell: &str) -> Option<u32> {
    cell.parse().ok().or_else(|| {
        let number = cell.parse::<f64>().ok()?;
        Some(number as u32).filter(|&whole| f64::from(whole) == number)
    })
}

/// The ends of a file so far, in each reading that still works.
pub(in crate::io::read) struct EndReader<'a, 'b> {
    points: &'a EndPoints<'b>,
    readings: Vec<Reading>,
}

struct Reading {
    naming: Naming,
    ends: Vec<u32>,
}

impl<'a, 'b> EndReader<'a, 'b> {
    pub fn new(points: &'a EndPoints<'b>, settled: Option<Ends>) -> Self {
        let namings = points.namings(settled).into_iter();
        EndReader {
            points,
            readings: namings.map(|naming| Reading { naming, ends: Vec::new() }).collect(),
        }
    }

    pub fn push(&mut self, end: &str, place: impl FnOnce() -> Location) -> Result<()> {
        let mut failed = Vec::new();
        self.readings.retain_mut(|Reading { naming, ends }| {
            let found = self.points.find(*naming, end);
            ends.extend(found);
            failed.extend(found.is_none().then_some(*naming));
            found.is_some()
        });
        if self.readings.is_empty() {
            Err(self.points.complaint(&failed, end, place()))
        } else {
            Ok(())
        }
    }

    /// Keeps the readings that leave the least `gap` between the ends and their lines.
    pub fn keep_closest(&mut self, gap: impl Fn(&[u32]) -> f64) {
        if self.readings.len() > 1 {
            let least = self.readings.iter().map(|it| gap(&it.ends)).fold(f64::INFINITY, f64::min);
            self.readings.retain(|it| !least.is_finite() || gap(&it.ends) <= CLEAR_FACTOR * least);
        }
    }

    /// The ends, and their reading if no other fits. Points are named as the edges of their graph name them,
    /// where that works. Ids go before names.
    pub fn finish(mut self, file: Location) -> Result<(Vec<u32>, Option<Naming>)> {
        let is_known = |it: &Reading| Some(it.naming) == self.points.set.named_by;
        if self.readings.iter().any(is_known) {
            self.readings.retain(is_known);
        }
        let mut readings = self.readings.into_iter();
        let Some(best) = readings.next() else { return Ok((Vec::new(), None)) };
        let is_rival = |it: &Reading| {
            best.naming == Naming::Numbers || matches!(it.naming, Naming::Ids | Naming::OtherIds)
        };
        let rivals: Vec<Reading> = readings.filter(is_rival).collect();
        match rivals.iter().find(|it| it.ends != best.ends) {
            None => Ok((best.ends, rivals.is_empty().then_some(best.naming))),
            Some(_) if best.naming == Naming::Numbers => Err(file.ambiguous(
                "the ends would do as numbers of points, from 0, and as ids, with other points; say which they are",
                Setting::Ends,
            )),
            Some(_) => Err(file.ambiguous("the points have two kinds of id, which both fit; choose one", Setting::IdColumn)),
        }
    }
}
