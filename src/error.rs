//! The one error type of the algorithms.

use crate::limits;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request was refused.
///
/// Points are named by their position in the input, from 0, and the nodes of a graph by
/// petgraph's `NodeIndexable::to_index`.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The stretch is not a finite number above 1.
    #[error("the stretch t must be a finite number above 1, but it is {value}{}", stretch_hint(*.value))]
    InvalidStretch {
        /// The stretch that was asked for.
        value: f64,
    },
    /// A number other than the stretch is outside its range.
    #[error("{name} must be {expected}, but it is {value}")]
    InvalidParameter {
        /// What the number stands for.
        name: &'static str,
        /// The number that was given.
        value: f64,
        /// The range that is accepted.
        expected: &'static str,
    },
    /// A coordinate is NaN, infinite or beyond the [`limits`].
    #[error(
        "coordinate {axis} of point {point} is {value:e}; coordinates must be finite and at most {:e} in size",
        limits::MAX_COORDINATE
    )]
    InvalidCoordinate {
        /// The point.
        point: usize,
        /// The axis, from 0.
        axis: usize,
        /// The coordinate.
        value: f64,
    },
    /// A latitude is beyond a pole, or a latitude or longitude is not finite.
    #[error("point {point} has latitude {lat} and longitude {lon}; {}", latitude_hint(*.lat, *.lon))]
    InvalidLatLon {
        /// The point.
        point: usize,
        /// Its latitude in degrees.
        lat: f64,
        /// Its longitude in degrees.
        lon: f64,
    },
    /// Two points differ, but by so little that the square of their distance underflows.
    #[error(
        "points {first} and {second} differ by less than {:e}, too little to measure; scale the points up or make the two equal",
        limits::MIN_DISTANCE
    )]
    PointsTooClose {
        /// One point.
        first: usize,
        /// The other.
        second: usize,
    },
    /// An edge weight is negative, NaN or infinite.
    #[error(
        "the edge from node {from} to node {to} has weight {value}; weights must be finite and not negative"
    )]
    InvalidEdgeWeight {
        /// One end of the edge.
        from: usize,
        /// The other end.
        to: usize,
        /// Its weight.
        value: f64,
    },
    /// Weights are well below the distances of their ends, so no ratio of a path to a distance means anything.
    #[error(
        "the weights cannot be lengths: the edge from node {from} to node {to} has weight {value}, but its ends are {distance} apart (too short: {count} of the edges); give lengths in the unit of the distances"
    )]
    ShortWeight {
        /// One end of the first such edge, counted in the graph's order of nodes.
        from: usize,
        /// The other end.
        to: usize,
        /// Its weight.
        value: f64,
        /// The distance between its ends.
        distance: f64,
        /// How many such edges there are.
        count: usize,
    },
    /// Weights are not lengths in the unit of the distances, so the weight of a new link is not known.
    #[error(
        "the weights are not lengths in the unit of the distances, as a new link's would be: {count} of the edges are too {}, and the median one weighs {} times its length; give such lengths, or the speed on a new link",
        if *.are_light { "light" } else { "heavy" }, rounded(*.ratio)
    )]
    WeightUnit {
        /// The edges whose weights cannot be their lengths.
        count: usize,
        /// Whether those weights are too small, and not too great.
        are_light: bool,
        /// The median of the weights over the lengths.
        ratio: f64,
    },
    /// The additive weight of a point is negative, NaN or infinite.
    #[error("point {point} has weight {value}; weights must be finite and not negative")]
    InvalidPointWeight {
        /// The point.
        point: usize,
        /// Its weight.
        value: f64,
    },
    /// A metric gave a distance that is negative, NaN or infinite, or not zero from a point to
    /// itself.
    #[error(
        "the distance from point {from} to point {to} is {value}; distances must be finite, not negative, and zero from a point to itself"
    )]
    InvalidDistance {
        /// One point.
        from: usize,
        /// The other.
        to: usize,
        /// Their distance.
        value: f64,
    },
    /// A distance depends on its direction.
    #[error(
        "the distances are not symmetric: {forward} from point {from} to point {to}, but {backward} back"
    )]
    Asymmetric {
        /// One point.
        from: usize,
        /// The other.
        to: usize,
        /// The distance from `from` to `to`.
        forward: f64,
        /// The distance from `to` to `from`.
        backward: f64,
    },
    /// A detour is shorter than the direct distance, so the distances are not a metric.
    #[error(
        "the distances break the triangle inequality: point {from} to point {to} is {direct}, but only {detour} by way of point {via}"
    )]
    TriangleInequality {
        /// One end.
        from: usize,
        /// The point of the detour.
        via: usize,
        /// The other end.
        to: usize,
        /// The direct distance.
        direct: f64,
        /// The length of the detour.
        detour: f64,
    },
    /// A list has the wrong number of entries.
    #[error("expected {expected} {what}, but found {found}")]
    LengthMismatch {
        /// What the list holds.
        what: &'static str,
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// A point or node was named that does not exist.
    #[error("there is no point or node {index}")]
    UnknownIndex {
        /// The index that was given.
        index: usize,
    },
    /// Nothing of some kind has a name or an id.
    #[error("there is no {what} {name:?}")]
    UnknownName {
        /// What was looked for.
        what: &'static str,
        /// The name that was given.
        name: String,
    },
    /// A name was given that several points have.
    #[error("points {first} and {second} are both called {name:?}; give a number")]
    AmbiguousName {
        /// The name.
        name: String,
        /// The first point that has it.
        first: usize,
        /// The second.
        second: usize,
    },
    /// A query named a node that was not in a router's graph.
    #[error("node {node} is not in the router's graph")]
    UnknownNode {
        /// The node, as `Debug` shows it.
        node: String,
    },
    /// An update named an edge that was not in a router's graph.
    #[error("edge {edge} is not in the router's graph")]
    UnknownEdge {
        /// The number that was given.
        edge: usize,
    },
    /// An update named an edge by an id that its graph does not have.
    #[error("edge {edge} is not in the router's graph")]
    UnknownEdgeId {
        /// The id, as `Debug` shows it.
        edge: String,
    },
    /// An update named an edge by its id in a graph whose edges are not the router's.
    #[error(
        "the graph's edges are not those that the router was given; after removing edges, make a reweighted router, and after adding some, a new one"
    )]
    ChangedGraph,
    /// A router was given new weights with an edge that it was not built with.
    #[error(
        "the router was built without the edge from node {from} to node {to}; a new edge needs a new router, which can reuse the order of this one"
    )]
    NewEdge {
        /// One end of the edge.
        from: usize,
        /// The other end.
        to: usize,
    },
    /// A saved router or navigator could not be read from its source.
    #[error("cannot read the {what}: {message}")]
    Unreadable {
        /// What was to be loaded.
        what: &'static str,
        /// The kind of the source's error.
        kind: std::io::ErrorKind,
        /// Its text.
        message: String,
    },
    /// A file is not of the kind that was to be loaded.
    #[error("this is not a saved {what}")]
    ForeignFile {
        /// What was to be loaded.
        what: &'static str,
    },
    /// A file is in a version of its format that this release does not know.
    #[error(
        "the {what} is saved in version {found} of the format, which this release does not read"
    )]
    FileVersion {
        /// What was to be loaded.
        what: &'static str,
        /// The version that the file names.
        found: u64,
    },
    /// A saved file ends too soon.
    #[error("the saved {what} is cut short")]
    CutFile {
        /// What was to be loaded.
        what: &'static str,
    },
    /// A file has changed since it was saved.
    #[error("the saved {what} is damaged")]
    DamagedFile {
        /// What was to be loaded.
        what: &'static str,
    },
    /// A router was saved for another graph.
    #[error("the router was saved for another graph: they differ in {difference}")]
    OtherGraph {
        /// What differs.
        difference: &'static str,
    },
    /// A separator or a decomposition that was checked breaks one of its promises.
    #[error("{0}")]
    Violation(String),
    /// A polygon has no clear inside, or a vertex beyond the [`limits`].
    #[error("{} {reason}, at {}, {}{}", polygon_name(*.polygon), .place[0], .place[1], polygon_hint(reason))]
    InvalidPolygon {
        /// Its position in the input, from 0, or `None` for the outer boundary.
        polygon: Option<usize>,
        /// Where the trouble is, as `[x, y]` or `[lon, lat]`.
        place: [f64; 2],
        /// What the trouble is.
        reason: &'static str,
    },
    /// Like [`InvalidPolygon`](Self::InvalidPolygon), for a polygon or a line of a file or a table.
    #[error("{origin}: the geometry {reason}, at {}, {}{}", .place[0], .place[1], polygon_hint(reason))]
    InvalidFeature {
        /// Its source, its line or row, and its name or id.
        origin: String,
        /// Where the trouble is, as `[x, y]` or `[lon, lat]`.
        place: [f64; 2],
        /// What the trouble is.
        reason: &'static str,
    },
    /// A point is inside an obstacle, or outside the outer boundary.
    #[error("point {point}, at {}, {}, is inside an obstacle", .place[0], .place[1])]
    PointInObstacle {
        /// The point.
        point: usize,
        /// Where it is, as `[x, y]` or `[lon, lat]`.
        place: [f64; 2],
    },
    /// An edge that was to be kept enters an obstacle, or its clearance.
    #[error(
        "the kept edge from point {from} to point {to} enters an obstacle; leave it out, or give it a line that goes around"
    )]
    BlockedEdge {
        /// Its first end.
        from: usize,
        /// Its second end.
        to: usize,
    },
    /// A point is in a closed zone, or within its clearance.
    #[error("point {point}, at {}, {}, is in the closed zone {zone:?}; open that for trips from there", .place[0], .place[1])]
    PointInClosedZone {
        /// The point.
        point: usize,
        /// Where it is, as `[x, y]` or `[lon, lat]`.
        place: [f64; 2],
        /// The name of the zone.
        zone: String,
    },
    /// A point is deeper inside an obstacle than the snap limit.
    #[error(
        "point {point}, at {}, {}, is {} from free space, beyond the snap limit of {}",
        .place[0], .place[1], rounded(*.distance), rounded(*.limit)
    )]
    FarFromShore {
        /// The point.
        point: usize,
        /// Where it is, as `[x, y]` or `[lon, lat]`.
        place: [f64; 2],
        /// How far it would have to move, which on the globe is in metres.
        distance: f64,
        /// The limit in force.
        limit: f64,
    },
    /// A position is farther from a network than the snap limit.
    #[error(
        "position {point}, at {}, {}, is {} from the network, beyond the snap limit of {}{}",
        .place[0], .place[1], rounded(*.distance), rounded(*.limit), swap_hint(*.is_swapped)
    )]
    FarFromNetwork {
        /// The position, by its place in its list.
        point: usize,
        /// Where it is, as `[x, y]` or `[lon, lat]`.
        place: [f64; 2],
        /// How far it is from the nearest street, which on the globe is in metres.
        distance: f64,
        /// The limit in force.
        limit: f64,
        /// Whether it would be within the limit with its latitude and longitude swapped.
        is_swapped: bool,
    },
    /// Something that has a name was refused.
    #[error("{what} {name:?}: {cause}{}", passage_hint(what, cause))]
    Named {
        /// What it is, such as a zone or a passage.
        what: &'static str,
        /// Its name.
        name: String,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// The input is beyond one of the fixed [`limits`].
    #[error("{found} {what} is more than the limit of {limit}")]
    TooMany {
        /// What was counted.
        what: &'static str,
        /// The count.
        found: usize,
        /// The most that is accepted.
        limit: usize,
    },
    /// The result would outgrow the size limit, which the caller can raise.
    #[error(
        "the result needs more than {limit} {what}; loosen the request, or raise the size limit"
    )]
    SizeLimit {
        /// What was counted.
        what: &'static str,
        /// The limit in force.
        limit: usize,
    },
    /// The method does not apply to this kind of input.
    #[error("{what} is not supported: {reason}")]
    Unsupported {
        /// What was asked for.
        what: &'static str,
        /// Why it cannot be done, or what to use in its place.
        reason: &'static str,
    },
    /// A [`Monitor`](crate::Monitor) was cancelled, or its hook asked to stop.
    #[error("cancelled by the progress hook")]
    Cancelled,
}

impl Error {
    /// Accepts a finite stretch above 1.
    pub(crate) fn check_stretch(value: f64) -> Result<()> {
        if value > 1.0 && value.is_finite() { Ok(()) } else { Err(Error::InvalidStretch { value }) }
    }

    /// Accepts a parameter from 0 to infinity.
    pub(crate) fn check_not_negative(name: &'static str, value: f64) -> Result<()> {
        if value >= 0.0 {
            Ok(())
        } else {
            Err(Error::InvalidParameter { name, value, expected: "at least 0" })
        }
    }

    /// Says which named thing the error is about, unless it is about none.
    pub(crate) fn in_named(self, what: &'static str, name: &str) -> Error {
        if self == Error::Cancelled {
            return self;
        }
        Error::Named { what, name: name.to_owned(), cause: Box::new(self) }
    }

    /// Calls a bad polygon or line by its `origin` in a file or a table, if it has one.
    #[cfg(feature = "obstacles")]
    pub(crate) fn with_origin(self, origin: Option<&String>) -> Error {
        match (self, origin.cloned()) {
            (Error::InvalidPolygon { place, reason, .. }, Some(origin)) => {
                Error::InvalidFeature { origin, place, reason }
            }
            (error, _) => error,
        }
    }

    /// The number of the one position that is refused, if the error is about such.
    pub fn position(&self) -> Option<usize> {
        match *self {
            Error::PointInObstacle { point, .. }
            | Error::PointInClosedZone { point, .. }
            | Error::FarFromShore { point, .. }
            | Error::FarFromNetwork { point, .. } => Some(point),
            Error::Named { what: "position", ref cause, .. } => cause.position(),
            _ => None,
        }
    }

    /// Accepts a count up to a fixed limit.
    pub(crate) fn check_count(what: &'static str, found: usize, limit: usize) -> Result<()> {
        if found <= limit { Ok(()) } else { Err(Error::TooMany { what, found, limit }) }
    }
}

fn polygon_name(polygon: Option<usize>) -> String {
    polygon.map_or_else(|| "the outer boundary".to_owned(), |number| format!("polygon {number}"))
}

fn polygon_hint(reason: &str) -> &'static str {
    if reason.contains("degrees") {
        "; put the longitude first, or declare the coordinate system"
    } else if ["crosses", "hole", "overlap"].iter().any(|word| reason.contains(word)) {
        "; mend it with shapely's make_valid, or QGIS's \"Fix geometries\""
    } else {
        ""
    }
}

fn passage_hint(what: &str, cause: &Error) -> &'static str {
    match (what, cause) {
        ("passage", Error::PointInObstacle { .. }) => "; draw the passage on into open space",
        _ => "",
    }
}

/// At least four digits, and all that are before the point.
fn rounded(value: f64) -> String {
    let decimals = if value > 0.0 { 3.0 - value.log10().floor() } else { 0.0 };
    format!("{value:.*}", decimals as usize)
}

fn swap_hint(is_swapped: bool) -> &'static str {
    if is_swapped {
        "; latitude and longitude seem to be swapped: the longitude comes first"
    } else {
        ""
    }
}

fn stretch_hint(value: f64) -> &'static str {
    if value == 1.0 {
        ": stretch 1 allows no detour at all, which takes an edge between almost every two points"
    } else if value < 1.0 {
        ": no path is shorter than the straight line"
    } else {
        ""
    }
}

fn latitude_hint(lat: f64, lon: f64) -> &'static str {
    if !(lat.is_finite() && lon.is_finite()) {
        "both must be finite"
    } else if lon.abs() <= 90.0 {
        "a latitude lies between -90 and 90: are the two swapped?"
    } else {
        "a latitude lies between -90 and 90"
    }
}
