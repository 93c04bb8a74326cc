//! Neighbour joining (Saitou and Nei), exact, with a bound that spares most of the search.
//!
//! Each step joins the clusters with the least `d(a, b) - u(a) - u(b)`, where `u` is a cluster's
//! summed distance to the others divided by their number less two. Each row keeps a lower bound on
//! its least `d(a, b) - u(b)`, lowered after each step by the most that any `u` rose. Only rows
//! whose bound could win are searched again.

use super::tree::Tree;
use super::triangle::Triangle;
use crate::model::Progress;

struct Clusters {
    distances: Triangle<f64>,
    /// The rows still in use, ascending.
    live: Vec<usize>,
    sums: Vec<f64>,
    /// `u`. Minus infinity for a row out of use, so that no search picks it.
    offsets: Vec<f64>,
    bounds: Vec<f64>,
}

/// Needs two items or more. Each pair of them is a step of the progress.
pub(crate) fn join(distances: Triangle<f64>, progress: &dyn Progress) -> Tree {
    let tips = distances.size();
    let mut clusters = Clusters::new(distances);
    let mut nodes: Vec<usize> = (0..tips).collect();
    let mut branches = Vec::new();
    for parent in tips..2 * tips - 2 {
        let (a, b) = clusters.closest();
        let distance = clusters.distances[(a, b)];
        // Noise can make a length negative; its sibling then makes up for it.
        let length = (distance + clusters.offsets[a] - clusters.offsets[b]) / 2.0;
        let length = length.min(distance).max(0.0);
        branches.push((parent, nodes[a], length));
        branches.push((parent, nodes[b], (distance - length).max(0.0)));
        nodes[b] = parent;
        clusters.merge(a, b);
        progress.advance(clusters.live.len() as u64);
    }
    let (a, b) = (clusters.live[0], clusters.live[1]);
    branches.push((nodes[a], nodes[b], clusters.distances[(a, b)].max(0.0)));
    Tree::new(tips, &branches)
}

impl Clusters {
    fn new(distances: Triangle<f64>) -> Self {
        let size = distances.size();
        let mut sums = vec![0.0; size];
        for a in 0..size {
            for (sum, distance) in sums.iter_mut().zip(distances.row(a)) {
                *sum += distance;
            }
            sums[a] += distances.row(a).iter().sum::<f64>();
        }
        Self {
            distances,
            live: (0..size).collect(),
            offsets: sums.iter().map(|sum| sum / (size as f64 - 2.0)).collect(),
            sums,
            bounds: vec![f64::NEG_INFINITY; size],
        }
    }

    /// The pair to join, the higher row first.
    fn closest(&mut self) -> (usize, usize) {
        let promise = |this: &Self, row: usize| this.bounds[row] - this.offsets[row];
        let rows = || self.live[1..].iter().copied();
        let likeliest = rows().min_by(|&a, &b| promise(self, a).total_cmp(&promise(self, b)));
        let mut best_row = likeliest.expect("three clusters or more are left");
        self.bounds[best_row] = self.search(best_row);
        let mut best = promise(self, best_row);
        for index in 1..self.live.len() {
            let row = self.live[index];
            if promise(self, row) < best {
                self.bounds[row] = self.search(row);
                if promise(self, row) < best {
                    (best_row, best) = (row, promise(self, row));
                }
            }
        }
        let mut cells = self.distances.row(best_row).iter().zip(&self.offsets);
        let partner =
            cells.position(|(distance, offset)| distance - offset == self.bounds[best_row]);
        (
            best_row,
            partner.expect("the bound is one of the row's values"),
        )
    }

    /// The least `d(row, b) - u(b)`, in lanes so that it vectorises.
    fn search(&self, row: usize) -> f64 {
        let (distances, rest) = self.distances.row(row).as_chunks::<8>();
        let (offsets, rest_offsets) = self.offsets[..row].as_chunks::<8>();
        let mut least = [f64::INFINITY; 8];
        for (distances, offsets) in distances.iter().zip(offsets) {
            for lane in 0..8 {
                let value = distances[lane] - offsets[lane];
                least[lane] = if value < least[lane] {
                    value
                } else {
                    least[lane]
                };
            }
        }
        let rest = rest
            .iter()
            .zip(rest_offsets)
            .map(|(distance, offset)| distance - offset);
        rest.chain(least).fold(f64::INFINITY, f64::min)
    }

    /// Puts the union of both clusters in row `kept`.
    fn merge(&mut self, gone: usize, kept: usize) {
        let between = self.distances[(gone, kept)];
        self.live.retain(|&row| row != gone);
        self.offsets[gone] = f64::NEG_INFINITY;
        let scale = 1.0 / (self.live.len() as f64 - 2.0).max(1.0);
        let (mut sum, mut rise) = (0.0, f64::NEG_INFINITY);
        for &row in self.live.iter().filter(|&&row| row != kept) {
            let both = self.distances[(row, gone)] + self.distances[(row, kept)];
            let distance = (both - between) / 2.0;
            self.distances[(row, kept)] = distance;
            sum += distance;
            self.sums[row] += distance - both;
            let offset = self.sums[row] * scale;
            rise = rise.max(offset - self.offsets[row]);
            self.offsets[row] = offset;
        }
        self.sums[kept] = sum;
        self.offsets[kept] = sum * scale;
        for &row in &self.live {
            self.bounds[row] -= rise;
            if row > kept {
                let to_union = self.distances[(row, kept)] - self.offsets[kept];
                self.bounds[row] = self.bounds[row].min(to_union);
            }
        }
        self.bounds[kept] = self.search(kept);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::random::Random;

    #[test]
    fn each_step_joins_a_pair_that_a_full_search_would() {
        let mut random = Random::new(5);
        for round in 0..60 {
            // Few distinct values give many ties.
            let values = [3, 1000][round % 2];
            let size = 3 + random.below(40);
            let distances = Triangle::from_fn(size, |_, _| random.below(values) as f64);
            let mut clusters = Clusters::new(distances);
            while clusters.live.len() > 2 {
                let (a, b) = clusters.closest();
                let (live, distances) = (&clusters.live, &clusters.distances);
                let others = |a: usize| live.iter().copied().filter(move |&b| b != a);
                let sum = |a: usize| others(a).map(|b| distances[(a, b)]).sum::<f64>();
                let criterion =
                    |a, b| (live.len() as f64 - 2.0) * distances[(a, b)] - sum(a) - sum(b);
                let all = live
                    .iter()
                    .flat_map(|&a| others(a).map(move |b| criterion(a, b)));
                assert!(criterion(a, b) <= all.fold(f64::INFINITY, f64::min) + 1e-6);
                clusters.merge(a, b);
            }
        }
    }

    #[test]
    fn recovers_a_tree_from_its_own_distances() {
        let mut random = Random::new(6);
        for tips in 3..40 {
            let mut distances = Triangle::from_fn(tips, |_, _| 0.0);
            let mut clusters: Vec<Vec<usize>> = (0..tips).map(|tip| vec![tip]).collect();
            while clusters.len() > 1 {
                let mut union = Vec::new();
                for _ in 0..2 {
                    let below = clusters.swap_remove(random.below(clusters.len()));
                    let length = 1.0 + random.below(9) as f64;
                    for other in (0..tips).filter(|tip| !below.contains(tip)) {
                        below
                            .iter()
                            .for_each(|&tip| distances[(tip, other)] += length);
                    }
                    union.extend(below);
                }
                clusters.push(union);
            }
            let tree = join(distances.clone(), &());
            let ancestors =
                |tip: usize| std::iter::successors(Some(tip), |&node| tree.nodes[node].parent);
            let apart = |a: usize, b: usize| -> f64 {
                let own = ancestors(a).filter(|&node| ancestors(b).all(|other| other != node));
                own.map(|node| tree.nodes[node].length).sum()
            };
            for (a, b) in (0..tips).flat_map(|a| (0..a).map(move |b| (a, b))) {
                assert!((apart(a, b) + apart(b, a) - distances[(a, b)]).abs() < 1e-9);
            }
        }
    }
}
