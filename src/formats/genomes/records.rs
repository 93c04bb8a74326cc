//! Gathers one file's records, whatever its format, within the limits.

use super::bases::{Changes, trim_start};
use super::error::{InputError, MOST_EXAMPLES, Place, enumerate};
use super::limits::{
    Budget, MAX_FILE_RECORDS, MAX_NAME_BYTES, MOST_BASES_PER_BYTE, RECORD_OVERHEAD, max_file_bytes,
};
use super::near_copies::are_near_copies;
use super::sources::GenomePer;
use crate::model::PackedContig;
use crate::model::genome::MAX_GENOME_BASES;
use crate::sequence::{Packed, Stock};
use std::fmt::Display;
use std::io;
use std::path::Path;

pub(super) struct Record {
    pub contig: PackedContig,
    /// Its name and description.
    pub header: String,
    /// The line of its header.
    pub line: u64,
}

impl Record {
    pub(super) fn bases(&self) -> &Packed {
        &self.contig.bases
    }
}

/// Records that share an oddity. Only the first few are named in the warning.
#[derive(Default)]
struct Oddity {
    count: usize,
    examples: Vec<String>,
}

impl Oddity {
    fn note(&mut self, name: &str, line: u64) {
        self.count += 1;
        if self.examples.len() < MOST_EXAMPLES {
            self.examples.push(format!("{name} (line {line})"));
        }
    }
}

pub(super) struct Records<'a> {
    pub path: &'a Path,
    pub budget: &'a Budget,
    /// Without one, the bases are held as they are.
    stock: Option<&'a Stock>,
    pub changes: Changes,
    /// What a genome is in this file, once that is known.
    unit: Option<GenomePer>,
    records: Vec<Record>,
    bases: u64,
    text_bytes: u64,
    empty: Oddity,
    renamed: Oddity,
    foreign: Oddity,
}

impl<'a> Records<'a> {
    pub(super) fn new(
        path: &'a Path,
        unit: Option<GenomePer>,
        budget: &'a Budget,
        stock: Option<&'a Stock>,
    ) -> Self {
        Self {
            path,
            budget,
            stock,
            changes: Changes::default(),
            unit,
            records: Vec::new(),
            bases: 0,
            text_bytes: 0,
            empty: Oddity::default(),
            renamed: Oddity::default(),
            foreign: Oddity::default(),
        }
    }

    pub(super) fn refuse(&self, line: u64, cause: impl Display) -> InputError {
        InputError::at(Place::line(self.path, line), cause)
    }

    pub(super) fn as_slice(&self) -> &[Record] {
        &self.records
    }

    /// Passes over a record that is no part of the genome.
    pub(super) fn skip(
        &mut self,
        header: &[u8],
        line: u64,
        text_bytes: usize,
    ) -> Result<(), InputError> {
        let (name, _) = contig_name(header);
        self.text_bytes += text_bytes as u64;
        (self.check_limits(&name, 0)).map_err(|cause| self.refuse(line, cause))?;
        self.foreign.note(&name, line);
        Ok(())
    }

    /// Adds a record of clean `bases`, which took `text_bytes` of the file.
    pub(super) fn push(
        &mut self,
        header: &[u8],
        line: u64,
        bases: Vec<u8>,
        text_bytes: usize,
    ) -> Result<(), InputError> {
        let (name, is_verbatim) = contig_name(header);
        self.bases += bases.len() as u64;
        self.text_bytes += text_bytes as u64;
        (self.check_limits(&name, bases.len())).map_err(|cause| self.refuse(line, cause))?;
        if bases.is_empty() {
            self.empty.note(&name, line);
            return Ok(());
        }
        if !is_verbatim {
            self.renamed.note(&name, line);
        }
        let bases = self
            .hold(bases, name.len() + header.len())
            .map_err(|cause| self.refuse(line, cause))?;
        let contig = PackedContig { name, bases };
        let header = decode(trim_start(header).trim_ascii_end()).0;
        self.records.push(Record {
            contig,
            header,
            line,
        });

        let is_too_large = self.bases + self.records.len() as u64 > MAX_GENOME_BASES as u64;
        if is_too_large && self.unit != Some(GenomePer::Record) {
            if self.unit.is_some() || !are_near_copies(self.records.iter().map(Record::bases)) {
                let cause = "the genome passes the limit of 1,000,000,000 bases; \
                             if each record is a genome, say --genome-per record";
                return Err(self.refuse(line, cause));
            }
            self.unit = Some(GenomePer::Record);
        }
        Ok(())
    }

    /// Charges the budget for what is really held.
    fn hold(&self, mut bases: Vec<u8>, other_bytes: usize) -> io::Result<Packed> {
        let len = bases.len();
        // Packing may need as much again for a while, for the other strand or the index.
        let passing = if self.stock.is_some() {
            2 * len as u64
        } else {
            0
        };
        self.budget.spend(passing)?;
        let (packed, bytes) = match self.stock {
            Some(stock) => stock.pack(bases),
            None => {
                bases.shrink_to_fit();
                (Packed::plain(bases), len)
            }
        };
        self.budget.refund(passing);
        let cost = bytes.max(len / MOST_BASES_PER_BYTE) + other_bytes;
        self.budget.spend(cost as u64 + RECORD_OVERHEAD)?;
        Ok(packed)
    }

    fn check_limits(&self, name: &str, length: usize) -> Result<(), String> {
        let cause = if name.len() > MAX_NAME_BYTES {
            "the record's name passes the limit of 1,000 bytes; \
             shorten it, or check that the file has its line breaks"
        } else if length >= MAX_GENOME_BASES {
            "the record passes the limit of 1,000,000,000 bases in a genome; align parts of it"
        } else if self.records.len() + self.empty.count + self.foreign.count >= MAX_FILE_RECORDS {
            "the file passes the limit of 10,000,000 records; check that it holds assemblies"
        } else if self.text_bytes > max_file_bytes(self.bases) {
            "the file passes the limit of 4 GB of text with hardly any bases; \
             check that it holds assemblies"
        } else {
            return Ok(());
        };
        Err(cause.into())
    }

    /// Returns at least one record, and what a genome is if that is known by now.
    pub(super) fn finish(
        self,
        warnings: &mut Vec<String>,
    ) -> Result<(Vec<Record>, Option<GenomePer>), InputError> {
        let place = Place::file(self.path);
        if self.records.is_empty() && self.foreign.count > 0 {
            let cause = "its ##FASTA section has only proteins or genes; \
                         give the genome's FASTA file instead";
            return Err(InputError::at(place, cause));
        } else if self.records.is_empty() {
            let cause = "the file is empty but for headers: no record has a sequence; \
                         make it again, or leave it out";
            return Err(InputError::at(place, cause));
        }
        for (oddity, what) in [
            (self.empty, "skipped empty records"),
            (self.foreign, "skipped the sequences of proteins or genes"),
            (
                self.renamed,
                "made up for names that are missing or not printable UTF-8",
            ),
        ] {
            if oddity.count > 0 {
                let examples = enumerate(&oddity.examples, oddity.count);
                warnings.push(format!("{place}: {what}: {examples}"));
            }
        }
        for (count, what) in [
            (self.changes.gaps_removed, "gap characters were removed"),
            (self.changes.masks_read_as_n, "X was read as N"),
        ] {
            if count > 0 {
                warnings.push(format!("{place}: {what} ({count} in all)"));
            }
        }
        Ok((self.records, self.unit))
    }
}

/// Text from a header, and whether it was UTF-8.
fn decode(text: &[u8]) -> (String, bool) {
    match str::from_utf8(text) {
        Ok(text) => (text.to_string(), true),
        // Latin-1 has a character for every byte, so different names stay different.
        Err(_) => (text.iter().copied().map(char::from).collect(), false),
    }
}

/// A header's first word, and whether it could be taken as it stands.
pub(super) fn contig_name(header: &[u8]) -> (String, bool) {
    let header = trim_start(header);
    let word = header
        .split(u8::is_ascii_whitespace)
        .next()
        .unwrap_or_default();
    let (word, is_utf8) = decode(word);
    match word.split_whitespace().next() {
        Some(name) if name.contains(char::is_control) => {
            (name.replace(char::is_control, "_"), false)
        }
        Some(name) => (name.into(), is_utf8),
        None => ("unnamed".into(), false),
    }
}
