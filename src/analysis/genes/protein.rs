//! What a change of a coding sequence does to its protein, in the Sequence Ontology's terms and the
//! notation of HGVS, as SnpEff uses them.

use std::ops::Range;

use super::code::{GeneticCode, STOP, spell};
use crate::sequence::kernels::{common_prefix, common_suffix};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Impact {
    High,
    Moderate,
    Low,
    Modifier,
}

pub(super) struct Consequence {
    pub term: &'static str,
    pub impact: Impact,
    /// In HGVS notation; empty if no protein is known to change.
    pub change: String,
    /// From 0, the first codon that changes.
    pub codon: Option<usize>,
}

impl Consequence {
    pub fn plain(term: &'static str, impact: Impact) -> Self {
        Self {
            term,
            impact,
            change: String::new(),
            codon: None,
        }
    }
}

/// Bases that take the place of others.
#[derive(Clone)]
pub(super) struct Edit {
    pub deleted: Range<usize>,
    pub inserted: Vec<u8>,
}

impl Edit {
    /// Moves an indel on by one of the letters that `base` gives, if it makes the same sequence there.
    pub fn step_on(&mut self, base: impl Fn(usize) -> u8) -> bool {
        let Range { start, end } = self.deleted;
        match (start == end, self.inserted.first()) {
            (true, Some(&first)) if first == base(end) => self.inserted.rotate_left(1),
            (false, None) if base(start) == base(end) => {}
            _ => return false,
        }
        self.deleted = start + 1..end + 1;
        true
    }
}

/// `bases` start with a whole codon, which starts the protein if `has_start`.
pub(super) fn consequence(
    bases: &[u8],
    has_start: bool,
    code: &GeneticCode,
    edit: &Edit,
) -> Consequence {
    let Edit { deleted, inserted } = edit;
    let is_shifted = deleted.len() % 3 != inserted.len() % 3;
    let first = deleted.start / 3;
    let end = if is_shifted {
        bases.len()
    } else {
        deleted.end.next_multiple_of(3).min(bases.len())
    };
    let changed = [
        &bases[3 * first..deleted.start],
        inserted,
        &bases[deleted.end..end],
    ]
    .concat();
    let (old, new) = (
        code.translate(&bases[3 * first..end]),
        code.translate(&changed),
    );
    let found = |term, impact, codon: usize, change: String| Consequence {
        term,
        impact,
        change: format!("p.{change}"),
        codon: Some(codon),
    };
    let residue = |codon: usize| {
        let amino_acid = code.translate(bases.get(3 * codon..3 * codon + 3).unwrap_or(b"NNN"));
        format!("{}{}", spell(&amino_acid).replace('*', "Ter"), codon + 1)
    };
    if first == 0 && has_start && code.starts_with_start(bases) {
        if !code.starts_with_start(&changed) {
            return found("start_lost", Impact::High, 0, "Met1?".into());
        } else if old.len() == 1 && changed.len() == 3 {
            return found("start_retained_variant", Impact::Low, 0, "Met1Met".into());
        }
    }
    let same = common_prefix(&old, &new);
    let codon = first + same;
    if is_shifted && same < old.len() {
        return found(
            "frameshift_variant",
            Impact::High,
            codon,
            residue(codon) + "fs",
        );
    } else if is_shifted || old == new || old[..same].contains(&STOP) {
        let term = if old.contains(&STOP) {
            "stop_retained_variant"
        } else {
            "synonymous_variant"
        };
        return match old.first() {
            Some(&kept) if kept != b'X' => found(
                term,
                Impact::Low,
                first,
                residue(first) + &spell(&[kept]).replace('*', "Ter"),
            ),
            _ => Consequence::plain("coding_sequence_variant", Impact::Modifier),
        };
    }
    let tail = common_suffix(&old[same..], &new[same..]);
    let (old, new) = (&old[same..old.len() - tail], &new[same..new.len() - tail]);
    let replaced = match old.len() {
        0 => format!("{}_{}", residue(codon.saturating_sub(1)), residue(codon)),
        1 => residue(codon),
        count => format!("{}_{}", residue(codon), residue(codon + count - 1)),
    };
    let translated = new
        .iter()
        .position(|&next| next == STOP)
        .map_or(new, |stop| &new[..=stop]);
    let how = match (old.len(), new.len()) {
        (1, 1) => "",
        (0, _) => "ins",
        (_, 0) => "del",
        _ => "delins",
    };
    let change = format!("{replaced}{how}{}", spell(translated));
    let is_conservative = deleted.start % 3 == 0;
    let term = match (new.len().cmp(&old.len()), is_conservative) {
        _ if new.contains(&STOP) && !old.contains(&STOP) => {
            return found("stop_gained", Impact::High, codon, change);
        }
        _ if old.contains(&STOP) && !new.contains(&STOP) => {
            return found("stop_lost", Impact::High, codon, change + "ext*?");
        }
        (std::cmp::Ordering::Equal, _) => "missense_variant",
        (std::cmp::Ordering::Greater, true) => "conservative_inframe_insertion",
        (std::cmp::Ordering::Greater, false) => "disruptive_inframe_insertion",
        (std::cmp::Ordering::Less, true) => "conservative_inframe_deletion",
        (std::cmp::Ordering::Less, false) => "disruptive_inframe_deletion",
    };
    found(term, Impact::Moderate, codon, change)
}
