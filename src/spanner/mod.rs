//! The constructions.
