//! `par export`, but for VCF.

use crate::random::{self, row_of};
use crate::support::maf::{Block, Maf};
use crate::support::simulate::reverse_complement;
use crate::{is_known, one_block, output, run};
use std::collections::{BTreeMap, BTreeSet};

fn masked(letter: u8) -> char {
    if is_known(letter) || letter == b'-' {
        letter.into()
    } else {
        'N'
    }
}

fn fasta(records: impl IntoIterator<Item = (String, String)>) -> String {
    records
        .into_iter()
        .map(|(name, letters)| format!(">{name}\n{letters}\n"))
        .collect()
}

/// The names with `g1`, the reference of these tests, first.
fn order(maf: &Maf) -> Vec<String> {
    let mut names = random::names(maf);
    names.swap(0, 1);
    names
}

/// The blocks along `g1` and on its forward strand, then the others.
fn along_reference(maf: &Maf) -> Vec<Block> {
    let mut blocks = maf.blocks.clone();
    for block in &mut blocks {
        if row_of(block, "g1").is_some_and(|row| row.reverse) {
            block.rows.iter_mut().for_each(random::turn_over);
        }
    }
    blocks.sort_by_key(|block| {
        let place = row_of(block, "g1").map(|row| (row.contig.clone(), row.start));
        (place.is_none(), place)
    });
    blocks
}

fn letter(block: &Block, genome: &str, column: usize) -> u8 {
    row_of(block, genome).map_or(b'-', |row| row.text[column])
}

#[test]
fn fasta_has_each_genome_at_the_references_positions() {
    for seed in 0..24 {
        let maf = random::alignment(seed);
        let blocks = along_reference(&maf);
        let reference = maf
            .genomes()
            .into_iter()
            .find(|genome| genome.name == "g1")
            .expect("g1");
        let project = |name: String| {
            let mut contigs = BTreeMap::new();
            for contig in &reference.contigs {
                let gaps = vec![b'-'; contig.bases.len()];
                contigs.insert(
                    &contig.name,
                    if name == "g1" {
                        contig.bases.clone()
                    } else {
                        gaps
                    },
                );
            }
            for block in &blocks {
                let Some(row) = row_of(block, "g1") else {
                    continue;
                };
                for (column, position) in row.positions() {
                    contigs.get_mut(&row.contig).expect("a contig")[position] =
                        letter(block, &name, column);
                }
            }
            (name, contigs.into_values().flatten().map(masked).collect())
        };
        let expected = fasta(order(&maf).into_iter().map(project));
        assert_eq!(
            output("export --to fasta -r g1", &random::text(&maf)),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn core_snps_and_constant_sites_agree_with_filtering_columns() {
    for seed in 0..24 {
        let maf = random::alignment(seed);
        let names = order(&maf);
        let fraction = [1.0, 0.5, 0.75][seed as usize % 3];
        let mut core: Vec<Vec<u8>> = Vec::new();
        for block in along_reference(&maf) {
            let column = |column| {
                names
                    .iter()
                    .map(|name| letter(&block, name, column))
                    .collect()
            };
            core.extend((0..block.columns()).map(column));
        }
        core.retain(|column| {
            column.iter().filter(|&&letter| letter != b'-').count() as f64
                >= fraction * names.len() as f64
        });
        let export = |format: &str| {
            run(
                &format!("export -r g1 --core-fraction {fraction} --to {format}"),
                &random::text(&maf),
            )
        };
        let transpose = |columns: &[Vec<u8>]| {
            let row = |number: usize| {
                columns
                    .iter()
                    .map(|column| masked(column[number]))
                    .collect()
            };
            fasta((0..names.len()).map(|number| (names[number].clone(), row(number))))
        };
        let alleles = |column: &[u8]| {
            Vec::from_iter(b"ACGT".iter().copied().filter(|base| column.contains(base)))
        };
        assert_eq!(
            export("core").succeeds().stdout,
            transpose(&core),
            "seed {seed}"
        );
        let constant = b"ACGT".map(|base| {
            core.iter()
                .filter(|column| alleles(column) == [base])
                .count()
        });
        let constant = constant.map(|count| count.to_string()).join(",");
        assert_eq!(export("fconst").succeeds().stdout.trim(), constant);
        core.retain(|column| alleles(column).len() > 1);
        match core.is_empty() {
            true => export("snps").refuses(&["no core column varies"]),
            false => assert_eq!(export("snps").says(&[&constant]).stdout, transpose(&core)),
        }
    }
}

/// Each block's headers and texts.
fn parse_xmfa(text: &str) -> Vec<Vec<(&str, String)>> {
    let blocks = text.split_terminator("=\n").map(|block| {
        let records = block
            .split('>')
            .skip(1)
            .map(|record| record.split_once('\n').expect("a header"));
        records
            .map(|(header, lines)| (header, lines.replace('\n', "")))
            .collect()
    });
    blocks.collect()
}

#[test]
fn xmfa_has_every_base_once_at_its_joined_position() {
    for seed in 0..24 {
        let maf = random::alignment(seed);
        let text = output("export --to xmfa -r g1", &random::text(&maf));
        let (names, blocks) = (order(&maf), parse_xmfa(&text));
        assert_eq!(blocks[0].len(), names.len());
        let mut pieces = vec![BTreeMap::new(); names.len()];
        for block in &blocks {
            assert_eq!(
                BTreeSet::from_iter(block.iter().map(|row| row.1.len())).len(),
                1
            );
            let mut numbers = BTreeSet::new();
            for (header, letters) in block {
                let fields: Vec<&str> = header.trim().splitn(4, [':', '-', ' ']).collect();
                let [number, first, last] =
                    [0, 1, 2].map(|at| fields[at].parse::<usize>().expect("a number"));
                assert!(numbers.insert(number) && fields[3][2..] == names[number - 1]);
                let mut bases = letters.replace('-', "").into_bytes();
                assert_eq!(bases.len(), last + 1 - first.max(1));
                if fields[3].starts_with('-') {
                    bases = reverse_complement(&bases);
                }
                pieces[number - 1].insert(first, bases);
            }
        }
        for mut genome in maf.genomes() {
            if genome.name == "g0" {
                genome
                    .contigs
                    .sort_by_key(|contig| contig.name != maf.blocks[0].rows[0].contig);
            }
            let number = names
                .iter()
                .position(|name| *name == genome.name)
                .expect("a name");
            let joined = genome.contigs.iter().flat_map(|contig| &contig.bases);
            assert!(pieces[number].values().flatten().eq(joined), "seed {seed}");
        }
    }
}

#[test]
fn core_xmfa_lists_all_genomes_in_one_order() {
    let maf = "a\ns y.p 0 3 + 5 AR-T\ns x.c 1 4 - 6 ACGT\ns z.c 0 3 + 3 A-GT\n\
               a\ns x.c 0 1 + 6 T\na\ns x.c 5 1 + 6 C\ns y.p 3 1 + 5 C\n";
    let strict = ">y:1-3 + p\nAN-T\n>x:2-5 - c\nACGT\n>z:1-3 + c\nA-GT\n=\n";
    assert_eq!(output("export --to core-xmfa", maf), strict);
    let soft = format!("{strict}>y:4-4 + p\nC\n>x:6-6 + c\nC\n>z:0-0\n-\n=\n");
    assert_eq!(
        output("export --to core-xmfa --core-fraction 0.6", maf),
        soft
    );
}

#[test]
fn gfa_paths_spell_the_genomes_and_use_exactly_the_links() {
    for seed in 0..24 {
        let maf = random::alignment(seed);
        let text = output("export --to gfa", &random::text(&maf));
        let (mut segments, mut links) = (BTreeMap::new(), BTreeSet::new());
        let (mut paths, mut used) = (BTreeMap::new(), BTreeSet::new());
        let step = |text: &str| {
            (
                text[..text.len() - 1].parse::<u32>().expect("an id"),
                text.ends_with('-'),
            )
        };
        let link = |a: (u32, bool), b: (u32, bool)| (a, b).min(((b.0, !b.1), (a.0, !a.1)));
        for line in text.lines().skip(1) {
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["S", id, bases] if links.is_empty() && paths.is_empty() && !bases.is_empty() => {
                    assert!(
                        segments
                            .insert(id.parse::<u32>().expect("an id"), bases.as_bytes())
                            .is_none()
                    );
                }
                ["L", a, a_sign, b, b_sign, "0M"] if paths.is_empty() => {
                    assert!(links.insert(link(
                        step(&[a, a_sign].concat()),
                        step(&[b, b_sign].concat())
                    )));
                }
                ["P", name, steps, "*"] => {
                    let steps: Vec<_> = steps.split(',').map(step).collect();
                    used.extend(steps.windows(2).map(|pair| link(pair[0], pair[1])));
                    let spell = |&(id, reverse): &(u32, bool)| match reverse {
                        true => reverse_complement(segments[&id]),
                        false => segments[&id].to_vec(),
                    };
                    paths.insert(
                        name.to_string(),
                        Vec::from_iter(steps.iter().flat_map(spell)),
                    );
                }
                _ => panic!("out of place: {line}"),
            }
        }
        assert_eq!(links, used);
        let mut expected = BTreeMap::new();
        for genome in maf.genomes() {
            let named = genome.contigs.into_iter();
            expected.extend(
                named.map(|contig| (format!("{}#1#{}", genome.name, contig.name), contig.bases)),
            );
        }
        assert_eq!(paths, expected, "seed {seed}");
        // Equal letters in a column are one base of the graph.
        let distinct = |block: &Block, column: usize| {
            let letters = block.rows.iter().map(|row| row.text[column]);
            BTreeSet::from_iter(letters.filter(|&letter| letter != b'-')).len()
        };
        let letters = maf
            .blocks
            .iter()
            .flat_map(|block| (0..block.columns()).map(|column| distinct(block, column)));
        assert_eq!(
            segments.values().map(|bases| bases.len()).sum::<usize>(),
            letters.sum::<usize>()
        );
    }
}

#[test]
fn gfa_cuts_a_segment_only_where_its_rows_part() {
    let maf = one_block(&[("x", "ACGTACGT"), ("y", "ACCTACGT"), ("z", "ANNNNCGT")]);
    let text = output("export --to gfa", &maf);
    let segments = text.lines().filter(|line| line.starts_with('S'));
    let segments: Vec<_> = segments
        .filter_map(|line| line.split('\t').nth(2))
        .collect();
    assert_eq!(segments, ["A", "C", "NNNN", "G", "C", "TA", "CGT"]);
}

#[test]
fn what_a_format_needs_and_the_file_lacks_is_said() {
    let maf = "a\ns x.c 1 2 + 4 AC\ns y.c 0 2 + 2 AC\na\ns z.c 0 1 + 1 A\n";
    run("export --to gfa", maf).refuses(&["only 2 of the 4 bases of x.c"]);
    let fasta = run("export --to fasta", maf).says(&["lacks 2 of the 4 bases of x"]);
    assert_eq!(fasta.stdout, ">x\nNACN\n>y\n-AC-\n>z\n----\n");
    for format in ["core", "snps", "fconst", "core-xmfa"] {
        run(&format!("export --to {format}"), maf).refuses(&["core is empty", "--core-fraction"]);
    }
    run("export --to vcf -r w", maf).refuses(&["no genome is named w; there are x, y, z"]);
    run("export --to vcf --core-fraction 0.5", maf).refuses(&["applies only to"]);
    assert_eq!(
        run("export --to core --core-fraction 95", maf).code,
        Some(2)
    );
}

#[test]
fn labels_are_safe_distinct_and_the_same_everywhere() {
    let maf = one_block(&[
        ("a:1", "ACGT"),
        ("a_1", "ACGA"),
        ("b(#)", "ACGC"),
        ("c/d|é", "ACGG"),
        ("-1", "ACGG"),
    ]);
    for command in [
        "tree",
        "dist",
        "export --to fasta",
        "export --to snps",
        "export --to vcf",
        "export --to xmfa",
        "export --to core-xmfa",
        "export --to gfa",
    ] {
        let run = run(command, &maf)
            .succeeds()
            .says(&["a:1 as a_1_2, b(#) as b___"]);
        let words: Vec<&str> = run
            .stdout
            .split(|c: char| c.is_whitespace() || "(,:>#".contains(c))
            .collect();
        for label in ["a_1", "a_1_2", "b___", "c/d|e", "_1"] {
            assert!(words.contains(&label), "{label} in {}", run.stdout);
        }
    }
}
