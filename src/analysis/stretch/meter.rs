//! Measuring stretch with a monitor.

use petgraph::visit::{EdgeRef, IntoNodeReferences};

use super::site_graph::{self, SiteGraph};
use super::{Stretch, record, worst};
use crate::analysis::weights::check_lengths;
use crate::control::{Control, monitor_setter};
use crate::geometry::{Cloud, Copies, Id, precompiled};
use crate::graph::network::{self, Network};
use crate::{Error, GraphView, Point, Result, Stage, Weight};

/// The options of [`stretch`](crate::stretch) and the other measures of a graph, for a measurement
/// that shows progress or can be cancelled.
///
/// ```
/// use std::ops::ControlFlow;
/// use geospanner::{Error, Monitor, Shape, StretchMeter};
///
/// let graph = geospanner::spanner(&Shape::Uniform.generate::<2>(500, 1), 1.5)?;
/// assert!(StretchMeter::new().stretch(&graph)?.holds(1.5));
///
/// let impatient = StretchMeter::new().monitor(&Monitor::new(|_| ControlFlow::Break(())));
/// assert_eq!(impatient.stretch(&graph).err(), Some(Error::Cancelled));
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct StretchMeter {
    pub(crate) control: Control,
}

impl StretchMeter {
    /// The options that [`stretch`](crate::stretch) uses.
    pub fn new() -> Self {
        Self::default()
    }

    monitor_setter!(
        /// A directed graph goes through the stages twice.
        control
    );

    /// Measures as [`stretch`](crate::stretch) does.
    ///
    /// # Errors
    /// Those of that function, and [`Error::Cancelled`].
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

fn measure<G: GraphView, const D: usize>(
    graph: G,
    cloud: &Cloud<D>,
    edge_cost: impl FnMut(G::EdgeRef) -> f64,
    control: &Control,
) -> Result<Stretch<G::NodeId>> {
    let (nodes, ref network) = Network::read_in_order(graph, edge_cost)?.numbered()?;
    let stretch = precompiled!(
        measure_network(cloud, network: &Network<Id>, control: &Control) -> Result<Stretch<Id>>
    )?;
    Ok(stretch.map(|number| nodes[number as usize]))
}

pub(crate) fn measure_network<const D: usize>(
    cloud: &Cloud<D>,
    network: &Network<Id>,
    control: &Control,
) -> Result<Stretch<Id>> {
    let copies = Copies::find(&cloud.points);
    control.report(Stage::Points, 0, copies.originals.len())?;
    let pair = match site_graph::infinite_pair(network, &copies) {
        None => worst::pair(&SiteGraph::new(network, cloud, &copies, control)?, control)?,
        Some(apart) => Some((apart, f64::INFINITY)),
    };
    let stretch =
        Stretch::of(pair.map(|(pair, detour)| site_graph::trace(network, cloud, pair, detour)));
    if stretch.value < record::LEAST_STRETCH && !site_graph::is_free(network) {
        let reason = "it cannot be measured exactly; scale the weights up";
        return Err(Error::Unsupported { what: "a stretch between 0 and 1e-150", reason });
    }
    Ok(stretch.judged(check_lengths(&network.edges, &|a, b| cloud.distance(a, b))))
}
