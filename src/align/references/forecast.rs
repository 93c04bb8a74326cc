//! Tells the user when comparing every pair of references will take long.

use crate::sequence::sketch;

/// Nanoseconds per base to map one genome to another, measured on an AMD EPYC: if they share most
/// of their words, and so many more if they share none.
const CLOSE_COST: f64 = 15.0;
const DISTANT_COST: f64 = 400.0;
/// The latter falls with this power of the share of words that differ, which fits the times at 2%,
/// 10% and 25% divergence.
const STEEPNESS: i32 = 8;
/// A shorter wait, or one for so few references that the other stages take as long, needs no word.
const LONG_SECONDS: f64 = 30.0;
const FEW_REFERENCES: usize = 8;

/// A warning, for references with these sketches and about so many bases each.
pub(super) fn warning(sketches: &[&[u64]], bases: u64) -> Option<String> {
    let count = sketches.len();
    let cost = |pair: &[&[u64]]| {
        let words = pair[0].len().min(pair[1].len()).max(1);
        let differing = 1.0 - sketch::shared(pair[0], pair[1]) as f64 / words as f64;
        CLOSE_COST + DISTANT_COST * differing.powi(STEEPNESS)
    };
    // Each has `count / 2` pairs like that with its neighbour.
    let seconds =
        sketches.windows(2).map(cost).sum::<f64>() * count as f64 / 2.0 * bases as f64 / 1e9;
    let time = match seconds {
        ..120.0 => format!("{:.0} seconds", (seconds / 10.0).round() * 10.0),
        ..7_200.0 => format!("{:.0} minutes", seconds / 60.0),
        _ => format!("{:.0} hours", seconds / 3_600.0),
    };
    (count > FEW_REFERENCES && seconds >= LONG_SECONDS).then(|| {
        format!(
            "{count} references make {} pairs to compare, which will take roughly {time} of CPU \
             time; --refs 3 is nearly always as accurate",
            count * (count - 1) / 2
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_wait_is_foretold() {
        let (same, distinct) = (
            vec![vec![1]; 40],
            Vec::from_iter((0..40).map(|word| vec![word])),
        );
        let foretell = |sketches: &[Vec<u64>], bases| {
            warning(&Vec::from_iter(sketches.iter().map(Vec::as_slice)), bases).unwrap_or_default()
        };
        assert!(
            foretell(&same, 5_000_000)
                .contains("780 pairs to compare, which will take roughly 60 seconds")
        );
        assert!(foretell(&distinct, 5_000_000).contains("27 minutes"));
        assert_eq!(
            foretell(&same, 30_000) + &foretell(&distinct[..3], 500_000_000),
            ""
        );
    }
}
