//! `--filter` and `--mask`: the bases that are no evidence of a mutation.
//!
//! Some rules look at one assembly, and the others at one pair of genomes. None looks at a third
//! genome, so a pair's distance does not depend on who else is in the alignment.

mod assembly;
pub(crate) mod closeness;
mod density;
mod doubts;
mod mask;
mod pair;
mod repeats;
mod rule;
mod screened;
mod snps;
mod words;

pub(crate) use doubts::Doubts;
pub use mask::Mask;
pub(crate) use pair::Guide;
pub use rule::Removed;
pub(crate) use rule::Rule;
pub use screened::Screened;
pub(crate) use snps::snps_of;
