//! The options of a report on detours.

use petgraph::visit::{EdgeRef, IntoNodeReferences};

use super::Detours;
use super::sample::Statistics;
use super::trips::Trips;
use crate::control::{Control, monitor_setter};
use crate::geometry::{Cloud, Id, Tree, precompiled};
use crate::graph::network::{self, Network};
use crate::{Error, GraphView, Point, Result, Weight, WorstPair};

/// Measures the [`Detours`] of any geometric graph, directed or not, connected or not.
///
/// On real streets the [`stretch`](crate::stretch) is that of two nodes a few steps apart, or is
/// infinite. This leaves out the near pairs and those without a path, and describes the rest. The
/// same graph and options give the same result on any number of threads.
///
/// ```
/// use geospanner::networks::DetourMeter;
///
/// let graph = geospanner::spanner(&geospanner::Shape::Uniform.generate::<2>(300, 1), 2.0)?;
/// let report = DetourMeter::new().min_distance(0.25).measure(&graph)?;
/// let worst = report.worst.expect("a spanner is connected");
/// assert!(report.overall.mean < Some(worst.length / worst.distance) && worst.distance >= 0.25);
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct DetourMeter {
    pub(crate) min_distance: f64,
    precision: f64,
    gaps: usize,
    seed: u64,
    control: Control,
}

impl Default for DetourMeter {
    fn default() -> Self {
        DetourMeter {
            min_distance: 0.0,
            precision: 0.01,
            gaps: 5,
            seed: 0,
            control: Control::default(),
        }
    }
}

impl DetourMeter {
    /// No least distance, a precision of 1%, five gaps and seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out the pairs that are nearer than this.
    pub fn min_distance(self, min_distance: f64) -> Self {
        DetourMeter { min_distance, ..self }
    }

    /// Samples until the error of the mean is below this share of it. At 0, and for up to 2,048
    /// nodes, all pairs are measured.
    pub fn precision(self, precision: f64) -> Self {
        DetourMeter { precision, ..self }
    }

    /// The most gaps to list.
    ///
    /// Each is the worst pair from a neighbourhood of up to 128 nodes. A pair is passed over if a
    /// straight link across each earlier gap would shorten it, or if most of its path runs along theirs.
    pub fn gaps(self, gaps: usize) -> Self {
        DetourMeter { gaps, ..self }
    }

    /// The seed from which the sample is drawn.
    pub fn seed(self, seed: u64) -> Self {
        DetourMeter { seed, ..self }
    }

    monitor_setter!(control);

    /// Measures a graph whose node weights are its points and whose edge weights are lengths.
    ///
    /// # Complexity
    /// O(n + m) space. It searches the whole graph from the sample, which seldom passes a few thousand
    /// nodes, and from about one node in fifty. Where many pairs nearly tie with the worst, as in a
    /// spanner, it nears a search from every node; [`stretch`](crate::stretch) suits such graphs.
    ///
    /// # Errors
    /// Names an option that is negative or NaN, a weight that is negative or not finite, or a point
    /// beyond the [`limits`](crate::limits). Also [`Error::ShortWeight`] for weights that
    /// [cannot be lengths](crate::Stretch::check_lengths), and [`Error::Cancelled`].
    pub fn measure<G, const D: usize>(&self, graph: G) -> Result<Detours<G::NodeId>>
    where
        G: GraphView<NodeWeight: Point<D>, EdgeWeight: Weight> + IntoNodeReferences,
    {
        self.measure_at(graph, &network::stored_positions(graph)?, |edge| edge.weight().length())
    }

    /// Like [`measure`](Self::measure), with positions and lengths from closures.
    ///
    /// # Errors
    /// Those of [`measure`](Self::measure).
    pub fn measure_with<G: GraphView, P: Point<D>, const D: usize>(
        &self,
        graph: G,
        position: impl FnMut(G::NodeId) -> P,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Detours<G::NodeId>> {
        self.measure_at(graph, &network::positions(graph, position)?, cost)
    }

    fn measure_at<G: GraphView, const D: usize>(
        &self,
        graph: G,
        cloud: &Cloud<D>,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Detours<G::NodeId>> {
        Error::check_not_negative("the least distance", self.min_distance)?;
        Error::check_not_negative("the precision", self.precision)?;
        let (nodes, ref network) = Network::read(graph, cost)?.numbered()?;
        let meter = self;
        let (statistics, gaps) = precompiled!(
            report(cloud, network: &Network<Id>, meter: &DetourMeter) -> Result<(Statistics, Vec<WorstPair<Id>>)>
        )?;
        let mut gaps: Vec<_> =
            gaps.into_iter().map(|gap| gap.map(|node| nodes[node as usize])).collect();
        let worst = gaps.first().cloned();
        let Statistics { overall, bands, mean_error, sources } = statistics;
        gaps.truncate(self.gaps);
        Ok(Detours { worst, overall, mean_error, bands, gaps, sources })
    }

    /// Each node's exact mean detour to the nodes within `radius` that it has a path to, leaving out
    /// those nearer than the least distance. They come in the graph's order of nodes, with `None` for a
    /// node that has no such partner.
    ///
    /// # Complexity
    /// One search from each node, as far as its farthest partner.
    ///
    /// # Errors
    /// Those of [`measure`](Self::measure), and for a radius below the least distance.
    pub fn node_means<G: GraphView, P: Point<D>, const D: usize>(
        &self,
        graph: G,
        position: impl FnMut(G::NodeId) -> P,
        cost: impl FnMut(G::EdgeRef) -> f64,
        radius: f64,
    ) -> Result<Vec<Option<f64>>> {
        Error::check_not_negative("the least distance", self.min_distance)?;
        if radius < self.min_distance || radius.is_nan() {
            return Err(Error::InvalidParameter {
                name: "the radius",
                value: radius,
                expected: "at least the least distance",
            });
        }
        let cloud = &network::positions(graph, position)?;
        let (_, ref network) = Network::read(graph, cost)?.numbered()?;
        let meter = self;
        precompiled!(means(cloud, network: &Network<Id>, meter: &DetourMeter, radius: f64) -> Result<Vec<Option<f64>>>)
    }
}

fn report<const D: usize>(
    cloud: &Cloud<D>,
    network: &Network<Id>,
    meter: &DetourMeter,
) -> Result<(Statistics, Vec<WorstPair<Id>>)> {
    let distance = |a, b| cloud.distance(a, b);
    let trips = Trips::new(network, &distance, meter.min_distance, &meter.control)?;
    Ok((trips.statistics(meter.precision, meter.seed)?, trips.gaps(meter.gaps)?))
}

fn means<const D: usize>(
    cloud: &Cloud<D>,
    network: &Network<Id>,
    meter: &DetourMeter,
    radius: f64,
) -> Result<Vec<Option<f64>>> {
    let tree = Tree::new(&cloud.points, 0..cloud.len() as Id, cloud.surface);
    let sites = tree.sites();
    let distance = |a, b| cloud.distance(a, b);
    let trips = Trips::new(network, &distance, meter.min_distance, &meter.control)?;
    trips.local_means(&|node| tree.within(sites[node as usize], radius))
}
