//! The front door: options in, a graph out.

use std::ops::ControlFlow;
use std::sync::Arc;

use petgraph::graph::UnGraph;

use super::{ConeBuilder, Cones, emit, greedy, hub, ring};
use crate::applications::two_hop_links;
use crate::control::Control;
use crate::forecast::refuse_explosion;
use crate::space::{Cloud, Copies, Id, Link};
use crate::{Error, Point, Progress, Result};

/// A construction. Each guarantees the stretch on every input and seed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Method {
    /// About as few edges as the greedy spanner, on all cores and with bounded searches.
    #[default]
    Ring,
    /// The path-greedy spanner, edge for edge: it takes the pairs shortest first, and joins those
    /// with no path within the stretch. Pairs of equal length go by their lower index, then by
    /// their higher. Equal points are chained beforehand. It is slow on thin curves and wide gaps.
    Greedy,
    /// The separator spanner of Abam and Har-Peled: a hub for each pair of their ring
    /// decomposition. It has several times the edges of `Ring`.
    Hub,
    /// A graph in which every trip within the stretch takes at most two edges. It has
    /// `O(n·log n)` of them. [`Builder::two_hop`] also finds the middle of a trip.
    TwoHop,
    /// The Yao graph with the fewest cones that guarantee the stretch, in two or three dimensions
    /// or on the globe. See [`ConeBuilder`].
    Yao,
    /// The Theta graph with the fewest cones that guarantee the stretch, in two or three
    /// dimensions, but not on the globe. See [`ConeBuilder`].
    Theta,
}

impl Method {
    /// Every method.
    pub const ALL: &'static [Method] =
        &[Method::Ring, Method::Greedy, Method::Hub, Method::TwoHop, Method::Yao, Method::Theta];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Method::Ring => "ring",
            Method::Greedy => "greedy",
            Method::Hub => "hub",
            Method::TwoHop => "two-hop",
            Method::Yao => "yao",
            Method::Theta => "theta",
        }
    }
}

/// Builds a graph on `points` in which every shortest path is at most `stretch` times the
/// [`distance`](crate::distance) between its ends.
///
/// Node `i` holds `points[i]`, and an edge's weight is its length. There are no loops and no
/// parallel edges. Equal points all stay, chained by edges of length zero. This is
/// [`Method::Ring`] with seed 0; [`Builder`] offers the other choices.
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
    Builder::new(stretch).build(points)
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
    pub(crate) stretch: f64,
    pub(crate) method: Method,
    pub(crate) seed: u64,
    pub(crate) control: Control,
}

impl Builder {
    /// Options for a spanner of the given stretch, which [`build`](Self::build) checks.
    pub fn new(stretch: f64) -> Self {
        Builder { stretch, method: Method::default(), seed: 0, control: Control::default() }
    }

    /// Chooses the construction. The default is [`Method::Ring`]. Calls that name a construction,
    /// such as [`two_hop`](Self::two_hop), do not use it.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Seeds the random choices, which move a few edges and never the guarantee. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Stops with [`Error::SizeLimit`] rather than store more than this many edges or pairs. The
    /// default is [`DEFAULT_SIZE_LIMIT`](crate::limits::DEFAULT_SIZE_LIMIT). A large input is
    /// refused early if samples of it show that it would take far more.
    pub fn size_limit(mut self, limit: usize) -> Self {
        self.control.size_limit = limit;
        self
    }

    /// Calls `hook` now and then, from any thread. If it returns `Break`, the build stops with
    /// [`Error::Cancelled`].
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use geospanner::{Builder, Error};
    ///
    /// let builder = Builder::new(1.1).on_progress(|_| ControlFlow::Break(()));
    /// assert_eq!(builder.build(&[[0.0, 0.0], [1.0, 2.0]]).err(), Some(Error::Cancelled));
    /// ```
    pub fn on_progress(
        mut self,
        hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.control.hook = Some(Arc::new(hook));
        self
    }

    /// Builds the graph that [`spanner`] describes.
    ///
    /// # Errors
    /// Those of [`spanner`], and [`Error::SizeLimit`] or [`Error::Cancelled`].
    /// [`Method::Yao`] and [`Method::Theta`] add those of [`ConeBuilder::build`].
    pub fn build<P, const D: usize>(&self, points: &[P]) -> Result<UnGraph<P, f64>>
    where
        P: Point<D> + Clone,
    {
        Error::check_stretch(self.stretch)?;
        let cloud = Cloud::new(points)?;
        let links = self.links(&cloud)?;
        Ok(emit::graph(points, &cloud, links))
    }

    fn links<const D: usize>(&self, cloud: &Cloud<D>) -> Result<Vec<Link>> {
        let Builder { stretch, seed, ref control, .. } = *self;
        let links = match self.method {
            Method::Ring => with_chains(cloud, control, &|cloud, control| {
                ring::links(cloud, stretch, seed, control)
            }),
            Method::Greedy => with_chains(cloud, control, &|cloud, control| {
                greedy::links(cloud, stretch, control)
            }),
            Method::Hub => with_chains(cloud, control, &|cloud, control| {
                hub::links(cloud, stretch, seed, control)
            }),
            // A chain of copies would add hops.
            Method::TwoHop => two_hop_links(cloud, stretch, seed, control),
            Method::Yao => ConeBuilder::yao(Cones::Stretch(stretch)).links(cloud, control),
            Method::Theta => ConeBuilder::theta(Cones::Stretch(stretch)).links(cloud, control),
        }?;
        control.check_size("edges", links.len())?;
        Ok(links)
    }
}

/// Spans the distinct positions, and chains the copies to them.
fn with_chains<const D: usize>(
    cloud: &Cloud<D>,
    control: &Control,
    span: &dyn Fn(&Cloud<D>, &Control) -> Result<Vec<Link>>,
) -> Result<Vec<Link>> {
    let span = |cloud: &Cloud<D>| {
        refuse_explosion(cloud, control, &|patch, share| {
            let count = span(patch, share)?.len();
            share.check_size("edges", count).map(|()| count)
        })?;
        span(cloud, control)
    };
    let copies = Copies::find(&cloud.points);
    if copies.groups.is_empty() {
        return span(cloud);
    }
    let points = copies.originals.iter().map(|&id| cloud.points[id as usize]).collect();
    let links = span(&Cloud { points, surface: cloud.surface })?;
    let original = |id: Id| copies.originals[id as usize];
    let links = links.into_iter().map(|link| Link::new(original(link.low), original(link.high)));
    Ok(links.chain(copies.chains()).collect())
}
