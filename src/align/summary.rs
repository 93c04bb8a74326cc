//! The figures that close a run.

/// What an alignment came to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The references in their order, then the other genomes by name.
    pub genomes: Vec<GenomeSummary>,
    /// How many of `genomes` are references.
    pub references: usize,
    /// Blocks with two rows or more.
    pub blocks: u64,
    /// Columns with a base of every genome.
    pub core_columns: u64,
}

/// One genome's part in an alignment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GenomeSummary {
    /// The genome's name.
    pub name: String,
    /// Its length.
    pub bases: u64,
    /// Its bases that share a column with another base.
    pub aligned_bases: u64,
    /// Other genomes' bases that were anchored on this one, since no earlier reference has them.
    /// Summed over the genomes that are not references, this is what the leftovers added.
    pub anchored_bases: u64,
}

impl GenomeSummary {
    /// Before the blocks have been counted.
    pub(crate) fn all_aligned(name: &str, bases: u64) -> Self {
        Self {
            name: name.into(),
            bases,
            aligned_bases: bases,
            anchored_bases: 0,
        }
    }
}
