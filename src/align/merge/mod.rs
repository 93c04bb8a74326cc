//! Merges pairwise homologies into consistent columns: [`merge`] decides which become one.

mod admission;
mod closure;
mod columns;
mod staircase;
#[cfg(test)]
mod tests;

pub(crate) use admission::merge;
