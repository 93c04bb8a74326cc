//! Which genomes are close relatives.
//!
//! Distant ones are mosaics, whose SNPs lie in clusters by nature, and in a large study those SNPs
//! are billions. So the filter looks for clusters between close relatives only.

/// A pair with no more SNPs than this is close.
const FEW_SNPS: usize = 10_000;

/// So is one with half of its compared bases in *quiet* parts, where at most this share differs.
/// Imports then cannot make it pass for distant, however many SNPs they bring.
const QUIET_SHARE: f64 = 0.002;

/// The length of a part. A small virus has only one.
pub(crate) const PART: usize = 1 << 16;

/// A part's compared bases if it is quiet, and else none.
#[inline]
pub(crate) fn quiet_bases(snps: u32, compared: u32) -> u32 {
    u32::from(f64::from(snps) <= QUIET_SHARE * f64::from(compared)) * compared
}

pub(crate) fn is_close(snps: usize, compared: usize, quiet: usize) -> bool {
    snps <= FEW_SNPS || 2 * quiet >= compared
}
