//! The lines before the first block.

use crate::align::options::Options;
use crate::align::summary::Summary;
use crate::formats::maf::{contig_order, writer};
use crate::model::atlas::Span;

/// Holds nothing that varies between runs on the same genomes with the same options. `contigs` are
/// those of the summary's genomes.
pub(crate) fn header<'a>(
    options: &Options,
    summary: &'a Summary,
    contigs: impl Iterator<Item = &'a [(String, Span)]>,
) -> String {
    let mut parameters = format!("--refs {}", summary.references);
    if let Some(len) = options.min_anchor {
        parameters += &format!(" --min-anchor {len}");
    }
    let flags = [
        (!options.leftovers, " --no-leftovers"),
        (options.gap_free, " --gap-free"),
        (options.forward_only, " --forward-only"),
        (options.duplications, " --duplications"),
    ];
    parameters.extend(flags.iter().filter(|(set, _)| *set).map(|(_, flag)| *flag));
    let names = Vec::from_iter(summary.genomes.iter().map(|genome| genome.name.as_str()));
    let contig_names =
        contigs.map(|contigs| contigs.iter().map(|(name, _)| name.as_str()).collect());
    let bases = summary.genomes.iter().map(|genome| genome.bases).sum();
    writer::header(&parameters, &names[..summary.references], bases)
        + &contig_order::comments(names.iter().copied().zip(contig_names))
}
