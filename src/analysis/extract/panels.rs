//! The parts of blocks that stand side by side in a region's alignment.

use std::ops::Range;

use super::regions::Target;
use crate::analysis::alignment::{Alignment, Track};
use crate::formats::maf::{Block, GAP, Row};
use crate::sequence::kernels::reverse_complement;

/// Room for a prophage or a conjugative element. More between two flanks is a rearrangement.
const LONGEST_INSERTION: usize = 200_000;

pub(super) enum Panel {
    Cut(Cut),
    /// So many bases of the region are in no block.
    Lacking(usize),
}

/// Some rows of a block, in the columns of a stretch that they fill.
pub(super) struct Cut {
    pub block: usize,
    /// Each has a base.
    pub rows: Vec<usize>,
    pub columns: Vec<Range<usize>>,
    pub is_flipped: bool,
}

impl Cut {
    /// None if no row has a base in the columns.
    fn new(
        alignment: &Alignment,
        block: usize,
        mut rows: Vec<usize>,
        columns: &Range<usize>,
        is_flipped: bool,
    ) -> Option<Self> {
        rows.retain(|&row| alignment.blocks[block].row_within(row, columns).size > 0);
        let columns = alignment.blocks[block].filled_columns(&rows, columns);
        (!rows.is_empty()).then_some(Self {
            block,
            rows,
            columns,
            is_flipped,
        })
    }

    /// The rows' bases, each on the strand that is written.
    pub fn parts(&self, block: &Block) -> impl Iterator<Item = Row> {
        let hull = self.columns[0].start..self.columns[self.columns.len() - 1].end;
        let parts = self
            .rows
            .iter()
            .map(move |&row| block.row_within(row, &hull));
        parts.map(|part| if self.is_flipped { part.turned() } else { part })
    }

    /// The genome's letters, if the rows are in the order of their genomes.
    pub fn text(&self, block: &Block, genome: usize) -> Vec<u8> {
        let Ok(at) = self
            .rows
            .binary_search_by_key(&genome, |&row| block.row(row).genome)
        else {
            return vec![GAP; self.columns.iter().map(Range::len).sum()];
        };
        let mut text = Vec::new();
        self.columns
            .iter()
            .for_each(|part| block.push_text(self.rows[at], part, &mut text));
        if self.is_flipped {
            reverse_complement(&mut text);
        }
        text
    }
}

/// A block that some genomes have between two of the region's.
struct Insertion {
    block: usize,
    is_flipped: bool,
    rows: Vec<usize>,
}

pub(super) struct Cutter<'a> {
    pub alignment: &'a Alignment,
    /// For each genome, whether it is written.
    pub is_kept: &'a [bool],
    tracks: Vec<Track>,
}

impl<'a> Cutter<'a> {
    pub fn new(alignment: &'a Alignment, is_kept: &'a [bool]) -> Self {
        let tracks = (0..is_kept.len())
            .map(|genome| alignment.track(genome))
            .collect();
        Self {
            alignment,
            is_kept,
            tracks,
        }
    }

    /// The target's own blocks with all their rows, its own first.
    pub fn blocks(&self, target: &Target) -> impl Iterator<Item = Cut> {
        let panels = Self::along(target, |positions| {
            self.panels(target.contig, positions, true)
        });
        panels.into_iter().filter_map(|panel| match panel {
            Panel::Cut(cut) => Some(cut),
            Panel::Lacking(_) => None,
        })
    }

    /// Also the blocks in between, with one row for a genome and in the order of the genomes.
    pub fn with_insertions(&self, target: &Target) -> Vec<Panel> {
        let mut panels = Self::along(target, |positions| {
            self.insert_between(self.panels(target.contig, positions, false))
        });
        for panel in &mut panels {
            if let Panel::Cut(Cut { block, rows, .. }) = panel {
                rows.sort_by_key(|&row| self.alignment.blocks[*block].row(row).genome);
            }
        }
        panels
    }

    /// `forward` gives the panels of some positions on the forward strand.
    fn along(target: &Target, forward: impl Fn(&Range<usize>) -> Vec<Panel>) -> Vec<Panel> {
        let mut all = Vec::new();
        for part in &target.parts {
            let mut panels = forward(&part.positions);
            if part.reverse {
                panels.reverse();
                for panel in &mut panels {
                    if let Panel::Cut(cut) = panel {
                        cut.is_flipped = !cut.is_flipped;
                    }
                }
            }
            all.extend(panels);
        }
        all
    }

    fn panels(&self, contig: usize, positions: &Range<usize>, with_copies: bool) -> Vec<Panel> {
        let (alignment, genome) = (
            self.alignment,
            self.alignment.catalog.contigs[contig].genome,
        );
        let lacking =
            |bases: usize| (bases > 0 && self.is_kept[genome]).then_some(Panel::Lacking(bases));
        let (mut panels, mut done) = (Vec::new(), positions.start);
        for (place, guide) in self.tracks[genome].rows_at(alignment, contig, positions) {
            panels.extend(lacking(guide.start.saturating_sub(done)));
            done = guide.end();
            let block = &alignment.blocks[place.block()];
            let own = block.columns_of(place.row(), &guide.bases_at(positions));
            // Where the region goes on, the columns beyond the row's last base are insertions.
            let mut goes_on = [positions.start < guide.start, guide.end() < positions.end];
            goes_on.rotate_left(usize::from(guide.reverse));
            let columns = if goes_on[0] { 0 } else { own.start }..if goes_on[1] {
                block.width
            } else {
                own.end
            };
            let is_shown = |row: Row| with_copies || !row.copy && row.genome != genome;
            let others =
                (0..block.depth()).filter(|&row| row != place.row() && is_shown(block.row(row)));
            let rows = [place.row()]
                .into_iter()
                .chain(others)
                .filter(|&row| self.is_kept[block.row(row).genome]);
            panels.extend(
                Cut::new(
                    alignment,
                    place.block(),
                    rows.collect(),
                    &columns,
                    guide.reverse,
                )
                .map(Panel::Cut),
            );
        }
        panels.extend(lacking(positions.end.saturating_sub(done)));
        panels
    }

    /// Adds what each genome has between two of its rows that follow one another both in the panels
    /// and, among the panels' rows, on its contig.
    fn insert_between(&self, panels: Vec<Panel>) -> Vec<Panel> {
        let alignment = self.alignment;
        let mut parts = Vec::new();
        for (number, panel) in panels.iter().enumerate() {
            if let Panel::Cut(cut) = panel {
                parts.extend(
                    cut.parts(&alignment.blocks[cut.block])
                        .map(|part| (number, part)),
                );
            }
        }
        parts.sort_by_key(|(_, part)| part.genome);
        let mut insertions = Vec::from_iter(panels.iter().map(|_| Vec::new()));
        for own in parts.chunk_by(|a, b| a.1.genome == b.1.genome) {
            let mut starts = Vec::from_iter(own.iter().map(|(_, part)| (part.contig, part.start)));
            starts.sort_unstable();
            for (&(number, left), &(_, right)) in own.iter().zip(&own[1..]) {
                let (first, second) = if left.reverse {
                    (right, left)
                } else {
                    (left, right)
                };
                let next = starts
                    .get(starts.partition_point(|&start| start <= (first.contig, first.start)));
                let skipped = first.end()..second.start;
                if (left.contig, left.reverse) == (right.contig, right.reverse)
                    && next == Some(&(second.contig, second.start))
                    && skipped.len() <= LONGEST_INSERTION
                {
                    self.insert(&left, &skipped, &mut insertions[number]);
                }
            }
        }
        let cut = |Insertion {
                       block,
                       is_flipped,
                       rows,
                   }| {
            Cut::new(
                alignment,
                block,
                rows,
                &(0..alignment.blocks[block].width),
                is_flipped,
            )
            .map(Panel::Cut)
        };
        let all = panels.into_iter().zip(insertions);
        all.flat_map(|(panel, after)| [panel].into_iter().chain(after.into_iter().filter_map(cut)))
            .collect()
    }

    /// Puts the rows that follow `flank` among those of other genomes. They share a block wherever
    /// that keeps their order.
    fn insert(&self, flank: &Row, skipped: &Range<usize>, insertions: &mut Vec<Insertion>) {
        let mut rows = Vec::from_iter(self.tracks[flank.genome].rows_at(
            self.alignment,
            flank.contig,
            skipped,
        ));
        if flank.reverse {
            rows.reverse();
        }
        let mut at = 0;
        for (place, row) in rows {
            let (block, is_flipped) = (place.block(), row.reverse != flank.reverse);
            let is_same =
                |other: &Insertion| (other.block, other.is_flipped) == (block, is_flipped);
            match insertions[at..].iter().position(is_same) {
                Some(later) => at += later,
                None => insertions.insert(
                    at,
                    Insertion {
                        block,
                        is_flipped,
                        rows: Vec::new(),
                    },
                ),
            }
            insertions[at].rows.push(place.row());
            at += 1;
        }
    }
}
