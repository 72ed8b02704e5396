//! The steps of a spanner among obstacles: the plain spanner, the paths for what is blocked, and lightening.

use super::greedy::{renumbered, span};
use super::mesh::Located;
use super::polygon::Place;
use super::predicates::MapPoint;
use super::prepared::PreparedObstacles;
use super::sites::Sites;
use super::survey::{Searches, Survey};
use super::tasks::each;
use crate::builder::added_links;
use crate::geometry::{Cloud, Id, Link};
use crate::graph::network::{Network, WeightedEdge};
use crate::graph::{Adjacency, Direction};
use crate::lighten::{Pair, Space, lightened};
use crate::parallel::Pool;
use crate::spanner::Options;
use crate::spanner::complete::{Completion, reliable_edges};
use crate::{LatLon, Result, Stage, Surface};

/// Calls a function whose first argument is the cloud of some places.
macro_rules! on_cloud {
    ($surface:expr, $places:expr, $function:ident($($argument:expr),*)) => {
        if $surface == Surface::Flat {
            $function(&Cloud::new($places)?, $($argument),*)
        } else {
            let places: Vec<_> = $places.iter().copied().map(LatLon::from_map).collect();
            $function(&Cloud::new(&places)?, $($argument),*)
        }
    };
}

/// The links that a `network` of free edges lacks. Its nodes are at `places`, to which the new corners are added.
/// The first `points` of them are points.
pub(super) fn missing_links(
    obstacles: &PreparedObstacles,
    places: &mut Vec<MapPoint>,
    points: usize,
    network: &Network<Id>,
    lightens: bool,
    options: &Options,
) -> Result<Vec<Link>> {
    let surface = obstacles.layout.surface;
    let kept =
        reliable_edges(network, &|a, b| surface.length_of(&[a, b].map(|it| places[it as usize])));
    let edges = kept.iter().copied().filter(|it| it.from.max(it.to) < points as Id).collect();
    let plain = Network { nodes: (0..points as Id).collect(), edges, directed: false };
    let mut links = on_cloud!(
        surface,
        &places[..points],
        added_links(&plain, Completion::Ring, false, options)
    )?;
    let ends = obstacles.locate_all(&places[..points])?;
    let is_blocked =
        |link: &mut Link| !obstacles.sees([link.low, link.high].map(|end| ends[end as usize]));
    let blocked: Vec<_> = links.extract_if(.., is_blocked).collect();
    // No free path is shorter than the straight line, so a plain spanner that is free needs nothing more.
    if blocked.is_empty() && !lightens {
        return Ok(links);
    }
    let sites = &Sites::new(obstacles, places, 0..points as Id, &options.control)?;
    let given = places.len();
    if !blocked.is_empty() {
        let corners;
        (corners, links) = span(sites, &kept, [links, blocked], options)?;
        places.extend(corners);
    }
    if lightens {
        let space = FreeSpace { obstacles, sites, ends: obstacles.locate_all(places)? };
        links = on_cloud!(surface, &places[..], lightened(&space, &kept, links, options))?;
        drop_dead_ends(&mut links, given, places.len());
        let corners;
        (corners, links) = renumbered(&links, given as Id, &places.split_off(given));
        places.extend(corners);
    }
    Ok(links)
}

/// Drops the links that only lead to corners, which are the nodes from `first` on.
fn drop_dead_ends(links: &mut Vec<Link>, first: usize, nodes: usize) {
    loop {
        let mut degrees = vec![0; nodes];
        degrees[..first].fill(2);
        links.iter().flat_map(|it| [it.low, it.high]).for_each(|end| degrees[end as usize] += 1);
        let is_dead_end =
            |it: &mut Link| degrees[it.low as usize].min(degrees[it.high as usize]) == 1;
        if links.extract_if(.., is_dead_end).count() == 0 {
            return;
        }
    }
}

struct FreeSpace<'a> {
    obstacles: &'a PreparedObstacles,
    sites: &'a Sites,
    /// Of each node.
    ends: Vec<Option<Located>>,
}

impl FreeSpace<'_> {
    /// The pairs that no witness serves, if `is_wanted` holds for their ends and whether they are within the stretch.
    fn unserved(
        &self,
        edges: &[WeightedEdge],
        &Options { stretch, ref control, .. }: &Options,
        is_wanted: impl Fn(Link, bool) -> bool + Sync,
    ) -> Result<Vec<Pair>> {
        let (sites, edge_count) = (self.sites, edges.len());
        let graph = &Adjacency::of_edges(self.ends.len(), edges, Direction::Both);
        let pool = Pool::new();
        let pairs_of = |searches: &mut Searches, source: Id| {
            let survey = Survey { sites, graph, edge_count, stretch, source, targets: None };
            let listed = survey
                .list(searches, false, |point, holds| is_wanted(Link::new(source, point), holds));
            listed
                .into_iter()
                .map(|(point, length)| (Link::new(source, point), length))
                .collect::<Vec<_>>()
        };
        let work =
            |at: usize| Ok(pool.with(Searches::default, |it| pairs_of(it, sites.points[at])));
        let mut pairs = each(sites.points.len(), Stage::Points, control, work)?.concat();
        pairs.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        pairs.dedup_by_key(|it| it.0);
        Ok(pairs)
    }
}

impl Space for FreeSpace<'_> {
    fn broken(&self, edges: Vec<WeightedEdge>, options: &Options) -> Result<Vec<Pair>> {
        self.unserved(&edges, options, |_, holds| !holds)
    }

    fn is_point(&self, node: Id) -> bool {
        (node as usize) < self.sites.points.len()
    }

    fn is_free(&self, link: Link) -> bool {
        self.obstacles.sees([link.low, link.high].map(|end| self.ends[end as usize]))
    }

    fn hidden_pairs(&self, edges: &[WeightedEdge], options: &Options) -> Result<Vec<Pair>> {
        self.unserved(edges, options, |ends, _| !self.is_free(ends))
    }
}
