use super::copies::set_aside_spare_copies;
use super::forest::Forest;
use super::kinship::Kinship;
use super::signature::{Shape, Signature};
use super::splice::splice;
use crate::model::atlas::{forward_position, length};
use crate::model::{Consensus, Letters};
use crate::search::close::align_relatives;
use crate::tests::{Random, consensus_of, mutated, packed, pairs, rearranged, reverse_complement};
use std::collections::{BTreeMap, BTreeSet};

#[test]
fn signatures_tell_the_divergence_of_what_two_genomes_share() {
    let mut random = Random::new(1);
    let bases = random.bases(400_000, 0.5);
    let sign = |bases: &[u8]| Signature::new(Shape::for_length(400_000), |visit| visit(bases));
    let own = sign(&bases);
    let part = own.likeness(&sign(&reverse_complement(&bases[100_000..])));
    assert!(part.divergence == 0.0 && part.overlap > 0.8);
    // A quarter of the redrawn bases stay as they were.
    let far = own.likeness(&sign(&mutated(&mut random, &bases, 0.004)));
    assert!(
        (0.002..0.005).contains(&far.divergence),
        "{}",
        far.divergence
    );
    assert!(own.likeness(&sign(&random.bases(400_000, 0.5))).overlap < 0.01);
}

#[test]
fn lineages_are_found_among_few_genomes_and_among_many() {
    for count in [20, 300] {
        let mut random = Random::new(2);
        let species = random.bases(30_000, 0.5);
        let founders = [0; 5].map(|_| mutated(&mut random, &species, 0.02));
        let member =
            |number: usize| packed("a", &mutated(&mut random, &founders[number % 5], 0.0002));
        let forest = Forest::of_relatives(&Kinship::of_genomes(
            &Vec::from_iter((0..count).map(member)),
            &(),
        ));
        let leaves = |&root: &usize| {
            let (mut open, mut leaves) = (vec![root], BTreeSet::new());
            while let Some(node) = open.pop() {
                match forest.nodes[node].children {
                    Some(children) => open.extend(children),
                    None => assert!(leaves.insert(node)),
                }
            }
            leaves
        };
        let expected = (0..5).map(|first| BTreeSet::from_iter((first..count).step_by(5)));
        assert!(forest.roots.iter().map(leaves).eq(expected));
    }
}

#[test]
fn a_spliced_consensus_has_each_column_once_and_joins_only_what_is_aligned() {
    for seed in 0..20 {
        let mut random = Random::new(seed);
        let ancestor = random.bases(8_000, 0.5);
        let sides = [0; 2].map(|_| {
            let contigs = rearranged(&mut random, &ancestor);
            consensus_of(&Vec::from_iter(contigs.iter().map(Vec::as_slice)))
        });
        let chains = align_relatives(&sides[0], &sides[1], 0.5, true);
        let (spliced, runs) = splice([&sides[0], &sides[1]], &chains);

        // For each new column, the old ones that stand in it, on its strand.
        let mut columns: BTreeMap<i64, [Option<i64>; 2]> = BTreeMap::new();
        for side in 0..2 {
            let placed = pairs(&runs[side]);
            let all = sides[side].spans().iter().cloned().flatten();
            assert!(placed.iter().map(|pair| pair.0).eq(all));
            for (old, new) in placed {
                let slot = &mut columns.entry(forward_position(new)).or_default()[side];
                assert_eq!(slot.replace(if new < 0 { !old } else { old }), None);
            }
        }
        assert!(
            columns
                .keys()
                .copied()
                .eq(spliced.spans().iter().cloned().flatten())
        );
        let mut joined = BTreeSet::new();
        for (new, olds) in columns {
            let letter = |side: usize| olds[side].map(|at| sides[side].bases(at..at + 1));
            assert!([letter(0), letter(1)].contains(&Some(spliced.bases(new..new + 1))));
            if let [Some(query), Some(target)] = olds {
                joined.insert(if target < 0 {
                    (!query, !target)
                } else {
                    (query, target)
                });
            }
        }
        assert_eq!(joined, pairs(&chains.concat()));
    }
}

#[test]
fn a_tandem_copy_that_few_have_is_set_aside_and_an_island_is_not() {
    let mut random = Random::new(4);
    let [flank, unit, island] = [5_000, 2_000, 2_000].map(|len| random.bases(len, 0.5));
    for (rare, lengths) in [(&unit, &[7_000, 2_000][..]), (&island, &[9_000])] {
        let parts = [
            (&flank[..3_000], 3),
            (&unit, 3),
            (rare, 1),
            (&flank[3_000..], 3),
        ];
        let consensus = Consensus::new(vec![Letters {
            bases: parts.map(|part| part.0).concat(),
            depths: parts
                .map(|(bases, depth)| vec![depth; bases.len()])
                .concat(),
        }]);
        let (result, _) = set_aside_spare_copies(consensus);
        assert_eq!(Vec::from_iter(result.spans().iter().map(length)), lengths);
    }
}
