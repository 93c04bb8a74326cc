//! Takes in alignments and new genomes, and leaves out the genomes that are there already.

use super::parts::{Carrier, Part, Parts};
use super::patch::Patch;
use crate::align::options::Options;
use crate::align::pipeline::align_packed;
use crate::formats::genomes::Company;
use crate::formats::maf::{Block, Catalog, GAP, Reader, Row};
use crate::formats::text::{grouped, some_of};
use crate::formats::{Error, Result};
use crate::model::atlas::spans_for;
use crate::model::genome::MAX_GENOME_BASES;
use crate::model::{Collection, PackedGenome, Progress};
use crate::sequence::kernels::reverse_complement;
use crate::sequence::{Packed, Stock};
use std::io::{self, Cursor};
use std::ops::Range;

impl Parts {
    /// Reads a whole alignment. Its warnings and progress go to the reader's receiver.
    pub fn push_alignment(&mut self, reader: Reader) -> Result<()> {
        let mut blocks = Vec::new();
        let catalog = reader.for_each_block(|block, _| {
            blocks.push(block);
            Ok(())
        })?;
        check(&catalog, &blocks)?;
        let mut is_new = vec![true; catalog.genomes.len()];
        for (number, genome) in catalog.genomes.iter().enumerate() {
            is_new[number] = !self.has_copy(
                &genome.name,
                || contigs_of(&catalog, &blocks, number),
                &catalog.file,
            )?;
        }
        let repeated = catalog
            .genomes
            .iter()
            .zip(&is_new)
            .filter(|(_, is_new)| !**is_new);
        warn_of_repeats(
            &Vec::from_iter(repeated.map(|(genome, _)| &genome.name)),
            catalog.progress,
        );
        self.adopt(&catalog, blocks, &is_new);
        Ok(())
    }

    /// Takes each genome as an alignment of its own.
    pub fn push_genomes(
        &mut self,
        collection: Collection,
        options: &Options,
        progress: &dyn Progress,
    ) -> Result<()> {
        let mut repeated = Vec::new();
        for genome in collection.genomes {
            if self.has_copy(
                &genome.name,
                || genome.sequences().map(Packed::to_vec).collect(),
                "the new genomes",
            )? {
                repeated.push(genome.name);
            } else if options.duplications {
                self.push_alignment(fold_copies(genome, options)?)?;
                self.parts
                    .last_mut()
                    .into_iter()
                    .for_each(|part| part.file = None);
            } else {
                self.push_genome(genome);
            }
        }
        warn_of_repeats(&repeated, progress);
        self.stock = collection.stock;
        Ok(())
    }

    /// What the genomes so far are like.
    pub fn company(&self) -> Company {
        let mut lengths = Vec::from_iter(self.genomes.iter().map(|genome| genome.bases() as usize));
        lengths.sort_unstable();
        let is_record = |genome: &Carrier| matches!(&genome.contigs[..], [(name, _)] if name.replace('.', "_") == genome.name);
        Company {
            usual_length: lengths.get(lengths.len() / 2).copied().unwrap_or(0),
            are_records: self.genomes.iter().all(is_record),
        }
    }

    /// Whether the genome is there already. Another sequence under its name is an error.
    fn has_copy(
        &self,
        name: &str,
        contigs: impl FnOnce() -> Vec<Vec<u8>>,
        source: &str,
    ) -> Result<bool> {
        let Some(&number) = self.numbers.get(name) else {
            return Ok(false);
        };
        let known = &self.genomes[number];
        let mut both = [
            known
                .contigs
                .iter()
                .map(|(_, span)| self.bases(number, span))
                .collect(),
            contigs(),
        ];
        both.iter_mut()
            .for_each(|contigs: &mut Vec<Vec<u8>>| contigs.sort_unstable());
        if both[0] == both[1] {
            return Ok(true);
        }
        let cause = format!(
            "its genome {name} has another sequence than the one of that name in {source}; rename one, or take the old one out with export --to maf --exclude"
        );
        Err(Error::in_file(
            self.parts[known.part].file.as_deref().unwrap_or(source),
            cause,
        ))
    }

    fn enter(&mut self, name: String, contigs: Vec<(String, usize)>, is_ordered: bool) -> usize {
        let spans = spans_for(contigs.iter().map(|contig| contig.1));
        self.numbers.insert(name.clone(), self.genomes.len());
        self.genomes.push(Carrier {
            name,
            part: self.parts.len(),
            contigs: contigs
                .into_iter()
                .map(|contig| contig.0)
                .zip(spans)
                .collect(),
            is_ordered,
            rows: Vec::new(),
            by_start: Default::default(),
        });
        self.genomes.len() - 1
    }

    fn push_part(
        &mut self,
        patches: impl Iterator<Item = Patch>,
        file: Option<String>,
        references: Vec<String>,
    ) {
        let first = self.patches.len();
        for patch in patches {
            for row in 0..patch.depth() {
                self.genomes[patch.row(row).genome]
                    .rows
                    .push((self.patches.len() as u32, row as u32));
            }
            self.patches.push(patch);
        }
        let patches = first..self.patches.len();
        if !patches.is_empty() {
            let own = self
                .genomes
                .iter()
                .rev()
                .take_while(|genome| genome.part == self.parts.len());
            self.parts.push(Part {
                genomes: own.count(),
                patches,
                file,
                references,
            });
        }
    }

    fn push_genome(&mut self, PackedGenome { name, contigs }: PackedGenome) {
        let sizes = contigs
            .iter()
            .map(|contig| (contig.name.clone(), contig.bases.len()));
        let genome = self.enter(name, sizes.collect(), true);
        let patches = contigs.into_iter().enumerate().map(|(contig, own)| {
            let row = Row {
                genome,
                contig,
                start: 0,
                size: own.bases.len(),
                reverse: false,
                copy: false,
            };
            Patch::Contig(row, own.bases)
        });
        self.push_part(patches, None, Vec::new());
    }

    /// Takes the `is_kept` genomes of some blocks.
    fn adopt(&mut self, catalog: &Catalog, blocks: Vec<Block>, is_kept: &[bool]) {
        let (mut genomes, mut contigs) = (vec![0; is_kept.len()], vec![0; catalog.contigs.len()]);
        for (number, genome) in catalog
            .genomes
            .iter()
            .enumerate()
            .filter(|(number, _)| is_kept[*number])
        {
            let own = genome
                .contigs
                .iter()
                .map(|&contig| &catalog.contigs[contig]);
            let sizes = own
                .map(|contig| (contig.name.clone(), contig.length))
                .collect();
            genomes[number] = self.enter(genome.name.clone(), sizes, genome.is_ordered);
            genome
                .contigs
                .iter()
                .enumerate()
                .for_each(|(rank, &contig)| contigs[contig] = rank);
        }
        // The first row's genome gives the order, whatever another program has left of the comment.
        let mut references = vec![catalog.genomes[0].name.clone()];
        for name in &catalog.references {
            if catalog.genome(name).is_some() && !references.contains(name) {
                references.push(name.clone());
            }
        }
        references.retain(|name| catalog.genome(name).is_some_and(|genome| is_kept[genome]));
        let patches = blocks.into_iter().filter_map(|block| {
            let mut block = tidied(block, is_kept)?;
            block.renumber(&genomes, &contigs);
            Some(Patch::Block(block))
        });
        self.push_part(patches, Some(catalog.file.clone()), references);
    }
}

fn warn_of_repeats(names: &[impl std::fmt::Display], progress: &dyn Progress) {
    if !names.is_empty() {
        progress.warn(&format!(
            "skipped genomes that are in the alignment already: {}",
            some_of(names, names.len())
        ));
    }
}

/// The sequences of one of a whole alignment's genomes.
fn contigs_of(catalog: &Catalog, blocks: &[Block], genome: usize) -> Vec<Vec<u8>> {
    let mut joined = vec![0; catalog.genomes[genome].length];
    for block in blocks {
        for (number, row) in block
            .rows()
            .enumerate()
            .filter(|(_, row)| row.genome == genome)
        {
            let mut bases = block.text(number);
            bases.retain(|&letter| letter != GAP);
            if row.reverse {
                reverse_complement(&mut bases);
            }
            joined[catalog.joined_start(&row)..][..row.size].copy_from_slice(&bases);
        }
    }
    let contigs = catalog.genomes[genome]
        .contigs
        .iter()
        .map(|&contig| &catalog.contigs[contig]);
    contigs
        .map(|contig| joined[contig.offset..][..contig.length].to_vec())
        .collect()
}

/// Refuses an alignment from which its genomes cannot be rebuilt.
fn check(catalog: &Catalog, blocks: &[Block]) -> Result<()> {
    const ADVICE: &str = "only a whole alignment, as par writes it, can be added to or merged";
    if catalog.is_blanked {
        let cause = "it lacks bases: --filter or --mask has replaced some by N";
        return Err(catalog.error(format!("{cause}; {ADVICE}")));
    }
    let mut held = vec![0; catalog.contigs.len()];
    for row in blocks.iter().flat_map(Block::rows) {
        held[row.contig] += row.size;
    }
    if let Some(contig) = (0..held.len())
        .find(|&contig| held[contig] < catalog.contigs[contig].length || held[contig] == 0)
    {
        let [held, length] =
            [held[contig], catalog.contigs[contig].length].map(|bases| grouped(bases as u64));
        return Err(catalog.error(format!(
            "it lacks bases: {} has {held} of its {length} in rows; {ADVICE}",
            catalog.full_name(contig)
        )));
    }
    let total = held.iter().sum::<usize>() as u64;
    if let Some(promised) = catalog.promised_bases.filter(|&promised| promised > total) {
        return Err(catalog.error(format!(
            "it lacks bases: its header states {}, and its rows have {}; {ADVICE}",
            grouped(promised),
            grouped(total)
        )));
    }
    if let Some(genome) = catalog
        .genomes
        .iter()
        .find(|genome| genome.length + genome.contigs.len() > MAX_GENOME_BASES)
    {
        return Err(catalog.error(format!(
            "the genome {} has more than a billion bases",
            genome.name
        )));
    }
    match blocks.iter().find_map(Block::foreign_letter) {
        Some(letter) => Err(catalog.error(format!(
            "it holds {}, which is no IUPAC code of DNA",
            char::from(letter)
        ))),
        None => Ok(()),
    }
}

/// The block without the other genomes, and without columns of gaps only.
fn tidied(block: Block, is_kept: &[bool]) -> Option<Block> {
    let rows = Vec::from_iter((0..block.depth()).filter(|&row| is_kept[block.row(row).genome]));
    let is_filled =
        |columns: Range<usize>| block.filled_columns(&rows, &columns).first() == Some(&columns);
    // Only a column without a known base can be empty.
    let mut doubtful = Vec::<Range<usize>>::new();
    for column in memchr::memchr_iter(b'N', block.template()) {
        match doubtful.last_mut() {
            Some(last) if last.end == column => last.end += 1,
            _ => doubtful.push(column..column + 1),
        }
    }
    if rows.len() == block.depth() && doubtful.into_iter().all(is_filled) {
        return Some(block);
    }
    let columns = block.filled_columns(&rows, &(0..block.width));
    block.rebuilt(rows, &columns, |_, _| ())
}

/// The alignment of a genome's repeats with one another.
fn fold_copies(genome: PackedGenome, options: &Options) -> Result<Reader> {
    let options = Options {
        named_references: Vec::new(),
        ..options.clone()
    };
    let (name, mut maf) = (genome.name.clone(), Vec::new());
    let alone = Collection {
        genomes: vec![genome],
        stock: Stock::default(),
    };
    align_packed(alone, &options, &())
        .map_err(io::Error::other)?
        .write_maf(&mut maf, &())?;
    Ok(Reader::new(
        Box::new(Cursor::new(maf)),
        name,
        None,
        None,
        &(),
    ))
}
