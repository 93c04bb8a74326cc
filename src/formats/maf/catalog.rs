//! The genomes and contigs that a MAF names, numbered as they appear.

use rustc_hash::FxHashMap;

use super::contig_order::{ContigOrders, natural_order};
use super::{Error, Result, Row, Warn};
use crate::formats::text::some_of;

pub(crate) struct Genome {
    pub name: String,
    /// Once the file is read, in the order in which they are joined.
    pub contigs: Vec<usize>,
    /// The contigs' lengths together.
    pub length: usize,
    /// Whether that is the order of the genome's own file, rather than one by name.
    pub is_ordered: bool,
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
    /// By `genome.contig`, and by the row's name where that differs.
    contig_numbers: FxHashMap<String, usize>,
}

impl Catalog {
    pub(super) fn new(file: String) -> Self {
        Self {
            file,
            ..Self::default()
        }
    }

    /// Adds the contig of a row's name that is new, and returns its number.
    pub(super) fn enter(
        &mut self,
        row_name: &str,
        genome_name: &str,
        contig_name: &str,
        length: usize,
    ) -> usize {
        let contig = self.contigs.len();
        let genome = self.genome(genome_name).unwrap_or_else(|| {
            self.genome_numbers
                .insert(genome_name.into(), self.genomes.len());
            self.genomes.push(Genome {
                name: genome_name.into(),
                contigs: Vec::new(),
                length: 0,
                is_ordered: false,
            });
            self.genomes.len() - 1
        });
        self.genomes[genome].contigs.push(contig);
        self.genomes[genome].length += length;
        self.contig_numbers.insert(row_name.into(), contig);
        self.contig_numbers
            .entry(format!("{genome_name}.{contig_name}"))
            .or_insert(contig);
        self.contigs.push(Contig {
            name: contig_name.into(),
            genome,
            length,
            offset: 0,
        });
        contig
    }

    /// Orders each genome's contigs as the comments say. Where they don't, the blocks follow the
    /// first genome, so its contigs appear in the order of its FASTA; the others go by name.
    pub(super) fn join_contigs(&mut self, orders: &ContigOrders) {
        for number in 0..self.genomes.len() {
            let genome = &self.genomes[number];
            let mut by_name = genome.contigs.clone();
            by_name.sort_by(|&a, &b| natural_order(&self.contigs[a].name, &self.contigs[b].name));
            let known = (orders.arrange(&genome.name, &by_name))
                .or_else(|| (number == 0 || by_name.len() == 1).then(|| genome.contigs.clone()));
            let is_ordered = known.is_some();
            self.set_contig_order(number, known.unwrap_or(by_name));
            self.genomes[number].is_ordered = is_ordered;
        }
    }

    pub fn set_contig_order(&mut self, genome: usize, contigs: Vec<usize>) {
        let mut offset = 0;
        for &contig in &contigs {
            self.contigs[contig].offset = offset;
            offset += self.contigs[contig].length;
        }
        self.genomes[genome].contigs = contigs;
        self.genomes[genome].is_ordered = true;
    }

    /// For outputs that count along these genomes' joined contigs.
    pub fn warn_of_unknown_order(&self, genomes: &[usize], warn: Warn) {
        let genomes = genomes.iter().map(|&genome| &self.genomes[genome]);
        let names = Vec::from_iter(genomes.filter(|g| !g.is_ordered).map(|g| &g.name));
        if !names.is_empty() {
            warn(format!(
                "{} does not record the order of the contigs of {}, so they are joined by name, \
                 perhaps unlike in their files; align again, or give export --genome-files",
                self.file,
                some_of(&names, names.len())
            ));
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

    pub fn names(&self) -> Vec<&str> {
        self.genomes.iter().map(|genome| &*genome.name).collect()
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
