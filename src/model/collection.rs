//! Genomes as the stages hold them.

use crate::model::{Contig, Genome};
use crate::sequence::{Packed, Stock};

/// Packed genomes, sorted by name.
pub struct Collection {
    pub(crate) genomes: Vec<PackedGenome>,
    /// What they were packed against.
    pub(crate) stock: Stock,
}

/// As [`Genome`].
#[derive(Clone)]
pub(crate) struct PackedGenome {
    pub name: String,
    pub contigs: Vec<PackedContig>,
}

#[derive(Clone)]
pub(crate) struct PackedContig {
    pub name: String,
    pub bases: Packed,
}

impl PackedGenome {
    pub fn new(genome: Genome, pack: impl Fn(Vec<u8>) -> Packed) -> Self {
        let contig = |Contig { name, bases }| PackedContig {
            name,
            bases: pack(bases),
        };
        Self {
            name: genome.name,
            contigs: genome.contigs.into_iter().map(contig).collect(),
        }
    }

    pub fn unpack(self) -> Genome {
        let contig = |PackedContig { name, bases }| Contig {
            name,
            bases: bases.into_vec(),
        };
        Genome {
            name: self.name,
            contigs: self.contigs.into_iter().map(contig).collect(),
        }
    }

    pub fn sequences(&self) -> impl Iterator<Item = &Packed> {
        self.contigs.iter().map(|contig| &contig.bases)
    }

    pub fn len(&self) -> usize {
        self.sequences().map(Packed::len).sum()
    }
}
