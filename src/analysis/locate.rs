//! Finds a line of BED or GFF3 in the alignment's genomes.

use std::ops::Range;

use crate::formats::Result;
use crate::formats::features::{Feature, Format, Table};
use crate::formats::maf::Catalog;

/// The feature's contig, and its positions there: in two parts if it runs past the end of a circle.
/// A contig without a genome's name is `home`'s, and with `is_bound` it must be.
pub(crate) fn locate(
    catalog: &Catalog,
    table: &Table,
    feature: &Feature,
    home: usize,
    is_bound: bool,
) -> Result<(usize, Vec<Range<usize>>)> {
    let name = &feature.fields[0];
    let contig = (catalog.find_contig(name, home)).map_err(|cause| table.error(feature, cause))?;
    let (length, Range { start, end }) =
        (catalog.contigs[contig].length, feature.positions.clone());
    let stated = table.lengths.iter().find(|(other, _)| other == name);
    let is_circle = table.format == Format::Gff && start < length && end - start <= length;
    let cause = if is_bound && catalog.contigs[contig].genome != home {
        format!(
            "{name} is not in {}, whose coordinates are needed here",
            catalog.genomes[home].name
        )
    } else if let Some((_, stated)) = stated.filter(|&&(_, stated)| stated != length) {
        format!(
            "{name} has {stated} bases in this file, but {length} in {}",
            catalog.file
        )
    } else if end > length && !is_circle {
        format!("{end} lies beyond the end of {name}, which has {length} bases")
    } else {
        let parts = [start..end.min(length), 0..end.saturating_sub(length)];
        return Ok((
            contig,
            parts
                .into_iter()
                .take(1 + usize::from(end > length))
                .collect(),
        ));
    };
    Err(table.error(feature, cause))
}
