//! What is kept between updates, behind a trait that hides the dimension.

use std::panic::{RefUnwindSafe, UnwindSafe};

use super::forest::Forest;
use super::insert::arcs_of_new;
use super::remove::{bypass, passage_count};
use super::search::{Search, Sites};
use crate::Result;
use crate::geometry::{Cloud, Id};
use crate::graph::network::WeightedEdge;

/// Is told how many edges an update would add, and may refuse them.
pub(crate) type Approval<'a> = &'a dyn Fn(usize) -> Result<()>;

/// A graph on numbered points that is within its stretch before and after each call. A call that
/// fails changes nothing.
///
/// It is a trait object so that the plane and space are compiled once, in this crate.
pub(crate) trait Updates: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Adds a point at a checked position, and returns its edges. Its number is that of a removed
    /// point, or else the next.
    fn insert(
        &mut self,
        point: Id,
        position: &[f64],
        approve: Approval,
    ) -> Result<Vec<WeightedEdge>>;

    /// Removes a point with its edges, and returns those that replace them.
    fn remove(&mut self, point: Id, approve: Approval) -> Result<Vec<WeightedEdge>>;

    /// The most edges that removing a point can add.
    fn most_replacements(&self, point: Id) -> usize;
}

/// The state for the `present` points of a cloud, which must be within the stretch along `edges`.
pub(crate) fn updates<const D: usize>(
    cloud: &Cloud<D>,
    present: Vec<Id>,
    edges: &[WeightedEdge],
    stretch: f64,
) -> Box<dyn Updates> {
    let mut degrees = vec![0; cloud.len()];
    edges.iter().flat_map(|edge| [edge.from, edge.to]).for_each(|end| degrees[end as usize] += 1);
    let arcs = degrees.into_iter().map(Vec::with_capacity).collect();
    let mut sites = Sites { cloud: cloud.clone(), arcs };
    edges.iter().for_each(|edge| sites.join(edge.from, edge.to, edge.weight));
    Box::new(State {
        forest: Forest::new(cloud, present),
        sites,
        search: Search::default(),
        stretch,
    })
}

struct State<const D: usize> {
    sites: Sites<D>,
    forest: Forest<D>,
    search: Search,
    stretch: f64,
}

impl<const D: usize> Updates for State<D> {
    fn insert(
        &mut self,
        point: Id,
        position: &[f64],
        approve: Approval,
    ) -> Result<Vec<WeightedEdge>> {
        let State { sites, forest, search, stretch } = self;
        let count = sites.cloud.len().max(point as usize + 1);
        sites.cloud.points.resize(count, [0.0; D]);
        sites.arcs.resize(count, Vec::new());
        debug_assert!(sites.arcs[point as usize].is_empty(), "the number is free");
        sites.cloud.points[point as usize].copy_from_slice(position);

        let arcs = arcs_of_new(sites, forest, search, point, *stretch)?;
        approve(arcs.len())?;
        arcs.iter().for_each(|arc| sites.join(point, arc.to, arc.weight));
        forest.insert(&sites.cloud, point);
        Ok(arcs
            .iter()
            .map(|arc| WeightedEdge { from: arc.to, to: point, weight: arc.weight })
            .collect())
    }

    fn remove(&mut self, point: Id, approve: Approval) -> Result<Vec<WeightedEdge>> {
        let State { sites, forest, search, .. } = self;
        let arcs = sites.isolate(point);
        let added = bypass(sites, search, &arcs);
        if let Err(error) = approve(added.len()) {
            added.iter().for_each(|link| sites.part(link.low, link.high));
            arcs.iter().for_each(|arc| sites.join(point, arc.to, arc.weight));
            return Err(error);
        }
        forest.remove(&sites.cloud, point);
        Ok(added.into_iter().map(|link| WeightedEdge::of(link, &sites.cloud)).collect())
    }

    fn most_replacements(&self, point: Id) -> usize {
        passage_count(&self.sites.arcs[point as usize])
    }
}
