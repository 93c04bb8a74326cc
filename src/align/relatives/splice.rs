//! Makes one consensus of two that have been aligned.
//!
//! The chains are strung together as the target has them. Where a contig of the target ends, the
//! query says what comes next, so drafts close one another's gaps. What only one side has stays in
//! its place if there is room for it, and otherwise becomes a contig.

use super::builder::Builder;
use crate::model::Consensus;
use crate::model::atlas::{Span, forward, length, opposite};
use crate::model::homology::{QUERY, Run, TARGET, query_hull, target_hull};
use petgraph::unionfind::UnionFind;

/// Chain `c` starts at port `2 * c`, and ends at the next.
type Port = usize;

/// Unaligned bases of one side, read away from a port.
#[derive(Clone)]
struct Filler {
    side: usize,
    span: Span,
}

/// What follows a port in the new consensus.
#[derive(Clone)]
struct Onward {
    filler: Filler,
    port: Option<Port>,
}

/// The new consensus, and for the query and the target, runs from all their columns to its own.
pub(super) fn splice(sides: [&Consensus; 2], chains: &[Vec<Run>]) -> (Consensus, [Vec<Run>; 2]) {
    let (onwards, loose) = plan(sides, chains);
    let mut builder = Builder::new(sides);
    let mut is_placed = vec![false; chains.len()];
    for chain in 0..chains.len() {
        if is_placed[chain] {
            continue;
        }
        let mut entry = 2 * chain;
        while let Some(before) = onwards[entry].as_ref().and_then(|onward| onward.port) {
            entry = before ^ 1;
        }
        if let Some(Onward { filler, .. }) = &onwards[entry] {
            builder.push_alone(filler.side, opposite(&filler.span));
        }
        let mut next = Some(entry);
        while let Some(entry) = next.take() {
            is_placed[entry / 2] = true;
            builder.push_chain(&chains[entry / 2], entry % 2 == 1);
            if let Some(Onward { filler, port }) = &onwards[entry ^ 1] {
                builder.push_alone(filler.side, filler.span.clone());
                next = *port;
            }
        }
        builder.end_contig();
    }
    for Filler { side, span } in loose {
        builder.push_alone(side, span);
        builder.end_contig();
    }
    builder.finish()
}

/// What follows each port, and the bases that found no place.
fn plan(sides: [&Consensus; 2], chains: &[Vec<Run>]) -> (Vec<Option<Onward>>, Vec<Filler>) {
    let mut onwards: Vec<Option<Onward>> = vec![None; 2 * chains.len()];
    let mut strung = UnionFind::new(chains.len());
    let away = |filler: &Filler, reversed: bool, port| Onward {
        filler: Filler {
            side: filler.side,
            span: if reversed {
                opposite(&filler.span)
            } else {
                filler.span.clone()
            },
        },
        port,
    };
    let mut rest = Vec::new();
    for (filler, ports) in [TARGET, QUERY]
        .into_iter()
        .flat_map(|s| fillers(sides[s], s, chains))
    {
        if let [Some(from), Some(to)] = ports
            && onwards[from].is_none()
            && onwards[to].is_none()
            && strung.union(from / 2, to / 2)
        {
            onwards[from] = Some(away(&filler, false, Some(to)));
            onwards[to] = Some(away(&filler, true, Some(from)));
        } else if !filler.span.is_empty() {
            rest.push((filler, ports));
        }
    }
    // Of two ways to go on from a contig's end, the longer is likelier to be real.
    rest.sort_by_key(|(filler, _)| std::cmp::Reverse(length(&filler.span)));
    let mut loose = Vec::new();
    for (filler, ports) in rest {
        let mut ends = ports.into_iter().zip([false, true]);
        match ends
            .find_map(|(port, reversed)| Some((port.filter(|&p| onwards[p].is_none())?, reversed)))
        {
            Some((port, reversed)) => onwards[port] = Some(away(&filler, reversed, None)),
            None => loose.push(filler),
        }
    }
    (onwards, loose)
}

/// What lies between the chains on one side, even if it is empty, with the ports before and after.
fn fillers(
    genome: &Consensus,
    side: usize,
    chains: &[Vec<Run>],
) -> Vec<(Filler, [Option<Port>; 2])> {
    let visit = |(index, chain): (usize, &Vec<Run>)| {
        let hull = [query_hull, target_hull][side](chain);
        (forward(&hull), 2 * index + usize::from(hull.start < 0))
    };
    let mut visits: Vec<(Span, Port)> = chains.iter().enumerate().map(visit).collect();
    visits.sort_unstable_by_key(|(hull, _)| hull.start);
    let mut visits = visits.into_iter().peekable();
    let mut found = Vec::new();
    for contig in genome.spans() {
        let (mut start, mut from) = (contig.start, None);
        while let Some((hull, entry)) = visits.next_if(|(hull, _)| hull.start < contig.end) {
            let span = start..hull.start;
            found.push((Filler { side, span }, [from, Some(entry)]));
            (start, from) = (hull.end, Some(entry ^ 1));
        }
        let span = start..contig.end;
        found.push((Filler { side, span }, [from, None]));
    }
    found
}
