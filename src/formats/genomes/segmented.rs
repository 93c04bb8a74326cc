//! Notices a file that holds several samples of a segmented virus, and finds their `--genome-name`.
//!
//! Headers alone prove nothing. A pattern is right if a sample's records differ from one another,
//! and have near-copies in another sample.

use super::error::{Place, printable};
use super::near_copies::are_near_copies;
use super::records::Record;
use super::samples::name_in;
use crate::sequence::Packed;
use regex_lite::Regex;
use std::path::Path;
use std::sync::LazyLock;

/// Where databases and pipelines put the sample's name, in the order in which they are tried.
const PATTERNS: &[&str] = &[
    // NCBI: `CY1.1 Influenza A virus (A/Ohio/7/2009(H1N1)) segment 4`
    r"\(([^()]*/[^()]*)",
    r"(?:isolate|strain) ([^\s,]+)",
    // GISAID and BV-BRC: fields between bars
    r"^([^|]+)\|",
    r"^[^|]*\|([^|]+)",
    r"^(?:[^|]*\|){2}([^|]+)",
    r"^(?:[^|]*\|){3}([^|]+)",
    // `S1_HA`, `run_1_HA`, `S1-4`, `HA_S1`, `S1 HA`, `HA S1`
    r"^([^_\s]+)_",
    r"^(\S+)_",
    r"^(\S+)[-./:]",
    r"^[^_\s]+_(\S+)",
    r"^(\S+)",
    r"^\S+\s+(\S+)",
];

static COMPILED: LazyLock<Vec<Regex>> = LazyLock::new(|| {
    let compile = |pattern: &&str| Regex::new(pattern).expect("a valid pattern");
    PATTERNS.iter().map(compile).collect()
});

/// Reoviruses have up to 12 segments, of which some may come in pieces.
const MOST_SEGMENTS: usize = 16;

/// Several times the longest segments. It spares assemblies of cells the search.
const LONGEST_SEGMENT: usize = 50_000;

/// So many records, spread over the file, stand for their samples.
const PROBES: usize = 5;

/// The warning for a file whose records look like segments.
pub(super) fn advice(path: &Path, records: &[Record]) -> Option<String> {
    if records.len() < 4
        || records
            .iter()
            .any(|record| record.bases().len() > LONGEST_SEGMENT)
    {
        return None;
    }
    COMPILED.iter().find_map(|pattern| {
        let (name, count) = example(pattern, records)?;
        Some(format!(
            "{}: its records look like the segments of several samples, such as {count} of {:.100}; \
             --genome-name '{pattern}' makes one genome of each sample",
            Place::file(path),
            printable(name)
        ))
    })
}

/// A sample's name and number of records, if `pattern` sorts the records into samples.
fn example<'a>(pattern: &Regex, records: &'a [Record]) -> Option<(&'a str, usize)> {
    let mut samples: Vec<(&str, Vec<&Packed>)> = Vec::new();
    // The first two differ in a file that is sorted by segment.
    let spread = records.iter().step_by(records.len().div_ceil(PROBES));
    for probe in spread.chain(&records[1..2]) {
        let name = name_in(pattern, &probe.header)?;
        if samples.iter().any(|(known, _)| *known == name) {
            continue;
        }
        let is_own = |record: &&Record| {
            record.header.contains(name) && name_in(pattern, &record.header) == Some(name)
        };
        let own = records.iter().filter(is_own).take(MOST_SEGMENTS + 1);
        samples.push((name, own.map(Record::bases).collect()));
        if samples.iter().any(|(_, own)| own.len() > MOST_SEGMENTS) {
            return None;
        }
    }
    samples.sort_by_key(|(_, own)| std::cmp::Reverse(own.len()));
    let ((name, fullest), others) = samples.split_first()?;
    let has_copy = |bases: &Packed, among: &[&Packed]| {
        (among.iter()).any(|&other| are_near_copies([bases, other].into_iter()))
    };
    let is_alike = |other: &[&Packed]| {
        fullest
            .iter()
            .filter(|bases| has_copy(bases, other))
            .count()
            >= 2
    };
    let is_segmented = others.iter().any(|(_, other)| other.len() >= 2)
        && !(1..fullest.len()).any(|next| has_copy(fullest[next - 1], &fullest[next..]))
        && others.iter().any(|(_, other)| is_alike(other));
    is_segmented.then_some((name, fullest.len()))
}
