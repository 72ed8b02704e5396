//! A local search for a shorter spanner. docs/lightening.md has the method and its guarantee.

mod anneal;
mod cells;
mod passes;
mod paths;
mod space;

pub(crate) use space::{OpenSpace, Pair, Space};

use passes::total_length;

use crate::Result;
use crate::geometry::{Cloud, Copies, Id, Link, Tree};
use crate::graph::emit::sort_descending;
use crate::graph::network::WeightedEdge;
use crate::spanner::Options;

/// No more links than `links`, of no more length, that make a spanner of `space` with the `kept` edges. Those are
/// undirected, and none is below its distance. The links between equal points stay.
pub(crate) fn lightened<const D: usize>(
    cloud: &Cloud<D>,
    space: &dyn Space,
    kept: &[WeightedEdge],
    mut links: Vec<Link>,
    options: &Options,
) -> Result<Vec<Link>> {
    let copies = Copies::find(&cloud.points);
    if copies.originals.len() < 3 || links.is_empty() {
        return Ok(links);
    }
    // Across wide gaps the greedy spanner can be shorter than `links` by more than cells could gain.
    if let Some(greedy) =
        space.greedy_links(kept, &passes::inner_options(options, cloud.len(), 0))?
        && greedy.len() <= links.len()
        && total_length(cloud, &greedy) < total_length(cloud, &links)
    {
        links = greedy;
    }

    // In the order of a tree, points that are searched together stand together in memory.
    let inputs = Tree::new(&cloud.points, copies.originals.iter().copied(), cloud.surface).inputs;
    let sites = copies.numbers(&inputs, cloud.len());
    let by_site = |link: Link| Link::new(sites[link.low as usize], sites[link.high as usize]);
    let by_input = |link: Link| Link::new(inputs[link.low as usize], inputs[link.high as usize]);
    let (chains, start): (Vec<_>, Vec<_>) =
        links.into_iter().partition(|link| sites[link.low as usize] == sites[link.high as usize]);
    let mut start: Vec<Link> = start.into_iter().map(by_site).collect();
    sort_descending(&mut start);
    let whole = |links: &[Link]| -> Vec<Link> {
        links.iter().map(|&it| by_input(it)).chain(chains.clone()).collect()
    };
    let edges = |links: &[Link]| -> Vec<WeightedEdge> {
        whole(links)
            .into_iter()
            .map(|it| WeightedEdge::of(it, cloud))
            .chain(kept.iter().copied())
            .collect()
    };
    let of_sites =
        |pairs: Vec<Pair>| pairs.into_iter().map(|(ends, it)| (by_site(ends), it)).collect();
    let on_sites = |it: &WeightedEdge| WeightedEdge {
        from: sites[it.from as usize],
        to: sites[it.to as usize],
        ..*it
    };

    let problem = passes::Problem {
        cloud: &cloud.subset(&inputs),
        kept: kept.iter().map(on_sites).filter(|it| it.from != it.to).collect(),
        is_point: &|site: Id| space.is_point(inputs[site as usize]),
        is_free: &|link| space.is_free(by_input(link)),
        broken: &|links, options| space.broken(edges(links), options).map(of_sites),
    };
    let hidden =
        space.hidden_pairs(&edges(&start), &passes::inner_options(options, cloud.len(), 0))?;
    passes::search(&problem, start, of_sites(hidden), options).map(|it| whole(&it))
}
