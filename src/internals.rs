//! What the `par` program and the benchmarks need from the library.
//!
//! This is no stable API: any release may change or remove any of it.

pub use crate::align::{Parts, Shard, Union, align_packed, split};
pub use crate::analysis::compare::Comparison;
pub use crate::analysis::extract::{Extract, Region};
pub use crate::analysis::filter::{Mask, Removed, Screened};
pub use crate::analysis::genes::{Annotation, GeneticCode};
pub use crate::analysis::lift::Lift;
pub use crate::analysis::phylogeny::{Clusters, Distances, Measure, write_tree};
pub use crate::analysis::report::Report;
pub use crate::analysis::source::{Source, Subset};
pub use crate::analysis::stats::Stats;
pub use crate::formats::compressed::{Compression, Compressor};
pub use crate::formats::genomes::{PackedInput, holds_genomes, read_packed};
pub use crate::formats::maf::{Reader, RowNames};
pub use crate::formats::text::{Layout, grouped};

pub mod export {
    pub use crate::analysis::export::*;
}

/// The inner loops, behind plain types so that the aligner's own stay private.
pub mod kernels {
    use crate::model::atlas::Atlas;
    use crate::model::{Genome, PackedGenome};
    use crate::search::index::{Repeats, SuffixIndex, Text, WordIndex};
    use crate::search::pairwise::dp::{self, Goal};
    use crate::search::pairwise::sequences::Sequences;
    use crate::sequence::Packed;
    use crate::sequence::scoring::{Scoring, bits};

    pub use crate::search::pairwise::dp::cells;
    pub use crate::sequence::kernels::{
        common_prefix, common_suffix, mismatches, push_reverse_complement,
    };
    pub use crate::sequence::sketch::sketch;

    /// Banded dynamic programming, global unless it has a drop. It gives the number of runs.
    pub fn aligner(
        divergence: f64,
        margin: usize,
        drop_bits: Option<f64>,
        skip_bits: f64,
    ) -> impl Fn(&[u8], &[u8]) -> usize {
        let (scoring, skip) = (Scoring::new(divergence, 0.5), bits(skip_bits));
        let goal = drop_bits.map_or(Goal::Global, |drop| Goal::Extend { drop: bits(drop) });
        move |query, target| {
            dp::align(&Sequences::new(query, target, &scoring), goal, margin, skip).len()
        }
    }

    /// A genome to index on both strands.
    pub struct Reference(Atlas);

    impl Reference {
        pub fn new(genome: Genome) -> Self {
            Self(Atlas::new(vec![PackedGenome::new(genome, Packed::plain)]))
        }

        fn text(&self) -> Text {
            Text::new(&self.0, &self.0.spans_of(0), true)
        }

        /// Builds the index. The result gives the length of a query's longest match.
        pub fn suffix_array(&self, min_anchor: usize) -> impl Fn(&[u8]) -> usize {
            let index = SuffixIndex::new(self.text(), min_anchor).expect("memory for the index");
            move |query| index.longest_match(query).map_or(0, |found| found.len)
        }

        /// Builds the index. The result counts a query's hits.
        pub fn spaced_words(&self) -> impl Fn(&[u8]) -> usize {
            let index = WordIndex::new(self.text(), Repeats::Skip);
            move |query| {
                let mut hits = 0;
                index.for_each_hit(query, |_, _| hits += 1);
                hits
            }
        }
    }
}
