//! The new links that shorten a network's trips most.
//!
//! With a link from `a` to `b` of weight `w`, a trip from `s` to `t` gains `d(s, t) − d(s, a) − w − d(b, t)`, if
//! that is positive. So a [`table`] of the paths from and to the ends of trips scores any link without a search.
//! A [`search`] by branch and bound finds the best, and the table takes it in. If the [`demand`] has too many ends
//! for a table, some stand for the rest. So the [`savings`] of the chosen links are measured afresh.

mod demand;
mod improver;
mod plan;
mod report;
mod savings;
mod search;
mod table;

pub use improver::Improver;
pub(crate) use plan::Task;
pub(crate) use report::Candidate;
pub use report::{Improvement, NewLink};
