//! The endings of file names that stand for a format or a compression.

const COMPRESSION_ENDINGS: &[&str] = &["gz", "gzip", "bgz", "bgzf", "bz2", "xz", "zst", "zstd"];

const GENOME_ENDINGS: &[&str] = &[
    "fa", "fasta", "fna", "fas", "fsa", "fsa_nt", "fst", "mfa", "seq", "gb", "gbk", "gbf", "gbff",
    "genbank", "gff", "gff3",
];

fn strip_ending<'a>(name: &'a str, endings: &[&str]) -> Option<&'a str> {
    let (stem, ending) = name.rsplit_once('.')?;
    let is_known = endings
        .iter()
        .any(|known| known.eq_ignore_ascii_case(ending));
    (is_known && !stem.is_empty()).then_some(stem)
}

fn strip_compression(mut name: &str) -> &str {
    while let Some(stem) = strip_ending(name, COMPRESSION_ENDINGS) {
        name = stem;
    }
    name
}

pub(super) fn has_genome_ending(file_name: &str) -> bool {
    strip_ending(strip_compression(file_name), GENOME_ENDINGS).is_some()
}

/// A file's name without its format and compression endings.
pub(super) fn stem(file_name: &str) -> &str {
    let name = strip_compression(file_name);
    strip_ending(name, GENOME_ENDINGS).unwrap_or(name)
}
