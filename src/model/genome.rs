//! The aligner's input.

/// The most bases in one genome, counting one more per contig. Both strands of a genome must fit
/// a suffix array with 32-bit entries.
pub(crate) const MAX_GENOME_BASES: usize = 1_000_000_000;

/// One assembly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Genome {
    /// Unique among the genomes, not empty, and free of dots, white space and control characters.
    pub name: String,
    /// At least one.
    pub contigs: Vec<Contig>,
}

/// A chromosome, plasmid or contig.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contig {
    /// Unique within its genome, not empty, and free of white space and control characters.
    pub name: String,
    /// At least one upper-case IUPAC code, out of `ACGTRYKMSWBDHVN`.
    pub bases: Vec<u8>,
}
