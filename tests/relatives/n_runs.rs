//! A run of N says neither which bases are missing nor how many.

use crate::case::{Case, Pieces, assert_exact};
use crate::support::simulate::traced::Traced;

/// `b` loses `lost` bases and gains `gained`, a few bases before a stretch that is masked in it.
fn indel_before_ns(pieces: &mut Pieces, lost: usize, gained: usize) -> Case {
    let between = pieces.random.within(4..10);
    loop {
        let [left, old, new] = pieces.several([700, lost, gained]);
        let [beside, masked, right] = pieces.several([between, 280, 900]);
        let a = Traced::join([&old, &beside, &masked]);
        let b = Traced::join([&new, &beside]);
        // Laid without a gap, the bases must take clearly more events than the one indel.
        if a.bases.iter().zip(&b.bases).filter(|(a, b)| a != b).count() >= 3 {
            let ns = pieces.ns(masked.len());
            return Case {
                unplaceable: between,
                ..Case::pair(&[&left, &a, &right], &[&left, &b, &ns, &right], 0)
            };
        }
    }
}

#[test]
fn a_deletion_beside_a_run_of_n_invents_no_snp() {
    assert_exact(&[1, 3, 6, 9, 21], |pieces, size| {
        indel_before_ns(pieces, size, 0)
    });
}

#[test]
fn an_insertion_beside_a_run_of_n_invents_no_snp() {
    assert_exact(&[1, 3, 6, 9, 21], |pieces, size| {
        indel_before_ns(pieces, 0, size)
    });
}

/// Scaffolders write 100 Ns for a gap of any length.
#[test]
fn a_run_of_n_of_the_wrong_length_shifts_nothing() {
    assert_exact(&[0, 30, 97, 104, 600], |pieces, size| {
        let [left, missing, right] = pieces.several([800, size, 700]);
        let before = pieces.with_snps(&left, &[left.len() - 15]);
        let after = pieces.with_snps(&right, &[15]);
        let b = [&before, &pieces.ns(100), &after];
        Case::pair(&[&left, &missing, &right], &b, 2)
    });
}
