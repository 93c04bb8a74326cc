//! What the alignments are worth, through the binary.

mod support;

use std::collections::BTreeSet;
use support::maf::Maf;
use support::pieces::{align, genome, pairs_of, share_aligned, substituted};
use support::simulate::{Genome, Random, Settings, reverse_complement, simulate};
use support::{Folder, Run};

fn rearranged(seed: u64, divergence: f64) -> Settings {
    Settings {
        seed,
        genomes: 6,
        length: 40_000,
        divergence,
        islands_gained: 5,
        islands_lost: 2,
        inversions: 2,
        translocations: 1,
        ..Settings::default()
    }
}

#[test]
fn accuracy_holds_from_strains_to_genera() {
    for (divergence, gc, least_f1) in [
        (0.02, 0.5, 0.995),
        (0.1, 0.25, 0.985),
        (0.1, 0.72, 0.985),
        (0.3, 0.5, 0.95),
    ] {
        let simulation = simulate(&Settings {
            gc,
            ..rearranged(1, divergence)
        });
        let score = align(&simulation.genomes, &[]).score(&Maf::parse(simulation.truth()));
        assert!(
            score.f1() >= least_f1,
            "{} at {divergence}, GC {gc}",
            score.f1()
        );
    }
}

#[test]
fn many_distant_genomes_align_as_well_as_a_few_of_them() {
    let simulation = simulate(&Settings {
        genomes: 32,
        length: 15_000,
        ..rearranged(4, 0.5)
    });
    let truth = Maf::parse(simulation.truth());
    let f1 = |refs| {
        align(&simulation.genomes, &["--refs", refs])
            .score(&truth)
            .f1()
    };
    let (three, eight) = (f1("3"), f1("8"));
    assert!(three >= 0.93 && eight >= three - 0.002, "{three} {eight}");
}

#[test]
fn the_ragged_ends_of_distant_viruses_go_with_their_own_terminal_repeat() {
    let mut random = Random::new(5);
    let [repeat, middle] = [400, 6_000].map(|len| random.bases(len, 0.5));
    let provirus = [&repeat[..], &middle, &repeat].concat();
    let cuts = [
        (380, 6_500),
        (300, 6_560),
        (330, 6_600),
        (0, 6_800),
        (0, 6_420),
        (390, 6_800),
        (100, 6_700),
    ];
    let genomes = Vec::from_iter(cuts.iter().zip(1..).map(|(&(start, end), number)| {
        genome(
            &format!("v{number}"),
            &[&substituted(&mut random, &provirus[start..end], 0.08)],
        )
    }));
    let maf = align(&genomes, &[]);
    for (a, b, start, end) in [(4, 5, 0, 400), (4, 6, 6_400, 6_800), (4, 7, 100, 6_700)] {
        let pairs = pairs_of(&maf, &format!("v{a}"), &format!("v{b}"));
        let starts = (start - cuts[a - 1].0, start - cuts[b - 1].0);
        assert!(share_aligned(&pairs, starts, end - start) > 0.95, "{a} {b}");
    }
}

#[test]
fn drafts_with_repeats_align_like_finished_genomes() {
    let simulation = simulate(&Settings {
        contigs: 8,
        n_runs: 2,
        repeats: 3,
        ..rearranged(2, 0.02)
    });
    for refs in ["1", "3", "all"] {
        let score =
            align(&simulation.genomes, &["--refs", refs]).score(&Maf::parse(simulation.truth()));
        assert!(score.f1() >= 0.98, "{} with --refs {refs}", score.f1());
    }
}

#[test]
fn the_first_reference_hardly_matters() {
    let simulation = simulate(&rearranged(3, 0.2));
    let truth = Maf::parse(simulation.truth());
    let f1 = |genome: &Genome| {
        align(&simulation.genomes, &["-r", &genome.name])
            .score(&truth)
            .f1()
    };
    let scores: Vec<f64> = simulation.genomes.iter().map(f1).collect();
    let (worst, best) = scores.iter().fold((1.0f64, 0.0f64), |(low, high), &f1| {
        (low.min(f1), high.max(f1))
    });
    assert!(best - worst < 0.005, "{scores:?}");
}

#[test]
fn different_islands_at_one_site_stay_unaligned() {
    let mut random = Random::new(5);
    for len in [150, 400, 3_000] {
        let [left, right, ours, theirs] =
            [8_000, 8_000, len, len].map(|len| random.bases(len, 0.5));
        let genomes = [
            genome("a", &[&left, &ours, &right]),
            genome("b", &[&left, &theirs, &right]),
        ];
        let pairs = pairs_of(&align(&genomes, &[]), "a", "b");
        assert!(pairs.len() >= 16_000);
        // A chance match of a dozen bases or two can't be told from homology.
        let inside = pairs
            .iter()
            .filter(|pair| (8_000..8_000 + len).contains(&pair.0))
            .count();
        assert!(inside <= 30, "{inside} of {len}");
    }
}

#[test]
fn skewed_and_simple_sequence_does_not_align_unrelated_genomes() {
    let mut random = Random::new(6);
    for gc in [0.15, 0.5, 0.8] {
        let mut unrelated = |name| {
            let mut bases = Vec::new();
            for unit in [&b"A"[..], b"AT", b"CAG", b"AAAT"].repeat(5) {
                bases.extend(random.bases(2_000, gc));
                bases.extend(substituted(
                    &mut random,
                    &unit.repeat(160 / unit.len()),
                    0.03,
                ));
                bases.extend(random.bases(300, 1.0 - gc));
            }
            genome(name, &[&bases])
        };
        assert_eq!(
            align(&["a", "b", "c", "d"].map(&mut unrelated), &[]).pair_count(),
            0,
            "GC {gc}"
        );
    }
}

#[test]
fn a_repeat_goes_with_the_copy_in_its_neighbourhood() {
    let mut random = Random::new(7);
    let [x, y, z, one] = [9_000, 9_000, 9_000, 1_500].map(|len| random.bases(len, 0.5));
    let other = substituted(&mut random, &one, 0.02);
    // Each copy is more like the one at the other site.
    let genomes = [
        genome("a", &[&x, &y, &z]),
        genome("b", &[&x, &one, &y, &other, &z]),
        genome("c", &[&x, &other, &y, &one, &z]),
    ];
    for reference in ["a", "b"] {
        let pairs = pairs_of(
            &align(&genomes, &["-r", reference, "--refs", "1"]),
            "b",
            "c",
        );
        assert_eq!(share_aligned(&pairs, (0, 0), 30_000), 1.0, "on {reference}");
    }
}

#[test]
fn inverted_repeats_inside_an_inversion_turn_with_it() {
    let mut random = Random::new(8);
    let [left, right, x, y, z, repeat] =
        [9_000, 9_000, 900, 700, 900, 800].map(|len| random.bases(len, 0.5));
    let middle = [&x[..], &repeat, &y, &reverse_complement(&repeat), &z].concat();
    let turned = reverse_complement(&substituted(&mut random, &middle, 0.02));
    let genomes = [
        genome("a", &[&left, &middle, &right]),
        genome("b", &[&left, &turned, &right]),
    ];
    let pairs = pairs_of(&align(&genomes, &[]), "a", "b");
    let last = 9_000 + middle.len() - 1;
    assert!((20..middle.len() - 20).all(|at| pairs.contains(&(9_000 + at, last - at))));
}

#[test]
fn one_indel_has_one_place_on_either_strand() {
    let mut random = Random::new(9);
    let [x, y, z] = [9_000; 3].map(|len| random.bases(len, 0.5));
    let [long, short] =
        [30, 28].map(|units| [&y[..4_000], &b"CA".repeat(units), &y[4_000..]].concat());
    let turned = reverse_complement(&short);
    let genomes = [
        genome("a", &[&x, &long, &z]),
        genome("b", &[&x, &short, &z]),
        genome("c", &[&x, &turned, &z]),
        genome("d", &[&x, &reverse_complement(&long), &z]),
    ];
    let maf = align(&genomes, &["-r", "a"]);
    let gapped: Vec<_> = maf
        .rows()
        .filter(|row| row.size > 8_000 && row.size < row.text.len())
        .collect();
    assert_eq!(
        gapped
            .iter()
            .map(|row| (row.genome.as_str(), row.reverse))
            .collect::<Vec<_>>(),
        [("b", false), ("c", true)]
    );
    assert_eq!(gapped[0].text, gapped[1].text);
}

#[test]
fn turning_or_rotating_a_genome_changes_pairs_only_near_the_cut() {
    let genomes = simulate(&rearranged(10, 0.05)).genomes;
    let pairs =
        |genomes: &[Genome], changed: usize, original: &dyn Fn(usize) -> usize| -> BTreeSet<_> {
            let name = &genomes[changed].name;
            let restore = |(genome, _, at): (&str, &str, usize)| {
                (
                    genome.to_owned(),
                    if genome == name { original(at) } else { at },
                )
            };
            align(genomes, &[])
                .pairs()
                .into_iter()
                .map(|(a, b)| (restore(a), restore(b)))
                .collect()
        };
    let before = pairs(&genomes, 0, &|at| at);
    for changed in [0, 3] {
        let len = genomes[changed].contigs[0].bases.len();
        let mut turned = genomes.clone();
        turned[changed].contigs[0].bases = reverse_complement(&genomes[changed].contigs[0].bases);
        assert!(pairs(&turned, changed, &|at| len - 1 - at) == before);
        let mut rotated = genomes.clone();
        rotated[changed].contigs[0].bases.rotate_left(len / 3);
        let differing = pairs(&rotated, changed, &|at| (at + len / 3) % len)
            .symmetric_difference(&before)
            .count();
        assert!(differing < 1_000, "{differing} of {}", before.len());
    }
}

#[test]
fn blocks_run_on_through_indels_and_masked_runs() {
    let settings = Settings {
        genomes: 80,
        length: 8_000,
        divergence: 0.03,
        n_runs: 2,
        ..Settings::default()
    };
    let simulation = simulate(&settings);
    let maf = align(&simulation.genomes, &[]);
    let widest = maf
        .blocks
        .iter()
        .max_by_key(|block| block.columns())
        .expect("a block");
    assert_eq!(widest.rows.len(), 80);
    assert!(
        widest
            .rows
            .iter()
            .all(|row| row.size * 10 > row.contig_length * 9)
    );
    assert!(maf.score(&Maf::parse(simulation.truth())).f1() > 0.99);
}

#[test]
fn gap_free_blocks_have_no_gaps() {
    let simulation = simulate(&rearranged(11, 0.02));
    let maf = align(
        &simulation.genomes,
        &["--refs", "1", "--no-leftovers", "--gap-free"],
    );
    assert!(maf.rows().all(|row| row.size == row.text.len()));
    let score = maf.score(&Maf::parse(simulation.truth()));
    assert!(
        score.precision() > 0.99 && score.recall() > 0.8,
        "{}",
        score.f1()
    );
}

#[test]
fn duplications_join_their_block_as_extra_rows() {
    let mut random = Random::new(12);
    let [x, y, z, repeat] = [9_000, 9_000, 9_000, 1_500].map(|len| random.bases(len, 0.5));
    let copy = reverse_complement(&substituted(&mut random, &repeat, 0.03));
    let genomes = [
        genome("a", &[&x, &y, &repeat, &z]),
        genome("b", &[&x, &copy, &y, &repeat, &z]),
    ];
    let (plain, folded) = (
        align(&genomes, &["-r", "a"]),
        align(&genomes, &["-r", "a", "--duplications"]),
    );
    assert!(plain.pairs().is_subset(&folded.pairs()));
    let block = folded
        .blocks
        .iter()
        .find(|block| block.rows.len() == 3)
        .expect("a block of three rows");
    let [_, ortholog, extra] = &block.rows[..] else {
        unreachable!()
    };
    assert!(!ortholog.reverse && extra.reverse && extra.size >= 1_480);
}

#[test]
fn the_portable_kernels_give_the_same_bytes() {
    let folder = Folder::new();
    let files = folder.write_genomes(
        &simulate(&Settings {
            n_runs: 2,
            ..rearranged(13, 0.2)
        })
        .genomes,
    );
    let portable = folder
        .command()
        .env("PAR_PORTABLE", "1")
        .args(&files)
        .output();
    let portable = Run::from(portable.expect("par starts")).succeeds();
    assert!(portable.stdout == folder.par(&files).succeeds().stdout);
}
