//! The sources or the targets of routes, which are nodes or positions.

use std::sync::Arc;

use petgraph::graph::NodeIndex;

use super::graph::SpatialGraph;
use super::router::{Place, SpatialRouter};
use crate::io::{PointSet, ReadError, Reader, Text, Warning};
use crate::{Error, Result, Surface};

/// Where the routes of [`Queries`](super::Queries) start or end.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Stops {
    /// Nodes of the graph.
    Nodes(Vec<NodeIndex>),
    /// The points of another graph, each at its [place](SpatialRouter::locate) on the nearest street. One that
    /// is refused loses only its own routes. For a graph on the globe, flat points are `[lon, lat]`.
    Positions(SpatialGraph),
}

impl Reader {
    /// The [nodes](Self::nodes) that a file names, or else its [points](Self::points) as positions on the surface
    /// of `graph`, and what was guessed. A file with coordinates holds positions, whatever its ids are, unless
    /// each lies at the very node that it names.
    ///
    /// # Errors
    /// Those of the two functions, or the file is in another coordinate system than the graph.
    pub fn stops(
        &self,
        text: &Text,
        graph: &SpatialGraph,
    ) -> Result<(Stops, Vec<Warning>), ReadError> {
        let nodes = self.nodes(text, graph);
        let is_sure = graph.geometry().dimension() > 0 && Reader::shows_positions(text);
        let positions = match &nodes {
            _ if is_sure => Some(self.positions(text, graph)?),
            // Two bare numbers in a row are a position, unless they could be a pair of nodes.
            Err(_) if self.pairs(text, graph).is_err() => self.positions(text, graph).ok(),
            _ => None,
        };
        match positions.filter(|it| it.geometry().dimension() > 1) {
            Some(positions) if !nodes.as_ref().is_ok_and(|it| lie_at(&positions, &it.0, graph)) => {
                Ok((Stops::Positions(positions.clone()), positions.warnings().to_vec()))
            }
            _ => nodes.map(|(nodes, warnings)| (Stops::Nodes(nodes), warnings)),
        }
    }

    fn positions(&self, text: &Text, graph: &SpatialGraph) -> Result<SpatialGraph, ReadError> {
        let is_globe = graph.geometry().is_globe();
        let read_on = |globe: bool| self.clone().geo(globe).flat(!globe).points(text);
        let declared = self.points_beside(text, graph).ok();
        let on_surface = declared.clone().filter(|it| it.geometry().is_globe() == is_globe);
        let points = on_surface.map_or_else(|| read_on(is_globe), Ok).or_else(|error| {
            // A latitude beyond a pole fails the whole file. Read as flat, it fails only its own row later.
            let is_in_degrees =
                |it: &SpatialGraph| on_map(it).any(|[_, lat]| lat.abs() <= 90.0) && fits(it, graph);
            read_on(false).ok().filter(|it| is_globe && is_in_degrees(it)).ok_or(error)
        })?;
        // Reading as flat hides that a file is in degrees, which a graph with a projection must not take.
        let is_hidden = !is_globe && graph.crs().is_some() && points.crs().is_none();
        let declared = declared.filter(|_| is_hidden);
        graph.points.check_agreement(&declared.as_ref().unwrap_or(&points).points, text.whole())?;
        Ok(points)
    }
}

/// The first two coordinates of each point, which must have them.
fn on_map(points: &SpatialGraph) -> impl Iterator<Item = [f64; 2]> {
    let geometry = points.geometry();
    let count = if geometry.dimension() > 1 { geometry.len() } else { 0 };
    (0..count).map(|point| [0, 1].map(|axis| geometry.coordinate(point, axis)))
}

fn lie_at(positions: &SpatialGraph, nodes: &[NodeIndex], graph: &SpatialGraph) -> bool {
    let of_nodes = nodes.iter().flat_map(|node| graph.points.coordinates(node.index()));
    of_nodes.eq(positions.nodes().flat_map(|point| positions.points.coordinates(point.index())))
}

/// Whether the numbers of some positions mean the same places as those of a graph.
fn fits(positions: &SpatialGraph, graph: &SpatialGraph) -> bool {
    let system = |it: &SpatialGraph| {
        if it.geometry().is_globe() {
            Some("EPSG:4326".to_owned())
        } else {
            it.crs().map(str::to_owned)
        }
    };
    !system(positions).zip(system(graph)).is_some_and(|(a, b)| Surface::crs_contradicts(&a, &b))
}

/// Stops with their places.
pub(super) struct Located {
    /// What the output calls them by: some points, and each stop's number among those.
    pub points: Arc<PointSet>,
    pub numbers: Vec<u32>,
    pub places: Vec<Option<Place>>,
    pub are_positions: bool,
    pub refused: Vec<Error>,
}

impl SpatialRouter {
    pub(super) fn located(&self, stops: &Stops) -> Result<Located> {
        match stops {
            Stops::Nodes(nodes) => self.at_nodes(nodes.iter().copied()),
            Stops::Positions(positions) => self.at_positions(positions),
        }
    }

    pub(super) fn at_nodes(&self, nodes: impl Iterator<Item = NodeIndex>) -> Result<Located> {
        Ok(self.at_places(nodes.map(|node| self.place_at(node)).collect::<Result<_>>()?, false))
    }

    /// Each place goes by the nearer end of its edge.
    pub(super) fn at_places(&self, places: Vec<Place>, are_positions: bool) -> Located {
        let nearer_ends = places.iter().map(|place| place.ends[usize::from(place.share > 0.5)]);
        Located {
            points: Arc::clone(&self.graph.points),
            numbers: nearer_ends.map(|node| node.index() as u32).collect(),
            places: places.into_iter().map(Some).collect(),
            are_positions,
            refused: Vec::new(),
        }
    }

    pub(super) fn at_positions(&self, positions: &SpatialGraph) -> Result<Located> {
        let is_flat = !positions.geometry().is_globe();
        let surface = self.graph.geometry().surface();
        let conversion =
            positions.crs().filter(|_| is_flat).and_then(|crs| surface.conversion(crs));
        if positions.geometry().dimension() < 2
            || !(conversion.is_some() || fits(positions, &self.graph))
        {
            let reason = "they need two coordinates, in the system of the graph";
            return Err(Error::Unsupported { what: "routing between these positions", reason });
        }
        let given =
            on_map(positions).map(|it| conversion.as_ref().map_or(it, |convert| convert(it)));
        let found = self.locate_each(&given.collect::<Vec<_>>(), false)?;
        Ok(Located {
            points: Arc::clone(&positions.points),
            numbers: (0..found.len() as u32).collect(),
            places: found.iter().map(|it| it.as_ref().ok().copied()).collect(),
            are_positions: true,
            refused: found.into_iter().filter_map(Result::err).collect(),
        })
    }
}
