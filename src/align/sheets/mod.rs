//! Cuts a row of columns into the blocks of the output, and counts what the summary needs.

mod cuts;
mod tally;
#[cfg(test)]
mod tests;

pub(super) use tally::Counts;

use crate::align::blocks::FREE_GAP;
use crate::model::atlas::Span;
use crate::model::homology::{Run, target_hull};
use cuts::Presence;
use tally::Tally;

/// Takes the *tracks*, each the bases of one genome, in the order of the summary's genomes.
pub(super) struct Cutter {
    width: i64,
    gap_free: bool,
    tally: Tally,
    presences: Vec<Presence>,
    tracks: u32,
    /// The last genome, how many tracks it has had, and their columns.
    genome: u32,
    copies: usize,
    columns: Vec<Span>,
}

impl Cutter {
    pub fn new(width: i64, gap_free: bool) -> Self {
        Self {
            width,
            gap_free,
            tally: Tally::new(width),
            presences: Vec::new(),
            tracks: 0,
            genome: 0,
            copies: 0,
            columns: Vec::new(),
        }
    }

    /// `runs` lead from the genome to ascending columns.
    pub fn add_track(&mut self, genome: u32, runs: &[Run]) {
        if genome != self.genome {
            self.count_genome();
        }
        (self.genome, self.copies) = (genome, self.copies + 1);
        self.columns
            .extend(runs.iter().map(|run| run.target_span()));
        let (track, widest) = (self.tracks, if self.gap_free { 0 } else { FREE_GAP });
        for passage in runs.chunk_by(|a, b| a.query_end() == b.query) {
            let dense = passage.chunk_by(|a, b| b.target - a.target_end() <= widest);
            self.presences
                .extend(dense.enumerate().map(|(index, runs)| Presence {
                    track,
                    continues: index > 0,
                    columns: target_hull(runs),
                }));
        }
        self.tracks += 1;
    }

    fn count_genome(&mut self) {
        if self.copies > 0 {
            self.tally.add(
                self.genome,
                &mut self.columns,
                std::mem::take(&mut self.copies),
            );
            self.columns.clear();
        }
    }

    /// The sheets' columns in no order, each with the tracks that may have bases there, in order.
    pub fn finish(mut self, genomes: usize) -> (Vec<(Span, Vec<u32>)>, Counts) {
        self.count_genome();
        let cut = if self.gap_free {
            cuts::cut_at_all_gaps
        } else {
            cuts::cut
        };
        (cut(self.width, &self.presences), self.tally.finish(genomes))
    }
}
