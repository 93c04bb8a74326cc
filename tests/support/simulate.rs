//! A seeded simulator of genomes along a random tree, which knows their true alignment.
//!
//! It needs only the standard library, so that tests, benchmarks and examples can include it by
//! `#[path]`. Every base that ever arises is a *site* with a number of its own, and bases are
//! homologous if they descend from one site. Each copy of a repeat is new sites: the truth is
//! positional orthology. [`families`] adds close relatives to any genomes, and [`snps`] scores
//! their alignment.

#![allow(dead_code, reason = "each includer uses a part")]

#[path = "simulate/draft.rs"]
mod draft;
#[path = "simulate/evolution.rs"]
mod evolution;
#[path = "simulate/families.rs"]
pub mod families;
#[path = "simulate/repeats.rs"]
mod repeats;
#[path = "simulate/snps.rs"]
pub mod snps;
#[path = "simulate/traced.rs"]
pub mod traced;
#[path = "simulate/truth.rs"]
mod truth;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// What to simulate. Counts of events are totals over the tree, each on a random branch.
#[derive(Clone, Debug)]
pub struct Settings {
    pub seed: u64,
    pub genomes: usize,
    /// Bases in the common ancestor, before its repeats.
    pub length: usize,
    /// Expected substitutions per site between the most distant genomes.
    pub divergence: f64,
    pub gc: f64,
    /// Short insertions and deletions per substitution.
    pub indels: f64,
    pub islands_gained: usize,
    /// Losses of an island, on branches that have one.
    pub islands_lost: usize,
    /// The mean length of an island.
    pub island_length: usize,
    pub inversions: usize,
    pub translocations: usize,
    /// The mean length of what is inverted or moved.
    pub rearrangement_length: usize,
    /// Copies of one mobile element in the ancestor. As many again arise on branches.
    pub repeats: usize,
    pub repeat_length: usize,
    /// Contigs per genome. Several are shuffled and on either strand, as in a draft.
    pub contigs: usize,
    /// Stretches of each genome that are masked with N. They keep their place in the truth.
    pub n_runs: usize,
}

impl Default for Settings {
    /// Four close, collinear genomes.
    fn default() -> Self {
        Self {
            seed: 1,
            genomes: 4,
            length: 20_000,
            divergence: 0.02,
            gc: 0.5,
            indels: 0.1,
            islands_gained: 0,
            islands_lost: 0,
            island_length: 2_000,
            inversions: 0,
            translocations: 0,
            rearrangement_length: 3_000,
            repeats: 0,
            repeat_length: 800,
            contigs: 1,
            n_runs: 0,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Genome {
    pub name: String,
    pub contigs: Vec<Contig>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contig {
    pub name: String,
    pub bases: Vec<u8>,
}

pub struct Simulation {
    /// Named `g1`, `g2`, … with enough leading zeros to sort. A lone contig has its genome's name,
    /// so rows are named alike whether a genome is a file or a record; several are `c1`, `c2`, …
    pub genomes: Vec<Genome>,
    /// The true tree in Newick format, with lengths in substitutions per site.
    pub tree: String,
    history: truth::History,
}

pub fn simulate(settings: &Settings) -> Simulation {
    assert!(settings.genomes > 0 && settings.length > 0 && settings.contigs > 0);
    evolution::evolve(settings)
}

impl Simulation {
    /// Writes `NAME.fa` for each genome and returns the paths.
    pub fn write_fasta_files(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        write_fasta_files(&self.genomes, folder)
    }

    /// Writes all genomes as the records of one file. Each must be one contig.
    pub fn write_multi_fasta(&self, path: &Path) -> io::Result<()> {
        let mut out = BufWriter::new(File::create(path)?);
        for genome in &self.genomes {
            assert_eq!(genome.contigs.len(), 1);
            out.write_all(&genome.fasta())?;
        }
        out.flush()
    }

    /// Writes the true alignment as MAF, with the first genome as its reference.
    pub fn write_truth(&self, out: impl Write) -> io::Result<()> {
        self.history.write_maf(&self.genomes, BufWriter::new(out))
    }

    /// The true alignment as MAF text.
    pub fn truth(&self) -> String {
        let mut text = Vec::new();
        self.write_truth(&mut text).expect("writing to memory");
        String::from_utf8(text).expect("MAF is ASCII")
    }
}

/// Writes `NAME.fa` for each genome and returns the paths.
pub fn write_fasta_files(genomes: &[Genome], folder: &Path) -> io::Result<Vec<PathBuf>> {
    fs::create_dir_all(folder)?;
    let write = |genome: &Genome| {
        let path = folder.join(format!("{}.fa", genome.name));
        fs::write(&path, genome.fasta()).map(|()| path)
    };
    genomes.iter().map(write).collect()
}

impl Genome {
    /// A genome of the contigs `c1`, `c2`, …
    pub fn new(name: &str, contigs: &[impl AsRef<[u8]>]) -> Self {
        let contig = |(index, bases): (usize, &_)| Contig {
            name: format!("c{}", index + 1),
            bases: AsRef::<[u8]>::as_ref(bases).to_vec(),
        };
        Self {
            name: name.into(),
            contigs: contigs.iter().enumerate().map(contig).collect(),
        }
    }

    pub fn fasta(&self) -> Vec<u8> {
        let mut text = Vec::new();
        for contig in &self.contigs {
            text.extend(format!(">{}\n", contig.name).bytes());
            for line in contig.bases.chunks(80) {
                text.extend_from_slice(line);
                text.push(b'\n');
            }
        }
        text
    }
}

fn is_acgt(base: u8) -> bool {
    matches!(base, b'A' | b'C' | b'G' | b'T')
}

/// Complements IUPAC codes, and leaves gaps as they are.
pub fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    const COMPLEMENT: [u8; 256] = {
        let (from, to) = (b"ACGTRYKMSWBDHVN-", b"TGCAYRMKSWVHDBN-");
        let mut table = [b'?'; 256];
        let mut index = 0;
        while index < from.len() {
            table[from[index] as usize] = to[index];
            index += 1;
        }
        table
    };
    let complement = |&base: &u8| COMPLEMENT[usize::from(base)];
    bases.iter().rev().map(complement).collect()
}

/// SplitMix64: the same numbers on every platform.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut mixed = self.0;
        mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Uniform in `0..end`.
    pub fn below(&mut self, end: usize) -> usize {
        ((u128::from(self.bits()) * end as u128) >> 64) as usize
    }

    pub fn within(&mut self, range: Range<usize>) -> usize {
        range.start + self.below(range.len())
    }

    /// Uniform in `[0, 1)`.
    pub fn fraction(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.fraction() < probability
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    pub fn base(&mut self, gc: f64) -> u8 {
        let pair = if self.chance(gc) { b"GC" } else { b"AT" };
        self.pick(pair)
    }

    pub fn bases(&mut self, length: usize, gc: f64) -> Vec<u8> {
        (0..length).map(|_| self.base(gc)).collect()
    }

    /// One of A, C, G and T, but not `base`.
    pub fn other_base(&mut self, base: u8) -> u8 {
        loop {
            let other = self.pick(b"ACGT");
            if other != base {
                return other;
            }
        }
    }

    /// The distance to the next event of a Poisson process.
    fn wait(&mut self, rate: f64) -> f64 {
        if rate > 0.0 {
            -(1.0 - self.fraction()).ln() / rate
        } else {
            f64::INFINITY
        }
    }

    /// Between half and one and a half times `mean`.
    fn about(&mut self, mean: usize) -> usize {
        (mean / 2 + self.below(mean + 1)).max(1)
    }
}
