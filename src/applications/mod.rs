//! Spanners with two hops, between colours, and under additive weights.
