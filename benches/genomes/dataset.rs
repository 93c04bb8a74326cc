//! Genomes, read or simulated, laid out as plain FASTA so that every aligner reads the same.

use crate::Result;
use crate::simulate::{self, Contig, Genome, Settings};
use clap::ValueEnum;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

#[derive(Clone, Copy, ValueEnum)]
pub enum Model {
    /// 8 genomes of 50 kb, up to 0.25 substitutions per site apart.
    Genus,
    /// 24 genomes of 1 Mb, up to 0.03 apart, with many islands.
    Species,
    /// 10,000 viruses of 30 kb, up to 0.0005 apart, with runs of N.
    Outbreak,
}

impl Model {
    pub fn settings(self) -> Settings {
        match self {
            Self::Genus => Settings {
                genomes: 8,
                length: 50_000,
                divergence: 0.25,
                islands_gained: 8,
                islands_lost: 3,
                inversions: 3,
                translocations: 2,
                repeats: 3,
                ..Settings::default()
            },
            Self::Species => Settings {
                genomes: 24,
                length: 1_000_000,
                divergence: 0.03,
                islands_gained: 200,
                islands_lost: 60,
                island_length: 10_000,
                inversions: 12,
                translocations: 6,
                rearrangement_length: 30_000,
                repeats: 15,
                ..Settings::default()
            },
            Self::Outbreak => Settings {
                genomes: 10_000,
                length: 30_000,
                divergence: 0.0005,
                n_runs: 2,
                ..Settings::default()
            },
        }
    }
}

pub fn read_genomes(folder: &Path) -> Result<Vec<Genome>> {
    let mut sources = par_align::Sources::default();
    sources.paths.push(folder.into());
    let contig = |contig: par_align::Contig| Contig {
        name: contig.name,
        bases: contig.bases,
    };
    let genome = |genome: par_align::Genome| Genome {
        name: genome.name,
        contigs: genome.contigs.into_iter().map(contig).collect(),
    };
    let input = par_align::read_genomes(&sources, &())?;
    Ok(input.genomes.into_iter().map(genome).collect())
}

pub struct Dataset {
    pub genomes: Vec<Genome>,
    pub truth: Option<PathBuf>,
    scratch: TempDir,
}

impl Dataset {
    pub fn read(folder: &Path, truth: Option<PathBuf>) -> Result<Self> {
        let mut dataset = Self::new(read_genomes(folder)?)?;
        if let Some(path) = truth {
            let found = fs::canonicalize(&path);
            dataset.truth = Some(found.map_err(|error| format!("{}: {error}", path.display()))?);
        }
        Ok(dataset)
    }

    pub fn simulate(settings: &Settings, with_truth: bool) -> Result<Self> {
        let simulation = simulate::simulate(settings);
        let mut dataset = Self::new(simulation.genomes.clone())?;
        if with_truth {
            let path = dataset.scratch.path().join("truth.maf");
            simulation.write_truth(File::create(&path)?)?;
            dataset.truth = Some(path);
        }
        Ok(dataset)
    }

    pub fn new(genomes: Vec<Genome>) -> Result<Self> {
        if genomes.len() < 2 {
            return Err("a benchmark needs two genomes or more".into());
        }
        let dataset = Self {
            genomes,
            truth: None,
            scratch: TempDir::new_in(env!("CARGO_TARGET_TMPDIR"))?,
        };
        fs::create_dir(dataset.folder())?;
        for (genome, path) in dataset.genomes.iter().zip(dataset.files()) {
            fs::write(path, genome.fasta())?;
        }
        Ok(dataset)
    }

    pub fn folder(&self) -> PathBuf {
        self.scratch.path().join("genomes")
    }

    pub fn file(&self, genome: &str) -> PathBuf {
        // A genome that is named after a record may have a slash in its name.
        self.folder()
            .join(format!("{}.fa", genome.replace('/', "_")))
    }

    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.genomes.iter().map(|genome| self.file(&genome.name))
    }

    /// An empty folder for one run.
    pub fn workspace(&self) -> Result<TempDir> {
        Ok(TempDir::new_in(&self.scratch)?)
    }

    pub fn bases(&self) -> usize {
        let contigs = self.genomes.iter().flat_map(|genome| &genome.contigs);
        contigs.map(|contig| contig.bases.len()).sum()
    }
}
