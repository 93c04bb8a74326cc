//! Which part of a row's name is the genome, and which the contig.

/// Where a row's name is cut. A name that is not cut is both a genome and its only contig.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowNames {
    /// `genome.contig`, whose contig may have dots.
    FirstDot,
    /// `sample.haplotype.contig`.
    SecondDot,
    /// `genome.contig`, whose genome may have dots.
    LastDot,
    /// Nowhere.
    Whole,
}

/// Haplotypes and the versions of accessions have no more digits than this.
const MOST_VERSION_DIGITS: usize = 2;

/// INSDC and RefSeq accessions end in this many digits or more.
const LEAST_ACCESSION_DIGITS: usize = 5;

impl RowNames {
    /// Recognises `NC_000001.1`, `S1.2.chr1` and `GCF_000005845.2.chr`.
    pub(super) fn guess(name: &str) -> Self {
        let mut parts = name.splitn(3, '.');
        match (parts.next(), parts.next(), parts.next()) {
            (Some(first), Some(second), None) if is_accession(first) && is_version(second) => {
                Self::Whole
            }
            (_, Some(second), Some(rest)) if is_version(second) && !is_version(rest) => {
                Self::SecondDot
            }
            _ => Self::FirstDot,
        }
    }

    /// The genome, with `_` for its dots as the aligner writes them, and the contig.
    pub(super) fn split(self, name: &str) -> (String, &str) {
        let mut dots = name.match_indices('.').map(|(at, _)| at);
        let cut = match self {
            Self::FirstDot => dots.next(),
            Self::SecondDot => dots.take(2).last(),
            Self::LastDot => dots.next_back(),
            Self::Whole => None,
        };
        let (genome, contig) = cut.map_or((name, name), |at| (&name[..at], &name[at + 1..]));
        (genome.replace('.', "_"), contig)
    }
}

pub(super) fn is_version(text: &str) -> bool {
    (1..=MOST_VERSION_DIGITS).contains(&text.len()) && text.bytes().all(|c| c.is_ascii_digit())
}

fn is_accession(text: &str) -> bool {
    let prefix = text.trim_end_matches(|c: char| c.is_ascii_digit());
    text.len() - prefix.len() >= LEAST_ACCESSION_DIGITS
        && prefix.starts_with(|c: char| c.is_ascii_uppercase())
        && prefix.chars().all(|c| c.is_ascii_uppercase() || c == '_')
}
