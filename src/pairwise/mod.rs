//! Stage 4: turns chains of anchors into gapped pairwise homologies.

pub(crate) mod dp;
mod gaps;
mod restraint;
mod sequences;

pub(crate) use gaps::{align_between, band_margin, skip_cost};
pub(crate) use restraint::drop_chance_islands;

use crate::anchors::{self, Anchor, Chain};
use crate::atlas::{Atlas, Span, length};
use crate::homology::{Homology, Run, push_run, query_hull, slice};
use crate::index::{SuffixIndex, Text, WordIndex};
use crate::intervals::IntervalSet;
use crate::kernels::mismatches;
use crate::scoring::{BIT, Scoring, bits};

/// In gap-free mode, equidistant anchors further apart than this are not joined.
const MAX_EQUIDISTANCE: i64 = 2_000;

/// Finds homologies between stretches of the atlas. It holds no state, so results depend only on
/// the query and the index.
pub(crate) struct Mapper<'a> {
    atlas: &'a Atlas,
    gc_content: f64,
    gap_free: bool,
    close: Scoring,
    distant: Scoring,
}

impl<'a> Mapper<'a> {
    pub fn new(atlas: &'a Atlas, gc_content: f64, gap_free: bool) -> Self {
        Self {
            atlas,
            gc_content,
            gap_free,
            close: Scoring::new(0.18, gc_content),
            distant: Scoring::new(0.3, gc_content),
        }
    }

    /// Homologies of a forward stretch from exact anchors.
    pub fn map_exact(&self, stretch: &Span, index: &SuffixIndex) -> Vec<Homology> {
        let query = self.atlas.bases(stretch);
        let anchors = anchors::exact_anchors(index, &query, &self.close);
        self.homologies(&query, stretch.start, &index.text, anchors)
    }

    /// Homologies of a forward stretch from spaced words, at pairs of positions that are `wanted`.
    pub fn map_spaced(
        &self,
        stretch: &Span,
        index: &WordIndex,
        wanted: impl Fn(i64, i64) -> bool,
    ) -> Vec<Homology> {
        let query = self.atlas.bases(stretch);
        let wanted = |offset, target| wanted(stretch.start + offset, target);
        let anchors = anchors::spaced_anchors(index, &query, &self.distant, wanted);
        self.homologies(&query, stretch.start, &index.text, anchors)
    }

    /// Aligns a forward stretch with one that lies at the same site in another genome.
    pub fn map_in_place(&self, stretch: &Span, rival: &Span) -> Option<Homology> {
        let (query, target) = (self.atlas.bases(stretch), self.atlas.bases(rival));
        let mut runs = align_between(&query, &target, &self.distant);
        let score =
            restraint::drop_chance_islands(&query, &target, &mut runs, &self.distant, false);
        let needed = bits(((query.len() * target.len()) as f64).log2() + 12.0);
        (score >= needed.into()).then(|| placed(runs, score, stretch.start, rival.start))
    }

    fn homologies(
        &self,
        query: &[u8],
        start: i64,
        text: &Text,
        anchors: Vec<Anchor>,
    ) -> Vec<Homology> {
        // The best chance match of a whole genome to this text scores about so many bits.
        let chance = 2.0 * (text.bytes.len().max(10_000) as f64).log2();
        let chains = anchors::chains(anchors, bits(chance - 12.0).into());
        let mut homologies: Vec<Homology> = Vec::new();
        let mut covered = IntervalSet::default();
        let mut rivalled = IntervalSet::default();
        for chain in chains {
            let claimed: i64 = chain.runs.iter().map(|run| run.len).sum();
            let free: i64 = chain
                .runs
                .iter()
                .map(|run| covered.free_len(&run.query_span()))
                .sum();
            if free * 4 < claimed && free < 200 {
                rivalled.insert(&query_hull(&chain.runs));
                continue;
            }
            let piece = text.piece_at(chain.runs[0].target);
            let (runs, score) = self.align_chain(query, text.bases(piece), chain, piece.span.start);
            if score >= bits(chance + 10.0).into() {
                for island in runs.chunk_by(|a, b| b.query - a.query_end() < 50) {
                    covered.insert(&query_hull(island));
                }
                homologies.push(placed(
                    runs,
                    score,
                    start,
                    piece.span.start + piece.to_atlas,
                ));
            }
        }
        for homology in &mut homologies {
            let hull = query_hull(&homology.runs);
            let hull = hull.start - start..hull.end - start;
            homology.repeated = rivalled.free_len(&hull) * 2 < length(&hull);
        }
        homologies
    }

    fn align_chain(
        &self,
        query: &[u8],
        target: &[u8],
        mut chain: Chain,
        origin: i64,
    ) -> (Vec<Run>, i64) {
        chain.runs.iter_mut().for_each(|run| run.target -= origin);
        if self.gap_free {
            return (equidistant_runs(query, target, &chain.runs), chain.score);
        }
        let scoring = Scoring::new(gap_divergence(query, target, &chain.runs), self.gc_content);
        let mut runs = gaps::align_chain(query, target, &chain.runs, &scoring);
        let score = restraint::drop_chance_islands(query, target, &mut runs, &scoring, false);
        (runs, score)
    }
}

fn placed(mut runs: Vec<Run>, score: i64, query_start: i64, target_start: i64) -> Homology {
    runs.iter_mut()
        .for_each(|run| *run = run.shifted(query_start, target_start));
    Homology {
        runs,
        score: score / i64::from(BIT),
        repeated: false,
    }
}

/// Joins neighbouring anchors that lie on one diagonal.
fn equidistant_runs(query: &[u8], target: &[u8], chain: &[Run]) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for run in gaps::without_overlaps(query, target, chain) {
        let bridge = runs.last().filter(|last| last.diagonal() == run.diagonal());
        let distance = bridge.map_or(0, |last| run.query - last.query_end());
        let bridged = if distance <= MAX_EQUIDISTANCE {
            distance
        } else {
            0
        };
        push_run(&mut runs, run.trimmed(-bridged, 0));
    }
    runs
}

/// The divergence to expect between a chain's anchors. Anchors lie in the conserved parts, so it
/// is above theirs, and the more so the less of the chain they cover.
fn gap_divergence(query: &[u8], target: &[u8], chain: &[Run]) -> f64 {
    const SAMPLE: i64 = 500;
    const UNANCHORED: f64 = 0.4;
    let (mut differing, mut bases) = (20.0 * UNANCHORED, 20.0);
    for run in chain {
        let sample = slice(query, run.query..run.query + run.len.min(SAMPLE));
        let share =
            mismatches(sample, slice(target, run.target_span())) as f64 / sample.len() as f64;
        differing += share * run.len as f64;
        bases += run.len as f64;
    }
    for pair in chain.windows(2) {
        let gap = (pair[1].query - pair[0].query_end()).min(pair[1].target - pair[0].target_end());
        differing += gap.clamp(0, SAMPLE) as f64 * UNANCHORED;
        bases += gap.clamp(0, SAMPLE) as f64;
    }
    (0.18 + 0.6 * differing / bases).min(0.4)
}
