//! Turns the XMFA of Parsnp and progressiveMauve into MAF.
//!
//! Each has its own way of counting along several contigs. So they get a genome's contigs joined,
//! and the blocks are cut at the joints afterwards.

use crate::Result;
use crate::simulate::{Genome, reverse_complement};
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::path::Path;

fn joined(genome: &Genome) -> Vec<u8> {
    let contigs = genome.contigs.iter();
    contigs.flat_map(|contig| &contig.bases).copied().collect()
}

/// Writes `0.fa`, `1.fa`, … and returns these names.
pub fn write_joined(genomes: &[Genome], folder: &Path) -> Result<Vec<String>> {
    let write = |(index, genome)| {
        let name = format!("{index}.fa");
        let record = Genome::new("", &[joined(genome)]);
        fs::write(folder.join(&name), record.fasta())?;
        Ok(name)
    };
    genomes.iter().enumerate().map(write).collect()
}

struct Row {
    genome: usize,
    /// On the forward strand of the joined contigs.
    span: Range<usize>,
    reverse: bool,
    text: Vec<u8>,
}

pub fn convert(xmfa: &str, genomes: &[Genome], maf: &Path) -> Result<()> {
    let sequences: Vec<Vec<u8>> = genomes.iter().map(joined).collect();
    let mut out = BufWriter::new(File::create(maf)?);
    writeln!(out, "##maf version=1")?;
    let (mut order, mut entries) = (Vec::new(), Vec::<(&str, Vec<u8>)>::new());
    let (mut kept, mut dropped) = (0, 0);
    for line in xmfa.lines() {
        if let Some(comment) = line.strip_prefix('#') {
            // Both list their files in the header, and Parsnp reorders them.
            if let Some((_, name)) = comment.split_once("File")
                && comment.contains("Sequence")
            {
                let index = name.trim().split('.').next().unwrap_or_default();
                order.push(index.parse::<usize>()?);
            }
        } else if let Some(header) = line.strip_prefix('>') {
            entries.push((header, Vec::new()));
        } else if line.starts_with('=') {
            let mut rows = Vec::new();
            entries.retain(|(_, text)| text.iter().any(|&letter| letter != b'-'));
            for (header, text) in entries.drain(..) {
                match locate(header, text, &order, &sequences) {
                    Some(row) => rows.push(row),
                    None => dropped += 1,
                }
            }
            kept += rows.len();
            write_block(&rows, genomes, &mut out)?;
        } else if let Some((_, text)) = entries.last_mut() {
            text.extend(line.trim().to_ascii_uppercase().bytes());
        }
    }
    if dropped > 0 {
        eprintln!("  kept {kept} rows, and left out {dropped} that do not spell the input");
    }
    if kept == 0 {
        return Err("no alignment".into());
    }
    Ok(out.flush()?)
}

/// Reads `2:5004-8999 - …`. progressiveMauve counts from 1 and Parsnp from 0, though not always,
/// so the letters decide.
fn locate(header: &str, text: Vec<u8>, order: &[usize], sequences: &[Vec<u8>]) -> Option<Row> {
    let mut words = header.split_whitespace();
    let (number, range) = words.next()?.split_once(':')?;
    let genome = *order.get(number.parse::<usize>().ok()?.checked_sub(1)?)?;
    let first: usize = range.split_once('-')?.0.parse().ok()?;
    let reverse = words.next()? == "-";
    let mut bases: Vec<u8> = text.iter().copied().filter(|&b| b != b'-').collect();
    if reverse {
        bases = reverse_complement(&bases);
    }
    // Ambiguity codes may have been replaced.
    let agree = |(a, b): (&u8, &u8)| a == b || !b"ACGT".contains(a);
    let span = [first.saturating_sub(1), first, first + 1]
        .map(|start| start..start + bases.len())
        .into_iter()
        .find(|span| {
            let input = sequences[genome].get(span.clone());
            input.is_some_and(|input| input.iter().zip(&bases).all(agree))
        })?;
    Some(Row {
        genome,
        span,
        reverse,
        text,
    })
}

/// The part of a row that lies in one contig.
struct Piece<'a> {
    genome: &'a Genome,
    contig: usize,
    /// On the row's strand, as MAF counts.
    start: usize,
    bases: usize,
}

/// In the order of the row's text.
fn pieces<'a>(row: &Row, genome: &'a Genome) -> Vec<Piece<'a>> {
    let (mut pieces, mut offset) = (Vec::new(), 0);
    for (contig, sequence) in genome.contigs.iter().enumerate() {
        let limit = offset + sequence.bases.len();
        let (start, end) = (row.span.start.max(offset), row.span.end.min(limit));
        if start < end {
            pieces.push(Piece {
                genome,
                contig,
                start: if row.reverse {
                    limit - end
                } else {
                    start - offset
                },
                bases: end - start,
            });
        }
        offset = limit;
    }
    if row.reverse {
        pieces.reverse();
    }
    pieces
}

fn write_block(rows: &[Row], genomes: &[Genome], out: &mut impl Write) -> Result<()> {
    let width = rows.first().map_or(0, |row| row.text.len());
    if rows.iter().any(|row| row.text.len() != width) {
        return Err("a block's rows differ in length".into());
    }
    let (mut cuts, mut remaining) = (vec![0, width], Vec::new());
    for row in rows {
        let pieces = pieces(row, &genomes[row.genome]);
        let mut columns = (0..width).filter(|&column| row.text[column] != b'-');
        for piece in &pieces[..pieces.len() - 1] {
            cuts.extend(columns.nth(piece.bases - 1).map(|last| last + 1));
        }
        remaining.push(pieces);
    }
    cuts.sort_unstable();
    cuts.dedup();
    for cut in cuts.windows(2) {
        writeln!(out, "\na")?;
        for (row, pieces) in rows.iter().zip(&mut remaining) {
            let text = &row.text[cut[0]..cut[1]];
            let bases = text.iter().filter(|&&letter| letter != b'-').count();
            let Some(piece) = pieces.first_mut().filter(|_| bases > 0) else {
                continue;
            };
            let contig = &piece.genome.contigs[piece.contig];
            let strand = if row.reverse { '-' } else { '+' };
            write!(out, "s {}.{} ", piece.genome.name, contig.name)?;
            write!(out, "{} {bases} {strand} ", piece.start)?;
            writeln!(out, "{} {}", contig.bases.len(), str::from_utf8(text)?)?;
            piece.start += bases;
            piece.bases -= bases;
            if piece.bases == 0 {
                pieces.remove(0);
            }
        }
    }
    Ok(())
}
