//! Degrees.
