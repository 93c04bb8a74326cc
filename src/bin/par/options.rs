//! The options that the aligner shares with `add`, `merge` and `split`.

use super::intent::GENOMES;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use par_align::{GenomePer, Options, Sources};
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Genomes {
    /// FASTA, GenBank, EMBL or GFF3 files, plain or compressed; folders or zip archives of them;
    /// or - for standard input
    #[arg(value_name = GENOMES, required_unless_present = "list")]
    pub paths: Vec<PathBuf>,

    /// Read the genomes in FILE: a path and optionally a name per line, or a CSV or TSV sample sheet
    #[arg(long, value_name = "FILE")]
    list: Vec<PathBuf>,

    /// What one genome is [default: a file if there are several, else a record]
    #[arg(long, value_name = "UNIT", value_parser = genome_per())]
    genome_per: Option<GenomePer>,

    /// Join records into genomes by what REGEX, or its group, matches in their headers
    #[arg(long, value_name = "REGEX", value_parser = regex_lite::Regex::new)]
    #[arg(conflicts_with = "genome_per")]
    genome_name: Option<regex_lite::Regex>,
}

#[derive(clap::Args)]
pub(super) struct Method {
    /// How many whole genomes to index
    #[arg(long, value_name = "N|all", default_value = "3", value_parser = reference_count)]
    refs: usize,

    /// Use this genome as a reference; may be repeated. The first gives the output its order
    #[arg(short, long, value_name = "FILE|NAME")]
    pub reference: Vec<OsString>,

    /// Don't index the sequence that no reference has
    #[arg(long)]
    no_leftovers: bool,

    /// Keep only runs of equidistant anchors
    #[arg(long)]
    gap_free: bool,

    /// Let further copies of a repeat join its block as extra rows
    #[arg(long)]
    duplications: bool,

    /// Least anchor length; 0 computes it (for threads, see -c)
    #[arg(short = 't', long, value_name = "N", default_value_t = 0)]
    min_anchor: usize,

    /// Don't match the reverse strand
    #[arg(long)]
    forward_only: bool,

    /// The original program's spelling: `-revComp=false` is `--forward-only`.
    #[arg(long = "revComp", hide = true, num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true")]
    reverse_strand: Option<bool>,
}

#[derive(clap::Args)]
pub(super) struct Running {
    /// Threads; 0 uses all cores
    #[arg(short = 'c', long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=4096))]
    pub threads: u16,

    /// Write to FILE, compressed if it ends in .gz, .zst, .xz or .bz2 [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Print no progress and no summary; warnings and errors remain
    #[arg(short, long)]
    pub quiet: bool,

    /// Print each stage's time and the peak memory
    #[arg(long)]
    pub timings: bool,
}

fn genome_per() -> impl TypedValueParser<Value = GenomePer> {
    PossibleValuesParser::new(["file", "record"]).map(|unit| match unit.as_str() {
        "file" => GenomePer::File,
        _ => GenomePer::Record,
    })
}

fn reference_count(text: &str) -> Result<usize, &'static str> {
    match text.parse() {
        Ok(count) if count > 0 => Ok(count),
        _ if text == "all" => Ok(usize::MAX),
        _ => Err("give a number from 1 up, or 'all'"),
    }
}

impl Genomes {
    pub fn sources(&self, references: &[OsString]) -> Sources {
        let mut sources = Sources::default();
        sources.paths = self.paths.clone();
        sources.lists = self.list.clone();
        sources.references = references.to_vec();
        sources.genome_per = self.genome_per;
        sources.genome_name = self.genome_name.as_ref().map(ToString::to_string);
        sources
    }
}

impl Method {
    pub fn options(&self, named_references: Vec<String>) -> Options {
        let mut options = Options::default();
        options.references = self.refs;
        options.named_references = named_references;
        options.leftovers = !self.no_leftovers;
        options.gap_free = self.gap_free;
        options.min_anchor = (self.min_anchor > 0).then_some(self.min_anchor);
        options.forward_only = self.forward_only || self.reverse_strand == Some(false);
        options.duplications = self.duplications;
        options
    }
}
