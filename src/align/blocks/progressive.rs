//! Aligns the distinct sequences of a window, along the guide tree.

use super::guide::{Fork, GuideTree};
use super::likelihood::Model;
use super::profile::Profile;
use crate::model::homology::{Run, compose};
use rustc_hash::FxHashMap;

/// A window's sequences, with each distinct one stored once.
#[derive(Default)]
pub(super) struct Alleles<'a> {
    /// Each with the first genome that has it.
    distinct: Vec<(&'a [u8], u32)>,
    numbers: FxHashMap<&'a [u8], usize>,
}

/// For each allele by its number, runs from its offsets to the columns.
#[derive(Default)]
pub(super) struct Aligned {
    pub width: i64,
    pub runs: Vec<Vec<Run>>,
}

/// A profile's children, each with runs from its columns to the profile's. The alleles are the
/// first nodes, and each merge makes the next one.
type Merge = [(usize, Vec<Run>); 2];

impl<'a> Alleles<'a> {
    /// Returns the allele's number. `bases` is not empty.
    pub fn add(&mut self, bases: &'a [u8], genome: u32) -> usize {
        let number = *self.numbers.entry(bases).or_insert(self.distinct.len());
        if number == self.distinct.len() {
            self.distinct.push((bases, genome));
        }
        number
    }

    pub fn align(&self, tree: &GuideTree, model: &Model) -> Aligned {
        let count = self.distinct.len();
        let rank = |&(_, genome): &(&[u8], u32)| tree.ranks[genome as usize];
        let mut order: Vec<(usize, usize)> = self.distinct.iter().map(rank).zip(0..).collect();
        order.sort_unstable();
        let mut merges: Vec<Merge> = Vec::new();
        // Each node with its profile and the fork after it. The forks descend.
        let mut waiting: Vec<(usize, Profile, Option<Fork>)> = Vec::new();
        for (index, &(rank, mut node)) in order.iter().enumerate() {
            let next = order.get(index + 1).map(|next| tree.fork(rank, next.0));
            let mut profile = Profile::of_sequence(self.distinct[node].0, model);
            while let Some((earlier, sibling, Some(fork))) =
                waiting.pop_if(|(_, _, fork)| next.is_none() || *fork <= next)
            {
                let (merged, [first, second]) = sibling.merge(&profile, fork.divergence, model);
                merges.push([(earlier, first), (node, second)]);
                (node, profile) = (count + merges.len() - 1, merged);
            }
            waiting.push((node, profile, next));
        }
        let Some((root, Profile { width, .. }, _)) = waiting.pop() else {
            return Aligned::default();
        };
        let mut runs = vec![Vec::new(); root + 1];
        runs[root].push(Run::new(0, 0, width));
        for children in merges.into_iter().rev() {
            let onwards = runs.pop().unwrap_or_default();
            for (child, placement) in children {
                runs[child] = compose(&placement, &onwards);
            }
        }
        Aligned { width, runs }
    }
}
