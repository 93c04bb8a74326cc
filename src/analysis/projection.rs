//! One genome in the coordinates of another, its *guide*.

use std::ops::Range;

use super::alignment::Alignment;
use super::sequence::Sequence;
use crate::sequence::kernels::push_reverse_complement;

/// Bases that face bases of the guide without a gap on either side, as far as that goes. Positions
/// count along each genome's joined contigs.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub guide_contig: usize,
    pub guide_start: usize,
    pub contig: usize,
    pub start: usize,
    pub length: usize,
    /// Whether the genome's positions fall as the guide's rise.
    pub reverse: bool,
    /// Its place among the runs along the genome.
    rank: usize,
}

impl Run {
    pub fn guide_positions(&self) -> Range<usize> {
        self.guide_start..self.guide_start + self.length
    }

    pub fn positions(&self) -> Range<usize> {
        self.start..self.start + self.length
    }

    /// The part that faces some of the guide's positions, which it must overlap.
    pub fn within(&self, guide: &Range<usize>) -> Self {
        let own = self.guide_positions();
        let (start, end) = (own.start.max(guide.start), own.end.min(guide.end));
        let skipped = if self.reverse {
            own.end - end
        } else {
            start - own.start
        };
        Self {
            guide_start: start,
            start: self.start + skipped,
            length: end - start,
            ..*self
        }
    }

    /// Appends its bases as they read along the guide.
    pub fn push_letters(&self, sequence: &Sequence, letters: &mut Vec<u8>) {
        let own = &sequence.letters[sequence.indexes(&self.positions())];
        match self.reverse {
            true => push_reverse_complement(own, letters),
            false => letters.extend_from_slice(own),
        }
    }

    /// The genome's positions between this run and the next along the guide, if the two are
    /// neighbours along the genome too.
    pub fn skipped_to(&self, next: &Self) -> Option<Range<usize>> {
        let (first, second) = if self.reverse {
            (next, self)
        } else {
            (self, next)
        };
        (self.course() == next.course() && first.rank + 1 == second.rank)
            .then_some(first.positions().end..second.start)
    }

    fn course(&self) -> (usize, usize, bool) {
        (self.guide_contig, self.contig, self.reverse)
    }
}

/// The runs of the two genomes' first rows, in the order of the guide.
pub(crate) fn project(alignment: &Alignment, guide: usize, genome: usize) -> Vec<Run> {
    let (mut runs, contigs) = (Vec::new(), &alignment.catalog.contigs);
    for (guide_place, place) in alignment.shared_places(guide, genome) {
        let block = &alignment.blocks[place.block()];
        let (guide_row, row) = (alignment.row(guide_place), alignment.row(place));
        let guide_runs = block.gapless_runs(guide_place.row(), &(0..block.width));
        let mut guide_runs = guide_runs.iter().peekable();
        let (mut guide_passed, mut passed) = (0, 0);
        for own in block.gapless_runs(place.row(), &(0..block.width)) {
            while let Some(&facing) = guide_runs.peek() {
                let both = own.start.max(facing.start)..own.end.min(facing.end);
                if !both.is_empty() {
                    let guide_skipped = guide_passed + both.start - facing.start;
                    let skipped = passed + both.start - own.start;
                    runs.push(Run {
                        guide_contig: guide_row.contig,
                        guide_start: contigs[guide_row.contig].offset
                            + guide_row.positions(guide_skipped, both.len()).start,
                        contig: row.contig,
                        start: contigs[row.contig].offset
                            + row.positions(skipped, both.len()).start,
                        length: both.len(),
                        reverse: row.reverse != guide_row.reverse,
                        rank: 0,
                    });
                }
                if facing.end > own.end {
                    break;
                }
                guide_passed += facing.len();
                guide_runs.next();
            }
            passed += own.len();
        }
    }
    runs.sort_by_key(|run| run.guide_start);
    runs.dedup_by(|next, kept| {
        let (first, second) = if kept.reverse {
            (*next, *kept)
        } else {
            (*kept, *next)
        };
        let is_seamless = kept.course() == next.course()
            && kept.guide_positions().end == next.guide_start
            && first.positions().end == second.start;
        if is_seamless {
            (kept.start, kept.length) = (first.start, kept.length + next.length);
        }
        is_seamless
    });
    let mut order = Vec::from_iter(0..runs.len());
    order.sort_by_key(|&index| runs[index].start);
    for (rank, index) in order.into_iter().enumerate() {
        runs[index].rank = rank;
    }
    runs
}

/// The parts of `runs` that face some of the guide's positions.
pub(crate) fn runs_within(runs: &[Run], guide: &Range<usize>) -> Vec<Run> {
    let later = &runs[runs.partition_point(|run| run.guide_positions().end <= guide.start)..];
    let inside = later
        .iter()
        .take_while(|run| run.guide_start < guide.end && !guide.is_empty());
    inside.map(|run| run.within(guide)).collect()
}

/// Cuts runs into chains of neighbours, with at most `longest_gap` bases of either genome between.
pub(crate) fn chains(runs: &[Run], longest_gap: usize) -> impl Iterator<Item = &[Run]> {
    runs.chunk_by(move |run, next| {
        let deleted = next.guide_start - run.guide_positions().end;
        run.skipped_to(next)
            .is_some_and(|skipped| skipped.len().max(deleted) <= longest_gap)
    })
}

/// The genome's positions from one end of a chain of neighbouring runs to the other.
pub(crate) fn hull(chain: &[Run]) -> Range<usize> {
    let (first, last) = (chain[0].positions(), chain[chain.len() - 1].positions());
    first.start.min(last.start)..first.end.max(last.end)
}

/// The same for the guide's positions.
pub(crate) fn guide_hull(chain: &[Run]) -> Range<usize> {
    chain[0].guide_start..chain[chain.len() - 1].guide_positions().end
}
