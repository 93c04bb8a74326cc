//! The aligned columns as bits, 64 to a word, each word stored as what most genomes have there
//! and the few that deviate.

use crate::analysis::columns::is_known;
use crate::formats::maf::Block;

/// One genome's letters in 64 columns. All zero where it has no A, C, G or T.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Bits {
    pub known: u64,
    pub high: u64,
    pub low: u64,
}

impl Bits {
    fn pack(letters: &[u8]) -> Self {
        let mut codes = [0u8; 64];
        for (code, &letter) in codes.iter_mut().zip(letters) {
            // Bits 1 and 2 tell the four bases apart in ASCII.
            *code = if is_known(letter) { letter | 1 } else { 0 };
        }
        let mut bits = Self::default();
        for (index, &eight) in codes.as_chunks::<8>().0.iter().enumerate() {
            let eight = u64::from_le_bytes(eight);
            // The product gathers one bit of each byte in the top byte.
            let gather = |bit: u32| {
                let spread = (eight >> bit) & 0x0101_0101_0101_0101;
                (spread.wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * index)
            };
            bits.known |= gather(0);
            bits.low |= gather(1);
            bits.high |= gather(2);
        }
        bits
    }
}

pub(crate) struct Word {
    pub common: Bits,
    /// By genome.
    pub deviants: Vec<(usize, Bits)>,
}

pub(crate) struct Words {
    pub genomes: usize,
    /// In the order of the file.
    pub words: Vec<Word>,
}

/// Packs blocks as they stream by, before the number of genomes is known.
#[derive(Default)]
pub(crate) struct Packer {
    /// Each block's rows, as the genome and its words.
    blocks: Vec<Vec<(usize, Vec<Bits>)>>,
}

impl Packer {
    pub fn add(&mut self, block: &Block) {
        if block.first_rows().count() > 1 {
            let rows = block.first_rows();
            let packed =
                rows.map(|(row, text)| (row.genome, text.chunks(64).map(Bits::pack).collect()));
            self.blocks.push(packed.collect());
        }
    }

    /// Numbers the genomes by their place in `order`.
    pub(super) fn finish(self, order: &[usize]) -> Words {
        let mut ranks = vec![0; order.len()];
        for (rank, &genome) in order.iter().enumerate() {
            ranks[genome] = rank;
        }
        let mut words = Vec::new();
        let mut column = vec![Bits::default(); order.len()];
        for rows in self.blocks {
            column.fill(Bits::default());
            for index in 0..rows[0].1.len() {
                for (genome, packed) in &rows {
                    column[ranks[*genome]] = packed[index];
                }
                let common = majority(&column);
                let deviants = column.iter().copied().enumerate();
                let deviants = deviants.filter(|&(_, bits)| bits != common).collect();
                words.push(Word { common, deviants });
            }
        }
        Words {
            genomes: order.len(),
            words,
        }
    }
}

/// Boyer and Moore's vote. Without a majority it picks any value, which costs only time.
fn majority(values: &[Bits]) -> Bits {
    let (mut leader, mut lead) = (Bits::default(), 0);
    for &value in values {
        if lead == 0 {
            leader = value;
        }
        lead += if value == leader { 1 } else { -1 };
    }
    leader
}
