//! The spanner under additive weights.

use petgraph::graph::UnGraph;

use super::ground::Ground;
use super::stars::{check_length, check_stretch_above, decompose, far_edges, gather, star};
use crate::metric::{MAX_DISTANCE, Metric, Space};
use crate::space::{Cloud, Id, Link};
use crate::spanner::emit;
use crate::{Builder, Error, Point, Result};

impl Builder {
    /// Builds a spanner for the cost `w(p) + |pq| + w(q)` between two points, where point `i` has
    /// `weights[i]`. An edge's weight is that cost, so a trip pays twice at each change.
    ///
    /// The stretch `t` must be above 2, because below that some inputs need every edge. There are
    /// `O(n·log n/(t - 2)^d)` edges, and a stretch above 3 saves no more.
    ///
    /// # Errors
    /// Those of [`build`](Self::build), [`Error::InvalidParameter`] for a stretch of 2 or less,
    /// [`Error::LengthMismatch`] unless each point has a weight, and [`Error::InvalidPointWeight`].
    /// The size limit counts an edge to a large side once for each pair that asks for it.
    ///
    /// # Example
    /// ```
    /// use geospanner::{Builder, Shape, applications, distance};
    ///
    /// let points = Shape::Uniform.generate::<2>(300, 1);
    /// let fees = Vec::from_iter((0..300).map(|i| f64::from(i % 7) / 100.0));
    /// let graph = Builder::new(2.5).weighted(&points, &fees)?;
    /// assert!(applications::weighted_stretch(&graph, &distance, &fees)?.holds(2.5));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn weighted<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
        weights: &[f64],
    ) -> Result<UnGraph<P, f64>> {
        graph(points, &Cloud::new(points)?, weights, self)
    }

    /// Like [`weighted`](Self::weighted), under a metric.
    ///
    /// # Errors
    /// Those of [`weighted`](Self::weighted) and [`build_metric`](Self::build_metric).
    pub fn weighted_metric<P: Clone + Sync>(
        &self,
        points: &[P],
        metric: &impl Metric<P>,
        weights: &[f64],
    ) -> Result<UnGraph<P, f64>> {
        let space = Space::new(points, metric)?;
        let graph = graph(points, &space, weights, self);
        space.check().and(graph)
    }
}

pub(super) fn check_weight(point: usize, value: f64) -> Result<()> {
    if !(value >= 0.0 && value.is_finite()) {
        return Err(Error::InvalidPointWeight { point, value });
    }
    if value > MAX_DISTANCE {
        return Err(Error::InvalidParameter { name: "a weight", value, expected: "at most 1e280" });
    }
    Ok(())
}

fn graph<P: Clone>(
    points: &[P],
    ground: &dyn Ground,
    weights: &[f64],
    options: &Builder,
) -> Result<UnGraph<P, f64>> {
    let links = links(ground, weights, options)?;
    let cost = |Link { low, high }| {
        weights[low as usize] + weights[high as usize] + ground.distance(low, high)
    };
    Ok(emit::weighted_graph(points.iter().cloned(), links, cost))
}

/// Joins all points of a pair to the one, `c`, with the least `m = w(c) + |hc|` from the hub `h`.
///
/// For `a` on the small side and `b` on the large, the trip through `c` costs at most
/// `w(a) + w(b) + |ah| + |hb| + 2m`. Bound `2m` by `t - 1` times `w(a) + |ah|` and `3 - t` times
/// `w(b) + |hb|`. For `t` from 2 to 3 that leaves `t·(w(a) + w(b)) + (4 - t)·|ab| + 4|ah|`, which is
/// within `t` when `|ah| ≤ |ab|·(t - 2)/2`.
fn links(ground: &dyn Ground, weights: &[f64], options: &Builder) -> Result<Vec<Link>> {
    check_stretch_above(2.0, options.stretch, "a finite number above 2 under additive weights")?;
    check_length("weights", ground.len(), weights.len())?;
    weights.iter().enumerate().try_for_each(|(point, &value)| check_weight(point, value))?;
    let sspd = decompose(ground, 2.0 / (options.stretch.min(3.0) - 2.0), options, far_edges)?;
    gather(&sspd, &options.control, |_, block, pair, links| {
        let points = || block.side(pair.small).iter().chain(block.side(pair.large)).copied();
        let weight = |id: Id| weights[id as usize];
        let (mut centre, mut least) = (pair.hub, weight(pair.hub));
        for id in points() {
            // A point that is too heavy by itself needs no distance.
            let cost =
                if weight(id) < least { weight(id) + ground.distance(pair.hub, id) } else { least };
            if cost < least {
                (centre, least) = (id, cost);
            }
        }
        star(centre, points(), links);
    })
}
