//! Measuring a graph.
