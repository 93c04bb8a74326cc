//! Stage 4: turns chains of anchors into gapped pairwise homologies.

pub(crate) mod dp;
mod gaps;
mod restraint;
mod sequences;

pub(crate) use gaps::{affordable_cells, align_between, band_margin, skip_cost};
pub(crate) use restraint::drop_chance_islands;

use crate::anchors::{self, Anchor, Chain};
use crate::atlas::{Atlas, Span};
use crate::homology::{Homology, Run, aligned_len, push_run, query_hull, slice};
use crate::index::{SuffixIndex, Text, WordIndex};
use crate::intervals::IntervalSet;
use crate::kernels::mismatches;
use crate::scoring::{BIT, Scoring, bits};
use std::collections::BTreeMap;

/// In gap-free mode, equidistant anchors further apart than this are not joined.
const MAX_EQUIDISTANCE: i64 = 2_000;
/// A stretch is mapped with this much of its neighbours, but an anchor must reach this far inside.
const FLANK: i64 = 100;
const MIN_INSIDE: i64 = 24;
/// A chain falls into parts where both sides have this many bases unaligned.
const PART_GAP: i64 = 100;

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

    /// Homologies of a forward stretch from exact anchors. Anchors may start in its neighbours,
    /// which lead to the right copy if the stretch is a repeat.
    pub fn map_exact(&self, stretch: &Span, index: &SuffixIndex) -> Vec<Homology> {
        let contig = self.atlas.contig_at(stretch.start);
        let start = contig.span.start.max(stretch.start - FLANK);
        let query = contig.bases(&(start..contig.span.end.min(stretch.end + FLANK)));
        let mut anchors = anchors::exact_anchors(index, &query, &self.close);
        let inside = |anchor: &Anchor| {
            let run = anchor.run.shifted(start, 0);
            run.query_end().min(stretch.end) - run.query.max(stretch.start)
        };
        anchors.retain(|anchor| inside(anchor) >= anchor.run.len.min(MIN_INSIDE));
        self.homologies(&query, start, &index.text, anchors, |_| false)
    }

    /// Homologies of a forward stretch from spaced words, at pairs of positions that are `wanted`.
    /// A chain that is `preferred` is aligned even if a better one covers its query.
    pub fn map_spaced(
        &self,
        stretch: &Span,
        index: &WordIndex,
        wanted: impl Fn(i64, i64) -> bool,
        preferred: impl Fn(&[Run]) -> bool,
    ) -> Vec<Homology> {
        let query = self.atlas.bases(stretch);
        let wanted = |offset, target| wanted(stretch.start + offset, target);
        let anchors = anchors::spaced_anchors(index, &query, &self.distant, wanted);
        self.homologies(&query, stretch.start, &index.text, anchors, preferred)
    }

    /// Aligns a forward stretch with one that lies at the same site in another genome.
    pub fn map_in_place(&self, stretch: &Span, rival: &Span) -> Option<Homology> {
        let (query, target) = (self.atlas.bases(stretch), self.atlas.bases(rival));
        let mut runs = align_between(&query, &target, &self.close);
        let score = restraint::drop_chance_islands(&query, &target, &mut runs, &self.close, false);
        let needed = bits(((query.len() * target.len()) as f64).log2() + 12.0);
        (score >= needed.into()).then(|| placed(runs, score, stretch.start, rival.start))
    }

    fn homologies(
        &self,
        query: &[u8],
        start: i64,
        text: &Text,
        anchors: Vec<Anchor>,
        preferred: impl Fn(&[Run]) -> bool,
    ) -> Vec<Homology> {
        // The best chance match of a whole genome to this text scores about so many bits.
        let chance = 2.0 * (text.bytes.len().max(10_000) as f64).log2();
        let chains = anchors::chains(anchors, bits(chance - 12.0).into());
        let mut accepted: Vec<Accepted> = Vec::new();
        let mut covered = IntervalSet::default();
        // The query hull of each accepted island, to its end and the chain that it belongs to.
        let mut owners: BTreeMap<i64, (i64, usize)> = BTreeMap::new();
        for chain in chains {
            let piece = text.piece_at(chain.runs[0].target);
            let genome = self.atlas.genome_at(piece.span.start + piece.to_atlas);
            let free = |run: &Run| covered.free_len(&run.query_span());
            let free: i64 = chain.runs.iter().map(free).sum();
            let ends = [chain.runs[0], chain.runs[chain.runs.len() - 1]];
            let ends = ends.map(|run| run.shifted(start, piece.to_atlas));
            if free * 4 < aligned_len(&chain.runs) && free < 200 && !preferred(&ends) {
                let middle = chain.runs[chain.runs.len() / 2];
                let at = middle.query + middle.len / 2;
                if let Some((_, &(end, owner))) = owners.range(..=at).next_back()
                    && at < end
                {
                    accepted[owner].note_rival(genome, chain.score);
                }
                continue;
            }
            let chain_score = chain.score;
            let (runs, score) = self.align_chain(query, text.bases(piece), chain, piece.span.start);
            if score >= bits(chance + 10.0).into() {
                for island in runs
                    .chunk_by(|a, b| b.query - a.query_end() < 50)
                    .map(query_hull)
                {
                    covered.insert(&island);
                    owners
                        .entry(island.start)
                        .or_insert((island.end, accepted.len()));
                }
                let homology = placed(runs, score, start, piece.span.start + piece.to_atlas);
                accepted.push(Accepted {
                    homology,
                    genome,
                    chain_score,
                    rivals: 0,
                    repeated: false,
                });
            }
        }
        accepted
            .into_iter()
            .flat_map(Accepted::into_parts)
            .collect()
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
        let scoring = Scoring::new(gap_divergence(query, target, &chain.runs), self.gc_content)
            .with_indel_rate(indel_rate(&chain.runs));
        let mut runs = gaps::align_chain(query, target, &chain.runs, &scoring);
        let score = restraint::drop_chance_islands(query, target, &mut runs, &scoring, false);
        let bias = restraint::composition_bias(query, target, &runs, &scoring);
        (runs, score - bias)
    }
}

/// An aligned chain, and what is needed to tell whether a later one is a copy of it.
struct Accepted {
    homology: Homology,
    genome: usize,
    chain_score: i64,
    rivals: u32,
    repeated: bool,
}

impl Accepted {
    /// One near-equal copy in the same genome marks a repeat, and so do several fair ones anywhere.
    fn note_rival(&mut self, genome: usize, chain_score: i64) {
        self.rivals += u32::from(chain_score * 10 >= self.chain_score * 4);
        let is_twin = genome == self.genome && chain_score * 10 >= self.chain_score * 8;
        self.repeated |= is_twin || self.rivals >= 4;
    }

    /// Cuts the chain where both sides are unaligned. The parts then compete on their own merits,
    /// so a repeat that the chain picked up inside an inversion gives way to that inversion.
    fn into_parts(self) -> Vec<Homology> {
        let Homology {
            runs,
            score,
            chain_len,
            ..
        } = self.homology;
        let adjoin =
            |a: &Run, b: &Run| (b.query - a.query_end()).min(b.target - a.target_end()) < PART_GAP;
        let part = |runs: &[Run]| Homology {
            runs: runs.to_vec(),
            score: score * aligned_len(runs) / chain_len,
            chain_len,
            repeated: self.repeated,
        };
        runs.chunk_by(adjoin).map(part).collect()
    }
}

fn placed(mut runs: Vec<Run>, score: i64, query_start: i64, target_start: i64) -> Homology {
    runs.iter_mut()
        .for_each(|run| *run = run.shifted(query_start, target_start));
    Homology {
        chain_len: aligned_len(&runs),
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

/// Changes of diagonal per base, between anchors close enough to show them one by one.
fn indel_rate(chain: &[Run]) -> f64 {
    const NEAR: i64 = 60;
    let (mut indels, mut bases) = (1.0, 100.0 + aligned_len(chain) as f64);
    for pair in chain.windows(2) {
        indels += f64::from(pair[0].diagonal() != pair[1].diagonal());
        bases += (pair[1].query - pair[0].query_end()).clamp(0, NEAR) as f64;
    }
    indels / bases
}

/// The divergence to expect between a chain's anchors, which lie in its conserved parts.
fn gap_divergence(query: &[u8], target: &[u8], chain: &[Run]) -> f64 {
    const SAMPLE: i64 = 500;
    // Anchors start as exact matches, so a few short ones say little. The prior outweighs them.
    let (mut differing, mut bases) = (8.0, 30.0);
    for run in chain {
        let sample = slice(query, run.query..run.query + run.len.min(SAMPLE));
        let share =
            mismatches(sample, slice(target, run.target_span())) as f64 / sample.len() as f64;
        differing += share * run.len as f64;
        bases += run.len as f64;
    }
    (0.15 + 1.1 * differing / bases).min(0.35)
}
