//! Thousands of bacteria, which are written one at a time since no simulation could hold them.

use crate::dataset::Model;
use crate::growing::Runner;
use crate::simulate::{Genome, Random, Settings, simulate};
use crate::table::{print_markdown, usage_cells};
use crate::{Arguments, Result};
use std::fs;
use tempfile::TempDir;

const LINEAGES: usize = 100;
const MEMBERS: usize = 50;
const LENGTH: usize = 1_900_000;
/// Each member differs so from an earlier one of its lineage.
const SUBSTITUTIONS: usize = 100;
const DELETIONS: usize = 5;
const INSERTIONS: usize = 5;

pub fn study(arguments: &Arguments) -> Result<()> {
    let scratch = TempDir::new_in(env!("CARGO_TARGET_TMPDIR"))?;
    fs::create_dir(scratch.path().join("genomes"))?;
    let settings = Settings {
        genomes: LINEAGES,
        length: LENGTH,
        divergence: 0.02,
        islands_gained: 2 * LINEAGES,
        ..Model::Species.settings()
    };
    let (mut random, mut bases) = (Random::new(1), 0);
    for founder in simulate(&settings).genomes {
        let mut members = vec![founder.contigs[0].bases.clone()];
        while members.len() < MEMBERS {
            let parent = &members[random.below(members.len())];
            members.push(descendant(&mut random, parent));
        }
        for (number, member) in members.iter().enumerate() {
            let genome = Genome::new(&format!("{}-{number}", founder.name), &[member]);
            fs::write(
                scratch.path().join(format!("genomes/{}.fa", genome.name)),
                genome.fasta(),
            )?;
            bases += member.len();
        }
    }
    println!(
        "{} genomes, {:.1} Gb",
        LINEAGES * MEMBERS,
        bases as f64 / 1e9
    );
    let runner = Runner {
        folder: scratch.path(),
        limit: arguments.limit,
    };
    let mut rows = Vec::new();
    for (label, words, input, output) in [
        ("the alignment", "", "genomes", "all.maf"),
        ("`export --to vcf`", "export --to vcf", "all.maf", "all.vcf"),
    ] {
        eprintln!("{label}");
        let usage = runner.run(words, &[input], output)?;
        let size = fs::metadata(scratch.path().join(output))?.len() as f64 / 1e9;
        rows.push(
            [label.into()]
                .into_iter()
                .chain(usage_cells(usage))
                .chain([format!("{size:.1}")])
                .collect(),
        );
    }
    print_markdown(
        &[
            "Command",
            "Time (s)",
            "CPU (s)",
            "Memory (MB)",
            "Output (GB)",
        ],
        rows,
    );
    Ok(())
}

fn descendant(random: &mut Random, parent: &[u8]) -> Vec<u8> {
    const LONGEST_INDEL: usize = 10;
    let mut bases = parent.to_vec();
    for _ in 0..SUBSTITUTIONS {
        let at = random.below(bases.len());
        bases[at] = random.base(0.5);
    }
    for indel in 0..DELETIONS + INSERTIONS {
        let (at, len) = (
            random.below(bases.len() - LONGEST_INDEL),
            random.within(1..LONGEST_INDEL),
        );
        let (removed, inserted) = if indel < DELETIONS {
            (len, 0)
        } else {
            (0, len)
        };
        bases.splice(at..at + removed, random.bases(inserted, 0.5));
    }
    bases
}
