//! A tree, hung from its most central node. Nothing here recurses, since a tree of
//! similar genomes can be as deep as it is wide.

use std::cmp::Reverse;
use std::io::{self, Write};

use rustc_hash::FxHashSet;

use crate::analysis::random::Random;
use crate::formats::text::push_distance;

#[derive(Clone, Default)]
pub(crate) struct Node {
    pub parent: Option<usize>,
    /// Of the branch to the parent.
    pub length: f64,
    /// Those with fewer tips first.
    pub children: Vec<usize>,
}

pub(crate) struct Tree {
    pub tips: usize,
    /// The tips come first.
    pub nodes: Vec<Node>,
    /// Parents before children, and tips as they are written.
    pub preorder: Vec<usize>,
}

impl Tree {
    /// `branches` gives both ends and the length of each.
    pub(super) fn new(tips: usize, branches: &[(usize, usize, f64)]) -> Self {
        if let [(a, b, length)] = *branches {
            return Self::new(tips, &[(tips, a, length / 2.0), (tips, b, length / 2.0)]);
        }
        let mut neighbours = vec![Vec::new(); branches.len() + 1];
        for &(a, b, length) in branches {
            neighbours[a].push((b, length));
            neighbours[b].push((a, length));
        }
        // The farthest node from anywhere is one end of a longest path.
        let depths_from = |node: usize| Self::hang(tips, &neighbours, node).depths();
        let from_one_end = depths_from(farthest(&depths_from(0)));
        let from_other_end = depths_from(farthest(&from_one_end));
        let reach = |node: usize| from_one_end[node].max(from_other_end[node]);
        let centre = (tips..neighbours.len()).min_by(|&a, &b| reach(a).total_cmp(&reach(b)));
        Self::hang(tips, &neighbours, centre.expect("there is an inner node")).ladderised()
    }

    /// The same tree with a root of two children, halfway along its longest path.
    pub fn rooted_at_midpoint(mut self) -> Self {
        let (centre, depths) = (self.preorder[0], self.depths());
        // The bits of numbers that are not negative sort like the numbers.
        let reach = self.gather(|tip| depths[tip].abs().to_bits(), u64::max);
        let mut children = std::mem::take(&mut self.nodes[centre].children);
        children.sort_by_key(|&child| Reverse(reach[child]));
        let excess = f64::from_bits(reach[children[0]]) - f64::from_bits(reach[children[1]]);
        let (deepest, root) = (children.remove(0), self.nodes.len());
        let length = self.nodes[deepest].length.min(excess / 2.0);
        self.nodes[deepest].length -= length;
        self.nodes[deepest].parent = Some(root);
        self.nodes[centre] = Node {
            parent: Some(root),
            length,
            children,
        };
        self.nodes.push(Node {
            children: vec![centre, deepest],
            ..Node::default()
        });
        self.preorder.insert(0, root);
        self.ladderised()
    }

    fn ladderised(mut self) -> Self {
        let sizes = self.gather(|_| 1, |a, b| a + b);
        for node in &mut self.nodes {
            node.children.sort_by_key(|&child| (sizes[child], child));
        }
        let mut stack = vec![self.preorder[0]];
        self.preorder.clear();
        while let Some(node) = stack.pop() {
            self.preorder.push(node);
            stack.extend(self.nodes[node].children.iter().rev());
        }
        self
    }

    fn hang(tips: usize, neighbours: &[Vec<(usize, f64)>], root: usize) -> Self {
        let mut nodes = vec![Node::default(); neighbours.len()];
        let (mut preorder, mut stack) = (Vec::new(), vec![root]);
        while let Some(node) = stack.pop() {
            preorder.push(node);
            for &(next, length) in &neighbours[node] {
                if nodes[node].parent != Some(next) {
                    nodes[node].children.push(next);
                    nodes[next].parent = Some(node);
                    nodes[next].length = length;
                    stack.push(next);
                }
            }
        }
        Self {
            tips,
            nodes,
            preorder,
        }
    }

    /// Each node's distance from the root.
    pub fn depths(&self) -> Vec<f64> {
        let mut depths = vec![0.0; self.nodes.len()];
        for &node in &self.preorder {
            if let Some(parent) = self.nodes[node].parent {
                depths[node] = depths[parent] + self.nodes[node].length;
            }
        }
        depths
    }

    /// For each node, the values of the tips below it, combined.
    fn gather(&self, value: impl Fn(usize) -> u64, combine: impl Fn(u64, u64) -> u64) -> Vec<u64> {
        let mut values: Vec<u64> = (0..self.tips).map(value).collect();
        values.resize(self.nodes.len(), 0);
        for &node in self.preorder.iter().rev() {
            if let Some(parent) = self.nodes[node].parent {
                values[parent] = combine(values[parent], values[node]);
            }
        }
        values
    }

    /// For each node, a hash of how its branch divides the tips, whichever side the root is on.
    pub(super) fn splits(&self) -> Vec<u64> {
        let below = self.gather(|tip| Random::new(tip as u64).word(), |a, b| a ^ b);
        let all = below[self.preorder[0]];
        below.iter().map(|&side| side.min(side ^ all)).collect()
    }

    pub(super) fn resolved_splits(&self, shortest: f64) -> FxHashSet<u64> {
        let splits = self.splits().into_iter().zip(&self.nodes);
        splits
            .filter(|(_, node)| node.length >= shortest)
            .map(|(split, _)| split)
            .collect()
    }

    pub(super) fn write_newick(
        &self,
        labels: &[String],
        supports: Option<&[u32]>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut text = Vec::new();
        // Each node on the way down, with how many of its children are written.
        let mut stack = vec![(self.preorder[0], 0)];
        while let Some((number, written)) = stack.pop() {
            let node = &self.nodes[number];
            if let Some(&child) = node.children.get(written) {
                text.push(if written == 0 { b'(' } else { b',' });
                stack.extend([(number, written + 1), (child, 0)]);
                continue;
            }
            match (labels.get(number), supports) {
                (Some(label), _) => text.extend_from_slice(label.as_bytes()),
                (None, Some(supports)) if node.parent.is_some() => {
                    write!(text, "){}", supports[number])?
                }
                (None, _) => text.push(b')'),
            }
            if node.parent.is_some() {
                text.push(b':');
                push_distance(&mut text, node.length);
            }
        }
        text.extend_from_slice(b";\n");
        out.write_all(&text)
    }
}

fn farthest(depths: &[f64]) -> usize {
    let nodes = 0..depths.len();
    nodes
        .max_by(|&a, &b| depths[a].total_cmp(&depths[b]))
        .unwrap_or(0)
}
