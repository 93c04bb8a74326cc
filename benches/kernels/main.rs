//! Times the aligner's inner loops: `cargo bench --bench kernels [-- PART_OF_A_NAME]`.
//!
//! They are private to the library, so their files are compiled in, under the names by which they
//! know one another.

#[allow(dead_code, reason = "only the kernels are called")]
#[path = "../../src"]
mod library {
    pub mod atlas;
    pub mod dna;
    pub mod homology;
    pub mod kernels;
    pub mod scoring;
    pub mod index {
        pub mod suffix_array;
        pub mod text;
        pub mod words;
        pub(crate) use text::Text;
    }
    pub mod pairwise {
        pub mod dp;
        pub mod sequences;
    }
    pub mod references {
        pub mod sketch;
    }
}
#[path = "../../tests/support/simulate.rs"]
mod simulate;

use index::Text;
use index::suffix_array::SuffixIndex;
use index::words::{Repeats, WordIndex};
use library::{atlas, dna, homology, index, kernels, pairwise, references, scoring};
use pairwise::dp::{self, Goal};
use pairwise::sequences::Sequences;
use par_align::{Contig, Genome};
use references::sketch;
use scoring::{BIT, Scoring};
use std::hint::black_box;
use std::time::{Duration, Instant};

const GENOME_LENGTH: usize = 5_000_000;

/// Prints the median of several samples. One call of `work` handles `amount` of `unit`.
fn time<T>(name: &str, (amount, unit): (usize, &str), mut work: impl FnMut() -> T) {
    const SAMPLES: usize = 7;
    const SAMPLE_TIME: Duration = Duration::from_millis(30);
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    if filter.is_some_and(|part| !name.contains(&part)) {
        return;
    }
    let mut sample = |calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| drop(black_box(work())));
        start.elapsed()
    };
    let mut calls = 1;
    while sample(calls) < SAMPLE_TIME {
        calls *= 2;
    }
    let mut samples = [(); SAMPLES].map(|()| sample(calls));
    samples.sort();
    let seconds = samples[SAMPLES / 2].as_secs_f64() / f64::from(calls);
    let rate = amount as f64 / seconds / 1e6;
    println!("{name:<44} {rate:>9.1} million {unit}/s");
}

/// Two collinear sequences that are `divergence` substitutions per site apart.
fn related(length: usize, divergence: f64) -> [Vec<u8>; 2] {
    let simulation = simulate::simulate(&simulate::Settings {
        genomes: 2,
        length,
        divergence,
        ..Default::default()
    });
    [0, 1].map(|index| simulation.genomes[index].contigs[0].bases.clone())
}

fn bytes() {
    type Kernel = fn(&[u8], &[u8]) -> usize;
    let comparisons: [(&str, Kernel); 3] = [
        ("common_prefix", kernels::common_prefix),
        ("common_suffix", kernels::common_suffix),
        ("mismatches", kernels::mismatches),
    ];
    // About the distance between two substitutions within a species, and within an outbreak.
    for length in [100, 10_000] {
        let [a, b] = related(length, 0.0);
        for (name, kernel) in comparisons {
            time(
                &format!("{name}, {length} bases"),
                (length, "bases"),
                || kernel(black_box(&a), black_box(&b)),
            );
        }
        let mut out = Vec::new();
        let name = format!("reverse complement, {length} bases");
        time(&name, (length, "bases"), || {
            out.clear();
            kernels::push_reverse_complement(black_box(&a), black_box(&mut out));
        });
    }
}

fn dynamic_programming() {
    const MARGIN: usize = 32;
    let scoring = Scoring::new(0.15, 0.5);
    let extend = Goal::Extend { drop: 18 * BIT };
    for (name, goal, length) in [
        ("global", Goal::Global, 50),
        ("global", Goal::Global, 2_000),
        ("extension", extend, 2_000),
    ] {
        let [query, target] = related(length, 0.15);
        let cells = dp::cells(query.len(), target.len(), MARGIN);
        let name = format!("dynamic programming, {name}, {length} bases");
        time(&name, (cells, "cells"), || {
            let sequences = Sequences::new(black_box(&query), &target, &scoring);
            dp::align(&sequences, goal, MARGIN, 36 * BIT)
        });
    }
}

fn indexes() {
    const MIN_ANCHOR: usize = 16;
    const LOOK_UP_SPACING: usize = 50;
    let [bases, query] = related(GENOME_LENGTH, 0.1);
    let (indexed, searched) = ((bases.len(), "bases"), (query.len(), "bases"));
    time("sketch", searched, || sketch::sketch([&query[..]], 4));

    let name = String::from("reference");
    let contigs = vec![Contig {
        name: name.clone(),
        bases,
    }];
    let atlas = atlas::Atlas::new(vec![Genome { name, contigs }], false);
    let text = || Text::new(&atlas, std::slice::from_ref(&atlas.contigs[0].span), true);

    let build = || SuffixIndex::new(text(), MIN_ANCHOR).expect("memory for the suffix array");
    time("suffix array, building", indexed, build);
    let suffixes = build();
    let starts = (0..query.len()).step_by(LOOK_UP_SPACING);
    time(
        "suffix array, searching",
        (starts.len(), "look-ups"),
        || {
            let search = |start: usize| suffixes.longest_match(&query[start..]);
            let matches = starts.clone().filter_map(search);
            matches.map(|found| found.len).sum::<usize>()
        },
    );

    let build = || WordIndex::new(text(), Repeats::Skip);
    time("spaced words, building", indexed, build);
    let words = build();
    time("spaced words, searching", searched, || {
        let mut hits = 0usize;
        words.for_each_hit(&query, |_, _| hits += 1);
        hits
    });
}

fn main() -> Result<(), rayon::ThreadPoolBuildError> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1);
    one_thread.use_current_thread().build_global()?;
    bytes();
    dynamic_programming();
    indexes();
    Ok(())
}
