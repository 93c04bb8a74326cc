//! Small inputs, put together from pieces, in which the history with the fewest events is known.

use crate::align_and_score;
use crate::support::simulate::Random;
use crate::support::simulate::traced::{Relative, SiteSource, Traced};

const SEEDS_PER_SIZE: u64 = 3;

/// Makes the pieces of one case.
pub struct Pieces {
    pub random: Random,
    sites: SiteSource,
}

impl Pieces {
    pub fn dna(&mut self, length: usize) -> Traced {
        self.sites.trace(self.random.bases(length, 0.5))
    }

    pub fn several<const N: usize>(&mut self, lengths: [usize; N]) -> [Traced; N] {
        lengths.map(|length| self.dna(length))
    }

    pub fn ns(&mut self, length: usize) -> Traced {
        self.sites.trace(vec![b'N'; length])
    }

    /// A copy that is not orthologous, with `percent` of its bases changed.
    pub fn paralog(&mut self, original: &Traced, percent: usize) -> Traced {
        let mut positions: Vec<usize> = (0..original.len()).collect();
        self.random.shuffle(&mut positions);
        positions.truncate(original.len() * percent / 100);
        let changed = self.with_snps(original, &positions);
        self.sites.trace(changed.bases)
    }

    pub fn with_snps(&mut self, original: &Traced, positions: &[usize]) -> Traced {
        let mut changed = original.clone();
        for &position in positions {
            changed.bases[position] = self.random.other_base(original.bases[position]);
        }
        changed
    }
}

#[derive(Default)]
pub struct Case {
    /// The contigs of each, to be named `a`, `b`, …
    pub relatives: Vec<Vec<Traced>>,
    /// A further genome in the run, which is not scored.
    pub outsider: Option<Traced>,
    /// Between `a` and `b`.
    pub snps: usize,
    /// How many shared bases may stay unaligned, because they are too few to be placed.
    pub unplaceable: usize,
}

impl Case {
    /// Two genomes of one contig each, joined from these parts.
    pub fn pair(a: &[&Traced], b: &[&Traced], snps: usize) -> Self {
        let genome = |parts: &[&Traced]| vec![Traced::join(parts.iter().copied())];
        Self {
            relatives: vec![genome(a), genome(b)],
            snps,
            ..Self::default()
        }
    }

    /// Tries each genome as the first reference, with `b` on either strand.
    fn faults(self) -> Vec<String> {
        let relative = |(name, contigs): (char, _)| Relative {
            name: name.into(),
            contigs,
        };
        let mut families = [Vec::from_iter(('a'..).zip(self.relatives).map(relative))];
        let outsider = self.outsider.map(|contig| relative(('x', vec![contig])));
        let mut faults = Vec::new();
        for strand in ['+', '-'] {
            let all = families[0].iter().chain(&outsider);
            let genomes: Vec<_> = all.map(Relative::genome).collect();
            for reference in genomes.iter().map(|genome| &genome.name) {
                let scores = align_and_score(&genomes, &families, Some(reference));
                assert_eq!(scores[0].true_snps, self.snps, "the case is built wrongly");
                for pair in scores {
                    // Equal bases need not be orthologs: a breakpoint can slide within a repeat.
                    let placed = pair.aligned - pair.false_snps;
                    let unaligned = pair.shared_sites.saturating_sub(placed);
                    let missed = pair.true_snps - pair.true_snps_aligned;
                    let [a, b] = &pair.names;
                    if pair.differences != pair.true_snps
                        || missed > 0
                        || unaligned > self.unplaceable
                    {
                        faults.push(format!(
                            "reference {reference}, b on {strand}: {a} and {b} have {} false SNPs, \
                             {missed} missed, {unaligned} shared bases unaligned",
                            pair.false_snps
                        ));
                    }
                }
            }
            for contig in &mut families[0][1].contigs {
                *contig = contig.reversed();
            }
        }
        faults
    }
}

/// Builds a case of each size from several seeds. All pairs of relatives must show their true SNPs
/// and no others, and have what they share aligned.
#[track_caller]
pub fn assert_exact(sizes: &[usize], build: impl Fn(&mut Pieces, usize) -> Case) {
    let mut faults = Vec::new();
    for &size in sizes {
        for seed in 0..SEEDS_PER_SIZE {
            let mut pieces = Pieces {
                random: Random::new(size as u64 * SEEDS_PER_SIZE + seed),
                sites: SiteSource::default(),
            };
            let found = build(&mut pieces, size).faults().into_iter();
            faults.extend(found.map(|fault| format!("size {size}, seed {seed}, {fault}")));
        }
    }
    let count = faults.len();
    assert!(count == 0, "{count} faults:\n{}", faults.join("\n"));
}
