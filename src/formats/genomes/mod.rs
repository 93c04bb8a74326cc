//! From paths to named, validated genomes.
//!
//! `files` finds what to read. Each file is then decoded (`text`), parsed (`formats`), validated
//! (`bases`) and gathered (`records`) on its own. Last, `grouping` and `names` make genomes of them.

mod bases;
mod compression;
mod embl;
mod endings;
mod error;
mod fasta;
mod file;
mod files;
mod flat_file;
mod folders;
mod formats;
mod genbank;
mod gff;
mod grouping;
mod limits;
mod lines;
mod list;
mod lookahead;
mod names;
mod ncbi;
mod near_copies;
mod records;
mod references;
mod samples;
mod segmented;
mod sources;
mod text;
mod zip;

pub use error::InputError;
pub(crate) use list::read_names;
pub use sources::{Company, GenomePer, Sources};
pub use text::open_text;

use crate::model::{Collection, Genome, PackedGenome, Progress};
use crate::sequence::Stock;
use file::File;
use files::Files;
use grouping::Content;
use limits::Budget;
use lines::Lines;
use names::Candidate;
use rayon::prelude::*;
use records::Records;
use regex_lite::Regex;
use std::path::{Path, PathBuf};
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

/// As [`Input`].
pub struct PackedInput {
    /// The genomes.
    pub collection: Collection,
    /// For each genome, the file that gives just it when read again, if there is one.
    pub own_files: Vec<Option<PathBuf>>,
    /// The names of the references.
    pub references: Vec<String>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
}

/// Reads FASTA, GenBank, EMBL and GFF3 files, plain or compressed, on rayon's current thread pool.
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
    let input = read(sources, false, progress)?;
    let genomes = input.collection.genomes.into_iter();
    Ok(Input {
        genomes: genomes.map(PackedGenome::unpack).collect(),
        references: input.references,
        files: input.files,
    })
}

/// As [`read_genomes`], but each record is packed as soon as it has been read.
pub fn read_packed(sources: &Sources, progress: &dyn Progress) -> Result<PackedInput, InputError> {
    read(sources, true, progress)
}

fn read(
    sources: &Sources,
    packs: bool,
    progress: &dyn Progress,
) -> Result<PackedInput, InputError> {
    let pattern = sources.genome_name.as_deref().map(Regex::new).transpose();
    let pattern = pattern.map_err(|error| InputError::at("--genome-name", error))?;
    // The pattern sorts records, so a file need not be small enough for one genome.
    let chosen = (pattern.as_ref()).map_or(sources.genome_per, |_| Some(GenomePer::Record));
    let files = files::find(sources, progress)?;
    progress.stage("reading", files.files.len() as u64);
    let stock = Stock::default();
    let contents = read_files(&files, chosen, packs.then_some(&stock), progress)?;

    let mut warnings = Vec::new();
    let mut genomes = grouping::group(&files, contents, pattern.as_ref(), &mut warnings)?;
    let separated = names::separate_genomes(&mut genomes, &files.files, &mut warnings);
    warnings.iter().for_each(|warning| progress.warn(warning));
    separated?;
    let references = references::resolve(&files, &genomes)?;

    genomes.sort_by(|a, b| a.name.cmp(&b.name));
    let own_file = |genome: &Candidate| {
        files.files[genome.file]
            .lasting_path()
            .filter(|_| !genome.is_record)
    };
    let own_files = genomes.iter().map(own_file).collect();
    let genomes = genomes.into_iter().map(|genome| PackedGenome {
        name: genome.name,
        contigs: genome
            .records
            .into_iter()
            .map(|record| record.contig)
            .collect(),
    });
    let genomes = genomes.collect();
    let mut paths: Vec<PathBuf> = Vec::new();
    for file in files.files {
        let path = file.into_path_on_disk();
        if paths.last() != Some(&path) {
            paths.push(path);
        }
    }
    paths.extend_from_slice(&sources.lists);
    Ok(PackedInput {
        collection: Collection { genomes, stock },
        own_files,
        references,
        files: paths,
    })
}

/// Whether a file starts like a genome, or a folder or archive has one that does. A stream is left
/// untouched, and counts as none.
pub fn holds_genomes(path: &Path) -> bool {
    let starts_well = |file: &File| {
        let text = file.open();
        text.is_ok_and(|text| formats::detect(path, &mut Lines::new(path, text)).is_ok())
    };
    (path.is_file() || path.is_dir())
        && !text::is_standard_input(path)
        && folders::files_at(path.into(), &()).is_ok_and(|files| files.iter().any(starts_well))
}

/// Reads in parallel, with one file open per thread. Of several bad files, the first is reported.
fn read_files(
    files: &Files,
    chosen: Option<GenomePer>,
    stock: Option<&Stock>,
    progress: &dyn Progress,
) -> Result<Vec<Content>, InputError> {
    let budget = Budget::half_of_memory();
    let first_failure = AtomicUsize::new(usize::MAX);
    let read = |(index, file)| {
        if index > first_failure.load(Relaxed) {
            return None;
        }
        let unit = grouping::unit_before_reading(file, files, chosen);
        let mut content = read_file(file, unit, &budget, stock);
        if let (Ok(content), None, None) = (&mut content, chosen, &file.given_name) {
            (content.warnings).extend(segmented::advice(&file.path, &content.records));
        }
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

fn read_file(
    file: &File,
    unit: Option<GenomePer>,
    budget: &Budget,
    stock: Option<&Stock>,
) -> Result<Content, InputError> {
    let mut records = Records::new(&file.path, unit, budget, stock);
    formats::read(file.open()?, &mut records)?;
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
