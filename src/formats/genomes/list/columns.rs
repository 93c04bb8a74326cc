//! The titles by which a sample sheet's header calls its columns.

/// Titles of the column of paths, the surest first.
const PATH_TITLES: &[&str] = &[
    "path", "fasta", "assembly", "contigs", "genome", "file", "fna", "fa", "sequence", "genbank",
    "gbk", "embl", "gff", "gff3",
];

/// Titles of the column of names, the surest first.
const NAME_TITLES: &[&str] = &[
    "name",
    "sample",
    "isolate",
    "strain",
    "genome",
    "label",
    "id",
    "accession",
    "assembly",
];

/// How surely a title stands for paths; 0 if it does not.
pub(super) fn path_rank(title: &[u8]) -> usize {
    rank(
        title,
        PATH_TITLES,
        &[
            "", "s", "path", "file", "filename", "filepath", "fasta", "name",
        ],
    )
}

/// How surely a title stands for names; 0 if it does not.
pub(super) fn name_rank(title: &[u8]) -> usize {
    rank(title, NAME_TITLES, &["", "s", "name", "id", "accession"])
}

/// Case, spaces and punctuation don't count: `Sample ID` is `sample` with the suffix `id`.
fn rank(title: &[u8], titles: &[&str], suffixes: &[&str]) -> usize {
    // `genome.fa` and `genomes/` are paths.
    if title.contains(&b'/') || title.contains(&b'.') {
        return 0;
    }
    let letters = title
        .iter()
        .filter(|byte| !byte.is_ascii_punctuation() && **byte != b' ');
    let letters: Vec<u8> = letters.map(u8::to_ascii_lowercase).collect();
    let ranks = titles.iter().rev().zip(1..).filter_map(|(title, rank)| {
        let rest = letters.strip_prefix(title.as_bytes())?;
        let suffix = suffixes
            .iter()
            .position(|suffix| rest == suffix.as_bytes())?;
        Some(rank * suffixes.len() - suffix)
    });
    ranks.max().unwrap_or(0)
}
