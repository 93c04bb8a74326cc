//! Spells out the options and the blocks as MAF.

use crate::align::alignment::{Alignment, Sheet, SheetRow};
use crate::formats::maf::writer::{self, RowHead};
use crate::formats::maf::{GAP, contig_order};
use crate::model::atlas::{Span, forward, length, opposite};
use crate::model::homology::{Run, runs_within_query, target_hull};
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
    let mut placed = Vec::new();
    for &row in &sheet.rows[rows.clone()] {
        push_row(alignment, sheet, row, &mut placed, text);
    }
    if rows.end == sheet.rows.len() {
        text.extend_from_slice(writer::BLOCK_END);
    }
}

/// Writes the row of the consensus, and then changes what the member has otherwise.
fn push_row(
    alignment: &Alignment,
    sheet: &Sheet,
    row: SheetRow,
    placed: &mut Vec<Run>,
    text: &mut Vec<u8>,
) {
    let member = &alignment.members[row.member as usize];
    let placement = &alignment.placements[sheet.source][row.placement as usize];
    let mut stretch = placement.bases_in(&sheet.columns);
    placed.clear();
    placed.extend(runs_within_query(&placement.runs, stretch.clone()));
    // The top row is written on the strand of the input.
    let mut first_column = sheet.columns.start;
    if sheet.top.start < 0 {
        (stretch, first_column) = (opposite(&stretch), -sheet.columns.end);
        placed.reverse();
        placed.iter_mut().for_each(|run| *run = run.opposite());
    }
    let own = member.runs_from(&stretch);
    let span = target_hull(&own);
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

    let origin = text.len() as i64 - first_column;
    let end = text.len() + length(&sheet.columns) as usize;
    for run in placed.iter() {
        text.resize((origin + run.target) as usize, GAP);
        alignment.atlas.contigs[placement.contig].push_bases(&run.query_span(), text);
    }
    text.resize(end, GAP);
    let mut change = |bases: Span, letter: u8| {
        for run in runs_within_query(placed, bases) {
            text[(origin + run.target) as usize..][..run.len as usize].fill(letter);
        }
    };
    let mut done = stretch.start;
    for run in own {
        change(done..run.query, GAP);
        done = run.query_end();
    }
    change(done..stretch.end, GAP);
    member
        .differences_in(&stretch)
        .for_each(|(bases, letter)| change(bases, letter));
    text.push(b'\n');
}
