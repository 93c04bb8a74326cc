//! The sequence that has been seen so far, against which further sequence is packed.
//!
//! So the memory follows the pangenome and the variation, and not the sum of the genomes.

use super::kernels::{common_prefix, common_suffix, push_reverse_complement};
use super::packed::{Packed, Source};
use super::{dna, sketch};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock};

/// Long enough to be unique, and short enough to survive 5% divergence often.
const WORD_LEN: usize = 24;
/// One word in 64 is indexed, which costs a third of a byte per base.
const RARITY: u32 = 3;
/// Words are looked up for so many bases at a time, since mostly the first is found.
const SCAN: usize = 192;
/// A copy ends where more than one base in so many differs. A substitution takes four bytes, and
/// new sequence can serve later genomes.
const BASES_PER_SUBSTITUTION: i64 = 8;
/// It is followed through so many substitutions in a row.
const MAX_DEFICIT: i64 = 6 * BASES_PER_SUBSTITUTION;
/// A shorter copy takes more room than its bases, and shorter new sequence is seldom met again.
const MIN_COPY: usize = 64;

/// Packs sequences from any thread.
#[derive(Default)]
pub(crate) struct Stock(RwLock<Index>);

#[derive(Default)]
struct Index {
    sources: Vec<Source>,
    /// By a hash of a word's lesser strand: its source, and its start there on that strand.
    words: FxHashMap<u32, (u32, i32)>,
}

/// Some of a sequence's bases, and where they start in a source, on either strand.
struct Copy {
    bases: Range<usize>,
    source: Source,
    from: i64,
}

impl Stock {
    /// Also returns about how many bytes that has added to the memory.
    pub fn pack(&self, mut bases: Vec<u8>) -> (Packed, usize) {
        let (copies, differences) = self
            .0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .find_copies(&bases);
        let ends = copies.iter().map(|copy| copy.bases.end);
        let starts = copies
            .iter()
            .map(|copy| copy.bases.start)
            .chain([bases.len()]);
        let novel = Vec::from_iter(
            [0].into_iter()
                .chain(ends)
                .zip(starts)
                .map(|(start, end)| start..end),
        );
        let (mut packed, mut words) = (Packed::empty_for(&bases), Vec::new());
        let differences = Vec::from_iter(differences.into_iter().map(|at| (at, bases[at])));
        // In place, since a record may take most of the memory.
        let mut kept = 0;
        for range in &novel {
            bases.copy_within(range.clone(), kept);
            kept += range.len();
        }
        let own = Arc::new(if kept < bases.len() / 2 {
            bases[..kept].to_vec()
        } else {
            bases.truncate(kept);
            bases.shrink_to_fit();
            bases
        });

        let (mut differences, mut from) = (differences.into_iter().peekable(), 0);
        for (index, range) in novel.into_iter().enumerate() {
            if !range.is_empty() {
                packed.push_copy(range.start, &own, from as i64);
            }
            if range.len() >= MIN_COPY {
                for_each_word(&own[from..][..range.len()], |at, hash, is_lesser| {
                    let start = (from + at) as i32;
                    words.push((
                        hash,
                        if is_lesser {
                            start
                        } else {
                            -start - WORD_LEN as i32
                        },
                    ));
                });
            }
            from += range.len();
            if let Some(copy) = copies.get(index) {
                packed.push_copy(copy.bases.start, &copy.source, copy.from);
                while let Some((at, base)) = differences.next_if(|next| next.0 < copy.bases.end) {
                    packed.push_substitution(at, base);
                }
            }
        }
        let bytes = packed.shrink() + own.len() + 2 * words.len() * size_of::<(u32, u32, i32)>();
        if !words.is_empty() {
            let mut index = self.0.write().unwrap_or_else(PoisonError::into_inner);
            let source = index.sources.len() as u32;
            index.sources.push(own);
            for (hash, start) in words {
                index.words.entry(hash).or_insert((source, start));
            }
        }
        (packed, bytes)
    }
}

/// Calls `visit` with each sampled word's start and hash, and whether it is its own lesser strand.
fn for_each_word(bases: &[u8], mut visit: impl FnMut(usize, u32, bool)) {
    sketch::for_each_sample(bases, RARITY, WORD_LEN, |at, window| {
        if let Some(word) = dna::word(window) {
            let lesser = dna::canonical(word, WORD_LEN);
            visit(at, (dna::scatter(lesser) >> 32) as u32, lesser == word);
        }
    });
}

impl Index {
    /// Disjoint copies in order, and the positions in them where the bases differ.
    fn find_copies(&self, bases: &[u8]) -> (Vec<Copy>, Vec<usize>) {
        let (mut copies, mut differences) = (Vec::<Copy>::new(), Vec::new());
        let (reversed, mut at) = (OnceCell::new(), 0);
        while at < bases.len() && !self.words.is_empty() {
            let (done, mut found) = (copies.last().map_or(0, |copy| copy.bases.end), None);
            let scanned = &bases[at..bases.len().min(at + SCAN + WORD_LEN - 1)];
            for_each_word(scanned, |offset, hash, is_lesser| {
                if found.is_none()
                    && let Some(&(source, start)) = self.words.get(&hash)
                {
                    let from = i64::from(if is_lesser {
                        start
                    } else {
                        -start - WORD_LEN as i32
                    });
                    let seed = Seed {
                        bases,
                        reversed: &reversed,
                        at: at + offset,
                        source: &self.sources[source as usize],
                        from,
                    };
                    found = seed.grow(done, &mut differences);
                }
            });
            at = found.as_ref().map_or(at + SCAN, |copy| copy.bases.end);
            copies.extend(found);
        }
        (copies, differences)
    }
}

/// A point at which the bases probably start to read as a source does from `from` on.
struct Seed<'a> {
    bases: &'a [u8],
    reversed: &'a OnceCell<Vec<u8>>,
    at: usize,
    source: &'a Source,
    from: i64,
}

impl Seed<'_> {
    /// The copy around it, after the bases that are `done`. Its differences are appended.
    fn grow(&self, done: usize, differences: &mut Vec<usize>) -> Option<Copy> {
        let (at, known) = (self.at, differences.len());
        let (their_left, their_right) = self.source.split_at(self.from.unsigned_abs() as usize);
        let (left, right) = if self.from < 0 {
            let reversed = self.reversed.get_or_init(|| {
                let mut reversed = Vec::new();
                push_reverse_complement(self.bases, &mut reversed);
                reversed
            });
            reversed[..reversed.len() - done].split_at(reversed.len() - at)
        } else {
            self.bases[done..].split_at(at - done)
        };
        let mut follow = |leftwards: bool, position: &dyn Fn(usize) -> usize| {
            let is_plain = |offset| dna::code(self.bases[position(offset)]) != dna::AMBIGUOUS;
            let first = differences.len();
            let len = match leftwards {
                true => reach(
                    left.len().min(their_left.len()),
                    is_plain,
                    differences,
                    |n| common_suffix(&left[..left.len() - n], &their_left[..their_left.len() - n]),
                ),
                false => reach(
                    right.len().min(their_right.len()),
                    is_plain,
                    differences,
                    |n| common_prefix(&right[n..], &their_right[n..]),
                ),
            };
            differences[first..]
                .iter_mut()
                .for_each(|offset| *offset = position(*offset));
            (len, differences.len())
        };
        let (behind, middle) = follow(self.from >= 0, &|offset| at - 1 - offset);
        let (ahead, _) = follow(self.from < 0, &|offset| at + offset);
        differences[known..middle].reverse();
        if behind + ahead < MIN_COPY || ahead == 0 {
            differences.truncate(known);
            return None;
        }
        Some(Copy {
            bases: at - behind..at + ahead,
            source: self.source.clone(),
            from: self.from - behind as i64,
        })
    }
}

/// How many of `room` pairs are worth a copy. Appends the offsets of those that differ, which must
/// be `is_plain`. `equal_from` counts the equal pairs from an offset on.
#[inline]
fn reach(
    room: usize,
    is_plain: impl Fn(usize) -> bool,
    differences: &mut Vec<usize>,
    equal_from: impl Fn(usize) -> usize,
) -> usize {
    let (mut done, mut deficit, mut best) = (0, 0, (0, differences.len()));
    loop {
        let equal = equal_from(done);
        (done, deficit) = (done + equal, (deficit - equal as i64).max(0));
        if deficit == 0 {
            best = (done, differences.len());
        }
        deficit += BASES_PER_SUBSTITUTION;
        if done == room || deficit > MAX_DEFICIT || !is_plain(done) {
            differences.truncate(best.1);
            return best.0;
        }
        differences.push(done);
        done += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{Random, mutated, rearranged, reverse_complement};

    #[test]
    fn any_stretch_of_either_strand_is_given_back() {
        for seed in 0..20 {
            let (mut random, stock) = (Random::new(seed), Stock::default());
            let ancestor = random.bases(5_000, 0.4);
            for rate in [0.0, 0.01, 0.0, 0.05, 0.2, 0.01] {
                let strain = mutated(&mut random, &ancestor, rate);
                for mut bases in rearranged(&mut random, &strain) {
                    let at = random.below(bases.len());
                    bases[at] = b'R';
                    let mut packed = stock.pack(bases.clone()).0;
                    for _ in 0..20 {
                        let start = random.below(bases.len());
                        let range = start..random.within(start..bases.len() + 1);
                        let mut both = Vec::new();
                        packed.push_bases(range.clone(), false, &mut both);
                        packed.push_bases(range.clone(), true, &mut both);
                        assert_eq!(
                            both,
                            [&bases[range.clone()], &reverse_complement(&bases[range])].concat()
                        );
                        assert_eq!(
                            (packed.composition(), &packed.clone().into_vec()),
                            (dna::composition(&bases), &bases)
                        );
                        packed.turn();
                        bases = reverse_complement(&bases);
                    }
                }
            }
        }
    }

    #[test]
    fn a_further_strain_on_either_strand_takes_a_small_part_of_its_length() {
        let (mut random, stock) = (Random::new(1), Stock::default());
        let first = random.bases(200_000, 0.5);
        assert!(stock.pack(first.clone()).1 >= first.len());
        for strand in [reverse_complement(&first), first] {
            let bytes = stock.pack(mutated(&mut random, &strand, 0.01)).1;
            assert!(bytes < strand.len() / 8, "{bytes}");
        }
    }
}
