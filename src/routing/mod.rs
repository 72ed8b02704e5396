//! Exact shortest paths, fast.
