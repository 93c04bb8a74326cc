//! The string that an index is built on.

use crate::model::atlas::{Atlas, Span, length, opposite};
use crate::model::homology::slice;
use crate::sequence::dna::{self, AMBIGUOUS};

/// Neither byte occurs in a query, so no match crosses a stretch's end or an ambiguous base.
/// Both sort before the letters.
const SEPARATOR: u8 = b'#';
const MASKED: u8 = b'?';

/// Stretches of the atlas joined into one string, with their reverse complements behind them.
pub(crate) struct Text {
    pub bytes: Vec<u8>,
    pieces: Vec<Piece>,
}

/// One strand of one stretch.
pub(crate) struct Piece {
    /// Where it lies in the text.
    pub span: Span,
    /// Added to a text position, gives the atlas position.
    pub to_atlas: i64,
}

impl Text {
    pub fn new(atlas: &Atlas, stretches: &[Span], both_strands: bool) -> Self {
        let reversed = stretches.iter().filter(|_| both_strands).map(opposite);
        let strands: Vec<Span> = stretches.iter().cloned().chain(reversed).collect();
        let size: i64 = strands.iter().map(|span| length(span) + 1).sum();
        let mut bytes = Vec::with_capacity(size as usize);
        let mut pieces = Vec::with_capacity(strands.len());
        for span in &strands {
            let start = bytes.len();
            atlas.contig_at(span.start).push_bases(span, &mut bytes);
            let added = &mut bytes[start..];
            if dna::unambiguous(added) < added.len() {
                let ambiguous = added.iter_mut().filter(|b| dna::code(**b) == AMBIGUOUS);
                ambiguous.for_each(|base| *base = MASKED);
            }
            pieces.push(Piece {
                span: start as i64..bytes.len() as i64,
                to_atlas: span.start - start as i64,
            });
            bytes.push(SEPARATOR);
        }
        Self { bytes, pieces }
    }

    pub fn piece_at(&self, position: i64) -> &Piece {
        &self.pieces[self.pieces.partition_point(|p| p.span.end <= position)]
    }

    pub fn bases(&self, piece: &Piece) -> &[u8] {
        slice(&self.bytes, piece.span.clone())
    }
}
