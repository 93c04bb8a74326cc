//! Names as the exports, matrices, trees and tables spell them.

use rustc_hash::FxHashSet;

use crate::formats::maf::{Catalog, Warn, natural_order};
use crate::formats::text::some_of;

/// Newick, Gubbins, ClonalFrameML and GFA each reserve some punctuation, IQ-TREE rewrites nearly
/// all of it, and a spreadsheet takes a leading `-` for a formula. What is left passes through all.
fn genome_label(name: &str) -> String {
    let is_kept = |at: usize, character: char| match character {
        '-' => at > 0,
        _ => character.is_ascii_alphanumeric() || matches!(character, '/' | '|'),
    };
    (in_ascii(name).char_indices())
        .map(|(at, character)| {
            if is_kept(at, character) {
                character
            } else {
                '_'
            }
        })
        .collect()
}

/// The nearest printable ASCII, and never nothing.
pub(crate) fn in_ascii(name: &str) -> String {
    let text = deunicode::deunicode_with_tofu(name, "_");
    match text.trim() {
        "" => "_".into(),
        text => text.replace(|character: char| !character.is_ascii_graphic(), "_"),
    }
}

/// Spells distinct names so that they stay distinct. A name that needs no change gets none.
pub(crate) fn respell(names: &[&str], spell: impl Fn(&str) -> String) -> Vec<String> {
    let mut spelled: Vec<String> = names.iter().map(|name| spell(name)).collect();
    let mut changed = Vec::from_iter((0..names.len()).filter(|&at| spelled[at] != names[at]));
    changed.sort_by(|&a, &b| natural_order(names[a], names[b]));
    let mut taken: FxHashSet<String> = names.iter().map(|&name| name.into()).collect();
    for at in changed {
        let stem = spelled[at].clone();
        let mut copy = 1;
        while !taken.insert(spelled[at].clone()) {
            copy += 1;
            spelled[at] = format!("{stem}_{copy}");
        }
    }
    spelled
}

/// Says which of the names were respelled, if any.
pub(crate) fn warn_of_changes(names: &[&str], spelled: &[String], warn: Warn) {
    let mut changes = Vec::from_iter(names.iter().zip(spelled).filter(|(old, new)| **old != *new));
    changes.sort_by(|a, b| natural_order(a.0, b.0));
    if !changes.is_empty() {
        let described = changes.iter().map(|(old, new)| format!("{old} as {new}"));
        warn(format!(
            "other programs reject some characters in names, so this writes {}",
            some_of(described, changes.len())
        ));
    }
}

/// A distinct label for each of the genomes' names.
pub(crate) fn labels_of(names: &[&str]) -> Vec<String> {
    respell(names, genome_label)
}

/// The label of each genome of the catalog, with a warning if one is not its name.
pub(crate) fn labels(catalog: &Catalog, warn: Warn) -> Vec<String> {
    let names = catalog.names();
    let labels = labels_of(&names);
    warn_of_changes(&names, &labels, warn);
    labels
}
