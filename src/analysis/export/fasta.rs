//! Every genome in the coordinates of the reference.

use std::io::Write;

use super::Alignment;
use super::projection::Projection;
use crate::analysis::columns::mask_ambiguous;
use crate::formats::maf::{GAP, Result};

pub fn write_fasta(alignment: &Alignment, out: &mut dyn Write) -> Result<()> {
    (alignment.catalog).warn_of_unknown_order(&[alignment.reference()], alignment.warn);
    let projection = Projection::new(alignment);
    let mut letters = alignment.reference_sequence();
    for &genome in &alignment.order {
        if genome != alignment.reference() {
            letters.fill(GAP);
            for segment in projection.segments(genome) {
                letters[segment.reference_start..][..segment.letters.len()]
                    .copy_from_slice(segment.letters);
            }
        }
        mask_ambiguous(&mut letters);
        write_record(out, &alignment.labels[genome], &letters)?;
    }
    Ok(())
}

/// Writes one FASTA record, on one line.
pub(super) fn write_record(out: &mut dyn Write, label: &str, letters: &[u8]) -> Result<()> {
    writeln!(out, ">{label}")?;
    out.write_all(letters)?;
    Ok(writeln!(out)?)
}
