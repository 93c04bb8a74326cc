//! `par dist` and `par tree`.

use crate::random::{self, row_of};
use crate::support::simulate::{Random, Settings, simulate};
use crate::{is_known, one_block, output, run};
use std::collections::{BTreeMap, BTreeSet};

fn matrix(text: &str) -> Vec<Vec<f64>> {
    let row = |line: &str| {
        line.split_whitespace()
            .skip(1)
            .map(|cell| cell.parse().expect("a number"))
            .collect()
    };
    text.lines().skip(1).map(row).collect()
}

/// For each inner branch, the tips on the side without the first name: its label and length.
fn branches(newick: &str) -> BTreeMap<BTreeSet<&str>, (&str, f64)> {
    let (mut open, mut found) = (vec![BTreeSet::new()], Vec::new());
    let mut closed = None;
    for token in newick.trim().split_inclusive(['(', ')', ',', ';']) {
        let (node, mark) = token.split_at(token.len() - 1);
        let (label, length) = node.split_once(':').unwrap_or((node, "0"));
        match closed.take() {
            Some(tips) => found.push((tips, (label, length.parse().expect("a length")))),
            None if !label.is_empty() => open.iter_mut().for_each(|tips| _ = tips.insert(label)),
            None => {}
        }
        match mark {
            "(" => open.push(BTreeSet::new()),
            ")" => closed = open.pop(),
            _ => {}
        }
    }
    let all = &open[0];
    let sides = found
        .into_iter()
        .map(|(tips, branch): (BTreeSet<&str>, _)| {
            (
                if tips.first() == all.first() {
                    all - &tips
                } else {
                    tips
                },
                branch,
            )
        });
    sides
        .filter(|(tips, _)| (2..all.len() - 1).contains(&tips.len()))
        .collect()
}

#[test]
fn distances_agree_with_comparing_letter_by_letter() {
    for seed in 0..16 {
        let maf = random::alignment(seed);
        let (names, text) = (random::names(&maf), random::text(&maf));
        let (snps, distances) = (
            matrix(&output("dist --snps", &text)),
            matrix(&output("dist", &text)),
        );
        for (a, b) in (0..names.len().min(8)).flat_map(|a| (0..names.len()).map(move |b| (a, b))) {
            let rows = maf
                .blocks
                .iter()
                .filter_map(|block| row_of(block, &names[a]).zip(row_of(block, &names[b])));
            let facing = rows.flat_map(|(a, b)| a.text.iter().zip(&b.text));
            let known: Vec<_> = facing
                .filter(|&(&a, &b)| is_known(a) && is_known(b))
                .collect();
            let different = known.iter().filter(|(a, b)| a != b).count() as f64;
            assert_eq!(snps[a][b], different, "seed {seed}");
            let expected = -0.75 * (1.0 - 4.0 / 3.0 * different / known.len() as f64).ln();
            assert!((distances[a][b] - expected).abs() < 1e-9, "seed {seed}");
        }
    }
}

#[test]
fn a_pair_without_a_distance_is_reported() {
    let maf = one_block(&[("x", "ACGTAC--"), ("y", "ACGA----"), ("z", "----CAGT")]);
    let expected = "3\nx          0 1 2\ny          1 0 nan\nz          2 nan 0\n";
    assert_eq!(
        run("dist --snps", &maf)
            .succeeds()
            .says(&["y and z (nothing aligned)"])
            .stdout,
        expected
    );
    let causes = ["x and z (75% or more", "y and z (nothing aligned)"];
    assert_eq!(
        run("dist", &maf)
            .succeeds()
            .says(&causes)
            .stdout
            .matches("nan")
            .count(),
        4
    );
    run("tree", &maf).refuses(&causes);
}

#[test]
fn the_smallest_trees() {
    run("tree", &one_block(&[("x", "ACGT")])).refuses(&["needs two genomes"]);
    let two = one_block(&[("x", "ACGT"), ("y", "ACGA")]);
    assert_eq!(
        output("tree --bootstrap 5", &two),
        "(x:0.152049416,y:0.152049416);\n"
    );
    let three = one_block(&[("x", "ACGT"), ("y", "ACGT"), ("z", "ACGA")]);
    let run = run("tree --bootstrap 5", &three).says(&["too short for reliable supports"]);
    assert_eq!(run.stdout, "(x:0.000000000,y:0.000000000,z:0.304098831);\n");
}

#[test]
fn the_tree_has_the_true_branches_with_full_support() {
    let simulation = simulate(&Settings {
        genomes: 14,
        length: 100_000,
        divergence: 0.05,
        ..Settings::default()
    });
    let tree = output("tree --bootstrap 50", &simulation.truth());
    let found = branches(&tree);
    let mut truth = branches(&simulation.tree);
    truth.retain(|_, &mut (_, length)| length > 0.0005);
    assert!(truth.len() > 4);
    for tips in truth.keys() {
        assert_eq!(
            found.get(tips).map(|branch| branch.0),
            Some("100"),
            "{tips:?} in {tree}"
        );
    }
}

#[test]
fn supports_follow_the_evidence_and_the_seed_but_not_the_threads() {
    let same = String::from_utf8(Random::new(1).bases(20_000, 0.5)).expect("bases");
    let [with, without] = ["A", "C"].map(|base| format!("{same}{base}"));
    let rows = [
        ("a", &*without),
        ("b", &without),
        ("c", &without),
        ("d", &without),
        ("e", &with),
        ("f", &with),
    ];
    let maf = one_block(&rows);
    let tree = output("tree --bootstrap 400 -c 1", &maf);
    assert_eq!(branches(&tree).len(), 3);
    for (tips, (support, _)) in branches(&tree) {
        let support: u32 = support.parse().expect("a percentage");
        // One site is drawn with probability 1 - 1/e. Nothing speaks for the other branches.
        let expected = if tips == ["e", "f"].into() {
            55..72
        } else {
            0..1
        };
        assert!(expected.contains(&support), "{tree}");
    }
    assert_eq!(output("tree --bootstrap 400 -c 3", &maf), tree);
    let seeded = (2..6).map(|seed| output(&format!("tree --bootstrap 400 --seed {seed}"), &maf));
    assert!(BTreeSet::from_iter(seeded).len() > 1);
}
