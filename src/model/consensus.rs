//! An alignment of relatives, read as one genome.

use crate::model::atlas::{Span, forward, forward_position, length, opposite, spans_for};
use crate::model::homology::slice;
use crate::sequence::kernels;

/// A stretch of columns: a letter for each, and how many genomes have a base there, up to 255.
#[derive(Default)]
pub(crate) struct Letters {
    pub bases: Vec<u8>,
    pub depths: Vec<u8>,
}

/// Every column of some aligned genomes, once, in an order that most of them follow. The contigs
/// are placed like those of an atlas's first genome, and both strands are at hand.
pub(crate) struct Consensus {
    spans: Vec<Span>,
    contigs: Vec<Letters>,
    reversed: Vec<Vec<u8>>,
}

impl Consensus {
    pub fn new(contigs: Vec<Letters>) -> Self {
        let reverse = |contig: &Letters| {
            let mut bases = Vec::new();
            kernels::push_reverse_complement(&contig.bases, &mut bases);
            bases
        };
        Self {
            spans: spans_for(contigs.iter().map(|contig| contig.bases.len())),
            reversed: contigs.iter().map(reverse).collect(),
            contigs,
        }
    }

    /// The contigs, on the forward strand.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    pub fn columns(&self) -> i64 {
        self.spans.iter().map(length).sum()
    }

    fn index(&self, position: i64) -> usize {
        let position = forward_position(position);
        self.spans.partition_point(|span| span.end <= position)
    }

    /// The contig that holds a position, on that position's strand.
    pub fn contig(&self, position: i64) -> Span {
        let span = &self.spans[self.index(position)];
        if position < 0 {
            opposite(span)
        } else {
            span.clone()
        }
    }

    pub fn bases(&self, span: Span) -> &[u8] {
        if span.is_empty() {
            return &[];
        }
        let index = self.index(span.start);
        let (bases, origin) = match span.start < 0 {
            true => (&self.reversed[index], -self.spans[index].end),
            false => (&self.contigs[index].bases, self.spans[index].start),
        };
        slice(bases, span.start - origin..span.end - origin)
    }

    /// Appends the depths along a span of either strand.
    pub fn push_depths(&self, span: &Span, out: &mut Vec<u8>) {
        if span.is_empty() {
            return;
        }
        let (index, Span { start, end }) = (self.index(span.start), forward(span));
        let origin = self.spans[index].start;
        let depths = slice(&self.contigs[index].depths, start - origin..end - origin);
        if span.start < 0 {
            out.extend(depths.iter().rev());
        } else {
            out.extend_from_slice(depths);
        }
    }

    pub fn into_bases(self) -> impl Iterator<Item = Vec<u8>> {
        self.contigs.into_iter().map(|contig| contig.bases)
    }
}
