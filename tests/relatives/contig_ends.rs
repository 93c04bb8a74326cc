//! Contigs are aligned up to their last bases, and circles around their ends.

use crate::case::{Case, Pieces, assert_exact};
use crate::support::simulate::traced::Traced;

const FROM_THE_END: [usize; 9] = [2, 3, 4, 5, 6, 7, 8, 9, 10];

#[test]
fn a_circle_that_starts_elsewhere_and_repeats_its_start_keeps_its_snp() {
    assert_exact(&[70, 110, 400], |pieces, start| {
        let a = pieces.dna(2_600);
        let changed = pieces.with_snps(&a, &[start / 2]);
        let turned = Traced::join([&changed.slice(start..), &changed.slice(..start)]);
        let overlap = turned.slice(..pieces.random.pick(&[55, 77, 127]));
        Case::pair(&[&a], &[&turned, &overlap], 1)
    });
}

#[test]
fn the_wrapped_end_of_a_circle_is_aligned() {
    assert_exact(&[20, 35, 60, 110, 200], |pieces, size| {
        let [wrapped, rest] = pieces.several([size, 3_000]);
        let snps = Vec::from_iter((size >= 60).then_some(size / 2));
        let changed = pieces.with_snps(&wrapped, &snps);
        Case::pair(&[&wrapped, &rest], &[&rest, &changed], snps.len())
    });
}

/// A sequence, and its first `length` bases with a SNP that no short indel explains as well.
fn with_late_snp(pieces: &mut Pieces, length: usize, from_the_end: usize) -> [Traced; 2] {
    let at = length - from_the_end;
    loop {
        let whole = pieces.dna(length + 300);
        let part = pieces.with_snps(&whole.slice(..length), &[at]);
        let (old, new) = (&whole.bases[at..], &part.bases[at..]);
        let is_deletion = (1..=10).any(|lost| old[lost..].starts_with(new));
        let is_insertion = (1..new.len()).any(|gained| old.starts_with(&new[gained..]));
        if !is_deletion && !is_insertion {
            return [whole, part];
        }
    }
}

#[test]
fn a_snp_in_the_last_bases_of_a_contig_is_counted() {
    assert_exact(&FROM_THE_END, |pieces, from_the_end| {
        let [whole, part] = with_late_snp(pieces, 900, from_the_end);
        Case::pair(&[&whole], &[&part], 1)
    });
}

#[test]
fn a_snp_in_the_last_bases_of_both_contigs_is_counted() {
    assert_exact(&FROM_THE_END, |pieces, from_the_end| {
        let [whole, part] = with_late_snp(pieces, 900, from_the_end);
        Case::pair(&[&whole.slice(..part.len())], &[&part], 1)
    });
}

#[test]
fn a_short_contig_or_a_plasmid_keeps_its_few_snps() {
    assert_exact(&[400, 900, 2_000], |pieces, size| {
        let [left, middle, right, plasmid] = pieces.several([9_000, size, 9_000, size]);
        let places = Vec::from_iter((70..size - 30).step_by(140));
        let changed = [&middle, &plasmid].map(|piece| pieces.with_snps(piece, &places));
        let a = vec![Traced::join([&left, &middle, &right]), plasmid];
        Case {
            relatives: vec![a, [[left, right], changed].concat()],
            snps: 2 * places.len(),
            ..Case::default()
        }
    });
}
