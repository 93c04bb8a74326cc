//! The sampled words that two relatives share, and how many copies each has of them.

use crate::model::Consensus;
use crate::model::atlas::{Span, length};
use crate::model::homology::{QUERY, Run, TARGET};
use crate::sequence::{dna, sketch};

/// Two genomes of 10 Mb share less than one sampled word of this length by chance.
pub(super) const WORD_LEN: usize = 24;
/// A word with more copies in either genome is passed over. Each pair of copies is extended, so a
/// satellite would take cubic time.
const MAX_COPIES: u32 = 32;
const NONE: u32 = u32::MAX;

/// The sampled words of some forward stretches of a genome.
#[derive(Clone, Copy)]
pub(super) struct Sample<'a> {
    pub genome: &'a Consensus,
    pub spans: &'a [Span],
    pub rarity: u32,
}

/// One occurrence of a word in the target.
struct Entry {
    word: u64,
    /// Where it starts, on the strand on which it reads as `word`.
    position: i64,
    /// The word's first entry, which counts its `copies` in the query and the target.
    first: u32,
    next: u32,
    copies: [u32; 2],
}

struct WordTable {
    /// In target order.
    entries: Vec<Entry>,
    /// First entries, by open addressing.
    slots: Vec<u32>,
}

/// One of the query's words that the target has.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    /// Where it starts on the forward strand.
    pub start: i64,
    /// Whether each genome has it once.
    pub is_unique: bool,
    is_reversed: bool,
    first: u32,
}

pub(super) struct SharedWords {
    table: WordTable,
    /// In order.
    pub hits: Vec<Hit>,
}

/// Of a word that starts at a position of either strand.
fn forward_start(position: i64) -> i64 {
    position.max(-position - WORD_LEN as i64)
}

impl SharedWords {
    pub fn new(samples: [Sample; 2]) -> Self {
        let mut table = WordTable::new(samples[TARGET]);
        let hit = |(position, first): (i64, u32), table: &WordTable| {
            let copies = table.entries[first as usize].copies;
            let hit = Hit {
                start: forward_start(position),
                is_unique: copies == [1, 1],
                is_reversed: position < 0,
                first,
            };
            copies
                .iter()
                .all(|&count| count <= MAX_COPIES)
                .then_some(hit)
        };
        let found = table.count_hits(samples[QUERY]).into_iter();
        let hits = found.filter_map(|found| hit(found, &table)).collect();
        Self { table, hits }
    }

    /// A run from the query's forward strand to each copy in the target, after that copy's number.
    pub fn seeds(&self, hit: Hit) -> impl Iterator<Item = (usize, Run)> {
        let (mut next, len) = (hit.first as usize, WORD_LEN as i64);
        std::iter::from_fn(move || {
            let entry = self.table.entries.get(next)?;
            let target = if hit.is_reversed {
                -entry.position - len
            } else {
                entry.position
            };
            Some((
                std::mem::replace(&mut next, entry.next as usize),
                Run::new(hit.start, target, len),
            ))
        })
    }

    /// Where the target's words start on its forward strand, by their numbers and in order.
    pub fn target_starts(&self) -> impl Iterator<Item = i64> {
        self.table
            .entries
            .iter()
            .map(|entry| forward_start(entry.position))
    }
}

/// Calls `visit` with each sampled word's lesser strand, and its start on that strand.
fn for_each_word(
    Sample {
        genome,
        spans,
        rarity,
    }: Sample,
    mut visit: impl FnMut(u64, i64),
) {
    for span in spans {
        let bases = genome.bases(span.clone());
        sketch::for_each_sample(bases, rarity, WORD_LEN, |at, window| {
            let Some(word) = dna::word(window) else {
                return;
            };
            let (other, start) = (dna::opposite(word, WORD_LEN), span.start + at as i64);
            // A palindrome has no strand.
            if word != other {
                let reversed = -start - WORD_LEN as i64;
                visit(word.min(other), if word < other { start } else { reversed });
            }
        });
    }
}

impl WordTable {
    fn new(target: Sample) -> Self {
        let expected = target.spans.iter().map(length).sum::<i64>() >> (2 * target.rarity);
        let mut entries = Vec::with_capacity(expected as usize * 9 / 8);
        for_each_word(target, |word, position| {
            entries.push(Entry {
                word,
                position,
                first: entries.len() as u32,
                next: NONE,
                copies: [0; 2],
            });
        });
        let slots = vec![NONE; (2 * entries.len() + 2).next_power_of_two()];
        let mut table = Self { entries, slots };
        for index in 0..table.entries.len() {
            let slot = table.slot(table.entries[index].word);
            if table.slots[slot] == NONE {
                table.slots[slot] = index as u32;
            } else {
                let first = table.slots[slot];
                let second = &mut table.entries[first as usize].next;
                table.entries[index].next = std::mem::replace(second, index as u32);
                table.entries[index].first = first;
            }
            table.entries[table.slots[slot] as usize].copies[1] += 1;
        }
        table
    }

    /// The slot that holds a word, or the empty one where it belongs.
    fn slot(&self, word: u64) -> usize {
        let mut slot = (dna::scatter(word) >> (64 - self.slots.len().ilog2())) as usize;
        while self.slots[slot] != NONE && self.entries[self.slots[slot] as usize].word != word {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// The position and the first entry of each of the query's words that the target has.
    fn count_hits(&mut self, query: Sample) -> Vec<(i64, u32)> {
        let mut hits = Vec::with_capacity(self.entries.len());
        let mut previous = 0usize;
        for_each_word(query, |word, position| {
            // Mostly it is the neighbour of the last hit, which saves a miss of the cache.
            let has_word = |at: &usize| self.entries.get(*at).is_some_and(|e| e.word == word);
            let beside = [previous + 1, previous.wrapping_sub(1)];
            let found = beside.into_iter().find(has_word);
            let index = found.unwrap_or_else(|| self.slots[self.slot(word)] as usize);
            if let Some(&Entry { first, .. }) = self.entries.get(index) {
                self.entries[first as usize].copies[0] += 1;
                hits.push((position, first));
                previous = index;
            }
        });
        hits
    }
}
