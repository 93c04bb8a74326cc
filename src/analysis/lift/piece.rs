//! The collinear stretches that a feature becomes.

use std::ops::Range;

use crate::analysis::projection::{Run, chains, guide_hull, hull, runs_within};
use crate::formats::maf::Catalog;
use crate::formats::spans::shifted;

/// A longer indel splits a feature. Insertion sequences, the smallest mobile elements, are longer.
const LONGEST_GAP: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Whole,
    /// One piece, which lacks an end.
    Trimmed,
    Split,
    Lost,
}

impl Outcome {
    pub const ALL: [Self; 4] = [Self::Whole, Self::Trimmed, Self::Split, Self::Lost];

    /// `parts` are the feature's positions.
    pub fn of(pieces: &[Piece], parts: &[Range<usize>]) -> Self {
        let bases: usize = parts.iter().map(Range::len).sum();
        match pieces {
            [] => Self::Lost,
            [piece] if piece.source().len() >= bases => Self::Whole,
            [_] => Self::Trimmed,
            _ => Self::Split,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Whole => "whole",
            Self::Trimmed => "trimmed",
            Self::Split => "split",
            Self::Lost => "lost",
        }
    }
}

pub(super) struct Piece {
    pub contig: usize,
    /// Their positions count along the two contigs, and for the guide on past the end of a circle.
    runs: Vec<Run>,
}

impl Piece {
    pub fn is_reverse(&self) -> bool {
        self.runs[0].reverse
    }

    /// The feature's positions that it stands for.
    pub fn source(&self) -> Range<usize> {
        guide_hull(&self.runs)
    }

    pub fn positions(&self) -> Range<usize> {
        hull(&self.runs)
    }

    pub fn aligned(&self) -> usize {
        self.runs.iter().map(|run| run.length).sum()
    }

    /// Where some of the feature's positions lie in it, if any does.
    pub fn lift(&self, positions: &Range<usize>) -> Option<Range<usize>> {
        let runs = runs_within(&self.runs, positions);
        (!runs.is_empty()).then(|| hull(&runs))
    }

    /// Where the point before a position lies, if the piece is a base beside that point.
    pub fn point(&self, position: usize) -> usize {
        let is_before = (self.source().start == position) != self.is_reverse();
        self.positions().start + usize::from(!is_before)
    }
}

/// The pieces of some parts of a contig, along `runs`. A part without a base goes with the base
/// after it, or at the contig's end with the one before.
pub(super) fn pieces(
    catalog: &Catalog,
    runs: &[Run],
    contig: usize,
    parts: &[Range<usize>],
) -> Vec<Piece> {
    let (guide, mut pieces) = (&catalog.contigs[contig], Vec::new());
    for (laps, part) in parts.iter().enumerate() {
        let start = part.start.min(guide.length.saturating_sub(1));
        let inside = runs_within(
            runs,
            &shifted(&(start..part.end.max(start + 1)), guide.offset),
        );
        for chain in chains(&inside, LONGEST_GAP) {
            let mut runs = chain.to_vec();
            for run in &mut runs {
                run.guide_start = run.guide_start - guide.offset + laps * guide.length;
                run.start -= catalog.contigs[run.contig].offset;
            }
            pieces.push(Piece {
                contig: chain[0].contig,
                runs,
            });
        }
    }
    pieces
}
