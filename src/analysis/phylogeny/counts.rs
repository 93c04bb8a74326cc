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

use super::packing::{Bits, Word};
use super::triangle::Triangle;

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

    /// Leaves out SNPs, which then are not compared either.
    pub fn strike(&mut self, snps: u32) {
        self.compared -= snps;
        self.different -= snps;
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

/// The counts over words, in the three kinds of terms.
pub(super) struct Sum {
    everyone: Count,
    singles: Vec<Count>,
    pairs: Triangle<Count>,
}

impl Sum {
    pub fn new(genomes: usize) -> Self {
        Self {
            everyone: Count::default(),
            singles: vec![Count::default(); genomes],
            pairs: Triangle::from_fn(genomes, |_, _| Count::default()),
        }
    }

    /// Takes the word `weight` times.
    pub fn add(&mut self, word: &Word, weight: u32) {
        let base = Count::between(word.common, word.common);
        self.everyone += base * weight;
        let shifts = Vec::from_iter(
            word.variants
                .iter()
                .map(|&bits| Count::between(bits, word.common) - base),
        );
        // Genomes with the same variant have the same rests.
        let mut turns = Vec::from_iter(0..word.deviants.len());
        turns.sort_by_key(|&turn| word.deviants[turn].1);
        let mut rests = Vec::new();
        for same in turns.chunk_by(|&a, &b| word.deviants[a].1 == word.deviants[b].1) {
            let variant = word.deviants[same[0]].1 as usize;
            let (bits, shift) = (word.variants[variant], shifts[variant]);
            rests.clear();
            rests.extend(
                word.variants
                    .iter()
                    .zip(&shifts)
                    .map(|(&other, &other_shift)| {
                        (Count::between(bits, other) - base - shift - other_shift) * weight
                    }),
            );
            for &turn in same {
                let genome = word.deviants[turn].0 as usize;
                self.singles[genome] += shift * weight;
                let row = self.pairs.row_mut(genome);
                for &(other, variant) in &word.deviants[..turn] {
                    row[other as usize] += rests[variant as usize];
                }
            }
        }
    }

    /// Takes another sum `weight` times.
    pub fn add_sum(&mut self, other: &Self, weight: u32) {
        self.everyone += other.everyone * weight;
        for (own, theirs) in [
            (&mut self.singles[..], &other.singles[..]),
            (self.pairs.cells_mut(), other.pairs.cells()),
        ] {
            own.iter_mut()
                .zip(theirs)
                .for_each(|(count, &part)| *count += part * weight);
        }
    }

    pub fn pairs(&self) -> usize {
        self.pairs.cells().len()
    }

    /// Each pair's count so far, in the order of the triangle.
    pub fn counts(&self) -> impl Iterator<Item = Count> {
        self.singles
            .iter()
            .enumerate()
            .flat_map(move |(a, &single)| {
                let row = self.pairs.row(a).iter().zip(&self.singles);
                row.map(move |(&rest, &other)| self.everyone + single + other + rest)
            })
    }

    pub fn finish(mut self) -> Triangle<Count> {
        for (a, &single) in self.singles.iter().enumerate() {
            for (count, &other) in self.pairs.row_mut(a).iter_mut().zip(&self.singles) {
                *count += self.everyone + single + other;
            }
        }
        self.pairs
    }
}
