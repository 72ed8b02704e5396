//! A planner's trips and proposed links, from their files to places on a network.

use petgraph::graph::NodeIndex;

use super::graph::SpatialGraph;
use crate::geometry::Id;
use crate::io::{
    Course, Geometry, Location, ReadError, ReadErrorKind, Reader, Span, Text, Warning,
};
use crate::routing::EdgePlace;
use crate::routing::streets::StreetLocator;

/// The links to choose from in [`SpatialGraph::improve`], as [`Reader::candidates`] placed them on its streets.
#[derive(Debug, Clone)]
pub struct Candidates {
    pub(super) list: Vec<Proposal>,
    pub(super) file: Location,
    /// The nodes and the edges of the graph that they were read for.
    pub(super) counts: [usize; 2],
    warnings: Vec<Warning>,
}

impl Candidates {
    /// What the reader guessed or skipped. Show these to the user.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

#[derive(Debug, Clone)]
pub(super) struct Proposal {
    pub row: usize,
    pub name: String,
    pub stops: [Stop; 2],
    /// From stop to stop, as `[x, y]` or `[lon, lat]`. It is empty between two nodes.
    pub line: Vec<[f64; 2]>,
    pub length: f64,
    /// What the way there costs, and the way back if it is open.
    pub costs: [Option<Cost>; 2],
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Cost {
    Length(f64),
    /// In the attribute that the network is weighed by.
    Weight(f64),
}

/// A node, or a place inside an edge.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stop {
    /// The node, or the nearer end of the edge.
    pub node: Id,
    /// The edge, and how far along it the place is.
    pub inside: Option<(usize, f64)>,
}

/// A record on the streets.
struct Placed {
    span: Span,
    stops: [Stop; 2],
    /// Where its ends were moved to, if they are positions.
    moves: Option<[[f64; 2]; 2]>,
}

impl Reader {
    /// The trips of a file for [`Improver::trips`](crate::networks::Improver::trips), and what was guessed.
    ///
    /// A row has two nodes as [`pairs`](Self::pairs) does, a line, or columns such as `from_lon`, `from_lat`, `to_lon`
    /// and `to_lat`. A position goes to the nearest street, and there to the nearer end. The weight is in a column
    /// such as `weight`, `trips`, `count` or `flow`, and is 1 without any.
    ///
    /// # Errors
    /// The format is not read, a row is malformed, an end names no point, or no trip is near the network.
    #[expect(clippy::type_complexity)]
    pub fn trips(
        &self,
        text: &Text,
        graph: &SpatialGraph,
    ) -> Result<(Vec<(NodeIndex, NodeIndex, f64)>, Vec<Warning>), ReadError> {
        let (spans, mut warnings) =
            self.clone().weight("length").spans(text, &graph.points, true)?;
        let trip = |Placed { span, stops: [from, to], .. }| {
            (from.node.into(), to.node.into(), span.ways[0].flatten().unwrap_or(1.0))
        };
        let placed = graph.place(spans, false, text.whole(), &mut warnings)?;
        Ok((placed.into_iter().map(trip).collect(), warnings))
    }

    /// The links that a file proposes, in any form of [`trips`](Self::trips).
    ///
    /// An end that is a position goes to the nearest place on a street, and divides that. A link has the length and
    /// the direction that an edge would have. If the graph is [weighed](Self::weight) by an attribute that the
    /// links have too, that is their weight.
    ///
    /// # Errors
    /// Those of [`trips`](Self::trips).
    pub fn candidates(&self, text: &Text, graph: &SpatialGraph) -> Result<Candidates, ReadError> {
        let read = |weight: &str| self.clone().weight(weight).spans(text, &graph.points, false);
        let (spans, mut warnings) = read("length")?;
        let weighed = match graph.weight.as_deref().map(read) {
            Some(Err(error)) if error.hint() == Some("weight") => None,
            outcome => outcome.transpose()?.map(|(spans, _)| spans),
        };
        let weights = |row: usize| {
            let spans = weighed.as_ref()?;
            Some(spans[spans.binary_search_by_key(&row, |it| it.row).ok()?].ways)
        };
        let placed = graph.place(spans, true, text.whole(), &mut warnings)?;
        let propose = |it: Placed| graph.proposal(weights(it.span.row).unwrap_or_default(), it);
        let list = placed.into_iter().filter_map(propose).collect();
        let counts = [graph.node_count(), graph.edge_count()];
        Ok(Candidates { list, file: text.whole(), counts, warnings })
    }
}

impl SpatialGraph {
    /// Leaves out the records that are too far from the streets. An end of a link may not move farther than the
    /// link is long, or it would be another link.
    fn place(
        &self,
        spans: Vec<Span>,
        are_links: bool,
        file: Location,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Placed>, ReadError> {
        let refuse = |message: String| file.clone().error(ReadErrorKind::Invalid, message);
        let has_lines = spans.iter().any(|span| matches!(span.course, Course::Line(_)));
        let locator = has_lines.then(|| self.twins()).map(|twins| {
            self.street_locator(&|edge| twins.of(edge).all(|(twin, _)| twin >= edge), false)
        });
        let locator = locator.transpose();
        let locator = locator.map_err(|error| refuse(error.to_string()))?;
        let (mut placed, mut refusals) = (Vec::new(), Vec::new());
        for span in spans {
            match (&span.course, &locator) {
                (&Course::Nodes(nodes), _) => {
                    let stops = nodes.map(|node| Stop { node, inside: None });
                    placed.push(Placed { span, stops, moves: None });
                }
                (Course::Line(line), Some(locator)) => {
                    let reach = if are_links { self.length_on_map(line) } else { f64::INFINITY };
                    match tips(locator, line, span.row, reach) {
                        Ok(tips) => {
                            let moves = Some(tips.map(|it| it.position));
                            placed.push(Placed { span, stops: tips.map(Stop::of), moves });
                        }
                        Err(error) => refusals.push(error),
                    }
                }
                _ => {}
            }
        }
        match (refusals.first(), refusals.len()) {
            (Some(error), _) if placed.is_empty() => {
                return Err(refuse(format!("no row lies at the network: {error}")));
            }
            (Some(error), count) => warnings.push(file.warning(format!(
                "left out {count} of the rows, for an end far from the network: {error}"
            ))),
            _ => {}
        }
        Ok(placed)
    }

    fn length_on_map(&self, line: &[[f64; 2]]) -> f64 {
        let places = Geometry::on_map(self.geometry().surface(), line);
        (1..line.len()).map(|end| places.distance(end - 1, end)).sum()
    }

    /// The link of a record, unless it is closed both ways. A stated length is that of the whole link.
    fn proposal(&self, weights: [Option<Option<f64>>; 2], placed: Placed) -> Option<Proposal> {
        let Placed { span: Span { row, course, ways, name }, mut stops, moves } = placed;
        let (mut line, measured) = match (course, moves) {
            (Course::Line(drawn), Some([start, end])) => {
                let mut line = [&[start], &drawn[..], &[end]].concat();
                line.dedup();
                line.resize(line.len().max(2), start);
                let length = self.length_on_map(&line);
                (line, length)
            }
            _ => {
                let [from, to] = stops.map(|stop| stop.node as usize);
                (Vec::new(), self.geometry().distance(from, to))
            }
        };
        let lengths = ways.map(|way| way.map(|stated| stated.unwrap_or(measured)));
        let mut costs = [0, 1].map(|way| {
            lengths[way]
                .map(|length| weights[way].flatten().map_or(Cost::Length(length), Cost::Weight))
        });
        if costs[0].is_none() {
            costs.reverse();
            stops.reverse();
            line.reverse();
        }
        Some(Proposal { row, name, stops, line, length: lengths[0].or(lengths[1])?, costs })
    }
}

/// The places of the two ends of a line, if they are within `reach` and the default snap limit.
fn tips(
    locator: &StreetLocator,
    line: &[[f64; 2]],
    row: usize,
    reach: f64,
) -> crate::Result<[EdgePlace<NodeIndex, 2>; 2]> {
    let locate =
        |tip| locator.locate_one(tip, row, reach.min(locator.default_limit), &mut Vec::new());
    Ok([locate(line[0])?, locate(line[line.len() - 1])?])
}

impl Stop {
    fn of(place: EdgePlace<NodeIndex, 2>) -> Self {
        let inside = place.node().is_none().then_some((place.edge, place.share));
        Stop { node: place.ends[usize::from(place.share > 0.5)].index() as Id, inside }
    }
}
