//! Aligns close relatives with one another, the closest first, before anything else is aligned.
//!
//! Each lineage then goes on as one genome, its consensus. No later stage can part the bases of
//! one of its columns, or join two of them, so a pair's differences don't depend on other lineages.

mod builder;
mod copies;
mod forest;
mod kinship;
mod signature;
mod splice;
#[cfg(test)]
mod tests;

use crate::align::options::Options;
use crate::model::atlas::{gc_content, spans_for};
use crate::model::homology::{Run, compose_on_both_strands};
use crate::model::{Collection, Consensus, Letters, Member, PackedContig, PackedGenome, Progress};
use crate::search::close::align_relatives;
use crate::sequence::{Packed, Stock};
use forest::Forest;
pub(crate) use kinship::{Bond, Kinship};
use rayon::prelude::*;
use std::sync::Mutex;

/// Genomes as consensus sequences, and their differences from those.
pub(crate) struct Lineages {
    /// Each is named after its first member.
    pub consensuses: Vec<PackedGenome>,
    /// In the order of the genomes.
    pub members: Vec<Member>,
}

/// Some aligned genomes.
struct Clade {
    consensus: Consensus,
    /// Each one's number, and runs from all its bases to the consensus.
    members: Vec<(usize, Vec<Run>)>,
}

struct Merger<'a> {
    forest: &'a Forest,
    /// Each is taken out, and so freed, when its lineage is done.
    genomes: Vec<Mutex<Option<PackedGenome>>>,
    stock: Stock,
    both_strands: bool,
    gc_content: f64,
    progress: &'a dyn Progress,
}

/// The options that restrict what is aligned, to the references' sequence or to single diagonals,
/// leave every genome a lineage of its own.
pub(crate) fn align(
    Collection { genomes, stock }: Collection,
    options: &Options,
    progress: &dyn Progress,
) -> Lineages {
    let count = genomes.len();
    let forest = if options.leftovers && !options.gap_free {
        Forest::of_relatives(&Kinship::of_genomes(&genomes, progress))
    } else {
        Forest::unrelated(count)
    };
    progress.stage("aligning relatives", (count - forest.roots.len()) as u64);
    let merger = Merger {
        forest: &forest,
        gc_content: gc_content(genomes[0].sequences()),
        stock,
        genomes: genomes
            .into_iter()
            .map(|genome| Mutex::new(Some(genome)))
            .collect(),
        both_strands: !options.forward_only,
        progress,
    };
    let roots = forest.roots.par_iter().with_max_len(1).enumerate();
    let done = roots.map(|(lineage, &root)| merger.finish(lineage, root));
    let (consensuses, members): (Vec<_>, Vec<_>) = done.unzip();
    let mut members: Vec<(usize, Member)> = members.into_iter().flatten().collect();
    members.sort_unstable_by_key(|(genome, _)| *genome);
    Lineages {
        consensuses,
        members: members.into_iter().map(|(_, member)| member).collect(),
    }
}

impl Merger<'_> {
    fn take(&self, genome: usize) -> PackedGenome {
        let taken = self.genomes[genome]
            .lock()
            .ok()
            .and_then(|mut slot| slot.take());
        taken.expect("a genome is in one lineage")
    }

    /// A lineage's consensus, and its members with their numbers.
    fn finish(&self, lineage: usize, root: usize) -> (PackedGenome, Vec<(usize, Member)>) {
        if self.forest.nodes[root].children.is_none() {
            let mut genome = self.take(root);
            let mut member = Member::new(&genome, lineage);
            let contigs = genome.contigs.iter_mut().map(|contig| &mut contig.bases);
            member.set_runs(self.turn(contigs.collect()));
            return (genome, vec![(root, member)]);
        }
        let Clade { consensus, members } = self.merge(root);
        let (consensus, onwards) = copies::set_aside_spare_copies(consensus);
        let describe = |(number, runs): (usize, Vec<Run>)| {
            let genome = self.take(number);
            let mut member = Member::new(&genome, lineage);
            member.set_runs(compose_on_both_strands(&runs, &onwards));
            member.set_differences(&genome, &consensus);
            (number, member)
        };
        let members: Vec<(usize, Member)> = members.into_par_iter().map(describe).collect();
        let first = members.iter().min_by_key(|(number, _)| number);
        let name = first.map(|(_, member)| member.name.clone());
        let contigs = consensus.into_bases().map(|bases| PackedContig {
            name: String::new(),
            bases: self.stock.pack(bases).0,
        });
        let genome = PackedGenome {
            name: name.unwrap_or_default(),
            contigs: contigs.collect(),
        };
        (genome, members)
    }

    /// Turns each contig to a strand fixed by its composition, so that ties in the alignment don't
    /// depend on the strand that the assembler happened to write. Returns runs from old to new.
    fn turn(&self, contigs: Vec<&mut Packed>) -> Vec<Run> {
        let spans = spans_for(contigs.iter().map(|bases| bases.len()));
        let turn = |(bases, span): (&mut Packed, std::ops::Range<i64>)| {
            let [a, c, g, t] = bases.composition();
            let is_turned = self.both_strands && (a + g, a) < (t + c, t);
            if is_turned {
                bases.turn();
            }
            let start = if is_turned { -span.end } else { span.start };
            Run::new(span.start, start, bases.len() as i64)
        };
        contigs.into_iter().zip(spans).map(turn).collect()
    }

    fn leaf(&self, genome: usize) -> Clade {
        let slot = self.genomes[genome]
            .lock()
            .expect("no panic holds the lock");
        let contigs = slot.iter().flat_map(|genome| &genome.contigs);
        let mut contigs: Vec<Packed> = contigs.map(|contig| contig.bases.clone()).collect();
        let runs = self.turn(contigs.iter_mut().collect());
        let letters = contigs.into_iter().map(|bases| Letters {
            depths: vec![1; bases.len()],
            bases: bases.into_vec(),
        });
        Clade {
            consensus: Consensus::new(letters.collect()),
            members: vec![(genome, runs)],
        }
    }

    /// Follows the larger children in a loop and recurses into the smaller ones, so the recursion
    /// is shallow, and few consensuses are held at a time.
    fn merge(&self, mut node: usize) -> Clade {
        let mut smaller = Vec::new();
        while let Some([larger, other]) = self.forest.nodes[node].children {
            smaller.push(other);
            node = larger;
        }
        let mut next = || smaller.pop().map(|node| self.merge(node));
        let (first, mut waiting) = rayon::join(|| self.leaf(node), &mut next);
        let mut consensus = first.consensus;
        // Each step's new members, and the runs to its consensus from the one before.
        let mut steps = vec![(first.members, Vec::new())];
        while let Some(clade) = waiting {
            let merge = || {
                let sides = [&clade.consensus, &consensus];
                let chains =
                    align_relatives(sides[0], sides[1], self.gc_content, self.both_strands);
                splice::splice(sides, &chains)
            };
            let ((merged, [added, kept]), following) = rayon::join(merge, &mut next);
            steps.push((moved(clade.members, &added).collect(), kept));
            (consensus, waiting) = (merged, following);
            self.progress.advance(1);
        }
        let spans = consensus.spans().iter();
        let mut to_last: Vec<Run> = spans
            .map(|s| Run::new(s.start, s.start, s.end - s.start))
            .collect();
        let mut members = Vec::new();
        for (added, kept) in steps.into_iter().rev() {
            members.extend(moved(added, &to_last));
            to_last = compose_on_both_strands(&kept, &to_last);
        }
        Clade { consensus, members }
    }
}

fn moved(
    members: Vec<(usize, Vec<Run>)>,
    onwards: &[Run],
) -> impl Iterator<Item = (usize, Vec<Run>)> {
    let members = members.into_iter();
    members.map(|(genome, runs)| (genome, compose_on_both_strands(&runs, onwards)))
}
