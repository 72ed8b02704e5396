//! Graphs by number: adjacency lists and arrays, Dijkstra's algorithm, and the ways in from
//! petgraph and out to it.

mod adjacency;
pub(crate) mod allowance;
mod array;
mod components;
mod dijkstra;
pub(crate) mod emit;
mod heap;
pub(crate) mod listing;
pub(crate) mod network;

pub(crate) use adjacency::{Adjacency, Arc, Blocks, BlocksMut, Direction};
pub(crate) use array::AdjacencyArray;
pub(crate) use components::components;
pub(crate) use dijkstra::Dijkstra;
pub(crate) use heap::Heap;
pub use listing::GraphView;
pub use network::Weight;
