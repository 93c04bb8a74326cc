//! A variation graph in GFA 1: <https://gfa-spec.github.io/GFA-spec/GFA1.html>.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::graph::Piece;
use crate::analysis::alignment::{Alignment, Place};
use crate::formats::Result;
use crate::formats::maf::{Block, GAP};
use crate::formats::names::{in_ascii, respell, warn_of_changes};
use crate::formats::text::push_number;

/// A segment's number times two, plus one if it is read in reverse.
type Step = u32;

/// Enough of the segments to find each row's way through them again, since all the paths together
/// would outweigh the alignment.
struct Graph<'a> {
    alignment: &'a Alignment,
    /// Each segment's first column and letter. The rows that have that letter there go through it.
    starts: Vec<(u32, u8)>,
    /// For each block, and for their end, how many segments precede it.
    firsts: Vec<usize>,
    links: Vec<(Step, Step)>,
    /// For each block and row, its leftmost segment and its rightmost, counted within the block.
    ends: Vec<Vec<[u32; 2]>>,
}

pub(super) fn write_gfa(alignment: &Alignment, out: &mut dyn Write) -> Result<()> {
    require_every_base(alignment)?;
    let mut graph = Graph {
        alignment,
        starts: Vec::new(),
        firsts: vec![0],
        links: Vec::new(),
        ends: Vec::new(),
    };
    writeln!(out, "H\tVN:Z:1.0")?;
    graph.write_segments(out)?;
    graph.write_links(out)?;
    Ok(graph.write_paths(out)?)
}

impl Graph<'_> {
    fn write_segments(&mut self, out: &mut dyn Write) -> Result<()> {
        let (mut line, mut text) = (Vec::new(), Vec::new());
        for block in self.alignment.in_stage("writing segments") {
            let (piece, numbered) = (Piece::new(block), self.starts.len());
            if numbered + piece.segments.len() > i32::MAX as usize {
                let catalog = &self.alignment.catalog;
                return Err(catalog.error("the graph would have more than 2 billion segments"));
            }
            for segment in &piece.segments {
                text.clear();
                block.push_text(segment.row, &segment.columns, &mut text);
                self.starts.push((segment.columns.start as u32, text[0]));
                line.clear();
                line.extend_from_slice(b"S\t");
                push_number(&mut line, self.starts.len());
                line.push(b'\t');
                line.extend(text.iter().filter(|&&letter| letter != GAP));
                line.push(b'\n');
                out.write_all(&line)?;
            }
            let step = |segment: u32| 2 * (numbered as u32 + segment);
            self.links
                .extend(piece.links.iter().map(|&(from, to)| (step(from), step(to))));
            self.ends.push(piece.ends);
            self.firsts.push(self.starts.len());
        }
        Ok(())
    }

    /// A row's steps from its left to its right, each as its contig reads it.
    fn steps(&self, place: Place) -> impl DoubleEndedIterator<Item = Step> {
        let text = self.alignment.blocks[place.block()].text(place.row());
        let reverse = u32::from(self.alignment.row(place).reverse);
        let segments = self.firsts[place.block()]..self.firsts[place.block() + 1];
        let own = segments.filter(move |&segment| {
            text[self.starts[segment].0 as usize] == self.starts[segment].1
        });
        own.map(move |segment| 2 * (segment as u32 + 1) + reverse)
    }

    fn write_links(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let alignment = self.alignment;
        let mut between_rows = FxHashSet::default();
        for genome in alignment.genomes_in_stage("writing links") {
            let mut before = None;
            for place in alignment.track(genome).0 {
                let (row, earlier) = (alignment.row(place), self.firsts[place.block()] as u32);
                let [left, right] = self.ends[place.block()][place.row()]
                    .map(|segment| 2 * (earlier + segment) + u32::from(row.reverse));
                let (first, last) = if row.reverse {
                    (right, left)
                } else {
                    (left, right)
                };
                between_rows.extend(
                    before
                        .filter(|_| row.start > 0)
                        .map(|before| (before, first)),
                );
                before = Some(last);
            }
        }
        let mut links = std::mem::take(&mut self.links);
        links.extend(between_rows);
        // A link read backwards is the same link.
        for link in &mut links {
            *link = (*link).min((link.1 ^ 1, link.0 ^ 1));
        }
        links.sort_unstable_by_key(|&(from, to)| u64::from(from) << 32 | u64::from(to));
        links.dedup();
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
        Ok(())
    }

    fn write_paths(&self, out: &mut dyn Write) -> io::Result<()> {
        let (alignment, catalog) = (self.alignment, &self.alignment.catalog);
        let (labels, mut line) = (catalog.labels(), Vec::new());
        for genome in alignment.genomes_in_stage("writing paths") {
            let (contigs, track) = (&catalog.genomes[genome].contigs, alignment.track(genome));
            let names =
                Vec::from_iter(contigs.iter().map(|&contig| &*catalog.contigs[contig].name));
            // GFA is ASCII.
            let spelled = respell(&names, in_ascii);
            warn_of_changes(&names, &spelled, catalog.progress);
            for (&contig, name) in contigs.iter().zip(spelled) {
                line.clear();
                let mut push = |step: Step| {
                    push_number(&mut line, step as usize / 2);
                    line.extend_from_slice(&[sign(step), b',']);
                };
                for (place, row) in
                    track.rows_at(alignment, contig, &(0..catalog.contigs[contig].length))
                {
                    match row.reverse {
                        true => self.steps(place).rev().for_each(&mut push),
                        false => self.steps(place).for_each(&mut push),
                    }
                }
                if line.pop().is_some() {
                    write!(out, "P\t{}#1#{name}\t", labels[genome])?;
                    out.write_all(&line)?;
                    out.write_all(b"\t*\n")?;
                }
            }
        }
        Ok(())
    }
}

fn sign(step: Step) -> u8 {
    [b'+', b'-'][step as usize % 2]
}

fn require_every_base(alignment: &Alignment) -> Result<()> {
    let catalog = &alignment.catalog;
    let mut held = vec![0; catalog.contigs.len()];
    for row in alignment.blocks.iter().flat_map(Block::rows) {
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
