//! Spells out the rows of the lineages' members.

use super::{Pages, header, push_head, write_pages};
use crate::align::alignment::Alignment;
use crate::align::summary::Summary;
use crate::formats::maf::GAP;
use crate::model::Progress;
use crate::model::atlas::{Span, forward, length, opposite};
use crate::model::homology::{Run, runs_within_query};
use crate::sequence::kernels::reverse_complement;
use rustc_hash::FxHashMap;
use std::io::{self, Write};
use std::ops::Range;

impl Alignment {
    /// Writes MAF, ending with `##eof maf`. Blocks are rendered on rayon's current thread pool.
    /// `out` gets large writes and needs no buffer.
    pub fn write_maf(&self, out: impl Write, progress: &dyn Progress) -> io::Result<Summary> {
        let contigs = self.members.iter().map(|member| &member.contigs[..]);
        write_pages(
            header(&self.options, &self.summary, contigs),
            self,
            out,
            progress,
        )?;
        Ok(self.summary.clone())
    }
}

/// A consensus's row in a sheet, read along the consensus's forward strand.
struct Template {
    stretch: Span,
    /// Whether the sheet reads the other way.
    is_turned: bool,
    /// Among all templates' letters, and their runs from `stretch` to those letters.
    letters: Range<usize>,
    runs: Range<usize>,
}

impl Pages for Alignment {
    fn shapes(&self) -> impl Iterator<Item = (usize, i64)> {
        self.sheets
            .iter()
            .map(|sheet| (sheet.rows.len(), length(&sheet.columns)))
    }

    /// Writes the row of each member's consensus, and then changes what the member has otherwise.
    fn push_rows(&self, block: usize, rows: Range<usize>, text: &mut Vec<u8>) {
        let sheet = &self.sheets[block];
        let (placement, width) = (&self.placements[sheet.source], length(&sheet.columns));
        let bases_in = placement.bases_in(&sheet.columns);
        let (mut letters, mut runs, mut bases) = (Vec::new(), Vec::<Run>::new(), Vec::new());
        let mut templates: FxHashMap<u32, Template> = FxHashMap::default();
        templates.reserve(rows.len().min(self.atlas.genomes.len()));
        for row in &sheet.rows[rows] {
            let template = templates.entry(row.row).or_insert_with(|| {
                let (row, first, origin) = (row.row as usize, runs.len(), letters.len());
                let stretch = bases_in(row);
                placement.for_each_run(row, stretch.clone(), |run| {
                    let run = run.shifted(0, -sheet.columns.start);
                    runs.push(if run.query < 0 {
                        run.opposite().shifted(0, width)
                    } else {
                        run
                    });
                });
                if stretch.start < 0 {
                    runs[first..].reverse();
                }
                // The top row is written on the strand of the input.
                let is_turned = (stretch.start < 0) != (sheet.top.start < 0);
                let stretch = forward(&stretch);
                bases.clear();
                self.atlas.contigs[placement.contig(row)].push_bases(&stretch, &mut bases);
                for run in &runs[first..] {
                    letters.resize(origin + run.target as usize, GAP);
                    letters.extend_from_slice(
                        &bases[(run.query - stretch.start) as usize..][..run.len as usize],
                    );
                }
                letters.resize(origin + width as usize, GAP);
                Template {
                    stretch,
                    is_turned,
                    letters: origin..letters.len(),
                    runs: first..runs.len(),
                }
            });
            let member = &self.members[row.member as usize];
            let span = member.span_from(&template.stretch);
            let span = if template.is_turned {
                opposite(&span)
            } else {
                span
            };
            push_head(
                &member.name,
                &member.contigs[member.contig_index(span.start)],
                &span,
                text,
            );

            let start = text.len();
            text.extend_from_slice(&letters[template.letters.clone()]);
            let columns = &mut text[start..];
            member.for_each_change(&template.stretch, GAP, |bases, letter| {
                for run in runs_within_query(&runs[template.runs.clone()], bases) {
                    columns[run.target as usize..][..run.len as usize].fill(letter);
                }
            });
            if template.is_turned {
                reverse_complement(columns);
            }
            text.push(b'\n');
        }
    }
}
