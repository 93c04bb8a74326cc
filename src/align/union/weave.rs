//! The columns of the parts that have been joined, in rows called *strings*.
//!
//! A column is named by its *founder*, the first part's column that stands in it. Its *place* in
//! the strings changes as others are inserted, but their order never does.

use super::parts::Parts;
use super::patch::{number_at, origin};
use crate::align::blocks::{FREE_GAP, MAX_GAP};
use crate::model::atlas::{Span, length, opposite};
use crate::model::homology::{Run, compose_on_both_strands, inverted, push_run, runs_within_query};

pub(super) struct Weave {
    /// Of each string.
    pub widths: Vec<i64>,
    /// From all places to their founders, and back.
    founders: Vec<Run>,
    places: Vec<Run>,
    /// For each part, from its columns to their founders; empty until it is woven.
    by_part: Vec<Vec<Run>>,
}

/// New founders, on the strand that reads along the string.
struct Insertion {
    string: usize,
    /// The place that will follow them.
    place: i64,
    /// Whether they belong with what follows, rather than with what precedes them.
    is_late: bool,
    founders: Span,
}

impl Weave {
    /// The first part's patches are the first strings.
    pub fn new(parts: &Parts) -> Self {
        let mut weave = Self {
            widths: Vec::new(),
            founders: Vec::new(),
            places: Vec::new(),
            by_part: vec![Vec::new(); parts.parts.len()],
        };
        weave.add(parts, 0, &[], false);
        weave
    }

    /// Runs to a woven part's columns, led on to their places.
    pub fn follow(&self, part: usize, runs: &[Run]) -> Vec<Run> {
        compose_on_both_strands(
            &compose_on_both_strands(runs, &self.by_part[part]),
            &self.places,
        )
    }

    /// Runs from the columns of all parts to their places.
    pub fn all_places(&self) -> impl Iterator<Item = Run> {
        self.by_part
            .iter()
            .flat_map(|runs| compose_on_both_strands(runs, &self.places))
    }

    /// Adds a part whose `tiles`, in order, lead to places. Its other columns become new strings,
    /// unless it `inserts` them beside their neighbours.
    pub fn add(&mut self, parts: &Parts, part: usize, tiles: &[Run], inserts: bool) {
        let mut own = compose_on_both_strands(tiles, &self.founders);
        let (mut insertions, mut loose) = (Vec::new(), Vec::new());
        for patch in parts.parts[part].patches.clone() {
            let columns = origin(patch)..origin(patch) + parts.patches[patch].width() as i64;
            let mut before: Option<Run> = None;
            for after in runs_within_query(tiles, columns.clone())
                .map(Some)
                .chain([None])
            {
                let free = before.map_or(columns.start, Run::query_end)
                    ..after.map_or(columns.end, |tile| tile.query);
                if !free.is_empty() {
                    own.push(Run::new(free.start, free.start, length(&free)));
                    match self.insertion(before, &free, after).filter(|_| inserts) {
                        Some(insertion) => insertions.push(insertion),
                        None => loose.push(free),
                    }
                }
                before = after;
            }
        }
        own.sort();
        self.by_part[part] = own;
        self.insert(insertions);
        for founders in loose {
            self.founders.push(Run::new(
                origin(self.widths.len()),
                founders.start,
                length(&founders),
            ));
            self.widths.push(length(&founders));
        }
        self.places = inverted(&self.founders);
    }

    /// A long stretch is inserted only between both its neighbours, or at a string's end: elsewhere
    /// it would fill the other rows with gaps, and save no block.
    fn insertion(&self, before: Option<Run>, free: &Span, after: Option<Run>) -> Option<Insertion> {
        let is_between = before
            .zip(after)
            .is_some_and(|(a, b)| (0..=MAX_GAP).contains(&(b.target - a.target_end())));
        let following = |tile: Run, founders: Span| {
            let (string, is_late) = (number_at(tile.target), tile.target < 0);
            let (place, founders) = match is_late {
                true => (-tile.target_end(), opposite(&founders)),
                false => (tile.target_end(), founders),
            };
            let is_at_end = [0, self.widths[string]].contains(&(place - origin(string)));
            (is_between || is_at_end || length(free) <= FREE_GAP).then_some(Insertion {
                string,
                place,
                is_late,
                founders,
            })
        };
        let after_left = before.and_then(|tile| following(tile, free.clone()));
        after_left.or_else(|| following(after?.opposite(), opposite(free)))
    }

    fn insert(&mut self, mut insertions: Vec<Insertion>) {
        insertions.sort_by_key(|insertion| (insertion.place, insertion.is_late));
        let mut insertions = insertions.into_iter().peekable();
        let mut founders = Vec::with_capacity(self.founders.len() + 2 * insertions.len());
        for runs in self
            .founders
            .chunk_by(|a, b| number_at(a.query) == number_at(b.query))
        {
            let string = number_at(runs[0].query);
            let mut at = origin(string);
            let mut push = |start: i64, len: i64| {
                push_run(&mut founders, Run::new(at, start, len));
                at += len;
            };
            for &(mut rest) in runs {
                while let Some(next) = insertions
                    .next_if(|next| next.string == string && next.place <= rest.query_end())
                {
                    push(rest.target, next.place - rest.query);
                    push(next.founders.start, length(&next.founders));
                    rest = rest.trimmed(next.place - rest.query, 0);
                }
                push(rest.target, rest.len);
            }
            self.widths[string] = at - origin(string);
        }
        self.founders = founders;
    }
}
