//! Genomes whose records are told by their headers, as `--genome-name` asks.

use super::error::{InputError, MOST_EXAMPLES, Place, enumerate, printable};
use super::file::File;
use super::limits::MAX_NAME_BYTES;
use super::names::{Candidate, genome_name, separate_contigs};
use super::records::Record;
use regex_lite::Regex;
use std::collections::BTreeMap;

/// The first group that took part in the match, or else the whole match. It is never empty.
pub(super) fn name_in<'a>(pattern: &Regex, header: &'a str) -> Option<&'a str> {
    let captures = pattern.captures(header)?;
    let found = captures
        .iter()
        .skip(1)
        .flatten()
        .next()
        .or(captures.get(0))?;
    Some(found.as_str().trim()).filter(|name| !name.is_empty())
}

/// Gathers the records of all files by the name in their headers.
pub(super) struct Samples<'a> {
    pattern: &'a Regex,
    files: &'a [File],
    genomes: BTreeMap<String, Candidate>,
    /// The files in which no header matches, each with its first record's line and header.
    unmatched: Vec<(usize, u64, String)>,
}

impl<'a> Samples<'a> {
    pub(super) fn new(pattern: &'a Regex, files: &'a [File]) -> Self {
        Self {
            pattern,
            files,
            genomes: BTreeMap::new(),
            unmatched: Vec::new(),
        }
    }

    /// Takes a file's records, unless no header matches, as may be so with a reference.
    pub(super) fn take(
        &mut self,
        file: usize,
        records: &mut Vec<Record>,
    ) -> Result<(), InputError> {
        let name = |record: &Record| name_in(self.pattern, &record.header).map(String::from);
        let names: Vec<Option<String>> = records.iter().map(name).collect();
        if names.iter().all(Option::is_none) {
            self.unmatched
                .push((file, records[0].line, records[0].header.clone()));
            return Ok(());
        }
        for (record, name) in records.drain(..).zip(names) {
            let name = name.ok_or_else(|| self.mismatch(file, record.line, &record.header))?;
            if name.len() > MAX_NAME_BYTES {
                let cause = "the name that --genome-name finds passes the limit of 1,000 bytes; \
                             let it match less";
                return Err(InputError::at(
                    Place::line(&self.files[file].path, record.line),
                    cause,
                ));
            }
            let genome = self
                .genomes
                .entry(name)
                .or_insert_with_key(|name| Candidate {
                    name: genome_name(name),
                    file,
                    further_files: Vec::new(),
                    is_record: true,
                    records: Vec::new(),
                });
            if !genome.is_from(file) {
                genome.further_files.push(file);
            }
            genome.records.push(record);
        }
        Ok(())
    }

    fn mismatch(&self, file: usize, line: u64, header: &str) -> InputError {
        let cause = format!(
            "--genome-name '{}' finds no name in the header '{:.300}'; change the pattern, or the header",
            printable(self.pattern.as_str()),
            printable(header)
        );
        InputError::at(Place::line(&self.files[file].path, line), cause)
    }

    pub(super) fn finish(self, warnings: &mut Vec<String>) -> Result<Vec<Candidate>, InputError> {
        if let Some((file, line, header)) = self.unmatched.first() {
            if self.genomes.is_empty() {
                return Err(self.mismatch(*file, *line, header));
            }
            let place = |(file, ..): &(usize, u64, String)| {
                Place::file(&self.files[*file].path).to_string()
            };
            let places: Vec<String> = self.unmatched.iter().map(place).collect();
            warnings.push(format!(
                "--genome-name matches no header in these files, so each is one genome: {}",
                enumerate(&places, places.len())
            ));
        }
        let mut genomes: Vec<Candidate> = self.genomes.into_values().collect();
        let mut renamings = Vec::new();
        for genome in &mut genomes {
            let place = format!("genome {}", genome.name);
            separate_contigs(place, &mut genome.records, &mut renamings);
        }
        let unmentioned = renamings.len().saturating_sub(MOST_EXAMPLES);
        warnings.extend(renamings.into_iter().take(MOST_EXAMPLES));
        if unmentioned > 0 {
            warnings.push(format!(
                "contigs were renamed in {unmentioned} more genomes"
            ));
        }
        Ok(genomes)
    }
}
