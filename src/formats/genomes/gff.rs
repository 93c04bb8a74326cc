//! The `##FASTA` section of GFF3 files. Annotations are skipped, and so are the sequences of
//! features, such as the proteins that BioPerl adds.

use super::bases::trim_start;
use super::error::{InputError, Place, printable};
use super::fasta;
use super::limits::{MAX_NAME_BYTES, RECORD_OVERHEAD};
use super::lines::Lines;
use super::records::{Records, contig_name};
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// A `##sequence-region` line, which promises a sequence of at least `end` bases.
struct Region {
    name: String,
    end: usize,
    line: u64,
}

/// The names that the annotation uses. Their hashes take less room, and tell them apart as well.
#[derive(Default)]
struct Names {
    /// Of the sequences that features lie on.
    landmarks: HashSet<u64>,
    features: HashSet<u64>,
}

/// What a name costs in those sets.
const NAME_OVERHEAD: u64 = 16;

fn hash(name: &[u8]) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(name)
}

impl Names {
    fn note_feature(&mut self, line: &[u8]) {
        let mut fields = line.split(|&byte| byte == b'\t');
        if let (Some(landmark), Some(attributes)) = (fields.next(), fields.nth(7)) {
            self.landmarks.insert(hash(landmark));
            let mut attributes = attributes.split(|&byte| byte == b';');
            let id = attributes.find_map(|text| text.trim_ascii().strip_prefix(b"ID="));
            self.features.extend(id.map(hash));
        }
    }

    fn count(&self) -> u64 {
        (self.landmarks.len() + self.features.len()) as u64
    }

    /// A contig need not have features. A short peptide may have only letters that DNA has too.
    fn is_contig(&self, header: &[u8], sequence: &[u8]) -> bool {
        let name = hash(contig_name(header).0.as_bytes());
        self.landmarks.contains(&name) || !(self.features.contains(&name) || is_protein(sequence))
    }
}

/// A third of a protein's letters are A, C, G, T or N, and nearly all of a contig's.
fn is_protein(sequence: &[u8]) -> bool {
    let letters = sequence.iter().filter(|byte| byte.is_ascii_alphabetic());
    let is_other = |letter: &&u8| !b"ACGTUNX".contains(&letter.to_ascii_uppercase());
    4 * letters.clone().filter(is_other).count() > letters.count()
}

/// The version line, or for want of one a feature with its nine columns.
pub(super) fn is_start(line: &[u8]) -> bool {
    let is_number = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    let fields = || line.split(|&byte| byte == b'\t');
    line.starts_with(b"##gff-version")
        || (fields().nth(8).is_some() && fields().skip(3).take(2).all(is_number))
}

pub(super) fn read(mut lines: Lines, records: &mut Records) -> Result<(), InputError> {
    let (mut regions, mut names) = (Vec::new(), Names::default());
    // By the specification, a header implies `##FASTA`.
    while let Some(next) = lines.peek()? {
        if trim_start(next).starts_with(b">") {
            fasta::read(lines, records, &|header, sequence| {
                names.is_contig(header, sequence)
            })?;
            return check_regions(&regions, records);
        }
        lines.advance()?;
        let cost = if let Some(region) = parse_region(&lines) {
            let cost = region.name.len() as u64 + RECORD_OVERHEAD;
            names.landmarks.insert(hash(region.name.as_bytes()));
            regions.push(region);
            cost
        } else {
            let known = names.count();
            names.note_feature(lines.line());
            NAME_OVERHEAD * (names.count() - known)
        };
        (records.budget.spend(cost)).map_err(|error| lines.refuse(error))?;
    }
    Err(InputError::at(
        Place::file(records.path),
        "the GFF file has no ##FASTA section with sequences; give the genome's FASTA file instead",
    ))
}

fn parse_region(lines: &Lines) -> Option<Region> {
    let fields = lines.line().strip_prefix(b"##sequence-region")?;
    let mut fields = str::from_utf8(fields).ok()?.split_whitespace();
    // A name with escapes is spelled differently in its header.
    let name =
        (fields.next()).filter(|name| name.len() <= MAX_NAME_BYTES && !name.contains('%'))?;
    Some(Region {
        name: name.into(),
        end: fields.nth(1)?.parse().ok()?,
        line: lines.number(),
    })
}

/// The sequences come last, so they are what a truncated file lacks.
fn check_regions(regions: &[Region], records: &Records) -> Result<(), InputError> {
    let contigs = records.as_slice().iter().map(|record| &record.contig);
    let lengths: HashMap<&str, usize> =
        (contigs.map(|contig| (contig.name.as_str(), contig.bases.len()))).collect();
    // Some tools rename the sequences; then the regions say nothing about them.
    if !regions
        .iter()
        .any(|region| lengths.contains_key(region.name.as_str()))
    {
        return Ok(());
    }
    for Region { name, end, line } in regions {
        let length = lengths.get(name.as_str()).copied().unwrap_or(0);
        if length < *end {
            let cause = format!(
                "{} should have {end} bases but has {length} under ##FASTA, so the file is \
                 truncated; copy it again, or give the genome's FASTA file instead",
                printable(name)
            );
            return Err(records.refuse(*line, cause));
        }
    }
    Ok(())
}
