//! For all pairs of genomes at once, the quiet parts that make them close relatives.

use super::counts::{Count, Sum};
use crate::analysis::filter::closeness::{is_close, quiet_bases};

/// For each pair, its count at the end of the last part, and its compared bases in quiet parts.
/// Empty if there is one part only.
#[derive(Default)]
pub(super) struct QuietParts(Vec<(Count, u32)>);

impl QuietParts {
    /// `sum` is that of all parts so far.
    pub fn end_part(&mut self, sum: &Sum) {
        self.0.resize(sum.pairs(), Default::default());
        let mut pairs = self.0.iter_mut();
        sum.counts().for_each(|count| {
            let (earlier, quiet) = pairs.next().expect("one for each pair");
            let part = count - std::mem::replace(earlier, count);
            *quiet += quiet_bases(part.different, part.compared);
        });
    }

    /// `pair` numbers the cells of the triangle.
    pub fn is_close(&self, pair: usize, count: Count) -> bool {
        let quiet = self.0.get(pair).map_or(0, |&(_, quiet)| quiet);
        is_close(
            count.different as usize,
            count.compared as usize,
            quiet as usize,
        )
    }
}
