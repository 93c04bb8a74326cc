//! How well the SNPs between close relatives are counted, in complete genomes and in drafts.

use crate::aligners::Aligner;
use crate::dataset::{Dataset, Model, read_genomes};
use crate::measure::{Outcome, measure};
use crate::simulate::families::{Cohort, Family, FamilySettings, with_families};
use crate::simulate::snps::{self, PairScore};
use crate::simulate::{Genome, Settings, simulate};
use crate::snp_callers::Caller;
use crate::table::{print_markdown, share};
use crate::{Arguments, Part, Result};
use std::fs::File;
use std::io::BufReader;

const FAMILIES: usize = 4;
/// About 100 contigs for E. coli.
const BASES_PER_CUT: usize = 50_000;

pub fn study(arguments: &Arguments) -> Result<()> {
    let genomes = match &arguments.folder {
        Some(folder) => read_genomes(folder)?,
        None => {
            let settings = Settings {
                repeats: 40,
                ..Model::Species.settings()
            };
            simulate(&settings).genomes
        }
    };
    let aligners = Aligner::chosen(&[Part::Default, Part::Single], arguments);
    let callers = Caller::chosen(arguments);
    let mut rows = Vec::new();
    for (set, cuts) in [("complete", 0), ("draft", draft_cuts(&genomes))] {
        let settings = FamilySettings {
            families: FAMILIES,
            cuts,
            ..FamilySettings::default()
        };
        let Cohort { genomes, families } = with_families(&genomes, &settings);
        let dataset = Dataset::new(genomes)?;
        let pairs = snps::true_pairs(&families);
        println!(
            "{set}: {} genomes, {} pairs of relatives, {:.1} true SNPs per pair",
            dataset.genomes.len(),
            pairs.len(),
            mean(pairs.iter().map(|pair| pair.true_snps as f64)),
        );
        let mut add_row = |label: &str, cells: Outcome<Vec<String>>| {
            eprintln!("{label}: done");
            let cells = cells.unwrap_or_else(|reason| vec![reason]);
            rows.push([vec![set.into(), label.into()], cells].concat());
        };
        for aligner in &aligners {
            let cells = aligner_cells(aligner, &dataset, &families, arguments.limit)?;
            add_row(&aligner.label, cells);
        }
        for &caller in &callers {
            let cells = caller_cells(caller, &dataset, &pairs, arguments.limit)?;
            add_row(&format!("{}, each pair alone", caller.label()), cells);
        }
    }
    let mut heads = vec!["Relatives", "Method", "Mean error per pair"];
    heads.extend(["False SNPs per pair", "True SNPs aligned"]);
    print_markdown(&heads, rows);
    Ok(())
}

fn draft_cuts(genomes: &[Genome]) -> usize {
    let contigs = genomes.iter().flat_map(|genome| &genome.contigs);
    let bases: usize = contigs.map(|contig| contig.bases.len()).sum();
    bases.div_ceil(genomes.len() * BASES_PER_CUT)
}

fn aligner_cells(
    aligner: &Aligner,
    dataset: &Dataset,
    families: &[Family],
    limit: u32,
) -> Result<Outcome<Vec<String>>> {
    let workspace = dataset.workspace()?;
    let workspace = workspace.path();
    if let Err(reason) = measure(&aligner.command(dataset, workspace)?, workspace, limit)? {
        return Ok(Err(reason));
    }
    let maf = BufReader::new(File::open(workspace.join("stdout"))?);
    let scores = snps::score(families, maf)?;
    let errors = (scores.iter()).map(|pair| pair.differences.abs_diff(pair.true_snps) as f64);
    Ok(Ok(vec![
        format!("{:.2}", mean(errors)),
        format!("{:.2}", snps::false_snps_per_pair(&scores)),
        share(Some(snps::share_of_true_snps_aligned(&scores))),
    ]))
}

fn caller_cells(
    caller: Caller,
    dataset: &Dataset,
    pairs: &[PairScore],
    limit: u32,
) -> Result<Outcome<Vec<String>>> {
    let mut errors = Vec::new();
    for pair in pairs {
        match caller.count(dataset, &pair.names, limit)? {
            Ok(count) => errors.push((count - pair.true_snps as f64).abs()),
            Err(reason) => return Ok(Err(reason)),
        }
    }
    Ok(Ok(vec![format!("{:.2}", mean(errors.into_iter()))]))
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len();
    values.sum::<f64>() / count as f64
}
