//! Where two rows of a block differ, from their substitutions alone.

use super::Block;
use super::block::{Gap, INSERTED, Stretch, Substitution};

/// A row's stretches, as the columns pass by.
struct Stretches<'a> {
    ahead: &'a [Stretch],
    /// That of the last one passed.
    excess: i32,
}

impl<'a> Stretches<'a> {
    fn at(&mut self, column: usize) -> Option<&'a Stretch> {
        while let [first, rest @ ..] = self.ahead
            && first.end as usize <= column
        {
            (self.ahead, self.excess) = (rest, first.excess);
        }
        self.ahead
            .first()
            .filter(|next| next.start as usize <= column)
    }
}

impl Block {
    /// Calls `visit`, in order, with the columns in which two rows have different known bases, and
    /// with how many bases the first of them has before each.
    pub fn for_each_mismatch(&self, a: usize, b: usize, mut visit: impl FnMut(usize, usize)) {
        let (mut left, mut right) = (self.substitutions_of(a), self.substitutions_of(b));
        if left.is_empty() && right.is_empty() {
            return;
        }
        let [mut own, mut others] = [a, b].map(|row| Stretches {
            ahead: self.stretches_of(row),
            excess: 0,
        });
        let (mut gaps, mut gap_columns): (&[Gap], _) = (&self.gaps, 0);
        loop {
            let [x, y] = [left, right].map(|list| *list.first().unwrap_or(&Substitution::NONE));
            if x == y {
                if left.is_empty() && right.is_empty() {
                    return;
                }
                (left, right) = (&left[1..], &right[1..]);
                continue;
            }
            let column = x.min(y).column();
            left = &left[usize::from(x.column() == column)..];
            right = &right[usize::from(y.column() == column)..];
            while let [first, rest @ ..] = gaps
                && first.end as usize <= column
            {
                (gaps, gap_columns) = (rest, (first.end - first.bases_before) as usize);
            }
            let is_in_gap = gaps.first().is_some_and(|gap| gap.start as usize <= column);
            match (own.at(column), others.at(column)) {
                (None, None) if !is_in_gap => {
                    visit(
                        column,
                        (column - gap_columns).wrapping_add_signed(own.excess as isize),
                    );
                }
                (Some(own), Some(other)) if own.letter == INSERTED && other.letter == INSERTED => {
                    visit(column, self.bases_before(a, column));
                }
                _ => {}
            }
        }
    }
}
