//! The genomes and contigs that a MAF names, numbered as they appear.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::{Error, Result, Row};
use crate::formats::text::some_of;

pub(crate) struct Genome {
    pub name: String,
    /// Once the file is read, in the order in which they are joined.
    pub contigs: Vec<usize>,
    /// The contigs' lengths together.
    pub length: usize,
}

pub(crate) struct Contig {
    pub name: String,
    pub genome: usize,
    pub length: usize,
    /// Once the file is read, where it starts along its genome's joined contigs.
    pub offset: usize,
}

#[derive(Default)]
pub(crate) struct Catalog {
    /// The MAF's name, for messages.
    pub file: String,
    pub genomes: Vec<Genome>,
    pub contigs: Vec<Contig>,
    genome_numbers: FxHashMap<String, usize>,
    /// By `genome.contig`.
    contig_numbers: FxHashMap<String, usize>,
}

impl Catalog {
    pub(super) fn new(file: String) -> Self {
        Self {
            file,
            ..Self::default()
        }
    }

    /// The number of the contig that a row names. A name without a dot is both the genome's and
    /// the contig's.
    pub(super) fn enter(&mut self, name: &str, length: usize) -> usize {
        let Some((genome_name, contig_name)) = name.split_once('.') else {
            return self.enter(&format!("{name}.{name}"), length);
        };
        if let Some(&contig) = self.contig_numbers.get(name) {
            return contig;
        }
        let contig = self.contigs.len();
        let genome = self.genome(genome_name).unwrap_or_else(|| {
            self.genome_numbers
                .insert(genome_name.into(), self.genomes.len());
            self.genomes.push(Genome {
                name: genome_name.into(),
                contigs: Vec::new(),
                length: 0,
            });
            self.genomes.len() - 1
        });
        self.genomes[genome].contigs.push(contig);
        self.genomes[genome].length += length;
        self.contig_numbers.insert(name.into(), contig);
        self.contigs.push(Contig {
            name: contig_name.into(),
            genome,
            length,
            offset: 0,
        });
        contig
    }

    /// Orders each genome's contigs. The blocks follow the first genome, so its contigs appear in
    /// the order of its FASTA. For the others MAF does not keep that order, and names stand in.
    pub(super) fn join_contigs(&mut self) {
        for (number, genome) in self.genomes.iter_mut().enumerate() {
            if number > 0 {
                let name = |contig: usize| self.contigs[contig].name.as_str();
                genome
                    .contigs
                    .sort_by(|&a, &b| natural_order(name(a), name(b)));
            }
            let mut offset = 0;
            for &contig in &genome.contigs {
                self.contigs[contig].offset = offset;
                offset += self.contigs[contig].length;
            }
        }
    }

    pub fn genome(&self, name: &str) -> Option<usize> {
        self.genome_numbers.get(name).copied()
    }

    pub fn contig(&self, full_name: &str) -> Option<usize> {
        self.contig_numbers.get(full_name).copied()
    }

    /// `genome.contig`.
    pub fn full_name(&self, contig: usize) -> String {
        let contig = &self.contigs[contig];
        format!("{}.{}", self.genomes[contig.genome].name, contig.name)
    }

    pub fn genomes_by_name(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.genomes.len()).collect();
        order.sort_by(|&a, &b| natural_order(&self.genomes[a].name, &self.genomes[b].name));
        order
    }

    /// The genome of that name, or else the one of the file's first row.
    pub fn reference(&self, name: Option<&str>) -> Result<usize> {
        let Some(name) = name else { return Ok(0) };
        // The aligner writes these characters as `_`, and takes the name either way.
        let written = name.replace(|c: char| c == '.' || c.is_whitespace(), "_");
        self.genome(&written).ok_or_else(|| {
            let order = self.genomes_by_name();
            let names = order.iter().map(|&genome| &self.genomes[genome].name);
            self.error(format!(
                "no genome is named {name}; there are {}",
                some_of(names, order.len())
            ))
        })
    }

    /// Where a row starts along its genome's joined contigs.
    pub fn joined_start(&self, row: &Row) -> usize {
        self.contigs[row.contig].offset + row.start
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::File {
            file: self.file.clone(),
            cause: cause.into(),
        }
    }

    pub fn error_at(&self, line: u64, cause: impl Into<String>) -> Error {
        Error::Line {
            file: self.file.clone(),
            line,
            cause: cause.into(),
        }
    }
}

/// Puts `contig2` before `contig10`.
fn natural_order(a: &str, b: &str) -> Ordering {
    fn parts(name: &str) -> impl Iterator<Item = (usize, &[u8])> {
        name.as_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
            .map(|part| match part[0].is_ascii_digit() {
                true => {
                    let zeros = part.iter().take_while(|&&digit| digit == b'0').count();
                    (part.len() - zeros, &part[zeros..])
                }
                false => (usize::MAX, part),
            })
    }
    parts(a).cmp(parts(b)).then_with(|| a.cmp(b))
}
