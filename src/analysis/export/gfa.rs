//! A variation graph in GFA 1: <https://gfa-spec.github.io/GFA-spec/GFA1.html>.
//!
//! The rows with the same letter in a column share a segment. It goes on for as long as exactly
//! those rows keep agreeing.

use std::io::Write;
use std::ops::Range;

use super::Alignment;
use crate::analysis::columns::tiles;
use crate::analysis::labels::{in_ascii, respell, warn_of_changes};
use crate::formats::maf::{Block, GAP, Result, Row};
use crate::formats::text::push_number;

/// Segments are numbered from 1.
const NO_SEGMENT: u32 = 0;

/// A segment's number times two, plus one if it is read in reverse.
type Step = u32;

struct Segment {
    /// One of the rows that spell it, and where; the row may have gaps in between.
    row: usize,
    columns: Range<usize>,
    /// How many rows spell it.
    depth: usize,
}

/// The graph of one block, with its segments numbered from 1.
struct Piece {
    segments: Vec<Segment>,
    links: Vec<(u32, u32)>,
    /// For each row, its segments from left to right.
    walks: Vec<Vec<u32>>,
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
    fn new(block: &Block) -> Self {
        let mut piece = Self {
            segments: Vec::new(),
            links: Vec::new(),
            walks: vec![Vec::new(); block.rows.len()],
        };
        let texts: Vec<&[u8]> = block.iter().map(|(_, text)| text).collect();
        let mut current = vec![NO_SEGMENT; texts.len()];
        let (mut alleles, mut letters) = (Vec::new(), Vec::new());
        for tile in tiles(block.width) {
            for (column, eventful) in tile.clone().zip(eventful_columns(&texts, tile)) {
                if eventful != 0 {
                    letters.clear();
                    letters.extend(texts.iter().map(|text| text[column]));
                    piece.add_column(column, &letters, &mut current, &mut alleles);
                } else if let Some(allele) = alleles.first() {
                    piece.segments[allele.segment as usize - 1].columns.end = column + 1;
                }
            }
        }
        piece
    }

    /// `current` holds the segment of each row's last base.
    fn add_column(
        &mut self,
        column: usize,
        letters: &[u8],
        current: &mut [u32],
        alleles: &mut Vec<Allele>,
    ) {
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
                    segment: current[row],
                    is_new: false,
                });
            }
            let allele = &mut alleles[*slot];
            allele.depth += 1;
            allele.is_new |= allele.segment != current[row];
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
                let link = (current[row], allele.segment);
                if link.0 != NO_SEGMENT && !self.links[first_link..].contains(&link) {
                    self.links.push(link);
                }
                current[row] = allele.segment;
                self.walks[row].push(allele.segment);
            }
        }
    }
}

/// Marks the columns in which a segment may start. In each of the others, the same rows as in the
/// column before have one letter between them, as they did there.
fn eventful_columns(texts: &[&[u8]], tile: Range<usize>) -> Vec<u8> {
    let (mut highest, mut lowest) = (vec![0; tile.len()], vec![u8::MAX; tile.len()]);
    let mut marks = vec![0; tile.len()];
    for text in texts {
        let text = &text[tile.clone()];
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

pub fn write_gfa(alignment: &Alignment, out: &mut dyn Write) -> Result<()> {
    let catalog = &alignment.catalog;
    require_every_base(alignment)?;
    let mut segment_lines = b"H\tVN:Z:1.0\n".to_vec();
    let mut links: Vec<(Step, Step)> = Vec::new();
    let mut walks: Vec<Vec<(&Row, Vec<Step>)>> = vec![Vec::new(); catalog.contigs.len()];
    let mut numbered = 0;
    for block in &alignment.blocks {
        let piece = Piece::new(block);
        if numbered + piece.segments.len() > i32::MAX as usize {
            return Err(catalog.error("the graph would have more than 2 billion segments"));
        }
        for (number, segment) in (numbered + 1..).zip(&piece.segments) {
            segment_lines.extend_from_slice(b"S\t");
            push_number(&mut segment_lines, number);
            segment_lines.push(b'\t');
            let text = &block.text(segment.row)[segment.columns.clone()];
            segment_lines.extend(text.iter().filter(|&&letter| letter != GAP));
            segment_lines.push(b'\n');
        }
        let step = |segment: u32| 2 * (numbered as u32 + segment);
        links.extend(piece.links.iter().map(|&(from, to)| (step(from), step(to))));
        for (row, mut walk) in block.rows.iter().zip(piece.walks) {
            walk.iter_mut()
                .for_each(|segment| *segment = step(*segment) + u32::from(row.reverse));
            if row.reverse {
                walk.reverse();
            }
            walk.shrink_to_fit();
            walks[row.contig].push((row, walk));
        }
        numbered += piece.segments.len();
    }
    for walks in &mut walks {
        walks.sort_unstable_by_key(|(row, _)| row.start);
        for pair in walks.windows(2) {
            links.push((pair[0].1[pair[0].1.len() - 1], pair[1].1[0]));
        }
    }
    // A link read backwards is the same link.
    for link in &mut links {
        *link = (*link).min((link.1 ^ 1, link.0 ^ 1));
    }
    links.sort_unstable_by_key(|&(from, to)| u64::from(from) << 32 | u64::from(to));
    links.dedup();

    out.write_all(&segment_lines)?;
    let mut line = Vec::new();
    for (from, to) in links {
        line.clear();
        line.push(b'L');
        for step in [from, to] {
            line.push(b'\t');
            push_number(&mut line, step as usize / 2);
            line.extend_from_slice(&[b'\t', sign(step)]);
        }
        line.extend_from_slice(b"\t0M\n");
        out.write_all(&line)?;
    }
    for &genome in &alignment.order {
        let contigs = &catalog.genomes[genome].contigs;
        let names = Vec::from_iter(contigs.iter().map(|&contig| &*catalog.contigs[contig].name));
        // GFA is ASCII.
        let spelled = respell(&names, in_ascii);
        warn_of_changes(&names, &spelled, alignment.warn);
        for (&contig, name) in contigs.iter().zip(spelled) {
            line.clear();
            for &step in walks[contig].iter().flat_map(|(_, walk)| walk) {
                push_number(&mut line, step as usize / 2);
                line.extend_from_slice(&[sign(step), b',']);
            }
            if line.pop().is_some() {
                let label = &alignment.labels[genome];
                write!(out, "P\t{label}#1#{name}\t")?;
                out.write_all(&line)?;
                out.write_all(b"\t*\n")?;
            }
        }
    }
    Ok(())
}

fn sign(step: Step) -> u8 {
    [b'+', b'-'][step as usize % 2]
}

fn require_every_base(alignment: &Alignment) -> Result<()> {
    let catalog = &alignment.catalog;
    let mut held = vec![0; catalog.contigs.len()];
    for row in alignment.blocks.iter().flat_map(|block| &block.rows) {
        held[row.contig] += row.size;
    }
    match (0..held.len()).find(|&contig| held[contig] < catalog.contigs[contig].length) {
        None => Ok(()),
        Some(contig) => Err(catalog.error(format!(
            "it has only {} of the {} bases of {}, and a graph's paths need them all",
            held[contig],
            catalog.contigs[contig].length,
            catalog.full_name(contig)
        ))),
    }
}
