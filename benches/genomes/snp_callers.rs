//! The peers that count the SNPs between two genomes.

use crate::aligners::is_installed;
use crate::dataset::Dataset;
use crate::measure::{Outcome, measure};
use crate::{Arguments, Part, Result};
use std::fs;
use std::process::Command;

#[derive(Clone, Copy)]
pub enum Caller {
    Dnadiff,
    Ska,
}

impl Caller {
    /// Those that are wanted and installed.
    pub fn chosen(arguments: &Arguments) -> Vec<Self> {
        let all = [(Self::Dnadiff, Part::Dnadiff), (Self::Ska, Part::Ska)];
        (all.into_iter())
            .filter_map(|(caller, part)| arguments.wants(part).then_some(caller))
            .filter(|caller| is_installed(caller.label(), caller.executable()))
            .collect()
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Dnadiff => "dnadiff",
            Self::Ska => "SKA2",
        }
    }

    fn executable(self) -> &'static str {
        match self {
            Self::Dnadiff => "dnadiff",
            Self::Ska => "ska",
        }
    }

    pub fn count(self, dataset: &Dataset, pair: &[String; 2], limit: u32) -> Result<Outcome<f64>> {
        let workspace = dataset.workspace()?;
        let workspace = workspace.path();
        // Short names, as dnadiff hands its paths to a shell.
        for (genome, name) in pair.iter().zip(["a.fa", "b.fa"]) {
            fs::hard_link(dataset.file(genome), workspace.join(name))?;
        }
        let steps: &[&str] = match self {
            Self::Dnadiff => &["-p out a.fa b.fa"],
            Self::Ska => &["build -k 31 -o out a.fa b.fa", "distance out.skf"],
        };
        for step in steps {
            let mut command = Command::new(self.executable());
            if let Err(reason) = measure(command.args(step.split(' ')), workspace, limit)? {
                return Ok(Err(reason));
            }
        }
        let read = |name| fs::read_to_string(workspace.join(name));
        Ok(match self {
            Self::Dnadiff => Ok(substitutions(&read("out.snps")?) as f64),
            Self::Ska => distance(&read("stdout")?).ok_or("no distance".into()),
        })
    }
}

/// dnadiff's list also holds indels, and its own total counts Ns.
fn substitutions(list: &str) -> usize {
    let is_base = |field: &str| matches!(field, "A" | "C" | "G" | "T");
    let is_substitution = |line: &&str| line.split('\t').skip(1).take(2).all(is_base);
    list.lines().filter(is_substitution).count()
}

fn distance(table: &str) -> Option<f64> {
    let mut lines = table.lines().map(|line| line.split('\t'));
    let column = lines.next()?.position(|head| head == "Distance")?;
    lines.next()?.nth(column)?.parse().ok()
}
