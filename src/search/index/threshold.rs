//! How long a match must be to count as an anchor.

/// The chance that a random query position may have of giving an anchor. Chaining weeds those out.
const CHANCE: f64 = 0.025;

/// Ends the search for a length; no text that fits an index needs as much.
const MAX_LEN: usize = 64;

/// The least length that the longest match of a random string reaches with at most [`CHANCE`],
/// in a random text of this length and GC content (Haubold et al. 2009).
pub(crate) fn min_anchor_len(text_len: usize, gc_content: f64) -> usize {
    let unlikely = |&len: &usize| chance_of_match(len, text_len, gc_content) <= CHANCE;
    (1..MAX_LEN).find(unlikely).unwrap_or(MAX_LEN)
}

/// Sums over the number of G and C in a string of `len` bases: the share of such strings, times
/// the chance that one of them occurs in the text.
fn chance_of_match(len: usize, text_len: usize, gc_content: f64) -> f64 {
    let (mut arrangements, mut total) = (1.0, 0.0);
    for strong in 0..=len {
        let weak = len - strong;
        let pattern = gc_content.powi(strong as i32) * (1.0 - gc_content).powi(weak as i32);
        let string = pattern / 2f64.powi(len as i32);
        total += arrangements * pattern * -(text_len as f64 * (-string).ln_1p()).exp_m1();
        arrangements *= weak as f64 / (strong + 1) as f64;
    }
    total
}
