//! The distances between all pairs of genomes, as a matrix or a list.

use std::io::{self, Write};

use super::bootstrap::Struck;
use super::counts::{Count, Sum};
use super::packing::{COLUMNS, Words};
use super::quiet::QuietParts;
use super::relatives::strike_snps;
use super::triangle::{Triangle, row_start};
use super::{Tree, joining};
use crate::analysis::alignment::Alignment;
use crate::analysis::filter::Screened;
use crate::analysis::filter::closeness::PART;
use crate::formats::Result;
use crate::formats::text::{push_distance, push_number, some_of};

#[derive(Clone, Copy)]
pub enum Measure {
    JukesCantor,
    Snps,
}

/// The counts of all pairs of genomes, which are numbered in the order of their names.
pub struct Distances<'a> {
    pub(crate) alignment: &'a Alignment,
    /// The catalog's number for each genome.
    pub(super) order: Vec<usize>,
    pub(super) counts: Triangle<Count>,
    pub(super) words: Words<'a>,
    /// About how many counts were added to get them.
    pub(super) work: usize,
    /// Where the filter struck SNPs, if replicates are to be drawn.
    pub(super) struck: Vec<Struck>,
}

impl<'a> Distances<'a> {
    /// Leaves out the masked bases, and with `filter` the doubtful ones.
    pub fn new(screened: &'a mut Screened, filter: bool) -> Result<Self> {
        Self::prepared(screened, filter, false)
    }

    pub(super) fn prepared(
        screened: &'a mut Screened,
        filter: bool,
        for_replicates: bool,
    ) -> Result<Self> {
        let catalog = &screened.alignment.catalog;
        // Counts have 32 bits, and a resampled one may exceed the genome's length.
        let is_too_long = |&genome: &usize| {
            let most = i32::MAX as usize;
            catalog.genomes[genome].length > most && screened.alignment.held_bases(genome) > most
        };
        if let Some(genome) = (0..catalog.genomes.len()).find(is_too_long) {
            let name = &catalog.genomes[genome].name;
            return Err(catalog.error(format!(
                "{name} is too long for distances: the limit is 2 Gbp"
            )));
        }
        if filter {
            screened.doubt_assemblies();
        }
        screened.blank();
        let alignment = &screened.alignment;
        let (order, progress) = (
            alignment.catalog.genomes_by_name(),
            alignment.catalog.progress,
        );
        let (words, mut sum, mut work) = (Words::new(alignment, &order), Sum::new(order.len()), 0);
        progress.stage("comparing genomes", words.count() as u64);
        let (mut quiet, part) = (QuietParts::default(), PART / COLUMNS);
        for start in (0..words.count()).step_by(part) {
            words.for_each(start..words.count().min(start + part), |word| {
                sum.add(word, 1);
                work += 1 + word.deviants.len().pow(2);
                progress.advance(1);
            });
            if filter && words.count() > part {
                quiet.end_part(&sum);
            }
        }
        let (mut counts, mut struck) = (sum.finish(), Vec::new());
        if filter {
            let words = for_replicates.then_some(&words);
            let removed = &mut screened.removed;
            struck = strike_snps(alignment, &order, &mut counts, &quiet, words, removed);
        }
        Ok(Self {
            alignment,
            order,
            counts,
            words,
            work,
            struck,
        })
    }

    pub(super) fn name(&self, genome: usize) -> &str {
        &self.alignment.catalog.genomes[self.order[genome]].name
    }

    /// None if nothing is aligned, or too much differs for the model.
    pub(crate) fn jukes_cantor(&self, a: usize, b: usize) -> Option<f64> {
        if a == b {
            Some(0.0)
        } else {
            self.counts[(a, b)].jukes_cantor()
        }
    }

    fn measure(&self, measure: Measure, a: usize, b: usize) -> Option<f64> {
        match measure {
            Measure::Snps if a != b => self.counts[(a, b)].snps().map(f64::from),
            _ => self.jukes_cantor(a, b),
        }
    }

    /// Names the pairs that have no distance, if there are any.
    pub(super) fn describe_undefined(&self, measure: Measure) -> Option<String> {
        let undefined = || {
            let pairs = (0..self.order.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
            pairs.filter(|&pair| match measure {
                Measure::JukesCantor => self.counts[pair].is_saturated(),
                Measure::Snps => self.counts[pair].snps().is_none(),
            })
        };
        let described = undefined().map(|(a, b)| {
            let why = match self.counts[(a, b)].snps() {
                None => "nothing aligned",
                Some(_) => "75% or more of the aligned bases differ",
            };
            format!("{} and {} ({why})", self.name(a), self.name(b))
        });
        let total = undefined().count();
        (total > 0).then(|| format!("there is no distance between {}", some_of(described, total)))
    }

    pub(super) fn labels(&self) -> Vec<String> {
        let labels = self.alignment.catalog.labels();
        self.order
            .iter()
            .map(|&genome| labels[genome].clone())
            .collect()
    }

    fn push_measure(&self, line: &mut Vec<u8>, measure: Measure, a: usize, b: usize) {
        match (self.measure(measure, a, b), measure) {
            (None, _) => line.extend_from_slice(b"nan"),
            (Some(snps), Measure::Snps) => push_number(line, snps as usize),
            (Some(distance), Measure::JukesCantor) => push_distance(line, distance),
        }
    }

    /// Writes a square matrix in relaxed PHYLIP format, or with `is_long` a line for each pair.
    pub fn write(&self, measure: Measure, is_long: bool, out: &mut dyn Write) -> io::Result<()> {
        let (catalog, genomes) = (&self.alignment.catalog, self.order.len());
        if let Some(undefined) = self.describe_undefined(measure) {
            catalog.warn(format!("{undefined}; the output has nan there"));
        }
        let (labels, mut text) = (self.labels(), Vec::new());
        match is_long {
            true => writeln!(out, "a\tb\tdistance\tcompared")?,
            false => writeln!(out, "{genomes}")?,
        }
        catalog.progress.stage("writing", genomes as u64);
        for (a, label) in labels.iter().enumerate() {
            text.clear();
            if is_long {
                for (b, other) in labels.iter().enumerate().skip(a + 1) {
                    write!(text, "{label}\t{other}\t")?;
                    self.push_measure(&mut text, measure, a, b);
                    writeln!(text, "\t{}", self.counts[(a, b)].compared)?;
                }
            } else {
                write!(text, "{label:<10}")?;
                for b in 0..genomes {
                    text.push(b' ');
                    self.push_measure(&mut text, measure, a, b);
                }
                text.push(b'\n');
            }
            out.write_all(&text)?;
            catalog.progress.advance(1);
        }
        Ok(())
    }

    /// The genomes that remain when those with the most undefined distances are left out.
    pub(crate) fn comparable_genomes(&self) -> Vec<usize> {
        let mut kept: Vec<usize> = (0..self.order.len()).collect();
        let is_undefined = |a: usize, b: usize| a != b && self.counts[(a, b)].is_saturated();
        let mut lacking = vec![0; kept.len()];
        for (a, b) in (0..kept.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            lacking[a] += usize::from(is_undefined(a, b));
            lacking[b] += usize::from(is_undefined(a, b));
        }
        while let Some(&worst) = kept.iter().max_by_key(|&&genome| lacking[genome])
            && lacking[worst] > 0
        {
            kept.retain(|&genome| genome != worst);
            for &genome in &kept {
                lacking[genome] -= usize::from(is_undefined(genome, worst));
            }
        }
        kept
    }

    /// The tree of two or more comparable genomes. Its tips are numbered as in `genomes`.
    pub(crate) fn tree_of(&self, genomes: &[usize]) -> Tree {
        let progress = self.alignment.catalog.progress;
        progress.stage("joining neighbours", row_start(genomes.len()) as u64);
        let distances = Triangle::from_fn(genomes.len(), |a, b| {
            self.jukes_cantor(genomes[a], genomes[b])
                .expect("the genomes are comparable")
        });
        joining::join(distances, progress)
    }
}
