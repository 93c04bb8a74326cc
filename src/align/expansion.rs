//! Refines the joined blocks of the lineages, and gives each member of a lineage its rows.

use crate::align::alignment::{Sheet, SheetRow};
use crate::align::blocks::{Block, FREE_GAP, Refiner};
use crate::align::placement::Placement;
use crate::align::sheets::{Counts, Cutter};
use crate::align::summary::{GenomeSummary, Summary};
use crate::model::atlas::{Atlas, Span, forward, length};
use crate::model::homology::aligned_len;
use crate::model::{Member, Progress, Row};
use rayon::prelude::*;
use std::cmp::Reverse;

pub(crate) struct Expansion {
    /// For each joined block.
    pub placements: Vec<Placement>,
    /// They hold every base once, and are ordered by the place of their top row in the input.
    pub sheets: Vec<Sheet>,
    pub summary: Summary,
}

pub(crate) fn expand(
    atlas: &Atlas,
    refiner: &Refiner,
    blocks: Vec<Block>,
    members: &[Member],
    progress: &dyn Progress,
) -> Expansion {
    progress.stage(
        "refining",
        blocks.iter().map(|block| block.width as u64).sum(),
    );
    let mut lineages = vec![Vec::new(); atlas.genomes.len()];
    for (number, member) in (0..).zip(members) {
        lineages[member.lineage].push(number);
    }
    let expand = |(source, mut block): (usize, Block)| {
        lead_with_commonest_copy(&mut block, &lineages, members);
        let layout = refiner.lay_out(&block);
        let contig = |row: &Row| atlas.contig_index(row.span.start) as u32;
        let contigs = Vec::from_iter(block.rows.iter().map(contig));
        let placement = Placement::new(layout.width, &contigs, |row| layout.runs(row));
        drop(layout);
        let mut tracks = Vec::new();
        for (row, &Row { genome, .. }) in (0..).zip(&block.rows) {
            let lineage = lineages[genome as usize].iter();
            tracks.extend(lineage.map(|&member| SheetRow { member, row }));
        }
        tracks.sort_unstable();
        let (sheets, counts) = cut_sheets(source, &placement, &tracks, members);
        progress.advance(block.width as u64);
        (placement, (sheets, counts))
    };
    let expanded = blocks
        .into_par_iter()
        .with_max_len(1)
        .enumerate()
        .map(expand);
    let (placements, rest): (Vec<_>, Vec<_>) = expanded.unzip();

    let all_aligned = |member: &Member| GenomeSummary::all_aligned(&member.name, member.bases());
    let mut summary = Summary {
        genomes: members.iter().map(all_aligned).collect(),
        ..Summary::default()
    };
    let mut sheets = Vec::new();
    for (more, counts) in rest {
        sheets.extend(more);
        counts.add_to(&mut summary);
    }
    summary.blocks = sheets.iter().filter(|sheet| sheet.rows.len() > 1).count() as u64;
    sheets.par_sort_unstable_by_key(|sheet| (sheet.rows[0].member, forward(&sheet.top).start));
    Expansion {
        placements,
        sheets,
        summary,
    }
}

/// Of the top lineage's copies of a repeat, the one that most members have is their ortholog.
fn lead_with_commonest_copy(block: &mut Block, lineages: &[Vec<u32>], members: &[Member]) {
    let top = block.rows[0].genome;
    let copies = block.rows.partition_point(|row| row.genome == top);
    let carriers = |row: &Row| {
        let lineage = lineages[top as usize].iter();
        let runs = lineage.map(|&member| members[member as usize].runs_from(&row.span));
        Reverse(
            runs.filter(|runs| 2 * aligned_len(runs) > length(&row.span))
                .count(),
        )
    };
    block.rows[..copies].sort_by_cached_key(carriers);
}

/// `tracks` are all the rows that the joined block may give, in order.
fn cut_sheets(
    source: usize,
    placement: &Placement,
    tracks: &[SheetRow],
    members: &[Member],
) -> (Vec<Sheet>, Counts) {
    let (width, whole) = (placement.width, placement.bases_in(&(0..placement.width)));
    let mut cutter = Cutter::new(width, false);
    let mut runs = Vec::new();
    for track in tracks {
        let row = track.row as usize;
        runs.clear();
        for own in members[track.member as usize].runs_from(&whole(row)) {
            placement.for_each_run(row, own.query_span(), |run| {
                runs.push(run.shifted(own.diagonal(), 0))
            });
        }
        cutter.add_track(track.member, &runs);
    }
    let sheet = |(columns, numbers): (Span, Vec<u32>)| {
        let stretch = placement.bases_in(&columns);
        let bases =
            |row: &SheetRow| members[row.member as usize].span_from(&stretch(row.row as usize));
        let mut rows: Vec<SheetRow> = numbers
            .iter()
            .map(|&number| tracks[number as usize])
            .collect();
        // Only a short gap does not count as an absence.
        if length(&columns) <= FREE_GAP {
            rows.retain(|row| !bases(row).is_empty());
        }
        Sheet {
            top: bases(&rows[0]),
            source,
            columns,
            rows,
        }
    };
    let (parts, counts) = cutter.finish(members.len());
    (parts.into_iter().map(sheet).collect(), counts)
}
