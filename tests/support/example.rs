//! The content of `data/`.

use super::simulate::{Settings, simulate};

/// Each file's path within `data/`, and its bytes.
pub fn files() -> Vec<(String, Vec<u8>)> {
    let simulation = simulate(&Settings {
        seed: 496,
        genomes: 6,
        length: 20_000,
        divergence: 0.03,
        islands_gained: 30,
        islands_lost: 3,
        island_length: 3_500,
        inversions: 1,
        rearrangement_length: 8_000,
        repeats: 2,
        ..Settings::default()
    });
    let genus = simulate(&Settings {
        seed: 4,
        genomes: 8,
        length: 12_000,
        divergence: 0.5,
        islands_gained: 24,
        islands_lost: 6,
        island_length: 1_500,
        inversions: 3,
        translocations: 2,
        ..Settings::default()
    });
    let mut files = vec![(
        "example-truth.nwk".into(),
        format!("{}\n", simulation.tree).into(),
    )];
    for (name, set) in [("example", simulation), ("genus", genus)] {
        files.push((format!("{name}-truth.maf"), set.truth().into()));
        let genomes = set.genomes.iter();
        files.extend(genomes.map(|genome| (format!("{name}/{}.fa", genome.name), genome.fasta())));
    }
    files
}
