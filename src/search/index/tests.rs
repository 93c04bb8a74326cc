use super::{Repeats, SuffixIndex, Text, WordIndex, min_anchor_len};
use crate::tests::{Random, atlas_of, mutated, reverse_complement};

fn text_of(sequences: &[&[u8]]) -> Text {
    let atlas = atlas_of(sequences);
    let spans: Vec<_> = atlas
        .contigs
        .iter()
        .map(|contig| contig.span.clone())
        .collect();
    Text::new(&atlas, &spans, true)
}

#[test]
fn longest_matches_are_those_of_a_full_scan() {
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let letters = random.pick(&[&b"ACGT"[..], b"AAAAAAAAAAC", b"ACGTACGTACGTACGTNR"]);
        let mut contig = || {
            (0..random.within(30..500))
                .map(|_| random.pick(letters))
                .collect::<Vec<u8>>()
        };
        let contigs = [contig(), contig()];
        let index =
            SuffixIndex::new(text_of(&[&contigs[0], &contigs[1]]), 8).expect("enough memory");
        let strands = [
            &contigs[..],
            &contigs.each_ref().map(|bases| reverse_complement(bases)),
        ]
        .concat();
        let query = mutated(&mut random, &strands.concat(), 0.05);
        for start in (0..query.len()).step_by(7) {
            let matching = |suffix: &[u8]| {
                let pairs = suffix.iter().zip(&query[start..]);
                pairs
                    .take_while(|(a, b)| a == b && b"ACGT".contains(a))
                    .count()
            };
            let suffixes = strands
                .iter()
                .flat_map(|bases| (0..bases.len()).map(|at| &bases[at..]));
            let lens: Vec<usize> = suffixes.map(matching).collect();
            let longest = lens.iter().copied().max().unwrap_or(0);
            let found = index.longest_match(&query[start..]);
            if longest < index.prefix_len() {
                assert!(found.is_none_or(|found| found.len <= longest));
                continue;
            }
            let found = found.expect("a match as long as the prefixes");
            let unique = lens.iter().filter(|&&len| len == longest).count() == 1;
            assert_eq!((found.len, found.unique), (longest, unique), "seed {seed}");
            assert_eq!(
                index.text.bytes[found.position..][..longest],
                query[start..][..longest]
            );
        }
    }
}

#[test]
fn the_threshold_is_the_first_length_that_chance_rarely_reaches() {
    for gc in [0.5, 0.25] {
        let mut random = Random::new(4);
        let text = text_of(&[&random.bases(30_000, gc)]);
        let threshold = min_anchor_len(text.bytes.len(), gc);
        let index = SuffixIndex::new(text, threshold).expect("enough memory");
        let query = random.bases(100_000, gc);
        let share = |len: usize| {
            let matches = (0..query.len()).filter_map(|start| index.longest_match(&query[start..]));
            matches.filter(|found| found.len >= len).count() as f64 / query.len() as f64
        };
        assert!(
            share(threshold) <= 0.027 && share(threshold - 1) > 0.023,
            "GC {gc}"
        );
    }
}

#[test]
fn spaced_words_find_a_copy_without_three_matches_in_a_row() {
    let mut random = Random::new(5);
    // Long enough for several chunks of text and several parts of the table.
    let original = random.bases(700_000, 0.5);
    let index = WordIndex::new(text_of(&[&original]), Repeats::Skip);
    let mut copy = reverse_complement(&original[300_000..400_000]);
    copy.iter_mut()
        .step_by(3)
        .for_each(|base| *base = if *base == b'A' { b'C' } else { b'A' });
    let (mut true_hits, mut chance_hits) = (0, 0);
    index.for_each_hit(&copy, |query_at, text_at| match text_at - query_at {
        1_000_001 => true_hits += 1,
        _ => chance_hits += 1,
    });
    assert!(
        true_hits > 33_000 && chance_hits < 10_000,
        "{true_hits}, {chance_hits}"
    );
}
