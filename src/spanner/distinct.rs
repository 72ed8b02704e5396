//! Constructions work on distinct points. Their copies are chained on afterwards.

use super::Options;
use crate::Result;
use crate::geometry::{Cloud, Copies, Id, Link, refuse_explosion};

/// Spans the distinct positions, and chains the copies to them. A request far beyond the size limit
/// is refused first.
pub(crate) fn with_chains<const D: usize>(
    cloud: &Cloud<D>,
    options: &Options,
    span: fn(&Cloud<D>, &Options) -> Result<Vec<Link>>,
) -> Result<Vec<Link>> {
    let span = |cloud: &Cloud<D>| {
        refuse_explosion(cloud, &options.control, &|patch, share| {
            let count = span(patch, &Options { control: share.clone(), ..*options })?.len();
            share.check_size("edges", count).map(|()| count)
        })?;
        span(cloud, options)
    };
    let copies = Copies::find(&cloud.points);
    if copies.groups.is_empty() {
        return span(cloud);
    }
    let links = span(&cloud.subset(&copies.originals))?;
    let original = |id: Id| copies.originals[id as usize];
    let links = links.into_iter().map(|link| Link::new(original(link.low), original(link.high)));
    Ok(links.chain(copies.chains()).collect())
}
