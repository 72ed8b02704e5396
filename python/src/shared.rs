//! A value that some threads query while others change it.

use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use crate::failure::Result;
use crate::work::{lock, pool};

/// A query works on the value as it was when the query began. A change copies the value only if a
/// query is still running, or a copy was made.
pub struct Shared<T>(Mutex<Arc<T>>);

impl<T: Clone + Send + Sync> Shared<T> {
    pub fn new(value: impl Into<Arc<T>>) -> Self {
        Shared(Mutex::new(value.into()))
    }

    pub fn current(&self, py: Python<'_>) -> Arc<T> {
        self.0.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Runs `change` to its end, since half of one could not be undone.
    pub fn change(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut T) -> geospanner::Result<()> + Send,
    ) -> Result<()> {
        let pool = pool(py)?;
        Ok(py.detach(|| {
            let mut value = lock(&self.0);
            let value = Arc::make_mut(&mut value);
            pool.install(|| change(value))
        })?)
    }
}
