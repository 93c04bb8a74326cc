//! The endings of file names that stand for a format or a compression.

use crate::formats::compressed::Compression;

const GENOME_ENDINGS: &[&str] = &[
    "fa", "fasta", "fna", "fas", "fsa", "fsa_nt", "fst", "mfa", "seq", "gb", "gbk", "gbf", "gbff",
    "genbank", "gff", "gff3", "embl", "emb",
];

fn strip_ending(name: &str, is_known: impl Fn(&str) -> bool) -> Option<&str> {
    let (stem, ending) = name.rsplit_once('.')?;
    (is_known(ending) && !stem.is_empty()).then_some(stem)
}

fn is_genome_ending(ending: &str) -> bool {
    (GENOME_ENDINGS.iter()).any(|known| known.eq_ignore_ascii_case(ending))
}

fn strip_compression(mut name: &str) -> &str {
    while let Some(stem) = strip_ending(name, |ending| Compression::of_ending(ending).is_some()) {
        name = stem;
    }
    name
}

pub(super) fn has_genome_ending(file_name: &str) -> bool {
    strip_ending(strip_compression(file_name), is_genome_ending).is_some()
}

/// A file's name without its format and compression endings.
pub(super) fn stem(file_name: &str) -> &str {
    let name = strip_compression(file_name);
    strip_ending(name, is_genome_ending).unwrap_or(name)
}
