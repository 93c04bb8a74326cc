//! Explains two short stretches of relatives by as few substitutions and indels as possible.

use crate::model::homology::{Run, push_run};
use crate::sequence::dna::{self, AMBIGUOUS};
use crate::sequence::kernels::{common_prefix, common_suffix};
use std::ops::RangeInclusive;

/// Scores here are log odds in half bits. A match has two bits.
const MATCH: i32 = 4;
/// A substitution costs the bits that say where it lies between its neighbours and what it makes:
/// from those of an import 5% away, to those of one in 100 kb.
const SUBSTITUTION_BITS: RangeInclusive<u32> = 7..=18;
const LETTER_BITS: u32 = 2;
/// An indel is rarer than one substitution, by 5 bits, and always likelier than two.
const INDEL_EXCESS: i32 = 10;
/// Each base of an indel costs half a bit, up to this many bases. All longer ones are alike.
pub(super) const LONG_INDEL: i32 = 24;
/// The length of a run of N is often a guess, so an indel there costs only 6 bits. That is more
/// than an indel's excess, so a real indel beside the run beats a substitution and a wrong length.
const UNKNOWN_LENGTH: i32 = 12;
const IMPOSSIBLE: i32 = i32::MIN / 2;

#[derive(Clone, Copy)]
pub(super) struct Costs {
    substitution: i32,
    indel: i32,
}

/// Where an explanation ends.
#[derive(Clone, Copy)]
pub(super) enum End {
    /// At the ends of both stretches.
    Corner,
    /// At the end of a stretch that is marked as its contig's end, or anywhere for one more event.
    Open([bool; 2]),
}

impl Costs {
    /// The costs where so many equal bases lie around a difference.
    pub fn amid(equal_bases: i64) -> Self {
        let bits = equal_bases.max(1).ilog2() + LETTER_BITS;
        let bits = bits.clamp(*SUBSTITUTION_BITS.start(), *SUBSTITUTION_BITS.end());
        Self {
            substitution: 2 * bits as i32,
            indel: 2 * bits as i32 + INDEL_EXCESS,
        }
    }

    fn pair(self, a: u8, b: u8) -> i32 {
        match dna::code(a).max(dna::code(b)) {
            AMBIGUOUS => 0,
            _ if a == b => MATCH,
            _ => -self.substitution,
        }
    }

    fn gap(self, len: usize, is_unknown: bool) -> i32 {
        match is_unknown {
            true => UNKNOWN_LENGTH,
            false => self.indel + len.min(LONG_INDEL as usize) as i32,
        }
    }
}

/// Whether two letters are different bases. An ambiguous one differs from none.
pub(super) fn differ(a: u8, b: u8) -> bool {
    a != b && dna::code(a).max(dna::code(b)) != AMBIGUOUS
}

/// The offsets at which two stretches differ, from their start.
pub(super) fn substitutions<'a>(a: &'a [u8], b: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
    let (mut done, len) = (0, a.len().min(b.len()));
    std::iter::from_fn(move || {
        while done < len {
            done += 1 + common_prefix(&a[done..len], &b[done..len]);
            if done <= len && differ(a[done - 1], b[done - 1]) {
                return Some(done - 1);
            }
        }
        None
    })
}

/// The explanation by one indel at most that has the fewest substitutions, if it has no more than
/// `most`: how many pairs precede the indel, and the substitutions' offsets in the shorter stretch.
pub(super) fn with_one_indel(a: &[u8], b: &[u8], most: usize) -> Option<(usize, Vec<usize>)> {
    let len = a.len().min(b.len());
    let mut before: Vec<usize> = substitutions(a, b).take(most + 1).collect();
    if a.len() == b.len() {
        return (before.len() <= most).then_some((len, before));
    }
    let (a, b) = (&a[a.len() - len..], &b[b.len() - len..]);
    let (mut after, mut rest) = (Vec::new(), len);
    while after.len() <= most {
        rest -= common_suffix(&a[..rest], &b[..rest]);
        let Some(at) = rest.checked_sub(1) else { break };
        after.extend(Some(at).filter(|&at| differ(a[at], b[at])));
        rest = at;
    }
    // The indel stands as late as it can without one more substitution before it.
    let cuts = before.iter().copied().chain([len]).enumerate();
    let count = |(count, cut)| (count + after.partition_point(|&at| at >= cut), count, cut);
    let (total, kept, cut) = cuts.map(count).min()?;
    before.truncate(kept);
    before.extend(after[..total - kept].iter().rev());
    (total <= most).then_some((cut, before))
}

/// The best explanation, by dynamic programming over all `(query + 1) * (target + 1)` cells.
pub(super) fn explain(query: &[u8], target: &[u8], costs: Costs, end: End) -> Vec<Run> {
    let table = Table::fill(query, target, costs);
    let (rows, columns) = (query.len(), target.len());
    let (mut row, mut column) = match end {
        End::Corner => (rows, columns),
        End::Open(contig_ends) => {
            let cells = (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column)));
            let score = |&(row, column): &(usize, usize)| {
                let is_free =
                    (contig_ends[0] && row == rows) || (contig_ends[1] && column == columns);
                table.at(row, column) - if is_free { 0 } else { costs.indel }
            };
            cells.rev().max_by_key(score).unwrap_or_default()
        }
    };
    let mut backwards = Vec::new();
    while row > 0 && column > 0 {
        let score = table.at(row, column);
        if score == table.at(row - 1, column - 1) + costs.pair(query[row - 1], target[column - 1]) {
            (row, column) = (row - 1, column - 1);
            push_run(
                &mut backwards,
                Run::new(row as i64, column as i64, 1).opposite(),
            );
            continue;
        }
        let up = |start| table.at(start, column) - score;
        let left = |start| table.at(row, start) - score;
        match gap_start(&query[..row], beside_n(target, column), costs, up) {
            Some(start) => row = start,
            None => {
                column =
                    gap_start(&target[..column], beside_n(query, row), costs, left).unwrap_or(0)
            }
        }
    }
    backwards.into_iter().rev().map(Run::opposite).collect()
}

/// Whether an N lies on either side of the point after `done` bases.
fn beside_n(bases: &[u8], done: usize) -> bool {
    bases.get(done) == Some(&b'N') || bases[..done].last() == Some(&b'N')
}

/// The start of a gap over the last of `bases` that costs what `loss` says of that start.
fn gap_start(bases: &[u8], in_n: bool, costs: Costs, loss: impl Fn(usize) -> i32) -> Option<usize> {
    let mut only_n = true;
    (0..bases.len()).rev().find(|&start| {
        only_n &= bases[start] == b'N';
        loss(start) == costs.gap(bases.len() - start, in_n || only_n)
    })
}

struct Table {
    width: usize,
    best: Vec<i32>,
}

/// The best scores of paths that end in a short gap, a long one, and one of unknown length.
#[derive(Clone, Copy)]
struct Gaps([i32; 3]);

impl Gaps {
    /// Adds a base to the gaps, or starts one after a path of score `before`; returns the best.
    #[inline]
    fn advance(&mut self, before: i32, is_unknown: bool, costs: Costs) -> i32 {
        let [short, long, unknown] = &mut self.0;
        *short = (*short).max(before - costs.indel) - 1;
        *long = (*long).max(before - costs.indel - LONG_INDEL);
        *unknown = match is_unknown {
            true => (*unknown).max(before - UNKNOWN_LENGTH),
            false => IMPOSSIBLE,
        };
        (*short).max(*long).max(*unknown)
    }
}

impl Table {
    fn fill(query: &[u8], target: &[u8], costs: Costs) -> Self {
        let width = target.len() + 1;
        let mut best = vec![0; (query.len() + 1) * width];
        let mut down = vec![Gaps([IMPOSSIBLE; 3]); width];
        let in_n: Vec<bool> = (0..width).map(|column| beside_n(target, column)).collect();
        for row in 0..=query.len() {
            let (mut across, row_in_n) = (Gaps([IMPOSSIBLE; 3]), beside_n(query, row));
            for column in usize::from(row == 0)..width {
                let (cell, mut score) = (row * width + column, IMPOSSIBLE);
                if row > 0 {
                    let is_unknown = in_n[column] || query[row - 1] == b'N';
                    score = down[column].advance(best[cell - width], is_unknown, costs);
                }
                if column > 0 {
                    let is_unknown = row_in_n || target[column - 1] == b'N';
                    score = score.max(across.advance(best[cell - 1], is_unknown, costs));
                }
                if row > 0 && column > 0 {
                    let pair = costs.pair(query[row - 1], target[column - 1]);
                    score = score.max(best[cell - width - 1] + pair);
                }
                best[cell] = score;
            }
        }
        Self { width, best }
    }

    fn at(&self, row: usize, column: usize) -> i32 {
        self.best[row * self.width + column]
    }
}
