//! A constrained Delaunay triangulation of the plane or the globe, and what can be seen in it.
//!
//! Every side of an obstacle or a zone is an edge, so each triangle is wholly inside or outside. One
//! code serves both surfaces, since all that must be exact is asked of one orientation test.

mod build;
mod constraints;
mod expansion;
mod layers;
mod nearest;
mod refine;
mod regions;
mod seal;
mod triangulation;
mod walk;
mod weld;

pub(super) use constraints::Constrained;
pub(super) use expansion::{Viewer, Window};
pub(super) use layers::Layer;
pub(super) use nearest::{Located, Locator, Shores};
pub(super) use regions::{BLOCKED, FREE, NameSet, NameSets, OBSTACLES, OUTSIDE};
pub(super) use triangulation::{HalfEdge, Triangulation, Turning};
pub(super) use walk::{Location, WalkEnd};
pub(super) use weld::{Rounding, Welded};
