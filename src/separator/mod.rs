//! Separators.
