//! What every construction is told.

use crate::control::Control;

#[derive(Debug, Clone)]
pub(crate) struct Options {
    pub stretch: f64,
    pub seed: u64,
    pub control: Control,
}

impl Options {
    pub fn new(stretch: f64) -> Self {
        Options { stretch, seed: 0, control: Control::default() }
    }
}
