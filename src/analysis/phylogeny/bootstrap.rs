//! Counts for replicates that draw windows with replacement. Neighbouring columns share their
//! history, so whole windows give more honest supports than single columns would.

use std::ops::Range;

use rayon::prelude::*;

use super::counts::{Count, Sum};
use super::packing::Words;
use super::triangle::Triangle;
use crate::analysis::random::Random;
use crate::model::Progress;

/// The bootstrap draws from at most this many windows of consecutive words.
const MOST_WINDOWS: usize = 1000;

/// The most counts to hold for replicates at once: 128 MB.
const MOST_COUNTS: usize = 1 << 24;

/// The filter's SNPs in one window, for one pair.
pub(super) struct Struck {
    pub pair: (u32, u32),
    pub window: u32,
    pub snps: u32,
}

/// How many words make a window.
pub(super) fn window_words(words: &Words) -> usize {
    words.count().div_ceil(MOST_WINDOWS).max(1)
}

pub(super) struct Resampler<'a> {
    pub words: &'a Words<'a>,
    pub struck: &'a [Struck],
    /// Whether adding a window's counts is less work than going through its words.
    pub by_windows: bool,
}

impl Resampler<'_> {
    pub fn windows(&self) -> usize {
        self.words.count().div_ceil(window_words(self.words))
    }

    /// How many replicates to make in one pass over the words.
    pub fn batch(&self) -> usize {
        let pairs = self.words.genomes().pow(2) / 2;
        (MOST_COUNTS / pairs.max(MOST_WINDOWS)).max(1)
    }

    /// A replicate for each seed. Each window is a step of the progress.
    pub fn resample(&self, seeds: &[u64], progress: &dyn Progress) -> Vec<Triangle<Count>> {
        let weights = Vec::from_iter(seeds.iter().map(|&seed| self.draw(&mut Random::new(seed))));
        let genomes = self.words.genomes();
        let mut sums = Vec::from_iter(seeds.iter().map(|_| Sum::new(genomes)));
        for window in 0..self.windows() {
            let drawn = sums
                .par_iter_mut()
                .zip(&weights)
                .map(|(sum, weights)| (sum, weights[window]));
            let drawn = drawn.filter(|&(_, weight)| weight > 0);
            if self.by_windows {
                let mut part = Sum::new(genomes);
                self.words
                    .for_each(self.words_of(window), |word| part.add(word, 1));
                drawn.for_each(|(sum, weight)| sum.add_sum(&part, weight));
            } else {
                let mut words = Vec::new();
                self.words
                    .for_each(self.words_of(window), |word| words.push(word.clone()));
                drawn.for_each(|(sum, weight)| words.iter().for_each(|word| sum.add(word, weight)));
            }
            progress.advance(1);
        }
        let finish = |(sum, weights): (Sum, Vec<u32>)| {
            let mut counts = sum.finish();
            for &Struck {
                pair: (a, b),
                window,
                snps,
            } in self.struck
            {
                counts[(a as usize, b as usize)].strike(snps * weights[window as usize]);
            }
            counts
        };
        sums.into_par_iter().zip(weights).map(finish).collect()
    }

    fn words_of(&self, window: usize) -> Range<usize> {
        let size = window_words(self.words);
        window * size..self.words.count().min((window + 1) * size)
    }

    /// How often each window is drawn.
    fn draw(&self, random: &mut Random) -> Vec<u32> {
        let mut weights = vec![0; self.windows()];
        for _ in 0..weights.len() {
            let window = random.below(weights.len());
            weights[window] += 1;
        }
        weights
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::alignment::Alignment;
    use crate::formats::maf::Reader;

    #[test]
    fn windows_resample_like_their_words() {
        let mut random = crate::tests::Random::new(3);
        let mut maf = String::new();
        for (block, width) in [70_000, 30, 5000].into_iter().enumerate() {
            maf += "a\n";
            for genome in block..5 {
                let text =
                    String::from_iter((0..width).map(|_| char::from(random.pick(b"AAAAAAAACN"))));
                maf += &format!("s g{genome}.c{block} 0 {width} + {width} {text}\n");
            }
        }
        let reader = Reader::new(
            Box::new(std::io::Cursor::new(maf)),
            "test".into(),
            None,
            None,
            &(),
        );
        let alignment = Alignment::read(reader, None).expect("a MAF");
        let words = Words::new(&alignment, &[4, 2, 0, 1, 3]);
        let [by_words, by_windows] = [false, true].map(|by_windows| {
            Resampler {
                words: &words,
                struck: &[],
                by_windows,
            }
            .resample(&[1, 2], &())
        });
        assert_eq!(by_words[1].cells(), by_windows[1].cells());
        assert_ne!(by_words[0].cells(), by_words[1].cells());
    }
}
