//! Cuts the woven strings into blocks, and spells out their rows.

use super::parts::Parts;
use super::patch::{columns_at, number_at, origin};
use super::weave::Weave;
use crate::align::options::Options;
use crate::align::output::{Pages, header, push_head, write_pages};
use crate::align::sheets::{Counts, Cutter};
use crate::align::summary::{GenomeSummary, Summary};
use crate::formats::maf::{GAP, contig_order};
use crate::model::Progress;
use crate::model::atlas::{Span, forward, length, opposite};
use crate::model::homology::{Run, push_run, query_hull, runs_within_query, target_hull};
use crate::sequence::kernels::reverse_complement;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::io::{self, Write};
use std::ops::Range;

/// Joined alignments, ready to be written.
pub struct Union {
    parts: Parts,
    sheets: Vec<Sheet>,
    summary: Summary,
    options: Options,
}

/// Runs from neighbouring columns of one patch, on either strand, to ascending columns.
type Visit = Vec<Run>;

/// A block of the output.
struct Sheet {
    width: i64,
    visits: Vec<Visit>,
    /// By track.
    cells: Vec<Cell>,
    /// Where each row's cells end.
    ends: Vec<u32>,
}

/// One of a visit's rows.
#[derive(Clone, Copy)]
struct Cell {
    visit: u32,
    row: u32,
}

/// A genome, and which of its copies of a repeat.
type Track = (u32, u32);

impl Union {
    pub(super) fn new(
        parts: Parts,
        weave: &Weave,
        options: &Options,
        progress: &dyn Progress,
    ) -> Self {
        progress.stage("cutting blocks", weave.widths.iter().sum::<i64>() as u64);
        let mut strings = vec![Vec::new(); weave.widths.len()];
        for run in weave.all_places() {
            let run = run.swapped().along_query().swapped();
            let string = number_at(run.target);
            strings[string].push(run.shifted(0, -origin(string)));
        }
        let cut = |(runs, &width): (Vec<Run>, &i64)| {
            progress.advance(width as u64);
            cut_string(&parts, runs, width, options.gap_free)
        };
        let cut: Vec<_> = strings
            .into_par_iter()
            .zip(&weave.widths)
            .map(cut)
            .collect();
        let genomes = parts.genomes.iter();
        let mut summary = Summary {
            genomes: genomes
                .map(|genome| GenomeSummary::all_aligned(&genome.name, genome.bases()))
                .collect(),
            references: parts.parts[0].references.len(),
            ..Summary::default()
        };
        let mut sheets = Vec::new();
        for (more, counts) in cut {
            sheets.extend(more);
            counts.add_to(&mut summary);
        }
        summary.blocks = sheets.iter().filter(|sheet| sheet.ends.len() > 1).count() as u64;
        sheets.sort_by_cached_key(|sheet| {
            let (genome, _, span) = sheet.head(&parts, 0);
            (genome, forward(&span).start)
        });
        Self {
            parts,
            sheets,
            summary,
            options: options.clone(),
        }
    }

    /// As [`Alignment::write_maf`](crate::Alignment::write_maf).
    pub fn write_maf(&self, out: impl Write, progress: &dyn Progress) -> io::Result<Summary> {
        let genomes = &self.parts.genomes;
        let mut header = header(
            &self.options,
            &self.summary,
            genomes.iter().map(|genome| &genome.contigs[..]),
        );
        header.extend(
            genomes
                .iter()
                .filter(|genome| !genome.is_ordered)
                .map(|genome| contig_order::unknown(&genome.name)),
        );
        write_pages(header, self, out, progress)?;
        Ok(self.summary.clone())
    }
}

/// The rows of some visits that have bases there, by track.
fn cells_of(parts: &Parts, visits: &[Visit]) -> Vec<(Track, Cell)> {
    let mut cells = Vec::new();
    for (visit, runs) in (0..).zip(visits) {
        let (patch, columns) = (
            &parts.patches[number_at(runs[0].query)],
            columns_at(&query_hull(runs)),
        );
        let mut copies: FxHashMap<usize, u32> = FxHashMap::default();
        cells.reserve(patch.depth());
        for row in 0..patch.depth() {
            let own = patch.row_within(row, &columns);
            let copy = match own.copy {
                true => *copies
                    .entry(own.genome)
                    .and_modify(|count| *count += 1)
                    .or_insert(1),
                false => 0,
            };
            if own.size > 0 {
                cells.push((
                    (own.genome as u32, copy),
                    Cell {
                        visit,
                        row: row as u32,
                    },
                ));
            }
        }
    }
    cells.sort_by_key(|cell| cell.0);
    cells
}

/// `runs` lead from the patches' columns to all those of a string.
fn cut_string(
    parts: &Parts,
    mut runs: Vec<Run>,
    width: i64,
    gap_free: bool,
) -> (Vec<Sheet>, Counts) {
    runs.sort_unstable();
    let mut visits: Vec<Visit> = Vec::new();
    for chain in runs.chunk_by(|a, b| a.query_end() == b.query && a.target_end() <= b.target) {
        visits.push(Vec::new());
        let last = visits.len() - 1;
        chain
            .iter()
            .for_each(|&run| push_run(&mut visits[last], run));
    }
    let (cells, mut cutter) = (cells_of(parts, &visits), Cutter::new(width, gap_free));
    let mut own = Vec::new();
    for track in cells.chunk_by(|a, b| a.0 == b.0) {
        runs.clear();
        for (_, cell) in track {
            let visit = &visits[cell.visit as usize];
            let stretch = query_hull(visit);
            own.clear();
            parts.for_each_run(
                number_at(stretch.start),
                cell.row as usize,
                &columns_at(&stretch),
                |run| {
                    own.push(if stretch.start < 0 {
                        run.opposite()
                    } else {
                        run
                    });
                },
            );
            if stretch.start < 0 {
                own.reverse();
            }
            for run in &own {
                runs.extend(
                    runs_within_query(visit, run.target_span())
                        .map(|part| part.shifted(-run.diagonal(), 0)),
                );
            }
        }
        if track.len() > 1 {
            runs.sort_by_key(|run| run.target);
        }
        cutter.add_track(track[0].0.0, &runs);
    }
    let (cuts, counts) = cutter.finish(parts.genomes.len());
    let sheets = match cuts.len() {
        1 => vec![Sheet::new(width, visits, cells)],
        _ => Vec::from_iter(
            cuts.into_iter()
                .map(|(columns, _)| Sheet::within(parts, &visits, &columns)),
        ),
    };
    (sheets, counts)
}

impl Sheet {
    fn new(width: i64, visits: Vec<Visit>, cells: Vec<(Track, Cell)>) -> Self {
        let sizes = cells
            .chunk_by(|a, b| a.0 == b.0)
            .map(|track| track.len() as u32);
        let ends = Vec::from_iter(sizes.scan(0, |end, size| {
            Some(std::mem::replace(end, *end + size) + size)
        }));
        Self {
            width,
            visits,
            cells: cells.iter().map(|cell| cell.1).collect(),
            ends: ends.to_vec(),
        }
    }

    fn within(parts: &Parts, visits: &[Visit], columns: &Span) -> Self {
        let clipped = |visit: &Visit| {
            let later =
                visit[visit.partition_point(|run| run.target_end() <= columns.start)..].iter();
            let inside = later.take_while(|run| run.target < columns.end);
            Vec::from_iter(inside.map(|run| run.within_target(columns).shifted(0, -columns.start)))
        };
        let near = visits.iter().filter(|visit| {
            let hull = target_hull(visit);
            hull.start < columns.end && columns.start < hull.end
        });
        let visits = Vec::from_iter(near.map(clipped).filter(|visit| !visit.is_empty()));
        let cells = cells_of(parts, &visits);
        Self::new(length(columns), visits, cells)
    }

    fn cells(&self, row: usize) -> &[Cell] {
        let start = row.checked_sub(1).map_or(0, |above| self.ends[above]);
        &self.cells[start as usize..self.ends[row] as usize]
    }

    /// A row's genome, contig and bases, read along the string.
    fn head(&self, parts: &Parts, row: usize) -> (usize, usize, Span) {
        let mut head = (
            0,
            0,
            Span {
                start: i64::MAX,
                end: i64::MIN,
            },
        );
        for cell in self.cells(row) {
            let stretch = query_hull(&self.visits[cell.visit as usize]);
            let own = parts.patches[number_at(stretch.start)]
                .row_within(cell.row as usize, &columns_at(&stretch));
            let span = parts.genomes[own.genome].span_of(&own);
            let span = if stretch.start < 0 {
                opposite(&span)
            } else {
                span
            };
            head = (
                own.genome,
                own.contig,
                head.2.start.min(span.start)..head.2.end.max(span.end),
            );
        }
        head
    }
}

impl Pages for Union {
    fn shapes(&self) -> impl Iterator<Item = (usize, i64)> {
        self.sheets
            .iter()
            .map(|sheet| (sheet.ends.len(), sheet.width))
    }

    fn push_rows(&self, block: usize, rows: Range<usize>, text: &mut Vec<u8>) {
        let (parts, sheet, mut letters) = (&self.parts, &self.sheets[block], Vec::new());
        // The top row is written on the strand of the input.
        let is_turned = sheet.head(parts, 0).2.start < 0;
        for row in rows {
            let (genome, contig, span) = sheet.head(parts, row);
            let (genome, span) = (
                &parts.genomes[genome],
                if is_turned { opposite(&span) } else { span },
            );
            push_head(&genome.name, &genome.contigs[contig], &span, text);
            let start = text.len();
            for cell in sheet.cells(row) {
                let visit = &sheet.visits[cell.visit as usize];
                let stretch = query_hull(visit);
                let patch = &parts.patches[number_at(stretch.start)];
                let fills_sheet = length(&stretch) == sheet.width;
                letters.clear();
                let own = if fills_sheet {
                    &mut *text
                } else {
                    &mut letters
                };
                let first = own.len();
                patch.push_text(cell.row as usize, &columns_at(&stretch), own);
                if stretch.start < 0 {
                    reverse_complement(&mut own[first..]);
                }
                text.resize(start + sheet.width as usize, GAP);
                for run in visit.iter().filter(|_| !fills_sheet) {
                    let from = &letters[(run.query - stretch.start) as usize..][..run.len as usize];
                    text[start + run.target as usize..][..from.len()].copy_from_slice(from);
                }
            }
            if is_turned {
                reverse_complement(&mut text[start..]);
            }
            text.push(b'\n');
        }
    }
}
