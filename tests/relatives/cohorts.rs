//! Relatives among other genomes of their species, which have other copies of the repeats.

use crate::align_and_score;
use crate::support::simulate::families::{Cohort, FamilySettings, with_families};
use crate::support::simulate::snps::{false_snps_per_pair, share_of_true_snps_aligned};
use crate::support::simulate::traced::Relative;
use crate::support::simulate::{Settings, simulate};

fn cohort(genomes: usize, length: usize, families: &FamilySettings) -> Cohort {
    let simulation = simulate(&Settings {
        seed: families.seed,
        genomes,
        length,
        divergence: 0.02,
        islands_gained: 2 * genomes,
        islands_lost: genomes / 2,
        inversions: 2,
        translocations: 1,
        repeats: length / 7_000,
        ..Settings::default()
    });
    with_families(&simulation.genomes, families)
}

#[test]
fn a_pair_has_as_many_snps_in_a_cohort_as_alone_whichever_is_the_reference() {
    for seed in 1..=4 {
        let settings = FamilySettings {
            seed,
            families: 1,
            relatives: 2,
            ..FamilySettings::default()
        };
        let Cohort { genomes, families } = cohort(5, 60_000, &settings);
        let pair: Vec<_> = families[0].iter().map(Relative::genome).collect();
        let mut counts = Vec::new();
        for (company, run) in [("alone", &pair), ("in the cohort", &genomes)] {
            for reference in run.iter().map(|genome| &genome.name) {
                let count = align_and_score(run, &families, Some(reference))[0].differences;
                counts.push((count, company, reference));
            }
        }
        let is_constant = counts.iter().all(|count| count.0 == counts[0].0);
        assert!(is_constant, "seed {seed}: {counts:?}");
    }
}

/// These small genomes have a bacterium's events in a fortieth of its length, so some events meet
/// in one repeat, where the true history is no longer the shortest.
#[track_caller]
fn assert_nearly_exact(cuts: usize) {
    let mut scores = Vec::new();
    for seed in 1..=4 {
        let settings = FamilySettings {
            seed,
            cuts,
            ..FamilySettings::default()
        };
        let Cohort { genomes, families } = cohort(7, 120_000, &settings);
        scores.extend(align_and_score(&genomes, &families, None));
    }
    let false_snps = false_snps_per_pair(&scores);
    let aligned = share_of_true_snps_aligned(&scores);
    assert!(
        false_snps <= 0.5 && aligned >= 0.98,
        "{false_snps:.2} false SNPs per pair, {aligned:.4} of the true ones aligned"
    );
}

#[test]
fn complete_relatives_in_a_cohort_show_their_true_snps() {
    assert_nearly_exact(0);
}

#[test]
fn draft_relatives_in_a_cohort_show_their_true_snps() {
    assert_nearly_exact(15);
}
