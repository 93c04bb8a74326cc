//! `par extract` and `par lift`.

use super::Outcome;
use super::options::{Annotating, Files};
use crate::destination::{Destination, resolved};
use crate::failure::Failure;
use clap::{ArgGroup, Args, ValueEnum};
use par_align::internals::{Extract, Lift, Region};
use std::path::PathBuf;

#[derive(Args)]
#[command(group = ArgGroup::new("what").required(true).multiple(true))]
pub(crate) struct ExtractArguments {
    /// A stretch of any genome, from 1 and inclusive; may be repeated
    #[arg(long, value_name = "GENOME.CONTIG:START-END", group = "what")]
    region: Vec<Region>,

    /// Each line of a BED or GFF3 file, on its strand
    #[arg(long, value_name = "FILE", group = "what")]
    bed: Option<PathBuf>,

    /// A gene of the annotation by its name or locus tag, on its strand; may be repeated
    #[arg(long, value_name = "NAME", group = "what", requires = "annotation")]
    gene: Vec<String>,

    #[command(flatten)]
    annotating: Annotating,

    /// The genome of the annotation, and of contigs named alone [default: that of the first row]
    #[arg(short, long, value_name = "NAME")]
    reference: Option<String>,

    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "fasta")]
    to: Format,

    #[command(flatten)]
    files: Files,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A row for every genome, insertions included
    Fasta,
    /// The region's blocks, cut to it
    Maf,
}

impl ExtractArguments {
    pub(super) fn run(self) -> Outcome {
        self.files.convert(
            self.bed.iter().chain(&self.annotating.annotation),
            |source, out| {
                let extract = Extract {
                    regions: &self.region,
                    bed: self.bed.as_deref(),
                    genes: &self.gene,
                    annotation: self.annotating.read()?,
                    reference: self.reference.as_deref(),
                    as_maf: self.to == Format::Maf,
                };
                Ok(extract.run(source, out)?)
            },
        )
    }
}

#[derive(Args)]
pub(crate) struct LiftArguments {
    /// The genome whose coordinates the file has
    #[arg(long, value_name = "GENOME")]
    from: String,

    /// The genome whose coordinates are wanted
    #[arg(long, value_name = "GENOME")]
    to: String,

    /// Write a table of the features that were trimmed, split or lost to FILE
    #[arg(long, value_name = "FILE")]
    changes: Option<PathBuf>,

    #[command(flatten)]
    files: Files,

    /// The features, as BED or GFF3
    #[arg(value_name = "FILE")]
    features: PathBuf,
}

impl LiftArguments {
    pub(super) fn run(self) -> Outcome {
        let outputs = self.changes.as_ref().zip(self.files.common.output.as_ref());
        if outputs.is_some_and(|(a, b)| resolved(a) == resolved(b)) {
            return Err(Failure::new("--changes and --output need a file each"));
        }
        self.files.convert([&self.features], |source, session| {
            let changes = self
                .changes
                .as_deref()
                .map(|path| Destination::create(Some(path), &session.inputs));
            let changes = changes.transpose()?;
            let lift = Lift::new(source, &self.from, &self.to, &self.features)?;
            if let Some(mut changes) = changes {
                lift.write_changes(&mut changes)?;
                changes.finish()?;
            }
            session.note(lift.summary());
            Ok(lift.write(session)?)
        })
    }
}
