//! Spanners from semi-separated pair decompositions: Appendix A and section 5.2 of *New
//! Constructions of SSPDs and their Applications* by Abam and Har-Peled.

mod sides;
mod spokes;

use petgraph::graph::{NodeIndex, UnGraph};

use self::spokes::{SLACK, Spoke, least_separation, spokes};
use super::Options;
use crate::geometry::refuse_explosion;
use crate::geometry::{Cloud, Copies, Id, Link};
use crate::graph::emit;
use crate::pairs::{PairMethod, Sspd, SspdBuilder, ring_split};
use crate::random::generator;
use crate::{Error, Result};

/// The separation that is chosen, over the least that works. At 2 every edge serves a cone of
/// angle `Ω(t − 1)`, which is the paper's bound on the edges of a pair. Less gives fewer pairs.
const SEPARATION_MARGIN: f64 = 2.0;

/// A spanner with the separator that its construction gives. See
/// [`separator_spanner`](crate::separator_spanner).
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

/// The edges of the separator spanner, and the side of its separator that each point is on.
pub(crate) struct SeparatedLinks {
    links: Vec<Link>,
    parts: Vec<Part>,
}

impl SeparatedLinks {
    pub fn into_spanner<P: Clone, const D: usize>(
        self,
        points: &[P],
        cloud: &Cloud<D>,
    ) -> SeparatorSpanner<P> {
        let SeparatedLinks { links, parts } = self;
        let [inside, outside, separator] =
            [Part::Inside, Part::Outside, Part::Separator].map(|part| {
                (0..parts.len()).filter(|&at| parts[at] == part).map(NodeIndex::new).collect()
            });
        SeparatorSpanner { graph: emit::graph(points, cloud, links), inside, outside, separator }
    }
}

/// Accepts a decomposition of `points` points from which hubs can give the stretch.
pub(crate) fn check_decomposition(pairs: &Sspd, points: usize, stretch: f64) -> Result<()> {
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
    pairs.check_point_count(points)
}

/// The edges from the hubs of a checked decomposition, and the chains of copies.
pub(crate) fn links_of_pairs<const D: usize>(
    cloud: &Cloud<D>,
    pairs: &Sspd,
    options: &Options,
) -> Result<Vec<Link>> {
    let copies = Copies::find(&cloud.points);
    let mut original: Vec<_> = (0..cloud.len() as Id).collect();
    for group in &copies.groups {
        group.iter().for_each(|&id| original[id as usize] = group[0]);
    }
    let spokes =
        spokes(cloud, pairs, options.stretch, &|id| original[id as usize], &options.control)?;
    Ok(spokes.iter().map(Spoke::link).chain(copies.chains()).collect())
}

/// The separator spanner of all points, copies included.
pub(crate) fn separated_links<const D: usize>(
    cloud: &Cloud<D>,
    options: &Options,
) -> Result<SeparatedLinks> {
    let copies = Copies::find(&cloud.points);
    let distinct = cloud.subset(&copies.originals);
    refuse_explosion(&distinct, &options.control, &|patch, share| {
        Ok(ring_spokes(patch, &Options { control: share.clone(), ..*options })?.len())
    })?;
    let spokes = ring_spokes(&distinct, options)?;
    let mut parts = vec![Part::Inside; cloud.len()];
    for (&id, part) in copies.originals.iter().zip(ring_and_hubs(&distinct, options.seed, &spokes))
    {
        parts[id as usize] = part;
    }
    // Copies hang from their original alone, so those of a separator node may stay inside.
    for group in &copies.groups {
        if parts[group[0] as usize] == Part::Outside {
            group.iter().for_each(|&id| parts[id as usize] = Part::Outside);
        }
    }
    let name = |id: Id| copies.originals[id as usize];
    let links = spokes.iter().map(|spoke| Link::new(name(spoke.hub), name(spoke.end)));
    Ok(SeparatedLinks { links: links.chain(copies.chains()).collect(), parts })
}

/// The edges of the separator spanner on distinct points. An edge may come twice.
pub(crate) fn links<const D: usize>(cloud: &Cloud<D>, options: &Options) -> Result<Vec<Link>> {
    Ok(ring_spokes(cloud, options)?.iter().map(Spoke::link).collect())
}

fn ring_spokes<const D: usize>(cloud: &Cloud<D>, options: &Options) -> Result<Vec<Spoke>> {
    let Options { stretch, seed, ref control } = *options;
    let builder = SspdBuilder::new(SEPARATION_MARGIN * least_separation(stretch));
    let builder =
        SspdBuilder { method: PairMethod::Ring, seed, control: control.clone(), ..builder };
    spokes(cloud, &builder.decompose(cloud)?, stretch, &|id| id, control)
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
    let ids: Vec<_> = (0..cloud.len() as Id).collect();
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
