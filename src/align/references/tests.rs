use super::{Choice, Survey, choose};
use crate::model::{Member, PackedGenome};
use crate::sequence::sketch::{shared, sketch};
use crate::tests::{Random, packed, reverse_complement};
use std::collections::BTreeSet;

#[test]
fn a_sketch_holds_the_words_with_a_palindromic_middle_on_either_strand() {
    for seed in 0..30 {
        let mut random = Random::new(seed);
        let len = random.within(0..4_000);
        let mut bases = random.bases(len, 0.4);
        bases.iter_mut().step_by(211).for_each(|base| *base = b'N');
        let sampled =
            |word: &&[u8]| !word.contains(&b'N') && word[8..12] == reverse_complement(&word[8..12]);
        let words: BTreeSet<Vec<u8>> = bases
            .windows(20)
            .filter(sampled)
            .map(|word| reverse_complement(word).min(word.to_vec()))
            .collect();
        let (forward, reverse) = (
            sketch([&bases[..]], 2),
            sketch([&reverse_complement(&bases)[..]], 2),
        );
        assert_eq!(forward.len(), words.len());
        assert_eq!(forward, reverse);
        assert_eq!(
            shared(&forward, &reverse[reverse.len() / 2..]),
            reverse.len().div_ceil(2)
        );
    }
}

/// The choice, and the genomes' names in their new order. `lineages` has each genome's.
fn chosen(
    genomes: &[PackedGenome],
    lineages: &[usize],
    named: &[usize],
    count: usize,
) -> (Choice, String) {
    let members = genomes.iter().zip(lineages);
    let mut members = members
        .map(|(genome, &lineage)| Member::new(genome, lineage))
        .collect();
    let first = |lineage| lineages.iter().position(|&own| own == lineage);
    let mut consensuses = (0..)
        .map_while(first)
        .map(|at| genomes[at].clone())
        .collect();
    let survey = Survey::new(genomes);
    let choice = choose(&survey, &mut consensuses, &mut members, (named, count), &());
    (
        choice,
        members.into_iter().map(|member| member.name).collect(),
    )
}

#[test]
fn further_references_add_the_most_shared_sequence() {
    let mut random = Random::new(7);
    let [core, common, rare, private] =
        [20_000, 6_000, 6_000, 30_000].map(|len| random.bases(len, 0.5));
    let extras = [
        ("a", &[][..]),
        ("b", &private),
        ("c", &rare),
        ("d", &rare),
        ("e", &common),
        ("f", &common),
        ("g", &common),
    ];
    let build = |(name, extra): (&str, &[u8])| packed(name, &[&core[..], extra].concat());
    let genomes = extras.map(build);
    let (choice, names) = chosen(&genomes, &[0, 1, 2, 3, 4, 5, 6], &[0], 3);
    assert_eq!(names, "aecbdfg");
    let nearest: Vec<usize> = choice.preferences.iter().map(|order| order[0]).collect();
    assert_eq!(nearest[1..], [2, 1, 1]);

    // One index serves a whole lineage, so a second of its members comes last.
    let (choice, names) = chosen(&genomes, &[0, 1, 1, 1, 0, 0, 0], &[4], 3);
    assert_eq!(
        (choice.references, choice.indexed, &names[..2]),
        (3, 2, "ec")
    );
}

#[test]
fn the_first_reference_is_of_median_length_and_has_few_flaws() {
    let mut random = Random::new(8);
    let lengths = [
        ("a", 5_000),
        ("b", 9_990),
        ("c", 10_000),
        ("d", 10_100),
        ("e", 20_000),
    ];
    let mut genomes: Vec<PackedGenome> = lengths
        .iter()
        .map(|&(name, len)| packed(name, &random.bases(len, 0.5)))
        .collect();
    let first = |genomes: &[PackedGenome]| chosen(genomes, &[0, 1, 2, 3, 4], &[], 1).1.remove(0);
    assert_eq!(first(&genomes), 'c');
    genomes[2] = packed("c", &[vec![b'N'; 300], random.bases(9_700, 0.5)].concat());
    assert_eq!(first(&genomes), 'b');
}
