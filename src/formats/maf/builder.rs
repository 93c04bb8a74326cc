//! Makes a block from its rows' texts, one at a time, so that they are never all in memory.

use std::ops::Range;

use super::block::{Entry, Gap, INSERTED, Stretch, Substitution};
use super::{Block, GAP, Row, is_known};
use crate::sequence::kernels::{common_prefix, count, reverse_complement};

/// The first rows vote on what is usual. That changes the block's size, and nothing else.
const VOTERS: usize = 15;

/// In the template, until a row has a known base there. No row's letter equals it.
const UNSET: u8 = 0;

#[derive(Default)]
pub(crate) struct Builder {
    block: Block,
    /// The rows that wait for the vote.
    voters: Vec<(Row, Vec<u8>)>,
    /// After the vote: the template, with `GAP` in its gaps.
    usual: Vec<u8>,
}

impl Builder {
    /// Whether the block's offsets have no room for a further row.
    pub fn is_full(&self) -> bool {
        let differences = self
            .block
            .stretches
            .len()
            .max(self.block.substitutions.len());
        differences + self.block.width > u32::MAX as usize
    }

    /// `text` has upper-case letters and `GAP`, and as many as the other rows.
    pub fn push(&mut self, row: Row, text: &[u8]) {
        if !self.usual.is_empty() {
            return self.encode(row, text);
        }
        self.voters.push((row, text.to_vec()));
        if self.voters.len() == VOTERS {
            self.vote();
        }
    }

    /// None if there was no row.
    pub fn finish(mut self) -> Option<Block> {
        if !self.voters.is_empty() {
            self.vote();
        }
        let mut block = self.block;
        for base in &mut block.template {
            *base = if *base == UNSET { b'N' } else { *base };
        }
        // A copy leaves no holes in the heap, as shrinking in place would.
        block.entries = block.entries.to_vec();
        block.stretches = block.stretches.to_vec();
        block.substitutions = block.substitutions.to_vec();
        (block.depth() > 0).then_some(block)
    }

    /// Boyer and Moore's vote, in every column at once.
    fn vote(&mut self) {
        let voters = std::mem::take(&mut self.voters);
        let width = voters[0].1.len();
        let (mut usual, mut leads) = (vec![GAP; width], vec![0u8; width]);
        for (_, text) in &voters {
            for ((leader, lead), &letter) in usual.iter_mut().zip(&mut leads).zip(text) {
                *leader = if *lead == 0 { letter } else { *leader };
                *lead = lead.wrapping_add(if *leader == letter { 1 } else { u8::MAX });
            }
        }
        let settled = |&letter: &u8| if is_known(letter) { letter } else { UNSET };
        self.block.template = usual.iter().map(settled).collect();
        for (letter, &base) in usual.iter_mut().zip(&self.block.template) {
            *letter = if *letter == GAP { GAP } else { base };
        }
        let (mut end, mut bases_before) = (0, 0);
        while let Some(bases) = memchr::memchr(GAP, &usual[end..]) {
            let start = end + bases;
            end = start + usual[start..].iter().take_while(|&&c| c == GAP).count();
            bases_before += bases as u32;
            self.block.gaps.push(Gap {
                start: start as u32,
                end: end as u32,
                bases_before,
            });
        }
        self.block.gaps.shrink_to_fit();
        (self.block.width, self.usual) = (width, usual);
        for (row, text) in voters {
            self.encode(row, &text);
        }
    }

    fn encode(&mut self, row: Row, text: &[u8]) {
        let mut excess = 0;
        let mut start = common_prefix(text, &self.usual);
        while let Some(&letter) = text.get(start) {
            let mut end = start + 1;
            if is_known(letter) && self.usual[start] != GAP {
                self.encode_base(start, letter);
                self.usual[start] = self.block.template[start];
            } else {
                let kind = if is_known(letter) { INSERTED } else { letter };
                let goes_on = |(&next, &usual): (&u8, &u8)| match kind {
                    INSERTED => is_known(next) && usual == GAP,
                    _ => next == letter,
                };
                end += (text[end..].iter().zip(&self.usual[end..]))
                    .take_while(|&pair| goes_on(pair))
                    .count();
                if kind == INSERTED {
                    (start..end).for_each(|column| self.encode_base(column, text[column]));
                }
                let own_bases = if letter == GAP { 0 } else { end - start };
                excess += own_bases as i32 - count(&self.usual[start..end], |c| c != GAP) as i32;
                self.block.stretches.push(Stretch {
                    start: start as u32,
                    end: end as u32,
                    excess,
                    letter: kind,
                });
            }
            start = end + common_prefix(&text[end..], &self.usual[end..]);
        }
        self.block.entries.push(Entry {
            genome: row.genome as u32,
            contig: row.contig as u32,
            start: row.start as u32,
            size: row.size as u32,
            reverse: row.reverse,
            copy: row.copy,
            stretches_end: self.block.stretches.len() as u32,
            substitutions_end: self.block.substitutions.len() as u32,
        });
    }

    fn encode_base(&mut self, column: usize, base: u8) {
        match &mut self.block.template[column] {
            usual @ &mut UNSET => *usual = base,
            usual if *usual == base => {}
            _ => self
                .block
                .substitutions
                .push(Substitution::new(column, base)),
        }
    }
}

impl Block {
    /// Some rows in some columns, after `change` has had each with its text. None without a row.
    pub fn rebuilt(
        &self,
        rows: impl IntoIterator<Item = usize>,
        columns: &[Range<usize>],
        mut change: impl FnMut(&mut Row, &mut [u8]),
    ) -> Option<Self> {
        let (mut builder, mut text) = (Builder::default(), Vec::new());
        for number in rows {
            text.clear();
            columns
                .iter()
                .for_each(|part| self.push_text(number, part, &mut text));
            let mut row = self.row(number);
            change(&mut row, &mut text);
            builder.push(row, &text);
        }
        builder.finish()
    }

    /// Lets `change` have each row with its text.
    pub fn change_rows(&mut self, change: impl FnMut(&mut Row, &mut [u8])) {
        let columns = std::slice::from_ref(&(0..self.width)).to_vec();
        *self = (self.rebuilt(0..self.depth(), &columns, change)).expect("a block has a row");
    }

    /// Turns the block over to the other strand.
    pub fn flip(&mut self) {
        self.change_rows(|row, text| {
            *row = row.turned();
            reverse_complement(text);
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::Random;

    fn random_texts(random: &mut Random) -> Vec<Vec<u8>> {
        let width = random.within(1..60);
        let mut texts = vec![random.bases(width, 0.5)];
        for _ in 0..random.below(2 * VOTERS) {
            let mut text = texts[random.below(texts.len())].clone();
            for _ in 0..random.below(5) {
                let start = random.below(width);
                let end = width.min(start + random.within(1..6));
                text[start..end].fill(random.pick(b"ACGTNR---"));
            }
            texts.push(text);
        }
        random.shuffle(&mut texts);
        texts
    }

    #[test]
    fn a_block_answers_as_its_texts_do() {
        let mut random = Random::new(1);
        for _ in 0..300 {
            let (texts, mut builder) = (random_texts(&mut random), Builder::default());
            let bases = |text: &[u8]| count(text, |letter| letter != GAP);
            for text in &texts {
                let row = Row {
                    genome: 0,
                    contig: 0,
                    start: 0,
                    size: bases(text),
                    reverse: false,
                    copy: false,
                };
                builder.push(row, text);
            }
            let block = builder.finish().expect("rows");
            for (row, text) in texts.iter().enumerate() {
                let start = random.below(text.len());
                let columns = start..random.within(start..text.len() + 1);
                let mut part = Vec::new();
                block.push_text(row, &columns, &mut part);
                assert_eq!(
                    (&block.text(row), &part[..]),
                    (text, &text[columns.clone()])
                );
                assert_eq!(
                    block.ambiguous_bases(row),
                    bases(text) - count(text, is_known)
                );
                for column in 0..text.len() {
                    let passed = bases(&text[..column]);
                    assert_eq!(block.bases_before(row, column), passed);
                    assert!(text[column] == GAP || block.column_of(row, passed) == column);
                }
                let other = random.below(texts.len());
                let pair = |column: usize| [text[column], texts[other][column]];
                let filled = block.filled_columns(&[row, other], &columns);
                assert!(filled.windows(2).all(|runs| runs[0].end < runs[1].start));
                let expected = columns.filter(|&column| pair(column) != [GAP; 2]);
                assert!(filled.into_iter().flatten().eq(expected));
                let mut mismatches = Vec::new();
                block.for_each_mismatch(row, other, |column, passed| {
                    assert_eq!(passed, bases(&text[..column]));
                    mismatches.push(column);
                });
                let differs = |[a, b]: [u8; 2]| a != b && is_known(a) && is_known(b);
                let expected = (0..text.len()).filter(|&column| differs(pair(column)));
                assert_eq!(mismatches, Vec::from_iter(expected));
            }
        }
    }
}
