use super::chain::gain;
use super::extend::extend;
use super::{Anchor, chains};
use crate::model::homology::Run;
use crate::sequence::scoring::{BIT, Scoring};
use crate::tests::Random;

#[test]
fn the_first_chain_is_the_best_of_all_subsets() {
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let anchor = |_| {
            let [query, target, len] =
                [0..400, 0..400, 10..60].map(|range| random.within(range) as i64);
            Anchor {
                run: Run::new(query, target, len),
                score: len * i64::from(BIT),
                piece: 0,
            }
        };
        let mut anchors: Vec<Anchor> = (0..10).map(anchor).collect();
        anchors.sort_by_key(|anchor| anchor.run);
        let score = |subset: u32| {
            let chosen: Vec<&Anchor> = anchors
                .iter()
                .enumerate()
                .filter(|(at, _)| subset >> at & 1 == 1)
                .map(|(_, a)| a)
                .collect();
            let gains = chosen.windows(2).map(|pair| gain(pair[0].run, pair[1]));
            Some(chosen[0].score + gains.sum::<Option<i64>>()?)
        };
        let best = (1..1 << anchors.len()).filter_map(score).max();
        let found = chains(anchors, 0);
        assert_eq!(Some(found[0].score), best, "seed {seed}");
        for pair in found.iter().flat_map(|chain| chain.runs.windows(2)) {
            assert!(pair[0].query_end() < pair[1].query_end() && pair[0].target < pair[1].target);
        }
    }
}

#[test]
fn chains_stay_within_one_piece() {
    let anchor = |at: i64, piece: i64| Anchor {
        run: Run::new(at, at, 90),
        score: 5_000,
        piece,
    };
    let found = chains(vec![anchor(0, 0), anchor(100, 0), anchor(200, 200)], 0);
    assert_eq!(
        found
            .iter()
            .map(|chain| chain.runs.len())
            .collect::<Vec<_>>(),
        [2, 1]
    );
}

#[test]
fn extension_passes_substitutions_and_stops_at_unrelated_sequence() {
    let mut random = Random::new(6);
    let query = random.bases(3_000, 0.5);
    let mut target = random.bases(3_000, 0.5);
    for at in (1_000..2_000).filter(|at| at % 10 != 5) {
        target[at] = query[at];
    }
    let (run, _) = extend(&query, &target, 1_500, 1_500, &Scoring::new(0.18, 0.5));
    assert!(
        (980..=1_000).contains(&run.query) && (2_000..2_020).contains(&run.query_end()),
        "{run:?}"
    );
}

#[test]
fn a_chain_crosses_an_insertion_full_of_chance_matches() {
    let anchor = |query: i64, target: i64, len: i64| Anchor {
        run: Run::new(query, target, len),
        score: len * i64::from(BIT),
        piece: 0,
    };
    let flanks = [anchor(0, 0, 1_000), anchor(1_000, 6_000, 1_000)];
    let chance = (0..100).map(|number| anchor(990 - 9 * number, 1_010 + 45 * number, 12));
    let found = chains(chance.chain(flanks).collect(), 0);
    assert_eq!(found[0].runs, flanks.map(|anchor| anchor.run));
}
