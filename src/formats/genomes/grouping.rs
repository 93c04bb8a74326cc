//! Decides whether a file is one genome or many.

use super::error::{InputError, Place};
use super::file::File;
use super::files::Files;
use super::names::{Candidate, file_names, genome_name, separate_contigs};
use super::near_copies::{are_near_copies, are_similar};
use super::records::Record;
use super::samples::Samples;
use super::sources::GenomePer;
use regex_lite::Regex;

/// A name, like a file that is given only as a reference, stands for one genome.
fn is_exempt_from_choice(file: &File) -> bool {
    file.given_name.is_some() || file.is_extra
}

/// What a genome is in `file`, if that can be said without reading it.
pub(super) fn unit_before_reading(
    file: &File,
    files: &Files,
    chosen: Option<GenomePer>,
) -> Option<GenomePer> {
    let is_one_genome = match chosen {
        Some(_) => is_exempt_from_choice(file),
        None => file.given_name.is_some() || file.accession.is_some(),
    };
    if is_one_genome {
        Some(GenomePer::File)
    } else if chosen.is_none()
        && files.given == 1
        && files.files.len() == 1
        && files.company.is_none()
    {
        Some(GenomePer::Record)
    } else {
        chosen
    }
}

/// A file that has been read.
pub(super) struct Content {
    pub records: Vec<Record>,
    /// `None` if nothing speaks against a genome per file so far.
    pub unit: Option<GenomePer>,
    pub warnings: Vec<String>,
}

impl Content {
    /// Settles the unit of a file that is one of several, if its records are near-copies.
    /// Reading has found that out already if they were too large for one genome.
    pub(super) fn look_for_copies(&mut self, file: &File) {
        if self.unit.is_some() || are_near_copies(self.records.iter().map(Record::bases)) {
            self.split(file, "near-copies of one another");
        }
    }

    fn split(&mut self, file: &File, reason: &str) {
        self.unit = Some(GenomePer::Record);
        self.warnings.push(format!(
            "{}: its {} records are {reason}, so each is read as a genome; \
             --genome-per file reads them as the contigs of one",
            Place::file(&file.path),
            self.records.len()
        ));
    }

    /// Deals with records that are no near-copies, but too much for a genome of `usual_length`.
    fn weigh(&mut self, file: &File, usual_length: usize, is_sole_input: bool) {
        let is_large = self.bases() > usual_length && !are_similar(self.bases(), usual_length);
        if self.records.len() < 2 || !is_large {
            return;
        }
        let is_whole = |record: &&Record| are_similar(record.contig.bases.len(), usual_length);
        let whole = self.records.iter().filter(is_whole).count();
        if is_sole_input {
            self.split(file, "together much longer than the reference");
        } else if whole >= 2 {
            self.warnings.push(format!(
                "{}: its records are read as the contigs of one genome, though {whole} of them are \
                 as long as other files' genomes; --genome-per record reads them as genomes",
                Place::file(&file.path)
            ));
        }
    }

    fn bases(&self) -> usize {
        self.records
            .iter()
            .map(|record| record.contig.bases.len())
            .sum()
    }
}

/// Turns each file's content into genomes.
pub(super) fn group(
    files: &Files,
    contents: Vec<Content>,
    pattern: Option<&Regex>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Candidate>, InputError> {
    let is_whole = |content: &&Content| content.unit != Some(GenomePer::Record);
    let mut lengths: Vec<usize> = contents
        .iter()
        .filter(is_whole)
        .map(Content::bases)
        .collect();
    lengths.sort_unstable();
    let median_length = lengths.get(lengths.len().saturating_sub(1) / 2).copied();
    let median_length = files
        .company
        .map(|company| company.usual_length)
        .or(median_length);
    let joins_records =
        files.given == 1 && files.company.is_some_and(|company| company.are_records);

    let mut genomes = Vec::new();
    let mut samples = pattern.map(|pattern| Samples::new(pattern, &files.files));
    let named = contents.into_iter().zip(file_names(&files.files));
    for (index, (mut content, file_name)) in named.enumerate() {
        let file = &files.files[index];
        if let (None, Some(length)) = (content.unit, median_length) {
            content.weigh(file, length, files.given == 1 && !file.is_extra);
        }
        if joins_records && content.records.len() == 1 && content.unit.is_none() {
            content.unit = Some(GenomePer::Record);
            let name = genome_name(&content.records[0].contig.name);
            if file_name.as_ref() != Some(&name) {
                warnings.push(format!(
                    "{}: named the genome {name} after its record, as the old ones are; \
                     --genome-per file names it after the file",
                    Place::file(&file.path)
                ));
            }
        }
        warnings.append(&mut content.warnings);
        if let Some(samples) = samples.as_mut().filter(|_| !is_exempt_from_choice(file)) {
            samples.take(index, &mut content.records)?;
            if content.records.is_empty() {
                continue;
            }
            content.unit = Some(GenomePer::File);
        }
        let candidate = |name: Option<String>, is_record, records: Vec<Record>| Candidate {
            name: name.unwrap_or_else(|| genome_name(&records[0].contig.name)),
            file: index,
            further_files: Vec::new(),
            is_record,
            records,
        };
        if content.unit == Some(GenomePer::Record) {
            let records = content.records.into_iter();
            genomes.extend(records.map(|record| candidate(None, true, vec![record])));
        } else {
            separate_contigs(Place::file(&file.path), &mut content.records, warnings);
            genomes.push(candidate(file_name, false, content.records));
        }
    }
    if let Some(samples) = samples {
        genomes.extend(samples.finish(warnings)?);
    }
    Ok(genomes)
}
