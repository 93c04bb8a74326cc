//! Genome names as every export, the distance matrix and the tree spell them.

use rustc_hash::FxHashSet;

use crate::formats::maf::{Catalog, Warn};
use crate::formats::text::some_of;

/// Newick, Gubbins, ClonalFrameML and GFA each reserve some punctuation, and IQ-TREE rewrites
/// nearly all of it. What is left passes through all of them.
fn is_safe(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '-' | '/' | '|')
}

/// A distinct label for each genome of the catalog.
pub(crate) fn labels(catalog: &Catalog, warn: Warn) -> Vec<String> {
    let mut labels: Vec<String> = catalog.genomes.iter().map(|g| g.name.clone()).collect();
    let mut taken: FxHashSet<String> = labels.iter().cloned().collect();
    let mut changes = Vec::new();
    for genome in catalog.genomes_by_name() {
        let name = &labels[genome];
        if name.chars().all(is_safe) {
            continue;
        }
        let stem = name.replace(|character| !is_safe(character), "_");
        let mut label = stem.clone();
        let mut copy = 1;
        while !taken.insert(label.clone()) {
            copy += 1;
            label = format!("{stem}_{copy}");
        }
        changes.push(format!("{name} as {label}"));
        labels[genome] = label;
    }
    if !changes.is_empty() {
        warn(format!(
            "other programs reject some characters in names, so this writes {}",
            some_of(&changes, changes.len())
        ));
    }
    labels
}
