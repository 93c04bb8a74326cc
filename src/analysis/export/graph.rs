//! The variation graph of one block.
//!
//! The rows with the same letter in a column share a segment. It goes on for as long as exactly
//! those rows keep agreeing.

use std::ops::Range;

use crate::analysis::columns::{Texts, tiles};
use crate::formats::maf::{Block, GAP};

/// Segments are numbered from 1.
const NO_SEGMENT: u32 = 0;

pub(super) struct Segment {
    /// One of the rows that spell it, and where; the row may have gaps in between.
    pub row: usize,
    pub columns: Range<usize>,
    /// How many rows spell it.
    depth: usize,
}

/// The graph of one block, with its segments numbered from 1.
pub(super) struct Piece {
    /// By their first columns.
    pub segments: Vec<Segment>,
    pub links: Vec<(u32, u32)>,
    /// For each row, its first segment and its last so far.
    pub ends: Vec<[u32; 2]>,
}

/// The rows that have one letter in the current column.
struct Allele {
    first_row: usize,
    depth: usize,
    /// The segment that all of them come from, if there is one; then the one they are in.
    segment: u32,
    is_new: bool,
}

impl Piece {
    pub fn new(block: &Block) -> Self {
        let mut piece = Self {
            segments: Vec::new(),
            links: Vec::new(),
            ends: vec![[NO_SEGMENT; 2]; block.depth()],
        };
        let (rows, mut texts) = (Vec::from_iter(0..block.depth()), Texts::default());
        let (mut alleles, mut letters) = (Vec::new(), Vec::new());
        for tile in tiles(block.width) {
            let texts = texts.spell(block, &rows, &tile);
            for (column, eventful) in tile.clone().zip(eventful_columns(&texts)) {
                if eventful != 0 {
                    letters.clear();
                    letters.extend(texts.iter().map(|text| text[column - tile.start]));
                    piece.add_column(column, &letters, &mut alleles);
                } else if let Some(allele) = alleles.first() {
                    piece.segments[allele.segment as usize - 1].columns.end = column + 1;
                }
            }
        }
        piece
    }

    fn add_column(&mut self, column: usize, letters: &[u8], alleles: &mut Vec<Allele>) {
        alleles.clear();
        let bases = || {
            letters
                .iter()
                .enumerate()
                .filter(|&(_, &letter)| letter != GAP)
        };
        // The reader admits only the letters A to Z, which differ in their low five bits.
        let mut slots = [usize::MAX; 32];
        for (row, &letter) in bases() {
            let slot = &mut slots[usize::from(letter % 32)];
            if *slot == usize::MAX {
                *slot = alleles.len();
                alleles.push(Allele {
                    first_row: row,
                    depth: 0,
                    segment: self.ends[row][1],
                    is_new: false,
                });
            }
            let allele = &mut alleles[*slot];
            allele.depth += 1;
            allele.is_new |= allele.segment != self.ends[row][1];
        }
        for allele in alleles.iter_mut() {
            allele.is_new = allele.is_new
                || allele.segment == NO_SEGMENT
                || self.segments[allele.segment as usize - 1].depth != allele.depth;
            if allele.is_new {
                self.segments.push(Segment {
                    row: allele.first_row,
                    columns: column..column,
                    depth: allele.depth,
                });
                allele.segment = self.segments.len() as u32;
            }
            self.segments[allele.segment as usize - 1].columns.end = column + 1;
        }
        let first_link = self.links.len();
        for (row, &letter) in bases() {
            let allele = &alleles[slots[usize::from(letter % 32)]];
            if allele.is_new {
                let link = (self.ends[row][1], allele.segment);
                if link.0 != NO_SEGMENT && !self.links[first_link..].contains(&link) {
                    self.links.push(link);
                }
                let first = if link.0 == NO_SEGMENT {
                    allele.segment
                } else {
                    self.ends[row][0]
                };
                self.ends[row] = [first, allele.segment];
            }
        }
    }
}

/// Marks the columns in which a segment may start. In each of the others, the same rows as in the
/// column before have one letter between them, as they did there.
fn eventful_columns(texts: &[&[u8]]) -> Vec<u8> {
    let width = texts[0].len();
    let (mut highest, mut lowest) = (vec![0; width], vec![u8::MAX; width]);
    let mut marks = vec![0; width];
    for &text in texts {
        for ((highest, lowest), &letter) in highest.iter_mut().zip(&mut lowest).zip(text) {
            *highest = letter.max(*highest);
            *lowest = if letter == GAP { u8::MAX } else { letter }.min(*lowest);
        }
        for (mark, (&before, &letter)) in marks[1..].iter_mut().zip(text.iter().zip(&text[1..])) {
            *mark |= u8::from((before == GAP) != (letter == GAP));
        }
    }
    let mut mixed_before = true;
    for (mark, (highest, lowest)) in marks.iter_mut().zip(highest.iter().zip(&lowest)) {
        let mixed = lowest < highest;
        *mark |= u8::from(mixed | mixed_before);
        mixed_before = mixed;
    }
    marks
}
