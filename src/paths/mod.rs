//! Bounded searches and witnesses.
