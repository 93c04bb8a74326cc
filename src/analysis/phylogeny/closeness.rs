//! Which pairs of genomes are close relatives, whose SNPs the filter looks at one by one.
//!
//! No cluster decides the distance of the other pairs, and in a large study their SNPs are billions.

use super::counts::{Count, Sum};

/// A pair with no more SNPs than this is close.
const FEW_SNPS: u32 = 10_000;

/// So is one with half of its compared bases in *quiet* parts, where at most this share differs.
/// Imports then cannot make it pass for distant, however many SNPs they bring.
const QUIET_SHARE: f64 = 0.002;

/// The words of a part: 65,536 columns, so that a virus has only one.
pub(super) const PART: usize = 1024;

/// For each pair, its count at the end of the last part, and its compared bases in quiet parts.
/// Empty if there is one part only.
#[derive(Default)]
pub(super) struct Closeness(Vec<(Count, u32)>);

impl Closeness {
    /// `sum` is that of all parts so far.
    pub fn end_part(&mut self, sum: &Sum) {
        self.0.resize(sum.pairs(), Default::default());
        let mut pairs = self.0.iter_mut();
        sum.counts().for_each(|count| {
            let (earlier, quiet) = pairs.next().expect("one for each pair");
            let part = count - std::mem::replace(earlier, count);
            let is_quiet = f64::from(part.different) <= QUIET_SHARE * f64::from(part.compared);
            *quiet += u32::from(is_quiet) * part.compared;
        });
    }

    /// `pair` numbers the cells of the triangle. A pair without SNPs has none to look at.
    pub fn is_close(&self, pair: usize, count: Count) -> bool {
        let is_quiet = |&(_, quiet): &(Count, u32)| quiet >= count.compared.div_ceil(2);
        count.different > 0
            && (count.different <= FEW_SNPS || self.0.get(pair).is_some_and(is_quiet))
    }
}
