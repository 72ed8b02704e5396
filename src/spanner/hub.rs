//! The hub spanner.
