//! Takes out the short stretches that pair a base with a paralog, since its ortholog is missing.

use super::events::substitutions;
use super::matches::Match;
use super::tiling::Tiling;
use crate::model::Consensus;
use crate::model::atlas::{Span, forward, length};
use crate::model::homology::{
    LONGER_THAN_REPEATS, QUERY, Run, TARGET, aligned_len, query_hull, target_hull,
};
use crate::model::intervals::IntervalSet;
use crate::model::tiles::{REACH, seen_from};

/// Out of its place, a stretch may have one difference, and so many times the genomes' own rate,
/// since they cluster in imports and mobile elements; or else this rate.
const DIVERGENCE_FACTOR: f64 = 20.0;
const MIN_DIVERGENCE: f64 = 0.002;
/// A unique stretch may be as different as the densest window of this length in a certain one:
/// genomes that have imports in place have them on short contigs too.
const IMPORT_WINDOW: i64 = 1_000;
/// Or this different in every such window, if it is all of a contig or a plasmid.
/// Paralogs are mostly further apart.
const WHOLE_DIVERGENCE: f64 = 0.01;
/// Contigs overlap by less than this. Such a second copy has no partner of its own.
const MAX_OVERLAP: i64 = 500;
/// A repeat this long is no insertion sequence, so one contig end vouches for it.
const LONGER_THAN_INSERTIONS: i64 = 3_000;
/// So many unique bases make a rearrangement.
const MIN_MOVED: i64 = 50;
/// A stretch that stops so near a contig's end has reached it.
const RAGGED: i64 = 30;

/// A chain, or a part of one between wide gaps.
struct Stretch<'a> {
    runs: &'a [Run],
    /// Their places in the query.
    substitutions: Vec<i64>,
    /// Whether it is long, or lies inside a long chain.
    is_certain: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Doubtful,
    Believed,
    /// It is orthologous beyond doubt, and vouches for what lies beside it in both genomes.
    Placed,
}

/// Says whether any tile was dropped.
pub(super) fn drop_doubtful(tiling: &mut Tiling, matches: &[Match]) -> bool {
    let (genomes, chains) = (tiling.genomes, tiling.chains());
    let stretches = stretches(genomes, &chains);
    let tolerated = (DIVERGENCE_FACTOR * median_divergence(&stretches)).max(MIN_DIVERGENCE);
    let rivals = [QUERY, TARGET].map(|side| Cover::new(matches, side));
    let unique = matches.iter().filter(|found| found.is_unique);
    let unique: IntervalSet = unique.map(|found| found.run.query_span()).collect();

    let certain = stretches.iter().filter(|stretch| stretch.is_certain);
    let imported = certain
        .map(Stretch::greatest_density)
        .fold(tolerated, f64::max);

    let judge = |stretch: &Stretch| {
        if stretch.is_certain {
            return Verdict::Placed;
        }
        let (hulls, bases) = (
            [query_hull, target_hull].map(|hull| hull(stretch.runs)),
            aligned_len(stretch.runs),
        );
        let unique_bases = length(&hulls[QUERY]) - unique.free_len(&hulls[QUERY]);
        let is_unique = unique_bases >= MIN_MOVED && 2 * unique_bases >= bases.min(REACH);
        let has_exact_copy = [QUERY, TARGET]
            .iter()
            .any(|&side| rivals[side].holds(&hulls[side]));
        let unopposed = stretch
            .ends()
            .into_iter()
            .filter(|&end| runs_out(genomes, end))
            .count();
        let is_whole = unopposed == 2 && stretch.greatest_density() <= WHOLE_DIVERGENCE;
        let at_rate = |rate: f64| 1 + (rate * bases as f64) as usize;
        let allowed = match (has_exact_copy, is_unique) {
            (true, _) => usize::from(bases > MAX_OVERLAP),
            (false, true) if is_whole => at_rate(imported.max(WHOLE_DIVERGENCE)),
            (false, true) => at_rate(imported),
            (false, false) => at_rate(tolerated),
        };
        if stretch.differences() > allowed {
            Verdict::Doubtful
        } else if is_unique && bases >= REACH {
            Verdict::Placed
        } else if is_unique || unopposed + usize::from(bases >= LONGER_THAN_INSERTIONS) >= 2 {
            Verdict::Believed
        } else {
            Verdict::Doubtful
        }
    };
    let mut verdicts: Vec<Verdict> = stretches.iter().map(judge).collect();
    let onwards = (1..stretches.len()).map(|to| (to - 1, to));
    let backwards = onwards.clone().rev().map(|(to, from)| (from, to));
    for (from, to) in onwards.chain(backwards) {
        let (placed, next) = (&stretches[from], &stretches[to]);
        // Two paralogs can lie near a stretch too: at its two ends, or in a tandem array.
        let is_harmless = verdicts[to] != Verdict::Doubtful || next.differences() == 0;
        if verdicts[from] == Verdict::Placed
            && (is_harmless && placed.is_beside(next) || placed.is_inverted_at_an_end(next))
        {
            verdicts[to] = Verdict::Placed;
        }
    }
    for (stretch, &verdict) in stretches.iter().zip(&verdicts) {
        if verdict == Verdict::Doubtful {
            stretch.runs.iter().for_each(|&run| tiling.remove(run));
        }
    }
    verdicts.contains(&Verdict::Doubtful)
}

fn stretches<'a>(genomes: [&Consensus; 2], chains: &'a [Vec<Run>]) -> Vec<Stretch<'a>> {
    let long = LONGER_THAN_REPEATS.min(genomes[QUERY].columns().min(genomes[TARGET].columns()) / 2);
    let near = |a: &Run, b: &Run| (b.query - a.query_end()).max(b.target - a.target_end()) <= REACH;
    let differing = |run: &Run| {
        let (query, target, run) = (genomes[QUERY], genomes[TARGET], *run);
        substitutions(
            query.bases(run.query_span()),
            target.bases(run.target_span()),
        )
        .map(move |at| run.query + at as i64)
    };
    let mut stretches = Vec::new();
    for chain in chains {
        let (total, mut before) = (aligned_len(chain), 0);
        for runs in chain.chunk_by(near) {
            let own = aligned_len(runs);
            let is_inside = before > 0 && before + own < total;
            stretches.push(Stretch {
                runs,
                substitutions: runs.iter().flat_map(differing).collect(),
                is_certain: own >= long || (is_inside && total >= long),
            });
            before += own;
        }
    }
    stretches
}

impl Stretch<'_> {
    fn differences(&self) -> usize {
        let seamless = |a: &Run, b: &Run| (a.query_end(), a.target_end()) == (b.query, b.target);
        self.substitutions.len() + self.runs.chunk_by(seamless).count() - 1
    }

    /// The most substitutions per base in an [`IMPORT_WINDOW`].
    fn greatest_density(&self) -> f64 {
        let all = &self.substitutions;
        let from = |(index, first): (usize, &i64)| {
            all[index..].partition_point(|at| at - first < IMPORT_WINDOW)
        };
        all.iter().enumerate().map(from).max().unwrap_or(0) as f64 / IMPORT_WINDOW as f64
    }

    /// Its outermost runs, each pointing away from it.
    fn ends(&self) -> [Run; 2] {
        [self.runs[0].opposite(), self.runs[self.runs.len() - 1]]
    }

    /// Whether two stretches lie near one another in both genomes, on whatever strands.
    fn is_beside(&self, other: &Self) -> bool {
        let is_near_on = |hull: fn(&[Run]) -> Span| are_near(&hull(self.runs), &hull(other.runs));
        is_near_on(query_hull) && is_near_on(target_hull)
    }

    /// Whether the other stretch lies the other way round, at the same end of this in both genomes.
    fn is_inverted_at_an_end(&self, other: &Self) -> bool {
        let is_at = |end: &Run| {
            [
                (end.query_end(), query_hull(other.runs)),
                (end.target_end(), target_hull(other.runs)),
            ]
            .iter()
            .all(|(stop, hull)| are_near(&(stop - 1..*stop), hull))
        };
        (self.runs[0].target < 0) != (other.runs[0].target < 0) && self.ends().iter().any(is_at)
    }
}

/// On whatever strands.
fn are_near(a: &Span, b: &Span) -> bool {
    let (a, b) = (forward(a), forward(b));
    (a.start - b.end).max(b.start - a.end) <= REACH
}

/// The differences per base in the stretch of the median base, which a few paralogs don't raise.
fn median_divergence(stretches: &[Stretch]) -> f64 {
    let rate = |stretch: &Stretch| {
        let bases = aligned_len(stretch.runs);
        (stretch.differences() as f64 / bases as f64, bases)
    };
    let mut rates: Vec<(f64, i64)> = stretches.iter().map(rate).collect();
    rates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = rates.iter().map(|rate| rate.1).sum::<i64>() / 2;
    let median = rates.iter().find(|rate| {
        rest -= rate.1;
        rest <= 0
    });
    median.map_or(0.0, |rate| rate.0)
}

/// Whether nothing after a tile speaks against it: a contig ends, or the match goes on into bases
/// that another tile has.
fn runs_out(genomes: [&Consensus; 2], tile: Run) -> bool {
    let [query, target] = [QUERY, TARGET].map(|side| {
        let seen = seen_from(side, tile);
        let end = genomes[side].contig(seen.query).end;
        genomes[side].bases(seen.query_end()..end.min(seen.query_end() + RAGGED))
    });
    query.len().min(target.len()) < RAGGED as usize || substitutions(query, target).nth(1).is_none()
}

/// The stretches of one genome that lie within a single exact match.
struct Cover {
    /// The matches' starts, in order, each with the furthest end so far.
    reaches: Vec<(i64, i64)>,
}

impl Cover {
    fn new(matches: &[Match], side: usize) -> Self {
        let spans = matches
            .iter()
            .map(|found| seen_from(side, found.run).along_query());
        let mut reaches: Vec<_> = spans.map(|run| (run.query, run.query_end())).collect();
        reaches.sort_unstable();
        (1..reaches.len()).for_each(|at| reaches[at].1 = reaches[at].1.max(reaches[at - 1].1));
        Self { reaches }
    }

    fn holds(&self, span: &Span) -> bool {
        let span = forward(span);
        let before = self.reaches.partition_point(|reach| reach.0 <= span.start);
        before > 0 && self.reaches[before - 1].1 >= span.end
    }
}
