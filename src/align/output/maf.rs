//! Spells out the options and the blocks as MAF.

use crate::align::alignment::{Alignment, Sheet, SheetRow};
use crate::formats::maf::writer::{self, RowHead};
use crate::formats::maf::{GAP, contig_order};
use crate::model::atlas::{Span, forward, length, opposite};
use crate::model::homology::slice;
use crate::sequence::kernels::reverse_complement;
use std::ops::Range;

/// Holds nothing that varies between runs on the same genomes with the same options.
pub(super) fn header(alignment: &Alignment) -> String {
    let (options, references) = (&alignment.options, alignment.summary.references);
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
    let names: Vec<&str> = alignment.members[..references]
        .iter()
        .map(|g| g.name.as_str())
        .collect();
    let genomes = alignment.members.iter().map(|member| {
        let contigs = member.contigs.iter().map(|(name, _)| name.as_str());
        (member.name.as_str(), contigs.collect())
    });
    let bases = alignment.members.iter().map(|member| member.bases()).sum();
    writer::header(&parameters, &names, bases) + &contig_order::comments(genomes)
}

/// Appends some of a block's `s` lines, with its `a` line before the first and a blank line
/// after the last.
pub(super) fn push_rows(
    alignment: &Alignment,
    sheet: &Sheet,
    rows: Range<usize>,
    text: &mut Vec<u8>,
) {
    if rows.start == 0 {
        text.extend_from_slice(writer::BLOCK_START);
    }
    let stretch = alignment.placements[sheet.source].bases_in(&sheet.columns);
    let mut letters = Vec::new();
    for &row in &sheet.rows[rows.clone()] {
        push_row(
            alignment,
            sheet,
            row,
            stretch(row.row as usize),
            &mut letters,
            text,
        );
    }
    if rows.end == sheet.rows.len() {
        text.extend_from_slice(writer::BLOCK_END);
    }
}

/// Spells the member along its consensus's `stretch`, and spreads those letters over the columns.
fn push_row(
    alignment: &Alignment,
    sheet: &Sheet,
    row: SheetRow,
    stretch: Span,
    letters: &mut Vec<u8>,
    text: &mut Vec<u8>,
) {
    let (member, placement) = (
        &alignment.members[row.member as usize],
        &alignment.placements[sheet.source],
    );
    // The top row is written on the strand of the input.
    let (span, is_turned) = (member.span_from(&stretch), sheet.top.start < 0);
    let span = if is_turned { opposite(&span) } else { span };
    let (name, contig) = &member.contigs[member.contig_index(span.start)];
    let head = RowHead {
        genome: &member.name,
        contig: name,
        start: match span.start < 0 {
            true => contig.end - forward(&span).end,
            false => span.start - contig.start,
        },
        size: length(&span),
        reverse: span.start < 0,
        contig_length: length(contig),
    };
    head.push(text);

    member.spell(&alignment.atlas, &stretch, GAP, letters);
    let start = text.len();
    text.resize(start + length(&sheet.columns) as usize, GAP);
    let columns = &mut text[start..];
    placement.for_each_run(row.row as usize, stretch.clone(), |run| {
        let run = run.shifted(-stretch.start, -sheet.columns.start);
        columns[run.target as usize..][..run.len as usize]
            .copy_from_slice(slice(letters, run.query_span()));
    });
    if is_turned {
        reverse_complement(columns);
    }
    text.push(b'\n');
}
