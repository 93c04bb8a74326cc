//! What `add` and `merge` cost and give, beside one run on all genomes.

use crate::aligners::{PAR, Statistics, ask_par};
use crate::dataset::{Dataset, Model};
use crate::measure::{Usage, measure};
use crate::table::{print_markdown, share, usage_cells};
use crate::{Arguments, Part, Result};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const SHARDS: usize = 4;
const ONE_BY_ONE: usize = 10;

/// Runs `par` on one thread in a folder.
pub struct Runner<'a> {
    pub folder: &'a Path,
    pub limit: u32,
}

impl Runner<'_> {
    /// The standard output becomes the file `output`.
    pub fn run(&self, words: &str, files: &[impl AsRef<OsStr>], output: &str) -> Result<Usage> {
        let mut command = Command::new(PAR);
        command
            .args(words.split_whitespace())
            .args(["--quiet", "--threads=1"])
            .args(files);
        let usage = measure(&command, self.folder, self.limit)??;
        fs::rename(self.folder.join("stdout"), self.folder.join(output))?;
        Ok(usage)
    }

    /// Aligns the `others`, and adds each batch of `added`. The usage is that of the last.
    fn add(&self, files: &[PathBuf], added: &[PathBuf], batch: usize) -> Result<Usage> {
        let others = Vec::from_iter(files.iter().filter(|file| !added.contains(file)));
        let mut usage = self.run("", &others, "result.maf")?;
        for batch in added.chunks(batch) {
            usage = self.run("add result.maf", batch, "result.maf")?;
        }
        Ok(usage)
    }

    fn merge(&self, shards: &[Vec<PathBuf>]) -> Result<Usage> {
        let names = Vec::from_iter((0..shards.len()).map(|shard| format!("{shard}.maf")));
        for (files, name) in shards.iter().zip(&names) {
            self.run("--genome-per file", files, name)?;
        }
        self.run("merge", &names, "result.maf")
    }

    fn split(&self, files: &[PathBuf]) -> Result<Vec<Vec<PathBuf>>> {
        self.run(&format!("split --shards {SHARDS} -o ."), files, "nothing")?;
        let read = |shard: usize| -> Result<Vec<PathBuf>> {
            let list = fs::read_to_string(self.folder.join(format!("shard-{shard}.txt")))?;
            Ok(list
                .lines()
                .filter_map(|line| Some(line.split_once('\t')?.0.into()))
                .collect())
        };
        (1..=SHARDS).map(read).collect()
    }
}

pub fn study(arguments: &Arguments) -> Result<()> {
    let dataset = match &arguments.folder {
        Some(folder) => Dataset::read(folder, None)?,
        None => Dataset::simulate(&Model::Species.settings(), false)?,
    };
    let (workspace, files) = (dataset.workspace()?, Vec::from_iter(dataset.files()));
    if files.len() < 2 * ONE_BY_ONE {
        return Err(format!("this study needs {} genomes or more", 2 * ONE_BY_ONE).into());
    }
    let runner = Runner {
        folder: workspace.path(),
        limit: arguments.limit,
    };
    let every =
        |first: usize, step: usize| Vec::from_iter(files[first..].iter().step_by(step).cloned());
    let ways: [(&str, &dyn Fn() -> Result<Usage>); 6] = [
        ("One run", &|| runner.run("", &files, "result.maf")),
        ("Adding one", &|| {
            runner.add(&files, &every(files.len() / 2, files.len()), 1)
        }),
        ("Adding ten one by one, the last", &|| {
            runner.add(&files, &every(1, files.len() / ONE_BY_ONE)[..ONE_BY_ONE], 1)
        }),
        ("Adding half", &|| {
            runner.add(&files, &every(1, 2), files.len())
        }),
        ("Merging four shards from `split`", &|| {
            runner.merge(&runner.split(&files)?)
        }),
        ("Merging four shards dealt in turn", &|| {
            runner.merge(&Vec::from_iter(
                (0..SHARDS).map(|first| every(first, SHARDS)),
            ))
        }),
    ];
    let count = if arguments.wants(Part::Merges) {
        ways.len()
    } else {
        2
    };
    let (mut rows, mut whole) = (Vec::new(), None);
    for (label, way) in &ways[..count] {
        eprintln!("{label}");
        let usage = way()?;
        let found: Statistics = ask_par("stats", &[&workspace.path().join("result.maf")])?;
        let identical = found.aligned_pairs as f64 * found.identity.unwrap_or(0.0);
        let relative = share(Some(identical / *whole.get_or_insert(identical)));
        rows.push(
            [label.to_string()]
                .into_iter()
                .chain(usage_cells(usage))
                .chain([relative])
                .collect(),
        );
    }
    print_markdown(
        &[
            "Way",
            "Time (s)",
            "CPU (s)",
            "Memory (MB)",
            "Identical pairs",
        ],
        rows,
    );
    Ok(())
}
