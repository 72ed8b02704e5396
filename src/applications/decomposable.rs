//! What the applications need of points and of metrics alike.

use crate::Result;
use crate::geometry::{Cloud, Id};
use crate::pairs::{Sspd, SspdBuilder};
use crate::spanner::Options;

pub(crate) trait Decomposable: Sync {
    fn len(&self) -> usize;

    fn distance(&self, a: Id, b: Id) -> f64;

    /// The optimal decomposition of some of the points, numbered by their place in `ids`. It
    /// covers every two of them exactly once.
    fn decompose(&self, ids: &[Id], separation: f64, options: &Options) -> Result<Sspd>;
}

impl<const D: usize> Decomposable for Cloud<D> {
    fn len(&self) -> usize {
        self.len()
    }

    fn distance(&self, a: Id, b: Id) -> f64 {
        self.distance(a, b)
    }

    fn decompose(&self, ids: &[Id], separation: f64, options: &Options) -> Result<Sspd> {
        builder(separation, options).decompose(&self.subset(ids))
    }
}

#[cfg(feature = "metric")]
impl Decomposable for crate::metric::MetricSpace<'_> {
    fn len(&self) -> usize {
        self.len()
    }

    fn distance(&self, a: Id, b: Id) -> f64 {
        self.distance(a, b)
    }

    fn decompose(&self, ids: &[Id], separation: f64, options: &Options) -> Result<Sspd> {
        builder(separation, options).decompose_metric(&self.subset(ids))
    }
}

fn builder(separation: f64, options: &Options) -> SspdBuilder {
    SspdBuilder { control: options.control.clone(), ..SspdBuilder::new(separation) }
        .seed(options.seed)
}
