use super::events::{self, Costs, End, LONG_INDEL, with_one_indel};
use super::tiling::Tiling;
use super::{align_relatives, matches};
use crate::model::atlas::{forward_position, opposite};
use crate::model::homology::{Run, aligned_len, query_hull, target_hull};
use crate::tests::{Random, consensus_of, mutated, pairs, rearranged, reverse_complement};
use std::collections::BTreeSet;

#[test]
fn matches_are_exact_and_maximal_and_no_long_one_is_missed() {
    for seed in 0..20 {
        let mut random = Random::new(seed);
        let target = random.bases(3_000, 0.5);
        let query = mutated(&mut random, &target, 0.004);
        let query = [&query[..1_000], &reverse_complement(&query[1_000..])].concat();
        let sides = [&query, &target].map(|bases| consensus_of(&[bases]));
        let [ours, theirs] = [0, 1].map(|side| sides[side].spans()[0].clone());
        let mut naive = BTreeSet::new();
        for strand in [opposite(&theirs), theirs] {
            let other = sides[1].bases(strand.clone());
            let starts = (0..query.len()).flat_map(|i| (0..other.len()).map(move |j| (i, j)));
            for (i, j) in starts.filter(|&(i, j)| i == 0 || j == 0 || query[i - 1] != other[j - 1])
            {
                let equal = query[i..]
                    .iter()
                    .zip(&other[j..])
                    .take_while(|(a, b)| a == b);
                let run = Run::new(i as i64, j as i64, equal.count() as i64);
                naive.extend((run.len >= 24).then(|| run.shifted(ours.start, strand.start)));
            }
        }
        let found = matches::find(&sides[0], &sides[1], true);
        assert!(found.iter().all(|found| found.is_unique));
        let found: BTreeSet<Run> = found.iter().map(|found| found.run).collect();
        assert!(found.is_subset(&naive));
        assert!(naive.difference(&found).all(|run| run.len < 250));
    }
}

#[test]
fn one_indel_is_put_where_it_leaves_the_fewest_substitutions() {
    let mut random = Random::new(1);
    for _ in 0..3_000 {
        let [a, b] = [0; 2].map(|_| {
            let len = random.below(12);
            Vec::from_iter((0..len).map(|_| random.pick(b"AAAACN")))
        });
        let (len, most) = (a.len().min(b.len()), random.below(4));
        let places = |cut: usize| -> Vec<usize> {
            let letter = |own: &[u8], at| own[if at < cut { at } else { at + own.len() - len }];
            (0..len)
                .filter(|&at| events::differ(letter(&a, at), letter(&b, at)))
                .collect()
        };
        let fewest = (0..=len).map(|cut| places(cut).len()).min().unwrap_or(0);
        match with_one_indel(&a, &b, most) {
            Some((cut, found)) => assert_eq!((found.len(), &found), (fewest, &places(cut))),
            None => assert!(fewest > most),
        }
    }
}

#[test]
fn an_explanation_scores_as_well_as_the_best_of_all_alignments() {
    // The costs amid 1,024 equal bases.
    let pair = |a: u8, b: u8| if a == b { 4 } else { -24 };
    let gap = |len: usize| {
        if len == 0 {
            0
        } else {
            34 + (len as i32).min(LONG_INDEL)
        }
    };
    let mut random = Random::new(2);
    for _ in 0..200 {
        let len = random.within(1..60);
        let query = random.bases(len, 0.3);
        let mut target = mutated(&mut random, &query, 0.15);
        let (at, len) = (random.below(target.len() + 1), random.below(40));
        target.splice(at..at, random.bases(len, 0.3));
        let mut best = vec![vec![0; target.len() + 1]; query.len() + 1];
        for (i, j) in (0..=query.len()).flat_map(|i| (0..=target.len()).map(move |j| (i, j))) {
            let down = (0..i).map(|from| best[from][j] - gap(i - from));
            let across = (0..j).map(|from| best[i][from] - gap(j - from));
            let paired =
                (i > 0 && j > 0).then(|| best[i - 1][j - 1] + pair(query[i - 1], target[j - 1]));
            best[i][j] = down.chain(across).chain(paired).max().unwrap_or(0);
        }
        let runs = events::explain(&query, &target, Costs::amid(1_024), End::Corner);
        let (mut score, mut done) = (0, Run::new(0, 0, 0));
        for run in runs
            .into_iter()
            .chain([Run::new(query.len() as i64, target.len() as i64, 0)])
        {
            let (a, b) = run.slices(&query, &target);
            score += a.iter().zip(b).map(|(&a, &b)| pair(a, b)).sum::<i32>()
                - gap((run.query - done.query_end()) as usize)
                - gap((run.target - done.target_end()) as usize);
            done = run;
        }
        assert_eq!(score, best[query.len()][target.len()]);
    }
}

#[test]
fn the_free_parts_of_a_run_are_the_pairs_that_no_tile_touches() {
    let mut random = Random::new(3);
    let genome = consensus_of(&[&random.bases(400, 0.5)]);
    let origin = genome.spans()[0].start;
    for _ in 0..100 {
        let mut tiling = Tiling::new([&genome; 2]);
        let mut used = [BTreeSet::new(), BTreeSet::new()];
        for _ in 0..15 {
            let len = random.within(1..60) as i64;
            let [query, target] = [0; 2].map(|_| {
                let start = origin + random.below(340) as i64;
                if random.chance(0.5) {
                    start
                } else {
                    -start - len
                }
            });
            let run = Run::new(query, target, len);
            let mut naive = pairs(&[run]);
            naive.retain(|&(a, b)| {
                !used[0].contains(&forward_position(a)) && !used[1].contains(&forward_position(b))
            });
            let parts = tiling.free_parts(run);
            assert_eq!(pairs(&parts), naive);
            parts.into_iter().for_each(|part| tiling.insert(part));
            used[0].extend(naive.iter().map(|pair| forward_position(pair.0)));
            used[1].extend(naive.iter().map(|pair| forward_position(pair.1)));
        }
    }
}

#[test]
fn chains_are_collinear_and_keep_out_of_one_another() {
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let ancestor = random.bases(12_000, 0.5);
        let sides = [0; 2].map(|_| {
            let contigs = rearranged(&mut random, &ancestor);
            consensus_of(&Vec::from_iter(contigs.iter().map(Vec::as_slice)))
        });
        let chains = align_relatives(&sides[0], &sides[1], 0.5, true);
        assert!(chains.iter().map(|chain| aligned_len(chain)).sum::<i64>() > 8_000);
        for (side, hull) in sides.iter().zip([query_hull, target_hull]) {
            let mut used = BTreeSet::new();
            for chain in &chains {
                assert!(hull(chain).end <= side.contig(hull(chain).start).end);
                assert!(hull(chain).all(|at| used.insert(forward_position(at))));
                let ascend = |pair: &[Run]| hull(&pair[..1]).end <= hull(&pair[1..]).start;
                assert!(chain.windows(2).all(ascend));
            }
        }
    }
}
