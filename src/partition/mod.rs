//! The small-ball and ring lemmas.
