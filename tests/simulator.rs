//! The simulator and the checker, on which the other tests rest.

mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use support::maf::Maf;
use support::simulate::families::{Cohort, FamilySettings, with_families};
use support::simulate::snps::{self, PairScore};
use support::simulate::traced::{Relative, SiteSource, Traced};
use support::simulate::{Genome, Settings, reverse_complement, simulate};

fn eventful(seed: u64) -> Settings {
    Settings {
        seed,
        genomes: 1 + seed as usize % 7,
        length: 3_000,
        divergence: 0.1,
        indels: 0.3,
        islands_gained: 4,
        islands_lost: 2,
        island_length: 300,
        inversions: 3,
        translocations: 2,
        rearrangement_length: 600,
        repeats: 2,
        repeat_length: 100,
        contigs: 1 + seed as usize % 4,
        n_runs: seed as usize % 3,
        ..Settings::default()
    }
}

#[test]
fn the_example_data_is_what_the_simulator_makes() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("data");
    let files = support::example::files();
    for (name, content) in &files {
        let is_current = std::fs::read(data.join(name)).is_ok_and(|stored| stored == *content);
        assert!(is_current, "{name} is stale: cargo run --example simulate");
    }
    assert!(files.iter().map(|file| file.1.len()).sum::<usize>() < 1_100_000);
}

#[test]
fn the_truth_obeys_the_rules_of_the_output() {
    for seed in 0..40 {
        let simulation = simulate(&eventful(seed));
        Maf::parse(simulation.truth()).check(&simulation.genomes);
        assert!((simulation.genomes.iter()).all(|genome| simulation.tree.contains(&genome.name)));
    }
}

#[test]
fn without_substitutions_true_columns_hold_one_letter() {
    for seed in 0..20 {
        let simulation = simulate(&Settings {
            divergence: 1e-12,
            indels: 1e10,
            n_runs: 0,
            ..eventful(seed)
        });
        for block in Maf::parse(simulation.truth()).blocks {
            for column in 0..block.columns() {
                let mut letters: Vec<u8> = block.rows.iter().map(|row| row.text[column]).collect();
                letters.retain(|&letter| letter != b'-');
                assert!(letters.iter().all(|&letter| letter == letters[0]));
            }
        }
    }
}

#[test]
fn divergence_and_gc_content_are_as_set() {
    let simulation = simulate(&Settings {
        genomes: 2,
        length: 200_000,
        gc: 0.3,
        indels: 0.0,
        ..Settings::default()
    });
    let [a, b] = [0, 1].map(|genome| &simulation.genomes[genome].contigs[0].bases);
    let differences = a.iter().zip(b).filter(|(a, b)| a != b).count();
    assert!((3_700..4_200).contains(&differences), "{differences}");
    let strong = a.iter().filter(|base| b"GC".contains(base)).count();
    assert!((59_000..61_000).contains(&strong), "{strong}");
}

fn maf(blocks: &str) -> Maf {
    Maf::parse(format!("##maf version=1\n{blocks}\n\n##eof maf\n"))
}

#[test]
fn scores_agree_with_listed_pairs() {
    let truth = maf("a\ns a.c 0 3 + 3 ACG\ns b.c 0 3 - 3 ACG\ns c.c 0 2 + 2 A-G");
    let found = maf("a\ns a.c 0 3 + 3 ACG\ns b.c 0 3 - 3 ACG\ns c.c 0 2 + 2 AG-");
    let score = found.score(&truth);
    assert_eq!((score.found, score.correct, score.in_truth), (7, 5, 7));
    assert_eq!(found.pairs().intersection(&truth.pairs()).count(), 5);
    assert!(truth.pairs().contains(&(("a", "c", 0), ("b", "c", 2))));
}

#[test]
fn the_checker_finds_faults() {
    let input = [Genome::new("a", &["AC"]), Genome::new("b", &["GT"])];
    maf("a\ns a.c1 0 2 + 2 AC\ns b.c1 0 2 - 2 AC").check(&input);
    for faulty in [
        "a\ns a.c1 0 2 + 2 AC",
        "a\ns a.c1 0 2 + 2 AC\ns b.c1 0 2 + 2 AC",
        "a\ns a.c1 0 2 + 2 AC\ns b.c1 0 1 - 2 A-",
        "a\ns a.c1 0 2 + 2 A-C\ns b.c1 0 2 - 2 A-C",
        "a\ns a.c1 0 2 - 2 GT\ns b.c1 0 2 + 2 GT",
        "a\ns a.c1 0 2 + 2 AC\ns b.c1 0 2 - 2 AC\n\na\ns b.c1 0 1 + 2 G",
        "a\ns a.c1 1 1 + 2 C\n\na\ns a.c1 0 1 + 2 A\n\na\ns b.c1 0 2 + 2 GT",
        "a\ns a.c1 0 1 + 2 A\n\na\ns b.c1 0 2 + 2 GT\n\na\ns a.c1 1 1 + 2 C",
        "a\ns a.c1 0 2 + 2 AC\ns b.c1 0 1 + 2 G-\ns b.c1 1 1 + 2 -T",
    ] {
        let outcome = std::panic::catch_unwind(|| maf(faulty).check(&input));
        assert!(outcome.is_err(), "accepted:\n{faulty}");
    }
}

/// Three genomes of two contigs, of which two become families.
fn cohort(settings: &FamilySettings) -> Cohort {
    let simulation = simulate(&Settings {
        seed: settings.seed,
        genomes: 3,
        length: 30_000,
        repeats: 4,
        contigs: 2,
        n_runs: 1,
        ..Settings::default()
    });
    with_families(&simulation.genomes, settings)
}

/// A block of one column for each site, with every copy of it. The sites of each family's first
/// relative are moved by `shift`.
fn alignment_by_site(cohort: &Cohort, shift: usize) -> String {
    let mut blocks: BTreeMap<(usize, usize), String> = BTreeMap::new();
    for (number, family) in cohort.families.iter().enumerate() {
        for (member, relative) in family.iter().enumerate() {
            let shift = if member == 0 { shift } else { 0 };
            for (index, contig) in relative.contigs.iter().enumerate() {
                let (source, length) = (format!("{}.c{}", relative.name, index + 1), contig.len());
                for (position, (site, &base)) in contig.sites.iter().zip(&contig.bases).enumerate()
                {
                    let (start, strand, base) = match site.is_reverse() {
                        false => (position, '+', base),
                        true => (length - 1 - position, '-', reverse_complement(&[base])[0]),
                    };
                    let row = format!("s {source} {start} 1 {strand} {length} {}\n", base as char);
                    let block = blocks.entry((number, site.number() + shift));
                    block.or_insert_with(|| "\na\n".into()).push_str(&row);
                }
            }
        }
    }
    blocks.into_values().collect()
}

#[test]
fn the_true_alignment_of_families_is_flawless_and_a_shifted_one_is_not() {
    for (seed, cuts) in [(1, 0), (2, 8)] {
        let cohort = cohort(&FamilySettings {
            seed,
            cuts,
            ..FamilySettings::default()
        });
        assert_eq!(cohort.genomes.len(), 7);
        let score = |shift| {
            snps::score(
                &cohort.families,
                alignment_by_site(&cohort, shift).as_bytes(),
            )
            .unwrap()
        };
        let truth = score(0);
        assert_eq!(truth.len(), 6);
        assert!(truth.iter().all(|pair| (20..=50).contains(&pair.true_snps)));
        assert_eq!(snps::false_snps_per_pair(&truth), 0.0);
        assert_eq!(snps::share_of_true_snps_aligned(&truth), 1.0);

        for (shifted, truth) in score(1).iter().zip(&truth) {
            if shifted.names[0].ends_with("r1") {
                assert!(shifted.false_snps > shifted.aligned / 2, "{shifted:?}");
                assert_eq!(shifted.true_snps_aligned, 0);
            } else {
                assert_eq!(shifted, truth);
            }
        }
    }
}

#[test]
fn each_kind_of_event_leaves_its_trace() {
    let calm = FamilySettings {
        seed: 3,
        families: 1,
        relatives: 1,
        snps: 0,
        short_indels: 0,
        repeat_copies: 0,
        long_deletions: 0,
        tandem_duplications: 0,
        short_inversions: 0,
        long_inversions: 0,
        n_runs: 0,
        cuts: 0,
    };
    let whole = |settings: &FamilySettings| Traced::join(&cohort(settings).families[0][0].contigs);
    let ancestor = whole(&calm);
    let traces = |change: fn(&mut FamilySettings)| {
        let mut settings = calm.clone();
        change(&mut settings);
        let Traced { bases, sites } = whole(&settings);
        let numbers: BTreeSet<usize> = sites.iter().map(|site| site.number()).collect();
        let kept = numbers.range(..ancestor.len()).count();
        let changes: Vec<u8> = (sites.iter().zip(bases))
            .filter(|(site, _)| !site.is_reverse() && site.number() < ancestor.len())
            .filter_map(|(site, base)| (base != ancestor.bases[site.number()]).then_some(base))
            .collect();
        let is_inverted = (sites.iter()).any(|s| s.is_reverse() && s.number() < ancestor.len());
        let traces = [
            ("substituted", changes.iter().any(|&base| base != b'N')),
            ("masked", changes.contains(&b'N')),
            ("lost", kept < ancestor.len()),
            ("gained", kept < numbers.len()),
            ("doubled", numbers.len() < sites.len()),
            ("inverted", is_inverted),
        ];
        Vec::from_iter(traces.iter().filter(|trace| trace.1).map(|trace| trace.0))
    };
    assert_eq!(traces(|set| set.snps = 1), ["substituted"]);
    assert_eq!(traces(|set| set.short_indels = 2), ["lost", "gained"]);
    assert_eq!(traces(|set| set.repeat_copies = 1), ["gained"]);
    assert_eq!(traces(|set| set.long_deletions = 1), ["lost"]);
    assert_eq!(traces(|set| set.tandem_duplications = 1), ["doubled"]);
    assert_eq!(traces(|set| set.short_inversions = 1), ["inverted"]);
    assert_eq!(traces(|set| set.long_inversions = 1), ["inverted"]);
    assert_eq!(traces(|set| set.n_runs = 1), ["masked"]);
    assert_eq!(traces(|set| set.cuts = 10), ["lost", "doubled", "inverted"]);
}

#[test]
fn drafts_often_break_in_repeats() {
    let simulation = simulate(&Settings {
        genomes: 1,
        length: 400_000,
        repeats: 20,
        ..Settings::default()
    });
    let settings = FamilySettings {
        relatives: 1,
        cuts: 20,
        ..FamilySettings::default()
    };
    let contigs = &with_families(&simulation.genomes, &settings).genomes[0].contigs;
    assert_eq!(contigs.len(), 21);
    let ancestor = &simulation.genomes[0].contigs[0].bases;
    let is_repeated = |word: &&[u8]| ancestor.windows(20).filter(|at| at == word).count() > 1;
    let ends = (contigs.iter().map(|contig| &contig.bases))
        .flat_map(|bases| [&bases[..20], &bases[bases.len() - 20..]]);
    // Repeats are 4% of the genome.
    assert!(ends.filter(is_repeated).count() >= 10);
}

#[test]
fn snps_are_scored_through_gaps_strands_and_ns() {
    let a = SiteSource::default().trace(b"ACGTACGTAC".into());
    let mut b = a.clone();
    (b.bases[1], b.bases[3], b.bases[9]) = (b'T', b'N', b'G');
    let family = [("a", a), ("b", b.reversed())].map(|(name, contig)| Relative {
        name: name.into(),
        contigs: vec![contig],
    });
    let families = [family.into()];
    let maf =
        "a\ns a.c1 0 9 + 10 ACGTACGTA-\ns x.c1 0 1 + 1 A---------\ns b.c1 0 9 - 10 ATGNAC-GTA";
    let expected = PairScore {
        names: ["a".into(), "b".into()],
        shared_sites: 9,
        true_snps: 2,
        aligned: 7,
        differences: 3,
        false_snps: 2,
        true_snps_aligned: 1,
    };
    assert_eq!(snps::score(&families, maf.as_bytes()).unwrap(), [expected]);
    assert!(snps::score(&families, maf.replace(" - ", " + ").as_bytes()).is_err());
}
