//! A navigator by its coordinates on the map, whatever the caller's type of place.

use std::sync::Arc;

use petgraph::graph::NodeIndex;

use super::ends::{End, OpenSpace, SnapTo};
use super::graph::Label;
use super::prepared::Prepared;
use super::search::Search;
use crate::Result;
use crate::geometry::Id;
use crate::obstacles::polygon::Trip;
use crate::obstacles::predicates::MapPoint;
use crate::routing::EdgeRoute;

#[derive(Clone)]
pub(super) struct MapNavigator {
    pub prepared: Arc<Prepared>,
    pub search: Search,
    pub snap: SnapTo,
    pub snap_limit: f64,
    /// For each name.
    pub is_closed: Vec<bool>,
    /// For each set of names, whether none is closed.
    is_open: Vec<bool>,
    /// Whether a passage is shorter than the straight way between its ends.
    has_shortcuts: bool,
}

impl MapNavigator {
    /// With all open.
    pub fn new(prepared: Prepared, search: Search, snap: SnapTo) -> Self {
        let is_closed = vec![false; prepared.names.len()];
        let mut passages = (0..prepared.edges.len()).rev().take(prepared.plan.passages.len());
        MapNavigator {
            has_shortcuts: passages.any(|edge| prepared.length(edge) < prepared.span(edge)),
            is_open: open_sets(&prepared, &is_closed),
            is_closed,
            snap_limit: prepared.plan.layout.default_snap_limit(),
            prepared: Arc::new(prepared),
            search,
            snap,
        }
    }

    /// Closes exactly these names, by changing the weights of the edges whose labels that affects.
    pub fn set_closed(&mut self, is_closed: Vec<bool>) -> Result<()> {
        let prepared = &self.prepared;
        let is_open = open_sets(prepared, &is_closed);
        let allows = |sets: &[bool], label: Label| label.iter().any(|&set| sets[set as usize]);
        let changes = prepared.edges.iter().enumerate().filter_map(|(number, edge)| {
            let opens = allows(&is_open, edge.label);
            (opens != allows(&self.is_open, edge.label)).then_some((number, opens))
        });
        self.search.update(prepared, &changes.collect::<Vec<_>>())?;
        self.is_open = is_open;
        self.is_closed = is_closed;
        Ok(())
    }

    pub fn space(&self) -> OpenSpace<'_> {
        OpenSpace { prepared: &self.prepared, is_open: &self.is_open }
    }

    pub fn trip(&self, from: &End, to: &End) -> Result<Option<Trip<MapPoint>>> {
        let space = self.space();
        let straight = space.straight(from, to);
        let mut route = None;
        if straight.is_none() || self.has_shortcuts {
            let Prepared { mesh, vertices, .. } = &*self.prepared;
            let direct = |node: Id| {
                mesh.surface.distance(mesh.point(vertices[node as usize]), &to.located.position)
            };
            let estimate = |node| if self.has_shortcuts { 0.0 } else { direct(node) };
            let legs = [from, to].map(|end| space.legs(end));
            route = self.search.best_route(&self.prepared, legs.each_ref(), estimate)?;
        }
        let route = route.filter(|route| straight.is_none_or(|length| route.length < length));
        Ok(match route {
            Some(route) => Some(self.follow(from, &route, to)),
            None => straight.map(|length| Trip::new(length, vec![from.place, to.place])),
        })
    }

    /// Straightens each part of a route between its passages.
    fn follow(&self, from: &End, route: &EdgeRoute<NodeIndex>, to: &End) -> Trip<MapPoint> {
        let Prepared { mesh, plan, edges, vertices, .. } = &*self.prepared;
        let vertices: Vec<Id> = route.nodes.iter().map(|node| vertices[node.index()]).collect();
        let mut trip = Trip::new(0.0, vec![from.place]);
        let go = |trip: &mut Trip<MapPoint>, ends, via: &[Id], goal: MapPoint| {
            let start = trip.places.len() - 1;
            let taut = self.space().straightened(ends, via);
            trip.places.extend(taut.into_iter().map(|it| mesh.corner(it)).chain([goal]));
            trip.length += mesh.surface.length_of(&trip.places[start..]);
        };
        // Where the part at hand starts, and the first of its vertices.
        let mut start = &from.located.position;
        let mut first = 0;
        for (step, &edge) in route.edges.iter().enumerate() {
            let Some(number) = self.prepared.passage(edge) else { continue };
            let mut line = plan.passages[number].line.clone();
            if vertices[step] != edges[edge].ends[0] {
                line.reverse();
            }
            go(&mut trip, [start, mesh.point(vertices[step])], &vertices[first..=step], line[0]);
            trip.places.extend(&line[1..]);
            trip.length += self.prepared.length(edge);
            trip.passages.push(plan.passages[number].name.clone());
            start = mesh.point(vertices[step + 1]);
            first = step + 1;
        }
        go(&mut trip, [start, &to.located.position], &vertices[first..], to.place);
        trip.places.dedup();
        trip.places.resize(trip.places.len().max(2), to.place);
        trip
    }
}

/// The obstacles' set holds a number that is no name, and so is never open.
fn open_sets(prepared: &Prepared, is_closed: &[bool]) -> Vec<bool> {
    let is_open = |name: &Id| is_closed.get(*name as usize) == Some(&false);
    prepared.sets.iter().map(|names| names.iter().all(is_open)).collect()
}
