//! Options in, a graph out. Every construction is reached from here.

mod applications;
mod complete;
mod dynamic;
mod hub;
mod method;

use petgraph::graph::UnGraph;

pub use self::dynamic::DynamicSpanner;
pub use self::hub::{hub_spanner, separator_spanner};
pub use self::method::Method;
use crate::applications::two_hop_links;
use crate::control::monitor_setters;
use crate::geometry::{Cloud, Link, precompiled};
use crate::graph::emit;
use crate::lighten::lightened;
use crate::metric::{self, Metric};
use crate::spanner::{
    ConeBuilder, Cones, Options, greedy, hub::links as hub_links, ring, with_chains,
};
use crate::{Error, Point, Result};

/// Builds a graph on `points` in which every shortest path is at most `stretch` times the
/// [`distance`](crate::distance) between its ends.
///
/// Node `i` holds `points[i]`, and an edge's weight is its length. There are no loops and no
/// parallel edges. Equal points all stay, chained by edges of length zero. This is
/// [`Method::Ring`] with seed 0; [`Builder`] offers the other choices.
///
/// # Complexity
/// O(n) edges and space, for a fixed stretch and dimension. The time is close to O(n log n) in two
/// or three dimensions, and nears O(n²) in many, or on a surface at a stretch near 1.
///
/// # Errors
/// If `stretch` is not a finite number above 1, or a point is beyond the [`limits`](crate::limits).
///
/// # Example
/// ```
/// let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
/// // Going round a corner is √2 times the diagonal.
/// assert_eq!(geospanner::spanner(&square, 1.5)?.edge_count(), 4);
/// assert_eq!(geospanner::spanner(&square, 1.4)?.edge_count(), 6);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn spanner<P, const D: usize>(points: &[P], stretch: f64) -> Result<UnGraph<P, f64>>
where
    P: Point<D> + Clone,
{
    // Naming the one method keeps the others from being compiled for the caller's dimension.
    build_with(
        points,
        points,
        &Options::new(stretch),
        |cloud, options| precompiled!(ring_links(cloud, options: &Options) -> Result<Vec<Link>>),
    )
}

/// The options of [`spanner`].
///
/// The same points, options and seed give the same edges in the same order, on any number of
/// threads. Work runs on the current rayon pool.
///
/// ```
/// use geospanner::{Builder, Method, Shape};
///
/// let points: Vec<[f64; 3]> = Shape::Uniform.generate(200, 1);
/// let graph = Builder::new(1.5).method(Method::Hub).seed(7).build(&points)?;
/// geospanner::assert_stretch(&graph, 1.5);
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Builder {
    method: Method,
    lightens: bool,
    options: Options,
}

impl Builder {
    /// Options for a spanner of the given stretch, which [`build`](Self::build) checks.
    pub fn new(stretch: f64) -> Self {
        Builder { method: Method::default(), lightens: false, options: Options::new(stretch) }
    }

    /// Chooses the construction. The default is [`Method::Ring`]. Calls that name a construction,
    /// such as [`two_hop`](Self::two_hop), do not use it.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Seeds the random choices, which move a few edges and never the guarantee. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// Spends time on a local search that shortens the total length. The default is not to.
    ///
    /// The stretch holds as before, and the graph has no more edges and no more length than it would
    /// have had. In the plane it is typically 6 to 9% shorter than the greedy spanner, and takes one
    /// or two hundred times as long to build.
    ///
    /// It applies to [`build`](Self::build), and to each build of a [`DynamicSpanner`], with
    /// [`Method::Ring`] or [`Method::Greedy`]. Other methods and calls end with [`Error::Unsupported`],
    /// because the search would break what they promise, or needs coordinates.
    ///
    /// ```
    /// use geospanner::{Builder, Shape, total_length};
    ///
    /// let towns = Shape::Uniform.generate::<2>(100, 1);
    /// let plain = Builder::new(1.5).build(&towns)?;
    /// let light = Builder::new(1.5).lighten(true).build(&towns)?;
    /// assert!(total_length(&light)? < 0.97 * total_length(&plain)?);
    /// geospanner::assert_stretch(&light, 1.5);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn lighten(mut self, lighten: bool) -> Self {
        self.lightens = lighten;
        self
    }

    /// Stops with [`Error::SizeLimit`] rather than store more than this many edges or pairs. The
    /// default is [`DEFAULT_SIZE_LIMIT`](crate::limits::DEFAULT_SIZE_LIMIT). A large input is
    /// refused early if samples of it show that it would take far more.
    pub fn size_limit(mut self, limit: usize) -> Self {
        self.options.control.size_limit = limit;
        self
    }

    monitor_setters!(options.control);

    /// Builds the graph that [`spanner`] describes.
    ///
    /// # Complexity
    /// For [`Method::Ring`], that of [`spanner`]. [`Method::TwoHop`] has O(n log n) edges, and the
    /// others O(n). [`Method::Greedy`] can take O(n²) searches.
    ///
    /// # Errors
    /// Those of [`spanner`], and [`Error::SizeLimit`] or [`Error::Cancelled`].
    /// [`Method::Yao`] and [`Method::Theta`] add those of [`ConeBuilder::build`].
    pub fn build<P, const D: usize>(&self, points: &[P]) -> Result<UnGraph<P, f64>>
    where
        P: Point<D> + Clone,
    {
        self.build_on(points, points)
    }

    /// Like [`build`](Self::build), where the node of each point holds its entry of `nodes`.
    pub(crate) fn build_on<P: Point<D>, N: Clone, const D: usize>(
        &self,
        points: &[P],
        nodes: &[N],
    ) -> Result<UnGraph<N, f64>> {
        let builder = self;
        build_with(
            points,
            nodes,
            &self.options,
            |cloud, _| precompiled!(links(cloud, builder: &Builder) -> Result<Vec<Link>>),
        )
    }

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

    /// For the calls that cannot honour [`lighten`](Self::lighten).
    fn refuse_lightening(&self, what: &'static str) -> Result<()> {
        if self.lightens {
            let reason =
                "only a new ring or greedy spanner of points with coordinates can be lightened";
            return Err(Error::Unsupported { what, reason });
        }
        Ok(())
    }
}

fn build_with<P: Point<D>, N: Clone, const D: usize>(
    points: &[P],
    nodes: &[N],
    options: &Options,
    links: impl FnOnce(&Cloud<D>, &Options) -> Result<Vec<Link>>,
) -> Result<UnGraph<N, f64>> {
    Error::check_stretch(options.stretch)?;
    let cloud = Cloud::new(points)?;
    let links = links(&cloud, options)?;
    options.control.check_size("edges", links.len())?;
    Ok(emit::graph(nodes, &cloud, links))
}

fn links<const D: usize>(cloud: &Cloud<D>, builder: &Builder) -> Result<Vec<Link>> {
    let options = &builder.options;
    if !matches!(builder.method, Method::Ring | Method::Greedy) {
        builder.refuse_lightening("lightening with this method")?;
    }
    let cones = Cones::Stretch(options.stretch);
    let links = match builder.method {
        Method::Ring => ring_links(cloud, options),
        Method::Greedy => with_chains(cloud, options, greedy::links),
        Method::Hub => with_chains(cloud, options, hub_links),
        // A chain of copies would add hops.
        Method::TwoHop => Ok(two_hop_links(cloud, options)?.links),
        Method::Yao => ConeBuilder::yao(cones).links(cloud, &options.control),
        Method::Theta => ConeBuilder::theta(cones).links(cloud, &options.control),
    }?;
    if builder.lightens { lightened(cloud, links, options) } else { Ok(links) }
}

fn ring_links<const D: usize>(cloud: &Cloud<D>, options: &Options) -> Result<Vec<Link>> {
    with_chains(cloud, options, ring::links)
}
