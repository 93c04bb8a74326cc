//! Contracts the alignment graph. Its nodes are blocks, and an edge joins two that some genome
//! passes one after the other. Contracting the edge makes one block of them, if no genome that has
//! both disagrees and if the result is not mostly gaps.

use super::block::Block;
use crate::model::atlas::{Atlas, Span, forward, length, opposite};
use crate::model::{Progress, Row};
use petgraph::graph::{DiGraph, NodeIndex};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::VecDeque;

/// Gaps per base that a block may come to have, in rising steps so that cheap joins go first.
const GAP_BUDGETS: [f64; 6] = [0.0, 0.02, 0.06, 0.12, 0.22, MAX_GAPS_PER_BASE];
pub(crate) const MAX_GAPS_PER_BASE: f64 = 0.4;
/// A join that adds no more gaps per row than this, an ordinary indel, is made whatever the budget.
pub(crate) const FREE_GAP: i64 = 60;
/// A join never adds more gaps per row than this, or a long block's budget would swallow islands.
pub(crate) const MAX_GAP: i64 = 20_000;

/// The shorter bridges are built first.
const BRIDGE_PARTS: [i64; 2] = [4, 1];

pub(super) const PASSES: u64 = (1 + GAP_BUDGETS.len() + BRIDGE_PARTS.len()) as u64;

/// What may lie between two blocks that are joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Joining {
    /// Nothing, and both have the same genomes.
    GapFree,
    /// Indels, but no leftovers, which would be aligned with one another inside a block.
    AcrossIndels,
    /// Anything, and at last so many gaps per row beyond the budget.
    AcrossLeftovers { bridged: i64 },
}

/// How many gaps a join may add.
#[derive(Clone, Copy)]
struct Allowance {
    joining: Joining,
    budget: f64,
    /// So many per row need no budget. If they are more than an indel, the bases that lie between
    /// the blocks are expected to align with one another.
    free: i64,
}

/// A block as it was given, and its place in the joined one.
struct Node {
    founders: Vec<Span>,
    evicted: Vec<Span>,
    chain: usize,
    reversed: bool,
}

/// Which way genomes read the source, and then the target, and how many do.
struct Adjacency {
    reversed: [bool; 2],
    genomes: usize,
}

/// A row, with the ordinals of the given rows that it is made of. Along a contig, ordinals count
/// up without a break; like positions, they are negative on the reverse strand.
#[derive(Clone)]
struct Path {
    row: Row,
    ordinals: Span,
}

/// Nodes that have been joined.
#[derive(Default)]
struct Chain {
    nodes: VecDeque<NodeIndex>,
    /// By genome, then by ordinal.
    paths: Vec<Path>,
    width: i64,
}

pub(super) fn join(
    atlas: &Atlas,
    blocks: Vec<Block>,
    joining: Joining,
    progress: &dyn Progress,
) -> Vec<Block> {
    let (mut graph, mut chains) = build_graph(atlas, blocks);
    let mut open: Vec<_> = graph.edge_indices().collect();
    open.sort_by_key(|&edge| Reverse(graph[edge].genomes));
    let gap_free = Allowance {
        joining: Joining::GapFree,
        budget: 0.0,
        free: 0,
    };
    let budgeted = GAP_BUDGETS.map(|budget| (budget, FREE_GAP)).into_iter();
    let bridging = match joining {
        Joining::AcrossLeftovers { bridged } => BRIDGE_PARTS.map(|part| bridged / part),
        _ => [0; 2],
    };
    let bridging = bridging.into_iter().filter(|&free| free > FREE_GAP);
    let gapped =
        (budgeted.chain(bridging.map(|free| (0.0, free)))).map(|(budget, free)| Allowance {
            joining,
            budget,
            free,
        });
    for allowance in [gap_free]
        .into_iter()
        .chain(gapped.filter(|_| joining != Joining::GapFree))
    {
        progress.advance(1);
        // The round in which a chain last grew; an edge between unchanged chains fails again.
        let mut grown = vec![0; chains.len()];
        for round in 1.. {
            let before = open.len();
            open.retain(|&edge| {
                let edge = &graph.raw_edges()[edge.index()];
                let ends = [edge.source(), edge.target()];
                let ids = ends.map(|node| graph[node].chain);
                if ids[0] == ids[1] || ids.iter().all(|&id| grown[id] + 1 < round) {
                    return ids[0] != ids[1];
                }
                let turn = [0, 1].map(|end| graph[ends[end]].reversed != edge.weight.reversed[end]);
                let Some(kept) = contract(&mut graph, &mut chains, ids, turn, allowance) else {
                    return true;
                };
                grown[kept] = round;
                false
            });
            if open.len() == before {
                break;
            }
        }
    }
    let joined = chains.into_iter().filter(|chain| !chain.nodes.is_empty());
    joined.map(|chain| finish(&graph, chain)).collect()
}

fn build_graph(atlas: &Atlas, blocks: Vec<Block>) -> (DiGraph<Node, Adjacency>, Vec<Chain>) {
    let mut graph = DiGraph::with_capacity(blocks.len(), blocks.len());
    let mut chains = Vec::with_capacity(blocks.len());
    let mut visits: Vec<(i64, u32, u32)> = Vec::new();
    for (chain, block) in blocks.into_iter().enumerate() {
        let starts = block.rows.iter().map(|row| forward(&row.span).start);
        visits.extend(
            starts
                .zip(0..)
                .map(|(start, row)| (start, chain as u32, row)),
        );
        let node = graph.add_node(Node {
            founders: block.founders,
            evicted: block.evicted,
            chain,
            reversed: false,
        });
        chains.push(Chain {
            nodes: VecDeque::from([node]),
            paths: block
                .rows
                .into_iter()
                .map(|row| Path {
                    row,
                    ordinals: 0..0,
                })
                .collect(),
            width: block.width,
        });
    }
    visits.par_sort_unstable();

    let mut edges = FxHashMap::default();
    let (mut ordinal, mut contig_end, mut previous) = (0, 0, None);
    for (start, chain, row) in visits {
        if start >= contig_end {
            (ordinal, contig_end, previous) = (ordinal + 1, atlas.contig_at(start).span.end, None);
        }
        let path = &mut chains[chain as usize].paths[row as usize];
        let reversed = path.row.span.start < 0;
        path.ordinals = if reversed {
            -ordinal - 1..-ordinal
        } else {
            ordinal..ordinal + 1
        };
        ordinal += 1;
        if let Some((from, from_reversed)) = previous.replace((chain, reversed)) {
            // Read backwards, the same adjacency has its ends exchanged and turned.
            let key = (from, chain, [from_reversed, reversed]).min((
                chain,
                from,
                [!reversed, !from_reversed],
            ));
            let edge = *edges.entry(key).or_insert_with(|| {
                let (source, target, reversed) = key;
                graph.add_edge(
                    source.into(),
                    target.into(),
                    Adjacency {
                        reversed,
                        genomes: 0,
                    },
                )
            });
            graph[edge].genomes += 1;
        }
    }
    chains
        .par_iter_mut()
        .for_each(|chain| sort_paths(&mut chain.paths));
    (graph, chains)
}

fn sort_paths(paths: &mut [Path]) {
    paths.sort_by_key(|path| (path.row.genome, path.ordinals.start));
}

/// Joins two chains, which follow one another once those marked in `turn` are reversed. Returns
/// the chain that holds both, or `None` if they must stay apart.
fn contract(
    graph: &mut DiGraph<Node, Adjacency>,
    chains: &mut [Chain],
    ids: [usize; 2],
    turn: [bool; 2],
    allowance: Allowance,
) -> Option<usize> {
    // The chain with more nodes stays as it lies, so a node is moved only log n times.
    let big = usize::from(chains[ids[1]].nodes.len() > chains[ids[0]].nodes.len());
    let (kept, moved) = (ids[big], ids[1 - big]);
    let (turn_moved, moved_follows) = (turn[0] != turn[1], (big == 0) != turn[big]);
    let turned = turn_moved.then(|| turned(&chains[moved].paths));
    let (ours, theirs) = (
        &chains[kept].paths,
        turned.as_ref().unwrap_or(&chains[moved].paths),
    );
    let (paths, [indels, leftovers, longest]) = if moved_follows {
        follow(ours, theirs)
    } else {
        follow(theirs, ours)
    }?;

    let leftovers = if allowance.free > FREE_GAP {
        longest
    } else {
        leftovers
    };
    let width = chains[kept].width + indels + leftovers + chains[moved].width;
    let bases = |paths: &[Path]| paths.iter().map(|path| length(&path.row.span)).sum::<i64>();
    let gaps = |paths: &[Path], width: i64| width * paths.len() as i64 - bases(paths);
    let total = gaps(&paths, width);
    let added = total - gaps(ours, chains[kept].width) - gaps(theirs, chains[moved].width);
    let rows = paths.len() as i64;
    let in_budget = total as f64 <= allowance.budget * bases(&paths) as f64;
    let affordable = added <= allowance.free * rows || (in_budget && added <= MAX_GAP * rows);
    let allowed = match allowance.joining {
        Joining::GapFree => added <= 0 && indels + leftovers == 0,
        Joining::AcrossIndels => affordable && leftovers == 0,
        Joining::AcrossLeftovers { .. } => affordable,
    };
    if !allowed {
        return None;
    }

    let mut nodes = std::mem::take(&mut chains[moved]).nodes;
    let chain = &mut chains[kept];
    (chain.paths, chain.width) = (paths, width);
    while let Some(node) = if moved_follows != turn_moved {
        nodes.pop_front()
    } else {
        nodes.pop_back()
    } {
        graph[node].chain = kept;
        graph[node].reversed ^= turn_moved;
        if moved_follows {
            chain.nodes.push_back(node);
        } else {
            chain.nodes.push_front(node);
        }
    }
    Some(kept)
}

fn turned(paths: &[Path]) -> Vec<Path> {
    let mut turned = paths.to_vec();
    for path in &mut turned {
        path.row.span = opposite(&path.row.span);
        path.ordinals = opposite(&path.ordinals);
    }
    sort_paths(&mut turned);
    turned
}

/// The rows of `first` continued by those of `second`, and the columns that the unaligned bases
/// between them will need: as indels, as leftovers, and if the leftovers were all aligned.
/// `None` if a genome has both, but not one right after the other.
fn follow(first: &[Path], second: &[Path]) -> Option<(Vec<Path>, [i64; 3])> {
    let mut paths: Vec<Path> = Vec::with_capacity(first.len().max(second.len()));
    let (mut short_insertion, mut long_insertions, mut longest) = (0, 0, 0);
    let (mut first, mut second) = (first.iter().peekable(), second.iter().peekable());
    // The last genome with a row that ends in `first`, and with one that starts in `second`.
    let mut loose = [None, None];
    loop {
        let end = first
            .peek()
            .map(|path| (path.row.genome, path.ordinals.end));
        let start = second
            .peek()
            .map(|path| (path.row.genome, path.ordinals.start));
        if end.is_none() && start.is_none() {
            return Some((paths, [short_insertion, long_insertions, longest]));
        }
        if end == start {
            let (mut path, next) = (first.next()?.clone(), second.next()?);
            match next.row.span.start - path.row.span.end {
                between @ ..=FREE_GAP => short_insertion = short_insertion.max(between),
                between => {
                    long_insertions += between;
                    longest = longest.max(between)
                }
            }
            (path.row.span.end, path.ordinals.end) = (next.row.span.end, next.ordinals.end);
            paths.push(path);
            continue;
        }
        let side = usize::from(end.is_none() || (start.is_some() && start < end));
        let path = if side == 0 {
            first.next()
        } else {
            second.next()
        }?;
        loose[side] = Some(path.row.genome);
        if loose[0] == loose[1] {
            return None;
        }
        paths.push(path.clone());
    }
}

fn finish(graph: &DiGraph<Node, Adjacency>, chain: Chain) -> Block {
    let mut founders = Vec::new();
    for node in chain.nodes.iter().map(|&node| &graph[node]) {
        if node.reversed {
            founders.extend(node.founders.iter().rev().map(opposite));
        } else {
            founders.extend_from_slice(&node.founders);
        }
    }
    Block {
        rows: chain.paths.into_iter().map(|path| path.row).collect(),
        founders,
        evicted: chain
            .nodes
            .iter()
            .flat_map(|&node| graph[node].evicted.clone())
            .collect(),
        width: chain.width,
    }
}
