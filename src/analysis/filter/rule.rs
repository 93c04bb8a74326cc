//! The reasons to leave a base out, and how much each has removed.

use std::fmt;

use crate::formats::text::grouped;

/// A base that fails several counts for the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rule {
    Mask,
    ContigEnd,
    NearN,
    Repeat,
    Dense,
    Indel,
}

impl Rule {
    pub const ALL: [Self; 6] = [
        Self::Mask,
        Self::ContigEnd,
        Self::NearN,
        Self::Repeat,
        Self::Dense,
        Self::Indel,
    ];

    /// Its name in a VCF, and what it is about.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Mask => ("mask", "in the mask"),
            Self::ContigEnd => ("contig_end", "near a contig's end"),
            Self::NearN => ("near_n", "near a run of N"),
            Self::Repeat => ("repeat", "in an unresolved repeat"),
            Self::Dense => ("dense", "in a dense cluster"),
            Self::Indel => ("indel", "beside an indel"),
        }
    }

    /// What it removes.
    pub fn unit(self) -> &'static str {
        if self.is_pairwise() { "SNPs" } else { "bases" }
    }

    /// Whether it removes SNPs of a pair, rather than stretches of a genome.
    pub fn is_pairwise(self) -> bool {
        matches!(self, Self::Dense | Self::Indel)
    }
}

/// For each rule that was applied, the bases or SNPs that it removed. It prints as the summary.
#[derive(Clone, Default)]
pub struct Removed([Option<u64>; Rule::ALL.len()]);

impl Removed {
    pub(crate) fn add(&mut self, rule: Rule, count: usize) {
        *self.0[rule as usize].get_or_insert(0) += count as u64;
    }

    pub(crate) fn applied(&self) -> impl Iterator<Item = (Rule, u64)> {
        Rule::ALL
            .into_iter()
            .filter_map(|rule| Some((rule, self.0[rule as usize]?)))
    }

    pub fn is_empty(&self) -> bool {
        self.applied().next().is_none()
    }
}

impl fmt::Display for Removed {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "Left out, as bases of all genomes and SNPs of all comparisons:"
        )?;
        for (rule, count) in self.applied() {
            let ((name, place), unit) = (rule.words(), rule.unit());
            write!(out, "\n  {name:10} {:>13} {unit:5} {place}", grouped(count))?;
        }
        Ok(())
    }
}
