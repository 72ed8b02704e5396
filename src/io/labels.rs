//! A text for each point or edge. One that a spreadsheet would compute is guarded by an apostrophe in
//! CSV, which reading removes.

use std::fmt::{Display, Write};

use super::error::{Location, ReadErrorKind, Result};

/// One label may be copied to many points or edges. The copies may take this many bytes in all, so
/// that a small file cannot fill the memory.
const MAX_COPIED_BYTES: usize = 1 << 30;

/// The ids or the names of points or edges, exactly as their file spells them, in one allocation.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Labels {
    text: String,
    ends: Vec<usize>,
}

impl Labels {
    /// The label of point `index`, or `None` past the last point.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.text[start..end])
    }

    /// Every label, in the order of the points.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).filter_map(|index| self.get(index))
    }

    /// Collects `texts`, if they are within the limit for the copies of a `file`.
    pub(super) fn within_limit<'a>(
        texts: impl Iterator<Item = &'a str> + Clone,
        file: Location,
    ) -> Result<Self> {
        if texts.clone().map(str::len).fold(0, usize::saturating_add) > MAX_COPIED_BYTES {
            let message = format!("ids and names pass the limit of {MAX_COPIED_BYTES} bytes");
            return Err(file.error(ReadErrorKind::TooLarge, message));
        }
        Ok(texts.collect())
    }

    /// The labels at these `indices`.
    pub(super) fn copies(
        &self,
        indices: impl Iterator<Item = usize> + Clone,
        file: Location,
    ) -> Result<Self> {
        Labels::within_limit(indices.filter_map(|index| self.get(index)), file)
    }

    /// The labels, unless all are empty.
    pub(super) fn if_any(self) -> Option<Self> {
        (!self.text.is_empty()).then_some(self)
    }

    pub(crate) fn count(&self) -> usize {
        self.ends.len()
    }

    /// Keeps the memory.
    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    #[inline]
    pub(crate) fn push(&mut self, label: &str) {
        self.text.push_str(label);
        self.ends.push(self.text.len());
    }

    pub(super) fn push_shown(&mut self, value: impl Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{value}");
        self.ends.push(self.text.len());
    }
}

impl<S: AsRef<str>> FromIterator<S> for Labels {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let mut labels = Labels::default();
        texts.into_iter().for_each(|text| labels.push(text.as_ref()));
        labels
    }
}

/// Whether text starts like a formula, after any apostrophes of its own. A negative number shows as
/// it is.
pub(super) fn needs_guard(text: &str) -> bool {
    let is_size = |rest: &str| rest.parse::<u64>().is_ok() && !rest.starts_with('+');
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !text.strip_prefix('-').is_some_and(is_size)
}

pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}
