//! The sequences of GenBank flat files. Annotations are skipped.

use super::bases::{self, trim_start};
use super::error::InputError;
use super::lines::Lines;
use super::records::Records;
use crate::model::genome::MAX_GENOME_BASES;

pub(super) fn is_start(line: &[u8]) -> bool {
    words(line).next() == Some(b"LOCUS")
}

pub(super) fn read(mut lines: Lines, records: &mut Records) -> Result<(), InputError> {
    while lines.advance()? {
        match trim_start(lines.line()) {
            [] | [b';' | b'#', ..] => {}
            line if is_start(line) => read_record(&mut lines, records)?,
            _ => {
                return Err(lines.refuse(
                    "a GenBank record must start with LOCUS; give each format a file of its own",
                ));
            }
        }
    }
    Ok(())
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

/// Reads from the current line, `LOCUS`, to `//`.
fn read_record(lines: &mut Lines, records: &mut Records) -> Result<(), InputError> {
    let (locus, first_line) = (trim_start(lines.line()).to_vec(), lines.number());
    if words(&locus).skip(2).any(|word| word == b"aa") {
        return Err(lines.refuse("the record is protein; give the DNA sequence instead"));
    }
    let mut version = None;
    let mut sequence = Vec::new();
    let mut in_sequence = false;
    let mut text_bytes = locus.len();
    let mut chunk = Vec::new();
    loop {
        if !lines.advance()? || lines.line().starts_with(b"LOCUS ") {
            let cause = "the GenBank record does not end with //, so it is truncated; \
                         copy or download it again";
            return Err(records.refuse(first_line, cause));
        }
        let line = lines.line();
        text_bytes += line.len() + 1;
        if line.trim_ascii() == b"//" {
            break;
        } else if in_sequence {
            chunk.clear();
            chunk.extend_from_slice(line);
            bases::clean(&mut chunk, &mut records.changes)
                .map_err(|index| lines.refuse(bases::explain(&chunk[index..])))?;
            if sequence.len() > MAX_GENOME_BASES || sequence.try_reserve(chunk.len()).is_err() {
                let cause = "the record passes the limit of memory or of 1,000,000,000 bases; \
                             align parts of it";
                return Err(records.refuse(first_line, cause));
            }
            sequence.extend_from_slice(&chunk);
        } else if let Some(rest) = line.strip_prefix(b"VERSION") {
            version = words(rest)
                .next()
                .filter(|word| is_accession(word))
                .map(<[u8]>::to_vec);
        } else {
            in_sequence = line.starts_with(b"ORIGIN");
        }
    }
    lines.end_record();
    let name =
        checked_name(&locus, sequence.len()).map_err(|cause| records.refuse(first_line, cause))?;
    records.push(
        version.as_deref().unwrap_or(name),
        first_line,
        sequence,
        text_bytes,
    )
}

/// NCBI names its FASTA records by `VERSION`; annotation tools leave it blank or put a filler.
fn is_accession(word: &[u8]) -> bool {
    let is_filler = word.starts_with(b"unknown") || word.starts_with(b"<");
    word.iter().any(u8::is_ascii_alphabetic) && !is_filler
}

/// The name in a `LOCUS` line, if the length that it states is `length`.
fn checked_name(locus: &[u8], length: usize) -> Result<&[u8], String> {
    let words: Vec<&[u8]> = words(locus).skip(1).collect();
    let digits = length.to_string();
    let name = match words.iter().position(|&word| word == b"bp") {
        None | Some(0) => Some(words.first().copied().unwrap_or_default()),
        // Prokka lets a long name run into the length.
        Some(1) => {
            (words[0].strip_suffix(digits.as_bytes())).filter(|name| length > 0 || name.is_empty())
        }
        Some(unit) => (words[unit - 1] == digits.as_bytes()).then_some(words[0]),
    };
    name.ok_or_else(|| match length {
        0 => {
            "the GenBank record has no sequence under ORIGIN; download it with its sequence".into()
        }
        _ => format!(
            "the GenBank record has {length} bases, which is not what its LOCUS line says, \
             so it is truncated or damaged; copy or download it again"
        ),
    })
}
