//! Tells a file's format by its first line, and names what it is if that is no genome.

use super::bases::trim_start;
use super::embl::Embl;
use super::error::{InputError, Place};
use super::flat_file::{self, Heading};
use super::genbank::GenBank;
use super::lines::Lines;
use super::lookahead::Lookahead;
use super::records::Records;
use super::{fasta, gff};
use std::path::Path;

pub(super) enum Format {
    Fasta,
    GenBank,
    Embl,
    Gff,
}

pub(super) fn read(text: Lookahead, records: &mut Records) -> Result<(), InputError> {
    let mut lines = Lines::new(records.path, text);
    match detect(records.path, &mut lines)? {
        Format::Fasta => fasta::read(lines, records, &|_, _| true),
        Format::GenBank => flat_file::read::<GenBank>(lines, records),
        Format::Embl => flat_file::read::<Embl>(lines, records),
        Format::Gff => gff::read(lines, records),
    }
}

/// Moves past blank lines and comments, up to the line that shows the format.
pub(super) fn detect(path: &Path, lines: &mut Lines) -> Result<Format, InputError> {
    loop {
        let number = lines.number() + 1;
        let Some(line) = lines.peek()?.map(trim_start) else {
            let cause = "the file is empty; make or download it again, or leave it out";
            return Err(InputError::at(Place::file(path), cause));
        };
        match line {
            [b'>', ..] => return Ok(Format::Fasta),
            _ if GenBank::is_start(line) => return Ok(Format::GenBank),
            _ if Embl::is_start(line) => return Ok(Format::Embl),
            _ if gff::is_start(line) => return Ok(Format::Gff),
            [] | [b';' | b'#', ..] if !line.starts_with(b"##maf") => lines.advance()?,
            _ if GenBank::is_preamble(line) => return Ok(Format::GenBank),
            _ => return Err(InputError::at(Place::line(path, number), explain(line))),
        };
    }
}

fn explain(line: &[u8]) -> &'static str {
    let starts = |prefix: &str| line.starts_with(prefix.as_bytes());
    let is_base = |byte: &u8| b"ACGTUN ".contains(&byte.to_ascii_uppercase());
    if starts("@HD\t") || starts("@SQ\t") || starts("BAM\x01") {
        "these are mapped reads (SAM or BAM); assemble them, and give the assembly"
    } else if starts("@") {
        "these are FASTQ reads; assemble them, and give the assembly"
    } else if starts("<") {
        "this is an HTML or XML page, perhaps an error page from a failed download; \
         download the genome again as FASTA"
    } else if starts("##maf") {
        "this is an alignment (MAF), not a genome; leave it out, or see par --help for the \
         subcommands that read one"
    } else if starts("version https://git-lfs") {
        "this is a Git LFS pointer; fetch the file with git lfs pull"
    } else if starts("PK\x03\x04") {
        "this is a zip archive or an office document; give an archive as a file named .zip, or \
         unpack it, and save a document as plain text"
    } else if line.get(257..262) == Some(b"ustar") {
        "this is a tar archive; unpack it, and give the folder"
    } else if starts("{\\rtf") {
        "this is rich text; save it as plain text"
    } else if line.iter().any(|&byte| byte < b'\t') {
        "this is binary data, not FASTA, GenBank, EMBL or GFF3; check that it is the right file"
    } else if line.iter().all(is_base) {
        "the sequence has no header; put a line such as >name before it"
    } else {
        "this is not FASTA, GenBank, EMBL or GFF3: expected a header that starts with '>'; \
         if the file lists paths, give it with --list"
    }
}
