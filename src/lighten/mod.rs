//! A local search for a shorter spanner. docs/lightening.md has the method and its guarantee.

mod anneal;
mod cells;
mod passes;
mod paths;

use crate::Result;
use crate::geometry::{Cloud, Copies, Id, Link, Tree};
use crate::graph::emit::sort_descending;
use crate::spanner::Options;

/// A spanner with no more edges and no more length than that of `links`, in which equal points are chained.
pub(crate) fn lightened<const D: usize>(
    cloud: &Cloud<D>,
    links: Vec<Link>,
    options: &Options,
) -> Result<Vec<Link>> {
    let copies = Copies::find(&cloud.points);
    if copies.originals.len() < 3 {
        return Ok(links);
    }
    // In the order of a tree, points that are searched together stand together in memory.
    let inputs = Tree::new(&cloud.points, copies.originals.iter().copied(), cloud.surface).inputs;
    let sites = copies.numbers(&inputs, cloud.len());
    let renumbered = |link: Link, numbers: &[Id]| {
        Link::new(numbers[link.low as usize], numbers[link.high as usize])
    };
    let by_site = links.into_iter().map(|link| renumbered(link, &sites));
    let mut start: Vec<Link> = by_site.filter(|link| link.low != link.high).collect();
    sort_descending(&mut start);

    let lighter = passes::search(&cloud.subset(&inputs), start, options)?;
    Ok(lighter.into_iter().map(|link| renumbered(link, &inputs)).chain(copies.chains()).collect())
}
