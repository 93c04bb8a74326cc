//! A block, held as what its rows usually have and where each of them differs from that. So its
//! size follows the variation, and not rows times columns.

use std::ops::Range;

use super::{GAP, Row};
use crate::formats::spans::unite;
use crate::sequence::dna::is_iupac;

/// In order of their codes, which are bits 1 and 2 of the letters.
const CODED: [u8; 4] = *b"ACTG";

/// The letter of a stretch that has the template's bases where most rows have gaps.
pub(super) const INSERTED: u8 = 0;

#[derive(Default)]
pub(crate) struct Block {
    pub width: usize,
    /// For each column, a base that some row has there, or else N.
    pub(super) template: Vec<u8>,
    /// Where rows usually have no base. In order.
    pub(super) gaps: Vec<Gap>,
    pub(super) entries: Vec<Entry>,
    /// By row, and then in order.
    pub(super) stretches: Vec<Stretch>,
    pub(super) substitutions: Vec<Substitution>,
}

pub(super) struct Gap {
    pub start: u32,
    pub end: u32,
    /// How many of the columns before it are in no gap.
    pub bases_before: u32,
}

/// A `Row`, and where its differences end.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub genome: u32,
    pub contig: u32,
    pub start: u32,
    pub size: u32,
    pub reverse: bool,
    pub copy: bool,
    pub stretches_end: u32,
    pub substitutions_end: u32,
}

/// Columns in which a row has a gap, one ambiguity code, or `INSERTED`.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub start: u32,
    pub end: u32,
    /// How many more bases than usual the row has up to `end`.
    pub excess: i32,
    pub letter: u8,
}

/// A column, and in two bits a known base that is not the template's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Substitution(u32);

impl Substitution {
    /// It comes after all others.
    pub const NONE: Self = Self(u32::MAX);

    pub fn new(column: usize, base: u8) -> Self {
        Self((column as u32) << 2 | u32::from(base >> 1 & 3))
    }

    pub fn column(self) -> usize {
        self.0 as usize >> 2
    }

    fn base(self) -> u8 {
        CODED[self.0 as usize & 3]
    }
}

/// The part of `start..end` that lies in `columns`.
fn within(start: u32, end: u32, columns: &Range<usize>) -> Range<usize> {
    columns.start.max(start as usize)..columns.end.min(end as usize)
}

impl Block {
    /// A substitution has room for no higher column.
    pub const MOST_COLUMNS: usize = (1 << 30) - 1;

    /// The number of rows.
    pub fn depth(&self) -> usize {
        self.entries.len()
    }

    pub fn row(&self, row: usize) -> Row {
        let entry = &self.entries[row];
        Row {
            genome: entry.genome as usize,
            contig: entry.contig as usize,
            start: entry.start as usize,
            size: entry.size as usize,
            reverse: entry.reverse,
            copy: entry.copy,
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row> {
        (0..self.depth()).map(|row| self.row(row))
    }

    /// Each genome's first row: the one that stands for it where a format has room for one only.
    pub fn first_rows(&self) -> Vec<usize> {
        Vec::from_iter((0..self.depth()).filter(|&row| !self.entries[row].copy))
    }

    /// Gives the rows' genomes and contigs the numbers that these lists have for them.
    pub fn renumber(&mut self, genomes: &[usize], contigs: &[usize]) {
        for entry in &mut self.entries {
            entry.genome = genomes[entry.genome as usize] as u32;
            entry.contig = contigs[entry.contig as usize] as u32;
        }
    }

    /// A letter of the block that is no IUPAC code.
    pub fn foreign_letter(&self) -> Option<u8> {
        let mut letters = self.stretches.iter().map(|stretch| stretch.letter);
        letters.find(|&letter| letter != INSERTED && letter != GAP && !is_iupac(&[letter]))
    }

    /// For each column, a base that some row has there, or else N.
    pub fn template(&self) -> &[u8] {
        &self.template
    }

    /// Upper-case letters and `GAP`.
    pub fn text(&self, row: usize) -> Vec<u8> {
        let mut text = Vec::new();
        self.push_text(row, &(0..self.width), &mut text);
        text
    }

    /// Appends the row's letters in some columns.
    pub fn push_text(&self, row: usize, columns: &Range<usize>, text: &mut Vec<u8>) {
        let start = text.len();
        text.extend_from_slice(&self.template[columns.clone()]);
        let text = &mut text[start..];
        let shifted = |part: Range<usize>| part.start - columns.start..part.end - columns.start;
        for gap in self.gaps_in(columns) {
            text[shifted(gap)].fill(GAP);
        }
        for (part, letter) in self.stretches_in(row, columns) {
            match letter {
                INSERTED => text[shifted(part.clone())].copy_from_slice(&self.template[part]),
                _ => text[shifted(part)].fill(letter),
            }
        }
        let all = self.substitutions_of(row);
        let later = &all[all.partition_point(|next| next.column() < columns.start)..];
        for substitution in later.iter().take_while(|next| next.column() < columns.end) {
            text[substitution.column() - columns.start] = substitution.base();
        }
    }

    /// Appends the row's letters without its gaps.
    pub fn push_bases(&self, row: usize, bases: &mut Vec<u8>) {
        let (start, size) = (bases.len(), self.entries[row].size as usize);
        self.push_text(row, &(0..self.width), bases);
        if size < self.width {
            let mut end = start;
            self.for_each_gapless_run(row, &(0..self.width), |run| {
                bases.copy_within(start + run.start..start + run.end, end);
                end += run.len();
            });
            bases.truncate(end);
        }
    }

    /// The parts of `columns` between the row's gaps.
    pub fn gapless_runs(&self, row: usize, columns: &Range<usize>) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        self.for_each_gapless_run(row, columns, |run| runs.push(run));
        runs
    }

    /// Calls `visit` with each of them, in order.
    #[inline]
    pub fn for_each_gapless_run(
        &self,
        row: usize,
        columns: &Range<usize>,
        mut visit: impl FnMut(Range<usize>),
    ) {
        let mut open = 0..0;
        let mut push = |run: Range<usize>| match run.start == open.end {
            _ if run.is_empty() => {}
            true => open.end = run.end,
            false if open.is_empty() => open = run,
            false => visit(std::mem::replace(&mut open, run)),
        };
        let mut at = columns.start;
        let closing = (columns.end..columns.end, GAP);
        for (part, letter) in self.stretches_in(row, columns).chain([closing]) {
            for gap in self.gaps_in(&(at..part.start)) {
                push(at..gap.start);
                at = gap.end;
            }
            push(at..if letter == GAP { part.start } else { part.end });
            at = part.end;
        }
        if !open.is_empty() {
            visit(open);
        }
    }

    /// The parts of `columns` in which one of the rows has a base.
    pub fn filled_columns(&self, rows: &[usize], columns: &Range<usize>) -> Vec<Range<usize>> {
        let mut filled: Vec<Range<usize>> = Vec::new();
        for &row in rows {
            filled.extend(self.gapless_runs(row, columns));
            unite(&mut filled, 0);
            if filled.first() == Some(columns) {
                break;
            }
        }
        filled
    }

    /// How many bases the row has before a column.
    pub fn bases_before(&self, row: usize, column: usize) -> usize {
        let all = self.stretches_of(row);
        let Some(last) = all[..all.partition_point(|s| (s.start as usize) < column)].last() else {
            return self.usual_bases_before(column);
        };
        let end = column.max(last.end as usize);
        let bases = (self.usual_bases_before(end)).wrapping_add_signed(last.excess as isize);
        bases - if last.letter == GAP { 0 } else { end - column }
    }

    /// The column of the row's base that follows its first `passed`.
    pub fn column_of(&self, row: usize, passed: usize) -> usize {
        let (mut low, mut high) = (
            passed,
            passed + self.width - self.entries[row].size as usize,
        );
        while low < high {
            let middle = low.midpoint(high);
            match self.bases_before(row, middle + 1) > passed {
                true => high = middle,
                false => low = middle + 1,
            }
        }
        low
    }

    /// The columns from the first of some of a row's bases to the last.
    pub fn columns_of(&self, row: usize, bases: &Range<usize>) -> Range<usize> {
        self.column_of(row, bases.start)..self.column_of(row, bases.end - 1) + 1
    }

    /// The part of a row that lies in some columns. It may have no base.
    pub fn row_within(&self, row: usize, columns: &Range<usize>) -> Row {
        let (whole, passed) = (self.row(row), self.bases_before(row, columns.start));
        let size = self.bases_before(row, columns.end) - passed;
        Row {
            start: whole.positions(passed, size).start,
            size,
            ..whole
        }
    }

    /// How many of the row's bases are not A, C, G or T.
    pub fn ambiguous_bases(&self, row: usize) -> usize {
        let stretches = self.stretches_of(row).iter();
        let ambiguous = stretches.filter(|stretch| !matches!(stretch.letter, GAP | INSERTED));
        ambiguous
            .map(|stretch| (stretch.end - stretch.start) as usize)
            .sum()
    }

    /// Whether the row has a known base in each of the columns, as most rows do.
    pub fn is_plain(&self, row: usize, columns: &Range<usize>) -> bool {
        self.stretches_in(row, columns).next().is_none() && self.gaps_in(columns).next().is_none()
    }

    fn usual_bases_before(&self, column: usize) -> usize {
        let earlier = &self.gaps[..self
            .gaps
            .partition_point(|gap| (gap.start as usize) < column)];
        earlier.last().map_or(column, |gap| {
            gap.bases_before as usize + column.saturating_sub(gap.end as usize)
        })
    }

    fn gaps_in<'a>(
        &'a self,
        columns: &Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> + use<'a> {
        let first = self
            .gaps
            .partition_point(|gap| gap.end as usize <= columns.start);
        let columns = columns.clone();
        let parts = self.gaps[first..]
            .iter()
            .map(move |gap| within(gap.start, gap.end, &columns));
        parts.take_while(|part| !part.is_empty())
    }

    fn stretches_in(
        &self,
        row: usize,
        columns: &Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, u8)> {
        let all = self.stretches_of(row);
        let later = &all[all.partition_point(|stretch| stretch.end as usize <= columns.start)..];
        let parts = later
            .iter()
            .map(|s| (within(s.start, s.end, columns), s.letter));
        parts.take_while(|(part, _)| !part.is_empty())
    }

    pub(super) fn stretches_of(&self, row: usize) -> &[Stretch] {
        let start = row
            .checked_sub(1)
            .map_or(0, |above| self.entries[above].stretches_end);
        &self.stretches[start as usize..self.entries[row].stretches_end as usize]
    }

    pub(super) fn substitutions_of(&self, row: usize) -> &[Substitution] {
        let start = row
            .checked_sub(1)
            .map_or(0, |above| self.entries[above].substitutions_end);
        &self.substitutions[start as usize..self.entries[row].substitutions_end as usize]
    }
}
