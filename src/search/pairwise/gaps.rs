//! Aligns what lies between anchors, and beyond the outermost ones.

use super::dp::{self, Goal};
use super::sequences::Sequences;
use crate::model::homology::{Run, push_run, slice};
use crate::search::anchors::{self, Anchor, MAX_CHAIN_GAP};
use crate::sequence::dna;
use crate::sequence::scoring::{BIT, Scoring, bits};

/// An anchor gives up this many bases at each end, since its last matches may be chance.
const ANCHOR_MARGIN: i64 = 8;
/// Up to this many cells, dynamic programming is cheaper than looking for shorter anchors.
const DIRECT_CELLS: usize = 12_000;
/// A gap with a shorter side holds no anchor that extension from its corners would miss.
const MIN_SEARCHED: usize = 48;

/// A gap inside one that was searched is searched again only if it is so many times shorter, since
/// only there the matches can be shorter.
const SEARCH_SHRINKAGE: usize = 4;
/// Between close genomes a gap with more bases is an island. Spaced words search it later, and only
/// once for all the genomes that have it.
const WIDEST_CLOSE_SEARCH: usize = 2_000;
/// Beyond this divergence a wide gap is likelier homology without anchors, and the limit rises by
/// so many bases per unit of divergence.
const WIDER_SEARCH_FROM: f64 = 0.2;
const SEARCH_PER_DIVERGENCE: f64 = 5e5;
/// Between close genomes a gap without anchors is mostly unrelated sequence. Beyond this divergence
/// it is mostly homology that only a full search can find, and is worth so many more cells per unit.
const MORE_CELLS_FROM: f64 = 0.18;
const CELLS_PER_DIVERGENCE: f64 = 3.5e6;
/// Sides that differ by more than so many bases, and one in so many of the shorter side, hold an
/// insertion. Extension from the corners finds its ends in fewer cells.
const SIMILAR_LENGTHS: (usize, usize) = (40, 4);
/// A masked stretch keeps its length to within so many bases, and one in so many, for the indels
/// that the mask hides.
const MASKED_LENGTHS: (usize, usize) = (10, 20);

/// A skip costs so many bits more than the best chance similarity among its cells.
const SKIP_SAFETY_BITS: f64 = 6.0;
/// A smaller problem counts as `2^11` cells, so that a skip stays dearer than an ordinary indel.
const MIN_LOG_CELLS: f64 = 11.0;
/// Indels move an alignment like a random walk, so a band has room for one short indel, and widens
/// with the root of the expected differences. The limit keeps the work linear.
const MIN_BAND: f64 = 8.0;
const BAND_PER_ROOT: f64 = 4.0;
const MAX_BAND: f64 = 100.0;
/// An extension's band, per unit of divergence: distant sequences drift further within a chunk.
const EXTENSION_BAND: f64 = 85.0;
/// The weight of a gap's corner as an anchor, enough to pay for the way to any other.
const CORNER_SCORE: i64 = 100 * BIT as i64;

struct Gap<'a> {
    query: &'a [u8],
    target: &'a [u8],
    scoring: &'a Scoring,
}

impl Gap<'_> {
    fn align(&self, goal: Goal, margin: usize, skip: i32) -> Vec<Run> {
        dp::align(
            &Sequences::new(self.query, self.target, self.scoring),
            goal,
            margin,
            skip,
        )
    }
}

/// The cost of a skip among `cells` cells: enough that a chance similarity doesn't pay for one.
pub(crate) fn skip_cost(cells: usize) -> i32 {
    bits(((cells + 1) as f64).log2().max(MIN_LOG_CELLS) + SKIP_SAFETY_BITS)
}

/// How far from the corners' diagonals an alignment of this length and divergence may stray.
pub(crate) fn band_margin(len: usize, divergence: f64) -> usize {
    (MIN_BAND + BAND_PER_ROOT * (len as f64 * divergence).sqrt()).min(MAX_BAND) as usize
}

/// How many cells a problem without anchors is worth.
fn affordable_cells(scoring: &Scoring) -> usize {
    let excess = (scoring.divergence - MORE_CELLS_FROM).max(0.0);
    DIRECT_CELLS + (CELLS_PER_DIVERGENCE * excess) as usize
}

/// Aligns two sequences whose ends are taken to be homologous. Unrelated parts stay unaligned.
pub(crate) fn align_between(query: &[u8], target: &[u8], scoring: &Scoring) -> Vec<Run> {
    let mut aligner = GapAligner::new(query, target, scoring);
    aligner.close_until(query.len() as i64, target.len() as i64, usize::MAX);
    aligner.runs
}

/// Aligns through a chain's runs, and on from both its ends.
pub(super) fn align_chain(
    query: &[u8],
    target: &[u8],
    chain: &[Run],
    scoring: &Scoring,
) -> Vec<Run> {
    let cores = cores(query, target, chain);
    let mut aligner = GapAligner::new(query, target, scoring);
    let excess = (scoring.divergence - WIDER_SEARCH_FROM).max(0.0);
    aligner.widest_search = WIDEST_CLOSE_SEARCH + (SEARCH_PER_DIVERGENCE * excess) as usize;
    let Some(first) = cores.first() else {
        return Vec::new();
    };
    let (before_query, before_target) =
        (slice(query, 0..first.query), slice(target, 0..first.target));
    for run in extend(before_query, before_target, true, scoring) {
        aligner.push(run);
    }
    aligner.push(*first);
    aligner.follow(&cores[1..], usize::MAX);
    aligner.extend_until(query.len() as i64, target.len() as i64);
    aligner.runs
}

/// A chain's runs without their overlaps. Each overlap is cut where fewest mismatches remain.
pub(super) fn without_overlaps(query: &[u8], target: &[u8], chain: &[Run]) -> Vec<Run> {
    let differs = |run: Run, at: i64| {
        i32::from(query[(run.query + at) as usize] != target[(run.target + at) as usize])
    };
    let mut runs: Vec<Run> = Vec::with_capacity(chain.len());
    for &(mut run) in chain {
        if let Some(last) = runs.last_mut() {
            let overlap = (last.query_end() - run.query).max(last.target_end() - run.target);
            if overlap >= run.len {
                continue;
            }
            if overlap > 0 {
                // `last` keeps at least one pair, so the runs before it are not in the way.
                let forced = (overlap - last.len + 1).max(0);
                let (mut cut, mut excess, mut least) = (forced, 0, 0);
                for at in forced..overlap {
                    excess += differs(*last, last.len - overlap + at) - differs(run, at);
                    if excess < least {
                        (cut, least) = (at + 1, excess);
                    }
                }
                last.len -= overlap - cut;
                run = run.trimmed(cut, 0);
            }
        }
        runs.push(run);
    }
    runs
}

/// The parts of a chain's runs that are taken as certain.
fn cores(query: &[u8], target: &[u8], chain: &[Run]) -> Vec<Run> {
    let mut runs = without_overlaps(query, target, chain);
    for run in &mut runs {
        let margin = ANCHOR_MARGIN.min((run.len - 1) / 2);
        *run = run.trimmed(margin, margin);
    }
    runs
}

/// Builds an alignment from left to right.
struct GapAligner<'a> {
    query: &'a [u8],
    target: &'a [u8],
    scoring: &'a Scoring,
    /// A gap with more bases is not searched for anchors.
    widest_search: usize,
    runs: Vec<Run>,
}

impl<'a> GapAligner<'a> {
    fn new(query: &'a [u8], target: &'a [u8], scoring: &'a Scoring) -> Self {
        Self {
            query,
            target,
            scoring,
            widest_search: usize::MAX,
            runs: Vec::new(),
        }
    }

    fn push(&mut self, run: Run) {
        push_run(&mut self.runs, run);
    }

    /// Where the alignment so far ends, and what lies between there and the given corner.
    fn open_until(&self, query_end: i64, target_end: i64) -> (i64, i64, Gap<'a>) {
        let last = self.runs.last();
        let (query_at, target_at) = last.map_or((0, 0), |run| (run.query_end(), run.target_end()));
        let gap = Gap {
            query: slice(self.query, query_at..query_end),
            target: slice(self.target, target_at..target_end),
            scoring: self.scoring,
        };
        (query_at, target_at, gap)
    }

    fn append(&mut self, runs: Vec<Run>, query_at: i64, target_at: i64) {
        for run in runs {
            self.push(run.shifted(query_at, target_at));
        }
    }

    fn follow(&mut self, cores: &[Run], searched: usize) {
        for &core in cores {
            self.close_until(core.query, core.target, searched);
            self.push(core);
        }
    }

    fn extend_until(&mut self, query_end: i64, target_end: i64) {
        let (query_at, target_at, gap) = self.open_until(query_end, target_end);
        self.append(
            extend(gap.query, gap.target, false, self.scoring),
            query_at,
            target_at,
        );
    }

    /// `searched` is the shorter side of the enclosing gap that was last searched for anchors.
    fn close_until(&mut self, query_end: i64, target_end: i64, searched: usize) {
        let (query_at, target_at, gap) = self.open_until(query_end, target_end);
        let (rows, columns) = (gap.query.len(), gap.target.len());
        if rows == 0 || columns == 0 {
            return;
        }
        if rows == columns && no_gaps_can_help(&gap) {
            return self.push(Run::new(query_at, target_at, rows as i64));
        }
        let shorter = rows.min(columns);
        let margin = band_margin(shorter, self.scoring.divergence);
        let cells = dp::cells(rows, columns, margin);
        let searchable = (MIN_SEARCHED..searched / SEARCH_SHRINKAGE).contains(&shorter)
            && rows + columns <= self.widest_search;
        if cells > DIRECT_CELLS && searchable {
            let inner = heaviest_inner_chain(&gap);
            if !inner.is_empty() {
                let cores = cores(gap.query, gap.target, &inner).into_iter();
                let cores: Vec<Run> = cores.map(|run| run.shifted(query_at, target_at)).collect();
                self.follow(&cores, shorter);
                return self.close_until(query_end, target_end, shorter);
            }
        }
        let similar_lengths =
            rows.abs_diff(columns) <= SIMILAR_LENGTHS.0 + shorter / SIMILAR_LENGTHS.1;
        if cells <= DIRECT_CELLS || (cells <= affordable_cells(self.scoring) && similar_lengths) {
            let runs = gap.align(Goal::Global, margin, skip_cost(cells));
            return self.append(runs, query_at, target_at);
        }
        self.extend_until(query_end, target_end);
        let (query_at, target_at, rest) = self.open_until(query_end, target_end);
        let tail = extend(rest.query, rest.target, true, self.scoring);
        let corner = Run::new(rest.query.len() as i64, rest.target.len() as i64, 0);
        let middle = tail.first().unwrap_or(&corner);
        if is_masked(
            slice(rest.query, 0..middle.query),
            slice(rest.target, 0..middle.target),
        ) {
            self.push(Run::new(
                query_at,
                target_at,
                middle.query.min(middle.target),
            ));
        }
        self.append(tail, query_at, target_at);
    }
}

/// Whether one stretch is the other with most of its bases masked by `N`. A scaffolder's gap of
/// arbitrary length is not.
fn is_masked(a: &[u8], b: &[u8]) -> bool {
    let known = dna::unambiguous(a) + dna::unambiguous(b);
    a.len().abs_diff(b.len()) <= MASKED_LENGTHS.0 + a.len() / MASKED_LENGTHS.1
        && 2 * known <= a.len() + 2 * b.len()
}

/// Whether the mismatches of two equally long stretches cost less than the two gaps that any
/// other alignment would need.
fn no_gaps_can_help(gap: &Gap) -> bool {
    let scoring = gap.scoring;
    let mut allowance = 2 * (scoring.gap_open + scoring.gap_extend);
    gap.query.iter().zip(gap.target).all(|(&a, &b)| {
        if a != b && dna::code(a).max(dna::code(b)) != dna::AMBIGUOUS {
            allowance -= scoring.mean_match - scoring.pair(a, b);
        }
        allowance >= 0
    })
}

/// The best chain of short matches from one corner of a gap to the other.
fn heaviest_inner_chain(gap: &Gap) -> Vec<Run> {
    let mut anchors = anchors::inner_anchors(gap.query, gap.target, gap.scoring);
    if anchors.is_empty() {
        return Vec::new();
    }
    // Weighty anchors just outside the corners make the chain pay for its way in and out.
    let (rows, columns) = (gap.query.len() as i64, gap.target.len() as i64);
    let corners = [Run::new(-1, -1, 1), Run::new(rows, columns, 1)];
    if rows.max(columns) < MAX_CHAIN_GAP {
        anchors.extend(corners.map(|run| Anchor {
            run,
            score: CORNER_SCORE,
            piece: 0,
        }));
    }
    anchors.iter_mut().for_each(|anchor| anchor.piece = -1);
    let best = anchors::chains(anchors, 0).into_iter().next();
    let mut runs = best.map(|chain| chain.runs).unwrap_or_default();
    runs.retain(|run| !corners.contains(run));
    runs
}

/// Aligns from the start of both sequences, or `backwards` from their end, while the score rises.
pub(crate) fn extend(query: &[u8], target: &[u8], backwards: bool, scoring: &Scoring) -> Vec<Run> {
    /// The band is centred anew after so many bases, so that it can follow the indels.
    const CHUNK: usize = 256;
    /// Enough to cross an indel and the mismatches around it.
    const DROP: i32 = 18 * BIT;
    /// No extension survives a skip.
    const SKIP: i32 = 2 * DROP;
    let margin = (EXTENSION_BAND * scoring.divergence) as usize;
    let chunk = |bases: &[u8], done: i64| -> Vec<u8> {
        let len = CHUNK.min(bases.len() - done as usize);
        if backwards {
            let rest = bases.iter().rev().skip(done as usize);
            rest.take(len).copied().collect()
        } else {
            bases[done as usize..][..len].to_vec()
        }
    };
    let mut runs: Vec<Run> = Vec::new();
    let (mut query_done, mut target_done) = (0, 0);
    loop {
        let (query, target) = (&chunk(query, query_done), &chunk(target, target_done));
        let next = Gap {
            query,
            target,
            scoring,
        };
        let found = next.align(Goal::Extend { drop: DROP }, margin, SKIP);
        let Some(&last) = found.last() else { break };
        for run in found {
            push_run(&mut runs, run.shifted(query_done, target_done));
        }
        query_done += last.query_end();
        target_done += last.target_end();
        if last.query_end().max(last.target_end()) < CHUNK as i64 / 2 {
            break;
        }
    }
    if backwards {
        runs.reverse();
        for run in &mut runs {
            *run = run
                .opposite()
                .shifted(query.len() as i64, target.len() as i64);
        }
    }
    runs
}
