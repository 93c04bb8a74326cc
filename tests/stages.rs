//! Each stage among distant genomes has a case that only it aligns, or keeps apart. The stage for
//! relatives has `tests/relatives/`.

mod support;

use support::pieces::{align, genome, pairs_of, share_aligned, substituted};
use support::simulate::{Genome, Random};

/// Too far apart to be relatives.
const STRAINS: f64 = 0.015;
const ON_A_ALONE: [&str; 4] = ["-r", "a", "--refs", "1"];

fn strain(random: &mut Random, name: &str, parts: &[&[u8]]) -> Genome {
    genome(name, &[&substituted(random, &parts.concat(), STRAINS)])
}

#[test]
fn a_genome_is_mapped_to_further_references_where_the_nearest_lacks_sequence() {
    let mut random = Random::new(1);
    let [x, y, island] = [20_000, 20_000, 8_000].map(|len| random.bases(len, 0.5));
    let [far_x, far_y] = [&x, &y].map(|bases| substituted(&mut random, bases, 0.1));
    let genomes = [
        genome("a", &[&x, &y]),
        genome("b", &[&far_x, &island, &far_y]),
        strain(&mut random, "c", &[&x, &island, &y]),
    ];
    let options = ["-r", "a", "-r", "b", "--refs", "2", "--no-leftovers"];
    let pairs = pairs_of(&align(&genomes, &options), "b", "c");
    assert!(share_aligned(&pairs, (20_000, 20_000), 8_000) > 0.99);
}

#[test]
fn a_mobile_element_with_too_many_copies_for_any_index_is_aligned_by_its_site() {
    let mut random = Random::new(2);
    let element = random.bases(3_000, 0.5);
    let spacers = [1_000; 60].map(|len| random.bases(len, 0.5));
    let invaded = spacers.join(&element[..]);
    let flanks = spacers.map(|spacer| substituted(&mut random, &spacer, STRAINS));
    // Most lack it, so that no block takes it in as an indel.
    let mut genomes =
        Vec::from(["a", "d", "e", "f"].map(|name| strain(&mut random, name, &[&flanks.concat()])));
    genomes.extend([
        genome("b", &[&invaded]),
        genome("c", &[&flanks.join(&element[..])]),
    ]);
    let maf = align(&genomes, &ON_A_ALONE);
    assert!(share_aligned(&pairs_of(&maf, "b", "c"), (0, 0), invaded.len()) > 0.99);
}

#[test]
fn a_plasmid_of_too_many_strains_for_spaced_words_is_aligned_in_rounds() {
    let mut random = Random::new(3);
    let [chromosome, plasmid] = [9_000, 8_000].map(|len| random.bases(len, 0.5));
    let mut genomes = vec![genome("a", &[&chromosome])];
    for number in 0..120 {
        let own = substituted(&mut random, &chromosome, 0.03);
        genomes.push(Genome::new(&format!("s{number}"), &[own, plasmid.clone()]));
    }
    let maf = align(&genomes, &ON_A_ALONE);
    let mut plasmids = maf
        .blocks
        .iter()
        .filter(|block| block.rows[0].contig_length == 8_000);
    assert_eq!(plasmids.next().map(|block| block.rows.len()), Some(120));
    assert!(plasmids.next().is_none());
}

#[test]
fn an_island_that_no_reference_has_is_aligned_wherever_it_lies() {
    let mut random = Random::new(4);
    let [x, y, z] = [9_000; 3].map(|len| random.bases(len, 0.5));
    for (len, divergence) in [(20_000, 0.0), (1_500, 0.12), (9_000, 0.3)] {
        let island = random.bases(len, 0.5);
        let copy = substituted(&mut random, &island, divergence);
        let genomes = [
            strain(&mut random, "a", &[&x, &y, &z]),
            strain(&mut random, "b", &[&x, &island, &y, &z]),
            strain(&mut random, "c", &[&x, &y, &copy, &z]),
        ];
        let share = |options: &[&str]| {
            let maf = align(&genomes, &[&ON_A_ALONE, options].concat());
            share_aligned(&pairs_of(&maf, "b", "c"), (9_000, 18_000), len)
        };
        assert!(share(&[]) > 0.97, "{len}");
        assert_eq!(share(&["--no-leftovers"]), 0.0, "{len}");
    }
}

#[test]
fn a_gene_elsewhere_that_differs_far_more_than_its_genomes_is_left_as_a_paralog() {
    let mut random = Random::new(5);
    let [x, y, z, gene] = [9_000, 9_000, 9_000, 1_000].map(|len| random.bases(len, 0.5));
    for (divergence, expected) in [(0.08, 1.0), (0.25, 0.0)] {
        let copy = substituted(&mut random, &gene, divergence);
        let genomes = [
            strain(&mut random, "a", &[&x, &gene, &y, &z]),
            strain(&mut random, "b", &[&x, &y, &copy, &z]),
        ];
        let pairs = pairs_of(&align(&genomes, &[]), "a", "b");
        assert_eq!(share_aligned(&pairs, (9_050, 18_050), 900), expected);
    }
}

#[test]
fn a_short_homology_is_held_to_the_order_that_earlier_ones_fixed() {
    let mut random = Random::new(6);
    let [x, y, z, word] = [9_000, 500, 9_000, 120].map(|len| random.bases(len, 0.5));
    // The word is before `y` in one genome, and after it in the other.
    let genomes = [
        strain(&mut random, "a", &[&x, &y, &z]),
        strain(&mut random, "b", &[&x, &word, &y, &z]),
        strain(&mut random, "c", &[&x, &y, &word, &z]),
    ];
    for reference in ["a", "b"] {
        let maf = align(&genomes, &["-r", reference, "--refs", "1"]);
        let pairs = pairs_of(&maf, "b", "c");
        assert_eq!(share_aligned(&pairs, (9_000, 9_500), 120), 0.0);
        assert!(share_aligned(&pairs, (9_120, 9_000), 500) > 0.95);
    }
}

#[test]
fn a_short_block_that_two_genomes_share_does_not_give_way_to_its_neighbours() {
    let mut random = Random::new(7);
    let [x, y, z, piece] = [9_000, 9_000, 9_000, 250].map(|len| random.bases(len, 0.5));
    let genomes = [
        strain(&mut random, "a", &[&x, &piece, &y, &z]),
        strain(&mut random, "b", &[&x, &y, &piece, &z]),
    ];
    let pairs = pairs_of(&align(&genomes, &[]), "a", "b");
    assert!(share_aligned(&pairs, (9_000, 18_000), 250) > 0.9);
}
