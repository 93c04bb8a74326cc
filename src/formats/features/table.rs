//! A whole file of BED or GFF3, which are told apart by content.

use std::path::Path;

use super::feature::Feature;
use super::lines::Lines;
use super::{bed, genbank, gff};
use crate::formats::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Bed,
    Gff,
}

pub(crate) struct Table {
    pub file: String,
    pub format: Format,
    pub features: Vec<Feature>,
    /// The sequences of `##sequence-region` lines, with their last positions.
    pub lengths: Vec<(String, usize)>,
    /// The records after `##FASTA`.
    pub(super) sequences: Vec<(String, Vec<u8>)>,
}

impl Table {
    pub fn read(path: &Path) -> Result<Self> {
        Self::from_lines(Lines::open(path)?)
    }

    pub(super) fn from_lines(mut lines: Lines) -> Result<Self> {
        let (mut format, mut features, mut lengths) = (None, Vec::new(), Vec::new());
        let mut sequences: Vec<(String, Vec<u8>)> = Vec::new();
        let mut has_heading = false;
        while let Some(line) = lines.next()? {
            if let Some(kind) = other_kind(&line).filter(|_| format.is_none()) {
                return Err(Error::in_file(&lines.file, format!("this is {kind}")));
            }
            let words = Vec::from_iter(line.split_whitespace().take(4));
            match (&words[..], sequences.last_mut()) {
                ([header, ..], _) if header.starts_with('>') && format == Some(Format::Gff) => {
                    sequences.push((header[1..].into(), Vec::new()));
                }
                (["##gff-version", ..], _) => format = Some(Format::Gff),
                (["##sequence-region", name, "1", last], _) => {
                    lengths.extend(last.parse().map(|last| (gff::unescape(name), last)));
                }
                (["track" | "browser", ..], _) => {}
                ([first, ..], _) if first.trim_start_matches('"').starts_with('#') => {}
                (_, Some((_, bases))) if !line.contains('\t') => {
                    bases.extend(line.trim_start().to_ascii_uppercase().bytes());
                }
                _ => {
                    let mut fields = split(&line);
                    if fields.is_empty() {
                        continue;
                    }
                    let is_number = |column: usize| {
                        fields
                            .get(column)
                            .is_some_and(|field| field.starts_with(|c: char| c.is_ascii_digit()))
                    };
                    let is_heading =
                        features.is_empty() && fields.len() >= 3 && !(1..5).any(is_number);
                    if is_heading
                        && line.to_lowercase().contains("start")
                        && !std::mem::replace(&mut has_heading, true)
                    {
                        continue;
                    }
                    let is_gff = fields.len() >= 8 && !is_number(2);
                    let feature = match format.get_or_insert(if is_gff {
                        Format::Gff
                    } else {
                        Format::Bed
                    }) {
                        Format::Bed => bed::parse(fields, lines.number),
                        Format::Gff => {
                            fields[0] = gff::unescape(&fields[0]);
                            gff::parse(fields, lines.number)
                        }
                    };
                    features.push(feature.map_err(|cause| lines.error(cause))?);
                }
            }
        }
        Ok(Self {
            file: lines.file,
            format: format.unwrap_or(Format::Bed),
            features,
            lengths,
            sequences,
        })
    }

    /// The name of each feature's sequence.
    pub fn contigs(&self) -> impl Iterator<Item = &str> {
        self.features.iter().map(|feature| &*feature.fields[0])
    }

    pub fn error(&self, feature: &Feature, cause: impl Into<String>) -> Error {
        Error::at_line(&self.file, feature.line, cause)
    }
}

/// What a file is that has this line before any feature, if it is easily given by mistake.
fn other_kind(line: &str) -> Option<&'static str> {
    match line.as_bytes() {
        [b'P', b'K', 3, 4, ..] => Some("a zip archive or a workbook; give a text file from it"),
        [b'>', ..] => Some("FASTA, not BED or GFF3"),
        _ if line.starts_with("##maf") => {
            Some("an alignment, not BED or GFF3; check the order of the files")
        }
        _ if genbank::is_start(line) && !line.contains('\t') => {
            Some("GenBank or EMBL; give BED or GFF3 here")
        }
        _ => None,
    }
}

/// Tabs part the fields, or else whichever of a spreadsheet's separators or of spaces comes first.
fn split(line: &str) -> Vec<String> {
    let line = line.trim_start();
    let separator = match line.contains('\t') {
        true => '\t',
        false => line
            .chars()
            .find(|c| matches!(c, ',' | ';' | ' '))
            .unwrap_or('\t'),
    };
    let unquote = |field: &str| {
        let inner = field
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        inner.unwrap_or(field).to_string()
    };
    let fields = line
        .split(separator)
        .map(str::trim)
        .filter(|field| separator != ' ' || !field.is_empty());
    let mut fields = Vec::from_iter(fields.map(unquote));
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}
