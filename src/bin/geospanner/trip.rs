//! The options of `route` for one trip between positions that need not be points.

use clap::{Args, ValueEnum};
use geospanner::io::{Geometry, PointSet, RouteRecord};
use geospanner::petgraph::EdgeType;
use geospanner::petgraph::graph::NodeIndex;
use geospanner::routing::{EdgePlace, EdgeRoute, GraphLocator, Router};
use geospanner::{LatLon, Point};

use crate::failure::{Failure, Result};
use crate::graph::Graph;

#[derive(Args)]
pub struct TripOptions {
    /// Route one trip from a position: X,Y, or LAT,LON on the globe
    #[arg(long, value_name = "A,B", value_parser = position, allow_hyphen_values = true, requires = "to")]
    from: Option<[f64; 2]>,
    /// ... to another
    #[arg(long, value_name = "A,B", value_parser = position, allow_hyphen_values = true, requires = "from")]
    to: Option<[f64; 2]>,
    /// What those positions are moved to
    #[arg(long, value_name = "WHAT", default_value = "edge", requires = "from")]
    nearest: Nearest,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Nearest {
    /// The nearest place on an edge
    Edge,
    /// The nearest point
    Node,
}

fn position(text: &str) -> std::result::Result<[f64; 2], &'static str> {
    let numbers = text
        .split_once(',')
        .and_then(|(a, b)| Some([a.trim().parse().ok()?, b.trim().parse().ok()?]));
    numbers.ok_or("expected two numbers with a comma between them")
}

/// A trip, whose source and target are the nearer ends of the edges that it starts and ends on.
pub struct Trip {
    pub record: RouteRecord,
    /// The points, and then the two places that its path starts and ends at.
    pub points: PointSet,
}

impl TripOptions {
    pub fn is_given(&self) -> bool {
        self.from.is_some()
    }

    pub fn find<Ty: EdgeType>(
        &self,
        points: &PointSet,
        graph: &Graph<Ty>,
        router: &Router<NodeIndex>,
    ) -> Result<Option<Trip>> {
        let Some(ends) = self.from.zip(self.to).map(<[_; 2]>::from) else { return Ok(None) };
        let (record, mut all) = match (&points.geometry, points.geometry.flat::<2>()) {
            (Geometry::Globe(places), _) => {
                let (record, ends) =
                    self.route(places, ends.map(|[lat, lon]| LatLon { lat, lon }), graph, router)?;
                (record, PointSet::from(&[places, &ends.map(LatLon::of_position)[..]].concat()[..]))
            }
            (_, Some(places)) => {
                let (record, ends) = self.route(places, ends, graph, router)?;
                (record, PointSet::from(&[places, &ends].concat()[..]))
            }
            _ => {
                return Err(Failure::Usage(
                    "--from and --to need points with two coordinates".to_owned(),
                ));
            }
        };
        [all.ids, all.names] = [&points.ids, &points.names]
            .map(|own| Some(own.as_ref()?.iter().chain([""; 2]).collect()));
        all.crs.clone_from(&points.crs);
        Ok(Some(Trip { record, points: all }))
    }

    /// The route, and the positions of its ends.
    fn route<P: Point<D> + Copy, Ty: EdgeType, const D: usize>(
        &self,
        places: &[P],
        [from, to]: [P; 2],
        graph: &Graph<Ty>,
        router: &Router<NodeIndex>,
    ) -> Result<(RouteRecord, [[f64; D]; 2])> {
        let locator = GraphLocator::with_positions(graph, |node| places[node.index()])?;
        let nothing = || Failure::Usage("the graph has nothing for a trip to start on".to_owned());
        let (first, number) = (places.len() as u32, |node: NodeIndex| node.index() as u32);
        let record = |[from, to]: [NodeIndex; 2], route: Option<EdgeRoute<NodeIndex>>| {
            let stops = |route: &EdgeRoute<_>| {
                [first]
                    .into_iter()
                    .chain(route.nodes.iter().copied().map(number))
                    .chain([first + 1])
                    .collect()
            };
            let (length, path) =
                (route.as_ref().map(|it| it.length), route.as_ref().map_or(Vec::new(), stops));
            RouteRecord {
                source: number(from),
                target: number(to),
                length,
                path,
                edges: route.map_or(Vec::new(), |it| it.edges),
            }
        };
        if self.nearest == Nearest::Node {
            let ends = [
                locator.nearest_node(&from)?.ok_or_else(nothing)?,
                locator.nearest_node(&to)?.ok_or_else(nothing)?,
            ];
            let route = router.edge_route(ends[0], ends[1]).map_err(geospanner::Error::from)?;
            return Ok((record(ends, route), ends.map(|end| places[end.index()].position())));
        }
        let ends = [
            locator.nearest_edge(&from)?.ok_or_else(nothing)?,
            locator.nearest_edge(&to)?.ok_or_else(nothing)?,
        ];
        let nearer = |place: EdgePlace<NodeIndex, D>| place.ends[usize::from(place.share > 0.5)];
        Ok((
            record(ends.map(nearer), router.trip(&ends[0], &ends[1])?),
            ends.map(|end| end.position),
        ))
    }
}
