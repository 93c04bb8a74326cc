use super::choose;
use crate::model::Genome;
use crate::sequence::sketch::{shared, sketch};
use crate::tests::{Random, genome, reverse_complement};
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
    let build = |(name, extra): (&str, &[u8])| genome(name, &[&core[..], extra].concat());
    let mut genomes: Vec<Genome> = extras.into_iter().map(build).collect();
    let choice = choose(&mut genomes, &[0], 3, &());
    let names: Vec<&str> = genomes.iter().map(|genome| genome.name.as_str()).collect();
    assert_eq!(names, ["a", "e", "c", "b", "d", "f", "g"]);
    let nearest: Vec<usize> = choice.preferences.iter().map(|order| order[0]).collect();
    assert_eq!(nearest[1..], [2, 1, 1]);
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
    let mut genomes: Vec<Genome> = lengths
        .iter()
        .map(|&(name, len)| genome(name, &random.bases(len, 0.5)))
        .collect();
    let first = |mut genomes: Vec<Genome>| {
        choose(&mut genomes, &[], 1, &());
        genomes.swap_remove(0).name
    };
    assert_eq!(first(genomes.clone()), "c");
    genomes[2].contigs[0].bases[..300].fill(b'N');
    assert_eq!(first(genomes), "b");
}
