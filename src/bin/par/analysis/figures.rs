//! `par stats` and `par compare`.

use super::Outcome;
use super::options::{Common, Files};
use super::session::Session;
use clap::Args;
use par_align::internals::{Comparison, Layout, Stats};
use std::path::PathBuf;

#[derive(Args)]
pub(crate) struct StatsArguments {
    #[command(flatten)]
    layout: LayoutArguments,
    #[command(flatten)]
    files: Files,
}

impl StatsArguments {
    pub(super) fn run(self) -> Outcome {
        self.files.convert([], |source, out| {
            Ok(Stats::read(source)?.write(self.layout.layout(), out)?)
        })
    }
}

#[derive(Args)]
pub(crate) struct CompareArguments {
    /// The MAF that is taken as right
    truth: PathBuf,
    /// The MAF to score
    test: PathBuf,
    #[command(flatten)]
    layout: LayoutArguments,
    #[command(flatten)]
    common: Common,
}

impl CompareArguments {
    pub(super) fn run(self) -> Outcome {
        Session::run(&self.common, [&self.truth, &self.test], |session| {
            let comparison =
                Comparison::read(session.open(&self.truth)?, session.open(&self.test)?)?;
            Ok(comparison.write(self.layout.layout(), session)?)
        })
    }
}

#[derive(Args)]
#[group(multiple = false)]
struct LayoutArguments {
    /// Write all figures as JSON
    #[arg(long)]
    json: bool,

    /// Write a line of tab-separated figures for each genome
    #[arg(long)]
    tsv: bool,
}

impl LayoutArguments {
    fn layout(&self) -> Layout {
        match (self.json, self.tsv) {
            (true, _) => Layout::Json,
            (_, true) => Layout::Tsv,
            _ => Layout::Table,
        }
    }
}
