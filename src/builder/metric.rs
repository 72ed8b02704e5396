//! The constructions from distances alone.

use std::hash::Hash;

use petgraph::graph::UnGraph;

use super::{Builder, Method};
use crate::applications::{
    TwoHop, TwoHopLinks, numbered, partite_links, two_hop_links, weighted_graph,
};
use crate::metric::{self, Metric, MetricSpace};
use crate::{Error, Result};

impl Builder {
    /// Builds the graph that [`metric::spanner`] describes.
    ///
    /// # Errors
    /// Those of [`metric::spanner`], and [`Error::SizeLimit`] or [`Error::Cancelled`]. The
    /// limit also counts the pairs of balls that wait in memory, some dozens for each point.
    /// [`Error::Unsupported`] for a method other than the default or [`Method::TwoHop`].
    ///
    /// # Example
    /// ```
    /// let hours = |a: &f64, b: &f64| (a - b).abs().min(24.0 - (a - b).abs());
    /// let graph = geospanner::Builder::new(1.5).seed(7).build_metric(&[1.0, 12.0, 23.0], &hours)?;
    /// assert_eq!(graph.edge_count(), 2);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn build_metric<P: Clone + Sync>(
        &self,
        points: &[P],
        metric: &impl Metric<P>,
    ) -> Result<UnGraph<P, f64>> {
        self.refuse_lightening("lightening under a metric")?;
        Error::check_stretch(self.options.stretch)?;
        if self.method == Method::TwoHop {
            return Ok(self.two_hop_metric(points, metric)?.into_graph());
        }
        if self.method != Method::default() {
            let reason = "it needs coordinates; use the default method, or two-hop";
            return Err(Error::Unsupported { what: "this method on a metric", reason });
        }
        metric::build(points, metric, &self.options)
    }

    /// Like [`two_hop`](Self::two_hop), under a metric.
    ///
    /// # Errors
    /// Those of [`build_metric`](Self::build_metric).
    pub fn two_hop_metric<P: Clone + Sync>(
        &self,
        points: &[P],
        metric: &impl Metric<P>,
    ) -> Result<TwoHop<P>> {
        self.refuse_lightening("lightening a two-hop spanner")?;
        let space = MetricSpace::new(points, metric)?;
        let TwoHopLinks { links, sspd } = two_hop_links(&space, &self.options)?;
        Ok(TwoHop::new(metric::graph(points, &space, links)?, &sspd))
    }

    /// Like [`partite`](Self::partite), under a metric.
    ///
    /// # Errors
    /// Those of [`partite`](Self::partite) and [`build_metric`](Self::build_metric).
    pub fn partite_metric<P: Clone + Sync>(
        &self,
        points: &[P],
        metric: &impl Metric<P>,
        colours: &[impl Eq + Hash],
    ) -> Result<UnGraph<P, f64>> {
        self.refuse_lightening("lightening a partite spanner")?;
        let space = MetricSpace::new(points, metric)?;
        metric::graph(points, &space, partite_links(&space, &numbered(colours), &self.options)?)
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
        self.refuse_lightening("lightening a weighted spanner")?;
        let space = MetricSpace::new(points, metric)?;
        let graph = weighted_graph(points, &space, weights, &self.options);
        space.check().and(graph)
    }
}
