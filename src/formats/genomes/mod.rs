//! From paths to named, validated genomes.
//!
//! `files` finds what to read. Each file is then decoded (`text`), parsed (`formats`), validated
//! (`bases`) and gathered (`records`) on its own. Last, `grouping` and `names` make genomes of them.

mod bases;
mod compression;
mod endings;
mod error;
mod fasta;
mod files;
mod formats;
mod genbank;
mod gff;
mod grouping;
mod limits;
mod lines;
mod list;
mod lookahead;
mod names;
mod near_copies;
mod paths;
mod records;
mod references;
mod sources;
mod text;

pub use error::InputError;
pub use sources::{GenomePer, Sources};
pub use text::open_text;

use crate::model::{Genome, Progress};
use files::Files;
use grouping::Content;
use limits::Budget;
use paths::File;
use rayon::prelude::*;
use records::Records;
use std::path::PathBuf;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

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

/// Reads FASTA, GenBank and GFF3 files, plain or compressed, on rayon's current thread pool.
///
/// The result does not depend on the order of the paths. Whatever is skipped, renamed or guessed
/// goes to [`Progress::warn`]. Input that would fill over half of the memory is refused.
///
/// ```
/// let mut sources = par_align::Sources::default();
/// sources.paths.push("data/example".into());
/// let input = par_align::read_genomes(&sources, &())?;
/// assert_eq!(input.genomes[0].name, "g1");
/// # Ok::<(), par_align::InputError>(())
/// ```
pub fn read_genomes(sources: &Sources, progress: &dyn Progress) -> Result<Input, InputError> {
    let files = files::find(sources, progress)?;
    progress.stage("reading", files.files.len() as u64);
    let contents = read_files(&files, sources.genome_per, progress)?;

    let mut warnings = Vec::new();
    let mut genomes = grouping::group(&files, contents, &mut warnings);
    let separated = names::separate_genomes(&mut genomes, &files.files, &mut warnings);
    warnings.iter().for_each(|warning| progress.warn(warning));
    separated?;
    let references = references::resolve(&files, &genomes)?;

    let genomes = genomes.into_iter().map(|genome| Genome {
        name: genome.name,
        contigs: genome
            .records
            .into_iter()
            .map(|record| record.contig)
            .collect(),
    });
    let mut genomes: Vec<Genome> = genomes.collect();
    genomes.sort_by(|a, b| a.name.cmp(&b.name));
    let paths = files.files.into_iter().map(|file| file.path);
    Ok(Input {
        genomes,
        references,
        files: paths.chain(sources.lists.iter().cloned()).collect(),
    })
}

/// Reads in parallel, with one file open per thread. Of several bad files, the first is reported.
fn read_files(
    files: &Files,
    chosen: Option<GenomePer>,
    progress: &dyn Progress,
) -> Result<Vec<Content>, InputError> {
    let budget = Budget::half_of_memory();
    let first_failure = AtomicUsize::new(usize::MAX);
    let read = |(index, file)| {
        if index > first_failure.load(Relaxed) {
            return None;
        }
        let unit = grouping::unit_before_reading(file, files, chosen);
        let content = read_file(file, unit, &budget);
        if content.is_err() {
            first_failure.fetch_min(index, Relaxed);
        }
        progress.advance(1);
        Some(content)
    };
    let outcomes: Vec<_> = files
        .files
        .par_iter()
        .enumerate()
        .filter_map(read)
        .collect();
    outcomes.into_iter().collect()
}

fn read_file(file: &File, unit: Option<GenomePer>, budget: &Budget) -> Result<Content, InputError> {
    let mut records = Records::new(&file.path, unit, budget);
    formats::read(text::open(&file.path)?, &mut records)?;
    let mut warnings = Vec::new();
    let (records, found_unit) = records.finish(&mut warnings)?;
    let mut content = Content {
        records,
        unit: found_unit,
        warnings,
    };
    if unit.is_none() {
        content.look_for_copies(file);
    }
    Ok(content)
}
