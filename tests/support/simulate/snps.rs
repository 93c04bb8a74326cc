//! Holds the SNPs that an alignment shows between relatives against the true ones.
//!
//! The MAF is streamed, and of each block only the relatives' rows are kept.

use super::families::Family;
use super::traced::{Relative, Site};
use super::{is_acgt, reverse_complement};
use std::collections::{HashMap, HashSet};
use std::io::{self, BufRead};

/// The figures of two relatives. Only A, C, G and T count, and a duplicated site counts once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PairScore {
    pub names: [String; 2],
    /// Sites that both have.
    pub shared_sites: usize,
    /// Shared sites at which they differ.
    pub true_snps: usize,
    /// Columns in which both have a base.
    pub aligned: usize,
    /// Columns in which they differ: the distance that a user sees.
    pub differences: usize,
    /// Differences between bases that are not orthologous.
    pub false_snps: usize,
    pub true_snps_aligned: usize,
}

pub fn false_snps_per_pair(scores: &[PairScore]) -> f64 {
    scores.iter().map(|pair| pair.false_snps).sum::<usize>() as f64 / scores.len() as f64
}

pub fn share_of_true_snps_aligned(scores: &[PairScore]) -> f64 {
    let aligned: usize = scores.iter().map(|pair| pair.true_snps_aligned).sum();
    match scores.iter().map(|pair| pair.true_snps).sum::<usize>() {
        0 => 1.0,
        all => aligned as f64 / all as f64,
    }
}

/// Every pair within a family, as an alignment of nothing would score.
pub fn true_pairs(families: &[Family]) -> Vec<PairScore> {
    let mut pairs = Vec::new();
    for family in families {
        let alleles: Vec<_> = family.iter().map(alleles).collect();
        for second in 0..family.len() {
            for first in 0..second {
                let both = alleles[first].iter().zip(&alleles[second]);
                let shared = both.filter(|&(&a, &b)| is_acgt(a) && is_acgt(b));
                pairs.push(PairScore {
                    names: [first, second].map(|member| family[member].name.clone()),
                    shared_sites: shared.clone().count(),
                    true_snps: shared.filter(|(a, b)| a != b).count(),
                    ..PairScore::default()
                });
            }
        }
    }
    pairs
}

/// By site, the base on the site's own strand.
fn alleles(relative: &Relative) -> Vec<u8> {
    let mut alleles = Vec::new();
    for contig in &relative.contigs {
        let complements = reverse_complement(&contig.bases).into_iter().rev();
        for ((site, &base), complement) in contig.sites.iter().zip(&contig.bases).zip(complements) {
            if site.number() >= alleles.len() {
                alleles.resize(site.number() + 1, b'-');
            }
            alleles[site.number()] = if site.is_reverse() { complement } else { base };
        }
    }
    alleles
}

/// Scores the pairs of [`true_pairs`]. Rows of other genomes are passed over.
pub fn score(families: &[Family], maf: impl BufRead) -> io::Result<Vec<PairScore>> {
    let relatives: HashMap<&str, &Relative> = (families.iter().flatten())
        .map(|relative| (relative.name.as_str(), relative))
        .collect();
    let mut pairs = true_pairs(families);
    let mut found = vec![HashSet::new(); pairs.len()];
    let mut rows: Vec<Row> = Vec::new();
    // A last `a` line ends the last block.
    for line in maf.lines().chain([Ok("a".into())]) {
        let line = line?;
        if line.starts_with('a') {
            for (pair, found) in pairs.iter_mut().zip(&mut found) {
                pair.add_block(&rows, found);
            }
            rows.clear();
        } else if let Some(fields) = line.strip_prefix("s ")
            && let Some((genome, fields)) = fields.trim_start().split_once('.')
            && let Some(relative) = relatives.get(genome)
        {
            let fault = || io::Error::other(format!("not a row of {genome}: {line:.100}"));
            rows.push(Row::parse(relative, fields).ok_or_else(fault)?);
        }
    }
    Ok(pairs)
}

impl PairScore {
    /// `found` holds the sites of the true SNPs that are aligned so far.
    fn add_block(&mut self, rows: &[Row], found: &mut HashSet<usize>) {
        let [firsts, seconds] = (self.names.each_ref())
            .map(|name| Vec::from_iter(rows.iter().filter(|row| row.genome == name)));
        for first in firsts {
            for second in &seconds {
                for columns in first.columns().zip(second.columns()) {
                    let (Some((a, a_site)), Some((b, b_site))) = columns else {
                        continue;
                    };
                    self.aligned += 1;
                    if a != b {
                        self.differences += 1;
                        if a_site != b_site {
                            self.false_snps += 1;
                        } else if found.insert(a_site.number()) {
                            self.true_snps_aligned += 1;
                        }
                    }
                }
            }
        }
    }
}

struct Row<'a> {
    genome: &'a str,
    text: Vec<u8>,
    /// Of its bases, on its strand.
    sites: Vec<Site>,
}

impl<'a> Row<'a> {
    /// Reads an `s` line from the contig's name on. `None` unless its bases are the relative's.
    fn parse(relative: &'a Relative, fields: &str) -> Option<Self> {
        let fields: Vec<&str> = fields.split_ascii_whitespace().collect();
        let [contig, start, size, strand, _, text] = fields[..] else {
            return None;
        };
        let number: usize = contig.strip_prefix('c')?.parse().ok()?;
        let contig = relative.contigs.get(number.checked_sub(1)?)?;
        let (start, size): (usize, usize) = (start.parse().ok()?, size.parse().ok()?);
        let rest = contig.len().checked_sub(start + size)?;
        let held = match strand {
            "+" => contig.slice(start..start + size),
            _ => contig.slice(rest..rest + size).reversed(),
        };
        let bases = text.bytes().filter(|&code| code != b'-');
        bases.eq(held.bases).then(|| Self {
            genome: &relative.name,
            text: text.into(),
            sites: held.sites,
        })
    }

    /// Each column's base and site, if that is A, C, G or T.
    fn columns(&self) -> impl Iterator<Item = Option<(u8, Site)>> {
        let mut sites = self.sites.iter();
        self.text.iter().map(move |&code| {
            let site = (code != b'-').then(|| sites.next())??;
            is_acgt(code).then_some((code, *site))
        })
    }
}
