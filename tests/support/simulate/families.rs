//! Replaces genomes, simulated or real, by families of near-identical relatives.
//!
//! Each relative descends straight from the replaced genome. A family's events keep clear of each
//! other's edges, so that the true history is also the one with the fewest events. A new copy of a
//! repeat is new sites; both copies of a tandem duplication, or of a contig overlap, keep theirs.

use super::repeats::{self, Stretch};
use super::traced::{Relative, SiteSource, Traced, anywhere};
use super::{Genome, Random, draft, is_acgt};
use std::ops::Range;

/// The least distance between the edges of two events.
const CLEARANCE: usize = 40;
const LONGEST_REPEAT_COPY: usize = 2_000;

/// Counts of events are per relative. An event that finds no room is left out.
#[derive(Clone, Debug)]
pub struct FamilySettings {
    pub seed: u64,
    pub families: usize,
    pub relatives: usize,
    pub snps: usize,
    pub short_indels: usize,
    /// None arise in a genome without repeats.
    pub repeat_copies: usize,
    pub long_deletions: usize,
    pub tandem_duplications: usize,
    pub short_inversions: usize,
    pub long_inversions: usize,
    pub n_runs: usize,
    /// With any, contigs are also shuffled and on either strand.
    pub cuts: usize,
}

impl Default for FamilySettings {
    /// Complete genomes, about 50 SNPs apart.
    fn default() -> Self {
        Self {
            seed: 1,
            families: 2,
            relatives: 3,
            snps: 25,
            short_indels: 6,
            repeat_copies: 2,
            long_deletions: 2,
            tandem_duplications: 1,
            short_inversions: 1,
            long_inversions: 1,
            n_runs: 1,
            cuts: 0,
        }
    }
}

pub type Family = Vec<Relative>;

pub struct Cohort {
    /// Each family, named `f1r1`, `f1r2`, …, stands where its ancestor stood.
    pub genomes: Vec<Genome>,
    pub families: Vec<Family>,
}

/// The ancestors depend only on the seed and the number of genomes, and the events not on `cuts`.
pub fn with_families(genomes: &[Genome], settings: &FamilySettings) -> Cohort {
    let mut random = Random::new(settings.seed);
    let mut is_ancestor: Vec<bool> = (0..genomes.len()).map(|n| n < settings.families).collect();
    random.shuffle(&mut is_ancestor);
    let mut cohort = Cohort {
        genomes: Vec::new(),
        families: Vec::new(),
    };
    for (genome, is_ancestor) in genomes.iter().zip(is_ancestor) {
        if !is_ancestor {
            cohort.genomes.push(genome.clone());
            continue;
        }
        let mut ancestor = Ancestor::new(genome, random.bits());
        let mut assembler = Random::new(random.bits());
        let relative = |number| {
            let mut contigs = ancestor.descendant(settings);
            if settings.cuts > 0 {
                contigs = draft::cut(&contigs, settings.cuts, &mut assembler);
            }
            let name = format!("f{}r{number}", cohort.families.len() + 1);
            Relative { name, contigs }
        };
        let family: Family = (1..=settings.relatives).map(relative).collect();
        cohort.genomes.extend(family.iter().map(Relative::genome));
        cohort.families.push(family);
    }
    cohort
}

#[derive(Clone, Copy)]
enum Event {
    Insert,
    Delete,
    CopyRepeat,
    Duplicate,
    Invert,
    Mask,
}

struct Ancestor {
    contigs: Vec<Traced>,
    repeats: Vec<Stretch>,
    /// By contig: its ends, and the edges of the family's events so far.
    edges: Vec<Vec<usize>>,
    sites: SiteSource,
    random: Random,
}

impl Ancestor {
    fn new(genome: &Genome, seed: u64) -> Self {
        let mut sites = SiteSource::default();
        let contigs: Vec<Traced> = (genome.contigs.iter())
            .map(|contig| sites.trace(contig.bases.clone()))
            .collect();
        Self {
            repeats: repeats::find(&contigs),
            edges: contigs.iter().map(|contig| vec![0, contig.len()]).collect(),
            contigs,
            sites,
            random: Random::new(seed),
        }
    }

    fn descendant(&mut self, settings: &FamilySettings) -> Vec<Traced> {
        let mut contigs = self.contigs.clone();
        // SNPs come first, so that they are also inverted.
        for _ in 0..settings.snps {
            if let Some((contig, range)) = self.reserve(1..2, &[], false) {
                let base = &mut contigs[contig].bases[range.start];
                *base = self.random.other_base(*base);
            }
        }

        let insertions = settings.short_indels / 2;
        let repeat_copies = match self.repeats.is_empty() {
            false => settings.repeat_copies,
            true => 0,
        };
        let mut events: Vec<(Stretch, Event)> = Vec::new();
        for (event, count, lengths) in [
            (Event::Invert, settings.long_inversions, 1_000..20_000),
            (Event::Delete, settings.long_deletions, 200..5_000),
            (Event::Duplicate, settings.tandem_duplications, 50..2_000),
            (Event::Invert, settings.short_inversions, 30..300),
            (Event::Mask, settings.n_runs, 20..400),
            (Event::CopyRepeat, repeat_copies, 0..1),
            (Event::Insert, insertions, 0..1),
            (Event::Delete, settings.short_indels - insertions, 1..13),
        ] {
            for _ in 0..count {
                // A SNP inside a duplication could as well be part of what was inserted.
                let is_exclusive = matches!(event, Event::Duplicate);
                let stretch = self.reserve(lengths.clone(), &events, is_exclusive);
                events.extend(stretch.map(|stretch| (stretch, event)));
            }
        }

        // From the right, so that an event does not move those still to come.
        events.sort_by_key(|((_, range), _)| range.start);
        for ((contig, range), event) in events.into_iter().rev() {
            let contig = &mut contigs[contig];
            let outcome = self.outcome(event, contig.slice(range.clone()));
            contig.bases.splice(range.clone(), outcome.bases);
            contig.sites.splice(range, outcome.sites);
        }
        contigs
    }

    /// Finds room for an event outside the relative's `earlier` ones. No edge of another
    /// event, in any relative, lies in an exclusive one.
    fn reserve(
        &mut self,
        lengths: Range<usize>,
        earlier: &[(Stretch, Event)],
        is_exclusive: bool,
    ) -> Option<Stretch> {
        (0..1_000).find_map(|_| {
            let (contig, start) = anywhere(&self.contigs, &mut self.random);
            let end = start + self.random.within(lengths.clone());
            let is_clear = |&edge: &usize| {
                edge.abs_diff(start).min(edge.abs_diff(end)) >= CLEARANCE
                    && !(is_exclusive && (start..end).contains(&edge))
            };
            let overlaps = |((other, range), _): &(Stretch, Event)| {
                *other == contig && range.start < end && start < range.end
            };
            let bases = &self.contigs[contig].bases;
            let fits = end < bases.len()
                && is_acgt(bases[start])
                && self.edges[contig].iter().all(is_clear)
                && !earlier.iter().any(overlaps);
            fits.then(|| {
                self.edges[contig].extend([start, end]);
                if is_exclusive {
                    self.edges[contig].extend((start..end).step_by(CLEARANCE));
                }
                (contig, start..end)
            })
        })
    }

    /// What an event puts in the place of `old`.
    fn outcome(&mut self, event: Event, mut old: Traced) -> Traced {
        match event {
            Event::Insert => {
                let length = self.random.within(1..13);
                self.sites.trace(self.random.bases(length, 0.5))
            }
            Event::Delete => Traced::default(),
            Event::CopyRepeat => {
                let (contig, range) = self.repeats[self.random.below(self.repeats.len())].clone();
                let mut bases = self.contigs[contig].bases[range].to_vec();
                bases.truncate(LONGEST_REPEAT_COPY);
                self.sites.trace(bases).on_either_strand(&mut self.random)
            }
            Event::Duplicate => Traced::join([&old, &old]),
            Event::Invert => old.reversed(),
            Event::Mask => {
                old.bases.fill(b'N');
                old
            }
        }
    }
}
