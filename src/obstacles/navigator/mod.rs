//! Trips between any free positions, each within `t` of the shortest.
//!
//! A shortest way among polygons is straight, or else a straight *leg* to a corner, a walk from corner to
//! corner, and a leg to the goal. So a navigator keeps a graph on *nodes* that has a path within `t` of
//! every such walk, and a router on it. A trip finds the legs of its two ends, asks the router for the best
//! way between them, and straightens that. `docs/obstacles.md` has the proof.
//!
//! | File | Job |
//! |---|---|
//! | `builder`, `plan` | What the caller describes, and the same once it is checked |
//! | `sight` | Which nodes a position needs an edge or a leg to |
//! | `graph`, `prune`, `passages`, `prepared` | The edges between nodes, and all else that never changes |
//! | `bodies`, `snapping` | From the caller's places to the ends of trips |
//! | `ends`, `search`, `routes`, `straighten` | From two positions to a path |
//! | `table`, `closest` | From many positions to their lengths |
//! | `trips`, `save` | The public type, and its file |

mod bodies;
mod builder;
mod closest;
mod ends;
mod graph;
mod passages;
mod plan;
mod prepared;
mod prune;
mod routes;
mod save;
mod search;
mod sight;
mod snapping;
mod straighten;
mod table;
mod trips;

pub use builder::NavigatorBuilder;
pub use ends::SnapTo;
pub use plan::Passage;
pub use trips::Navigator;
