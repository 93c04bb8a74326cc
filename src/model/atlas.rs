//! One coordinate system for all genomes.
//!
//! The contigs lie on one axis, genome after genome and far apart, so that nothing short spans
//! two of them. A base at `p` has its complement at `-p - 1`: the reverse strand is the negative
//! half of the axis, and it too is read from low to high.

use crate::model::PackedGenome;
use crate::sequence::Packed;
use std::ops::{Range, RangeInclusive};

/// Half-open positions on one strand.
pub(crate) type Span = Range<i64>;

/// Wider than any gap or flank that a stage looks across.
const CONTIG_SPACING: i64 = 1 << 20;

/// Imagined bases of each kind, which give a GC content to a genome with hardly any.
const PSEUDOCOUNT: u64 = 5;
/// A more extreme GC content would make the rare bases' scores huge.
const GC_CONTENTS: RangeInclusive<f64> = 0.1..=0.9;

pub(crate) fn length(span: &Span) -> i64 {
    span.end - span.start
}

/// The same bases on the other strand.
pub(crate) fn opposite(span: &Span) -> Span {
    -span.end..-span.start
}

/// The same bases on the forward strand.
pub(crate) fn forward(span: &Span) -> Span {
    if span.start < 0 {
        opposite(span)
    } else {
        span.clone()
    }
}

/// The same base on the forward strand.
pub(crate) fn forward_position(position: i64) -> i64 {
    position.max(!position)
}

/// Where a contig starts, after one that ends at `end`; the first one starts after 0.
pub(crate) fn next_contig_start(end: i64) -> i64 {
    end + CONTIG_SPACING
}

/// The places of contigs with these lengths, as the first genome of an atlas.
pub(crate) fn spans_for(lengths: impl Iterator<Item = usize>) -> Vec<Span> {
    let mut end = 0;
    let place = |len: usize| {
        let start = next_contig_start(end);
        end = start + len as i64;
        start..end
    };
    lengths.map(place).collect()
}

/// The share of G and C, kept away from 0 and 1.
pub(crate) fn gc_content<'a>(contigs: impl Iterator<Item = &'a Packed>) -> f64 {
    let (mut gc, mut all) = (2 * PSEUDOCOUNT, 4 * PSEUDOCOUNT);
    for [a, c, g, t] in contigs.map(Packed::composition) {
        gc += c + g;
        all += a + c + g + t;
    }
    (gc as f64 / all as f64).clamp(*GC_CONTENTS.start(), *GC_CONTENTS.end())
}

pub(crate) struct PlacedContig {
    pub genome: usize,
    pub span: Span,
    bases: Packed,
}

pub(crate) struct PlacedGenome {
    /// From the first contig to the last, spacing included.
    pub span: Span,
    pub bases: u64,
    contigs: Range<usize>,
}

pub(crate) struct Atlas {
    pub genomes: Vec<PlacedGenome>,
    pub contigs: Vec<PlacedContig>,
}

impl Atlas {
    pub fn new(genomes: Vec<PackedGenome>) -> Self {
        let mut atlas = Self {
            genomes: Vec::new(),
            contigs: Vec::new(),
        };
        let mut next = next_contig_start(0);
        for (index, genome) in genomes.into_iter().enumerate() {
            let (start, first_contig, mut bases) = (next, atlas.contigs.len(), 0);
            for contig in genome.contigs {
                let span = next..next + contig.bases.len() as i64;
                next = next_contig_start(span.end);
                bases += contig.bases.len() as u64;
                atlas.contigs.push(PlacedContig {
                    genome: index,
                    span,
                    bases: contig.bases,
                });
            }
            atlas.genomes.push(PlacedGenome {
                span: start..next - CONTIG_SPACING,
                bases,
                contigs: first_contig..atlas.contigs.len(),
            });
        }
        atlas
    }

    pub fn contigs_of(&self, genome: usize) -> &[PlacedContig] {
        &self.contigs[self.genomes[genome].contigs.clone()]
    }

    pub fn spans_of(&self, genome: usize) -> Vec<Span> {
        let contigs = self.contigs_of(genome).iter();
        contigs.map(|contig| contig.span.clone()).collect()
    }

    /// The index of the contig that holds a position of either strand.
    pub fn contig_index(&self, position: i64) -> usize {
        index_among(&self.contigs, position)
    }

    pub fn contig_at(&self, position: i64) -> &PlacedContig {
        &self.contigs[self.contig_index(position)]
    }

    /// A faster [`Self::contig_at`], for when the genome is known.
    pub fn contig_in(&self, genome: usize, position: i64) -> &PlacedContig {
        let contigs = self.contigs_of(genome);
        &contigs[index_among(contigs, position)]
    }

    pub fn genome_at(&self, position: i64) -> usize {
        self.contig_at(position).genome
    }

    /// The bases of a span, which is not empty.
    pub fn bases(&self, span: &Span) -> Vec<u8> {
        self.contig_at(span.start).bases(span)
    }

    /// That of the first genome.
    pub fn gc_content(&self) -> f64 {
        gc_content(self.contigs_of(0).iter().map(|contig| &contig.bases))
    }
}

fn index_among(contigs: &[PlacedContig], position: i64) -> usize {
    contigs.partition_point(|contig| contig.span.end <= forward_position(position))
}

impl PlacedContig {
    pub fn bases(&self, span: &Span) -> Vec<u8> {
        let mut bases = Vec::new();
        self.push_bases(span, &mut bases);
        bases
    }

    pub fn push_bases(&self, span: &Span, out: &mut Vec<u8>) {
        let Span { start, end } = forward(span);
        let range = (start - self.span.start) as usize..(end - self.span.start) as usize;
        self.bases.push_bases(range, span.start < 0, out);
    }
}
