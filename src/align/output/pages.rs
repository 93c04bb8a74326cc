//! Writes any blocks that can be rendered some rows at a time.

use crate::align::batches::by_size;
use crate::formats::maf::writer::{self, RowHead};
use crate::model::Progress;
use crate::model::atlas::{Span, forward, length};
use rayon::prelude::*;
use std::io::{self, Write};
use std::ops::Range;

/// The text is held in batches of about this many characters for each thread, so that it is still
/// in the cache when it is written.
const TEXT_BATCH: usize = 1 << 20;
/// One thread renders about this many characters at a time.
const PIECE: usize = 512 << 10;
/// About how many characters precede a row's text.
const ROW_HEAD: usize = 64;

/// Numbered blocks.
pub(crate) trait Pages: Sync {
    /// Each one's rows and columns.
    fn shapes(&self) -> impl Iterator<Item = (usize, i64)>;
    /// Appends some of a block's `s` lines.
    fn push_rows(&self, block: usize, rows: Range<usize>, text: &mut Vec<u8>);
}

/// Some rows of one block.
struct Piece {
    block: usize,
    rows: Range<usize>,
    is_last: bool,
    size: usize,
}

/// Appends a row as far as its text. Its bases are `span`, which lies in `contig`.
pub(crate) fn push_head(
    genome: &str,
    (name, contig): &(String, Span),
    span: &Span,
    text: &mut Vec<u8>,
) {
    let head = RowHead {
        genome,
        contig: name,
        start: match span.start < 0 {
            true => contig.end - forward(span).end,
            false => span.start - contig.start,
        },
        size: length(span),
        reverse: span.start < 0,
        contig_length: length(contig),
    };
    head.push(text);
}

/// Writes a whole MAF. Blocks are rendered on rayon's current thread pool.
pub(crate) fn write_pages(
    header: String,
    pages: &impl Pages,
    mut out: impl Write,
    progress: &dyn Progress,
) -> io::Result<()> {
    let mut pieces = Vec::new();
    for (block, (rows, columns)) in pages.shapes().enumerate() {
        let row_size = columns as usize + ROW_HEAD;
        let step = PIECE.div_ceil(row_size);
        pieces.extend((0..rows).step_by(step).map(|start| Piece {
            block,
            rows: start..rows.min(start + step),
            is_last: start + step >= rows,
            size: row_size * step.min(rows - start),
        }));
    }
    let size = |piece: &Piece| piece.size;
    let render = |group: &&[Piece]| {
        let mut text = Vec::with_capacity(group.iter().map(size).sum());
        for piece in *group {
            if piece.rows.start == 0 {
                text.extend_from_slice(writer::BLOCK_START);
            }
            pages.push_rows(piece.block, piece.rows.clone(), &mut text);
            if piece.is_last {
                text.extend_from_slice(writer::BLOCK_END);
            }
        }
        text
    };
    let batches: Vec<&[Piece]> = by_size(
        &pieces,
        TEXT_BATCH * (2 * rayon::current_num_threads() - 1),
        size,
    )
    .collect();
    progress.stage("writing", batches.len() as u64);
    let mut unwritten = vec![header.into_bytes()];
    for batch in batches {
        let groups: Vec<&[Piece]> = by_size(batch, PIECE, size).collect();
        unwritten = write_during(&mut out, &mut unwritten, || {
            groups.par_iter().map(render).collect()
        })?;
        progress.advance(1);
    }
    unwritten.iter().try_for_each(|text| out.write_all(text))?;
    out.write_all(writer::FOOTER.as_bytes())?;
    out.flush()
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
