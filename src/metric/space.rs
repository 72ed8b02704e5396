//! A caller's metric by point number, with every answer checked.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::Metric;
use crate::geometry::Id;
use crate::limits::MAX_DISTANCE;
use crate::random::{below, generator};
use crate::{Error, Result, limits};

/// Triangles that are tried before a metric is trusted. More catch rarer faults.
const SPOT_CHECKS: usize = 64;

/// The relative error allowed in those triangles. It lets through distances computed in `f32`.
const SPOT_ROUNDING: f64 = 1e-5;

type Distance<'a> = Box<dyn Fn(Id, Id) -> f64 + Sync + 'a>;

/// Numbered points and their distances. The algorithms see only this type, so they are compiled
/// once.
///
/// A bad distance is noted and read as zero. Every algorithm ends on any distances, and calls
/// [`check`](Self::check) before it returns.
pub(crate) struct MetricSpace<'a> {
    len: usize,
    distance: Distance<'a>,
    /// The caller's index of each point, if that is not its number.
    names: Option<Vec<usize>>,
    failed: AtomicBool,
    /// The bad distance with the lowest point numbers, so that threads do not choose the error.
    fault: Mutex<Option<(Id, Id, f64)>>,
}

impl<'a> MetricSpace<'a> {
    pub fn new<P: Sync>(points: &'a [P], metric: &'a impl Metric<P>) -> Result<Self> {
        let distance = |a: Id, b: Id| metric.distance(&points[a as usize], &points[b as usize]);
        Self::from_fn(points.len(), Box::new(distance), None)
    }

    pub fn from_fn(len: usize, distance: Distance<'a>, names: Option<Vec<usize>>) -> Result<Self> {
        Error::check_count("points", len, limits::MAX_POINTS)?;
        let space = MetricSpace { len, distance, names, failed: false.into(), fault: None.into() };
        space.spot_check()?;
        Ok(space)
    }

    /// The space of some of the points, numbered by their place in `ids`. It notes its own faults.
    pub fn subset<'b>(&'b self, ids: &'b [Id]) -> MetricSpace<'b> {
        let distance = Box::new(|a: Id, b: Id| (self.distance)(ids[a as usize], ids[b as usize]));
        let names = Some(ids.iter().map(|&id| self.name(id)).collect());
        MetricSpace { len: ids.len(), distance, names, failed: false.into(), fault: None.into() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// A distance from 0 to [`MAX_DISTANCE`], and never -0.0.
    #[inline]
    pub fn distance(&self, a: Id, b: Id) -> f64 {
        let value = (self.distance)(a, b);
        if (0.0..=MAX_DISTANCE).contains(&value) { value + 0.0 } else { self.fail(a, b, value) }
    }

    #[cold]
    fn fail(&self, a: Id, b: Id, value: f64) -> f64 {
        let mut fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner);
        if fault.is_none_or(|(from, to, _)| (a, b) < (from, to)) {
            *fault = Some((a, b, value));
        }
        self.failed.store(true, Ordering::Release);
        0.0
    }

    /// Fails if any distance so far was bad.
    pub fn check(&self) -> Result<()> {
        if !self.failed.load(Ordering::Acquire) {
            return Ok(());
        }
        match *self.fault.lock().unwrap_or_else(PoisonError::into_inner) {
            Some((.., value)) if value > MAX_DISTANCE && value.is_finite() => {
                Err(Error::InvalidParameter {
                    name: "a distance",
                    value,
                    expected: "at most 1e280",
                })
            }
            Some((from, to, value)) => {
                Err(Error::InvalidDistance { from: self.name(from), to: self.name(to), value })
            }
            None => Ok(()),
        }
    }

    fn name(&self, id: Id) -> usize {
        self.names.as_ref().map_or(id as usize, |names| names[id as usize])
    }

    /// Tests every point against itself, and a few triangles. That catches the usual mistakes,
    /// such as a squared distance or a similarity.
    fn spot_check(&self) -> Result<()> {
        for id in 0..self.len as Id {
            let value = (self.distance)(id, id);
            if value != 0.0 {
                return Err(Error::InvalidDistance {
                    from: self.name(id),
                    to: self.name(id),
                    value,
                });
            }
        }
        let mut rng = generator(0);
        for _ in 0..SPOT_CHECKS.min(self.len.saturating_pow(3)) {
            let mut ids = [(); 3].map(|()| below(&mut rng, self.len as Id));
            for _ in 0..3 {
                self.check_triangle(ids)?;
                ids.rotate_left(1);
            }
        }
        Ok(())
    }

    fn check_triangle(&self, [a, b, c]: [Id; 3]) -> Result<()> {
        let direct = self.distance(a, c);
        let backward = self.distance(c, a);
        let detour = self.distance(a, b) + self.distance(b, c);
        self.check()?;
        let [from, via, to] = [a, b, c].map(|id| self.name(id));
        if (direct - backward).abs() > SPOT_ROUNDING * direct {
            return Err(Error::Asymmetric { from, to, forward: direct, backward });
        }
        if direct > detour * (1.0 + SPOT_ROUNDING) {
            return Err(Error::TriangleInequality { from, via, to, direct, detour });
        }
        Ok(())
    }
}
