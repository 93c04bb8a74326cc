//! Times the aligner's inner loops: `cargo bench --bench kernels [-- PART_OF_A_NAME]`.

#[path = "../../tests/support/simulate.rs"]
mod simulate;

use par_align::internals::kernels::{self, Reference};
use par_align::{Contig, Genome};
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
    for (name, drop_bits, length) in [
        ("global", None, 50),
        ("global", None, 2_000),
        ("extension", Some(18.0), 2_000),
    ] {
        let [query, target] = related(length, 0.15);
        let cells = kernels::cells(query.len(), target.len(), MARGIN);
        let name = format!("dynamic programming, {name}, {length} bases");
        let align = kernels::aligner(0.15, MARGIN, drop_bits, 36.0);
        time(&name, (cells, "cells"), || {
            align(black_box(&query), &target)
        });
    }
}

fn indexes() {
    const MIN_ANCHOR: usize = 16;
    const LOOK_UP_SPACING: usize = 50;
    let [bases, query] = related(GENOME_LENGTH, 0.1);
    let (indexed, searched) = ((bases.len(), "bases"), (query.len(), "bases"));
    time("sketch", searched, || kernels::sketch([&query[..]], 4));

    let name = String::from("reference");
    let contigs = vec![Contig {
        name: name.clone(),
        bases,
    }];
    let reference = Reference::new(Genome { name, contigs });

    let build = || reference.suffix_array(MIN_ANCHOR);
    time("suffix array, building", indexed, build);
    let longest_match = build();
    let starts = (0..query.len()).step_by(LOOK_UP_SPACING);
    time(
        "suffix array, searching",
        (starts.len(), "look-ups"),
        || {
            let lens = starts.clone().map(|start| longest_match(&query[start..]));
            lens.sum::<usize>()
        },
    );

    let build = || reference.spaced_words();
    time("spaced words, building", indexed, build);
    let hits = build();
    time("spaced words, searching", searched, || hits(&query));
}

fn main() -> Result<(), rayon::ThreadPoolBuildError> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1);
    one_thread.use_current_thread().build_global()?;
    bytes();
    dynamic_programming();
    indexes();
    Ok(())
}
