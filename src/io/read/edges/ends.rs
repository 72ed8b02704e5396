//! From the ends that an edge file names to the numbers of points.
//!
//! Ends are numbers wherever that reading works, and ids where only that one does. So both readings
//! are followed until one fails.

use std::cell::OnceCell;
use std::collections::HashMap;

use crate::io::error::{Location, ReadError, Result, Setting, Warning, quoted};
use crate::io::{Ends, Labels, PointSet};

/// Stands for an id that several points have.
const SHARED: u32 = u32::MAX;

/// The points that edges may join.
pub(in crate::io::read) struct EndPoints<'a> {
    pub count: usize,
    pub set: Option<&'a PointSet>,
    indices: [OnceCell<HashMap<&'a str, u32>>; 2],
}

/// One way to read ends.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::io::read) enum Naming {
    Numbers,
    FromOne,
    Ids,
    Names,
}

impl<'a> EndPoints<'a> {
    pub fn new(count: usize, set: Option<&'a PointSet>) -> Self {
        EndPoints { count, set, indices: Default::default() }
    }

    fn labels(&self, naming: Naming) -> Option<&'a Labels> {
        match naming {
            Naming::Ids => self.set?.ids.as_ref(),
            Naming::Names => self.set?.names.as_ref(),
            Naming::Numbers | Naming::FromOne => None,
        }
    }

    fn look_up(&self, naming: Naming, label: &str) -> Option<u32> {
        let labels = self.labels(naming)?;
        let index = self.indices[usize::from(naming == Naming::Names)].get_or_init(|| {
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
        [Naming::Ids, Naming::Names].into_iter().any(|it| self.look_up(it, label).is_some())
    }

    /// The one point that `end` names.
    pub fn find(&self, naming: Naming, end: &str) -> Option<u32> {
        let found = match naming {
            Naming::Numbers => whole_number(end),
            Naming::FromOne => whole_number(end)?.checked_sub(1),
            Naming::Ids | Naming::Names => self.look_up(naming, end),
        };
        found.filter(|&point| (point as usize) < self.count)
    }

    /// What a file settles by the `names` of its ends, as `source_id` does, or by being the writer's own.
    pub fn stated_by(&self, names: Option<[&str; 2]>, is_own: bool) -> Option<Ends> {
        if names?.iter().all(|name| name.to_lowercase().ends_with("id")) {
            self.labels(Naming::Ids).map(|_| Ends::Ids)
        } else {
            is_own.then_some(Ends::Numbers)
        }
    }

    /// The readings to try, best first, if the caller or the file has `settled` one or not.
    pub fn namings(&self, settled: Option<Ends>) -> Vec<Naming> {
        let labelled =
            [Naming::Ids, Naming::Names].into_iter().filter(|&it| self.labels(it).is_some());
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
            Naming::Ids => "the id of a point".to_owned(),
            Naming::Names => "the name of a point".to_owned(),
        });
        let (advice, hint) = match self.labels(Naming::Ids) {
            None if whole_number(end) == Some(self.count as u32) => {
                ("; does the file count from 1? Ends that are read as ids do", Some(Setting::Ends))
            }
            None if self.set.is_some() => {
                ("; the points have no ids, unless their column is chosen", Some(Setting::IdColumn))
            }
            _ => ("", None),
        };
        let wanted = wanted.collect::<Vec<_>>().join(", or ");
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

    /// The ends in the best reading, with a warning at `place` if ids would give other edges.
    pub fn finish(self, place: Location, warnings: &mut Vec<Warning>) -> Vec<u32> {
        let mut readings = self.readings.into_iter();
        let Some(best) = readings.next() else { return Vec::new() };
        if best.naming == Naming::Numbers && readings.next().is_some_and(|it| it.ends != best.ends)
        {
            warnings.push(place.warning(
                "took the ends for numbers of points, from 0, but they would do as ids too, with \
                 other edges; say which they are",
            ).with_hint(Setting::Ends));
        }
        best.ends
    }
}
