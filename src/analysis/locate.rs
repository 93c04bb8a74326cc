//! Finds a line of BED or GFF3 in the alignment's genomes.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::alignment::Alignment;
use crate::formats::Result;
use crate::formats::features::{Feature, Format, Table};
use crate::formats::maf::Catalog;

/// The feature's contig, and its positions there: in two parts if it runs past the end of a circle.
/// A contig without a genome's name is `home`'s, and it must be if that is `bound_by` an option.
pub(crate) fn locate(
    catalog: &Catalog,
    table: &Table,
    feature: &Feature,
    home: usize,
    bound_by: Option<&str>,
) -> Result<(usize, Vec<Range<usize>>)> {
    let name = &feature.fields[0];
    let advice = || {
        let option = bound_by.unwrap_or("--reference");
        format!("; if the file is another genome's, name that with {option}")
    };
    let found = catalog.find_contig(name, home);
    let contig = found.map_err(|cause| table.error(feature, cause + &advice()))?;
    let (length, Range { start, end }) =
        (catalog.contigs[contig].length, feature.positions.clone());
    let stated = table.lengths.iter().find(|(other, _)| other == name);
    let is_circle = table.format == Format::Gff && start < length && end - start <= length;
    let cause = if bound_by.is_some() && catalog.contigs[contig].genome != home {
        format!(
            "{name} is not in {}, whose coordinates are needed here{}",
            catalog.genomes[home].name,
            advice()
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

/// Many assemblies have a `chr` or a `contig_1`, and the user may not know which is the reference.
pub(crate) fn warn_if_ambiguous<'a>(
    alignment: &Alignment,
    source: &str,
    contigs: impl Iterator<Item = &'a str>,
) {
    if alignment.is_reference_named {
        return;
    }
    let (catalog, names) = (&alignment.catalog, FxHashSet::from_iter(contigs));
    let mut others = catalog.contigs.iter();
    if let Some(other) =
        others.find(|other| other.genome != alignment.reference && names.contains(&*other.name))
    {
        catalog.warn(format!(
            "{source}: took the contig {} for that of {}, though {} has one too; \
             name the genome with --reference",
            other.name,
            catalog.genomes[alignment.reference].name,
            catalog.genomes[other.genome].name
        ));
    }
}
