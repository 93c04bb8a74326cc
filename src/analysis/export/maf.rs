//! The alignment, or a part of it, as MAF again.

use std::io::{self, Write};
use std::ops::Range;

use crate::analysis::alignment::Alignment;
use crate::formats::Result;
use crate::formats::maf::writer::{BLANKED, BLOCK_END, BLOCK_START, FOOTER, RowHead, header};
use crate::formats::maf::{Block, Catalog, contig_order};
use crate::sequence::kernels::reverse_complement;

pub(super) fn write_maf(alignment: &Alignment, out: &mut dyn Write) -> Result<()> {
    let (catalog, order) = (&alignment.catalog, alignment.order());
    let bases: usize = order
        .iter()
        .map(|&genome| alignment.held_bases(genome))
        .sum();
    let reference = &catalog.genomes[alignment.reference].name;
    out.write_all(header("export --to maf", &[reference], bases as u64).as_bytes())?;
    if catalog.is_blanked {
        out.write_all(BLANKED.as_bytes())?;
    }
    if catalog.genomes.iter().all(|genome| genome.is_ordered) {
        let genomes = order
            .iter()
            .map(|&genome| &catalog.genomes[genome])
            .map(|genome| {
                let names = genome
                    .contigs
                    .iter()
                    .map(|&contig| &*catalog.contigs[contig].name);
                (&*genome.name, names.collect())
            });
        out.write_all(contig_order::comments(genomes).as_bytes())?;
    }
    for block in alignment.in_stage("writing") {
        let mut rows = Vec::from_iter(0..block.depth());
        let top = block
            .rows()
            .position(|row| row.genome == alignment.reference);
        rows[..=top.unwrap_or(0)].rotate_right(1);
        write_block(
            catalog,
            block,
            &rows,
            std::slice::from_ref(&(0..block.width)),
            false,
            out,
        )?;
    }
    Ok(out.write_all(FOOTER.as_bytes())?)
}

/// Writes some rows in some columns, on the other strand if `is_flipped`. Each of the rows has a
/// base there, and only gaps between the stretches of `columns`.
pub(crate) fn write_block(
    catalog: &Catalog,
    block: &Block,
    rows: &[usize],
    columns: &[Range<usize>],
    is_flipped: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (mut line, hull) = (Vec::new(), columns[0].start..columns[columns.len() - 1].end);
    out.write_all(BLOCK_START)?;
    for &number in rows {
        let row = block.row_within(number, &hull);
        let (contig, reverse) = (&catalog.contigs[row.contig], row.reverse != is_flipped);
        line.clear();
        RowHead {
            genome: &catalog.genomes[row.genome].name,
            contig: &contig.name,
            start: if reverse {
                contig.length - row.end()
            } else {
                row.start
            } as i64,
            size: row.size as i64,
            reverse,
            contig_length: contig.length as i64,
        }
        .push(&mut line);
        let text = line.len();
        columns
            .iter()
            .for_each(|part| block.push_text(number, part, &mut line));
        if is_flipped {
            reverse_complement(&mut line[text..]);
        }
        line.push(b'\n');
        out.write_all(&line)?;
    }
    out.write_all(BLOCK_END)
}
