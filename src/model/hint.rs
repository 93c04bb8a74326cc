//! A binary search that starts where the last one ended.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// Blocks are visited along the genomes, so the next place is mostly near, and in the cache. The
/// hint changes no result, so threads may overwrite one another's.
#[derive(Default)]
pub(crate) struct Hint(AtomicU32);

impl Hint {
    /// As [`slice::partition_point`].
    #[inline]
    pub fn partition_point<T>(&self, items: &[T], is_before: impl Fn(&T) -> bool) -> usize {
        let last = (self.0.load(Relaxed) as usize).min(items.len());
        let found = match items[..last].last().is_none_or(&is_before) {
            true => last + gallop(items.len() - last, |step| is_before(&items[last + step])),
            false => last - gallop(last, |step| !is_before(&items[last - 1 - step])),
        };
        if found != last {
            self.0.store(found as u32, Relaxed);
        }
        found
    }
}

/// How many of the numbers below `count` pass a test that the first ones pass, in time that
/// follows the answer.
#[inline]
pub(crate) fn gallop(count: usize, passes: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, 0);
    while high < count && passes(high) {
        (low, high) = (high + 1, 2 * high + 1);
    }
    high = high.min(count);
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if passes(middle) {
            (middle + 1, high)
        } else {
            (low, middle)
        };
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::Random;

    #[test]
    fn the_place_is_found_from_any_earlier_one() {
        let (mut random, hint) = (Random::new(1), Hint::default());
        for _ in 0..5_000 {
            let (items, wanted) = (Vec::from_iter(0..random.below(40)), random.below(45));
            assert_eq!(
                hint.partition_point(&items, |&item| item < wanted),
                wanted.min(items.len())
            );
        }
    }
}
