//! Which stretches share their columns: nodes that are split and pinched together.

use crate::model::atlas::{forward_position, length};
use crate::model::homology::Run;
use crate::model::{Segment, share_a_genome};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Equally long stretches, aligned without gaps.
struct Node {
    len: i64,
    /// Where each stretch starts, on the strand that reads along the node.
    members: Vec<i64>,
    /// The genomes with a base in these columns, linked ones included, in order.
    genomes: Rc<[u32]>,
    group: Option<usize>,
}

/// A position, as seen from its node.
#[derive(Clone, Copy)]
pub(super) struct Place {
    node: usize,
    /// Whether the position's strand reads against the node.
    against: bool,
    /// The node's columns before the position, and from it on, in the position's direction.
    behind: i64,
    pub ahead: i64,
}

pub(super) struct Columns {
    nodes: Vec<Node>,
    /// Each member's lowest forward position, to its node and whether it lies there reversed.
    by_start: BTreeMap<i64, (usize, bool)>,
}

fn flip(member: i64, len: i64) -> i64 {
    -member - len
}

impl Columns {
    pub fn new(segments: &[Segment]) -> Self {
        let node = |segment: &Segment| Node {
            len: length(&segment.span),
            members: vec![segment.span.start],
            genomes: segment.rows.iter().map(|row| row.genome).collect(),
            group: None,
        };
        let starts = segments.iter().enumerate();
        Self {
            nodes: segments.iter().map(node).collect(),
            by_start: starts.map(|(id, s)| (s.span.start, (id, false))).collect(),
        }
    }

    /// `position` lies in one of the segments, on either strand.
    pub fn place(&self, position: i64) -> Place {
        let forward = forward_position(position);
        let entry = self.by_start.range(..=forward).next_back();
        let (&start, &(node, reversed)) = entry.expect("homologies join founders");
        let len = self.nodes[node].len;
        let behind = if position < 0 {
            start + len - 1 - forward
        } else {
            forward - start
        };
        debug_assert!((0..len).contains(&behind));
        Place {
            node,
            against: reversed != (position < 0),
            behind,
            ahead: len - behind,
        }
    }

    pub fn share_a_genome(&self, a: Place, b: Place) -> bool {
        let (a, b) = (&self.nodes[a.node].genomes, &self.nodes[b.node].genomes);
        share_a_genome(a, b, |&genome| genome)
    }

    /// The positions in the same column, on the strands that read the same way.
    pub fn column(&self, place: Place) -> impl Iterator<Item = i64> {
        let node = &self.nodes[place.node];
        let start = move |&member: &i64| {
            if place.against {
                flip(member, node.len)
            } else {
                member
            }
        };
        node.members
            .iter()
            .map(start)
            .map(move |start| start + place.behind)
    }

    pub fn group(&self, place: Place) -> Option<usize> {
        self.nodes[place.node].group
    }

    /// The groups of the nearest pinched nodes on both sides of a position.
    pub fn groups_around(&self, position: i64) -> [Option<usize>; 2] {
        /// Bounds the search; a group further off is unlikely to fit.
        const NODES: usize = 8;
        let forward = forward_position(position);
        let group = |(_, &(node, _)): (&i64, &(usize, bool))| self.nodes[node].group;
        [
            self.by_start
                .range(..=forward)
                .rev()
                .take(NODES)
                .find_map(group),
            self.by_start.range(forward..).take(NODES).find_map(group),
        ]
    }

    /// Makes one node of a run's two sides. Each lies within a node, and those share no genome.
    pub fn pinch(&mut self, run: Run, group: usize) {
        let [mut kept, mut absorbed] = [run.query, run.target].map(|at| self.isolate(at, run.len));
        if self.nodes[kept.node].members.len() < self.nodes[absorbed.node].members.len() {
            std::mem::swap(&mut kept, &mut absorbed);
        }
        let members = std::mem::take(&mut self.nodes[absorbed.node].members);
        let both = [kept, absorbed].map(|place| &self.nodes[place.node].genomes[..]);
        let mut genomes = both.concat();
        genomes.sort();
        self.nodes[kept.node].genomes = genomes.into();
        self.nodes[kept.node].group = Some(group);
        for member in members {
            let same_way = kept.against == absorbed.against;
            self.add_member(
                kept.node,
                if same_way {
                    member
                } else {
                    flip(member, run.len)
                },
            );
        }
    }

    /// For each aligned base but the lowest of its column, a run to that one, sorted by query.
    pub fn runs_to_founders(&self) -> Vec<Run> {
        let mut runs = Vec::new();
        for node in &self.nodes {
            let lowest = |&member: &i64| member.max(flip(member, node.len));
            let founder = node.members.iter().copied().min_by_key(lowest);
            for (&member, founder) in node.members.iter().zip(founder.into_iter().cycle()) {
                let run = Run::new(member, founder, node.len);
                if member != founder {
                    runs.push(if member < 0 { run.opposite() } else { run });
                }
            }
        }
        runs.sort_unstable();
        runs
    }

    /// Cuts nodes so that the `len` positions from `start` are one.
    fn isolate(&mut self, start: i64, len: i64) -> Place {
        self.cut_before(start);
        self.cut_before(!(start + len - 1));
        self.place(start)
    }

    fn cut_before(&mut self, position: i64) {
        let place = self.place(position);
        if place.behind == 0 {
            return;
        }
        let head = if place.against {
            place.ahead
        } else {
            place.behind
        };
        let old = &mut self.nodes[place.node];
        let tail = Node {
            len: old.len - head,
            members: Vec::new(),
            genomes: old.genomes.clone(),
            group: old.group,
        };
        old.len = head;
        let members = std::mem::take(&mut old.members);
        self.nodes.push(tail);
        for member in members {
            self.add_member(place.node, member);
            self.add_member(self.nodes.len() - 1, member + head);
        }
    }

    fn add_member(&mut self, node: usize, member: i64) {
        let lowest = member.max(flip(member, self.nodes[node].len));
        self.by_start.insert(lowest, (node, member < 0));
        self.nodes[node].members.push(member);
    }
}
