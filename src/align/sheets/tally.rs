//! Counts what the closing summary needs, one joined block at a time.

use crate::align::summary::Summary;
use crate::model::atlas::Span;
use crate::model::intervals::unite;

/// How a column differs from the one before it. The counters wrap, and their sums are exact.
#[derive(Clone, Copy, Default)]
struct Change {
    bases: u32,
    genomes: u32,
}

pub(super) struct Tally {
    changes: Vec<Change>,
    /// The columns in which no genome so far has a base, in order.
    vacant: Vec<Span>,
    /// The other columns, each with the first genome that has a base there.
    owned: Vec<(Span, u32)>,
}

/// A block's part in the summary.
#[derive(Default)]
pub(crate) struct Counts {
    core_columns: u64,
    /// For some genomes: their bases that stand alone, and other bases in the columns they own.
    owners: Vec<(u32, [u64; 2])>,
}

impl Tally {
    pub fn new(width: i64) -> Self {
        Self {
            changes: vec![Change::default(); width as usize + 1],
            vacant: std::iter::once(0..width).collect(),
            owned: Vec::new(),
        }
    }

    /// Adds all the columns of a genome's bases, which come in order within each of its `copies`.
    /// Genomes are added in the summary's order.
    pub fn add(&mut self, genome: u32, columns: &mut Vec<Span>, copies: usize) {
        let mut mark = |columns: &[Span], bases: u32, genomes: u32| {
            for span in columns {
                for (at, sign) in [(span.start, 1), (span.end, u32::MAX)] {
                    let change = &mut self.changes[at as usize];
                    change.bases = change.bases.wrapping_add(bases * sign);
                    change.genomes = change.genomes.wrapping_add(genomes * sign);
                }
            }
        };
        mark(columns, 1, u32::from(copies == 1));
        if copies > 1 {
            unite(columns);
            mark(columns, 0, 1);
        }
        let (mut vacant, mut next) = (Vec::with_capacity(self.vacant.len()), 0);
        for &Span { mut start, end } in &self.vacant {
            while let Some(span) = columns.get(next).filter(|span| span.start < end) {
                if span.end > start {
                    vacant.extend(Some(start..span.start).filter(|span| !span.is_empty()));
                    self.owned
                        .push((start.max(span.start)..end.min(span.end), genome));
                    start = span.end;
                }
                if span.end > end {
                    break;
                }
                next += 1;
            }
            vacant.extend(Some(start..end).filter(|span| !span.is_empty()));
        }
        self.vacant = vacant;
    }

    pub fn finish(mut self, genomes: usize) -> Counts {
        let mut counts = Counts::default();
        let mut column = Change::default();
        for change in &mut self.changes {
            column.bases = column.bases.wrapping_add(change.bases);
            column.genomes = column.genomes.wrapping_add(change.genomes);
            counts.core_columns += u64::from(column.genomes as usize == genomes);
            *change = column;
        }
        for spans in self.owned.chunk_by(|a, b| a.1 == b.1) {
            let (mut alone, mut others) = (0, 0);
            for (span, _) in spans {
                for column in &self.changes[span.start as usize..span.end as usize] {
                    alone += u64::from(column.bases == 1);
                    others += u64::from(column.bases - 1);
                }
            }
            counts.owners.push((spans[0].1, [alone, others]));
        }
        counts
    }
}

impl Counts {
    /// `summary` starts with all bases aligned.
    pub fn add_to(&self, summary: &mut Summary) {
        summary.core_columns += self.core_columns;
        for &(genome, [alone, others]) in &self.owners {
            let genome = &mut summary.genomes[genome as usize];
            genome.aligned_bases -= alone;
            genome.anchored_bases += others;
        }
    }
}
