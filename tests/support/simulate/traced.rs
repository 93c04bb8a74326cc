//! Sequence in which every base remembers the site that it descends from.

use super::{Genome, Random, reverse_complement};
use std::ops::RangeBounds;

/// A site's number, and the strand on which a base holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site(u32);

impl Site {
    pub fn number(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_reverse(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Hands out sites. Sequences can be compared only if theirs come from one source.
#[derive(Default)]
pub struct SiteSource {
    used: u32,
}

impl SiteSource {
    /// Bases that are orthologous to nothing so far.
    pub fn trace(&mut self, bases: Vec<u8>) -> Traced {
        assert!(self.used as usize + bases.len() < 1 << 31, "too many sites");
        let numbers = self.used..self.used + bases.len() as u32;
        self.used = numbers.end;
        let sites = numbers.map(|number| Site(number << 1)).collect();
        Traced { bases, sites }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Traced {
    pub bases: Vec<u8>,
    pub sites: Vec<Site>,
}

impl Traced {
    pub fn join<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut whole = Self::default();
        parts.into_iter().for_each(|part| whole.append(part));
        whole
    }

    pub fn len(&self) -> usize {
        self.bases.len()
    }

    pub fn append(&mut self, other: &Self) {
        self.bases.extend_from_slice(&other.bases);
        self.sites.extend_from_slice(&other.sites);
    }

    pub fn slice(&self, range: impl RangeBounds<usize>) -> Self {
        let bounds = (range.start_bound().cloned(), range.end_bound().cloned());
        Self {
            bases: self.bases[bounds].to_vec(),
            sites: self.sites[bounds].to_vec(),
        }
    }

    pub fn reversed(&self) -> Self {
        let sites = self.sites.iter().rev();
        Self {
            bases: reverse_complement(&self.bases),
            sites: sites.map(|site| site.reversed()).collect(),
        }
    }

    pub fn on_either_strand(self, random: &mut Random) -> Self {
        match random.chance(0.5) {
            false => self,
            true => self.reversed(),
        }
    }
}

/// A contig and a position in it, each base with the same chance.
pub(super) fn anywhere(contigs: &[Traced], random: &mut Random) -> (usize, usize) {
    let mut position = random.below(contigs.iter().map(Traced::len).sum());
    let mut contig = 0;
    while position >= contigs[contig].len() {
        position -= contigs[contig].len();
        contig += 1;
    }
    (contig, position)
}

/// A genome whose orthology to the rest of its family is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relative {
    pub name: String,
    pub contigs: Vec<Traced>,
}

impl Relative {
    /// Its contigs are `c1`, `c2`, …
    pub fn genome(&self) -> Genome {
        let contigs: Vec<_> = self.contigs.iter().map(|contig| &contig.bases).collect();
        Genome::new(&self.name, &contigs)
    }
}
