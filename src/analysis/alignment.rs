//! A whole MAF in memory, with the ways to a genome's rows.

use std::ops::Range;

use rayon::prelude::*;

use crate::formats::Result;
use crate::formats::maf::{Block, Catalog, Reader, Row};

pub struct Alignment {
    pub(crate) catalog: Catalog,
    pub(crate) blocks: Vec<Block>,
    /// The genome that gives coordinates.
    pub(crate) reference: usize,
    /// Whether the user chose it.
    pub(crate) is_reference_named: bool,
    /// For each genome, its rows in the order of the blocks.
    places: Vec<Vec<Place>>,
    /// For each genome, how many of its bases are in a row.
    held: Vec<usize>,
}

/// A row of a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Place(u32, u32);

impl Place {
    pub fn new(block: u32, row: u32) -> Self {
        Self(block, row)
    }

    pub fn block(self) -> usize {
        self.0 as usize
    }

    pub fn row(self) -> usize {
        self.1 as usize
    }
}

impl Alignment {
    /// The blocks keep their order, and the reference is the named genome or that of the first row.
    pub(crate) fn read(reader: Reader, reference: Option<&str>) -> Result<Self> {
        let mut blocks = Vec::new();
        let catalog = reader.for_each_block(|block, _| {
            blocks.push(block);
            Ok(())
        })?;
        let mut alignment = Self {
            reference: reference.map_or(Ok(0), |name| catalog.find(name))?,
            is_reference_named: reference.is_some(),
            catalog,
            blocks,
            places: Vec::new(),
            held: Vec::new(),
        };
        alignment.find_places();
        Ok(alignment)
    }

    fn find_places(&mut self) {
        let mut counts = vec![0; self.catalog.genomes.len()];
        self.held = counts.clone();
        for row in self.blocks.iter().flat_map(Block::rows) {
            counts[row.genome] += 1;
            self.held[row.genome] += row.size;
        }
        self.places.clear();
        self.places
            .extend(counts.into_iter().map(Vec::with_capacity));
        for (number, block) in (0..).zip(&self.blocks) {
            for (index, row) in (0..).zip(block.rows()) {
                self.places[row.genome].push(Place(number, index));
            }
        }
    }

    /// Leaves out the other genomes, and the columns that only they fill. If the reference goes,
    /// the genome of the first row that stays takes its part.
    pub(crate) fn keep(&mut self, is_kept: &[bool]) {
        self.change_blocks("taking the subset", |_, block| {
            let rows =
                Vec::from_iter((0..block.depth()).filter(|&row| is_kept[block.row(row).genome]));
            let columns = block.filled_columns(&rows, &(0..block.width));
            *block = block.rebuilt(rows, &columns, |_, _| ()).unwrap_or_default();
        });
        self.blocks.retain(|block| block.depth() > 0);
        let (genomes, contigs) = self.catalog.keep(is_kept);
        self.blocks
            .iter_mut()
            .for_each(|block| block.renumber(&genomes, &contigs));
        self.reference = match is_kept[self.reference] {
            true => genomes[self.reference],
            false => self.blocks[0].row(0).genome,
        };
        self.find_places();
    }

    /// Puts the blocks with the reference first, in its order and on its forward strand.
    pub(crate) fn follow_reference(&mut self) {
        let reference = self.reference;
        let guide = |block: &Block| block.rows().find(|row| row.genome == reference);
        self.change_blocks("ordering the blocks", |_, block| {
            if guide(block).is_some_and(|row| row.reverse) {
                block.flip();
            }
        });
        let start = |row: Row| self.catalog.joined_start(&row);
        self.blocks
            .sort_by_cached_key(|block| guide(block).map_or(usize::MAX, start));
        self.find_places();
    }

    /// Lets `change` have each block, with the catalog, on all threads.
    pub(crate) fn change_blocks(
        &mut self,
        stage: &'static str,
        change: impl Fn(&Catalog, &mut Block) + Sync,
    ) {
        let catalog = &self.catalog;
        catalog
            .progress
            .stage(stage, self.blocks.iter().map(cells).sum());
        self.blocks.par_iter_mut().for_each(|block| {
            let steps = cells(block);
            change(catalog, block);
            catalog.progress.advance(steps);
        });
    }

    /// The blocks, as a stage whose progress they are.
    pub(crate) fn in_stage(&self, stage: &'static str) -> impl Iterator<Item = &Block> {
        let progress = self.catalog.progress;
        progress.stage(stage, self.blocks.iter().map(cells).sum());
        self.blocks
            .iter()
            .inspect(move |block| progress.advance(cells(block)))
    }

    /// The reference, then the other genomes by name.
    pub(crate) fn order(&self) -> Vec<usize> {
        let mut order = self.catalog.genomes_by_name();
        order.sort_by_key(|&genome| genome != self.reference);
        order
    }

    /// The genomes in that order, as a stage whose progress they are.
    pub(crate) fn genomes_in_stage(&self, stage: &'static str) -> impl Iterator<Item = usize> {
        let progress = self.catalog.progress;
        progress.stage(stage, self.catalog.genomes.len() as u64);
        self.order()
            .into_iter()
            .inspect(move |_| progress.advance(1))
    }

    pub(crate) fn row(&self, place: Place) -> Row {
        self.blocks[place.block()].row(place.row())
    }

    /// Where a row's base in a column lies along its genome's joined contigs.
    pub(crate) fn position(&self, place: Place, column: usize) -> usize {
        let (row, block) = (self.row(place), &self.blocks[place.block()]);
        let passed = block.bases_before(place.row(), column);
        self.catalog.contigs[row.contig].offset + row.positions(passed, 1).start
    }

    /// A genome's rows, in the order of the blocks.
    pub(crate) fn places(&self, genome: usize) -> &[Place] {
        &self.places[genome]
    }

    /// The genome's first row in a block.
    pub(crate) fn place_in(&self, block: usize, genome: usize) -> Option<Place> {
        let places = &self.places[genome];
        let first = places.get(places.partition_point(|place| place.block() < block));
        first.copied().filter(|place| place.block() == block)
    }

    /// The first rows of two genomes, in each block that has both.
    pub(crate) fn shared_places(&self, a: usize, b: usize) -> impl Iterator<Item = (Place, Place)> {
        let firsts = |genome: usize| {
            self.places[genome]
                .chunk_by(|x, y| x.0 == y.0)
                .map(|same| same[0])
        };
        let mut others = firsts(b).peekable();
        firsts(a).filter_map(move |place| {
            while others.next_if(|other| other.0 < place.0).is_some() {}
            Some((place, others.next_if(|other| other.0 == place.0)?))
        })
    }

    pub(crate) fn track(&self, genome: usize) -> Track {
        let mut places = self.places[genome].clone();
        places.sort_by_cached_key(|&place| self.catalog.joined_start(&self.row(place)));
        Track(places)
    }

    /// For each genome, how many of its bases are A, C, G or T.
    pub(crate) fn known_bases(&self) -> Vec<usize> {
        let mut counts = vec![0; self.catalog.genomes.len()];
        for block in &self.blocks {
            for (number, row) in block.rows().enumerate() {
                counts[row.genome] += row.size - block.ambiguous_bases(number);
            }
        }
        counts
    }

    /// How many of the genome's bases are in a row.
    pub(crate) fn held_bases(&self, genome: usize) -> usize {
        self.held[genome]
    }
}

/// For each genome, its place in an order of all of them.
pub(crate) fn ranks(order: &[usize]) -> Vec<usize> {
    let mut ranks = vec![0; order.len()];
    for (rank, &genome) in order.iter().enumerate() {
        ranks[genome] = rank;
    }
    ranks
}

fn cells(block: &Block) -> u64 {
    (block.depth() * block.width) as u64
}

/// A genome's rows along its joined contigs.
pub(crate) struct Track(pub Vec<Place>);

impl Track {
    /// In order, the rows that have one of some positions on a contig.
    pub fn rows_at<'a>(
        &'a self,
        alignment: &'a Alignment,
        contig: usize,
        positions: &Range<usize>,
    ) -> impl Iterator<Item = (Place, Row)> + use<'a> {
        self.rows_near(alignment, contig, positions, &mut 0)
    }

    /// The same, and faster if the first of them is near that of the last call with this `hint`.
    pub fn rows_near<'a>(
        &'a self,
        alignment: &'a Alignment,
        contig: usize,
        positions: &Range<usize>,
        hint: &mut usize,
    ) -> impl Iterator<Item = (Place, Row)> + use<'a> {
        let (offset, end) = (alignment.catalog.contigs[contig].offset, positions.end);
        let is_before = |&place: &Place| {
            let row = alignment.row(place);
            alignment.catalog.joined_start(&row) + row.size <= offset + positions.start
        };
        let (all, mut reach) = (&self.0, 1);
        let (mut low, mut high) = (*hint, *hint);
        while high < all.len() && is_before(&all[high]) {
            (low, high, reach) = (high + 1, all.len().min(high + reach), 4 * reach);
        }
        while low > 0 && !is_before(&all[low - 1]) {
            (low, high, reach) = (low.saturating_sub(reach), low - 1, 4 * reach);
        }
        let first = low + all[low..high].partition_point(is_before);
        *hint = first;
        let later = if positions.is_empty() {
            &[]
        } else {
            &self.0[first..]
        };
        let rows = later.iter().map(|&place| (place, alignment.row(place)));
        rows.take_while(move |(_, row)| row.contig == contig && row.start < end)
    }
}
