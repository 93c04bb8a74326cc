//! Log-odds scores of homology against chance, fitted to a divergence and a GC content.

use crate::sequence::dna::{self, AMBIGUOUS};
use crate::sequence::kernels;

/// Scores are integers, this many to the bit: fine enough for a gap's extension, while a pair's
/// score still fits a byte.
pub(crate) const BIT: i32 = 32;

/// The chance of each kind of redrawing, per unit of divergence. With even frequencies, the two
/// kinds change a base in 1/2 and 3/4 of the cases, and 0.8 times their sum is 1.
const REDRAWN_PER_DIFFERENCE: f64 = 0.8;
/// The ratio that [`substitution`] gives, which weighs the mean score of a mismatch.
const TRANSITIONS: i32 = 3;
const TRANSVERSIONS: i32 = 2;

/// The chance of opening a gap, per unit of divergence, and the cost of each base in it: about one
/// indel to 15 substitutions, in either direction, and mostly short.
const GAPS_PER_DIFFERENCE: f64 = 0.016;
const GAP_EXTEND_BITS: f64 = 0.3;
/// The indels that anchors reveal are a part of all, and this floor stands for the rest.
const MIN_GAP_CHANCE: f64 = 0.002;
/// Keeps gaps dear enough that chance matches cannot be strung together.
const MAX_GAP_CHANCE: f64 = 0.02;

/// In a longer stretch the kinds of bases average out, so counting the mismatches is enough.
const MAX_SCORED_BY_PAIRS: usize = 200;
/// With fewer matches, the mismatches may be a run of `N`, which must score 0.
const MIN_MATCHES_PER_MISMATCH: i64 = 3;

pub(crate) fn bits(value: f64) -> i32 {
    (value * f64::from(BIT)).round() as i32
}

/// The frequencies of `ACGT`.
pub(crate) fn background(gc_content: f64) -> [f64; 4] {
    let (strong, weak) = (gc_content / 2.0, (1.0 - gc_content) / 2.0);
    [weak, strong, strong, weak]
}

/// The chance that base `from` has become base `to`, when a share `divergence` of the bases
/// differ. This is the F84 model with three transitions to two transversions: a base is kept,
/// redrawn among the purines or pyrimidines, or redrawn among all four.
pub(crate) fn substitution(divergence: f64, background: &[f64; 4], from: usize, to: usize) -> f64 {
    let redrawn = REDRAWN_PER_DIFFERENCE * divergence;
    let kept = f64::from(from == to) * (1.0 - 2.0 * redrawn);
    let within_class = f64::from((from ^ to) & 1 == 0) * 2.0;
    kept + redrawn * background[to] * (within_class + 1.0)
}

pub(crate) struct Scoring {
    pub divergence: f64,
    background: [f64; 4],
    /// By the codes of two bases. An ambiguous base scores 0, and every score fits a byte.
    pub matrix: [[i32; 5]; 5],
    pub mean_match: i32,
    mean_mismatch: i32,
    /// A gap of `n` bases costs `gap_open + n * gap_extend`.
    pub gap_open: i32,
    pub gap_extend: i32,
}

impl Scoring {
    /// `divergence` is the share of aligned bases that differ, at most 0.6.
    pub fn new(divergence: f64, gc_content: f64) -> Self {
        let background = background(gc_content);
        let mut matrix = [[0; 5]; 5];
        for (from, row) in matrix.iter_mut().enumerate().take(AMBIGUOUS) {
            for (to, score) in row.iter_mut().enumerate().take(AMBIGUOUS) {
                let odds = substitution(divergence, &background, from, to) / background[to];
                *score = bits(odds.log2()).clamp(i8::MIN.into(), i8::MAX.into());
            }
        }
        let mean_match = (0..4).map(|b| background[b] * f64::from(matrix[b][b]));
        Self {
            divergence,
            background,
            matrix,
            mean_match: mean_match.sum::<f64>() as i32,
            mean_mismatch: (TRANSITIONS * matrix[0][2] + TRANSVERSIONS * matrix[0][1])
                / (TRANSITIONS + TRANSVERSIONS),
            gap_open: bits(-(divergence * GAPS_PER_DIFFERENCE).log2()),
            gap_extend: bits(GAP_EXTEND_BITS),
        }
    }

    /// Fits the cost of a gap to the indels per base that were seen. Each sequence has half.
    pub fn with_indel_rate(self, rate: f64) -> Self {
        let gap_open = bits(-(MIN_GAP_CHANCE + rate / 2.0).min(MAX_GAP_CHANCE).log2());
        Self { gap_open, ..self }
    }

    #[inline]
    pub fn pair(&self, a: u8, b: u8) -> i32 {
        self.matrix[dna::code(a)][dna::code(b)]
    }

    /// The score of two stretches side by side. Long ones are scored by their mismatch count.
    pub fn gap_free(&self, a: &[u8], b: &[u8]) -> i64 {
        if a.len() > MAX_SCORED_BY_PAIRS {
            let differing = kernels::mismatches(a, b) as i64;
            let equal = a.len() as i64 - differing;
            if differing * MIN_MATCHES_PER_MISMATCH < equal {
                return equal * i64::from(self.mean_match)
                    + differing * i64::from(self.mean_mismatch);
            }
        }
        let pairs = a.iter().zip(b);
        pairs.map(|(&x, &y)| i64::from(self.pair(x, y))).sum()
    }

    /// Like [`Self::gap_free`], less what the simplicity of `a` explains: in a microsatellite or a
    /// stretch of skewed composition, matches come cheaper than the background says.
    pub fn evidence(&self, a: &[u8], b: &[u8]) -> i64 {
        /// As in DUST. A short window keeps a repeat from cancelling its unique flank.
        const WINDOW: usize = 64;
        /// Bounds the work on a long stretch.
        const SAMPLES: usize = 6;
        let score_at = |start: usize| {
            let end = a.len().min(start + WINDOW);
            let (x, y) = (&a[start..end], &b[start..end]);
            let (score, equal) = (self.gap_free(x, y), x.len() - kernels::mismatches(x, y));
            let discount = (equal as f32 * redundancy(x) * BIT as f32) as i64;
            score - discount.min(score.max(0))
        };
        if a.len() <= SAMPLES * WINDOW {
            return (0..a.len()).step_by(WINDOW).map(score_at).sum();
        }
        // A long stretch is judged by windows spread from one end to the other.
        let starts = (0..SAMPLES).map(|sample| (a.len() - WINDOW) * sample / (SAMPLES - 1));
        starts.map(score_at).sum::<i64>() * a.len() as i64 / (SAMPLES * WINDOW) as i64
    }

    /// What `bases` would score against any sequence of the same skewed composition: their
    /// relative entropy from the background, window by window.
    pub fn composition_bias(&self, bases: &[u8]) -> i64 {
        /// Short enough that a skewed stretch is not averaged away.
        const WINDOW: usize = 100;
        /// What sampling and ordinary genes give, in bits per window.
        const ORDINARY: f64 = 6.0;
        let window_bias = |window: &[u8]| {
            let counts = dna::composition(window).map(|count| count as f64);
            let total: f64 = counts.iter().sum();
            let present = counts
                .iter()
                .zip(self.background)
                .filter(|(count, _)| **count > 0.0);
            let entropy: f64 = present
                .map(|(count, share)| count * (count / total / share).log2())
                .sum();
            i64::from(bits((entropy - ORDINARY).max(0.0)))
        };
        bases.chunks(WINDOW).map(window_bias).sum()
    }
}

/// The bits per base by which `bases` are more predictable than random ones, judged by how often
/// two of their triplets are equal, as DUST does. At most 255 bases.
fn redundancy(bases: &[u8]) -> f32 {
    /// Ordinary genes repeat their triplets somewhat more often than chance.
    const ORDINARY: f32 = 1.5;
    const KINDS: usize = 64;
    /// Triplets overlap, so each base is credited with only a part of its triplet's excess.
    const SHARE_PER_BASE: f32 = 0.5;
    let (mut seen, mut equal_pairs, mut triplets) = ([0u8; KINDS], 0u32, 0u32);
    dna::for_each_word(bases, 3, |_, word| {
        let count = &mut seen[word as usize % KINDS];
        equal_pairs += u32::from(*count);
        *count += 1;
        triplets += 1;
    });
    let expected = (triplets * triplets.saturating_sub(1)) as f32 / (2 * KINDS) as f32;
    let excess = (equal_pairs as f32 + 1.0) / (expected + 1.0) / ORDINARY;
    if excess > 1.0 {
        excess.log2() * SHARE_PER_BASE
    } else {
        0.0
    }
}
