//! The copies of a repeat are paired with their orthologs, or not at all.

use crate::case::{Case, assert_exact};
use crate::support::simulate::traced::Traced;

#[test]
fn twin_drafts_keep_their_paralogs_apart_where_an_outsider_has_one_copy() {
    assert_exact(&[600, 900, 1_500], |pieces, size| {
        let [backbone, repeat] = pieces.several([2_400, size]);
        let [one, two] = [(); 2].map(|()| pieces.paralog(&repeat, 2));
        let cut = pieces.random.within(size / 4..size * 3 / 4);
        let draft = |whole: &Traced, broken: &Traced| {
            let (start, end) = (broken.slice(..cut), broken.slice(cut..));
            vec![backbone.clone(), whole.clone(), start, end]
        };
        Case {
            relatives: vec![draft(&one, &two), draft(&two, &one)],
            outsider: Some(Traced::join([&backbone, &repeat])),
            ..Case::default()
        }
    });
}

#[test]
fn the_overlap_of_two_contigs_is_not_given_to_a_paralog_that_the_draft_lacks() {
    assert_exact(&[77, 127, 250], |pieces, size| {
        let [first, overlap, second, third, fourth] = pieces.several([600, size, 450, 550, 600]);
        let paralog = pieces.paralog(&overlap, 8);
        let complete = Traced::join([&first, &overlap, &second, &third, &paralog, &fourth]);
        let mut draft = vec![third, fourth];
        draft.extend([[&first, &overlap], [&overlap, &second]].map(Traced::join));
        Case {
            relatives: vec![vec![complete], draft],
            ..Case::default()
        }
    });
}

#[test]
fn the_right_copies_are_paired_when_a_tandem_array_loses_one() {
    assert_exact(&[100, 300, 800, 1_300], |pieces, size| {
        let [left, unit, right] = pieces.several([900, size, 1_100]);
        let mut copies = Vec::from([(); 5].map(|()| pieces.paralog(&unit, 2)));
        let all = Traced::join(&copies);
        copies.remove(pieces.random.below(copies.len()));
        let fewer = Traced::join(&copies);
        Case::pair(&[&left, &all, &right], &[&left, &fewer, &right], 0)
    });
}

#[test]
fn a_tandem_duplication_keeps_the_snps_beside_it_and_adds_none() {
    assert_exact(&[20, 100, 500, 2_000], |pieces, size| {
        let [left, unit, right] = pieces.several([800, size, 700]);
        let percent = pieces.random.pick(&[0, 2]);
        let copy = pieces.paralog(&unit, percent);
        let before = pieces.with_snps(&left, &[left.len() - 20]);
        let after = pieces.with_snps(&right, &[20]);
        Case::pair(&[&left, &unit, &right], &[&before, &unit, &copy, &after], 2)
    });
}

#[test]
fn a_deletion_between_two_diverged_copies_breaks_where_they_crossed() {
    assert_exact(&[150, 400, 900, 1_500], |pieces, size| {
        let [left, one, between, right] = pieces.several([800, size, 1_400, 900]);
        let two = pieces.paralog(&one, 3);
        let crossing = pieces.random.within(size / 5..size * 4 / 5);
        let a = [&left, &one, &between, &two, &right];
        let b = [
            &left,
            &one.slice(..crossing),
            &two.slice(crossing..),
            &right,
        ];
        Case::pair(&a, &b, 0)
    });
}

#[test]
fn paralogs_at_the_two_ends_of_a_contig_are_not_paired() {
    assert_exact(&[150, 400, 1_500], |pieces, size| {
        let [left, one, middle, right] = pieces.several([9_000, size, 3_000, 9_000]);
        let two = pieces.paralog(&one, 3);
        let a = vec![Traced::join([&left, &one, &middle]), right.clone()];
        let b = vec![left, Traced::join([&middle, &two, &right])];
        Case {
            relatives: vec![a, b],
            ..Case::default()
        }
    });
}

#[test]
fn the_units_that_two_tandem_arrays_have_lost_are_not_paired() {
    assert_exact(&[111, 300, 900], |pieces, size| {
        let [left, unit, right] = pieces.several([9_000, size, 9_000]);
        let copies = [(); 7].map(|()| pieces.paralog(&unit, 4));
        let [a, b] =
            [1, 5].map(|lost| Traced::join(copies[..lost].iter().chain(&copies[lost + 1..])));
        Case::pair(&[&left, &a, &right], &[&left, &b, &right], 0)
    });
}
