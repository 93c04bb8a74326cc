//! Distances between genomes, on demand, from their bases in a sample of columns.

use super::Routes;
use crate::model::atlas::{Atlas, Span, forward, forward_position, length};
use crate::model::homology::{Run, target_hull};
use crate::sequence::dna::{self, AMBIGUOUS};
use rayon::prelude::*;

/// Columns are sampled in words of 64; the more genomes, the fewer, which bounds the work.
const TOTAL_WORDS: usize = 16_384;
/// For one genome: enough to order a guide tree, and finer where few genomes can afford it.
const WORDS: std::ops::RangeInclusive<usize> = 128..=512;
/// What genomes are assumed to differ by when the sample says nothing, and its weight in columns.
const PRIOR: (f32, f32) = (0.25, 2.0);

/// A genome's sampled bases as bit planes: whether it has one, and its code's two bits.
type Fingerprint = Vec<[u64; 3]>;

pub(crate) struct Distances {
    fingerprints: Vec<Fingerprint>,
    /// All pairs, if there are few genomes, whose fingerprints are long.
    matrix: Vec<Vec<f32>>,
}

impl Distances {
    pub fn new(atlas: &Atlas, routes: &Routes) -> Self {
        let links = routes.links();
        let shared: Vec<Span> = links.map(|link| forward(&target_hull(link))).collect();
        let words = (TOTAL_WORDS / atlas.genomes.len()).clamp(*WORDS.start(), *WORDS.end());
        let columns = sample_columns(&shared, 64 * words as u64);
        let fingerprint = |genome: usize| {
            let mut planes = vec![[0; 3]; words];
            for contig in atlas.contigs_of(genome) {
                let bases = contig.bases(&contig.span);
                for run in routes.by_genome[genome].to_founders(&contig.span) {
                    let run: Run = if run.target < 0 { run.opposite() } else { run };
                    let first = columns.partition_point(|&column| column < run.target);
                    let inside = columns[first..]
                        .iter()
                        .take_while(|&&c| c < run.target_end());
                    for (sample, column) in (first..).zip(inside) {
                        let at = column - run.diagonal();
                        let code =
                            dna::code(bases[(forward_position(at) - contig.span.start) as usize]);
                        if code != AMBIGUOUS {
                            let code = if at < 0 { 3 - code } else { code } as u64;
                            for (plane, bit) in
                                planes[sample / 64].iter_mut().zip([1, code & 1, code >> 1])
                            {
                                *plane |= bit << (sample % 64);
                            }
                        }
                    }
                }
            }
            planes
        };
        let genomes = (0..atlas.genomes.len()).into_par_iter();
        let fingerprints: Vec<Fingerprint> = genomes.map(fingerprint).collect();
        let row = |own: &Fingerprint| {
            fingerprints
                .iter()
                .map(|other| distance(own, other))
                .collect()
        };
        Self {
            matrix: fingerprints
                .iter()
                .filter(|_| words > *WORDS.start())
                .map(row)
                .collect(),
            fingerprints,
        }
    }

    /// The mean over a sample of pairs, which one outgroup among many genomes hardly moves.
    pub fn typical(&self) -> f32 {
        const SAMPLED_GENOMES: usize = 32;
        let count = self.fingerprints.len();
        let sample = (0..count as u32).step_by(count.div_ceil(SAMPLED_GENOMES));
        let pairs = (sample.clone()).flat_map(|a| {
            sample
                .clone()
                .take_while(move |&b| b < a)
                .map(move |b| (a, b))
        });
        let distances: Vec<f32> = pairs.map(|(a, b)| self.between(a, b)).collect();
        distances.iter().sum::<f32>() / distances.len().max(1) as f32
    }

    /// The share of aligned bases in which two genomes differ.
    pub fn between(&self, a: u32, b: u32) -> f32 {
        let (a, b) = (a as usize, b as usize);
        let computed = || distance(&self.fingerprints[a], &self.fingerprints[b]);
        self.matrix.get(a).map_or_else(computed, |row| row[b])
    }
}

fn distance(a: &Fingerprint, b: &Fingerprint) -> f32 {
    let (mut common, mut differing) = (0, 0);
    for (x, y) in a.iter().zip(b) {
        let both = x[0] & y[0];
        common += both.count_ones();
        differing += (both & ((x[1] ^ y[1]) | (x[2] ^ y[2]))).count_ones();
    }
    (differing as f32 + PRIOR.0 * PRIOR.1) / (common as f32 + PRIOR.1)
}

/// Sorted columns, spread over the spans so that those under many spans are the likelier.
fn sample_columns(spans: &[Span], count: u64) -> Vec<i64> {
    let total = spans.iter().map(length).sum::<i64>() as u128;
    // Scattered, not evenly spaced: a stride could hit the same columns in each genome.
    let draw = |sample: u64| ((u128::from(dna::scatter(sample)) * total) >> 64) as i64;
    let mut offsets: Vec<i64> = (0..count).map(draw).collect();
    offsets.sort_unstable();
    let mut offsets = offsets.into_iter().peekable();
    let (mut columns, mut passed) = (Vec::new(), 0);
    for span in spans {
        while let Some(offset) = offsets.next_if(|&offset| offset < passed + length(span)) {
            columns.push(span.start + offset - passed);
        }
        passed += length(span);
    }
    columns.sort_unstable();
    columns
}
