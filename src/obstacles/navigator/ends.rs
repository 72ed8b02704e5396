//! From the end of a trip to its legs, and to what it sees.

use super::prepared::Prepared;
use super::search::Legs;
use super::sight::Sight;
use crate::obstacles::mesh::{HalfEdge, Located, Location, Turning};
use crate::obstacles::predicates::{MapPoint, Position};

/// What becomes of the end of a trip that is in an obstacle, or within the clearance of one. No end moves
/// farther than the [snap limit](super::Navigator::snap_limit), and none moves because a zone is closed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum SnapTo {
    /// It is an error, and so is an end in a closed zone. With snapping, that one has no way.
    #[default]
    Nothing,
    /// It moves to the nearest free place, which may be on a lake.
    Shore,
    /// The same, but an end that is then on a lake moves into the main body of free space, unless the trip's
    /// other end is on that lake too. The main body has the largest area, where passages join bodies.
    MainBody,
}

impl SnapTo {
    /// Every choice.
    pub const ALL: &'static [SnapTo] = &[SnapTo::Nothing, SnapTo::Shore, SnapTo::MainBody];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            SnapTo::Nothing => "nothing",
            SnapTo::Shore => "shore",
            SnapTo::MainBody => "main",
        }
    }
}

/// The obstacles as they are with some zones closed.
#[derive(Clone, Copy)]
pub(super) struct OpenSpace<'a> {
    pub prepared: &'a Prepared,
    /// For each set of names, whether all of them are open.
    pub is_open: &'a [bool],
}

/// A position outside the obstacles. In a closed zone it has no legs, and sees nothing.
#[derive(Clone, Copy)]
pub(super) struct End {
    /// Where paths start: the caller's own place, unless that was snapped.
    pub place: MapPoint,
    /// The position of that place. All lengths are measured from it, so that tables agree with paths.
    pub start: Position,
    /// From where it looks, which may differ by a rounding error.
    pub located: Located,
}

impl OpenSpace<'_> {
    pub fn is_open(&self, triangle: HalfEdge) -> bool {
        self.is_open[self.prepared.mesh.region(triangle) as usize]
    }

    /// The nodes that an end needs a straight way to, each with its length.
    pub fn legs(&self, end: &End) -> Legs {
        let Prepared { mesh, turnings, rule, plan, .. } = self.prepared;
        let Located { position, location, .. } = end.located;
        let sight =
            Sight { mesh, turnings, is_open: self.is_open, rule: *rule, stretch: plan.stretch };
        let mut vertices = sight.of_end(&position, location).vertices;
        if let Location::Vertex(own) = location {
            vertices.extend((turnings[own as usize] != Turning::Never).then_some(own));
        }
        let leg = |vertex| {
            (self.prepared.node(vertex), mesh.surface.distance(&end.start, mesh.point(vertex)))
        };
        vertices.into_iter().map(leg).collect()
    }

    /// The length of the straight way between two ends, if that is free.
    pub fn straight(&self, from: &End, to: &End) -> Option<f64> {
        let Located { position, location, .. } = &from.located;
        let is_free = self.sees((position, *location), &to.located.position);
        is_free.then(|| self.prepared.mesh.surface.distance(&from.start, &to.start))
    }

    /// Whether the straight way from a position to `goal` is free.
    pub fn sees(&self, from: (&Position, Location), goal: &Position) -> bool {
        self.prepared.mesh.sees(from, goal, self.is_open)
    }
}
