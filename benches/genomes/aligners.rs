//! Runs the aligners, and has `par stats` and `par compare` score what they write.

use crate::dataset::Dataset;
use crate::measure::{Outcome, Usage, measure};
use crate::{Arguments, Part, Result, xmfa};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

pub const PAR: &str = env!("CARGO_BIN_EXE_par");
pub const SINGLE_REFERENCE: &str = "--refs 1 --no-leftovers";

#[derive(Clone)]
pub struct Aligner {
    pub label: String,
    pub threads: u32,
    program: Program,
}

#[derive(Clone, PartialEq)]
enum Program {
    /// With these options.
    Par(String),
    Phylonium,
    Parsnp,
    Mauve,
}

pub struct Figures {
    pub usage: Usage,
    /// phylonium writes no alignment.
    pub statistics: Option<Statistics>,
    pub accuracy: Option<Accuracy>,
}

#[derive(Deserialize)]
pub struct Statistics {
    pub aligned_pairs: u64,
    pub identity: Option<f64>,
    pub core_columns: u64,
    pub block_n50: u64,
}

#[derive(Clone, Copy, Deserialize)]
pub struct Accuracy {
    pub precision: Option<f64>,
    pub recall: Option<f64>,
    pub f1: Option<f64>,
}

impl Aligner {
    pub fn par(label: &str, options: &str) -> Self {
        Self::new(label, Program::Par(options.into()))
    }

    fn new(label: &str, program: Program) -> Self {
        Self {
            label: label.into(),
            threads: 1,
            program,
        }
    }

    /// Those of `parts` that are wanted and installed.
    pub fn chosen(parts: &[Part], arguments: &Arguments) -> Vec<Self> {
        let peer = |label: &str, executable: &str, program: Program| {
            Vec::from_iter(is_installed(label, executable).then(|| Self::new(label, program)))
        };
        let with_options = |options: &str| Self::par(&format!("par {options}"), options);
        let aligners = |part: &Part| match part {
            Part::Default => vec![Self::par("par", "")],
            Part::Single => vec![Self::par("par, single reference", SINGLE_REFERENCE)],
            Part::Refs => ["1", "2", "3", "5", "all"]
                .iter()
                .flat_map(|count| [" --no-leftovers", ""].map(|end| format!("--refs {count}{end}")))
                // These two are parts of their own.
                .filter(|options| options != SINGLE_REFERENCE && options != "--refs 3")
                .map(|options| with_options(&options))
                .collect(),
            Part::Subcommands | Part::Dnadiff | Part::Ska | Part::Merges => Vec::new(),
            Part::Phylonium => peer("phylonium", "phylonium", Program::Phylonium),
            Part::Parsnp => peer("Parsnp", "parsnp", Program::Parsnp),
            Part::Mauve => peer("progressiveMauve", "progressiveMauve", Program::Mauve),
        };
        let wanted = parts.iter().filter(|part| arguments.wants(**part));
        wanted.flat_map(aligners).collect()
    }

    /// `None` if the program has no threads to offer.
    pub fn with_threads(&self, threads: u32) -> Option<Self> {
        (threads == 1 || self.program != Program::Mauve).then(|| Self {
            threads,
            ..self.clone()
        })
    }

    fn is_slow(&self) -> bool {
        matches!(self.program, Program::Parsnp | Program::Mauve)
    }

    pub fn command(&self, dataset: &Dataset, workspace: &Path) -> Result<Command> {
        let threads = self.threads.to_string();
        let mut command;
        match &self.program {
            Program::Par(options) => {
                command = Command::new(PAR);
                command.args(["--quiet", "--threads", &threads]);
                command.args(options.split_whitespace());
                command.arg(dataset.folder());
            }
            Program::Phylonium => {
                command = Command::new("phylonium");
                command.args(["--threads", &threads]).args(dataset.files());
            }
            Program::Parsnp => {
                let files = xmfa::write_joined(&dataset.genomes, workspace)?;
                command = Command::new("parsnp");
                command.args(["--curated", "--skip-phylogeny", "--threads", &threads]);
                command.args(["-o", "out", "-r", &files[0], "-d"]);
                command.args(&files[1..]);
            }
            Program::Mauve => {
                command = Command::new("progressiveMauve");
                command.arg("--output=out.xmfa");
                command.args(xmfa::write_joined(&dataset.genomes, workspace)?);
            }
        }
        Ok(command)
    }

    /// The MAF of a finished run.
    fn alignment(&self, dataset: &Dataset, workspace: &Path) -> Result<Option<PathBuf>> {
        let xmfa = match self.program {
            Program::Par(_) => return Ok(Some(workspace.join("stdout"))),
            Program::Phylonium => return Ok(None),
            Program::Parsnp => "out/parsnp.xmfa",
            Program::Mauve => "out.xmfa",
        };
        let text = fs::read_to_string(workspace.join(xmfa)).map_err(|_| "no alignment")?;
        let maf = workspace.join("out.maf");
        xmfa::convert(&text, &dataset.genomes, &maf)?;
        Ok(Some(maf))
    }

    fn score(&self, dataset: &Dataset, workspace: &Path, usage: Usage) -> Result<Figures> {
        let maf = self.alignment(dataset, workspace)?;
        let statistics = maf.as_ref().map(|maf| ask_par("stats", &[maf]));
        let pair = dataset.truth.as_ref().zip(maf.as_ref());
        let accuracy = pair.map(|(truth, maf)| ask_par("compare", &[truth, maf]));
        Ok(Figures {
            usage,
            statistics: statistics.transpose()?,
            accuracy: accuracy.transpose()?,
        })
    }
}

/// Says so if it is not.
pub fn is_installed(label: &str, executable: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    let is_found = env::split_paths(&path).any(|folder| folder.join(executable).is_file());
    if !is_found {
        eprintln!("{label} is not installed");
    }
    is_found
}

pub fn ask_par<T: DeserializeOwned>(subcommand: &str, files: &[&PathBuf]) -> Result<T> {
    let output = (Command::new(PAR).args([subcommand, "--json"]).args(files)).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).trim().into());
    }
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// The aligners take turns, so that a busy spell of the machine slows them alike.
pub fn run_all(
    aligners: &[Aligner],
    dataset: &Dataset,
    arguments: &Arguments,
) -> Result<Vec<Outcome<Figures>>> {
    let mut results: Vec<Outcome<Figures>> = Vec::new();
    let mut usages = vec![Vec::new(); aligners.len()];
    for round in 0..arguments.repeats {
        for (index, aligner) in aligners.iter().enumerate() {
            if round > 0 && (aligner.is_slow() || results[index].is_err()) {
                continue;
            }
            let workspace = dataset.workspace()?;
            let workspace = workspace.path();
            let command = aligner.command(dataset, workspace)?;
            let outcome = measure(&command, workspace, arguments.limit)?;
            match &outcome {
                Ok(usage) => eprintln!("{}: {:.2} s", aligner.label, usage.seconds),
                Err(reason) => eprintln!("{}: {reason}", aligner.label),
            }
            usages[index].extend(outcome.clone());
            if round == 0 {
                let score = |usage| aligner.score(dataset, workspace, usage);
                results.push(outcome.and_then(|usage| score(usage).map_err(|e| e.to_string())));
            } else if let Err(reason) = outcome {
                results[index] = Err(reason);
            }
        }
    }
    for (result, runs) in results.iter_mut().zip(usages) {
        if let Ok(figures) = result {
            figures.usage = Usage::median(&runs);
        }
    }
    Ok(results)
}
