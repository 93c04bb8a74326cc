//! The simulator and the checker, on which the other tests rest.

mod support;

use std::path::Path;
use support::maf::Maf;
use support::simulate::{Genome, Settings, simulate};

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
    assert!(files.iter().map(|file| file.1.len()).sum::<usize>() < 1_000_000);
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
    Maf::parse(format!("##maf version=1\n\n{blocks}\n\n##eof maf\n"))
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
