//! Aligns on from the ends of chains: to a contig's last base, through an import, round a circle.

use super::events::{self, Costs, End, substitutions};
use super::gaps::Closer;
use super::support::{SUPPORT, keep_supported, score};
use super::tiling::Tiling;
use crate::model::homology::{QUERY, Run, TARGET, push_run, slice};
use crate::search::pairwise::extend;

/// Bases that other tiles have taken still count as evidence, up to so many. Where two contigs
/// overlap, a SNP can be the one free base between them.
const LOOK_AHEAD: i64 = 64;
/// A contig's last bases, up to so many, are placed by the fewest events, and looked for among so
/// many more of the other genome.
const TAIL: usize = 60;
const TAIL_SEARCH: usize = 100;

pub(super) fn extend_all(tiling: &mut Tiling, closer: &Closer) {
    let mut ends = Vec::new();
    for chain in tiling.chains() {
        ends.extend([chain[0].opposite(), chain[chain.len() - 1]]);
    }
    for end in &mut ends {
        let contigs = contig_ends(tiling, *end);
        let start = [end.query_end(), end.target_end()];
        for run in onwards(tiling, closer, start, contigs, end.len, i64::MIN) {
            tiling.insert(run);
            *end = run;
        }
    }
    // A circle goes on at its contig's start. Nothing anchors that, so it must score by itself.
    for end in ends {
        let (contigs, stop) = (
            contig_ends(tiling, end),
            [end.query_end(), end.target_end()],
        );
        for side in [QUERY, TARGET]
            .into_iter()
            .filter(|&s| stop[s] == contigs[s])
        {
            let mut start = stop;
            start[side] = tiling.genomes[side].contig(stop[side] - 1).start;
            for run in onwards(tiling, closer, start, contigs, end.len, SUPPORT) {
                tiling.insert(run);
            }
        }
    }
}

fn contig_ends(tiling: &Tiling, tile: Run) -> [i64; 2] {
    let [query, target] = tiling.genomes;
    [query.contig(tile.query).end, target.contig(tile.target).end]
}

/// Free runs from `start` on, after so many `equal` bases, if they score at least `needed`.
fn onwards(
    tiling: &Tiling,
    closer: &Closer,
    start: [i64; 2],
    contig_ends: [i64; 2],
    equal: i64,
    needed: i64,
) -> Vec<Run> {
    let sides = [QUERY, TARGET];
    let rooms = sides.map(|side| tiling.room(side, start[side], contig_ends[side] - start[side]));
    if rooms.contains(&0) {
        return Vec::new();
    }
    let ends = sides.map(|side| contig_ends[side].min(start[side] + rooms[side] + LOOK_AHEAD));
    let [query, target] = sides.map(|side| tiling.genomes[side].bases(start[side]..ends[side]));
    let ends_contig = sides.map(|side| ends[side] == contig_ends[side]);
    let runs = align_onwards(query, target, ends_contig, closer, Costs::amid(equal));
    if score(query, target, &runs, &closer.import) < needed {
        return Vec::new();
    }
    let clipped = runs.into_iter().map(|run| Run {
        len: (run.len.min(rooms[QUERY] - run.query)).min(rooms[TARGET] - run.target),
        ..run
    });
    let free = clipped.filter(|run| run.len > 0);
    free.map(|run| run.shifted(start[QUERY], start[TARGET]))
        .collect()
}

fn align_onwards(
    query: &[u8],
    target: &[u8],
    ends_contig: [bool; 2],
    closer: &Closer,
    costs: Costs,
) -> Vec<Run> {
    // The scores for imports say how far the homology goes, and then it is a gap like any other.
    let found = extend(query, target, false, &closer.import);
    let reached = keep_supported(query, target, &found, false, &closer.import);
    let (query_at, target_at) =
        (reached.last()).map_or((0, 0), |r| (r.query_end(), r.target_end()));
    let mut runs = closer.close(
        slice(query, 0..query_at),
        slice(target, 0..target_at),
        costs,
    );
    let (query, target) = (&query[query_at as usize..], &target[target_at as usize..]);
    for run in tail(query, target, ends_contig, costs) {
        push_run(&mut runs, run.shifted(query_at, target_at));
    }
    runs
}

/// Places the last bases of a contig. It ends there anyway, so stopping short is one more event.
fn tail(query: &[u8], target: &[u8], ends_contig: [bool; 2], costs: Costs) -> Vec<Run> {
    let lens = [query.len(), target.len()];
    let ending = [QUERY, TARGET]
        .into_iter()
        .filter(|&side| ends_contig[side]);
    let Some(len) = ending.map(|side| lens[side]).min() else {
        return Vec::new();
    };
    if len <= lens[QUERY].min(lens[TARGET]) && substitutions(query, target).nth(1).is_none() {
        return vec![Run::new(0, 0, len as i64)];
    }
    if len > TAIL {
        return Vec::new();
    }
    let searched = lens.map(|own| own.min(len + TAIL_SEARCH));
    let end =
        End::Open([QUERY, TARGET].map(|side| ends_contig[side] && searched[side] == lens[side]));
    events::explain(
        &query[..searched[QUERY]],
        &target[..searched[TARGET]],
        costs,
        end,
    )
}
