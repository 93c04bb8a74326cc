//! Stage 5: merges pairwise homologies into consistent columns.
//!
//! Every column is named by one of its bases, its *founder*. [`merge`] decides which columns of
//! indexed sequence become one; every other genome is a [`Thread`] through the founders; and the
//! [`Pile`] of all threads is the alignment so far.

mod closure;
mod columns;
mod distances;
mod merge;
mod pile;
mod segments;
mod staircase;
#[cfg(test)]
mod tests;
mod thread;

pub(crate) use distances::Distances;
pub(crate) use merge::merge;
pub(crate) use pile::Pile;
pub(crate) use segments::{Row, Segment, cut_segments};
pub(crate) use thread::{Thread, ThreadRules};
