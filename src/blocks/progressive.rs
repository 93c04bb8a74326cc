//! Aligns the distinct sequences of a window along a guide tree.

use super::profile::{Model, Profile};
use crate::graph::Distances;

/// Up to this many sequences are clustered by distance. More are first halved by length, so that
/// the work stays linear in their number.
const MAX_CLUSTERED: usize = 24;

/// A distinct sequence, and one genome that has it.
pub(super) struct Allele<'a> {
    pub bases: &'a [u8],
    pub genome: u32,
}

/// `alleles` is not empty. The profile's members are numbered by their place in it.
pub(super) fn align(alleles: &[Allele], distances: &Distances, model: &Model) -> Profile {
    let mut numbers: Vec<usize> = (0..alleles.len()).collect();
    if numbers.len() > MAX_CLUSTERED {
        numbers.sort_by_key(|&number| (alleles[number].bases.len(), alleles[number].bases));
    }
    align_subset(alleles, &numbers, distances, model)
}

fn align_subset(
    alleles: &[Allele],
    numbers: &[usize],
    distances: &Distances,
    model: &Model,
) -> Profile {
    let distance = |a: usize, b: usize| distances.between(alleles[a].genome, alleles[b].genome);
    if numbers.len() > MAX_CLUSTERED {
        let (left, right) = numbers.split_at(numbers.len() / 2);
        let [a, b] = [left, right].map(|half| align_subset(alleles, half, distances, model));
        return a.merge(b, distance(left[0], right[0]), model);
    }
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
