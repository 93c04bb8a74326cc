//! Spells out the options and the blocks as MAF.

use crate::align::blocks::{Block, Layout};
use crate::align::options::Options;
use crate::formats::maf::GAP;
use crate::formats::maf::writer::{self, RowHead};
use crate::model::atlas::{Atlas, forward, length, opposite};
use crate::model::homology::Run;
use std::ops::Range;

/// Holds nothing that varies between runs on the same genomes with the same options.
pub(super) fn header(atlas: &Atlas, options: &Options, references: usize) -> String {
    let mut parameters = format!("--refs {references}");
    if let Some(len) = options.min_anchor {
        parameters += &format!(" --min-anchor {len}");
    }
    let flags = [
        (!options.leftovers, " --no-leftovers"),
        (options.gap_free, " --gap-free"),
        (options.forward_only, " --forward-only"),
        (options.duplications, " --duplications"),
    ];
    parameters.extend(flags.iter().filter(|(set, _)| *set).map(|(_, flag)| *flag));
    let names: Vec<&str> = atlas.genomes[..references]
        .iter()
        .map(|g| g.name.as_str())
        .collect();
    writer::header(&parameters, &names)
}

/// Appends some of a block's `s` lines, with its `a` line before the first and a blank line
/// after the last.
pub(super) fn push_rows(
    atlas: &Atlas,
    block: &Block,
    layout: &Layout,
    rows: Range<usize>,
    text: &mut Vec<u8>,
) {
    if rows.start == 0 {
        text.extend_from_slice(writer::BLOCK_START);
    }
    let reversed = block.is_written_reversed(atlas);
    for index in rows.clone() {
        let (row, runs) = (&block.rows[index], layout.runs(index));
        let span = if reversed {
            opposite(&row.span)
        } else {
            row.span.clone()
        };
        let contig = atlas.contig_in(row.genome as usize, span.start);
        let start = match span.start < 0 {
            true => contig.span.end - forward(&span).end,
            false => span.start - contig.span.start,
        };
        let head = RowHead {
            genome: &atlas.genomes[contig.genome].name,
            contig: &contig.name,
            start,
            size: length(&span),
            reverse: (span.start < 0) != contig.flipped,
            contig_length: length(&contig.span),
        };
        head.push(text);

        let origin = text.len();
        let push = |run: Run| {
            text.resize(origin + run.target as usize, GAP);
            contig.push_bases(&run.query_span(), text);
        };
        if reversed {
            runs.iter()
                .rev()
                .map(|run| run.opposite().shifted(0, layout.width))
                .for_each(push);
        } else {
            runs.iter().copied().for_each(push);
        }
        text.resize(origin + layout.width as usize, GAP);
        text.push(b'\n');
    }
    if rows.end == block.rows.len() {
        text.extend_from_slice(writer::BLOCK_END);
    }
}
