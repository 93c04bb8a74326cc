//! `par stats` and `par compare`.

use crate::support::Folder;
use crate::support::maf::{Base, Maf};
use crate::{is_known, one_block, output, random};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

/// Each column's letters, gaps left out.
fn columns(maf: &Maf) -> Vec<Vec<(Base<'_>, u8)>> {
    let mut all = Vec::new();
    for block in &maf.blocks {
        let mut columns = vec![Vec::new(); block.columns()];
        for row in &block.rows {
            for (column, position) in row.positions() {
                columns[column].push(((&*row.genome, &*row.contig, position), row.text[column]));
            }
        }
        all.extend(columns);
    }
    all
}

/// Each pair of known bases in one column, and whether they are equal.
fn pairs(maf: &Maf) -> BTreeMap<(Base<'_>, Base<'_>), bool> {
    let mut pairs = BTreeMap::new();
    for mut column in columns(maf) {
        column.retain(|&(_, letter)| is_known(letter));
        column.sort();
        for (index, a) in column.iter().enumerate() {
            pairs.extend(column[..index].iter().map(|b| ((a.0, b.0), a.1 == b.1)));
        }
    }
    pairs
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).expect("JSON")
}

#[test]
fn stats_agree_with_counting_column_by_column() {
    for seed in 1..16 {
        let maf = random::alignment(seed);
        let stats = parse(&output("stats --json", &random::text(&maf)));
        let names = random::names(&maf);
        let mut counts: BTreeMap<&str, [usize; 4]> = BTreeMap::new();
        let mut core_columns = 0;
        for column in columns(&maf) {
            let genomes = BTreeSet::from_iter(column.iter().map(|(base, _)| base.0)).len();
            core_columns += usize::from(genomes == names.len());
            for (base, letter) in column {
                let marks = [true, genomes > 1, genomes == names.len(), !is_known(letter)];
                for (count, mark) in counts.entry(base.0).or_default().iter_mut().zip(marks) {
                    *count += usize::from(mark);
                }
            }
        }
        let pairs = pairs(&maf);
        assert_eq!(stats["core_columns"], core_columns);
        assert_eq!(stats["aligned_pairs"], pairs.len());
        assert_eq!(
            stats["identical_pairs"],
            pairs.values().filter(|&&equal| equal).count()
        );
        for (number, name) in names.iter().enumerate() {
            let [bases, aligned, core, ambiguous] = counts[name.as_str()];
            let rows = maf.rows().filter(|row| row.genome == *name);
            let contigs = BTreeSet::from_iter(rows.map(|row| &row.contig)).len();
            let expected = json!({"name": name, "contigs": contigs, "bases": bases, "aligned": aligned,
                "core": core, "private": bases - aligned, "ambiguous": ambiguous});
            assert_eq!(stats["genomes"][number], expected, "seed {seed}");
        }
    }
}

#[test]
fn the_stats_table_is_for_people() {
    let maf = "a\ns x.c 0 4 + 1000 ACGT\ns y.c 0 4 + 7 ACGA\na\ns x.c 4 3 + 1000 AAN\ns y.c 4 3 + 7 AAA\n\
               a\ns x.c 7 9 + 1000 AAAAAAAAA\n";
    let expected = "\
Genomes              2
Blocks               2
Block N50            4
Core columns         7
Aligned pairs        6
Identity       83.333%

Genome  Contigs  Bases  Aligned       %  Core       %  Private  Ambiguous
x             1  1,000        7    0.7%     7    0.7%      993          1
y             1      7        7  100.0%     7  100.0%        0          0
";
    assert_eq!(output("stats", maf), expected);
}

#[test]
fn compare_agrees_with_listing_every_pair() {
    for seed in 1..16 {
        let truth = random::alignment(seed);
        let test = random::disturb(&truth, seed);
        let folder = Folder::new();
        folder.write("truth", random::text(&truth));
        folder.write("test", random::text(&test));
        let score = parse(
            &folder
                .par(["compare", "--json", "truth", "test"])
                .succeeds()
                .stdout,
        );
        let (true_pairs, test_pairs) = (pairs(&truth), pairs(&test));
        let mut shared = test_pairs.clone();
        shared.retain(|pair, _| true_pairs.contains_key(pair));
        for (field, pairs) in [
            ("truth_pairs", true_pairs),
            ("test_pairs", test_pairs),
            ("shared_pairs", shared),
        ] {
            assert_eq!(score[field], pairs.len(), "{field}, seed {seed}");
            let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
            for genome in pairs.keys().flat_map(|(a, b)| [a.0, b.0]) {
                *counts.entry(genome).or_default() += 1;
            }
            for (number, name) in random::names(&truth).iter().enumerate() {
                assert_eq!(
                    score["genomes"][number][field],
                    *counts.get(&**name).unwrap_or(&0)
                );
            }
        }
    }
}

#[test]
fn a_genome_missing_from_either_file_counts_against_the_test() {
    let folder = Folder::new();
    folder.write(
        "truth",
        one_block(&[("w", "ACGT"), ("x", "ACGT"), ("y", "ACGT")]),
    );
    folder.write(
        "test",
        one_block(&[("x", "ACGT"), ("y", "ACGT"), ("z", "AC--")]),
    );
    let run = folder
        .par(["compare", "--tsv", "truth", "test"])
        .succeeds()
        .says(&["for w;", "for z;"]);
    let expected = "\
name\ttruth_pairs\ttest_pairs\tshared_pairs\tprecision\trecall\tf1
.\t12\t8\t4\t0.500000\t0.333333\t0.400000
w\t8\t0\t0\tNA\t0.000000\t0.000000
x\t8\t6\t4\t0.666667\t0.500000\t0.571429
y\t8\t6\t4\t0.666667\t0.500000\t0.571429
z\t0\t4\t0\t0.000000\tNA\t0.000000
";
    assert_eq!(run.stdout, expected);
}

#[test]
fn compare_refuses_alignments_of_different_sequences() {
    let folder = Folder::new();
    folder.write("truth", one_block(&[("x", "ACGT"), ("y", "ACGT")]));
    folder.write("test", one_block(&[("x", "ACGT"), ("y", "ACG-")]));
    let run = folder.par(["compare", "truth", "test"]);
    run.refuses(&["test: line 4", "y.c has 3 bases here, but 4 in truth"]);
    folder.par(["compare", "-", "-"]).refuses(&["only one"]);
}
