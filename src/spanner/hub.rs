//! Spanners from semi-separated pair decompositions: Appendix A and section 5.2 of *New
//! Constructions of SSPDs and their Applications* by Abam and Har-Peled.

mod sides;
mod spokes;

use petgraph::graph::{NodeIndex, UnGraph};

use self::spokes::{Spoke, spokes};
use super::{Builder, emit};
use crate::control::Control;
use crate::forecast::refuse_explosion;
use crate::pairs::{PairMethod, Sspd, SspdBuilder, ring_split};
use crate::random::generator;
use crate::space::{Cloud, Copies, Id, Link};
use crate::{Error, Point, Result};

/// The separation that is chosen, over the least that works. At 2 every edge serves a cone of
/// angle `Ω(t − 1)`, which is the paper's bound on the edges of a pair. Less gives fewer pairs.
const SEPARATION_MARGIN: f64 = 2.0;

/// Lets a separation that is right on paper pass, however the stretch was rounded.
const SLACK: f64 = 1.0 + 1e-12;

/// At this separation an edge from a hub just serves its own far end.
fn least_separation(stretch: f64) -> f64 {
    2.0 * (stretch / (stretch - 1.0))
}

/// A spanner with the separator that its construction gives. See [`separator_spanner`].
///
/// Every node is in exactly one of the three lists, which are ascending.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SeparatorSpanner<P> {
    /// The spanner. Node `i` carries point `i`.
    pub graph: UnGraph<P, f64>,
    /// Nodes within the first ring. No edge joins one of them to a node of `outside`.
    pub inside: Vec<NodeIndex>,
    /// Nodes beyond the first ring.
    pub outside: Vec<NodeIndex>,
    /// The points of the first ring, and the hubs that have an edge across it.
    pub separator: Vec<NodeIndex>,
}

/// Turns any decomposition of `points` into a spanner of the given `stretch`.
///
/// The hub of each pair gets an edge to the nearest point of the large side that its edges do not
/// yet serve, until they serve all. The separation must be at least `2t/(t − 1)` for stretch `t`.
/// From twice that on, a pair gives `O(1/(t − 1)^(d−1))` edges.
///
/// # Errors
///
/// [`Error::InvalidStretch`]; [`Error::InvalidParameter`] if the separation is too weak;
/// [`Error::LengthMismatch`] or [`Error::Unsupported`] if `pairs` is restricted or does not fit
/// `points`;
/// [`Error::SizeLimit`] beyond the default size limit, which [`Builder::hub_spanner`] can raise;
/// and an error that names the point if one is not finite or is beyond the
/// [`limits`](crate::limits).
///
/// ```
/// use geospanner::{Shape, hub_spanner, pairs::SspdBuilder};
///
/// let points = Shape::Uniform.generate::<2>(500, 1);
/// let pairs = SspdBuilder::new(8.0).build(&points)?;
/// assert!(hub_spanner(&points, &pairs, 2.0)?.edge_count() < 15 * 500);
/// assert!(hub_spanner(&points, &pairs, 1.1).is_err()); // This needs a separation of 22.
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn hub_spanner<P: Point<D> + Clone, const D: usize>(
    points: &[P],
    pairs: &Sspd,
    stretch: f64,
) -> Result<UnGraph<P, f64>> {
    Builder::new(stretch).hub_spanner(points, pairs)
}

/// Builds the paper's separator spanner, and returns it with the paper's separator.
///
/// The graph is that of [`Method::Hub`](crate::Method::Hub) with the same `stretch` and `seed`.
/// With `ε = t − 1`, the separator has `O(n^(1−1/d)/ε^d)` nodes, and the ring leaves a constant
/// share of the distinct positions on each side. The constants are large. For a small separator at
/// a balance of your choice, use the [`separator`](crate::separator) module.
///
/// # Errors
///
/// [`Error::InvalidStretch`]; [`Error::SizeLimit`] beyond the default size limit, which
/// [`Builder::separator_spanner`] can raise; and an error that names the point if one is not
/// finite or is beyond the [`limits`](crate::limits).
///
/// ```
/// let points = geospanner::Shape::Uniform.generate::<2>(5000, 1);
/// let cut = geospanner::separator_spanner(&points, 2.0, 7)?;
/// assert!(cut.separator.len() < cut.inside.len().min(cut.outside.len()));
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn separator_spanner<P: Point<D> + Clone, const D: usize>(
    points: &[P],
    stretch: f64,
    seed: u64,
) -> Result<SeparatorSpanner<P>> {
    Builder::new(stretch).seed(seed).separator_spanner(points)
}

impl Builder {
    /// Builds the graph of [`hub_spanner`], with this size limit and progress hook.
    ///
    /// # Errors
    /// Those of [`hub_spanner`], and [`Error::Cancelled`].
    pub fn hub_spanner<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
        pairs: &Sspd,
    ) -> Result<UnGraph<P, f64>> {
        let Builder { stretch, ref control, .. } = *self;
        Error::check_stretch(stretch)?;
        if pairs.separation() * SLACK < least_separation(stretch) {
            return Err(Error::InvalidParameter {
                name: "the separation of the decomposition",
                value: pairs.separation(),
                expected: "at least 2t/(t - 1) for the stretch t",
            });
        }
        if pairs.is_restricted() {
            let reason = "a spanner needs every two points covered";
            return Err(Error::Unsupported { what: "a restricted decomposition", reason });
        }
        pairs.check_point_count(points.len())?;
        let cloud = Cloud::new(points)?;
        let copies = Copies::find(&cloud.points);
        let mut original = Vec::from_iter(0..cloud.len() as Id);
        for group in &copies.groups {
            group.iter().for_each(|&id| original[id as usize] = group[0]);
        }
        let spokes = spokes(&cloud, pairs, stretch, |id| original[id as usize], control)?;
        Ok(emit::graph(
            points,
            &cloud,
            spokes.iter().map(Spoke::link).chain(copies.chains()).collect(),
        ))
    }

    /// Builds what [`separator_spanner`] does, with this size limit and progress hook.
    ///
    /// # Errors
    /// Those of [`separator_spanner`], and [`Error::Cancelled`].
    pub fn separator_spanner<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
    ) -> Result<SeparatorSpanner<P>> {
        let Builder { stretch, seed, ref control, .. } = *self;
        Error::check_stretch(stretch)?;
        let cloud = Cloud::new(points)?;
        let copies = Copies::find(&cloud.points);
        let positions = copies.originals.iter().map(|&id| cloud.points[id as usize]).collect();
        let distinct = Cloud { points: positions, surface: cloud.surface };
        refuse_explosion(&distinct, control, &|patch, share| {
            Ok(ring_spokes(patch, stretch, seed, share)?.len())
        })?;
        let spokes = ring_spokes(&distinct, stretch, seed, control)?;

        let mut parts = vec![Part::Inside; cloud.len()];
        for (&id, part) in copies.originals.iter().zip(ring_and_hubs(&distinct, seed, &spokes)) {
            parts[id as usize] = part;
        }
        // Copies hang from their original alone, so those of a separator node may stay inside.
        for group in &copies.groups {
            if parts[group[0] as usize] == Part::Outside {
                group.iter().for_each(|&id| parts[id as usize] = Part::Outside);
            }
        }
        let [inside, outside, separator] =
            [Part::Inside, Part::Outside, Part::Separator].map(|part| {
                (0..parts.len()).filter(|&at| parts[at] == part).map(NodeIndex::new).collect()
            });

        let name = |id: Id| copies.originals[id as usize];
        let links = spokes.iter().map(|spoke| Link::new(name(spoke.hub), name(spoke.end)));
        let graph = emit::graph(points, &cloud, links.chain(copies.chains()).collect());
        Ok(SeparatorSpanner { graph, inside, outside, separator })
    }
}

/// The edges of the separator spanner on distinct points. An edge may come twice.
pub(crate) fn links<const D: usize>(
    cloud: &Cloud<D>,
    stretch: f64,
    seed: u64,
    control: &Control,
) -> Result<Vec<Link>> {
    Ok(ring_spokes(cloud, stretch, seed, control)?.iter().map(Spoke::link).collect())
}

fn ring_spokes<const D: usize>(
    cloud: &Cloud<D>,
    stretch: f64,
    seed: u64,
    control: &Control,
) -> Result<Vec<Spoke>> {
    let builder = SspdBuilder::new(SEPARATION_MARGIN * least_separation(stretch));
    let builder = builder.method(PairMethod::Ring).seed(seed).size_limit(control.size_limit);
    spokes(cloud, &builder.decompose(cloud)?, stretch, |id| id, control)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Part {
    Inside,
    Outside,
    Separator,
}

/// The separator lemma. The seed gives the decomposition's first ring again. An edge across it
/// comes from one of that cut's `O(s^d·n^(1−1/d))` pairs, and ends at that pair's hub.
fn ring_and_hubs<const D: usize>(cloud: &Cloud<D>, seed: u64, spokes: &[Spoke]) -> Vec<Part> {
    let mut parts = vec![Part::Inside; cloud.len()];
    if cloud.len() < 2 {
        return parts;
    }
    let ids = Vec::from_iter(0..cloud.len() as Id);
    let split = ring_split(&cloud.points, &ids, &mut generator(seed));
    split.outside.iter().for_each(|&id| parts[id as usize] = Part::Outside);
    split.ring.iter().for_each(|&id| parts[id as usize] = Part::Separator);
    for &Spoke { hub, end } in spokes {
        let end = parts[end as usize];
        if end != Part::Separator && end != parts[hub as usize] {
            parts[hub as usize] = Part::Separator;
        }
    }
    parts
}
