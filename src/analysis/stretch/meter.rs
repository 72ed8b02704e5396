//! Measuring stretch with a progress hook.

use std::ops::ControlFlow;
use std::sync::Arc;

use petgraph::visit::{EdgeRef, IntoNodeReferences};

use super::{Stretch, measure};
use crate::control::Control;
use crate::{GraphView, Point, Progress, Result, Weight, network};

/// The options of [`stretch`](crate::stretch), for a measurement that shows progress or can be
/// cancelled.
///
/// ```
/// use std::ops::ControlFlow;
/// use geospanner::{Error, Shape, StretchMeter};
///
/// let graph = geospanner::spanner(&Shape::Uniform.generate::<2>(500, 1), 1.5)?;
/// assert!(StretchMeter::new().stretch(&graph)?.holds(1.5));
///
/// let impatient = StretchMeter::new().on_progress(|_| ControlFlow::Break(()));
/// assert_eq!(impatient.stretch(&graph).err(), Some(Error::Cancelled));
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct StretchMeter {
    control: Control,
}

impl StretchMeter {
    /// The options that [`stretch`](crate::stretch) uses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `hook` now and then, from any thread. If it returns `Break`, the measurement stops with
    /// [`Error::Cancelled`](crate::Error::Cancelled). A directed graph goes through the stages twice.
    pub fn on_progress(
        mut self,
        hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.control.hook = Some(Arc::new(hook));
        self
    }

    /// Measures as [`stretch`](crate::stretch) does.
    ///
    /// # Errors
    /// Those of that function, and [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn stretch<G, const D: usize>(&self, graph: G) -> Result<Stretch<G::NodeId>>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Point<D>,
        G::EdgeWeight: Weight,
    {
        let cloud = network::stored_positions(graph)?;
        measure(graph, &cloud, |edge| edge.weight().length(), &self.control)
    }

    /// Measures as [`stretch_with`](crate::stretch_with) does.
    ///
    /// # Errors
    /// As for [`stretch`](Self::stretch).
    pub fn stretch_with<G: GraphView, P: Point<D>, const D: usize>(
        &self,
        graph: G,
        position: impl FnMut(G::NodeId) -> P,
        edge_cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Stretch<G::NodeId>> {
        measure(graph, &network::positions(graph, position)?, edge_cost, &self.control)
    }
}
