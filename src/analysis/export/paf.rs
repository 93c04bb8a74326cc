//! Each genome against the reference in PAF: <https://github.com/lh3/miniasm/blob/master/PAF.md>.

use std::io::Write;

use crate::analysis::alignment::Alignment;
use crate::analysis::projection::{chains, guide_hull, hull, project};
use crate::analysis::sequence::Sequence;
use crate::formats::Result;
use crate::formats::maf::is_known;
use crate::formats::text::push_number;

/// A longer indel ends a record, as it ends one of minimap2 between assemblies.
const LONGEST_GAP: usize = 10_000;

/// PAF's word for a mapping quality that was not computed.
const NO_QUALITY: u8 = 255;

pub(super) fn write_paf(alignment: &Alignment, out: &mut dyn Write) -> Result<()> {
    let (catalog, reference) = (
        &alignment.catalog,
        Sequence::of(alignment, alignment.reference),
    );
    let labels = catalog.labels();
    let stretch = |contig: usize, joined: std::ops::Range<usize>| {
        let contig = &catalog.contigs[contig];
        let (start, end) = (joined.start - contig.offset, joined.end - contig.offset);
        format!(
            "{}.{}\t{}\t{start}\t{end}",
            labels[contig.genome], contig.name, contig.length
        )
    };
    let (mut letters, mut cigar) = (Vec::new(), Vec::new());
    for genome in alignment.genomes_in_stage("writing").skip(1) {
        let (runs, sequence) = (
            project(alignment, alignment.reference, genome),
            Sequence::of(alignment, genome),
        );
        for chain in chains(&runs, LONGEST_GAP) {
            let (mut matches, mut columns) = (0, 0);
            let mut push = |length: usize, operation: u8| {
                if length > 0 {
                    push_number(&mut cigar, length);
                    cigar.push(operation);
                    columns += length;
                }
            };
            for (index, run) in chain.iter().enumerate() {
                letters.clear();
                run.push_letters(&sequence, &mut letters);
                let facing = letters
                    .iter()
                    .zip(&reference.letters[reference.index(run.guide_start)..]);
                matches += facing
                    .map(|(&a, &b)| usize::from((a == b) & is_known(a)))
                    .sum::<usize>();
                push(run.length, b'M');
                if let Some(next) = chain.get(index + 1) {
                    push(
                        run.skipped_to(next).map_or(0, |skipped| skipped.len()),
                        b'I',
                    );
                    push(next.guide_start - run.guide_positions().end, b'D');
                }
            }
            let (query, target) = (
                stretch(chain[0].contig, hull(chain)),
                stretch(chain[0].guide_contig, guide_hull(chain)),
            );
            let (strand, edits) = (if chain[0].reverse { '-' } else { '+' }, columns - matches);
            write!(
                out,
                "{query}\t{strand}\t{target}\t{matches}\t{columns}\t{NO_QUALITY}\tNM:i:{edits}\ttp:A:P\tcg:Z:"
            )?;
            cigar.push(b'\n');
            out.write_all(&cigar)?;
            cigar.clear();
        }
    }
    Ok(())
}
