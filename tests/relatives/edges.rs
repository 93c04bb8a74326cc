//! An alignment stops exactly where an indel, an inversion or unrelated sequence begins.

use crate::case::{Case, assert_exact};
use crate::support::simulate::reverse_complement;
use crate::support::simulate::traced::Traced;

#[test]
fn a_long_insertion_invents_no_snp() {
    assert_exact(&[60, 250, 900, 3_000], |pieces, size| {
        let [left, inserted, right] = pieces.several([350, size, 400]);
        Case::pair(&[&left, &right], &[&left, &inserted, &right], 0)
    });
}

#[test]
fn a_replaced_stretch_gives_no_snps() {
    assert_exact(&[40, 100, 300, 1_200], |pieces, size| {
        let [left, old, new, right] = pieces.several([700, size, size, 600]);
        Case::pair(&[&left, &old, &right], &[&left, &new, &right], 0)
    });
}

#[test]
fn a_stretch_replaced_by_a_longer_one_gives_no_snps() {
    assert_exact(&[40, 100, 300, 1_200], |pieces, size| {
        let longer = size + pieces.random.within(1..size);
        let [left, old, new, right] = pieces.several([700, size, longer, 600]);
        Case::pair(&[&left, &old, &right], &[&left, &new, &right], 0)
    });
}

#[test]
fn an_inversion_invents_no_snp() {
    assert_exact(&[400, 700, 1_500, 9_000], |pieces, size| {
        let [left, middle, right] = pieces.several([600, size, 650]);
        let inverted = middle.reversed();
        Case::pair(&[&left, &middle, &right], &[&left, &inverted, &right], 0)
    });
}

#[test]
fn a_short_inversion_is_aligned() {
    assert_exact(&[30, 45, 80, 150, 300], |pieces, size| {
        let [left, middle, right] = pieces.several([900, size, 800]);
        let snps = Vec::from_iter((size >= 80).then_some(size / 2));
        let inverted = pieces.with_snps(&middle, &snps).reversed();
        let (a, b) = ([&left, &middle, &right], [&left, &inverted, &right]);
        Case::pair(&a, &b, snps.len())
    });
}

/// Like the switch fimS of E. coli: 296 bases between repeats of 9.
#[test]
fn a_short_inversion_between_inverted_repeats_is_aligned() {
    assert_exact(&[30, 60, 140, 296], |pieces, size| {
        let repeat_length = pieces.random.within(9..30);
        let [left, repeat, switch, right] = pieces.several([900, repeat_length, size, 800]);
        let mirror = pieces.paralog(&repeat, 0).reversed();
        let a = [&left, &repeat, &switch, &mirror, &right];
        let b = [&left, &repeat, &switch.reversed(), &mirror, &right];
        Case::pair(&a, &b, 0)
    });
}

#[test]
fn two_adjacent_snps_stay() {
    assert_exact(&[40, 300, 700, 1_100], |pieces, at| {
        let a = pieces.dna(1_200);
        let old = &a.bases[at..at + 2];
        loop {
            let b = pieces.with_snps(&a, &[at, at + 1]);
            let new = &b.bases[at..at + 2];
            // Else two indels, or one inversion, would do as well.
            if new[0] != old[1] && new[1] != old[0] && new != reverse_complement(old) {
                return Case::pair(&[&a], &[&b], 2);
            }
        }
    });
}

/// The islands of `a` and `b` could form one block, if the stretch between them gave way. Two
/// genomes lack both, which keeps the stretch from joining either island.
#[test]
fn a_short_shared_stretch_between_two_islands_stays_aligned() {
    assert_exact(&[60, 122, 280], |pieces, size| {
        let [left, first, shared, second, right] = pieces.several([500, 1_300, size, 1_500, 450]);
        let with_both = Traced::join([&left, &first, &shared, &second, &right]);
        let with_first = Traced::join([&left, &first, &shared, &right]);
        let with_none = Traced::join([&left, &shared, &right]);
        let changed = pieces.with_snps(&with_both, &[left.len() + first.len() + size / 2]);
        let relatives = [with_both, changed, with_first, with_none.clone(), with_none];
        Case {
            relatives: relatives.map(|contig| vec![contig]).into(),
            snps: 1,
            ..Case::default()
        }
    });
}
