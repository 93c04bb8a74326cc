//! Three ways to find anchors, from the fastest to the most sensitive.

use super::Anchor;
use super::extend::extend;
use crate::model::homology::Run;
use crate::search::index::{SuffixIndex, Text, WordIndex};
use crate::sequence::dna;
use crate::sequence::scoring::{BIT, Scoring};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

/// A spaced-word match or a short inner match must extend to this score, which keeps most chance
/// hits out of the chaining.
const MIN_SCORE: i64 = 18 * BIT as i64;

/// The most bases that the search for exact anchors skips between two look-ups, so that a gene
/// still gets several.
const MAX_STRIDE: usize = 128;
/// The most anchors over one base, which bounds the work in a satellite.
const MAX_DEPTH: usize = 40;

/// A small index answers from the cache, so it is asked more densely: the stride may grow by one
/// for so many bytes of text.
const TEXT_PER_STRIDE: usize = 1 << 16;
/// Deep in sequence that the index lacks, the look-ups thin out: the stride grows by one for so
/// many bases since the last sure anchor.
const MISSES_PER_STRIDE: usize = 16;
/// A weaker anchor may be chance, and does not show that the index has the sequence.
const SURE_SCORE: i64 = 2 * MIN_SCORE;
/// A hit that is not wanted silences its diagonal for so many bases. The answer holds for a while,
/// and a query meets itself at every word.
const REFUSAL_LEN: i64 = 150;
/// A match up to this long is hardly more than its word, and is not worth remembering.
const MAX_FORGOTTEN: i64 = 16;

/// An inner word is so many bases longer than one that could tell the table's slots apart, which
/// keeps chance hits rare.
const INNER_EXTRA_LEN: usize = 2;
/// Shorter words match everywhere, and longer ones seldom survive in a diverged gap.
const INNER_WORD_LENS: RangeInclusive<usize> = 7..=14;

fn grow(query: &[u8], target: &[u8], query_at: i64, target_at: i64, scoring: &Scoring) -> Anchor {
    let (run, rough_score) = extend(query, target, query_at, target_at, scoring);
    let (a, b) = run.slices(query, target);
    Anchor {
        run,
        score: if rough_score < MIN_SCORE {
            rough_score
        } else {
            scoring.evidence(a, b)
        },
        piece: 0,
    }
}

fn grow_in(text: &Text, query: &[u8], query_at: i64, text_at: i64, scoring: &Scoring) -> Anchor {
    let piece = text.piece_at(text_at);
    let start = piece.span.start;
    let anchor = grow(query, text.bases(piece), query_at, text_at - start, scoring);
    Anchor {
        run: anchor.run.shifted(0, start),
        piece: start,
        ..anchor
    }
}

/// Unique maximal matches, each extended along its diagonal. The index is asked again only where
/// the extension ends, so most bases of a close genome need no look-up.
pub(crate) fn exact_anchors(index: &SuffixIndex, query: &[u8], scoring: &Scoring) -> Vec<Anchor> {
    let mut anchors = Vec::new();
    let max_stride = (index.text.bytes.len() / TEXT_PER_STRIDE).min(MAX_STRIDE);
    let (mut at, mut last_hit) = (0, 0);
    while at < query.len() {
        let stride = ((at - last_hit) / MISSES_PER_STRIDE).min(max_stride);
        let Some(found) = index.longest_match(&query[at..]) else {
            at += index.prefix_len() + stride;
            continue;
        };
        let mut end = at + found.len;
        if found.unique && found.len >= index.min_anchor {
            let anchor = grow_in(
                &index.text,
                query,
                at as i64,
                found.position as i64,
                scoring,
            );
            end = end.max(anchor.run.query_end() as usize);
            if anchor.score >= SURE_SCORE {
                last_hit = end;
            }
            anchors.push(anchor);
        }
        at = end + 1 + if last_hit == end { 0 } else { stride };
    }
    anchors
}

/// Filtered spaced-word matches, extended from their middle. `wanted` is asked about each match's
/// query offset and the atlas position of its target.
pub(crate) fn spaced_anchors(
    index: &WordIndex,
    query: &[u8],
    scoring: &Scoring,
    wanted: impl Fn(i64, i64) -> bool,
) -> Vec<Anchor> {
    let mut found = Found::default();
    index.for_each_hit(query, |query_at, text_at| {
        if !found.is_new(query_at, text_at) || found.is_crowded(query_at) {
            return;
        }
        if wanted(query_at, text_at + index.text.piece_at(text_at).to_atlas) {
            let anchor = grow_in(&index.text, query, query_at, text_at, scoring);
            found.add(anchor, anchor.run.query_end());
        } else {
            found.cover(Run::new(query_at, text_at, REFUSAL_LEN));
        }
    });
    found.anchors
}

/// Short matches inside a gap between two anchors, where they need not be unique in the genome.
/// Their length shrinks with the gap (Höhl et al. 2002).
pub(crate) fn inner_anchors(query: &[u8], target: &[u8], scoring: &Scoring) -> Vec<Anchor> {
    /// A more frequent word lies in a tandem repeat, and does not say where the diagonal is.
    const MAX_OCCURRENCES: u8 = 7;
    const NONE: u32 = 0;
    /// The table has two to four slots to a word, so that few words share one.
    const SPARE_BITS: u32 = 2;
    let swapped = query.len() < target.len();
    let (short, long) = if swapped {
        (query, target)
    } else {
        (target, query)
    };
    let table_bits = short.len().max(1).ilog2() + SPARE_BITS;
    let word_len = (table_bits.div_ceil(2) as usize + INNER_EXTRA_LEN)
        .clamp(*INNER_WORD_LENS.start(), *INNER_WORD_LENS.end());
    let word_mask = (1 << (2 * word_len)) - 1;
    let locate = |word: u64| {
        let hash = dna::scatter(word & word_mask) >> (60 - table_bits);
        ((hash >> 4) as usize, 1u16 << (hash & 15))
    };

    // Each slot heads a list of word ends, linked through `earlier`. One bit of a finer hash says
    // beforehand whether the list is worth a look.
    let mut slots = vec![Slot::default(); 1 << table_bits];
    let mut earlier = vec![(NONE, 0u32); short.len() + 1];
    dna::for_each_word(short, word_len, |end, word| {
        let (slot, bit) = locate(word);
        let slot = &mut slots[slot];
        earlier[end] = (slot.head, (word & word_mask) as u32);
        slot.head = end as u32;
        slot.count = slot.count.saturating_add(1);
        slot.filter = if slot.count > MAX_OCCURRENCES {
            0
        } else {
            slot.filter | bit
        };
    });
    let mut found = Found::default();
    dna::for_each_word(long, word_len, |long_end, word| {
        let (slot, bit) = locate(word);
        if slots[slot].filter & bit == 0 {
            return;
        }
        let mut short_end = slots[slot].head;
        while short_end != NONE {
            let (next, stored) = earlier[short_end as usize];
            let (in_short, in_long) = (i64::from(short_end) - 1, long_end as i64 - 1);
            let (q, t) = if swapped {
                (in_short, in_long)
            } else {
                (in_long, in_short)
            };
            if u64::from(stored) == word & word_mask
                && found.is_new(q, t)
                && !found.is_crowded(in_long)
            {
                let anchor = grow(query, target, q, t, scoring);
                found.add(anchor, in_long + anchor.run.query_end() - q);
            }
            short_end = next;
        }
    });
    found.anchors
}

#[derive(Clone, Copy, Default)]
struct Slot {
    head: u32,
    filter: u16,
    count: u8,
}

/// Collects anchors from hits that ascend on each diagonal, extending each stretch only once.
#[derive(Default)]
struct Found {
    anchors: Vec<Anchor>,
    covered_until: FxHashMap<i64, i64>,
    /// Where the recent anchors end in the sequence that is being scanned.
    open_ends: BinaryHeap<Reverse<i64>>,
}

impl Found {
    fn is_new(&self, query_at: i64, target_at: i64) -> bool {
        let covered = self
            .covered_until
            .get(&Run::new(query_at, target_at, 0).diagonal());
        covered.is_none_or(|&end| query_at >= end)
    }

    /// Whether so many anchors reach over the scan's position that it lies in a satellite, where
    /// every further diagonal would be extended all the way too.
    fn is_crowded(&mut self, scanned: i64) -> bool {
        while self.open_ends.peek().is_some_and(|end| end.0 <= scanned) {
            self.open_ends.pop();
        }
        self.open_ends.len() >= MAX_DEPTH
    }

    fn cover(&mut self, run: Run) {
        self.covered_until.insert(run.diagonal(), run.query_end());
    }

    fn add(&mut self, anchor: Anchor, scanned_end: i64) {
        if anchor.run.len > MAX_FORGOTTEN {
            self.cover(anchor.run);
            self.open_ends.push(Reverse(scanned_end));
        }
        if anchor.score >= MIN_SCORE {
            self.anchors.push(anchor);
        }
    }
}
