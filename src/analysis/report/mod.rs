//! `par report`: one HTML page that holds its data, style and script.

mod neighbours;
mod outliers;
mod runs;
mod synteny;

use std::io::{self, Write};
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use super::filter::Screened;
use super::phylogeny::{Distances, Tree};
use super::stats::{Stats, Tally};
use crate::formats::Result;
use crate::formats::text::some_of;
use neighbours::Neighbours;
use synteny::Synteny;

/// A screen has no more pixels than this for the heat map, and its size grows with the square.
const MOST_HEAT_MAP_GENOMES: usize = 1500;

/// What the script draws. Genomes are numbered as in `stats`.
#[derive(Serialize)]
pub struct Report {
    file: String,
    version: &'static str,
    stats: Stats,
    /// For each genome, what sets it apart.
    flags: Vec<Vec<&'static str>>,
    /// The tree's tips from top to bottom, then the genomes that are not in it.
    order: Vec<usize>,
    /// Parents before children.
    tree: Vec<TreeNode>,
    heat_map: HeatMap,
    synteny: Synteny,
    neighbours: Neighbours,
    /// Whether the tree and the heat map are filtered, as the neighbours always are.
    filtered: bool,
    /// For each rule: where it strikes, what it counts, and how many.
    removed: Vec<(&'static str, &'static str, u64)>,
}

#[derive(Serialize)]
struct TreeNode {
    parent: Option<usize>,
    depth: f64,
    genome: Option<usize>,
}

#[derive(Serialize)]
struct HeatMap {
    genomes: Vec<usize>,
    /// The lower triangle by rows, as little-endian 32-bit floats in base 64. NaN is undefined.
    distances: String,
}

impl Report {
    /// `threshold` is that of the clusters.
    pub fn new(screened: &mut Screened, filter: bool, threshold: u32) -> Result<Self> {
        let (alignment, catalog) = (&screened.alignment, &screened.alignment.catalog);
        let mut tally = Tally::default();
        alignment
            .in_stage("counting")
            .for_each(|block| tally.add(block, catalog));
        let (stats, synteny, progress) = (
            tally.finish(catalog),
            Synteny::new(alignment),
            catalog.progress,
        );
        // The page may be passed on, so it does not say which folder the alignment was in.
        let file = Path::new(&catalog.file).file_name().unwrap_or_default();
        let file = file.to_string_lossy().into_owned();
        let distances = Distances::new(screened, filter)?;

        let comparable = distances.comparable_genomes();
        let tree = match comparable.len() {
            ..2 => Vec::new(),
            _ => tree_nodes(
                &distances.tree_of(&comparable).rooted_at_midpoint(),
                &comparable,
            ),
        };
        let mut order: Vec<usize> = tree.iter().filter_map(|node| node.genome).collect();
        let is_stray =
            |genome: &usize| tree.is_empty() || comparable.binary_search(genome).is_err();
        let strays: Vec<usize> = (0..stats.genomes.len()).filter(is_stray).collect();
        order.extend(&strays);
        let mut flags = outliers::flag(&stats.genomes);
        if !strays.is_empty() && order.len() > 1 {
            strays
                .iter()
                .for_each(|&genome| flags[genome].push("not in the tree"));
            let names = strays.iter().map(|&genome| &stats.genomes[genome].name);
            progress.warn(&format!(
                "the tree leaves out {}, for want of a distance to some other genome",
                some_of(names, strays.len())
            ));
        }
        let heat_map = HeatMap::new(&distances, &order);
        let neighbours = if filter {
            Neighbours::new(&distances, threshold)
        } else {
            drop(distances);
            Neighbours::new(&Distances::new(screened, true)?, threshold)
        };
        let removed = screened.removed.applied();
        Ok(Self {
            neighbours,
            filtered: filter,
            removed: removed
                .map(|(rule, count)| (rule.words().1, rule.unit(), count))
                .collect(),
            file,
            version: env!("CARGO_PKG_VERSION"),
            heat_map,
            stats,
            flags,
            order,
            tree,
            synteny,
        })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        // With no `<` in the data, no name can close its script element.
        let data = serde_json::to_string(self)?.replace('<', "\\u003c");
        write!(
            out,
            include_str!("page.html"),
            style = include_str!("page.css"),
            data = data,
            script = concat!(
                include_str!("page.js"),
                include_str!("synteny.js"),
                include_str!("neighbours.js"),
                include_str!("phylogeny.js")
            ),
        )
    }
}

fn tree_nodes(tree: &Tree, genomes: &[usize]) -> Vec<TreeNode> {
    let depths = tree.depths();
    let mut places = vec![0; tree.nodes.len()];
    let nodes = tree.preorder.iter().enumerate().map(|(place, &node)| {
        places[node] = place;
        TreeNode {
            parent: tree.nodes[node].parent.map(|parent| places[parent]),
            depth: depths[node],
            genome: genomes.get(node).copied(),
        }
    });
    nodes.collect()
}

impl HeatMap {
    fn new(distances: &Distances, order: &[usize]) -> Self {
        let shown = order.len().min(MOST_HEAT_MAP_GENOMES);
        let genomes: Vec<usize> = (0..shown)
            .map(|rank| order[rank * order.len() / shown])
            .collect();
        let mut bytes = Vec::new();
        for (rank, &a) in genomes.iter().enumerate() {
            for &b in &genomes[..rank] {
                let distance = distances.jukes_cantor(a, b).unwrap_or(f64::NAN);
                bytes.extend((distance as f32).to_le_bytes());
            }
        }
        Self {
            genomes,
            distances: BASE64_STANDARD.encode(bytes),
        }
    }
}
