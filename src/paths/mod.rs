//! Bounded searches, and the witnesses that let one path stand for many.

mod witness;

pub(crate) use witness::{Patch, Viewpoint, Witness};
