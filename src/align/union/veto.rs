//! Keeps apart the columns that would give two relatives a difference which they don't have.
//!
//! Each part has settled its repeats and indels by itself. Where two parts differ in that, columns
//! that suit one pair of relatives misalign another.

use super::pairing::Pairing;
use crate::formats::maf::is_known;
use crate::model::homology::{Run, compose_on_both_strands, inverted, runs_within_query};
use crate::model::intervals::IntervalSet;
use rayon::prelude::*;

/// An envoy is checked against so many of its nearest relatives. The others agree with those.
const RELATIVES: usize = 3;

/// `tiles` lead from the columns of the part with these `envoys` to the weave's.
pub(super) fn without_false_snps(pairing: &Pairing, envoys: &[usize], tiles: Vec<Run>) -> Vec<Run> {
    let vetoed: Vec<i64> = envoys
        .par_iter()
        .flat_map_iter(|&envoy| false_columns(pairing, envoy, &tiles))
        .collect();
    let vetoed: IntervalSet = vetoed
        .into_iter()
        .map(|column| column..column + 1)
        .collect();
    let kept = |tile: Run| {
        vetoed
            .free_parts(&tile.query_span())
            .into_iter()
            .map(move |part| tile.within_query(&part))
    };
    tiles.into_iter().flat_map(kept).collect()
}

/// The part's columns in which the tiles pair a base of `envoy` with another base of a relative,
/// which their own alignment does not.
fn false_columns(pairing: &Pairing, envoy: usize, tiles: &[Run]) -> Vec<i64> {
    let Pairing {
        parts,
        bridge,
        weave,
        ..
    } = pairing;
    let relatives = pairing
        .placed
        .iter()
        .copied()
        .filter(|&other| bridge.lineage(other) == bridge.lineage(envoy));
    let relatives = pairing.by_distance(envoy, relatives);
    if relatives.is_empty() {
        return Vec::new();
    }
    let whole = |genome: usize| {
        let contigs = parts.genomes[genome].contigs.iter();
        Vec::from_iter(contigs.flat_map(|(_, span)| parts.runs_of(genome, span)))
    };
    let (own, mut columns) = (whole(envoy), Vec::new());
    let woven = compose_on_both_strands(&own, tiles);
    for (_, relative) in relatives.into_iter().take(RELATIVES) {
        let exact = bridge.between_relatives(envoy, relative);
        let theirs = weave.follow(parts.genomes[relative].part, &whole(relative));
        let mut theirs = inverted(&theirs);
        // With duplications, the first copy in a column stands for all.
        theirs.dedup_by(|next, kept| next.query < kept.query_end());
        for run in compose_on_both_strands(&woven, &theirs) {
            let agrees = |part: Run| part == run;
            if runs_within_query(&exact, run.query_span()).any(agrees) {
                continue;
            }
            let (a, b) = (
                parts.bases(envoy, &run.query_span()),
                parts.bases(relative, &run.target_span()),
            );
            for (offset, (&a, &b)) in (0..).zip(a.iter().zip(&b)) {
                let pair = Run::new(run.query + offset, run.target + offset, 1);
                if a != b
                    && is_known(a)
                    && is_known(b)
                    && runs_within_query(&exact, pair.query_span()).next() != Some(pair)
                {
                    columns
                        .extend(runs_within_query(&own, pair.query_span()).map(|run| run.target));
                }
            }
        }
    }
    columns
}
