//! Aligns the distinct sequences of a window.

use super::likelihood::Model;
use super::profile::Profile;
use crate::model::Distances;
use crate::model::atlas::Span;
use crate::model::homology::{Run, compose, push_run, slice};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Up to this many sequences are aligned along a guide tree. Of more, so many form a profile that
/// the others are added to, which keeps the work linear in their number.
const MAX_CLUSTERED: usize = 24;
/// Insertions within insertions are aligned this deep, which bounds the recursion.
const MAX_NESTING: u32 = 4;

/// A window's sequences, with each distinct one stored once.
#[derive(Default)]
pub(super) struct Alleles<'a> {
    distinct: Vec<Allele<'a>>,
    numbers: FxHashMap<&'a [u8], usize>,
}

struct Allele<'a> {
    bases: &'a [u8],
    /// The first genome that has it.
    genome: u32,
    copies: usize,
}

/// For each allele by its number, runs from its offsets to the columns.
#[derive(Default)]
pub(super) struct Aligned {
    pub width: i64,
    pub runs: Vec<Vec<Run>>,
}

impl<'a> Alleles<'a> {
    /// Returns the allele's number. `bases` is not empty.
    pub fn add(&mut self, bases: &'a [u8], genome: u32) -> usize {
        let number = *self.numbers.entry(bases).or_insert(self.distinct.len());
        if number == self.distinct.len() {
            self.distinct.push(Allele {
                bases,
                genome,
                copies: 0,
            });
        }
        self.distinct[number].copies += 1;
        number
    }

    pub fn align(&self, distances: &Distances, model: &Model) -> Aligned {
        self.align_nested(distances, model, 0)
    }

    fn align_nested(&self, distances: &Distances, model: &Model, nesting: u32) -> Aligned {
        let alleles = &self.distinct[..];
        let mut aligned = Aligned {
            width: 0,
            runs: vec![Vec::new(); alleles.len()],
        };
        if alleles.len() <= 1 || nesting > MAX_NESTING {
            for (runs, allele) in aligned.runs.iter_mut().zip(alleles) {
                runs.push(Run::new(0, aligned.width, allele.bases.len() as i64));
                aligned.width += allele.bases.len() as i64;
            }
            return aligned;
        }
        let mut numbers: Vec<usize> = (0..alleles.len()).collect();
        if alleles.len() > MAX_CLUSTERED {
            numbers.sort_by_key(|&number| Reverse(alleles[number].copies));
        }
        let (common, rare) = numbers.split_at(alleles.len().min(MAX_CLUSTERED));
        let core = cluster(alleles, common, distances, model);
        for &number in rare {
            let allele = &alleles[number];
            let divergence = distances.between(allele.genome, alleles[common[0]].genome);
            aligned.runs[number] =
                Profile::of_sequence(number, allele.bases, model).align(&core, divergence, model);
        }
        aligned.width = core.width();
        for (number, runs) in core.members {
            aligned.runs[number] = runs;
        }
        if !rare.is_empty() {
            self.place_insertions(&mut aligned, |site| {
                site.align_nested(distances, model, nesting + 1)
            });
        }
        aligned
    }

    /// Makes columns for the bases that have none, aligning those that stand at one place.
    fn place_insertions(&self, aligned: &mut Aligned, align: impl Fn(&Alleles) -> Aligned) {
        // By the column that they precede: the inserted sequences, and whose they are.
        let mut sites: BTreeMap<i64, (Alleles, Vec<_>)> = BTreeMap::new();
        for (number, (allele, runs)) in self.distinct.iter().zip(&aligned.runs).enumerate() {
            let mut done = Run::new(0, 0, 0);
            for &run in runs
                .iter()
                .chain([&Run::new(allele.bases.len() as i64, aligned.width, 0)])
            {
                let inserted: Span = done.query_end()..run.query;
                if !inserted.is_empty() {
                    let (site, owners) = sites.entry(done.target_end()).or_default();
                    owners.push((
                        number,
                        inserted.start,
                        site.add(slice(allele.bases, inserted), allele.genome),
                    ));
                }
                done = run;
            }
        }
        let mut additions: Vec<Vec<Run>> = vec![Vec::new(); self.distinct.len()];
        let (mut widened, mut done, mut shift) = (Vec::new(), 0, 0);
        for (column, (site, owners)) in sites {
            push_run(&mut widened, Run::new(done, done + shift, column - done));
            let inner = align(&site);
            for (number, start, inner_number) in owners {
                let runs = inner.runs[inner_number].iter();
                additions[number].extend(runs.map(|run| run.shifted(start, column + shift)));
            }
            (done, shift) = (column, shift + inner.width);
        }
        push_run(
            &mut widened,
            Run::new(done, done + shift, aligned.width - done),
        );
        aligned.width += shift;
        for (runs, added) in aligned.runs.iter_mut().zip(additions) {
            *runs = compose(runs, &widened);
            runs.extend(added);
            runs.sort_unstable();
        }
    }
}

/// Merges the alleles with these `numbers`, the closest first.
fn cluster(alleles: &[Allele], numbers: &[usize], distances: &Distances, model: &Model) -> Profile {
    let distance = |a: usize, b: usize| distances.between(alleles[a].genome, alleles[b].genome);
    // Average linkage. Row `i` of the matrix holds the distances to the clusters before `i`.
    let leaf = |&number: &usize| Profile::of_sequence(number, alleles[number].bases, model);
    let mut clusters: Vec<Profile> = numbers.iter().map(leaf).collect();
    let row = |i: usize| {
        numbers[..i]
            .iter()
            .map(|&other| distance(numbers[i], other))
            .collect()
    };
    let mut matrix: Vec<Vec<f32>> = (0..numbers.len()).map(row).collect();
    loop {
        let pairs =
            (0..clusters.len()).flat_map(|later| (0..later).map(move |earlier| (later, earlier)));
        let Some((later, earlier)) =
            pairs.min_by(|a, b| matrix[a.0][a.1].total_cmp(&matrix[b.0][b.1]))
        else {
            return clusters.swap_remove(0);
        };
        let apart = matrix[later][earlier];
        let sizes = [earlier, later].map(|cluster| clusters[cluster].members.len() as f32);
        for other in (0..clusters.len()).filter(|&other| other != earlier && other != later) {
            let to_later = matrix[other.max(later)][other.min(later)];
            let to_earlier = &mut matrix[other.max(earlier)][other.min(earlier)];
            *to_earlier = (*to_earlier * sizes[0] + to_later * sizes[1]) / (sizes[0] + sizes[1]);
        }
        matrix.remove(later);
        for row in &mut matrix[later..] {
            row.remove(later);
        }
        let second = clusters.remove(later);
        let merged = clusters.remove(earlier).merge(second, apart, model);
        clusters.insert(earlier, merged);
    }
}
