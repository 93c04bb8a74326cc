//! Holds a caller's genomes and options against what the stages rely on.

use crate::align::options::Options;
use crate::model::genome::MAX_GENOME_BASES;
use crate::model::{Collection, Genome, PackedGenome};
use crate::sequence::{Stock, dna};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

const TOO_LARGE: &str = "has more than a billion bases";

/// Why genomes could not be aligned.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AlignError {
    /// The list of genomes is empty.
    #[error("there are no genomes to align")]
    NoGenomes,
    /// A genome breaks one of the rules that [`Genome`] and [`Contig`](crate::Contig) state.
    #[error("genome {genome:?} {cause}")]
    InvalidGenome {
        /// The genome's name.
        genome: String,
        /// The rule, for people to read.
        cause: &'static str,
    },
    /// A named reference is not among the genomes.
    #[error("no genome is named {0}")]
    UnknownReference(String),
    /// A suffix array could not be built.
    #[error("there is not enough memory to build an index")]
    OutOfMemory,
}

/// Checks and packs a caller's genomes.
pub(crate) fn collect(mut genomes: Vec<Genome>) -> Result<Collection, AlignError> {
    genomes.sort_by(|a, b| a.name.cmp(&b.name));
    let twin = genomes.windows(2).find(|pair| pair[0].name == pair[1].name);
    let twin = twin.map(|pair| (&pair[0], "is there twice"));
    let flawed = || {
        genomes
            .par_iter()
            .find_map_first(|genome| Some((genome, flaw(genome)?)))
    };
    if let Some((genome, cause)) = twin.or_else(flawed) {
        let genome = genome.name.clone();
        return Err(AlignError::InvalidGenome { genome, cause });
    }
    let stock = Stock::default();
    let pack = |genome| PackedGenome::new(genome, |bases| stock.pack(bases).0);
    let genomes = genomes.into_par_iter().map(pack).collect();
    Ok(Collection { genomes, stock })
}

/// Returns the places of the named references among `genomes`, which are sorted by name.
pub(crate) fn validate(
    genomes: &[PackedGenome],
    options: &Options,
) -> Result<Vec<usize>, AlignError> {
    if genomes.is_empty() {
        return Err(AlignError::NoGenomes);
    }
    // Records from several files can make one.
    let is_too_large =
        |genome: &&PackedGenome| genome.len() + genome.contigs.len() > MAX_GENOME_BASES;
    if let Some(genome) = genomes.iter().find(is_too_large) {
        let (genome, cause) = (genome.name.clone(), TOO_LARGE);
        return Err(AlignError::InvalidGenome { genome, cause });
    }
    let mut named = Vec::new();
    for name in &options.named_references {
        let found = genomes.binary_search_by(|genome| genome.name.cmp(name));
        let index = found.map_err(|_| AlignError::UnknownReference(name.clone()))?;
        if !named.contains(&index) {
            named.push(index);
        }
    }
    Ok(named)
}

fn flaw(genome: &Genome) -> Option<&'static str> {
    let is_field = |name: &str| {
        !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || c.is_control())
    };
    let contigs = || genome.contigs.iter();
    let mut names = FxHashSet::default();
    if !is_field(&genome.name) || genome.name.contains('.') {
        Some("needs a name without dots, white space and control characters")
    } else if !contigs().all(|contig| is_field(&contig.name) && names.insert(&contig.name)) {
        Some("needs distinct contig names without white space and control characters")
    } else if genome.contigs.is_empty() || contigs().any(|contig| contig.bases.is_empty()) {
        Some("is empty or has an empty contig")
    } else if contigs()
        .map(|contig| contig.bases.len() + 1)
        .sum::<usize>()
        > MAX_GENOME_BASES
    {
        Some(TOO_LARGE)
    } else if !contigs().all(|contig| dna::is_iupac(&contig.bases)) {
        Some("has a byte that is not an upper-case IUPAC code")
    } else {
        None
    }
}
