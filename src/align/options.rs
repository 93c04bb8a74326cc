//! What a caller can set.

/// Each further reference costs an index, and the leftovers make up for what these lack.
const DEFAULT_REFERENCES: usize = 3;

/// Settings of [`align`](crate::align). Start from `Options::default()`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How many whole genomes to index: at least one, at least the named ones, and at most all.
    pub references: usize,
    /// Genomes that must be references. The first gives the output its order and coordinates.
    pub named_references: Vec<String>,
    /// Whether sequence that no reference has is indexed too.
    pub leftovers: bool,
    /// Keep only runs of equidistant anchors.
    pub gap_free: bool,
    /// The least anchor length; `None` computes it for each index.
    pub min_anchor: Option<usize>,
    /// Don't match the reverse strand.
    pub forward_only: bool,
    /// Let further copies of a repeat join its block as extra rows.
    pub duplications: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            references: DEFAULT_REFERENCES,
            named_references: Vec::new(),
            leftovers: true,
            gap_free: false,
            min_anchor: None,
            forward_only: false,
            duplications: false,
        }
    }
}
