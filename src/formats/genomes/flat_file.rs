//! What GenBank and EMBL files share: records of annotation, then numbered sequence, then `//`.

use super::bases::{self, trim_start};
use super::error::InputError;
use super::limits::MAX_LINE_BYTES;
use super::lines::Lines;
use super::records::Records;
use crate::model::genome::MAX_GENOME_BASES;

/// What a format takes from the lines above a record's sequence.
pub(super) trait Heading: Default {
    const FORMAT: &str;
    /// The first word of a record.
    const KEYWORD: &str;

    /// Whether a record can start with `line`.
    fn is_start(line: &[u8]) -> bool;

    /// Whether `line` starts text that goes on until the next record, and means nothing.
    fn is_preamble(_line: &[u8]) -> bool {
        false
    }

    /// Takes note of a line, and returns whether the sequence follows it.
    fn note(&mut self, line: &[u8]) -> Result<bool, &'static str>;

    /// The record's header as FASTA would have it, if `length` is the one that it stated.
    fn into_header(self, length: usize) -> Result<Vec<u8>, String>;
}

pub(super) const PROTEIN: &str = "the record is protein; give the DNA sequence instead";

pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

/// Annotation tools leave an accession blank, or put a filler.
pub(super) fn is_accession(word: &[u8]) -> bool {
    let is_filler = word.starts_with(b"unknown") || word.starts_with(b"<") || word == b"XXX";
    word.iter().any(u8::is_ascii_alphabetic) && !is_filler
}

/// Adds a line to a description, with a space before it.
pub(super) fn describe(description: &mut Vec<u8>, text: &[u8]) {
    if description.len() < MAX_LINE_BYTES {
        description.push(b' ');
        description.extend_from_slice(text.trim_ascii());
    }
}

pub(super) fn read<H: Heading>(mut lines: Lines, records: &mut Records) -> Result<(), InputError> {
    let mut preamble = None;
    while lines.advance()? {
        match trim_start(lines.line()) {
            [] | [b';' | b'#', ..] => {}
            line if H::is_start(line) => {
                preamble = None;
                read_record::<H>(&mut lines, records)?;
            }
            line if H::is_preamble(line) => preamble = Some(lines.number()),
            line if preamble.is_some() && line != b"//" && !line.starts_with(b">") => {}
            _ => {
                return Err(lines.refuse(format!(
                    "{} records must start with {}; give each format a file of its own",
                    H::FORMAT,
                    H::KEYWORD
                )));
            }
        }
    }
    let cause = "no record follows the header, so the file is truncated; copy or download it again";
    preamble.map_or(Ok(()), |line| Err(records.refuse(line, cause)))
}

/// Reads from the current line to `//`.
fn read_record<H: Heading>(lines: &mut Lines, records: &mut Records) -> Result<(), InputError> {
    let first_line = lines.number();
    let mut heading = H::default();
    let mut in_sequence =
        (heading.note(trim_start(lines.line()))).map_err(|cause| lines.refuse(cause))?;
    let mut text_bytes = lines.line().len();
    let (mut sequence, mut chunk) = (Vec::new(), Vec::new());
    let starts_next = |line: &[u8]| {
        (line.strip_prefix(H::KEYWORD.as_bytes())).is_some_and(|rest| rest.starts_with(b" "))
    };
    loop {
        if !lines.advance()? || starts_next(lines.line()) {
            let cause = format!(
                "the {} record does not end with //, so it is truncated; copy or download it again",
                H::FORMAT
            );
            return Err(records.refuse(first_line, cause));
        }
        let line = lines.line();
        text_bytes += line.len() + 1;
        if line.trim_ascii() == b"//" {
            break;
        } else if !in_sequence {
            in_sequence = heading.note(line).map_err(|cause| lines.refuse(cause))?;
            continue;
        }
        chunk.clear();
        chunk.extend_from_slice(line);
        bases::clean(&mut chunk, &mut records.changes)
            .map_err(|index| lines.refuse(bases::explain(&chunk[index..])))?;
        if sequence.len() > MAX_GENOME_BASES {
            let cause = "the record passes the limit of 1,000,000,000 bases; align parts of it";
            return Err(records.refuse(first_line, cause));
        }
        (records.budget.spend(chunk.len() as u64))
            .map_err(|error| records.refuse(first_line, error))?;
        // Doubling could overshoot the budget.
        if sequence.capacity() - sequence.len() < chunk.len() {
            sequence.reserve_exact(chunk.len().max(sequence.len() / 4));
        }
        sequence.extend_from_slice(&chunk);
    }
    lines.end_record();
    // From here on, it is charged for what is held of it.
    records.budget.refund(sequence.len() as u64);
    let header =
        (heading.into_header(sequence.len())).map_err(|cause| records.refuse(first_line, cause))?;
    records.push(&header, first_line, sequence, text_bytes)
}
