//! Indexes over stretches of the atlas.

mod suffix_array;
#[cfg(test)]
mod tests;
mod text;
mod threshold;
mod words;

pub(crate) use suffix_array::SuffixIndex;
pub(crate) use text::Text;
pub(crate) use threshold::min_anchor_len;
pub(crate) use words::{Repeats, WordIndex};
