//! What a caller asks to have read.

use std::ffi::OsString;
use std::path::PathBuf;

/// What one genome is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GenomePer {
    /// A file, whose records are its contigs.
    File,
    /// A record.
    Record,
}

/// Where [`read_genomes`](crate::read_genomes) finds genomes. Start from `Sources::default()`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sources {
    /// Files, folders or zip archives of files, or `-` for standard input.
    pub paths: Vec<PathBuf>,
    /// Files with a path, and optionally a name, on each line; or sample sheets in CSV or TSV.
    pub lists: Vec<PathBuf>,
    /// Each is a file, which is read too, or the name of a genome.
    pub references: Vec<OsString>,
    /// `None` means a file if there are several, unless its records are near-copies of one
    /// another, and otherwise a record.
    pub genome_per: Option<GenomePer>,
    /// A regular expression that finds the genome's name in each record's header: its first group,
    /// or else all that it matches. Records of one name are one genome, whatever `genome_per` says.
    #[doc(hidden)]
    pub genome_name: Option<String>,
    /// The genomes that these will join, if there are any.
    #[doc(hidden)]
    pub company: Option<Company>,
}

/// What tells, in a lone file, whether its records are genomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Company {
    pub(crate) usual_length: usize,
    /// Whether all are named after their only contig.
    pub(crate) are_records: bool,
}
