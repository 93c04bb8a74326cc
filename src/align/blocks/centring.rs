//! Moves each gap from its likeliest place to the one that gets the most pairs right on average.

use crate::model::homology::Run;
use crate::search::pairwise::dp::{GapCosts, Pairing};
use crate::sequence::scoring::BIT;

/// A place is not weighed if one on the way to it is so much less likely than the gap's own.
const HOPELESS: i32 = 10 * BIT;
/// Bounds the work in a tandem repeat.
const MAX_SHIFT: i64 = 40;

/// That place is the median of all, each weighed by the odds of the alignment that it gives.
pub(super) fn centre_gaps(runs: &mut [Run], pairing: &impl Pairing) {
    let columns = pairing.shape().1 as i64;
    let pair = |query: i64, target: i64| {
        pairing.pair_scores(query as usize + 1, (columns - 1 - target) as usize)[0]
    };
    let mut odds = Vec::new();
    for at in 1..runs.len() {
        let (before, after) = (runs[at - 1], runs[at]);
        let (gap, in_query) = match (
            before.query_end()..after.query,
            before.target_end()..after.target,
        ) {
            (gap, other) if other.is_empty() => (gap, true),
            (other, gap) if other.is_empty() => (gap, false),
            _ => continue,
        };
        let costs = |position: i64| -> GapCosts {
            match in_query {
                true => pairing.query_gaps(position as usize + 1),
                false => pairing.target_gaps((columns - 1 - position) as usize),
            }
        };
        // What the score gains when the gap moves on from `shift` to the next place.
        let step = |shift: i64| {
            let (first, next) = (costs(gap.start + shift), costs(gap.end + shift));
            pair(before.query_end() + shift, before.target_end() + shift)
                - pair(after.query + shift, after.target + shift)
                + (first.open[0] + first.extend[0] + costs(gap.end + shift - 1).close[0])
                - (costs(gap.start + shift + 1).open[0] + next.extend[0] + next.close[0])
        };
        let weigh = |score: &mut i32, gain: i32| {
            *score += gain;
            (*score > -HOPELESS).then(|| power_of_two(*score))
        };
        odds.clear();
        odds.extend(
            (1..before.len.min(MAX_SHIFT))
                .map(|back| -step(-back))
                .scan(0, weigh),
        );
        odds.reverse();
        let own = odds.len();
        odds.push(power_of_two(0));
        odds.extend((0..after.len.min(MAX_SHIFT) - 1).map(step).scan(0, weigh));

        let mut rest = odds.iter().sum::<i64>() / 2;
        let is_median = |odds: &i64| {
            rest -= odds;
            rest <= 0
        };
        let shift = odds.iter().position(is_median).unwrap_or(own) as i64 - own as i64;
        (runs[at - 1], runs[at]) = (before.trimmed(0, -shift), after.trimmed(shift, 0));
    }
}

/// The odds of a score, up to a factor and to within 6%. Integers give the same on every machine.
fn power_of_two(score: i32) -> i64 {
    let raised = (score + HOPELESS).min(2 * HOPELESS);
    i64::from(BIT + raised % BIT) << (raised / BIT)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::pairwise::sequences::Sequences;
    use crate::sequence::scoring::Scoring;

    #[test]
    fn a_gap_goes_to_the_middle_of_the_places_that_are_equally_good() {
        let (long, short) = (
            b"GCTGCATCGAAAAAAAAAGTCGTCCGT",
            b"GCTGCATCGAAAAAAAAGTCGTCCGT",
        );
        let scoring = Scoring::new(0.02, 0.5);
        for place in 9..=17 {
            let given = [
                Run::new(0, 0, place),
                Run::new(place + 1, place, 26 - place),
            ];
            let (mut runs, mut swapped) = (given, given.map(Run::swapped));
            centre_gaps(&mut runs, &Sequences::new(long, short, &scoring));
            centre_gaps(&mut swapped, &Sequences::new(short, long, &scoring));
            assert_eq!(runs, [Run::new(0, 0, 13), Run::new(14, 13, 13)]);
            assert_eq!(swapped, runs.map(Run::swapped));
        }
    }
}
