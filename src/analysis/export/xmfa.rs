//! XMFA in its two dialects: Mauve's and ClonalFrameML's.

use std::io::Write;

use super::Alignment;
use crate::analysis::columns::{gapless_runs, mask_ambiguous};
use crate::formats::maf::{Block, GAP, Result, Row};

/// As Mauve writes it.
const LINE_WIDTH: usize = 80;

/// All blocks, with coordinates along each genome's joined contigs.
pub fn write_xmfa(alignment: &Alignment, out: &mut dyn Write) -> Result<()> {
    (alignment.catalog).warn_of_unknown_order(&alignment.order, alignment.warn);
    writeln!(out, "#FormatVersion Mauve1")?;
    for (number, &genome) in (1..).zip(&alignment.order) {
        let (path, format) = match &alignment.files[genome] {
            Some(file) => (file.path.display().to_string(), file.format),
            None => (alignment.labels[genome].clone(), "FastA"),
        };
        writeln!(out, "#Sequence{number}File\t{path}")?;
        writeln!(out, "#Sequence{number}Format\t{format}")?;
    }
    let ranks = ranks(alignment);
    let write_row = |out: &mut dyn Write, genome: usize, row: Option<&Row>, text: &[u8]| {
        let (first, last, strand) = row.map_or((0, 0, '+'), |row| {
            let start = alignment.catalog.joined_start(row);
            (start + 1, start + row.size, strand(row))
        });
        let (number, label) = (ranks[genome] + 1, &alignment.labels[genome]);
        writeln!(out, "> {number}:{first}-{last} {strand} {label}")?;
        write_wrapped(out, text)
    };
    for (number, block) in alignment.blocks.iter().enumerate() {
        let mut rows = rows_without_copies(block);
        if number == 0 {
            // Readers learn the genomes from the first block.
            add_absent(alignment, &mut rows);
        }
        rows.sort_by_key(|entry| ranks[entry.genome]);
        for entry in &rows {
            write_row(out, entry.genome, entry.row, &entry.text)?;
        }
        writeln!(out, "=")?;
        // A block has room for one row per genome, so each further copy gets its own.
        for (row, text) in block.iter().filter(|(row, _)| row.copy) {
            let bases: Vec<&[u8]> = gapless_runs(text).map(|run| &text[run]).collect();
            write_row(out, row.genome, Some(row), &bases.concat())?;
            writeln!(out, "=")?;
        }
    }
    Ok(())
}

/// The blocks with `fraction` of the genomes, each listing all genomes in the same order.
pub fn write_core_xmfa(alignment: &Alignment, fraction: f64, out: &mut dyn Write) -> Result<()> {
    let quorum = alignment.quorum(fraction);
    let is_core = |block: &&Block| block.first_rows().count() >= quorum;
    let mut blocks = alignment.blocks.iter().filter(is_core).peekable();
    if blocks.peek().is_none() {
        return Err(alignment.empty_core(quorum));
    }
    let ranks = ranks(alignment);
    for block in blocks {
        let mut rows = rows_without_copies(block);
        add_absent(alignment, &mut rows);
        rows.sort_by_key(|entry| ranks[entry.genome]);
        for entry in &mut rows {
            write!(out, ">{}:", alignment.labels[entry.genome])?;
            match entry.row {
                Some(row) => {
                    let contig = &alignment.catalog.contigs[row.contig].name;
                    writeln!(
                        out,
                        "{}-{} {} {contig}",
                        row.start + 1,
                        row.end(),
                        strand(row)
                    )?;
                }
                None => writeln!(out, "0-0")?,
            }
            mask_ambiguous(&mut entry.text);
            write_wrapped(out, &entry.text)?;
        }
        writeln!(out, "=")?;
    }
    Ok(())
}

struct Entry<'a> {
    genome: usize,
    /// None for a genome that the block lacks.
    row: Option<&'a Row>,
    text: Vec<u8>,
}

/// Each genome's first row, less the columns in which all of these have gaps.
fn rows_without_copies(block: &Block) -> Vec<Entry<'_>> {
    let mut union = vec![GAP; block.width];
    for (_, text) in block.first_rows() {
        for (kept, &letter) in union.iter_mut().zip(text) {
            *kept = letter.max(*kept);
        }
    }
    let filled: Vec<_> = gapless_runs(&union).collect();
    let entries = block.first_rows().map(|(row, text)| {
        let pieces: Vec<&[u8]> = filled.iter().map(|run| &text[run.clone()]).collect();
        Entry {
            genome: row.genome,
            row: Some(row),
            text: pieces.concat(),
        }
    });
    entries.collect()
}

fn add_absent(alignment: &Alignment, rows: &mut Vec<Entry>) {
    let width = rows[0].text.len();
    let mut present = vec![false; alignment.order.len()];
    rows.iter().for_each(|entry| present[entry.genome] = true);
    let absent = (0..present.len()).filter(|&genome| !present[genome]);
    rows.extend(absent.map(|genome| Entry {
        genome,
        row: None,
        text: vec![GAP; width],
    }));
}

/// For each genome, its place in the output.
fn ranks(alignment: &Alignment) -> Vec<usize> {
    let mut ranks = vec![0; alignment.order.len()];
    for (rank, &genome) in alignment.order.iter().enumerate() {
        ranks[genome] = rank;
    }
    ranks
}

fn strand(row: &Row) -> char {
    if row.reverse { '-' } else { '+' }
}

fn write_wrapped(out: &mut dyn Write, text: &[u8]) -> std::io::Result<()> {
    let mut lines = Vec::with_capacity(text.len() + text.len() / LINE_WIDTH + 1);
    for line in text.chunks(LINE_WIDTH) {
        lines.extend_from_slice(line);
        lines.push(b'\n');
    }
    out.write_all(&lines)
}
