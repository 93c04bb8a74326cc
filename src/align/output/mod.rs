//! Lays out and renders blocks in parallel, and writes them in order.

mod maf;
mod tally;

use crate::align::alignment::Alignment;
use crate::align::batches::by_size;
use crate::align::blocks::{Block, Layout, Refiner};
use crate::align::summary::Summary;
use crate::formats::maf::writer;
use crate::model::Progress;
use rayon::prelude::*;
use std::io::{self, Write};
use std::ops::Range;
use tally::Tally;

/// Blocks are laid out in batches of about this many characters, and their text is held in
/// smaller ones, so the memory doesn't grow with the alignment.
const LAYOUT_BATCH: usize = 64 << 20;
const TEXT_BATCH: usize = 8 << 20;
/// One thread renders about this many characters at a time.
const PIECE: usize = 256 << 10;

/// Some rows of one block.
struct Piece<'a> {
    block: &'a Block,
    layout: &'a Layout,
    rows: Range<usize>,
}

impl Alignment {
    /// Writes MAF, ending with `##eof maf`. Blocks are refined as they are written, on rayon's
    /// current thread pool. `out` gets large writes and needs no buffer.
    pub fn write_maf(&self, mut out: impl Write, progress: &dyn Progress) -> io::Result<Summary> {
        write_maf(self, &mut out, progress)
    }
}

fn write_maf(
    alignment: &Alignment,
    out: &mut impl Write,
    progress: &dyn Progress,
) -> io::Result<Summary> {
    let &Alignment {
        ref atlas,
        ref routes,
        ref blocks,
        ref options,
        references,
    } = alignment;
    progress.stage("refining and writing", blocks.len() as u64);
    out.write_all(maf::header(atlas, options, references).as_bytes())?;
    let refiner = Refiner::new(atlas, routes);
    let mut tally = Tally::new(atlas, routes, references);
    let mut unwritten: Vec<Vec<u8>> = Vec::new();
    for batch in by_size(blocks, LAYOUT_BATCH, |block| {
        block.width as usize * block.rows.len()
    }) {
        let lay_out = |block| {
            let layout = refiner.lay_out(block);
            let counts = tally::count(block, &layout, atlas.genomes.len());
            (layout, counts)
        };
        let laid_out = write_during(out, &mut unwritten, || -> Vec<_> {
            batch.par_iter().with_max_len(1).map(lay_out).collect()
        })?;
        let mut pieces = Vec::new();
        for (block, (layout, counts)) in batch.iter().zip(&laid_out) {
            tally.add(block, counts);
            let (rows, step) = (block.rows.len(), PIECE.div_ceil(layout.width as usize));
            let piece = |start| Piece {
                block,
                layout,
                rows: start..rows.min(start + step),
            };
            pieces.extend((0..rows).step_by(step).map(piece));
        }
        let size = |piece: &Piece| (piece.layout.width as usize + 64) * piece.rows.len();
        for pieces in by_size(&pieces, TEXT_BATCH, size) {
            let groups: Vec<&[Piece]> = by_size(pieces, PIECE, size).collect();
            let render = |group: &&[Piece]| {
                let mut text = Vec::with_capacity(group.iter().map(size).sum());
                for piece in *group {
                    maf::push_rows(
                        atlas,
                        piece.block,
                        piece.layout,
                        piece.rows.clone(),
                        &mut text,
                    );
                }
                text
            };
            unwritten = write_during(out, &mut unwritten, || {
                groups.par_iter().map(render).collect()
            })?;
        }
        progress.advance(batch.len() as u64);
    }
    unwritten.iter().try_for_each(|text| out.write_all(text))?;
    out.write_all(writer::FOOTER.as_bytes())?;
    out.flush()?;
    Ok(tally.finish())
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
