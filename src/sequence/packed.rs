//! A sequence held as copies from earlier ones, and its substitutions in those.

use crate::sequence::{dna, kernels};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// Bases that were new when they were packed.
pub(super) type Source = Arc<Vec<u8>>;

/// Upper-case IUPAC codes, at most 2³⁰. How they are held changes nothing but the memory.
#[derive(Clone, Default)]
pub(crate) struct Packed {
    /// In order, with no gaps.
    pieces: Vec<Piece>,
    /// In order: a position, and in the two lowest bits the code of the base that stands there.
    substitutions: Vec<u32>,
    len: u32,
    /// How often each of `ACGT` occurs, before any turning.
    composition: [u32; 4],
    is_turned: bool,
}

#[derive(Clone)]
struct Piece {
    start: u32,
    /// How many substitutions lie before it.
    substitutions: u32,
    /// Where it starts in the source; a base at `p` there has its complement at `-p - 1`.
    from: i64,
    source: Source,
}

impl Packed {
    /// Holds the bases as they are.
    pub fn plain(bases: Vec<u8>) -> Self {
        let mut packed = Self::empty_for(&bases);
        packed.push_copy(0, &Arc::new(bases), 0);
        packed
    }

    /// For these bases, with their pieces still to be added from left to right.
    pub(super) fn empty_for(bases: &[u8]) -> Self {
        Self {
            len: bases.len() as u32,
            composition: dna::composition(bases).map(|count| count as u32),
            ..Self::default()
        }
    }

    pub(super) fn push_copy(&mut self, start: usize, source: &Source, from: i64) {
        self.pieces.push(Piece {
            start: start as u32,
            substitutions: self.substitutions.len() as u32,
            from,
            source: source.clone(),
        });
    }

    /// `base` is one of `ACGT`, and lies in the last piece.
    pub(super) fn push_substitution(&mut self, position: usize, base: u8) {
        self.substitutions
            .push((position << 2 | dna::code(base)) as u32);
    }

    /// Returns the bytes that it holds besides its sources.
    pub(super) fn shrink(&mut self) -> usize {
        self.pieces.shrink_to_fit();
        self.substitutions.shrink_to_fit();
        size_of_val(&self.pieces[..]) + size_of_val(&self.substitutions[..])
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// How often each of `ACGT` occurs.
    pub fn composition(&self) -> [u64; 4] {
        let mut counts = self.composition.map(u64::from);
        if self.is_turned {
            counts.reverse();
        }
        counts
    }

    /// How many bases are not one of `ACGT`.
    pub fn ambiguous(&self) -> u64 {
        u64::from(self.len - self.composition.iter().sum::<u32>())
    }

    /// Makes it its reverse complement.
    pub fn turn(&mut self) {
        self.is_turned = !self.is_turned;
    }

    pub fn to_vec(&self) -> Vec<u8> {
        let mut bases = Vec::new();
        self.push_bases(0..self.len(), false, &mut bases);
        bases
    }

    /// As [`Self::to_vec`], with no copy if it is [`Self::plain`].
    pub fn into_vec(mut self) -> Vec<u8> {
        let is_whole = |piece: &Piece| piece.from == 0 && piece.source.len() == self.len();
        match &self.pieces[..] {
            [piece] if is_whole(piece) && self.substitutions.is_empty() && !self.is_turned => {
                Arc::unwrap_or_clone(self.pieces.remove(0).source)
            }
            _ => self.to_vec(),
        }
    }

    /// Appends some bases, or their reverse complement.
    pub fn push_bases(&self, range: Range<usize>, reversed: bool, out: &mut Vec<u8>) {
        let Range { start, end } = match self.is_turned {
            true => self.len() - range.end..self.len() - range.start,
            false => range,
        };
        let before = out.len();
        out.reserve(end - start);
        let first = (self
            .pieces
            .partition_point(|piece| piece.start as usize <= start))
        .saturating_sub(1);
        let (mut at, mut next) = (start, first);
        while at < end {
            let piece = &self.pieces[next];
            next += 1;
            let until = self
                .pieces
                .get(next)
                .map_or(end, |next| end.min(next.start as usize));
            let (from, len) = (piece.from + (at - piece.start as usize) as i64, until - at);
            match from < 0 {
                true => kernels::push_reverse_complement(
                    &piece.source[-from as usize - len..][..len],
                    out,
                ),
                false => out.extend_from_slice(&piece.source[from as usize..][..len]),
            }
            at = until;
        }
        let passed = |piece: usize| {
            self.pieces
                .get(piece)
                .map_or(self.substitutions.len(), |piece| {
                    piece.substitutions as usize
                })
        };
        let near = &self.substitutions[passed(first)..passed(next)];
        let inside = near[near.partition_point(|&next| (next as usize >> 2) < start)..].iter();
        let bases = &mut out[before..];
        for &substitution in inside {
            match bases.get_mut((substitution as usize >> 2) - start) {
                Some(base) => *base = b"ACGT"[substitution as usize & 3],
                None => break,
            }
        }
        if reversed != self.is_turned {
            kernels::reverse_complement(bases);
        }
    }
}

impl fmt::Debug for Packed {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} bases", self.len)
    }
}
