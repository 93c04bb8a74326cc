//! Every genome in the coordinates of the reference.

use std::io::{self, Read, Write};

use crate::analysis::alignment::Alignment;
use crate::analysis::columns::mask_ambiguous;
use crate::analysis::projection::project;
use crate::analysis::sequence::Sequence;
use crate::formats::Result;
use crate::formats::maf::GAP;

pub(super) fn write_fasta(alignment: &Alignment, out: &mut dyn Write) -> Result<()> {
    alignment
        .catalog
        .warn_of_unknown_order(&[alignment.reference]);
    let (labels, reference) = (
        alignment.catalog.labels(),
        Sequence::of_reference(alignment),
    );
    let mut letters = reference.letters.clone();
    for genome in alignment.genomes_in_stage("writing") {
        let mut lacking = b'N';
        if genome != alignment.reference {
            let sequence = Sequence::of(alignment, genome);
            lacking = GAP;
            letters.clear();
            for run in project(alignment, alignment.reference, genome) {
                letters.resize(reference.index(run.guide_start), GAP);
                run.push_letters(&sequence, &mut letters);
            }
            letters.resize(reference.letters.len(), GAP);
        }
        mask_ambiguous(&mut letters);
        writeln!(out, ">{}", labels[genome])?;
        for (hole, indexes) in reference.stretches() {
            io::copy(&mut io::repeat(lacking).take(hole as u64), out)?;
            out.write_all(&letters[indexes])?;
        }
        writeln!(out)?;
    }
    Ok(())
}
