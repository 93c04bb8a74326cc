//! The figures of one set of genomes, as Markdown.

use crate::aligners::{Aligner, Figures, PAR, run_all};
use crate::dataset::Dataset;
use crate::measure::{Outcome, Usage, measure};
use crate::{Arguments, Part, Result};
use par_align::internals::grouped;
use std::fs;
use std::process::Command;

const SUBCOMMANDS: [&str; 13] = [
    "export --to xmfa",
    "export --to fasta",
    "export --to snps --filter",
    "export --to vcf",
    "export --to vcf --filter",
    "export --to gfa",
    "export --to paf",
    "stats",
    "compare",
    "dist",
    "clusters --threshold 10",
    "tree",
    "report",
];

pub fn print(dataset: &Dataset, arguments: &Arguments) -> Result<()> {
    let (genomes, bases) = (dataset.genomes.len() as u64, dataset.bases() as u64);
    println!("{} genomes, {} bases", grouped(genomes), grouped(bases));
    print_aligners(dataset, arguments)?;
    if arguments.wants(Part::Subcommands) {
        print_subcommands(dataset, arguments)?;
    }
    Ok(())
}

fn print_aligners(dataset: &Dataset, arguments: &Arguments) -> Result<()> {
    use Part::*;
    let parts = [Default, Phylonium, Single, Refs, Parsnp, Mauve];
    let mut aligners = Vec::new();
    for aligner in Aligner::chosen(&parts, arguments) {
        let counts = arguments.threads.iter();
        aligners.extend(counts.filter_map(|&threads| aligner.with_threads(threads)));
    }
    let mut heads = vec!["Aligner", "Threads", "Time (s)", "CPU (s)", "Memory (MB)"];
    heads.extend(["Aligned pairs", "Identity", "Core columns", "Block N50"]);
    if dataset.truth.is_some() {
        heads.extend(["Precision", "Recall", "F1"]);
    }
    let results = run_all(&aligners, dataset, arguments)?;
    let row = |(aligner, result): (&Aligner, Outcome<Figures>)| {
        let mut cells = vec![aligner.label.clone(), aligner.threads.to_string()];
        match result {
            Err(reason) => cells.push(reason),
            Ok(figures) => {
                cells.extend(usage_cells(figures.usage));
                if let Some(found) = figures.statistics {
                    cells.extend([grouped(found.aligned_pairs), share(found.identity)]);
                    cells.extend([found.core_columns, found.block_n50].map(grouped));
                }
                if let Some(found) = figures.accuracy {
                    cells.extend([found.precision, found.recall, found.f1].map(share));
                }
            }
        }
        cells
    };
    print_markdown(&heads, aligners.iter().zip(results).map(row).collect());
    Ok(())
}

fn print_subcommands(dataset: &Dataset, arguments: &Arguments) -> Result<()> {
    let workspace = dataset.workspace()?;
    let workspace = workspace.path();
    let time = |label: &str, command: &Command| -> Result<Vec<String>> {
        eprintln!("{label}");
        let mut runs = Vec::new();
        for _ in 0..arguments.repeats {
            match measure(command, workspace, arguments.limit)? {
                Ok(usage) => runs.push(usage),
                Err(reason) => return Ok(vec![label.into(), reason]),
            }
        }
        let figures = usage_cells(Usage::median(&runs));
        Ok([label.into()].into_iter().chain(figures).collect())
    };
    let align = Aligner::par("par", "").command(dataset, workspace)?;
    let mut rows = vec![time("the alignment, on one thread", &align)?];
    let maf = workspace.join("alignment.maf");
    fs::rename(workspace.join("stdout"), &maf)?;
    for subcommand in SUBCOMMANDS {
        let mut command = Command::new(PAR);
        command.args(subcommand.split(' ')).arg("--threads=1");
        if subcommand == "compare" {
            command.arg(dataset.truth.as_ref().unwrap_or(&maf));
        }
        rows.push(time(&format!("`{subcommand}`"), command.arg(&maf))?);
    }
    print_markdown(&["Command", "Time (s)", "CPU (s)", "Memory (MB)"], rows);
    Ok(())
}

pub fn usage_cells(usage: Usage) -> [String; 3] {
    [
        format!("{:.2}", usage.seconds),
        format!("{:.2}", usage.cpu_seconds),
        grouped(usage.megabytes.round() as u64),
    ]
}

pub fn share(value: Option<f64>) -> String {
    value.map_or_else(String::new, |value| format!("{value:.4}"))
}

/// Padded, so that it can be read in a terminal too. A row may be short.
pub fn print_markdown(heads: &[&str], mut rows: Vec<Vec<String>>) {
    if rows.is_empty() {
        return;
    }
    rows.insert(0, heads.iter().map(|&head| head.into()).collect());
    (rows.iter_mut()).for_each(|row| row.resize(heads.len(), String::new()));
    let width = |column: usize| rows.iter().map(|row| row[column].len()).fold(3, usize::max);
    let widths: Vec<usize> = (0..heads.len()).map(width).collect();
    let mut rule: Vec<String> = widths.iter().map(|w| "-".repeat(w - 1) + ":").collect();
    rule[0] = "-".repeat(widths[0]);
    rows.insert(1, rule);
    println!();
    for row in rows {
        print!("| {:1$} |", row[0], widths[0]);
        for (cell, width) in row.iter().zip(&widths).skip(1) {
            print!(" {cell:>width$} |");
        }
        println!();
    }
}
