//! A genome, held as its differences from the consensus of its lineage.

use crate::model::atlas::{Span, forward, forward_position, opposite, spans_for};
use crate::model::hint::{Hint, gallop};
use crate::model::homology::{Run, inverted};
use crate::model::{Consensus, PackedGenome};
use crate::sequence::kernels::common_prefix;

pub(crate) struct Member {
    pub name: String,
    /// The genome of the atlas that is its consensus.
    pub lineage: usize,
    /// Their names, and their places on an axis of the member's own, on the strand of the input.
    pub contigs: Vec<(String, Span)>,
    /// From the consensus's forward strand to every base of the member, by query. The targets jump.
    runs: Vec<Run>,
    /// In order.
    differences: Vec<Difference>,
    /// For the contigs, the runs and the differences.
    hints: [Hint; 3],
}

/// Columns of the consensus in which the member has another letter, read along the consensus.
struct Difference {
    start: i64,
    len: u32,
    letter: u8,
}

impl Member {
    /// A member with no bases yet.
    pub fn new(genome: &PackedGenome, lineage: usize) -> Self {
        let names = genome.contigs.iter().map(|contig| contig.name.clone());
        let spans = spans_for(genome.contigs.iter().map(|contig| contig.bases.len()));
        Self {
            name: genome.name.clone(),
            lineage,
            contigs: names.zip(spans).collect(),
            runs: Vec::new(),
            differences: Vec::new(),
            hints: Default::default(),
        }
    }

    /// `runs` lead from the member to the consensus.
    pub fn set_runs(&mut self, runs: Vec<Run>) {
        self.runs = inverted(&runs);
    }

    pub fn set_differences(&mut self, genome: &PackedGenome, consensus: &Consensus) {
        let mut differences: Vec<Difference> = Vec::new();
        let mut unpacked = Vec::new();
        for run in &self.runs {
            let (index, Span { start, end }) =
                (self.contig_index(run.target), forward(&run.target_span()));
            let origin = self.contigs[index].1.start;
            let range = (start - origin) as usize..(end - origin) as usize;
            unpacked.clear();
            genome.contigs[index]
                .bases
                .push_bases(range, run.target < 0, &mut unpacked);
            let own = &unpacked[..];
            let common = consensus.bases(run.query_span());
            let mut at = common_prefix(own, common);
            while let Some(&letter) = own.get(at) {
                let len = own[at..].iter().take_while(|&&next| next == letter).count();
                differences.push(Difference {
                    start: run.query + at as i64,
                    len: len as u32,
                    letter,
                });
                at += len + common_prefix(&own[at + len..], &common[at + len..]);
            }
        }
        differences.shrink_to_fit();
        self.differences = differences;
    }

    /// Follows the consensus to its place in the atlas, `shift` further on.
    pub fn shift(&mut self, shift: i64) {
        self.runs.iter_mut().for_each(|run| run.query += shift);
        (self.differences.iter_mut()).for_each(|difference| difference.start += shift);
    }

    pub fn bases(&self) -> u64 {
        self.runs.iter().map(|run| run.len as u64).sum()
    }

    /// The index of the contig that holds a position of the member, on either strand.
    pub fn contig_index(&self, position: i64) -> usize {
        self.hints[0].partition_point(&self.contigs, |(_, span)| {
            span.end <= forward_position(position)
        })
    }

    /// The runs that overlap a stretch of the consensus's forward strand.
    fn runs_at(&self, span: &Span) -> &[Run] {
        let later = &self.runs
            [self.hints[1].partition_point(&self.runs, |run| run.query_end() <= span.start)..];
        &later[..gallop(later.len(), |at| {
            later[at].query < span.end && !span.is_empty()
        })]
    }

    /// Runs from a stretch of the consensus, on either strand, to the member.
    pub fn runs_from(&self, columns: &Span) -> Vec<Run> {
        let span = forward(columns);
        let mut runs = Vec::from_iter(
            self.runs_at(&span)
                .iter()
                .map(|run| run.within_query(&span)),
        );
        if columns.start < 0 {
            runs.reverse();
            runs.iter_mut().for_each(|run| *run = run.opposite());
        }
        runs
    }

    /// The member's bases in a stretch of the consensus that it crosses at most once.
    pub fn span_from(&self, columns: &Span) -> Span {
        let span = forward(columns);
        let inside = self.runs_at(&span);
        let Some((first, last)) = inside.first().zip(inside.last()) else {
            return 0..0;
        };
        let own = first.within_query(&span).target..last.within_query(&span).target_end();
        if columns.start < 0 {
            opposite(&own)
        } else {
            own
        }
    }

    /// Calls `change` with each part of a forward stretch of the consensus in which the member has
    /// another letter, or a `gap`.
    #[inline]
    pub fn for_each_change(&self, columns: &Span, gap: u8, mut change: impl FnMut(Span, u8)) {
        let mut done = columns.start;
        for run in self.runs_at(columns) {
            if done < run.query {
                change(done..run.query, gap);
            }
            done = run.query_end();
        }
        if done < columns.end {
            change(done..columns.end, gap);
        }
        let end = |difference: &Difference| difference.start + i64::from(difference.len);
        let first =
            self.hints[2].partition_point(&self.differences, |next| end(next) <= columns.start);
        for difference in self.differences[first..]
            .iter()
            .take_while(|next| next.start < columns.end)
        {
            change(difference.start..end(difference), difference.letter);
        }
    }
}
