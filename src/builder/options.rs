//! The plain call, and the builder that holds its options.

use petgraph::graph::UnGraph;

use super::Method;
use crate::control::monitor_setter;
use crate::geometry::{Cloud, Link, precompiled};
use crate::graph::emit;
use crate::spanner::{Options, ring, with_chains};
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
    spanner_with(points, stretch, |point| point)
}

/// Like [`spanner`], for values of any type, where `position` gives the point of each.
///
/// # Errors
/// Those of [`spanner`].
///
/// # Example
/// ```
/// use geospanner::LatLon;
///
/// let ports = [("Suva", -18.1, 178.4), ("Apia", -13.8, -171.8)];
/// let graph = geospanner::spanner_with(&ports, 1.1, |&(_, lat, lon)| LatLon::new(lat, lon))?;
/// assert_eq!((graph.raw_edges()[0].weight / 1e3).round(), 1151.0);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn spanner_with<'a, N: Clone, P: Point<D>, const D: usize>(
    nodes: &'a [N],
    stretch: f64,
    position: impl FnMut(&'a N) -> P,
) -> Result<UnGraph<N, f64>> {
    // Naming the one method keeps the others from being compiled for the caller's dimension.
    let options = &Options::new(stretch);
    let cloud = &checked(nodes.iter().map(position), options)?;
    let links = precompiled!(ring_links(cloud, options: &Options) -> Result<Vec<Link>>)?;
    Ok(emit::graph(nodes, cloud, links))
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
    pub(super) method: Method,
    pub(super) lightens: bool,
    pub(super) options: Options,
}

impl Builder {
    /// Options for a spanner of the given stretch, which [`build`](Self::build) checks.
    pub fn new(stretch: f64) -> Self {
        Builder { method: Method::default(), lightens: false, options: Options::new(stretch) }
    }

    /// Builds the graph that [`spanner`] describes.
    ///
    /// # Complexity
    /// For [`Method::Ring`], that of [`spanner`]. [`Method::TwoHop`] has O(n log n) edges, and the
    /// others O(n). [`Method::Greedy`] can take O(n²) searches.
    ///
    /// # Errors
    /// Those of [`spanner`], and [`Error::SizeLimit`] or [`Error::Cancelled`].
    /// [`Method::Yao`] and [`Method::Theta`] add those of [`ConeBuilder::build`](crate::ConeBuilder::build).
    pub fn build<P, const D: usize>(&self, points: &[P]) -> Result<UnGraph<P, f64>>
    where
        P: Point<D> + Clone,
    {
        self.build_with(points, |point| point)
    }

    /// Like [`build`](Self::build), for values of any type, where `position` gives the point of each.
    ///
    /// # Errors
    /// Those of [`build`](Self::build).
    pub fn build_with<'a, N: Clone, P: Point<D>, const D: usize>(
        &self,
        nodes: &'a [N],
        position: impl FnMut(&'a N) -> P,
    ) -> Result<UnGraph<N, f64>> {
        self.build_on(nodes, &checked(nodes.iter().map(position), &self.options)?)
    }

    /// [`build`](Self::build) for checked points, each of whose nodes holds its entry of `nodes`.
    pub(crate) fn build_on<N: Clone, const D: usize>(
        &self,
        nodes: &[N],
        cloud: &Cloud<D>,
    ) -> Result<UnGraph<N, f64>> {
        let builder = self;
        let links = precompiled!(links(cloud, builder: &Builder) -> Result<Vec<Link>>)?;
        Ok(emit::graph(nodes, cloud, links))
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
    /// It applies to [`build`](Self::build), to the edges that [`complete`](Self::complete) adds, and to each build of a
    /// [`DynamicSpanner`](crate::DynamicSpanner), with [`Method::Ring`] or [`Method::Greedy`]. Other methods and calls end with [`Error::Unsupported`],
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
    #[cfg(feature = "methods")]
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

    monitor_setter!(options.control);

    /// For the calls that cannot honour [`lighten`](Self::lighten).
    pub(super) fn refuse_lightening(&self, what: &'static str) -> Result<()> {
        if self.lightens {
            let reason =
                "only a whole ring or greedy spanner of points with coordinates can be lightened";
            return Err(Error::Unsupported { what, reason });
        }
        Ok(())
    }
}

fn checked<P: Point<D>, const D: usize>(
    points: impl Iterator<Item = P>,
    options: &Options,
) -> Result<Cloud<D>> {
    Error::check_stretch(options.stretch)?;
    Cloud::with_names(points, |index| index)
}

/// The edges by the builder's method, within its size limit.
pub(super) fn links<const D: usize>(cloud: &Cloud<D>, builder: &Builder) -> Result<Vec<Link>> {
    let options = &builder.options;
    Error::check_stretch(options.stretch)?;
    #[cfg(not(feature = "methods"))]
    let links = ring_links(cloud, options)?;
    #[cfg(feature = "methods")]
    let links = {
        use crate::lighten::{OpenSpace, lightened};
        use crate::spanner::{greedy, hub};
        if !matches!(builder.method, Method::Ring | Method::Greedy) {
            builder.refuse_lightening("lightening with this method")?;
        }
        let links = match builder.method {
            Method::Ring => ring_links(cloud, options),
            Method::Greedy => with_chains(cloud, options, greedy::links),
            Method::Hub => with_chains(cloud, options, hub::links),
            // A chain of copies would add hops.
            Method::TwoHop => Ok(crate::applications::two_hop_links(cloud, options)?.links),
            Method::Yao => crate::ConeBuilder::yao(options.stretch).links(cloud, &options.control),
            Method::Theta => {
                crate::ConeBuilder::theta(options.stretch).links(cloud, &options.control)
            }
        }?;
        if builder.lightens {
            lightened(cloud, &OpenSpace(cloud), &[], links, options)?
        } else {
            links
        }
    };
    options.control.check_size("edges", links.len()).map(|()| links)
}

fn ring_links<const D: usize>(cloud: &Cloud<D>, options: &Options) -> Result<Vec<Link>> {
    let links = with_chains(cloud, options, ring::links)?;
    options.control.check_size("edges", links.len()).map(|()| links)
}
