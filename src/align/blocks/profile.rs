//! Alignments of several sequences, summed up so that two of them can be aligned.

use super::likelihood::{Column, Matrix, Model, dot};
use super::matching::align_columns;
use crate::model::homology::{QUERY, Run, TARGET, push_run, slice};
use crate::sequence::dna::{self, AMBIGUOUS};
use std::array::from_fn;
use std::ops::RangeInclusive;

/// A branch of no length would make a mismatch impossible, and a longer one would blur every base.
const BRANCH_LENGTHS: RangeInclusive<f64> = 0.005..=0.3;
/// The branches' lengths say on which of them an indel lies, but are never sure.
const DELETION_SHARES: RangeInclusive<f32> = 0.2..=0.8;
/// A longer stretch could be recognised again further up the tree, so it always stays in a profile.
const SHORT_INDEL: usize = 30;
/// The chance that a stretch has no partner although it is old. A long one may just have been missed.
const SHORT_INDEL_CHANCE: f32 = 0.1;
const LONG_INDEL_CHANCE: f32 = 0.5;
/// A short stretch that two relatives in a row have lacked falls below this, and is an insertion.
const MIN_SHOWN_PRESENCE: f32 = 0.05;
/// So that matching a long insertion costs no more than a gap does.
const MIN_PRESENCE: f32 = 0.005;

pub(super) struct Profile {
    /// Those that the ancestor may have had. Short insertions are left out, so that they neither
    /// draw bases by chance nor break up the matches.
    columns: Vec<Column>,
    /// Of the whole alignment.
    pub width: i64,
    /// The divergence between the ancestor and the sequences.
    height: f32,
    sequences: f32,
}

impl Profile {
    pub fn of_sequence(bases: &[u8], model: &Model) -> Self {
        let by_code: [[f32; 4]; 5] = from_fn(|code| {
            from_fn(|base| match code {
                AMBIGUOUS => 1.0,
                _ => f32::from(base == code) / model.background[base] as f32,
            })
        });
        let column = |(&base, place): (&u8, u32)| Column {
            odds: by_code[dna::code(base)],
            usage: by_code[dna::code(base)],
            presence: 1.0,
            place,
        };
        Self {
            columns: bases.iter().zip(0..).map(column).collect(),
            width: bases.len() as i64,
            height: 0.0,
            sequences: 1.0,
        }
    }

    /// Aligns two profiles whose sequences differ by `divergence`. Returns their ancestor's, and
    /// for each of them runs from its whole alignment to the new one.
    pub fn merge(&self, other: &Self, divergence: f32, model: &Model) -> (Self, [Vec<Run>; 2]) {
        let pairs = align_columns(&self.columns, &other.columns, divergence, model);
        let height = (divergence / 2.0).max(self.height).max(other.height);
        let mut ancestor = Ancestor::new([self, other], height, model);
        for mut run in pairs {
            while run.len > 0 {
                // Columns that were left out need their room.
                let is_broken = |&at: &i64| {
                    self.skips_before(run.query + at) || other.skips_before(run.target + at)
                };
                let len = (1..run.len).find(is_broken).unwrap_or(run.len);
                ancestor.push_alone([run.query, run.target]);
                ancestor.push_pairs(len);
                run = run.trimmed(len, 0);
            }
        }
        ancestor.push_alone([self, other].map(|side| side.columns.len() as i64));
        (ancestor.profile, ancestor.placements)
    }

    fn skips_before(&self, column: i64) -> bool {
        self.columns[column as usize].place > self.columns[column as usize - 1].place + 1
    }
}

/// The profile of two others' ancestor, built from left to right.
struct Ancestor<'a> {
    sides: [&'a Profile; 2],
    branches: [f64; 2],
    transitions: [Matrix; 2],
    background: [f32; 4],
    /// How many of each side's columns are done, and how much of its whole alignment.
    done: [i64; 2],
    placed: [i64; 2],
    profile: Profile,
    placements: [Vec<Run>; 2],
}

impl<'a> Ancestor<'a> {
    fn new(sides: [&'a Profile; 2], height: f32, model: &Model) -> Self {
        let branches = sides.map(|side| {
            f64::from(height - side.height).clamp(*BRANCH_LENGTHS.start(), *BRANCH_LENGTHS.end())
        });
        let columns = sides[QUERY].columns.len().max(sides[TARGET].columns.len());
        Self {
            sides,
            branches,
            transitions: branches.map(|branch| model.transitions(branch)),
            background: model.background.map(|share| share as f32),
            done: [0; 2],
            placed: [0; 2],
            profile: Profile {
                columns: Vec::with_capacity(columns + columns / 8),
                width: 0,
                height,
                sequences: sides[QUERY].sequences + sides[TARGET].sequences,
            },
            placements: Default::default(),
        }
    }

    fn lifted(&self, side: usize, column: &Column) -> [f32; 4] {
        self.transitions[side].map(|row| dot(row, column.odds))
    }

    /// Adds each side's columns before those in `ends`, with a gap in the other.
    fn push_alone(&mut self, ends: [i64; 2]) {
        for (side, profile) in self.sides.into_iter().enumerate() {
            let next = profile.columns.get(ends[side] as usize);
            let until = next.map_or(profile.width, |column| column.place.into());
            let run = Run::new(
                self.placed[side],
                self.profile.width,
                until - self.placed[side],
            );
            push_run(&mut self.placements[side], run);
            let alone = slice(&profile.columns, self.done[side]..ends[side]);
            (self.done[side], self.placed[side]) = (ends[side], until);
            self.profile.width = run.target_end();

            let deleted = self.branches[1 - side] / (self.branches[0] + self.branches[1]);
            let is_short = alone.len() <= SHORT_INDEL;
            for column in alone {
                let presence = presence_if_missed(column.presence, deleted as f32, is_short);
                if !is_short || presence >= MIN_SHOWN_PRESENCE {
                    self.profile.columns.push(Column {
                        odds: self.lifted(side, column),
                        usage: column.usage,
                        presence: presence.max(MIN_PRESENCE),
                        place: (i64::from(column.place) + run.diagonal()) as u32,
                    });
                }
            }
        }
    }

    fn push_pairs(&mut self, len: i64) {
        let [ours, theirs] = [QUERY, TARGET].map(|side| {
            let run = Run::new(self.placed[side], self.profile.width, len);
            push_run(&mut self.placements[side], run);
            self.placed[side] += len;
            self.done[side] += len;
            slice(
                &self.sides[side].columns,
                self.done[side] - len..self.done[side],
            )
        });
        // By the root, since the sequences of one side are not independent.
        let weights = self.sides.map(|side| side.sequences.sqrt());
        let share = weights[QUERY] / (weights[QUERY] + weights[TARGET]);
        for (a, b) in ours.iter().zip(theirs) {
            let usage = from_fn(|base| share * a.usage[base] + (1.0 - share) * b.usage[base]);
            let (a, b) = (self.lifted(QUERY, a), self.lifted(TARGET, b));
            let odds: [f32; 4] = from_fn(|base| a[base] * b[base]);
            let scale = 1.0 / dot(odds, self.background);
            self.profile.columns.push(Column {
                odds: odds.map(|odds| odds * scale),
                usage,
                presence: 1.0,
                place: self.profile.width as u32,
            });
            self.profile.width += 1;
        }
    }
}

/// The chance that an ancestor had a column that one child had with the chance `presence`, and that
/// the other lacks. If the first had it, one indel is needed, and is a deletion with the chance
/// `deleted`.
fn presence_if_missed(presence: f32, deleted: f32, is_short: bool) -> f32 {
    let deleted = deleted.clamp(*DELETION_SHARES.start(), *DELETION_SHARES.end());
    let indel = if is_short {
        SHORT_INDEL_CHANCE
    } else {
        LONG_INDEL_CHANCE
    };
    presence * indel * deleted / (1.0 - presence + presence * indel)
}
