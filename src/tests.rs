//! Tests of the shared building blocks against naive versions, and helpers for the stages' tests.

#[path = "../tests/support/simulate.rs"]
mod simulate;

pub(crate) use simulate::{Random, reverse_complement};

use crate::model::atlas::{Atlas, Span, opposite};
use crate::model::homology::{Run, compose};
use crate::model::intervals::IntervalSet;
use crate::model::{Consensus, Contig, Genome, Letters, PackedGenome};
use crate::sequence::{Packed, dna, kernels};
use crate::{AlignError, Options, align};
use std::collections::BTreeSet;

pub(crate) fn genome(name: &str, bases: &[u8]) -> Genome {
    let contig = Contig {
        name: "c".into(),
        bases: bases.to_vec(),
    };
    Genome {
        name: name.into(),
        contigs: vec![contig],
    }
}

pub(crate) fn packed(name: &str, bases: &[u8]) -> PackedGenome {
    PackedGenome::new(genome(name, bases), Packed::plain)
}

/// One genome of one contig for each sequence, on the strand given.
pub(crate) fn atlas_of(sequences: &[&[u8]]) -> Atlas {
    let genomes = sequences.iter().enumerate();
    Atlas::new(
        genomes
            .map(|(number, bases)| packed(&format!("g{number}"), bases))
            .collect(),
    )
}

pub(crate) fn consensus_of(contigs: &[&[u8]]) -> Consensus {
    let letters = contigs.iter().map(|bases| Letters {
        bases: bases.to_vec(),
        depths: vec![1; bases.len()],
    });
    Consensus::new(letters.collect())
}

/// The contigs of a close relative, with an inversion, a second copy, an island and a run of N.
pub(crate) fn rearranged(random: &mut Random, bases: &[u8]) -> Vec<Vec<u8>> {
    let mut bases = mutated(random, bases, 0.001);
    let [turned, copied, masked] = [900, 900, 90].map(|longest| {
        let start = random.below(bases.len() - longest);
        start..start + random.below(longest)
    });
    kernels::reverse_complement(&mut bases[turned]);
    bases[masked].fill(b'N');
    for piece in [bases[copied].to_vec(), random.bases(300, 0.5)] {
        let at = random.below(bases.len());
        bases.splice(at..at, piece);
    }
    let cut = random.within(1..bases.len());
    vec![reverse_complement(&bases[cut..]), bases[..cut].to_vec()]
}

/// A copy with substitutions, and with a tenth as many insertions and deletions.
pub(crate) fn mutated(random: &mut Random, bases: &[u8], rate: f64) -> Vec<u8> {
    let mut copy = Vec::new();
    for &base in bases {
        if random.chance(rate / 20.0) {
            copy.push(random.base(0.5));
        }
        if !random.chance(rate / 20.0) {
            copy.push(if random.chance(rate) {
                random.base(0.5)
            } else {
                base
            });
        }
    }
    copy
}

pub(crate) fn pairs(runs: &[Run]) -> BTreeSet<(i64, i64)> {
    runs.iter()
        .flat_map(|run| run.query_span().zip(run.target_span()))
        .collect()
}

#[test]
fn a_long_sequence_is_turned_in_place() {
    let mut random = Random::new(1);
    for len in [8_192, 8_193, 16_384, 30_001] {
        let mut bases = random.bases(len, 0.5);
        let expected = reverse_complement(&bases);
        kernels::reverse_complement(&mut bases);
        assert!(bases == expected);
    }
}

#[test]
fn kernels_agree_with_scalar_loops() {
    let mut random = Random::new(1);
    for _ in 0..3_000 {
        let a: Vec<u8> = (0..random.below(140))
            .map(|_| random.pick(b"ACGTRYKMSWBDHVN"))
            .collect();
        let mut b: Vec<u8> = a
            .iter()
            .map(|&base| if random.chance(0.015) { b'A' } else { base })
            .collect();
        match random.below(3) {
            0 => b.truncate(random.below(140)),
            1 => drop(b.drain(..random.below(b.len() + 1))),
            _ => {}
        }
        let equal = |(x, y): &(&u8, &u8)| x == y;
        assert_eq!(
            kernels::common_prefix(&a, &b),
            a.iter().zip(&b).take_while(equal).count()
        );
        let backwards = a.iter().rev().zip(b.iter().rev());
        assert_eq!(
            kernels::common_suffix(&a, &b),
            backwards.take_while(equal).count()
        );
        assert_eq!(
            kernels::mismatches(&a, &b),
            a.iter().zip(&b).filter(|pair| !equal(pair)).count()
        );
        let mut out = b"kept".to_vec();
        kernels::push_reverse_complement(&a, &mut out);
        assert_eq!(out, [b"kept".to_vec(), reverse_complement(&a)].concat());
    }
}

#[test]
fn a_reverse_complement_keeps_gaps_and_unknown_letters() {
    let mut text = b"-ABCDEFGHIJKLMNOPQRSTUVWXYZ".repeat(5);
    kernels::reverse_complement(&mut text);
    assert_eq!(text, b"ZRXWBAASYQPONKLMJIDCFEHGVT-".repeat(5));
}

#[test]
fn a_canonical_word_is_the_lesser_of_its_strands() {
    let mut random = Random::new(4);
    for len in 1..=32 {
        let mut bases = random.bases(100, 0.5);
        bases[60] = b'N';
        let mut found = Vec::new();
        dna::for_each_word(&bases, len, |_, word| found.push(dna::canonical(word, len)));
        let lesser = |window: &[u8]| dna::word(&reverse_complement(window).min(window.to_vec()));
        assert_eq!(found, Vec::from_iter(bases.windows(len).filter_map(lesser)));
    }
}

#[test]
fn a_word_spells_its_bases_unless_one_is_ambiguous() {
    let mut random = Random::new(5);
    for _ in 0..3_000 {
        let len = random.within(1..33);
        let mut bases = random.bases(len, 0.5);
        bases[random.below(len)] = random.pick(b"ACGTACGTRYKMSWBDHVN");
        let digit = |base| b"ACGT".iter().position(|letter| letter == base);
        let naive = (bases.iter()).try_fold(0, |word, base| Some(4 * word + digit(base)? as u64));
        assert_eq!(dna::word(&bases), naive);
    }
}

#[test]
fn an_interval_set_is_a_set_of_positions() {
    let mut random = Random::new(2);
    let mut span = || -> Span {
        let start = random.within(1..100) as i64;
        let span = start..start + random.within(1..12) as i64;
        if random.chance(0.5) {
            opposite(&span)
        } else {
            span
        }
    };
    for _ in 0..300 {
        let spans: Vec<Span> = (0..8).map(|_| span()).collect();
        let naive: BTreeSet<i64> = spans
            .iter()
            .cloned()
            .flatten()
            .flat_map(|at| [at, !at])
            .collect();
        let mut inserted = IntervalSet::default();
        spans.iter().for_each(|span| inserted.insert(span));
        for set in [inserted, spans.into_iter().collect()] {
            let probe = span();
            let free: Vec<i64> = probe.clone().filter(|at| !naive.contains(at)).collect();
            assert_eq!(
                set.free_parts(&probe)
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>(),
                free
            );
            assert_eq!(set.overlaps(&probe), free.len() < probe.count());
        }
    }
}

#[test]
fn composing_runs_composes_their_pairs() {
    let mut random = Random::new(3);
    let mut runs = || {
        let mut last = Run::new(0, 0, 0);
        let next = |_| {
            let [query, target, len] = [0..4, 0..4, 1..9].map(|range| random.within(range) as i64);
            last = Run::new(last.query_end() + query, last.target_end() + target, len);
            last
        };
        (0..6).map(next).collect::<Vec<_>>()
    };
    for _ in 0..300 {
        let (first, second) = (runs(), runs());
        let onwards = pairs(&second);
        let follow = |(a, b)| {
            onwards
                .iter()
                .find(|pair| pair.0 == b)
                .map(|pair| (a, pair.1))
        };
        assert_eq!(
            pairs(&compose(&first, &second)),
            pairs(&first).into_iter().filter_map(follow).collect()
        );
    }
}

#[test]
fn the_library_refuses_what_breaks_its_rules() {
    let refusal =
        |genomes: &[Genome], options: &Options| align(genomes.to_vec(), options, &()).err();
    let (options, good) = (Options::default(), genome("a", b"ACGT"));
    assert!(matches!(
        refusal(&[], &options),
        Some(AlignError::NoGenomes)
    ));
    for bad in [
        genome("a", b"ACGT"),
        genome("b.1", b"A"),
        genome("b\n", b"A"),
        genome("b", b"acgt"),
        genome("b", b""),
    ] {
        let refusal = refusal(&[good.clone(), bad.clone()], &options);
        assert!(
            matches!(refusal, Some(AlignError::InvalidGenome { genome, .. }) if genome == bad.name)
        );
    }
    let named = Options {
        named_references: vec!["b".into()],
        ..options
    };
    assert!(matches!(
        refusal(&[good], &named),
        Some(AlignError::UnknownReference(_))
    ));
}
