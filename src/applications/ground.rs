//! What the applications need of points and of metrics alike.

use crate::metric::Space;
use crate::pairs::{self, Sspd};
use crate::space::{Cloud, Id};
use crate::{Builder, Result};

pub(super) trait Ground: Sync {
    fn len(&self) -> usize;

    fn distance(&self, a: Id, b: Id) -> f64;

    /// The optimal decomposition of some of the points, numbered by their place in `ids`. It
    /// covers every two of them exactly once.
    fn decompose(&self, ids: &[Id], separation: f64, options: &Builder) -> Result<Sspd>;
}

impl<const D: usize> Ground for Cloud<D> {
    fn len(&self) -> usize {
        self.len()
    }

    fn distance(&self, a: Id, b: Id) -> f64 {
        self.distance(a, b)
    }

    fn decompose(&self, ids: &[Id], separation: f64, options: &Builder) -> Result<Sspd> {
        let points = ids.iter().map(|&id| self.points[id as usize]).collect();
        let builder = pairs::SspdBuilder::new(separation).seed(options.seed);
        builder
            .size_limit(options.control.size_limit)
            .decompose(&Cloud { points, surface: self.surface })
    }
}

impl Ground for Space<'_> {
    fn len(&self) -> usize {
        self.len()
    }

    fn distance(&self, a: Id, b: Id) -> f64 {
        self.distance(a, b)
    }

    fn decompose(&self, ids: &[Id], separation: f64, options: &Builder) -> Result<Sspd> {
        let builder = pairs::SspdBuilder::new(separation).seed(options.seed);
        builder.size_limit(options.control.size_limit).decompose_metric(&self.subset(ids))
    }
}
