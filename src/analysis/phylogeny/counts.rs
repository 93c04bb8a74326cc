//! For each pair of genomes, how many bases face each other and how many of them differ.
//!
//! With `f` the count of two genomes' bits in a word and `c` the word's common bits,
//!
//! ```text
//! f(a, b) = f(c, c) + [f(a, c) - f(c, c)] + [f(b, c) - f(c, c)] + rest(a, b)
//! ```
//!
//! and the rest is zero unless both deviate. So a word costs the square of its deviants, not of
//! all genomes.

use std::ops::{Add, AddAssign, Mul, Sub};

use super::packing::{Bits, Word, Words};
use super::triangle::Triangle;
use crate::analysis::random::Random;

/// The bootstrap draws from at most this many windows of consecutive words, which bounds the work of
/// a replicate.
const MOST_WINDOWS: usize = 1000;

/// The most counts to keep for the windows: 512 MB.
const MOST_KEPT_COUNTS: usize = 1 << 26;

/// The share of bases in which unrelated sequences differ under Jukes and Cantor's model.
const SATURATION: f64 = 0.75;

/// Arithmetic wraps, since the terms may be negative although their sum is not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Count {
    pub compared: u32,
    pub different: u32,
}

impl Count {
    fn between(a: Bits, b: Bits) -> Self {
        let known = a.known & b.known;
        Self {
            compared: known.count_ones(),
            different: (known & ((a.high ^ b.high) | (a.low ^ b.low))).count_ones(),
        }
    }

    pub fn snps(self) -> Option<u32> {
        (self.compared > 0).then_some(self.different)
    }

    /// Whether the bases agree no more often than by chance, or there are none.
    pub fn is_saturated(self) -> bool {
        f64::from(self.different) >= SATURATION * f64::from(self.compared)
    }

    pub fn jukes_cantor(self) -> Option<f64> {
        let mismatches = f64::from(self.different) / f64::from(self.compared);
        (!self.is_saturated()).then(|| -SATURATION * (-mismatches / SATURATION).ln_1p())
    }

    fn combine(self, other: Self, operation: impl Fn(u32, u32) -> u32) -> Self {
        Self {
            compared: operation(self.compared, other.compared),
            different: operation(self.different, other.different),
        }
    }
}

impl Add for Count {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, u32::wrapping_add)
    }
}

impl AddAssign for Count {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Count {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, u32::wrapping_sub)
    }
}

impl Mul<u32> for Count {
    type Output = Self;

    fn mul(self, weight: u32) -> Self {
        self.combine(self, |count, _| count.wrapping_mul(weight))
    }
}

/// The counts over words, each taken as many times as its weight says.
fn sum<'a>(genomes: usize, words: impl Iterator<Item = (&'a Word, u32)>) -> Triangle<Count> {
    let mut everyone = Count::default();
    let mut singles = vec![Count::default(); genomes];
    let mut pairs = Triangle::from_fn(genomes, |_, _| Count::default());
    let mut shifts = Vec::new();
    for (word, weight) in words {
        let base = Count::between(word.common, word.common);
        everyone += base * weight;
        shifts.clear();
        for &(a, bits) in &word.deviants {
            let shift = Count::between(bits, word.common) - base;
            singles[a] += shift * weight;
            let row = pairs.row_mut(a);
            for (&(b, other), &other_shift) in word.deviants.iter().zip(&shifts) {
                row[b] += (Count::between(bits, other) - base - shift - other_shift) * weight;
            }
            shifts.push(shift);
        }
    }
    for (a, &single) in singles.iter().enumerate() {
        for (count, &other) in pairs.row_mut(a).iter_mut().zip(&singles) {
            *count += everyone + single + other;
        }
    }
    pairs
}

pub(crate) fn total(words: &Words) -> Triangle<Count> {
    sum(words.genomes, words.words.iter().map(|word| (word, 1)))
}

/// Draws windows with replacement. Neighbouring columns share their history, so whole windows
/// give more honest supports than single columns would.
pub(crate) struct Resampler<'a> {
    genomes: usize,
    windows: Vec<&'a [Word]>,
    /// Each window's counts, where adding those is less work than going through its words.
    kept: Option<Vec<Triangle<Count>>>,
}

impl<'a> Resampler<'a> {
    pub fn new(Words { genomes, words }: &'a Words) -> Self {
        let windows: Vec<&[Word]> = words
            .chunks(words.len().div_ceil(MOST_WINDOWS).max(1))
            .collect();
        let counts = windows.len() * genomes * genomes / 2;
        let work: usize = words
            .iter()
            .map(|word| 1 + word.deviants.len().pow(2))
            .sum();
        let count = |window: &&[Word]| sum(*genomes, window.iter().map(|word| (word, 1)));
        Self {
            genomes: *genomes,
            kept: (counts <= work.min(MOST_KEPT_COUNTS))
                .then(|| windows.iter().map(count).collect()),
            windows,
        }
    }

    pub fn windows(&self) -> usize {
        self.windows.len()
    }

    pub fn resample(&self, random: &mut Random) -> Triangle<Count> {
        let mut weights = vec![0; self.windows.len()];
        for _ in 0..self.windows.len() {
            weights[random.below(self.windows.len())] += 1;
        }
        let drawn = weights
            .iter()
            .copied()
            .enumerate()
            .filter(|&(_, weight)| weight > 0);
        let Some(kept) = &self.kept else {
            let words = drawn.flat_map(|(window, weight)| {
                self.windows[window].iter().map(move |word| (word, weight))
            });
            return sum(self.genomes, words);
        };
        let mut counts = Triangle::from_fn(self.genomes, |_, _| Count::default());
        for (window, weight) in drawn {
            for (count, &part) in counts.cells_mut().iter_mut().zip(kept[window].cells()) {
                *count += part * weight;
            }
        }
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kept_windows_resample_like_their_words() {
        let mut random = Random::new(3);
        let bits = |random: &mut Random| Bits {
            known: random.word(),
            high: random.word(),
            low: random.word(),
        };
        let words = (0..2500).map(|_| Word {
            common: bits(&mut random),
            deviants: [0, 1, 3, 5]
                .map(|genome| (genome, bits(&mut random)))
                .into(),
        });
        let words = Words {
            genomes: 6,
            words: words.collect(),
        };
        let mut resampler = Resampler::new(&words);
        let from_kept = resampler.resample(&mut Random::new(4));
        assert!(resampler.kept.take().is_some());
        assert_eq!(
            from_kept.cells(),
            resampler.resample(&mut Random::new(4)).cells()
        );
        assert_ne!(from_kept.cells(), total(&words).cells());
    }
}
