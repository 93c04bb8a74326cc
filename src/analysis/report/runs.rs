//! Joins the blocks along a contig into collinear runs.

use std::ops::Range;

use crate::formats::maf::Row;

/// Rows of one contig that follow one another in the reference too, or that the reference lacks.
pub(super) struct Run {
    /// From its first base to its last, as one row.
    pub own: Row,
    /// The same in the reference, on the strand that faces the contig's forward one.
    pub guide: Option<Row>,
    pub blocks: usize,
    /// The size of its longest row, and that row's block.
    pub longest: (usize, usize),
    /// The fewest genomes that one of its blocks has, and the most.
    pub depths: [usize; 2],
}

impl Run {
    fn leads_to(&self, next: &Self, tolerance: usize) -> bool {
        match (self.guide, next.guide) {
            (None, None) => true,
            (Some(a), Some(b)) if (a.contig, a.reverse) == (b.contig, b.reverse) => {
                let (first, second) = if a.reverse { (b, a) } else { (a, b) };
                (first.end()..=first.end() + tolerance).contains(&second.start)
            }
            _ => false,
        }
    }

    fn extend(&mut self, next: &Self) {
        let cover = |row: &mut Row, other: &Row| {
            let Range { start, end } = row.start.min(other.start)..row.end().max(other.end());
            (row.start, row.size) = (start, end - start);
        };
        cover(&mut self.own, &next.own);
        if let (Some(guide), Some(other)) = (&mut self.guide, &next.guide) {
            cover(guide, other);
        }
        self.blocks += next.blocks;
        self.longest = self.longest.max(next.longest);
        self.depths = [
            self.depths[0].min(next.depths[0]),
            self.depths[1].max(next.depths[1]),
        ];
    }
}

/// Takes a genome's runs in order. One goes on over up to `tolerance` bases of either genome, and
/// hides the runs in those if they are less than what they part.
pub(super) fn join(pieces: impl IntoIterator<Item = Run>, tolerance: usize) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for piece in pieces {
        let is_near = |run: &&Run| {
            run.own.contig == piece.own.contig && piece.own.start - run.own.end() <= tolerance
        };
        let mut hidden = 0;
        let behind = runs.iter().rev().take_while(is_near).position(|run| {
            let between = hidden;
            hidden += run.own.size;
            between < run.own.size + piece.own.size && run.leads_to(&piece, tolerance)
        });
        match behind.map(|behind| runs.len() - 1 - behind) {
            Some(at) => {
                runs.truncate(at + 1);
                runs[at].extend(&piece);
            }
            None => runs.push(piece),
        }
    }
    runs
}
