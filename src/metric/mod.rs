//! Points known only by their distances.
