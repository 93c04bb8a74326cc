//! A feature of an annotation, in the terms that GFF3 and GenBank share.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Part {
    pub positions: Range<usize>,
    pub reverse: bool,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub kind: String,
    pub line: u64,
    /// In the order in which they are transcribed.
    pub parts: Vec<Part>,
    /// How many bases precede the first whole codon.
    pub phase: usize,
    pub attributes: Vec<(String, String)>,
    /// The same in the order that it has if it crosses the origin of a circle, where it may.
    pub across_origin: Option<Box<Entry>>,
}

impl Entry {
    pub fn get(&self, key: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(found, _)| found == key);
        found.map(|(_, value)| value.as_str())
    }
}

/// A sequence of an annotation.
#[derive(Default)]
pub(super) struct Annotated {
    /// The fullest first.
    pub names: Vec<String>,
    pub length: Option<usize>,
    /// Empty if the file has none.
    pub bases: Vec<u8>,
    pub entries: Vec<Entry>,
}
