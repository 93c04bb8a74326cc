//! Aligns what lies between two tiles of a chain.

use super::events::{self, Costs, End, LONG_INDEL, substitutions, with_one_indel};
use super::support::{BLIND, keep_supported};
use super::tiling::Tiling;
use crate::model::Consensus;
use crate::model::atlas::opposite;
use crate::model::homology::{Run, aligned_len, push_run};
use crate::search::pairwise::{align_between, drop_chance_islands};
use crate::sequence::kernels::{common_prefix, common_suffix};
use crate::sequence::scoring::Scoring;
use rustc_hash::FxHashSet;

/// Stretches too different for a few events are scored as an import from this far away. Exact
/// matches have taken the conserved parts.
const IMPORT_DIVERGENCE: f64 = 0.18;
/// So many neighbouring substitutions are one event, as in SARS-CoV-2's GGG to AAC.
const MAX_BLOCK_SUBSTITUTION: usize = 4;
/// Three differences within so many bases may be two indels in disguise.
const CROWDED: usize = 12;
/// An explanation with more events than this is held against an import.
const FEW_EVENTS: usize = 4;
/// The cells worth a search for the fewest events: in any gap, and in one that is narrow or has a
/// run of N, which an import would not explain.
const CELLS: usize = 10_000;
const MORE_CELLS: usize = 500_000;
/// A shorter inversion is left unaligned: it is not worth a block.
const MIN_INVERSION: usize = 16;
/// An inversion is recognised with one substitution, and one more in so many bases.
const INVERSION_BASES_PER_SUBSTITUTION: usize = 50;
/// A longer tile is never taken for a detour, which bounds the work.
const MAX_DETOUR: i64 = 2_000;

pub(super) struct Closer {
    pub import: Scoring,
    both_strands: bool,
    /// The starts and ends of gaps that were left open.
    tried: FxHashSet<[i64; 4]>,
}

fn between(genomes: [&Consensus; 2], a: Run, b: Run) -> (&[u8], &[u8]) {
    (
        genomes[0].bases(a.query_end()..b.query),
        genomes[1].bases(a.target_end()..b.target),
    )
}

impl Closer {
    pub fn new(gc_content: f64, both_strands: bool) -> Self {
        Self {
            import: Scoring::new(IMPORT_DIVERGENCE, gc_content),
            both_strands,
            tried: FxHashSet::default(),
        }
    }

    pub fn close_gaps(&mut self, tiling: &mut Tiling) {
        let genomes = tiling.genomes;
        let corners = |a: Run, b: Run| [a.query_end(), a.target_end(), b.query, b.target];
        let mut tiles = Vec::new();
        for chain in tiling.chains() {
            let (chain, first) = (without_detours(genomes, chain), tiles.len());
            tiles.push(chain[0]);
            for pair in chain.windows(2) {
                let (a, b) = (pair[0], pair[1]);
                let (query, target) = between(genomes, a, b);
                let is_open = !query.is_empty() && !target.is_empty();
                if is_open && !self.tried.contains(&corners(a, b)) {
                    if let Some(inverted) = self.inversion(genomes, a, b) {
                        tiles.push(inverted);
                    } else {
                        for run in self.close(query, target, Costs::amid(a.len + b.len)) {
                            push_run(&mut tiles, run.shifted(a.query_end(), a.target_end()));
                        }
                    }
                }
                push_run(&mut tiles, b);
            }
            let left_open = tiles[first..].windows(2).filter(|pair| {
                pair[1].query > pair[0].query_end() && pair[1].target > pair[0].target_end()
            });
            self.tried
                .extend(left_open.map(|pair| corners(pair[0], pair[1])));
        }
        tiling.replace(&tiles);
    }

    /// The gap between two tiles as one inverted run, if it is one and is long enough.
    fn inversion(&self, genomes: [&Consensus; 2], a: Run, b: Run) -> Option<Run> {
        let (query, target) = between(genomes, a, b);
        if !self.both_strands || query.len() != target.len() || query.len() < MIN_INVERSION {
            return None;
        }
        let turned = opposite(&(a.target_end()..b.target));
        let most = 1 + query.len() / INVERSION_BASES_PER_SUBSTITUTION;
        let count = |other| substitutions(query, other).take(most + FEW_EVENTS).count();
        let inverted = count(genomes[1].bases(turned.clone()));
        (inverted <= most && inverted + FEW_EVENTS <= count(target))
            .then(|| Run::new(a.query_end(), turned.start, query.len() as i64))
    }

    /// Aligns two stretches that lie between the same anchors.
    pub fn close(&self, query: &[u8], target: &[u8], costs: Costs) -> Vec<Run> {
        let head = common_prefix(query, target);
        let tail = common_suffix(&query[head..], &target[head..]);
        let (query, target) = (
            &query[head..query.len() - tail],
            &target[head..target.len() - tail],
        );
        let mut runs = Vec::new();
        push_run(&mut runs, Run::new(0, 0, head as i64));
        let inner = obvious(query, target).unwrap_or_else(|| self.search(query, target, costs));
        let last = Run::new(query.len() as i64, target.len() as i64, tail as i64);
        for run in inner.into_iter().chain([last]) {
            push_run(&mut runs, run.shifted(head as i64, head as i64));
        }
        runs
    }

    /// A few events if they explain the stretches, and otherwise an import.
    fn search(&self, query: &[u8], target: &[u8], costs: Costs) -> Vec<Run> {
        let is_narrow = query.len().min(target.len()) < LONG_INDEL as usize;
        let affordable = match is_narrow || has_n_run(query) || has_n_run(target) {
            true => MORE_CELLS,
            false => CELLS,
        };
        let mut sparse = Vec::new();
        if query.len() * target.len() <= affordable {
            sparse = events::explain(query, target, costs, End::Corner);
            let unexplained = query.len().min(target.len()) as i64 - aligned_len(&sparse);
            if count_events(query, target, &sparse) <= FEW_EVENTS && unexplained < LONG_INDEL.into()
            {
                return sparse;
            }
        }
        let mut dense = align_between(query, target, &self.import);
        drop_chance_islands(query, target, &mut dense, &self.import, true);
        let dense = keep_supported(query, target, &dense, true, &self.import);
        if aligned_len(&dense) >= aligned_len(&sparse) {
            dense
        } else {
            sparse
        }
    }
}

pub(super) fn has_n_run(bases: &[u8]) -> bool {
    memchr::memmem::find(bases, &[b'N'; BLIND]).is_some()
}

/// The explanation by one indel at most, if no other can be better.
fn obvious(query: &[u8], target: &[u8]) -> Option<Vec<Run>> {
    let (len, has_indel) = (query.len().min(target.len()), query.len() != target.len());
    let (cut, mut places) = with_one_indel(query, target, FEW_EVENTS + 2 * len / CROWDED)?;
    let is_block = !has_indel && len <= MAX_BLOCK_SUBSTITUTION;
    if !places.is_empty() && !is_block {
        if has_n_run(query) || has_n_run(target) {
            return None;
        }
        places.extend(has_indel.then_some(cut));
        places.sort_unstable();
        if places.windows(3).any(|three| three[2] - three[0] < CROWDED) {
            return None;
        }
    }
    let (rest, cut) = ((len - cut) as i64, cut as i64);
    let after = Run::new(query.len() as i64 - rest, target.len() as i64 - rest, rest);
    Some(vec![Run::new(0, 0, cut), after])
}

/// Substitutions, insertions and deletions, from corner to corner.
fn count_events(query: &[u8], target: &[u8], runs: &[Run]) -> usize {
    let corner = Run::new(query.len() as i64, target.len() as i64, 0);
    let (mut previous, mut count) = (Run::new(0, 0, 0), 0);
    for &run in runs.iter().chain([&corner]) {
        let (a, b) = run.slices(query, target);
        count += substitutions(a, b).count()
            + usize::from(run.query > previous.query_end())
            + usize::from(run.target > previous.target_end());
        previous = run;
    }
    count
}

/// In a tandem array, a substitution can make one unit equal to the next, and so look like two
/// indels. Drops each tile without which its neighbours are joined by fewer events.
fn without_detours(genomes: [&Consensus; 2], chain: Vec<Run>) -> Vec<Run> {
    let is_detour = |before: Run, tile: Run, after: Run| {
        let leaves = |other: Run| other.diagonal() != tile.diagonal();
        if tile.len > MAX_DETOUR || !leaves(before) || !leaves(after) {
            return false;
        }
        let (query, target) = between(genomes, before, after);
        with_one_indel(query, target, usize::from(query.len() == target.len())).is_some()
    };
    let mut kept: Vec<Run> = Vec::with_capacity(chain.len());
    for after in chain {
        while let [.., before, tile] = kept[..]
            && is_detour(before, tile, after)
        {
            kept.pop();
        }
        kept.push(after);
    }
    kept
}
