//! Grows a random tree and mutates a genome along it.

use super::truth::{History, Insertion, Placement};
use super::{Contig, Genome, Random, Settings, Simulation, reverse_complement};
use std::ops::Range;

/// Bases that descend from consecutive sites.
#[derive(Clone, Copy)]
struct Run {
    /// Its start in the sequence.
    position: usize,
    length: usize,
    /// Its lowest site, which is its last base if `reverse`.
    site: usize,
    reverse: bool,
    /// The first site of the island that it belongs to.
    island: Option<usize>,
}

#[derive(Clone, Default)]
struct Sequence {
    bases: Vec<u8>,
    runs: Vec<Run>,
}

impl Sequence {
    fn len(&self) -> usize {
        self.bases.len()
    }

    fn run_index(&self, position: usize) -> usize {
        (self.runs).partition_point(|run| run.position + run.length <= position)
    }

    fn append(&mut self, source: &Self, range: Range<usize>) {
        for run in &source.runs[source.run_index(range.start)..] {
            let run_end = run.position + run.length;
            let (start, end) = (run.position.max(range.start), run_end.min(range.end));
            if start >= end {
                break;
            }
            let skipped = match run.reverse {
                false => start - run.position,
                true => run_end - end,
            };
            self.runs.push(Run {
                position: self.len() + start - range.start,
                length: end - start,
                site: run.site + skipped,
                ..*run
            });
        }
        self.bases.extend_from_slice(&source.bases[range]);
    }

    fn slice(&self, range: Range<usize>) -> Self {
        let mut part = Self::default();
        part.append(self, range);
        part
    }

    fn replace(&mut self, range: Range<usize>, with: &Self) {
        let mut changed = self.slice(0..range.start);
        changed.append(with, 0..with.len());
        changed.append(self, range.end..self.len());
        *self = changed;
    }

    fn reversed(mut self) -> Self {
        self.bases = reverse_complement(&self.bases);
        self.runs.reverse();
        for run in &mut self.runs {
            run.position = self.bases.len() - run.position - run.length;
            run.reverse = !run.reverse;
        }
        self
    }
}

#[derive(Clone, Copy)]
enum Event {
    GainIsland,
    LoseIsland,
    Invert,
    Translocate,
    CopyRepeat,
}

struct Evolution<'a> {
    settings: &'a Settings,
    random: Random,
    repeat: Vec<u8>,
    /// The events of the branches yet to be walked.
    events: Vec<Vec<Event>>,
    /// The numbers of the genomes yet to be made, shuffled so that names say nothing of the tree.
    numbers: Vec<usize>,
    genomes: Vec<Genome>,
    history: History,
}

pub(super) fn evolve(settings: &Settings) -> Simulation {
    let mut random = Random::new(settings.seed);
    let mut events = vec![Vec::new(); 2 * settings.genomes - 2];
    for (event, count) in [
        (Event::LoseIsland, settings.islands_lost),
        (Event::GainIsland, settings.islands_gained),
        (Event::CopyRepeat, settings.repeats),
        (Event::Invert, settings.inversions),
        (Event::Translocate, settings.translocations),
    ] {
        for _ in 0..count {
            let branch = random.below(events.len());
            events
                .get_mut(branch)
                .into_iter()
                .for_each(|list| list.push(event));
        }
    }
    let mut numbers: Vec<usize> = (0..settings.genomes).collect();
    random.shuffle(&mut numbers);
    let mut evolution = Evolution {
        settings,
        repeat: random.bases(settings.repeat_length.max(1), settings.gc),
        random,
        events,
        numbers,
        genomes: Vec::new(),
        history: History::default(),
    };

    let bases = evolution.random.bases(settings.length, settings.gc);
    let mut root = evolution.new_sites(bases, None);
    for _ in 0..settings.repeats {
        evolution.apply(Event::CopyRepeat, &mut root);
    }
    let tree = evolution.descend(root, settings.genomes, settings.divergence / 2.0) + ";";
    evolution.genomes.sort_by(|a, b| a.name.cmp(&b.name));
    Simulation {
        genomes: evolution.genomes,
        tree,
        history: evolution.history,
    }
}

impl Evolution<'_> {
    /// Makes the `leaves` genomes that lie `height` below a node, and returns their subtree.
    fn descend(&mut self, sequence: Sequence, leaves: usize, height: f64) -> String {
        if leaves == 1 {
            return self.assemble(sequence);
        }
        let left = self.random.within(1..leaves);
        let [left, right] = [left, leaves - left].map(|leaves| {
            let remaining = match leaves {
                1 => 0.0,
                _ => height * (0.5 + 0.4 * self.random.fraction()),
            };
            let branch = height - remaining;
            let mut child = self.with_indels(&sequence, branch * self.settings.indels);
            self.substitute(&mut child.bases, branch);
            for event in self.events.pop().expect("one list per branch") {
                self.apply(event, &mut child);
            }
            format!("{}:{branch:.8}", self.descend(child, leaves, remaining))
        });
        format!("({left},{right})")
    }

    /// Felsenstein's 1981 model: a hit draws the base anew, which keeps the GC content.
    fn substitute(&mut self, bases: &mut [u8], distance: f64) {
        let gc = self.settings.gc;
        let rate = distance / (1.0 - (gc * gc + (1.0 - gc) * (1.0 - gc)) / 2.0);
        let mut position = self.random.wait(rate);
        while let Some(base) = bases.get_mut(position as usize) {
            *base = self.random.base(gc);
            position += self.random.wait(rate);
        }
    }

    fn with_indels(&mut self, parent: &Sequence, rate: f64) -> Sequence {
        const MEAN_EXTRA_LENGTH: f64 = 3.0;
        let mut child = Sequence::default();
        let mut copied = 0usize;
        loop {
            let position = (copied + 1).saturating_add(self.random.wait(rate) as usize);
            child.append(parent, copied..position.min(parent.len()));
            if position >= parent.len() {
                return child;
            }
            copied = position;
            let length = 1 + self.random.wait(1.0 / MEAN_EXTRA_LENGTH) as usize;
            if self.random.chance(0.5) {
                copied = parent.len().min(position + length);
            } else {
                let bases = self.random.bases(length, self.settings.gc);
                let inserted = self.new_sites(bases, Some((parent, position)));
                child.append(&inserted, 0..length);
            }
        }
    }

    /// Numbers new bases, which are to go before `position` (at least 1) of a sequence.
    fn new_sites(&mut self, bases: Vec<u8>, place: Option<(&Sequence, usize)>) -> Sequence {
        let sites = self.history.sites..self.history.sites + bases.len();
        self.history.sites = sites.end;
        let mut run = Run {
            position: 0,
            length: bases.len(),
            site: sites.start,
            reverse: false,
            island: None,
        };
        let mut cut = None;
        if let Some((host, position)) = place {
            let left = host.runs[host.run_index(position - 1)];
            (run.reverse, run.island) = (left.reverse, left.island);
            cut = Some(match left.reverse {
                false => left.site + (position - left.position),
                true => left.site + (left.position + left.length - position),
            });
        }
        self.history.insertions.push(Insertion { sites, cut });
        let runs = vec![run];
        Sequence { bases, runs }
    }

    fn apply(&mut self, event: Event, sequence: &mut Sequence) {
        let position = 1 + self.random.below(sequence.len());
        match event {
            Event::GainIsland => {
                let length = self.random.about(self.settings.island_length);
                let bases = self.random.bases(length, self.settings.gc);
                let mut island = self.new_sites(bases, Some((sequence, position)));
                island.runs[0].island = Some(island.runs[0].site);
                sequence.replace(position..position, &island);
            }
            Event::LoseIsland => {
                let islands: Vec<_> = sequence.runs.iter().filter_map(|run| run.island).collect();
                if !islands.is_empty() {
                    let lost = Some(self.random.pick(&islands));
                    let mut rest = Sequence::default();
                    for run in sequence.runs.iter().filter(|run| run.island != lost) {
                        rest.append(sequence, run.position..run.position + run.length);
                    }
                    if rest.len() > 0 {
                        *sequence = rest;
                    }
                }
            }
            Event::CopyRepeat => {
                let bases = match self.random.chance(0.5) {
                    false => self.repeat.clone(),
                    true => reverse_complement(&self.repeat),
                };
                let copy = self.new_sites(bases, Some((sequence, position)));
                sequence.replace(position..position, &copy);
            }
            Event::Invert => {
                let range = self.stretch(sequence, self.settings.rearrangement_length);
                sequence.replace(range.clone(), &sequence.slice(range).reversed());
            }
            Event::Translocate => {
                let range = self.stretch(sequence, self.settings.rearrangement_length);
                let moved = sequence.slice(range.clone());
                sequence.replace(range, &Sequence::default());
                let target = self.random.below(sequence.len() + 1);
                sequence.replace(target..target, &moved);
            }
        }
    }

    fn stretch(&mut self, sequence: &Sequence, mean_length: usize) -> Range<usize> {
        let length = self.random.about(mean_length).min(sequence.len() / 2);
        let start = self.random.below(sequence.len() - length + 1);
        start..start + length
    }

    /// Masks and cuts a leaf's sequence as an assembler would, and returns the genome's name.
    fn assemble(&mut self, mut sequence: Sequence) -> String {
        const MEAN_N_RUN: usize = 100;
        let genome = self.numbers.pop().expect("one number per leaf");
        let width = self.settings.genomes.to_string().len();
        let name = format!("g{:0width$}", genome + 1);
        for _ in 0..self.settings.n_runs {
            let range = self.stretch(&sequence, MEAN_N_RUN);
            sequence.bases[range].fill(b'N');
        }

        let mut cuts = vec![0, sequence.len()];
        cuts.extend((1..self.settings.contigs).map(|_| self.random.below(sequence.len())));
        cuts.sort_unstable();
        cuts.dedup();
        let mut ranges: Vec<_> = cuts.windows(2).map(|pair| pair[0]..pair[1]).collect();
        self.random.shuffle(&mut ranges);

        let is_draft = self.settings.contigs > 1;
        let mut contigs = Vec::new();
        for (contig, range) in ranges.into_iter().enumerate() {
            let mut part = sequence.slice(range);
            if is_draft && self.random.chance(0.5) {
                part = part.reversed();
            }
            let placements = part.runs.iter().map(|run| Placement {
                genome,
                contig,
                sites: run.site..run.site + run.length,
                reverse: run.reverse,
                start: match run.reverse {
                    false => run.position,
                    true => part.len() - run.position - run.length,
                },
            });
            self.history.placements.extend(placements);
            contigs.push(Contig {
                name: match is_draft {
                    false => name.clone(),
                    true => format!("c{}", contig + 1),
                },
                bases: part.bases,
            });
        }
        self.genomes.push(Genome {
            name: name.clone(),
            contigs,
        });
        name
    }
}
