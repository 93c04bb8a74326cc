//! A hash table of spaced words, for homology too distant for exact anchors.

use super::Text;
use crate::sequence::dna;
use rayon::prelude::*;
use std::ops::RangeInclusive;

/// A word is cut from a window of this many bases, and the rest of the window filters its hits.
/// It has room for the widest word, of 20 bases, and both flanks.
const WINDOW: usize = 48;
/// The bases at each end of the window that the word never reaches. A flank fits 32 bits.
const FLANK: usize = 14;
/// Of the `2 * FLANK` bases around a hit, so many must agree. By chance 7 do.
const MIN_AGREEING: u32 = 14;
/// A text that needs no sampling can afford more chance hits.
const MIN_AGREEING_UNSAMPLED: u32 = 12;
/// Match positions in a word. Fewer hit everywhere, and more do not fit between the flanks.
const WEIGHTS: RangeInclusive<u32> = 9..=14;
/// Halves the buckets' memory; the flanks tell their words apart.
const WORDS_PER_BUCKET: u64 = 2;
/// Words are subsampled so that the table holds about this many at most.
const FULL_DENSITY_WORDS: usize = 2_500_000;
/// One thread's share of the text at a time.
const TEXT_CHUNK: usize = 1 << 20;
/// A part of the table this large is sorted within the cache.
const PART_BUCKETS: usize = 1 << 15;
/// Sparser words would miss short homologies, so beyond this the table grows instead.
const MAX_STRIDE: u64 = 10;
/// Bounds the hits of one word, which in a repeat would grow with the square of its copies.
const MAX_OCCURRENCES: usize = 40;

/// What to do with a word that has more than [`MAX_OCCURRENCES`].
#[derive(Clone, Copy)]
pub(crate) enum Repeats {
    Skip,
    FirstCopies,
}

/// A word's position in the text, and the bases on both sides of it.
#[derive(Clone, Copy, Default)]
struct Entry {
    middle: u32,
    flanks: [u32; 2],
}

pub(crate) struct WordIndex {
    pub text: Text,
    repeats: Repeats,
    sampler: Sampler,
    /// Bucket `b` is `entries[starts[b]..starts[b + 1]]`, in text order.
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

struct Sampler {
    /// Two bits for each match position.
    pattern: u64,
    stride: u64,
    buckets: u64,
}

impl Sampler {
    /// The weight gives a word about one chance occurrence. Every third position is a don't-care
    /// position, as third codon positions are the ones that vary.
    fn new(text_len: usize) -> Self {
        let weight = (text_len.max(1).ilog2() / 2).clamp(*WEIGHTS.start(), *WEIGHTS.end());
        let positions = (0..).filter(|position| position % 3 != 2);
        let pattern = positions.take(weight as usize).map(|p| 3 << (2 * p)).sum();
        let stride = (text_len.div_ceil(FULL_DENSITY_WORDS) as u64).clamp(1, MAX_STRIDE);
        Self {
            pattern,
            stride,
            buckets: text_len as u64 / stride / WORDS_PER_BUCKET + 1,
        }
    }

    /// Calls `visit` with batches of sampled words and their buckets. Looking a batch up in a
    /// tight loop lets the cache misses overlap.
    fn sample(&self, bases: &[u8], mut visit: impl FnMut(&[(u32, Entry)])) {
        const FLANK_MASK: u32 = (1 << (2 * FLANK)) - 1;
        const BATCH: usize = 256;
        let limit = u64::MAX / self.stride;
        let mut batch = [(0, Entry::default()); BATCH];
        let mut filled = 0;
        dna::roll(bases, WINDOW, |end, window: u128, clean| {
            let hash = dna::scatter((window >> (2 * FLANK)) as u64 & self.pattern);
            let bucket = ((hash.wrapping_mul(self.stride) >> 32) * self.buckets) >> 32;
            let left = (window >> (2 * (WINDOW - FLANK))) as u32;
            let entry = Entry {
                middle: end.wrapping_sub(WINDOW / 2) as u32,
                flanks: [left & FLANK_MASK, window as u32 & FLANK_MASK],
            };
            // Written always and kept sometimes, since a branch here would be unpredictable.
            batch[filled] = (bucket as u32, entry);
            filled += usize::from((hash <= limit) & clean);
            if filled == BATCH {
                visit(&batch);
                filled = 0;
            }
        });
        visit(&batch[..filled]);
    }
}

impl WordIndex {
    pub fn new(text: Text, repeats: Repeats) -> Self {
        let sampler = Sampler::new(text.bytes.len());
        let parts = (sampler.buckets as usize).div_ceil(PART_BUCKETS);
        // Each chunk of text deals its words out to the table's parts, which then sort in the cache.
        let deal = |start: usize| {
            let mut hands: Vec<Vec<(u32, Entry)>> = vec![Vec::new(); parts];
            let end = text.bytes.len().min(start + TEXT_CHUNK + WINDOW - 1);
            let expected = (end - start) / sampler.stride as usize / parts;
            hands
                .iter_mut()
                .for_each(|hand| hand.reserve(expected + expected / 8));
            sampler.sample(&text.bytes[start..end], |batch| {
                for &(bucket, mut entry) in batch {
                    entry.middle += start as u32;
                    hands[bucket as usize / PART_BUCKETS].push((bucket, entry));
                }
            });
            hands
        };
        let chunks = (0..text.bytes.len()).into_par_iter().step_by(TEXT_CHUNK);
        let dealt: Vec<_> = chunks.map(deal).collect();
        let words_of = |part: usize| dealt.iter().flat_map(move |hands| &hands[part]);

        let sizes: Vec<usize> = (0..parts).map(|part| words_of(part).count()).collect();
        let mut entries: Vec<Entry> = vec![Entry::default(); sizes.iter().sum()];
        let mut ends: Vec<u32> = vec![0; sampler.buckets as usize + 1];
        let (mut rest, mut offset, mut shares) = (&mut entries[..], 0, Vec::new());
        for (size, ends) in sizes.into_iter().zip(ends[1..].chunks_mut(PART_BUCKETS)) {
            shares.push((offset, rest.split_off_mut(..size).unwrap_or_default(), ends));
            offset += size as u32;
        }
        shares
            .into_par_iter()
            .enumerate()
            .for_each(|(part, (offset, entries, ends))| {
                words_of(part).for_each(|&(bucket, _)| ends[bucket as usize % PART_BUCKETS] += 1);
                // Each count becomes its bucket's start, and then moves on to its end.
                let mut total = offset;
                for end in ends.iter_mut() {
                    total += std::mem::replace(end, total);
                }
                for &(bucket, entry) in words_of(part) {
                    let end = &mut ends[bucket as usize % PART_BUCKETS];
                    entries[(*end - offset) as usize] = entry;
                    *end += 1;
                }
            });
        Self {
            text,
            repeats,
            sampler,
            starts: ends,
            entries,
        }
    }

    /// Calls `visit` with the query and text position of the middle of each spaced-word match
    /// whose flanks agree, in query order.
    pub fn for_each_hit(&self, query: &[u8], mut visit: impl FnMut(i64, i64)) {
        let min_agreeing = match self.sampler.stride {
            1 => MIN_AGREEING_UNSAMPLED,
            _ => MIN_AGREEING,
        };
        let mut buckets: Vec<&[Entry]> = Vec::new();
        self.sampler.sample(query, |batch| {
            buckets.clear();
            buckets.extend(batch.iter().map(|&(bucket, _)| {
                let bounds = &self.starts[bucket as usize..][..2];
                &self.entries[bounds[0] as usize..bounds[1] as usize]
            }));
            // Touches each bucket once before the branching loop needs it.
            let heads = buckets.iter().filter_map(|bucket| bucket.first());
            std::hint::black_box(heads.fold(0, |sum, entry| sum ^ entry.middle));
            for (&(_, word), bucket) in batch.iter().zip(&buckets) {
                let copies = match self.repeats {
                    Repeats::Skip if bucket.len() > MAX_OCCURRENCES => continue,
                    _ => bucket.iter().take(MAX_OCCURRENCES),
                };
                for entry in copies.filter(|entry| entry.agrees_with(&word, min_agreeing)) {
                    visit(word.middle.into(), entry.middle.into());
                }
            }
        });
    }
}

impl Entry {
    fn agrees_with(&self, other: &Self, min_agreeing: u32) -> bool {
        let joined = |entry: &Self| u64::from(entry.flanks[0]) << 32 | u64::from(entry.flanks[1]);
        let bits = joined(self) ^ joined(other);
        let differing = ((bits | bits >> 1) & 0x5555_5555_5555_5555).count_ones();
        differing <= 2 * FLANK as u32 - min_agreeing
    }
}
