//! One genome's way through the founders.

use crate::model::atlas::{Span, forward, opposite};
use crate::model::homology::{
    Run, aligned_len, push_run, query_hull, runs_within_query, target_hull,
};
use crate::model::intervals::IntervalSet;
use std::collections::BTreeMap;

/// A link with fewer aligned bases is dropped; blocks realign such crumbs in place.
const MIN_LINK: i64 = 24;
/// Up to this length a gap is taken for an indel. A longer insertion can be searched for itself.
const MAX_GAP: i64 = 60;

/// About a gene: two places still count as one site across a small insertion or an unaligned end.
pub(super) const NEIGHBOURHOOD: i64 = 1_000;

/// What every route of one alignment obeys.
#[derive(Clone, Copy)]
pub(crate) struct RouteRules {
    /// A longer gap ends a link, and the bases in it found columns of their own.
    pub max_gap: i64,
    /// Whether a genome may visit a column more than once.
    pub paralogs: bool,
}

impl RouteRules {
    pub fn new(gap_free: bool) -> Self {
        Self {
            max_gap: if gap_free { 0 } else { MAX_GAP },
            paralogs: false,
        }
    }
}

/// A genome's *links*: lists of runs from its forward strand to founders, with short gaps only.
/// A link owns its hull on both sides. The bases outside all links are founders themselves.
#[derive(Clone)]
pub(crate) struct Route {
    rules: RouteRules,
    /// By their first query position.
    links: BTreeMap<i64, Vec<Run>>,
    linked: IntervalSet,
    /// The columns in which the genome has a base, those it founds included.
    visited: IntervalSet,
}

impl Route {
    pub fn new(genome: &Span, rules: RouteRules) -> Self {
        Self {
            rules,
            links: BTreeMap::new(),
            linked: IntervalSet::default(),
            visited: Some(genome.clone())
                .filter(|_| !rules.paralogs)
                .into_iter()
                .collect(),
        }
    }

    pub fn rules(&self) -> RouteRules {
        self.rules
    }

    pub fn links(&self) -> impl Iterator<Item = &[Run]> {
        self.links.values().map(Vec::as_slice)
    }

    /// The parts of `span` that are founders.
    pub fn unlinked(&self, span: &Span) -> Vec<Span> {
        self.linked.free_parts(span)
    }

    /// Whether the genome has a base in any of these columns.
    pub fn visits(&self, columns: &Span) -> bool {
        self.visited.overlaps(columns)
    }

    /// Links whatever of `runs` uses no base and no column twice, has no target in `barred`, and `fits`.
    /// The queries ascend on the forward strand; the targets may jump.
    pub fn admit(
        &mut self,
        runs: &[Run],
        barred: &IntervalSet,
        fits: &impl Fn(&Self, &[Run]) -> bool,
    ) {
        let mut free = runs.to_vec();
        keep_outside(&mut free, &self.linked, Run::query_span, Run::within_query);
        keep_outside(
            &mut free,
            &self.visited,
            Run::target_span,
            Run::within_target,
        );
        keep_outside(&mut free, barred, Run::target_span, Run::within_target);
        let adjoin = |a: &Run, b: &Run| {
            let (bases, columns) = (a.query_end()..b.query, a.target_end()..b.target);
            let short = |gap: &Span| (0..=self.rules.max_gap).contains(&(gap.end - gap.start));
            short(&bases)
                && short(&columns)
                && !self.linked.overlaps(&bases)
                && !self.visited.overlaps(&columns)
                && !barred.overlaps(&columns)
        };
        let mut links: Vec<Vec<Run>> = Vec::new();
        for piece in free
            .chunk_by(adjoin)
            .filter(|piece| aligned_len(piece) >= MIN_LINK)
        {
            if !links
                .last()
                .is_some_and(|link| adjoin(&link[link.len() - 1], &piece[0]))
            {
                links.push(Vec::new());
            }
            let last = links.len() - 1;
            piece
                .iter()
                .for_each(|&run| push_run(&mut links[last], run));
        }
        for link in links {
            if self.visited.overlaps(&target_hull(&link)) {
                // An earlier link of this call took some of its columns.
                self.admit(&link, barred, fits);
            } else if fits(self, &link) {
                self.insert(link);
            }
        }
    }

    /// Adds a link that is known to fit.
    pub(super) fn insert(&mut self, link: Vec<Run>) {
        self.linked.insert(&query_hull(&link));
        if !self.rules.paralogs {
            self.visited.insert(&target_hull(&link));
        }
        self.links.insert(link[0].query, link);
    }

    /// Runs from `span`, on either strand, to the founders of its columns. Short insertions, which
    /// have no column yet, are left out.
    pub fn to_founders(&self, span: &Span) -> Vec<Run> {
        let Span { start, end } = forward(span);
        let first = self
            .links
            .range(..=start)
            .next_back()
            .map_or(start, |(&at, _)| at);
        let mut runs = Vec::new();
        let mut done = start;
        for link in self.links.range(first..end).map(|(_, link)| link) {
            let hull = query_hull(link);
            push_run(&mut runs, Run::new(done, done, (hull.start - done).max(0)));
            runs.extend(runs_within_query(link, start..end));
            done = done.max(hull.end);
        }
        push_run(&mut runs, Run::new(done, done, (end - done).max(0)));
        if span.start < 0 {
            runs.reverse();
            runs.iter_mut().for_each(|run| *run = run.opposite());
        }
        runs
    }

    /// The column that follows the last linked base among the `reach` before `position`.
    pub fn column_before(&self, position: i64, reach: i64) -> Option<i64> {
        let window = position - reach..position;
        let linked = self
            .to_founders(&window)
            .into_iter()
            .rfind(|run| run.diagonal() != 0);
        linked.map(Run::target_end)
    }

    /// Whether a flank of `runs` lies next to the same column in this genome, the query, as in
    /// `other`, the target. That tells a positional ortholog from another copy.
    pub fn shares_flank(&self, other: &Route, runs: &[Run]) -> bool {
        // Strands are ignored, since an inversion in place has its flanks exchanged.
        let flanks = |route: &Route, hull: Span| {
            let ends = [hull.start, opposite(&hull).start];
            let columns = ends.map(|end| route.column_before(end, NEIGHBOURHOOD).unwrap_or(end));
            [ends, columns]
                .concat()
                .into_iter()
                .map(i64::abs)
                .collect::<Vec<_>>()
        };
        let theirs = flanks(other, target_hull(runs));
        let near = |ours: &i64| {
            theirs
                .iter()
                .any(|theirs| (theirs - ours).abs() <= NEIGHBOURHOOD)
        };
        flanks(self, query_hull(runs)).iter().any(near)
    }
}

fn keep_outside(
    runs: &mut Vec<Run>,
    taken: &IntervalSet,
    side: impl Fn(Run) -> Span,
    within: impl Fn(Run, &Span) -> Run,
) {
    let mut kept = Vec::with_capacity(runs.len());
    for &run in runs.iter() {
        if taken.overlaps(&side(run)) {
            kept.extend(
                taken
                    .free_parts(&side(run))
                    .iter()
                    .map(|part| within(run, part)),
            );
        } else {
            kept.push(run);
        }
    }
    *runs = kept;
}
