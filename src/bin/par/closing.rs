//! The words that close a run of the aligner.

use par_align::internals::grouped;
use par_align::{GenomeSummary, Summary};

/// A genome barely aligned if less than this share of its bases did, and is likely a stray.
const BARELY_ALIGNED_PERCENT: u64 = 20;

/// Further references are summed up in one line.
const MOST_NAMES: usize = 10;

/// What the run came to, in a few lines.
pub(super) fn summary(summary: &Summary, leftovers: bool) -> String {
    let genomes = &summary.genomes;
    let (references, others) = genomes.split_at(summary.references.min(genomes.len()));
    let bases = genomes.iter().map(|genome| genome.bases).sum();
    let aligned = genomes.iter().map(|genome| genome.aligned_bases).sum();
    let anchored = |genomes: &[GenomeSummary]| {
        counted(
            genomes.iter().map(|genome| genome.anchored_bases).sum(),
            "base",
        )
    };
    let mut lines = vec![format!(
        "Aligned {} of {} of {}, in {}.",
        percent(aligned, bases),
        counted(bases, "base"),
        counted(genomes.len() as u64, "genome"),
        counted(summary.blocks, "block"),
    )];
    let (named, unnamed) = references.split_at(references.len().min(MOST_NAMES));
    for (index, reference) in named.iter().enumerate() {
        let (number, bases) = (index + 1, counted(reference.anchored_bases, "base"));
        let verb = if index == 0 { "anchored" } else { "added" };
        lines.push(format!(
            "Reference {number}: {} {verb} {bases}.",
            reference.name
        ));
    }
    if !unnamed.is_empty() {
        let count = counted(unnamed.len() as u64, "more reference");
        lines.push(format!("{count} added {}.", anchored(unnamed)));
    }
    if leftovers {
        lines.push(format!("The leftovers added {}.", anchored(others)));
    }
    let core = counted(summary.core_columns, "column");
    lines.push(format!("The core, present in every genome, has {core}."));
    lines.join("\n")
}

/// A warning that names the genomes that barely aligned, the worst first.
pub(super) fn barely_aligned(summary: &Summary) -> Option<String> {
    if let [genome] = &summary.genomes[..] {
        let name = &genome.name;
        return Some(format!(
            "{name} is the only genome, so there was none to align it with"
        ));
    }
    let mut poor: Vec<&GenomeSummary> = (summary.genomes.iter())
        .filter(|genome| 100 * genome.aligned_bases < BARELY_ALIGNED_PERCENT * genome.bases)
        .collect();
    poor.sort_by_key(|genome| (1_000 * genome.aligned_bases / genome.bases, &genome.name));
    let describe = |genome: &&GenomeSummary| {
        format!(
            "{} ({})",
            genome.name,
            percent(genome.aligned_bases, genome.bases)
        )
    };
    let names: Vec<String> = poor.iter().map(describe).collect();
    (!poor.is_empty()).then(|| {
        let count = counted(poor.len() as u64, "genome");
        format!("{count} barely aligned: {}", names.join(", "))
    })
}

/// Rounds down, so that 100% means all.
fn percent(part: u64, whole: u64) -> String {
    let permille = 1_000 * part / whole.max(1);
    format!("{}.{}%", permille / 10, permille % 10)
}

/// As in `1 base` and `1,000 bases`.
fn counted(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_shares_never_rounded_up() {
        let shown = [1, 999, 1_000, 123_456, 1_234_567].map(|count| counted(count, "base"));
        let expected = "1 base; 999 bases; 1,000 bases; 123,456 bases; 1,234,567 bases";
        assert_eq!(shown.join("; "), expected);
        assert_eq!(percent(99_999, 100_000), "99.9%");
    }
}
