//! Maximal exact matches between two relatives, from a sparse sample of their words.

use crate::model::Consensus;
use crate::model::atlas::{Span, forward, length};
use crate::model::homology::{QUERY, Run, TARGET};
use crate::model::intervals::IntervalSet;
use crate::model::tiles::seen_from;
use crate::sequence::kernels::{common_prefix, common_suffix};
use crate::sequence::{dna, sketch};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// Two genomes of 10 Mb share less than one sampled word of this length by chance.
const WORD_LEN: usize = 24;
/// One word in 64 is sampled. Where that finds no match of this length, which is sure of its place,
/// one in 16 is, which finds nine in ten matches of 60 bases.
const SPARSE: u32 = 3;
const DENSE: u32 = 2;
const SETTLED: i64 = 500;
/// A diverged repeat reaches about so far beyond the matches that the sparse words show.
const MARGIN: i64 = 150;
/// A word with more copies in either genome starts no match. Each pair of copies is extended, so a
/// satellite would take cubic time.
const MAX_COPIES: u32 = 32;
/// A match is unique if so many of its words in four occur once in each genome. Between copies
/// that are 2% apart, two in five do.
const UNIQUE_IN_FOUR: u32 = 3;
/// Or if so many do in a row as stand for this many bases: it then leads from a unique flank into a repeat.
const UNIQUE_STREAK: u64 = 384;
const NONE: u32 = u32::MAX;

/// A run of equal bases, with the query on the forward strand, that cannot be lengthened.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub run: Run,
    /// Whether no other copy competes for it.
    pub is_unique: bool,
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

#[derive(Default)]
struct Tally {
    words: u32,
    unique: u32,
    streak: u32,
    longest_streak: u32,
}

/// The matches that hold a sampled word, longest first.
pub(super) fn find(query: &Consensus, target: &Consensus, both_strands: bool) -> Vec<Match> {
    let genomes = [query, target];
    let mut matches = find_in(
        genomes.map(|genome| Sample {
            genome,
            spans: genome.spans(),
            rarity: SPARSE,
        }),
        both_strands,
    );
    let is_settled = |found: &Match| found.is_unique && found.run.len >= SETTLED;
    // All copies of a repeat stay open, so that its words are counted again in all of them.
    let open = [QUERY, TARGET].map(|side| {
        let span = |found: &Match| forward(&seen_from(side, found.run).query_span());
        let mut sure = Vec::from_iter(matches.iter().filter(|found| is_settled(found)).map(span));
        sure.sort_unstable_by_key(|span| span.start);
        let overlaps = sure
            .windows(2)
            .map(|pair| pair[1].start..pair[0].end.min(pair[1].end));
        let rivals = matches.iter().filter(|found| !is_settled(found)).map(span);
        let contested = rivals.chain(overlaps.filter(|span| !span.is_empty()));
        let contested: IntervalSet = contested
            .map(|span| span.start - MARGIN..span.end + MARGIN)
            .collect();
        let settled: IntervalSet = sure
            .iter()
            .flat_map(|span| contested.free_parts(span))
            .collect();
        Vec::from_iter(
            genomes[side]
                .spans()
                .iter()
                .flat_map(|contig| settled.free_parts(contig)),
        )
    });
    matches.retain(is_settled);
    let samples = [QUERY, TARGET].map(|side| Sample {
        genome: genomes[side],
        spans: &open[side],
        rarity: DENSE,
    });
    // Of two verdicts on a match, the first stays.
    matches.extend(find_in(samples, both_strands));
    matches.sort_by_key(|found| (Reverse(found.run.len), found.run));
    matches.dedup_by_key(|found| found.run);
    matches
}

/// The sampled words of some forward stretches of a genome.
#[derive(Clone, Copy)]
struct Sample<'a> {
    genome: &'a Consensus,
    spans: &'a [Span],
    rarity: u32,
}

fn find_in(samples: [Sample; 2], both_strands: bool) -> Vec<Match> {
    let [query, target] = samples.map(|sample| sample.genome);
    let mut table = WordTable::new(samples[TARGET]);
    let hits = table.count_hits(samples[QUERY]);
    let mut found: Vec<(Run, Tally)> = Vec::new();
    let mut by_diagonal: FxHashMap<i64, usize> = FxHashMap::default();
    let mut latest = 0;
    for (position, first) in hits {
        let copies = table.entries[first as usize].copies;
        if copies.iter().any(|&count| count > MAX_COPIES) {
            continue;
        }
        let mut next = first;
        while let Some(entry) = table.entries.get(next as usize) {
            next = entry.next;
            let seed = Run::new(position, entry.position, WORD_LEN as i64).along_query();
            if seed.target < 0 && !both_strands {
                continue;
            }
            let holds_seed = |index: &usize| {
                found.get(*index).is_some_and(|(run, _)| {
                    run.diagonal() == seed.diagonal() && seed.query < run.query_end()
                })
            };
            let on_diagonal = || by_diagonal.get(&seed.diagonal()).copied();
            let known = Some(latest).filter(holds_seed);
            latest = (known.or_else(|| on_diagonal().filter(holds_seed))).unwrap_or_else(|| {
                by_diagonal.insert(seed.diagonal(), found.len());
                found.push((maximal(query, target, seed), Tally::default()));
                found.len() - 1
            });
            found[latest].1.add(copies == [1, 1]);
        }
    }
    let judged = found.into_iter().map(|(run, tally)| Match {
        run,
        is_unique: tally.is_unique(samples[QUERY].rarity),
    });
    judged.collect()
}

fn maximal(query: &Consensus, target: &Consensus, seed: Run) -> Run {
    let (ours, theirs) = (query.contig(seed.query), target.contig(seed.target));
    let before = common_suffix(
        query.bases(ours.start..seed.query),
        target.bases(theirs.start..seed.target),
    );
    let after = common_prefix(
        query.bases(seed.query_end()..ours.end),
        target.bases(seed.target_end()..theirs.end),
    );
    seed.trimmed(-(before as i64), -(after as i64))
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

impl Tally {
    fn add(&mut self, is_unique: bool) {
        self.words += 1;
        self.unique += u32::from(is_unique);
        self.streak = if is_unique { self.streak + 1 } else { 0 };
        self.longest_streak = self.longest_streak.max(self.streak);
    }

    fn is_unique(&self, rarity: u32) -> bool {
        4 * self.unique >= UNIQUE_IN_FOUR * self.words
            || u64::from(self.longest_streak) * sketch::stride(rarity) >= UNIQUE_STREAK
    }
}
