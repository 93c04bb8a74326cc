//! From a stretch and an index to homologies: anchors, chains, gapped alignment.

use super::fit::fit_scoring;
use super::selection::{Claim, Selection};
use super::{align_between, gaps, significance};
use crate::model::atlas::{Atlas, Span};
use crate::model::homology::{Homology, Run, aligned_len, push_run};
use crate::search::anchors::{self, Anchor};
use crate::search::index::{SuffixIndex, Text, WordIndex};
use crate::sequence::scoring::{BIT, Scoring, bits};

/// In gap-free mode, equidistant anchors further apart than this are not joined, since nothing
/// checks the bases between them.
const MAX_EQUIDISTANCE: i64 = 2_000;
/// A stretch is mapped with this much of its neighbours, which is room for an anchor.
const FLANK: i64 = 100;
/// An anchor must reach this far into the stretch, or it only finds the neighbours again.
const MIN_INSIDE: i64 = 24;

/// The divergences at which anchors are extended, before a chain's own is known. Spaced words are
/// asked only for what exact anchors missed.
const CLOSE_DIVERGENCE: f64 = 0.18;
const DISTANT_DIVERGENCE: f64 = 0.3;
/// A smaller text counts as this long, since the query that meets it may be much longer.
const MIN_TEXT_LEN: usize = 10_000;
/// A chain may fall so many bits short of the best chance match, since aligning it adds score.
const CHAIN_SHORTFALL_BITS: f64 = 12.0;
/// A homology must beat the best chance match by so many bits, odds of about a thousand to one.
const SAFETY_BITS: f64 = 10.0;
/// The same for two stretches at one site, of which a run tries thousands.
const IN_PLACE_SAFETY_BITS: f64 = 12.0;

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
            close: Scoring::new(CLOSE_DIVERGENCE, gc_content),
            distant: Scoring::new(DISTANT_DIVERGENCE, gc_content),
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
        let score =
            significance::drop_chance_islands(&query, &target, &mut runs, &self.close, false);
        let needed = bits(((query.len() * target.len()) as f64).log2() + IN_PLACE_SAFETY_BITS);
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
        let chance = 2.0 * (text.bytes.len().max(MIN_TEXT_LEN) as f64).log2();
        let mut selection = Selection::default();
        for mut chain in anchors::chains(anchors, bits(chance - CHAIN_SHORTFALL_BITS).into()) {
            let piece = text.piece_at(chain.runs[0].target);
            let origin = piece.span.start + piece.to_atlas;
            chain
                .runs
                .iter_mut()
                .for_each(|run| run.target -= piece.span.start);
            let in_atlas: Vec<Run> = chain
                .runs
                .iter()
                .map(|run| run.shifted(start, origin))
                .collect();
            let claim = Claim {
                target_genome: self.atlas.genome_at(origin),
                anchor_score: chain.score,
            };
            if selection.covers(&in_atlas) && !preferred(&in_atlas) {
                selection.pass_over(&in_atlas, claim);
                continue;
            }
            let target = text.bases(piece);
            let (runs, score) = match self.gap_free {
                true => (equidistant_runs(query, target, &chain.runs), chain.score),
                false => self.align_chain(query, target, &chain.runs),
            };
            if score >= bits(chance + SAFETY_BITS).into() {
                selection.accept(placed(runs, score, start, origin), claim);
            }
        }
        selection.into_parts()
    }

    fn align_chain(&self, query: &[u8], target: &[u8], chain: &[Run]) -> (Vec<Run>, i64) {
        let scoring = fit_scoring(query, target, chain, self.gc_content);
        let mut runs = gaps::align_chain(query, target, chain, &scoring);
        let score = significance::drop_chance_islands(query, target, &mut runs, &scoring, false);
        let bias = significance::composition_bias(query, target, &runs, &scoring);
        (runs, score - bias)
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
