//! One line of BED or GFF3.

use std::ops::Range;

#[derive(Clone)]
pub(crate) struct Feature {
    pub line: u64,
    /// From 0, and half-open.
    pub positions: Range<usize>,
    pub reverse: bool,
    /// What the line calls it, or else its place.
    pub name: String,
    /// All of the line's. The first names the sequence.
    pub fields: Vec<String>,
}

/// The error is a cause.
pub(super) fn position(field: &str, what: &str) -> Result<usize, String> {
    let number = field.trim().parse::<u32>();
    (number.map(|number| number as usize)).map_err(|_| {
        format!(
            "the {what} is `{}`, not a position in plain digits",
            field.escape_debug()
        )
    })
}
