//! Pair decompositions.
