//! The aligned columns as bits, 64 to a word, each word given as what most genomes have there
//! and the few that deviate.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::analysis::alignment::{Alignment, ranks};
use crate::analysis::columns::{Texts, tiles};
use crate::formats::maf::is_known;
use crate::formats::spans::shifted;
use crate::sequence::kernels::gather_bits;

pub(super) const COLUMNS: usize = 64;

/// One genome's letters in 64 columns. All zero where it has no A, C, G or T.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bits {
    pub known: u64,
    pub high: u64,
    pub low: u64,
}

impl Bits {
    fn pack(letters: &[u8]) -> Self {
        let mut codes = [0u8; COLUMNS];
        for (code, &letter) in codes.iter_mut().zip(letters) {
            // Bits 1 and 2 tell the four bases apart in ASCII.
            *code = if is_known(letter) { letter | 1 } else { 0 };
        }
        Self {
            known: gather_bits(&codes, 0),
            low: gather_bits(&codes, 1),
            high: gather_bits(&codes, 2),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Word {
    pub common: Bits,
    /// What the other genomes have, each once.
    pub variants: Vec<Bits>,
    /// By genome: those others, with the numbers of their variants.
    pub deviants: Vec<(u32, u32)>,
}

/// The words of an alignment, which are made anew each time that they are needed.
pub(crate) struct Words<'a> {
    alignment: &'a Alignment,
    /// For each genome of the catalog, its number in the words.
    ranks: Vec<usize>,
    /// For each block, and for their end, how many words precede it.
    starts: Vec<usize>,
}

impl<'a> Words<'a> {
    /// Numbers the genomes by their place in `order`.
    pub fn new(alignment: &'a Alignment, order: &[usize]) -> Self {
        let mut starts = vec![0];
        for block in &alignment.blocks {
            let words = if block.first_rows().len() > 1 {
                block.width.div_ceil(COLUMNS)
            } else {
                0
            };
            starts.push(starts[starts.len() - 1] + words);
        }
        Self {
            alignment,
            ranks: ranks(order),
            starts,
        }
    }

    pub fn genomes(&self) -> usize {
        self.ranks.len()
    }

    pub fn count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The number of the word that has a column.
    pub fn at(&self, block: usize, column: usize) -> usize {
        self.starts[block] + column / COLUMNS
    }

    /// Visits some of the words, which are in the order of the file.
    pub fn for_each(&self, mut numbers: Range<usize>, mut visit: impl FnMut(&Word)) {
        let mut word = Word {
            common: Bits::default(),
            variants: Vec::new(),
            deviants: Vec::new(),
        };
        let (mut column, mut texts) = (Vec::new(), Texts::default());
        let mut known = FxHashMap::default();
        while !numbers.is_empty() {
            let number = self.starts.partition_point(|&start| start <= numbers.start) - 1;
            let (block, end) = (
                &self.alignment.blocks[number],
                numbers.end.min(self.starts[number + 1]),
            );
            let first_column = COLUMNS * (numbers.start - self.starts[number]);
            let width = (COLUMNS * (end - numbers.start)).min(block.width - first_column);
            let rank = |row: usize| self.ranks[block.row(row).genome] as u32;
            let mut rows = block.first_rows();
            rows.sort_by_key(|&row| rank(row));
            column.clear();
            column.extend(rows.iter().map(|&row| (rank(row), Bits::default())));
            for tile in tiles(width) {
                let texts = texts.spell(block, &rows, &shifted(&tile, first_column));
                for start in (0..tile.len()).step_by(COLUMNS) {
                    let mut above = (&[][..], Bits::default());
                    for ((_, bits), text) in column.iter_mut().zip(&texts) {
                        let letters = &text[start..tile.len().min(start + COLUMNS)];
                        if letters != above.0 {
                            above = (letters, Bits::pack(letters));
                        }
                        *bits = above.1;
                    }
                    word.fill(&column, self.genomes(), &mut known);
                    visit(&word);
                }
            }
            numbers.start = end;
        }
    }
}

impl Word {
    /// `column` has, in order, those of all `genomes` that are in the block.
    fn fill(&mut self, column: &[(u32, Bits)], genomes: usize, known: &mut FxHashMap<Bits, u32>) {
        let common = majority(column, genomes - column.len());
        self.common = common;
        self.variants.clear();
        self.deviants.clear();
        known.clear();
        let mut add = |genome: u32, bits: Bits| {
            let variant = *known.entry(bits).or_insert_with(|| {
                self.variants.push(bits);
                self.variants.len() as u32 - 1
            });
            self.deviants.push((genome, variant));
        };
        let mut next = 0;
        for &(genome, bits) in column.iter().chain(&[(genomes as u32, common)]) {
            if common != Bits::default() {
                (next..genome).for_each(|absent| add(absent, Bits::default()));
            }
            if bits != common {
                add(genome, bits);
            }
            next = genome + 1;
        }
    }
}

/// Boyer and Moore's vote. Without a majority it picks any value, which costs only time.
fn majority(column: &[(u32, Bits)], absent: usize) -> Bits {
    let (mut leader, mut lead) = (Bits::default(), absent as isize);
    for &(_, value) in column {
        if lead == 0 {
            leader = value;
        }
        lead += if value == leader { 1 } else { -1 };
    }
    leader
}
