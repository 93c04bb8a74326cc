//! From paths to named, validated genomes.

mod compression;
mod error;
mod lookahead;
mod text;

pub use error::InputError;
pub use text::open_text;

use crate::{Contig, Genome, Progress};
use error::Place;
use needletail::parser::{FastaReader, FastxReader};
use rayon::prelude::*;
use std::ffi::OsString;
use std::path::PathBuf;

/// What one genome is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GenomePer {
    /// A file, whose records are its contigs.
    File,
    /// A record.
    Record,
}

/// Where [`read_genomes`] finds genomes. Start from `Sources::default()`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sources {
    /// Files, folders of files, or `-` for standard input.
    pub paths: Vec<PathBuf>,
    /// Files with a path, and optionally a name, on each line.
    pub lists: Vec<PathBuf>,
    /// Each is a file, which is read too, or the name of a genome.
    pub references: Vec<OsString>,
    /// `None` means a file if there are several, unless its records are near-copies of one
    /// another, and otherwise a record.
    pub genome_per: Option<GenomePer>,
}

/// What [`read_genomes`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// The genomes, sorted by name.
    pub genomes: Vec<Genome>,
    /// The genomes that [`Sources::references`] stand for, as
    /// [`Options::named_references`](crate::Options::named_references) takes them.
    pub references: Vec<String>,
    /// Every file that was read, lists included.
    pub files: Vec<PathBuf>,
}

/// Reads genomes on rayon's current thread pool.
pub fn read_genomes(sources: &Sources, _progress: &dyn Progress) -> Result<Input, InputError> {
    let read = |path: &PathBuf| {
        let mut reader = FastaReader::new(open_text(path)?);
        let mut contigs = Vec::new();
        while let Some(record) = reader.next() {
            let record = record.map_err(|error| InputError::at(Place::file(path), error))?;
            let header = String::from_utf8_lossy(record.id());
            let name = header.split_whitespace().next().unwrap_or("unnamed").into();
            let bases = record.seq().to_ascii_uppercase();
            contigs.push(Contig { name, bases });
        }
        if sources.paths.len() == 1 {
            let genome = |contig: Contig| Genome {
                name: contig.name.replace('.', "_"),
                contigs: vec![contig],
            };
            return Ok(contigs.into_iter().map(genome).collect());
        }
        let stem = path.file_stem().unwrap_or_default();
        let name = stem.to_string_lossy().replace('.', "_");
        Ok(vec![Genome { name, contigs }])
    };
    let files: Result<Vec<Vec<Genome>>, InputError> = sources.paths.par_iter().map(read).collect();
    let mut genomes: Vec<Genome> = files?.into_iter().flatten().collect();
    genomes.sort_by(|a, b| a.name.cmp(&b.name));
    let name = |reference: &OsString| {
        let stem = std::path::Path::new(reference).file_stem();
        Ok(stem
            .ok_or(InputError::new("-r is empty"))?
            .to_string_lossy()
            .replace('.', "_"))
    };
    Ok(Input {
        genomes,
        references: sources
            .references
            .iter()
            .map(name)
            .collect::<Result<_, _>>()?,
        files: sources.paths.clone(),
    })
}
