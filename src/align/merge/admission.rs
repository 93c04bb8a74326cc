//! Admits homologies, best first, as far as they are consistent with those before them.

use super::closure::{Closure, Site};
use super::columns::Columns;
use crate::model::atlas::Atlas;
use crate::model::homology::{Homology, Run, aligned_len, sort_best_first};
use crate::model::{MIN_REARRANGEMENT, Progress, Segment};

/// Frontiers cost the square of a group's strands, so a full group takes no further genome, and a
/// deep column is represented by its oldest members.
const MAX_STRANDS: usize = 16;
const MAX_REPRESENTATIVES: usize = 5;

/// Merges homologies between the `segments`' founders, and returns a run from each base that has
/// joined a column to that column's founder.
///
/// No column gets two bases of one genome, and no pair is admitted against the order of its
/// collinear group. What fits no group starts a new one if its homology is `trusted`.
pub(crate) fn merge(
    atlas: &Atlas,
    segments: &[Segment],
    mut homologies: Vec<Homology>,
    trusted: impl Fn(&Homology) -> bool,
    progress: &dyn Progress,
) -> Vec<Run> {
    sort_best_first(&mut homologies);
    let mut graph = Merger {
        atlas,
        columns: Columns::new(segments),
        groups: Vec::new(),
    };
    for homology in &homologies {
        progress.advance(1);
        let mut misfits = graph.admit(&homology.runs, None);
        let enough = MIN_REARRANGEMENT.min(aligned_len(&homology.runs) / 2);
        misfits.retain(|_| trusted(homology));
        // A streak needs several groups if a third genome in its columns is rearranged along it.
        // Its first step always fits a new one, so this ends.
        while let Some(streak) = misfits.pop() {
            if aligned_len(&streak) >= enough {
                graph.groups.push(Group::default());
                misfits.extend(graph.admit(&streak, Some(graph.groups.len() - 1)));
            }
        }
    }
    graph.columns.runs_to_founders()
}

/// One strand of one contig.
#[derive(Clone, Copy, PartialEq)]
struct Strand {
    genome: usize,
    contig: usize,
    reversed: bool,
}

/// Sequences that are collinear where the group aligns them, at most one from each genome.
#[derive(Default)]
struct Group {
    strands: Vec<Strand>,
    closure: Closure,
}

impl Group {
    /// Aligns the `len` bases from each of `starts`, if they fit the strands and their order.
    fn try_align(&mut self, atlas: &Atlas, starts: &[i64], len: i64) -> bool {
        let strand_at = |&start: &i64| {
            let contig = atlas.contig_index(start);
            Strand {
                genome: atlas.contigs[contig].genome,
                contig,
                reversed: start < 0,
            }
        };
        let known = self.strands.len();
        let mut turned = None;
        let mut strands = Vec::with_capacity(starts.len());
        for strand in starts.iter().map(strand_at) {
            let index = self
                .strands
                .iter()
                .position(|own| own.genome == strand.genome);
            if let Some(own) = index.map(|index| self.strands[index]) {
                let differs = own.reversed != strand.reversed;
                if own.contig != strand.contig || *turned.get_or_insert(differs) != differs {
                    return false;
                }
            }
            strands.push((strand, index));
        }
        let turned = turned == Some(true);
        let mut sites = Vec::with_capacity(starts.len());
        for (&start, (mut strand, index)) in starts.iter().zip(strands) {
            strand.reversed ^= turned;
            sites.push(Site {
                strand: index.unwrap_or(self.strands.len()),
                position: if turned { -start - len } else { start },
            });
            self.strands.extend(index.is_none().then_some(strand));
        }
        let fits = self.strands.len() <= MAX_STRANDS && self.closure.try_align(&sites, len);
        if !fits {
            self.strands.truncate(known);
        }
        fits
    }
}

struct Merger<'a> {
    atlas: &'a Atlas,
    columns: Columns,
    groups: Vec<Group>,
}

impl Merger<'_> {
    /// Admits what fits a group, and returns the streaks that fit none. A step of the walk tries
    /// the group of the step before it, those of its own two nodes, or else those next to them.
    fn admit(&mut self, runs: &[Run], mut current: Option<usize>) -> Vec<Vec<Run>> {
        let mut misfits: Vec<Vec<Run>> = Vec::new();
        let mut in_streak = false;
        for &(mut rest) in runs {
            while rest.len > 0 {
                let [a, b] = [rest.query, rest.target].map(|at| self.columns.place(at));
                let step = Run::new(rest.query, rest.target, rest.len.min(a.ahead).min(b.ahead));
                rest = rest.trimmed(step.len, 0);
                // This also passes over pairs that are aligned already.
                if self.columns.share_a_genome(a, b) {
                    continue;
                }
                let mut candidates = vec![current, self.columns.group(a), self.columns.group(b)];
                if current.is_none() {
                    candidates.extend(self.columns.groups_around(step.query));
                    candidates.extend(self.columns.groups_around(step.target));
                }
                candidates.dedup();
                let starts: Vec<i64> = [(step.query, a), (step.target, b)]
                    .into_iter()
                    .flat_map(|(own, place)| {
                        let others = self
                            .columns
                            .column(place)
                            .filter(move |&member| member != own);
                        others.take(MAX_REPRESENTATIVES).chain([own])
                    })
                    .collect();
                let fits =
                    |&group: &usize| self.groups[group].try_align(self.atlas, &starts, step.len);
                if let Some(group) = candidates.into_iter().flatten().find(fits) {
                    self.columns.pinch(step, group);
                    (current, in_streak) = (Some(group), false);
                } else if let Some(streak) = misfits.last_mut().filter(|_| in_streak) {
                    streak.push(step);
                } else {
                    misfits.push(vec![step]);
                    in_streak = true;
                }
            }
        }
        misfits
    }
}
