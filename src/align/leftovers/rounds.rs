//! Indexes one representative of each long unanchored stretch, and anchors the others on them.

use crate::align::context::{MAX_BATCH, MIN_STRETCH, Search};
use crate::align::validation::AlignError;
use crate::model::Routes;
use crate::model::atlas::{Span, length};
use crate::model::homology::{Homology, LONGER_THAN_REPEATS, aligned_len, sort_best_first};
use crate::model::intervals::IntervalSet;
use crate::sequence::sketch::{sketch, stride};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// Bounds the time. What is still open then is left to the spaced words.
const MAX_ROUNDS: u64 = 12;
/// The rounds end with one that anchors less than so many times what it indexed. What is left then
/// is in few genomes each, and the spaced words find it.
const POPULAR: i64 = 2;
/// One word in 64, which gives a stretch of a few kilobases dozens.
const SKETCH_RARITY: u32 = 3;

/// One word in so many must be shared. At 5% divergence, a third of the words survive.
const WORDS_PER_SHARED: usize = 3;

pub(super) fn align_in_rounds(search: &Search, routes: &mut Routes) -> Result<(), AlignError> {
    let mut indexed = IntervalSet::default();
    for _ in 0..MAX_ROUNDS {
        let (mut representatives, queries) = plan_round(search, routes, &indexed);
        search
            .progress
            .stage("anchoring leftovers", queries.len() as u64);
        if queries.is_empty() {
            break;
        }
        representatives.sort_unstable_by_key(|stretch| stretch.start);
        representatives
            .iter()
            .for_each(|stretch| indexed.insert(stretch));
        let indexed_bases: i64 = representatives.iter().map(length).sum();
        let index = search.suffix_index(&representatives)?;
        let map = |query| {
            search.progress.advance(1);
            search.mapper.map_exact(query, &index)
        };
        let mut found: Vec<Homology> = queries.par_iter().flat_map_iter(map).collect();
        let order = routes.order(search.atlas);
        found.retain(|homology| {
            search.trusts(homology) || routes.is_positional(search.atlas, &order, &homology.runs)
        });
        sort_best_first(&mut found);
        routes.move_founders(
            search.atlas,
            &order,
            found.iter().map(|homology| &homology.runs[..]),
        );
        let anchored: i64 = found
            .iter()
            .map(|homology| aligned_len(&homology.runs))
            .sum();
        if anchored < POPULAR * indexed_bases && !search.options.gap_free {
            break;
        }
    }
    Ok(())
}

/// Splits the open stretches into those to index and those to anchor on them. A stretch is
/// anchored if earlier ones of other genomes hold enough of its words, and indexed if one that is
/// anchored needs it. Stretches that have been `indexed` before are left out, so the rounds end.
fn plan_round(search: &Search, routes: &Routes, indexed: &IntervalSet) -> (Vec<Span>, Vec<Span>) {
    let atlas = search.atlas;
    let shared = routes.shared_founders();
    let worthwhile = |stretch: &Span| match search.options.gap_free {
        true => MIN_STRETCH,
        false => LONGER_THAN_REPEATS.min(length(&atlas.contig_at(stretch.start).span) / 2),
    };
    let mut open = routes.founder_stretches(atlas);
    open.retain(|stretch| {
        length(stretch) >= worthwhile(stretch).max(MIN_STRETCH)
            && !search.is_reference(stretch.start)
            && !indexed.overlaps(stretch)
    });
    open.sort_by_cached_key(|stretch| (!shared.overlaps(stretch), Reverse(length(stretch))));
    let sketch_stretch = |stretch| sketch([&atlas.bases(stretch)[..]], SKETCH_RARITY);
    let sketches: Vec<Vec<u64>> = open.par_iter().map(sketch_stretch).collect();

    let mut holder: FxHashMap<u64, usize> = FxHashMap::default();
    let mut needed = vec![false; open.len()];
    let (mut queries, mut batch) = (Vec::new(), 0);
    for (index, (stretch, words)) in open.iter().zip(&sketches).enumerate() {
        let genome = &atlas.genomes[atlas.genome_at(stretch.start)].span;
        let holders = words.iter().filter_map(|word| holder.get(word).copied());
        let mut holders: Vec<usize> = holders
            .filter(|&h| !genome.contains(&open[h].start))
            .collect();
        holders.sort_unstable();
        let enough =
            (worthwhile(stretch) as usize / stride(SKETCH_RARITY) as usize / WORDS_PER_SHARED)
                .max(1);
        let mut anchored = false;
        for hits in holders
            .chunk_by(|a, b| a == b)
            .filter(|hits| hits.len() >= enough)
        {
            let partner = hits[0];
            let added = if needed[partner] {
                0
            } else {
                length(&open[partner])
            };
            if !shared.overlaps(stretch) && (batch == 0 || batch + added <= MAX_BATCH) {
                (needed[partner], anchored) = (true, true);
                batch += added;
            }
        }
        if anchored {
            queries.push(stretch.clone());
        } else {
            for &word in words {
                holder.entry(word).or_insert(index);
            }
        }
    }
    let representatives = open.into_iter().zip(needed).filter(|(_, needed)| *needed);
    (
        representatives.map(|(stretch, _)| stretch).collect(),
        queries,
    )
}
