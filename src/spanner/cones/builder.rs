//! The options of a Yao or Theta graph.

use petgraph::graph::{DiGraph, UnGraph};

use super::fan::{MAX_CONES, Pyramids, Wedges, stretch_bound};
use super::nearest::{Arrow, Rule, arrows};
use crate::control::{Control, monitor_setter};
use crate::geometry::{Cloud, Copies, Id, Link, Tree, precompiled};
use crate::graph::emit;
use crate::{Error, Point, Result, Surface, parallel};

/// How many cones a point has.
#[derive(Debug, Clone, Copy)]
enum Cones {
    Count(usize),
    /// The fewest that guarantee this stretch.
    Stretch(f64),
}

/// The options of a Yao or a Theta graph, in two or three dimensions.
///
/// The directions around each point are divided into cones, and the point is joined to its nearest
/// in each. Of equally near points, that with the lowest index is taken. Equal points count as the
/// first of them, and the others are chained to it by edges of length zero.
///
/// In the plane, cone `i` of `k` holds the angles from `360°·i/k`, which it owns, counterclockwise
/// to `360°·(i + 1)/k`, which it does not. In space, the cones are an `m × m` grid on each face of
/// a cube. A direction belongs to the face of its largest coordinate, the first of them on a tie,
/// and a wall within a face belongs to the cone on the side of the higher coordinate.
///
/// [`Method::Yao`](crate::Method::Yao) and [`Method::Theta`](crate::Method::Theta) are these with no option.
///
/// ```
/// use geospanner::{ConeBuilder, Shape};
///
/// let points = Shape::Uniform.generate::<2>(500, 1);
/// let yao = ConeBuilder::yao(1.5);
/// assert_eq!(yao.cone_count(2)?, 19);
/// geospanner::assert_stretch(&yao.build(&points)?, 1.5);
///
/// let half_theta_6 = ConeBuilder::theta(2.0).cones(6).even_cones().build(&points)?;
/// assert!(half_theta_6.edge_count() <= 3 * 500);
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct ConeBuilder {
    rule: Rule,
    cones: Cones,
    /// If only every other cone is used, the first of them.
    half: Option<usize>,
    control: Control,
}

/// The cones for one dimension.
#[derive(Clone, Copy)]
enum AnyFan {
    Plane(Wedges),
    Space(Pyramids),
}

impl ConeBuilder {
    /// A Yao graph, with the fewest cones that guarantee `stretch`. The nearest point is that at the least
    /// distance.
    pub fn yao(stretch: f64) -> Self {
        let cones = Cones::Stretch(stretch);
        ConeBuilder { rule: Rule::Yao, cones, half: None, control: Control::default() }
    }

    /// A Theta graph likewise. The nearest point is that whose projection on the cone's axis is nearest.
    pub fn theta(stretch: f64) -> Self {
        ConeBuilder { rule: Rule::Theta, ..Self::yao(stretch) }
    }

    /// Takes this many cones, whatever stretch was asked for: at least 3 in the plane, `6m²` for a whole `m`
    /// in space, and at most 2²⁰.
    pub fn cones(self, count: usize) -> Self {
        ConeBuilder { cones: Cones::Count(count), ..self }
    }

    /// Uses only cones 0, 2, 4 and so on, in the plane. The number of cones, which counts both halves, must be
    /// even. If it is not a multiple of 4, each cone that is left out faces one that is used, and
    /// the undirected graph keeps its [`stretch`](Self::stretch).
    pub fn even_cones(self) -> Self {
        ConeBuilder { half: Some(0), ..self }
    }

    /// Uses only the cones that [`even_cones`](Self::even_cones) leaves out.
    pub fn odd_cones(self) -> Self {
        ConeBuilder { half: Some(1), ..self }
    }

    /// Like [`Builder::size_limit`](crate::Builder::size_limit). An edge that both of its ends
    /// choose counts twice.
    pub fn size_limit(mut self, limit: usize) -> Self {
        self.control.size_limit = limit;
        self
    }

    monitor_setter!(control);

    /// The number of cones around a point with `dimension` coordinates. A place on the globe has 3.
    ///
    /// # Errors
    /// [`Error::Unsupported`] outside two and three dimensions, or for half the cones in space;
    /// [`Error::InvalidParameter`] or [`Error::InvalidStretch`] if the cones or the stretch are out of range.
    pub fn cone_count(&self, dimension: usize) -> Result<usize> {
        Ok(match self.fan(dimension)? {
            AnyFan::Plane(wedges) => wedges.count,
            AnyFan::Space(pyramids) => pyramids.count(),
        })
    }

    /// The stretch that is guaranteed for any points with `dimension` coordinates:
    /// `1/(1 − 2 sin α)`, where no direction in a cone is more than `α` from its axis.
    ///
    /// It is `None` for `α ≥ 30°`, as with up to 6 cones in the plane, and for a
    /// [half](Self::even_cones) of a multiple of 4 cones.
    ///
    /// # Errors
    /// Those of [`cone_count`](Self::cone_count).
    pub fn stretch(&self, dimension: usize) -> Result<Option<f64>> {
        Ok(self.stretch_of(self.fan(dimension)?))
    }

    /// Builds the graph. Node `i` holds `points[i]`, and an edge's weight is its length. There are
    /// no loops and no parallel edges.
    ///
    /// # Complexity
    /// Each cone takes a few sorts of the points, and a search of a k-d tree from each of them.
    ///
    /// # Errors
    /// Those of [`cone_count`](Self::cone_count); [`Error::Unsupported`] for a Theta graph on the
    /// globe; [`Error::SizeLimit`]; [`Error::Cancelled`]; and an error that names the point if one
    /// is not finite or is beyond the [`limits`](crate::limits).
    pub fn build<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
    ) -> Result<UnGraph<P, f64>> {
        let cloud = &Cloud::new(points)?;
        let builder = self;
        let links = precompiled!(own_links(cloud, builder: &ConeBuilder) -> Result<Vec<Link>>)?;
        Ok(emit::graph(points, cloud, links))
    }

    /// Like [`build`](Self::build), with an edge *from* each point to its nearest in each cone.
    /// Equal points are chained both ways. With all cones, the stretch holds along directed paths.
    ///
    /// # Errors
    /// Those of [`build`](Self::build).
    pub fn build_directed<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
    ) -> Result<DiGraph<P, f64>> {
        let cloud = &Cloud::new(points)?;
        let builder = self;
        let arrows =
            precompiled!(sorted_arrows(cloud, builder: &ConeBuilder) -> Result<Vec<Arrow>>)?;
        let mut graph = DiGraph::with_capacity(points.len(), arrows.len());
        for point in points {
            graph.add_node(point.clone());
        }
        for Arrow { from, to } in arrows {
            graph.add_edge(from.into(), to.into(), cloud.distance(from, to));
        }
        Ok(graph)
    }

    /// The edges on all points of a cloud. An edge may come twice.
    pub(crate) fn links<const D: usize>(
        &self,
        cloud: &Cloud<D>,
        control: &Control,
    ) -> Result<Vec<Link>> {
        let copies = Copies::find(&cloud.points);
        let arrows = self.arrows(cloud, &copies, control)?;
        let mut links: Vec<_> = arrows.into_iter().map(|it| Link::new(it.from, it.to)).collect();
        links.extend(copies.chains());
        control.check_size("edges", links.len())?;
        Ok(links)
    }

    fn arrows<const D: usize>(
        &self,
        cloud: &Cloud<D>,
        copies: &Copies,
        control: &Control,
    ) -> Result<Vec<Arrow>> {
        // The ratio of arc to chord grows with distance. A Yao edge is no longer than a pair that
        // it serves, so its bound on chords carries over to arcs. A Theta edge may be longer.
        if cloud.surface == Surface::Globe && self.rule == Rule::Theta {
            let reason = "its stretch is not guaranteed along great circles; use yao";
            return Err(Error::Unsupported { what: "theta on the globe", reason });
        }
        self.search(self.fan(D)?, cloud.points.as_flattened(), &copies.originals, control)
    }

    /// Takes the coordinates in a row, so that only two dimensions are ever compiled.
    fn search(
        &self,
        fan: AnyFan,
        row: &[f64],
        ids: &[Id],
        control: &Control,
    ) -> Result<Vec<Arrow>> {
        fn tree<const D: usize>(row: &[f64], ids: &[Id]) -> Tree<D> {
            Tree::new(row.as_chunks().0, ids.iter().copied(), Surface::Flat)
        }
        match fan {
            AnyFan::Plane(fan) => {
                let is_used = |cone: &usize| self.half.is_none_or(|half| cone % 2 == half);
                let cones: Vec<_> = (0..fan.count).filter(is_used).collect();
                arrows(&tree(row, ids), &fan, &cones, self.rule, control)
            }
            AnyFan::Space(fan) => arrows(
                &tree(row, ids),
                &fan,
                &(0..fan.count()).collect::<Vec<_>>(),
                self.rule,
                control,
            ),
        }
    }

    fn stretch_of(&self, fan: AnyFan) -> Option<f64> {
        match fan {
            AnyFan::Plane(Wedges { count }) if self.half.is_some() && count % 4 != 2 => None,
            AnyFan::Plane(wedges) => stretch_bound(wedges.half_angle()),
            AnyFan::Space(pyramids) => stretch_bound(pyramids.half_angle()),
        }
    }

    fn fan(&self, dimension: usize) -> Result<AnyFan> {
        if dimension != 2 && dimension != 3 {
            return Err(Error::Unsupported {
                what: "yao or theta in this dimension",
                reason: "they need points with 2 or 3 coordinates; ring works in any dimension",
            });
        }
        if dimension == 3 && self.half.is_some() {
            let reason = "only the cones of the plane alternate";
            return Err(Error::Unsupported { what: "half the cones in three dimensions", reason });
        }
        match self.cones {
            Cones::Count(count) => self.fan_by_count(dimension, count),
            Cones::Stretch(stretch) => self.fan_by_stretch(dimension, stretch),
        }
    }

    fn fan_by_count(&self, dimension: usize, count: usize) -> Result<AnyFan> {
        let wedges = Wedges { count };
        let pyramids = Pyramids { side: (count / 6).isqrt() };
        let expected = match dimension {
            _ if !(3..=MAX_CONES).contains(&count) => "from 3 to 1048576",
            2 if self.half.is_some() && count % 2 == 1 => "even for half the cones",
            2 => return Ok(AnyFan::Plane(wedges)),
            _ if pyramids.count() == count => return Ok(AnyFan::Space(pyramids)),
            _ => "six times a square in three dimensions (6, 24, 54, 96, 150, ...)",
        };
        Err(Error::InvalidParameter { name: "the number of cones", value: count as f64, expected })
    }

    fn fan_by_stretch(&self, dimension: usize, stretch: f64) -> Result<AnyFan> {
        Error::check_stretch(stretch)?;
        let (fan, last): (fn(usize) -> AnyFan, _) = match (dimension, self.half) {
            (2, None) => (|count| AnyFan::Plane(Wedges { count }), MAX_CONES),
            (2, Some(_)) => (|i| AnyFan::Plane(Wedges { count: 4 * i - 2 }), MAX_CONES / 4),
            _ => (|side| AnyFan::Space(Pyramids { side }), (MAX_CONES / 6).isqrt()),
        };
        let is_enough = |size| self.stretch_of(fan(size)).is_some_and(|bound| bound <= stretch);
        // Size 1 is never enough. Double, and then bisect.
        let mut low = 1;
        let mut high = 2;
        while !is_enough(high) {
            if high == last {
                let expected = "large enough for 1048576 cones (ring has no such limit)";
                return Err(Error::InvalidParameter {
                    name: "the stretch t",
                    value: stretch,
                    expected,
                });
            }
            low = high;
            high = last.min(2 * high);
        }
        while low + 1 < high {
            let middle = low.midpoint(high);
            (low, high) = if is_enough(middle) { (low, middle) } else { (middle, high) };
        }
        Ok(fan(high))
    }
}

fn own_links<const D: usize>(cloud: &Cloud<D>, builder: &ConeBuilder) -> Result<Vec<Link>> {
    builder.links(cloud, &builder.control)
}

/// The arcs of the directed graph, ascending.
fn sorted_arrows<const D: usize>(cloud: &Cloud<D>, builder: &ConeBuilder) -> Result<Vec<Arrow>> {
    let copies = Copies::find(&cloud.points);
    let mut arrows = builder.arrows(cloud, &copies, &builder.control)?;
    let both_ways = |Link { low, high }| [(low, high), (high, low)];
    arrows.extend(copies.chains().flat_map(both_ways).map(|(from, to)| Arrow { from, to }));
    builder.control.check_size("edges", arrows.len())?;
    sort(&mut arrows);
    Ok(arrows)
}

fn sort(arrows: &mut [Arrow]) {
    parallel::sort_by_key(arrows, |arrow| (arrow.from, arrow.to));
}
