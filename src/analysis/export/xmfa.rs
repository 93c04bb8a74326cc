//! XMFA in its two dialects: Mauve's and ClonalFrameML's.

use std::io::Write;

use super::genome_files::Files;
use crate::analysis::alignment::{Alignment, ranks};
use crate::analysis::columns::mask_ambiguous;
use crate::formats::Result;
use crate::formats::maf::{Block, GAP, Row};

/// As Mauve writes it.
const LINE_WIDTH: usize = 80;

/// All blocks, with coordinates along each genome's joined contigs.
pub(super) fn write_xmfa(alignment: &Alignment, files: &Files, out: &mut dyn Write) -> Result<()> {
    let (catalog, order) = (&alignment.catalog, alignment.order());
    let (labels, ranks) = (catalog.labels(), ranks(&order));
    catalog.warn_of_unknown_order(&order);
    writeln!(out, "#FormatVersion Mauve1")?;
    for (number, &genome) in (1..).zip(&order) {
        let (path, format) = match files.get(&catalog.genomes[genome].name) {
            Some(file) => (file.path.display().to_string(), file.format),
            None => (labels[genome].clone(), "FastA"),
        };
        writeln!(out, "#Sequence{number}File\t{path}")?;
        writeln!(out, "#Sequence{number}Format\t{format}")?;
    }
    let write_row = |out: &mut dyn Write, genome: usize, row: Option<Row>, text: &[u8]| {
        let (first, last, strand) = row.map_or((0, 0, '+'), |row| {
            let start = catalog.joined_start(&row);
            (start + 1, start + row.size, strand(&row))
        });
        writeln!(
            out,
            "> {}:{first}-{last} {strand} {}",
            ranks[genome] + 1,
            labels[genome]
        )?;
        write_wrapped(out, text)
    };
    for (number, block) in alignment.in_stage("writing").enumerate() {
        // Readers learn the genomes from the first block.
        let listed = if number == 0 { &order[..] } else { &[] };
        for (genome, row, text) in entries(block, listed, &ranks) {
            write_row(out, genome, row, &text)?;
        }
        writeln!(out, "=")?;
        // A block has room for one row per genome, so each further copy gets its own.
        for (index, row) in block.rows().enumerate().filter(|(_, row)| row.copy) {
            let mut bases = Vec::new();
            block.push_bases(index, &mut bases);
            write_row(out, row.genome, Some(row), &bases)?;
            writeln!(out, "=")?;
        }
    }
    Ok(())
}

/// The blocks with `fraction` of the genomes, each listing all genomes in the same order.
pub(super) fn write_core_xmfa(
    alignment: &Alignment,
    fraction: f64,
    out: &mut dyn Write,
) -> Result<()> {
    let (quorum, order) = (alignment.quorum(fraction), alignment.order());
    let is_core = |block: &Block| block.first_rows().len() >= quorum;
    if !alignment.blocks.iter().any(is_core) {
        return Err(alignment.empty_core(quorum));
    }
    let (labels, ranks) = (alignment.catalog.labels(), ranks(&order));
    for block in alignment.in_stage("writing").filter(|block| is_core(block)) {
        for (genome, row, mut text) in entries(block, &order, &ranks) {
            let place = row.map_or("0-0".into(), |row| {
                let contig = &alignment.catalog.contigs[row.contig].name;
                format!("{}-{} {} {contig}", row.start + 1, row.end(), strand(&row))
            });
            writeln!(out, ">{}:{place}", labels[genome])?;
            mask_ambiguous(&mut text);
            write_wrapped(out, &text)?;
        }
        writeln!(out, "=")?;
    }
    Ok(())
}

/// Each genome's first row, less the columns in which all of these have gaps. The genomes of
/// `listed` get gaps if they have no row.
fn entries(
    block: &Block,
    listed: &[usize],
    ranks: &[usize],
) -> impl Iterator<Item = (usize, Option<Row>, Vec<u8>)> {
    let rows = block.first_rows();
    let filled = block.filled_columns(&rows, &(0..block.width));
    let mut entries = Vec::from_iter(
        rows.into_iter()
            .map(|row| (block.row(row).genome, Some(row))),
    );
    entries.extend(listed.iter().map(|&genome| (genome, None)));
    entries.sort_by_key(|&(genome, _)| ranks[genome]);
    entries.dedup_by_key(|&mut (genome, _)| genome);
    entries.into_iter().map(move |(genome, row)| {
        let mut text = Vec::new();
        for columns in &filled {
            match row {
                Some(row) => block.push_text(row, columns, &mut text),
                None => text.resize(text.len() + columns.len(), GAP),
            }
        }
        (genome, row.map(|row| block.row(row)), text)
    })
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
