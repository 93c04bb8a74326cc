//! Renders the blocks in parallel, and writes them in order.

mod maf;

use crate::align::alignment::{Alignment, Sheet};
use crate::align::batches::by_size;
use crate::align::summary::Summary;
use crate::formats::maf::writer;
use crate::model::Progress;
use crate::model::atlas::length;
use rayon::prelude::*;
use std::io::{self, Write};
use std::ops::Range;

/// The text is held in batches of about this many characters, so that the memory doesn't grow with
/// the alignment.
const TEXT_BATCH: usize = 4 << 20;
/// One thread renders about this many characters at a time.
const PIECE: usize = 256 << 10;
/// About how many characters precede a row's text.
const ROW_HEAD: usize = 64;

/// Some rows of one block.
struct Piece<'a> {
    sheet: &'a Sheet,
    rows: Range<usize>,
}

impl Alignment {
    /// Writes MAF, ending with `##eof maf`. Blocks are rendered on rayon's current thread pool.
    /// `out` gets large writes and needs no buffer.
    pub fn write_maf(&self, mut out: impl Write, progress: &dyn Progress) -> io::Result<Summary> {
        let row_size = |sheet: &Sheet| length(&sheet.columns) as usize + ROW_HEAD;
        let size = |piece: &Piece| row_size(piece.sheet) * piece.rows.len();
        let mut pieces = Vec::new();
        for sheet in &self.sheets {
            let (rows, step) = (sheet.rows.len(), PIECE.div_ceil(row_size(sheet)));
            pieces.extend((0..rows).step_by(step).map(|start| Piece {
                sheet,
                rows: start..rows.min(start + step),
            }));
        }
        let render = |group: &&[Piece]| {
            let mut text = Vec::with_capacity(group.iter().map(size).sum());
            for piece in *group {
                maf::push_rows(self, piece.sheet, piece.rows.clone(), &mut text);
            }
            text
        };
        let batches: Vec<&[Piece]> = by_size(&pieces, TEXT_BATCH, size).collect();
        progress.stage("writing", batches.len() as u64);
        let mut unwritten = vec![maf::header(self).into_bytes()];
        for batch in batches {
            let groups: Vec<&[Piece]> = by_size(batch, PIECE, size).collect();
            unwritten = write_during(&mut out, &mut unwritten, || {
                groups.par_iter().map(render).collect()
            })?;
            progress.advance(1);
        }
        unwritten.iter().try_for_each(|text| out.write_all(text))?;
        out.write_all(writer::FOOTER.as_bytes())?;
        out.flush()?;
        Ok(self.summary.clone())
    }
}

/// Writes out `texts` on this thread while the others get on with `work`.
fn write_during<T: Send + Default>(
    out: &mut impl Write,
    texts: &mut Vec<Vec<u8>>,
    work: impl FnOnce() -> T + Send,
) -> io::Result<T> {
    let mut result = T::default();
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| result = work());
        texts.drain(..).try_for_each(|text| out.write_all(&text))
    })?;
    Ok(result)
}
