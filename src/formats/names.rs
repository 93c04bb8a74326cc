//! Names: their order, how the outputs spell them, and which one a user meant.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::text::some_of;
use crate::model::Progress;

/// Puts `contig2` before `contig10`. MAF files rank their contigs by this, so it must not change.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    fn parts(name: &str) -> impl Iterator<Item = (usize, &[u8])> {
        name.as_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
            .map(|part| match part[0].is_ascii_digit() {
                true => {
                    let zeros = part.iter().take_while(|&&digit| digit == b'0').count();
                    (part.len() - zeros, &part[zeros..])
                }
                false => (usize::MAX, part),
            })
    }
    parts(a).cmp(parts(b)).then_with(|| a.cmp(b))
}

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

/// A name as a cell of a table, which no reader takes for a formula or for the start of a quotation.
pub(crate) fn as_text(name: &str) -> String {
    let name = name.replace(char::is_control, "_");
    name.strip_prefix(['"', '=', '+', '-', '@'])
        .map_or(name.clone(), |rest| format!("_{rest}"))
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
pub(crate) fn warn_of_changes(names: &[&str], spelled: &[String], progress: &dyn Progress) {
    let mut changes = Vec::from_iter(names.iter().zip(spelled).filter(|(old, new)| **old != *new));
    changes.sort_by(|a, b| natural_order(a.0, b.0));
    if !changes.is_empty() {
        let described = changes.iter().map(|(old, new)| format!("{old} as {new}"));
        progress.warn(&format!(
            "other programs reject some characters in names, so this writes {}",
            some_of(described, changes.len())
        ));
    }
}

/// Names that start lines, where a leading `#` would make a comment.
pub(crate) fn as_first_fields(names: &[&str], progress: &dyn Progress) -> Vec<String> {
    let spelled = respell(names, |name| {
        name.strip_prefix('#')
            .map_or(name.into(), |rest| format!("_{rest}"))
    });
    warn_of_changes(names, &spelled, progress);
    spelled
}

/// A distinct label for each of the genomes' names.
pub(crate) fn labels_of(names: &[&str]) -> Vec<String> {
    respell(names, genome_label)
}

/// The end of a message about a name that is none of `known`: the nearest one, or the first few.
pub(crate) fn suggestion(name: &str, known: &[&str]) -> String {
    /// The share of two names' letters that a slip leaves alone.
    const LEAST_LIKENESS: f64 = 0.5;
    let mut known = known.to_vec();
    known.sort_by(|a, b| natural_order(a, b));
    known.dedup();
    let name = name.to_lowercase();
    let likeness =
        |other: &str| strsim::normalized_damerau_levenshtein(&name, &other.to_lowercase());
    let scored = known.iter().rev().map(|other| (likeness(other), other));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((likeness, nearest)) if likeness >= LEAST_LIKENESS => {
            format!("did you mean {nearest}?")
        }
        Some(_) => format!("there are {}", some_of(&known, known.len())),
        None => "there are none".into(),
    }
}
