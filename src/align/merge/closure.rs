//! The transitive closure of order and alignment in one collinear group, kept up to date as
//! segments are aligned: GABIOS (Abdeddaïm and Morgenstern 2000), on segments instead of sites.
//!
//! Site x precedes site y if a path leads from x to y, along sequences and across aligned pairs.
//! Two sites can be aligned only if neither precedes the other. For each site and each other
//! sequence, the *frontiers* name the last site there that precedes it and the first that follows.

use super::staircase::Staircase;
use crate::model::homology::Run;

/// A segment's start on one of the group's sequences, each of which is a strand of a contig.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub strand: usize,
    pub position: i64,
}

/// A frontier's values at the first and the last site of a segment.
type Frontier = Option<(i64, i64)>;

#[derive(Default)]
pub(super) struct Closure {
    /// `[i][j]` maps a position of strand `i` to the last one of strand `j` that precedes it.
    predecessors: Vec<Vec<Staircase>>,
    /// The same with all strands read backwards, which gives the first one that follows.
    successors: Vec<Vec<Staircase>>,
}

impl Closure {
    /// Aligns segments of `len` sites with one another, unless that would contradict the closure.
    ///
    /// The segments are in different strands, which are added as needed. No earlier segment starts
    /// or ends inside one of them, so a frontier is constant along each, or runs alongside it.
    pub fn try_align(&mut self, segments: &[Site], len: i64) -> bool {
        let mut classes: Vec<Site> = Vec::new();
        for &segment in segments {
            if classes.iter().any(|&class| self.aligned(class, segment)) {
                continue;
            }
            let last = |site: Site| Site {
                position: site.position + len - 1,
                ..site
            };
            let ordered =
                |&class| self.precedes(class, last(segment)) || self.precedes(segment, last(class));
            if classes.iter().any(ordered) {
                return false;
            }
            classes.push(segment);
        }
        let strands = segments
            .iter()
            .map(|site| site.strand + 1)
            .max()
            .unwrap_or(0);
        if strands > self.predecessors.len() {
            for table in [&mut self.predecessors, &mut self.successors] {
                table.resize_with(strands, Vec::new);
                table
                    .iter_mut()
                    .for_each(|row| row.resize_with(strands, Staircase::default));
            }
        }
        for &class in classes.iter().skip(1) {
            self.add_edges(classes[0], class, len);
            self.add_edges(class, classes[0], len);
        }
        true
    }

    pub fn precedes(&self, x: Site, y: Site) -> bool {
        let frontier = self
            .predecessors
            .get(y.strand)
            .and_then(|row| row.get(x.strand));
        frontier.is_some_and(|frontier| frontier.value(y.position) >= Some(x.position))
    }

    fn aligned(&self, x: Site, y: Site) -> bool {
        self.precedes(x, y) && self.precedes(y, x)
    }

    /// Makes each site of `x` precede its partner in `y`: whatever precedes the one then precedes
    /// whatever follows the other. Only frontiers in which the two differ can change anything.
    fn add_edges(&mut self, x: Site, y: Site, len: i64) {
        let backwards = |site: Site| Site {
            position: -site.position - len,
            ..site
        };
        let before = gains(&self.predecessors, x, y, len);
        let after = gains(&self.successors, backwards(y), backwards(x), len);
        for &(later_strand, (mirrored_last, mirrored_first)) in &after {
            let (follower, last_follower) = (!mirrored_first, !mirrored_last);
            for &(earlier_strand, (first, last)) in
                before.iter().filter(|(strand, _)| *strand != later_strand)
            {
                let step = if first < last && follower < last_follower {
                    Run::new(follower, first, len)
                } else {
                    Run::new(follower, last, 1)
                };
                self.predecessors[later_strand][earlier_strand].raise(step);
                self.successors[earlier_strand][later_strand].raise(step.swapped().opposite());
            }
        }
    }
}

/// The strands in which the frontier of `giver` is ahead of that of `taker`, with that frontier.
fn gains(table: &[Vec<Staircase>], giver: Site, taker: Site, len: i64) -> Vec<(usize, (i64, i64))> {
    let frontier = |site: Site, strand: usize| -> Frontier {
        let (first, last) = (site.position, site.position + len - 1);
        if strand == site.strand {
            return Some((first, last));
        }
        let staircase = &table[site.strand][strand];
        staircase.value(first).zip(staircase.value(last))
    };
    let gain = |strand| {
        let given = frontier(giver, strand)?;
        (Some(given) > frontier(taker, strand)).then_some((strand, given))
    };
    (0..table.len()).filter_map(gain).collect()
}
