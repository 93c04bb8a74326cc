//! Decides which of a query's chains are worth aligning, and which of their parts to keep.

use crate::model::atlas::{Span, length};
use crate::model::homology::{Homology, LONGER_THAN_REPEATS, Run, aligned_len, query_hull};
use crate::model::intervals::IntervalSet;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A chain falls into parts where both sides have this many bases unaligned: room for an inversion.
const PART_GAP: i64 = 100;

/// A shorter insertion is too short for another chain to claim.
const ISLAND_GAP: i64 = 50;
/// A stretch is taken if less than one part in so many is free; rivals seldom end at the same base.
const FREE_PARTS: i64 = 4;
/// A chain with so many free bases is worth aligning, however much of it is taken.
const WORTHWHILE_FREE: i64 = 200;
/// A copy in the same genome with so many tenths of a chain's score could as well be the ortholog.
const TWIN_TENTHS: i64 = 8;
/// So many copies with so many tenths of its score show a family of repeats.
const MIN_RIVALS: u32 = 4;
const RIVAL_TENTHS: i64 = 4;

/// The chains accepted so far. They are offered best first, in atlas positions.
#[derive(Default)]
pub(super) struct Selection {
    accepted: Vec<Accepted>,
    covered: IntervalSet,
    /// The start of each covered stretch of the query, to its end and the chain that covers it.
    owners: BTreeMap<i64, (i64, usize)>,
}

/// What tells whether one chain is a copy of another.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub target_genome: usize,
    pub anchor_score: i64,
}

struct Accepted {
    homology: Homology,
    claim: Claim,
    rivals: u32,
}

impl Selection {
    /// Whether better chains have taken most of a chain's query.
    pub fn covers(&self, chain: &[Run]) -> bool {
        let free: i64 = chain
            .iter()
            .map(|run| self.covered.free_len(&run.query_span()))
            .sum();
        free * FREE_PARTS < aligned_len(chain) && free < WORTHWHILE_FREE
    }

    /// Notes a chain that was passed over. One near-equal copy in the same genome marks the better
    /// chain as a repeat, and so do several fair ones anywhere.
    pub fn pass_over(&mut self, chain: &[Run], claim: Claim) {
        let middle = chain[chain.len() / 2];
        let at = middle.query + middle.len / 2;
        if let Some((_, &(end, owner))) = self.owners.range(..=at).next_back()
            && at < end
        {
            let owner = &mut self.accepted[owner];
            let reaches =
                |tenths: i64| claim.anchor_score * 10 >= owner.claim.anchor_score * tenths;
            let is_twin = claim.target_genome == owner.claim.target_genome && reaches(TWIN_TENTHS);
            owner.rivals += u32::from(reaches(RIVAL_TENTHS));
            owner.homology.repeated |= is_twin || owner.rivals >= MIN_RIVALS;
        }
    }

    pub fn accept(&mut self, homology: Homology, claim: Claim) {
        for island in islands(&homology.runs) {
            self.covered.insert(&island);
            self.owners
                .entry(island.start)
                .or_insert((island.end, self.accepted.len()));
        }
        self.accepted.push(Accepted {
            homology,
            claim,
            rivals: 0,
        });
    }

    /// Cuts the chains where both sides are unaligned, so that the parts compete on their own
    /// merits. A repeat that a long chain picked up inside an inversion thus gives way to it.
    pub fn into_parts(self) -> Vec<Homology> {
        let mut parts: Vec<Homology> = self
            .accepted
            .iter()
            .flat_map(|chain| parts(&chain.homology))
            .collect();
        parts.sort_by_key(|part| Reverse(part.score));
        let mut taken = IntervalSet::default();
        parts.retain(|part| {
            let hull = query_hull(&part.runs);
            let is_minor = aligned_len(&part.runs) < LONGER_THAN_REPEATS.min(part.chain_len / 2);
            let gives_way = is_minor && taken.free_len(&hull) * FREE_PARTS < length(&hull);
            islands(&part.runs).for_each(|island| taken.insert(&island));
            !gives_way
        });
        parts
    }
}

/// The stretches of the query that `runs` align, apart from short insertions.
fn islands(runs: &[Run]) -> impl Iterator<Item = Span> {
    runs.chunk_by(|a, b| b.query - a.query_end() < ISLAND_GAP)
        .map(query_hull)
}

fn parts(whole: &Homology) -> impl Iterator<Item = Homology> {
    let adjoin =
        |a: &Run, b: &Run| (b.query - a.query_end()).min(b.target - a.target_end()) < PART_GAP;
    whole.runs.chunk_by(adjoin).map(|runs| Homology {
        runs: runs.to_vec(),
        score: whole.score * aligned_len(runs) / whole.chain_len,
        ..*whole
    })
}
