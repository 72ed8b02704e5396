//! Spanners from distances alone.

use petgraph::graph::UnGraph;

use super::{Builder, Method};
use crate::metric::{self, Metric};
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
}
