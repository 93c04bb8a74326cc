//! How one genome differs from the reference, in the form that `bcftools norm` leaves unchanged.
//!
//! Positions are indexes into the reference's letters. Indels are found between runs, not within
//! blocks, so that those long enough to end a block are found too.

use std::ops::Range;

use super::sample::{MISSING, Sample};
use crate::analysis::filter::{Doubts, Rule, Screened};
use crate::analysis::projection::{Run, project};
use crate::analysis::sequence::Sequence;
use crate::formats::maf::is_known;
use crate::sequence::kernels::{count, reverse_complement};

/// Where the genome and the reference both have more unaligned bases than this, they are unrelated
/// sequence rather than a variant.
const LONGEST_REPLACEMENT: usize = 50;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Indel {
    pub deleted: Range<usize>,
    pub inserted: Vec<u8>,
}

impl Indel {
    /// The start and end of REF, and whether it starts with an anchor: the base before an indel
    /// that would otherwise have an empty allele. Indels that agree in these share a record.
    pub fn site(&self) -> (usize, usize, bool) {
        let anchored = self.deleted.is_empty() || self.inserted.is_empty();
        (
            self.deleted.start - usize::from(anchored),
            self.deleted.end,
            anchored,
        )
    }
}

struct Caller {
    /// For each position, one of A, C, G and T, or `MISSING`.
    calls: Vec<u8>,
    /// For each position, the rule that struck its call. Empty if no rule was applied.
    rules: Vec<Option<Rule>>,
    indels: Vec<Indel>,
    /// The positions that do not directly follow the one before them in this genome. Sorted.
    breaks: Vec<usize>,
}

pub(super) fn call(
    screened: &Screened,
    reference: &Sequence,
    genome: usize,
) -> (Sample, Vec<Indel>) {
    let (alignment, bases) = (&screened.alignment, &reference.letters[..]);
    let mut caller = Caller {
        calls: Vec::new(),
        rules: Vec::new(),
        indels: Vec::new(),
        breaks: Vec::new(),
    };
    let (sequence, doubts) = (Sequence::of(alignment, genome), &screened.doubts[genome]);
    let mut runs = Vec::new();
    if !screened.removed.is_empty() {
        caller.rules.resize(bases.len(), None);
    }
    if genome == alignment.reference {
        caller.calls.extend_from_slice(bases);
        for (positions, rule) in doubts.within(0..usize::MAX) {
            caller.rules[reference.indexes(&positions)].fill(Some(rule));
        }
    } else {
        runs = project(alignment, alignment.reference, genome);
    }
    for run in &runs {
        caller.copy_run(run, reference.index(run.guide_start), &sequence, doubts);
    }
    caller.calls.resize(bases.len(), MISSING);
    for (call, &base) in caller.calls.iter_mut().zip(bases) {
        *call = if is_known(*call) & is_known(base) {
            *call
        } else {
            MISSING
        };
    }
    for (left, right) in runs.iter().zip(runs.iter().skip(1)) {
        let deleted =
            reference.index(left.guide_start) + left.length..reference.index(right.guide_start);
        let Some(skipped) = left.skipped_to(right) else {
            caller.breaks.push(deleted.end);
            continue;
        };
        if deleted.len().min(skipped.len()) <= LONGEST_REPLACEMENT {
            let mut inserted = sequence.letters[sequence.indexes(&skipped)].to_vec();
            if left.reverse {
                reverse_complement(&mut inserted);
            }
            let contig_start = reference.index(alignment.catalog.contigs[left.guide_contig].offset);
            caller.add(bases, contig_start, Indel { deleted, inserted });
        }
    }
    caller
        .breaks
        .extend(caller.indels.iter().map(|indel| indel.deleted.end));
    caller.breaks.sort_unstable();
    let doubts = Doubts::from_marks(&caller.rules);
    (
        Sample::new(bases, &caller.calls, &caller.breaks, doubts),
        caller.indels,
    )
}

impl Caller {
    /// Runs come in order.
    fn copy_run(&mut self, run: &Run, start: usize, sequence: &Sequence, doubts: &Doubts) {
        self.calls.resize(start, MISSING);
        run.push_letters(sequence, &mut self.calls);
        for (struck, rule) in doubts.within(run.positions()) {
            let passed = if run.reverse {
                run.positions().end - struck.end
            } else {
                struck.start - run.start
            };
            self.rules[start + passed..][..struck.len()].fill(Some(rule));
        }
    }

    /// Adds an indel that lies right of all earlier ones, moved as far left as it goes. On the
    /// way it may displace substitutions or join the indel before it; the calls and indels
    /// together always spell the same sequence.
    fn add(&mut self, reference: &[u8], contig_start: usize, mut indel: Indel) {
        let all_known = |letters: &[u8]| count(letters, is_known) == letters.len();
        // Beside a run of N, a difference in length says nothing about the genome.
        if !all_known(&indel.inserted)
            || !all_known(&reference[indel.deleted.clone()])
            || self.calls[indel.deleted.end] == MISSING
        {
            return self.give_up(&indel);
        }
        loop {
            let touches = |last: &mut Indel| last.deleted.end == indel.deleted.start;
            if let Some(mut last) = self.indels.pop_if(touches) {
                last.deleted.end = indel.deleted.end;
                last.inserted.append(&mut indel.inserted);
                indel = last;
            }
            self.trim(reference, &mut indel);
            let Range { start, end } = indel.deleted;
            match (indel.deleted.len(), indel.inserted.len()) {
                (0, 0) => return,
                (1, 1) => {
                    self.calls[start] = indel.inserted[0];
                    return;
                }
                _ => {}
            }
            let before = self.calls[start - 1];
            if before == MISSING || self.breaks.last().is_some_and(|&at| at >= start) {
                return self.give_up(&indel);
            }
            let last = match (indel.deleted.is_empty(), indel.inserted.last()) {
                (true, Some(&last)) => last,
                (false, None) => reference[end - 1],
                // Bases replaced by others have only one place.
                _ => return self.indels.push(indel),
            };
            // The contig's first base has to stay, as the anchor.
            if last != reference[start - 1] || start - 1 == contig_start {
                return self.indels.push(indel);
            }
            indel.deleted = start - 1..end - 1;
            if indel.inserted.is_empty() {
                self.calls.swap(start - 1, end - 1);
                // The base that moves takes its verdict along.
                if !self.rules.is_empty() {
                    self.rules[end - 1] = self.rules[start - 1];
                    self.rules[start - 1].take_if(|rule| rule.is_pairwise());
                }
            } else {
                indel.inserted.rotate_right(1);
                indel.inserted[0] = before;
                self.calls[start - 1] = last;
            }
        }
    }

    /// Turns the ends at which the inserted and deleted bases agree into calls.
    fn trim(&mut self, reference: &[u8], Indel { deleted, inserted }: &mut Indel) {
        while deleted.start < deleted.end && inserted.last() == Some(&reference[deleted.end - 1]) {
            deleted.end -= 1;
            inserted.pop();
            self.calls[deleted.end] = reference[deleted.end];
        }
        let pairs = inserted.iter().zip(&reference[deleted.clone()]);
        let same = pairs.take_while(|(a, b)| a == b).count();
        self.calls[deleted.start..][..same].copy_from_slice(&inserted[..same]);
        inserted.drain(..same);
        deleted.start += same;
    }

    fn give_up(&mut self, indel: &Indel) {
        let later = self.breaks.partition_point(|&at| at < indel.deleted.end);
        self.breaks.insert(later, indel.deleted.end);
    }
}
