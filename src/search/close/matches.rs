//! Maximal exact matches between two relatives, from a sparse sample of their words.

use super::words::{Hit, Sample, SharedWords, WORD_LEN};
use crate::model::Consensus;
use crate::model::atlas::{Span, forward};
use crate::model::homology::{QUERY, Run, TARGET};
use crate::model::intervals::{IntervalSet, unite};
use crate::model::tiles::seen_from;
use crate::sequence::kernels::{common_prefix, common_suffix};
use crate::sequence::sketch;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// One word in 64 is sampled. Where that finds no match of this length, which is sure of its place,
/// one in 16 is, which finds nine in ten matches of 60 bases.
const SPARSE: u32 = 3;
const DENSE: u32 = 2;
const SETTLED: i64 = 500;
/// A diverged repeat reaches about so far beyond the sparse words that show it.
const MARGIN: i64 = 150;
/// A match is unique if so many of its words in four occur once in each genome. Between copies
/// that are 2% apart, two in five do.
const UNIQUE_IN_FOUR: u32 = 3;
/// Or if so many do in a row as stand for this many bases: it then leads from a unique flank into a repeat.
const UNIQUE_STREAK: u64 = 384;

/// A run of equal bases, with the query on the forward strand, that cannot be lengthened.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub run: Run,
    /// Whether no other copy competes for it.
    pub is_unique: bool,
}

/// The matches that hold a sampled word, longest first, but for those that join two settled places.
pub(super) fn find(query: &Consensus, target: &Consensus, both_strands: bool) -> Vec<Match> {
    let genomes = [query, target];
    let sparse = SharedWords::new(genomes.map(|genome| Sample {
        genome,
        spans: genome.spans(),
        rarity: SPARSE,
    }));
    let unique = sparse
        .hits
        .iter()
        .filter(|hit| hit.is_unique)
        .flat_map(|&hit| sparse.seeds(hit));
    let found = grow(genomes, unique.map(|seed| seed.1), both_strands);
    let (mut matches, others): (Vec<Match>, Vec<Match>) = (found.into_iter())
        .map(|run| judged(run, &sparse.hits, SPARSE))
        .partition(|found| found.is_unique && found.run.len >= SETTLED);

    // All copies of a repeat stay open, so that its words are counted again in all of them.
    let repeated = sparse
        .hits
        .iter()
        .filter(|hit| !hit.is_unique)
        .flat_map(|&hit| sparse.seeds(hit));
    let rivals = Vec::from_iter(
        repeated
            .map(|seed| seed.1)
            .chain(others.iter().map(|found| found.run)),
    );
    let span = |side: usize, run: Run| forward(&seen_from(side, run).query_span());
    let mut settled = [QUERY, TARGET]
        .map(|side| Vec::from_iter(matches.iter().map(|found| span(side, found.run))));
    let open = [QUERY, TARGET].map(|side| {
        open_spans(
            genomes[side],
            &mut settled[side],
            rivals.iter().map(|&run| span(side, run)),
        )
    });

    let dense = SharedWords::new([QUERY, TARGET].map(|side| Sample {
        genome: genomes[side],
        spans: &open[side],
        rarity: DENSE,
    }));
    let in_query = lie_in(dense.hits.iter().map(|hit| hit.start), &settled[QUERY]);
    let in_target = lie_in(dense.target_starts(), &settled[TARGET]);
    let seeds = dense
        .hits
        .iter()
        .zip(in_query)
        .flat_map(|(&hit, is_settled)| {
            let in_target = &in_target;
            dense
                .seeds(hit)
                .filter(move |&(copy, _)| !(is_settled && in_target[copy]))
                .map(|seed| seed.1)
        });
    // Of two verdicts on a match, the first stays.
    matches.extend(
        grow(genomes, seeds, both_strands)
            .into_iter()
            .map(|run| judged(run, &dense.hits, DENSE)),
    );
    matches.sort_by_key(|found| (Reverse(found.run.len), found.run));
    matches.dedup_by_key(|found| found.run);
    matches
}

/// The stretches that lie in no `settled` match, in two, or near a rival. Unites those matches.
fn open_spans(
    genome: &Consensus,
    settled: &mut Vec<Span>,
    rivals: impl Iterator<Item = Span>,
) -> Vec<Span> {
    settled.sort_unstable_by_key(|span| span.start);
    let overlaps = settled
        .windows(2)
        .map(|pair| pair[1].start..pair[0].end.min(pair[1].end));
    let contested = rivals.chain(overlaps.filter(|span| !span.is_empty()));
    let contested: IntervalSet = contested
        .map(|span| span.start - MARGIN..span.end + MARGIN)
        .collect();
    unite(settled);
    let closed: IntervalSet = settled
        .iter()
        .flat_map(|span| contested.free_parts(span))
        .collect();
    genome
        .spans()
        .iter()
        .flat_map(|contig| closed.free_parts(contig))
        .collect()
}

/// For each of some words' starts, whether the word lies in one of the spans. Both are in order.
fn lie_in(starts: impl Iterator<Item = i64>, mut spans: &[Span]) -> Vec<bool> {
    let lies_in = |start: i64| {
        while spans
            .first()
            .is_some_and(|span| span.end < start + WORD_LEN as i64)
        {
            spans = &spans[1..];
        }
        spans.first().is_some_and(|span| span.start <= start)
    };
    starts.map(lies_in).collect()
}

/// The maximal match of each seed, once. The seeds come in the order of the query.
fn grow(
    [query, target]: [&Consensus; 2],
    seeds: impl Iterator<Item = Run>,
    both_strands: bool,
) -> Vec<Run> {
    let (mut found, mut latest) = (Vec::new(), Run::new(0, 0, 0));
    let mut by_diagonal: FxHashMap<i64, Run> = FxHashMap::default();
    for seed in seeds.filter(|seed| both_strands || seed.target >= 0) {
        let holds_seed =
            |run: &Run| run.diagonal() == seed.diagonal() && seed.query < run.query_end();
        if !holds_seed(&latest) {
            let known = by_diagonal
                .entry(seed.diagonal())
                .or_insert(seed.trimmed(0, seed.len));
            if !holds_seed(known) {
                *known = maximal(query, target, seed);
                found.push(*known);
            }
            latest = *known;
        }
    }
    found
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

/// By the `hits` of its words, which were sampled with this `rarity`.
fn judged(run: Run, hits: &[Hit], rarity: u32) -> Match {
    let later = hits[hits.partition_point(|hit| hit.start < run.query)..].iter();
    let (mut words, mut unique, mut streak, mut longest) = (0, 0, 0, 0);
    for hit in later.take_while(|hit| hit.start + WORD_LEN as i64 <= run.query_end()) {
        (words, unique) = (words + 1, unique + u32::from(hit.is_unique));
        streak = if hit.is_unique { streak + 1 } else { 0 };
        longest = longest.max(streak);
    }
    let is_unique =
        4 * unique >= UNIQUE_IN_FOUR * words || longest * sketch::stride(rarity) >= UNIQUE_STREAK;
    Match { run, is_unique }
}
