//! The genomes and contigs that a MAF names, numbered as they appear.

use rustc_hash::FxHashMap;

use super::Row;
use super::contig_order::ContigOrders;
use crate::formats::names::{labels_of, natural_order, suggestion, warn_of_changes};
use crate::formats::text::some_of;
use crate::formats::{Error, Result};
use crate::model::Progress;

pub(crate) struct Genome {
    pub name: String,
    /// Once the file is read, the name as the outputs spell it.
    pub label: String,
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
    /// Of its first row.
    pub line: u64,
}

pub(crate) struct Catalog {
    /// The MAF's name, for messages.
    pub file: String,
    /// Receives the warnings and the progress of all work on the MAF.
    pub progress: &'static dyn Progress,
    pub genomes: Vec<Genome>,
    pub contigs: Vec<Contig>,
    /// What par's comments say: the references' names, and how many bases the file holds.
    pub references: Vec<String>,
    pub promised_bases: Option<u64>,
    /// Whether a filter or a mask has turned bases into N.
    pub is_blanked: bool,
    genome_numbers: FxHashMap<String, usize>,
    /// By `genome.contig`, and by the row's name where that differs.
    contig_numbers: FxHashMap<String, usize>,
}

impl Catalog {
    pub(super) fn new(file: String, progress: &'static dyn Progress) -> Self {
        Self {
            file,
            progress,
            genomes: Vec::new(),
            contigs: Vec::new(),
            references: Vec::new(),
            promised_bases: None,
            is_blanked: false,
            genome_numbers: FxHashMap::default(),
            contig_numbers: FxHashMap::default(),
        }
    }

    /// Adds the contig of a row's name that is new, and returns its number.
    pub(super) fn enter(
        &mut self,
        row_name: &str,
        genome_name: &str,
        contig_name: &str,
        length: usize,
        line: u64,
    ) -> usize {
        let contig = self.contigs.len();
        let genome = self.genome(genome_name).unwrap_or_else(|| {
            self.genome_numbers
                .insert(genome_name.into(), self.genomes.len());
            self.genomes.push(Genome {
                name: genome_name.into(),
                label: String::new(),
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
            line,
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

    pub(super) fn label_genomes(&mut self) {
        let labels = labels_of(&self.names());
        for (genome, label) in self.genomes.iter_mut().zip(labels) {
            genome.label = label;
        }
    }

    /// Forgets the other genomes. Returns the new number of each kept genome and contig.
    pub fn keep(&mut self, is_kept: &[bool]) -> (Vec<usize>, Vec<usize>) {
        let has_contig = Vec::from_iter(self.contigs.iter().map(|contig| is_kept[contig.genome]));
        let genomes = keep_marked(&mut self.genomes, &mut self.genome_numbers, is_kept);
        let contigs = keep_marked(&mut self.contigs, &mut self.contig_numbers, &has_contig);
        for contig in self
            .genomes
            .iter_mut()
            .flat_map(|genome| &mut genome.contigs)
        {
            *contig = contigs[*contig];
        }
        for contig in &mut self.contigs {
            contig.genome = genomes[contig.genome];
        }
        (genomes, contigs)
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
    pub fn warn_of_unknown_order(&self, genomes: &[usize]) {
        let genomes = genomes.iter().map(|&genome| &self.genomes[genome]);
        let names = Vec::from_iter(genomes.filter(|g| !g.is_ordered).map(|g| &g.name));
        if !names.is_empty() {
            self.warn(format!(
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

    /// The genome that a user means by a name or a label.
    pub fn meant(&self, name: &str) -> Option<usize> {
        // The aligner writes these characters as `_`, and takes the name either way.
        let written = name.replace(|c: char| c == '.' || c.is_whitespace(), "_");
        let labelled = || self.genomes.iter().position(|genome| genome.label == name);
        self.genome(&written).or_else(labelled)
    }

    /// As `meant`, with an error that suggests the nearest name.
    pub fn find(&self, name: &str) -> Result<usize> {
        self.meant(name).ok_or_else(|| {
            let advice = suggestion(name, &self.names());
            self.error(format!("no genome is named {name}; {advice}"))
        })
    }

    /// The contig that a user means by `genome.contig`, or by the name of one of `home`'s. The error
    /// is a cause.
    pub fn find_contig(&self, name: &str, home: usize) -> std::result::Result<usize, String> {
        let own = |genome: usize, contig: &str| {
            self.contig(&format!("{}.{contig}", self.genomes[genome].name))
        };
        let splits = || {
            let dots = name.match_indices('.');
            dots.filter_map(|(dot, _)| Some((self.meant(&name[..dot])?, &name[dot + 1..])))
        };
        let found = own(home, name).or_else(|| self.contig(name));
        if let Some(contig) =
            found.or_else(|| splits().find_map(|(genome, rest)| own(genome, rest)))
        {
            return Ok(contig);
        }
        let (genome, rest) = splits()
            .next()
            .or(self.meant(name).map(|genome| (genome, name)))
            .unwrap_or((home, name));
        let Genome {
            name: owner,
            contigs,
            ..
        } = &self.genomes[genome];
        if contigs.len() == 1 && self.meant(name).is_some() {
            return Ok(contigs[0]);
        }
        let names = Vec::from_iter(contigs.iter().map(|&contig| &*self.contigs[contig].name));
        let mut cause = format!(
            "{owner} has no contig {rest} ({})",
            suggestion(rest, &names)
        );
        if let Some((start, _)) = name.split_once('.').filter(|_| rest == name) {
            cause += &format!(
                ", and no genome is named {start} ({})",
                suggestion(start, &self.names())
            );
        }
        Err(cause)
    }

    /// Each genome's label, with a warning if one is not its name.
    pub fn labels(&self) -> Vec<String> {
        let labels = Vec::from_iter(self.genomes.iter().map(|genome| genome.label.clone()));
        warn_of_changes(&self.names(), &labels, self.progress);
        labels
    }

    /// Where a row starts along its genome's joined contigs.
    pub fn joined_start(&self, row: &Row) -> usize {
        self.contigs[row.contig].offset + row.start
    }

    pub fn warn(&self, message: String) {
        self.progress.warn(&message);
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::in_file(&self.file, cause)
    }

    pub fn error_at(&self, line: u64, cause: impl Into<String>) -> Error {
        Error::at_line(&self.file, line, cause)
    }
}

/// Keeps the marked items and their names, and returns the new number of each.
fn keep_marked<T>(
    items: &mut Vec<T>,
    names: &mut FxHashMap<String, usize>,
    marks: &[bool],
) -> Vec<usize> {
    let numbers = marks.iter().scan(0, |kept, &mark| {
        Some(std::mem::replace(kept, *kept + usize::from(mark)))
    });
    let numbers: Vec<usize> = numbers.collect();
    let mut unread = marks.iter();
    items.retain(|_| unread.next() == Some(&true));
    names.retain(|_, number| marks[std::mem::replace(number, numbers[*number])]);
    numbers
}
