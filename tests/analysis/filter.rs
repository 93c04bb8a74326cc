//! `--filter`, `--mask`, `dist --long` and `par clusters`.

use crate::random;
use crate::support::Folder;
use crate::support::maf::Maf;
use crate::support::simulate::{Random, Settings, simulate};
use crate::{mutated, one_block, output, run};
use std::collections::{BTreeMap, BTreeSet};

/// For each pair of `dist --snps --long`, its SNPs and the bases compared.
fn pairs(options: &str, maf: &str) -> BTreeMap<(String, String), [usize; 2]> {
    let table = output(&format!("dist --snps --long{options}"), maf);
    let lines = table.strip_prefix("a\tb\tdistance\tcompared\n");
    let pair = |line: &str| {
        let cells = Vec::from_iter(line.split('\t'));
        let counts = [2, 3].map(|column| cells[column].parse().expect("a count"));
        ((cells[0].into(), cells[1].into()), counts)
    };
    lines.expect("a header").lines().map(pair).collect()
}

fn only_pair(options: &str, maf: &str) -> [usize; 2] {
    pairs(options, maf).pop_first().expect("a pair").1
}

/// `y` has four true SNPs, two of them side by side, and a case for each rule.
fn flawed_pair() -> String {
    let x = Random::new(1).bases(100_000, 0.5);
    let mut snps = vec![100, 10_040, 20_003, 40_000, 40_001, 60_250, 75_000, 90_000];
    snps.extend((30_000..30_100).step_by(20));
    let mut y = mutated(&x, &snps);
    y.replace_range(10_000..10_020, &"N".repeat(20));
    y.replace_range(20_000..20_001, "-");
    let repeat = mutated(&x[60_000..60_500], &[]);
    one_block(&[("x", &mutated(&x, &[])), ("y", &y)]) + &format!("a\ns y.d 0 500 + 500 {repeat}\n")
}

#[test]
fn each_rule_strikes_its_case_and_is_named() {
    let maf = flawed_pair();
    assert_eq!(only_pair("", &maf), [13, 99_979]);
    assert_eq!(only_pair(" --filter", &maf)[0], 4);
    let vcf = run("export --to vcf --filter", &maf).succeeds();
    let records = vcf.stdout.lines().filter(|line| !line.starts_with('#'));
    let records = records.map(|line| Vec::from_iter(line.split('\t')));
    let snps = records.filter(|fields| fields[3].len() == 1);
    let verdicts = snps.map(|fields| format!("{} {} {}", fields[1], fields[6], fields[10]));
    let mut expected = vec![
        "101 contig_end .:contig_end".to_string(),
        "10041 near_n .:near_n".into(),
        "20004 indel .:indel".into(),
    ];
    expected.extend((0..5).map(|step| format!("{} dense .:dense", 30_001 + 20 * step)));
    expected.extend(["40001 PASS 1", "40002 PASS 1", "60251 repeat .:repeat"].map(String::from));
    expected.extend(["75001 PASS 1", "90001 PASS 1"].map(String::from));
    assert_eq!(Vec::from_iter(verdicts), expected);
    let summary = Vec::from_iter(vcf.stderr.split_whitespace()).join(" ");
    for count in [
        "contig_end 900 bases",
        "near_n 100 bases",
        "dense 5 SNPs",
        "indel 1 SNPs",
    ] {
        assert!(summary.contains(count), "{summary}");
    }
    let sites = output("export --to snps --filter", &maf);
    assert_eq!(sites.lines().nth(1).map(str::len), Some(4));
    assert_ne!(output("tree --filter", &maf), output("tree", &maf));
}

#[test]
fn the_end_of_a_block_is_no_indel_if_both_genomes_go_on() {
    let x = Random::new(5).bases(2000, 0.5);
    let (x, y) = (mutated(&x, &[]), mutated(&x, &[998]));
    for (skipped, snps) in [(0, 1), (1, 0)] {
        let halves = [(0, 0), (1000, 1000 + skipped)].map(|(at, other)| {
            let (x, y) = (&x[at..][..1000], &y[at..][..1000]);
            format!("a\ns x.c {at} 1000 + 2000 {x}\ns y.c {other} 1000 - 2001 {y}\n")
        });
        assert_eq!(only_pair(" --filter", &halves.concat())[0], snps);
    }
}

#[test]
fn a_repeat_counts_in_an_assembly_that_spans_its_repeats() {
    let random = &mut Random::new(2);
    let element = random.bases(1200, 0.5);
    let copies = |count: usize, random: &mut Random| {
        let parts = (0..count).map(|_| [random.bases(3000, 0.5), element.clone()].concat());
        let x = [Vec::from_iter(parts).concat(), random.bases(3000, 0.5)].concat();
        let plasmid = mutated(&random.bases(3000, 0.5), &[]);
        one_block(&[("x", &mutated(&x, &[])), ("y", &mutated(&x, &[3600]))])
            + &format!("a\ns x.p 0 3000 + 3000 {plasmid}\n")
    };
    assert_eq!(only_pair(" --filter", &copies(8, random))[0], 1);
    assert_eq!(only_pair(" --filter", &copies(2, random))[0], 0);
}

#[test]
fn an_import_goes_however_many_snps_it_has() {
    let x = Random::new(3).bases(1_000_000, 0.5);
    let mut snps = Vec::from_iter((20_000..700_000).step_by(40_000));
    let own = snps.len();
    snps.extend((750_000..990_000).step_by(20));
    let maf = one_block(&[("x", &mutated(&x, &[])), ("y", &mutated(&x, &snps))]);
    assert_eq!(only_pair(" --filter", &maf)[0], own);
    let vcf = output("export --to vcf --filter", &maf);
    assert_eq!(vcf.matches("\tPASS\t").count(), own);
}

#[test]
fn the_clusters_of_a_distant_mosaic_stay() {
    let x = Random::new(6).bases(600_000, 0.5);
    let clusters = (1000..599_000).step_by(5000);
    let snps = Vec::from_iter(clusters.flat_map(|start| (start..start + 1000).step_by(10)));
    let maf = one_block(&[("x", &mutated(&x, &[])), ("y", &mutated(&x, &snps))]);
    assert_eq!(only_pair(" --filter", &maf)[0], snps.len());
    let vcf = run("export --to vcf --filter", &maf).says(&["too distant", "clusters in y"]);
    assert_eq!(vcf.stdout.matches("\tPASS\t").count(), snps.len());
}

fn cohort(genomes: usize, divergence: f64) -> String {
    let settings = Settings {
        genomes,
        length: 60_000,
        divergence,
        ..Settings::default()
    };
    simulate(&settings).truth()
}

#[test]
fn distant_genomes_keep_nearly_all_their_snps() {
    let maf = cohort(2, 0.02);
    let (all, kept) = (only_pair("", &maf)[0], only_pair(" --filter", &maf)[0]);
    assert!(all > 500 && 100 * kept >= 95 * all, "{kept} of {all}");
}

#[test]
fn a_pair_keeps_its_filtered_distance_among_others() {
    let maf = cohort(5, 0.005);
    for ((a, b), counts) in pairs(" --filter", &maf) {
        let alone = only_pair(&format!(" --filter --genomes {a},{b}"), &maf);
        assert_eq!(alone, counts, "{a} and {b}");
    }
}

/// With N in the columns of `g0`'s masked bases, and between two of them.
fn blanked(mut maf: Maf, masked: &BTreeSet<(String, usize)>) -> Maf {
    for block in &mut maf.blocks {
        let mut columns = Vec::new();
        for row in block.rows.iter().filter(|row| row.genome == "g0") {
            let bases = Vec::from_iter(row.positions());
            let is_masked = |base: &(usize, usize)| masked.contains(&(row.contig.clone(), base.1));
            for run in bases.split(|base| !is_masked(base)) {
                if let (Some(first), Some(last)) = (run.first(), run.last()) {
                    columns.extend(first.0..=last.0);
                }
            }
        }
        for row in &mut block.rows {
            for &column in &columns {
                row.text[column] = if row.text[column] == b'-' { b'-' } else { b'N' };
            }
        }
    }
    maf
}

#[test]
fn a_mask_acts_like_n_in_its_columns() {
    for seed in 1..8 {
        let (maf, random) = (random::alignment(seed), &mut Random::new(seed));
        let (mut bed, mut masked) = (String::new(), BTreeSet::new());
        for row in maf.rows().filter(|row| row.genome == "g0") {
            let start = random.below(row.contig_length);
            let end = row.contig_length.min(start + random.within(1..40));
            bed += &format!("{}\t{start}\t{end}\n", row.contig);
            masked.extend((start..end).map(|position| (row.contig.clone(), position)));
        }
        let folder = Folder::new();
        folder.write("a.maf", random::text(&maf));
        folder.write("mask.bed", bed);
        let expected = random::text(&blanked(maf, &masked));
        for command in ["dist --long", "export --to maf", "export --to fasta"] {
            let found = folder.shell(&format!("$PAR {command} --mask mask.bed a.maf"));
            let found = found.succeeds().says(&["in the mask"]).stdout;
            let found = found.replace("# some bases were replaced by N\n", "");
            assert_eq!(found, output(command, &expected), "seed {seed}: {command}");
        }
    }
}

#[test]
fn gubbins_mask_runs_along_the_joined_contigs_and_a_wrong_mask_is_refused() {
    let folder = Folder::new();
    let maf =
        "a\ns x.c 0 4 + 4 ACGT\ns y.e 0 4 + 8 ACGA\na\ns x.d 0 4 + 4 CCGT\ns y.e 4 4 + 8 TCGA\n";
    folder.write("a.maf", maf);
    let masked = |mask: &str, options: &str| {
        folder.write("mask", mask);
        folder.shell(&format!("$PAR export --mask mask {options} a.maf"))
    };
    let gff = "##gff-version 3\n##sequence-region SEQUENCE 1 8\n\
               SEQUENCE\tGUBBINS\tCDS\t4\t5\t0.000\t.\t0\tnode=\"N1->y\";taxa=\"y\";\n";
    assert_eq!(
        masked(gff, "--to fasta").stdout,
        ">x\nACGNNCGT\n>y\nACGNNCGA\n"
    );
    assert_eq!(
        masked(gff, "--to core --genomes y").stdout,
        ">y\nACGNNCGA\n"
    );
    assert_eq!(
        masked(gff, "--to vcf").stdout.matches("\tmask\t").count(),
        2
    );
    masked("", "--to fasta").succeeds().says(&["masks nothing"]);
    for (mask, cause) in [
        (&*gff.replace("1 8", "1 9"), "it is for 9 bases"),
        ("c\t1\t5\n", "5 lies beyond the end of c"),
        ("cc\t1\t2\n", "did you mean c?"),
        ("y.e\t1\t2\n", "y.e is not in x"),
        ("c\t2\t1\n", "lies after the end"),
        ("c\t1\n", "needs a contig, a start and an end"),
    ] {
        masked(mask, "--to fasta").refuses(&["mask: line", cause]);
    }
}

#[test]
fn the_long_list_has_the_cells_of_the_matrix() {
    let maf = one_block(&[("x", "ACGTAC"), ("y", "ACGAN-"), ("z", "TCGAAC")]);
    let expected = "a\tb\tdistance\tcompared\nx\ty\t1\t4\nx\tz\t2\t6\ny\tz\t1\t4\n";
    assert_eq!(output("dist --snps --long", &maf), expected);
    assert!(output("dist --long", &maf).contains("x\ty\t0.304098831\t4\n"));
}

#[test]
fn clusters_are_the_chains_of_pairs_within_the_threshold() {
    let maf = cohort(12, 0.0005);
    let distances = pairs(" --filter", &maf);
    let mut thresholds = Vec::from_iter(distances.values().map(|counts| counts[0]));
    thresholds.sort_unstable();
    let mut counts = BTreeSet::new();
    for threshold in thresholds.into_iter().step_by(7) {
        let table = output(&format!("clusters --threshold {threshold}"), &maf);
        let lines = table.strip_prefix("name\tcluster\n").expect("a header");
        let found = BTreeMap::from_iter(lines.lines().filter_map(|line| line.split_once('\t')));
        let mut least = BTreeMap::from_iter(found.keys().map(|&name| (name, name)));
        for _ in 0..found.len() {
            for ((a, b), _) in distances.iter().filter(|pair| pair.1[0] <= threshold) {
                let joint = least[&**a].min(least[&**b]);
                least.extend([(&**a, joint), (&**b, joint)]);
            }
        }
        for (a, b) in distances.keys() {
            assert_eq!(found[&**a] == found[&**b], least[&**a] == least[&**b]);
        }
        counts.insert(BTreeSet::from_iter(found.into_values()).len());
    }
    assert!(counts.len() > 2, "{counts:?}");
}

#[test]
fn a_fragment_does_not_link_two_clusters() {
    let x = Random::new(4).bases(9000, 0.5);
    let fragment = mutated(&x[..800], &[]) + &"-".repeat(8200);
    let (x, y) = (mutated(&x, &[]), mutated(&x, &[3000, 6000]));
    let maf = one_block(&[("x", &x), ("y", &y), ("z", &fragment)]);
    let run = run("clusters --threshold 1", &maf).says(&["too little is aligned between x and z"]);
    assert_eq!(run.stdout, "name\tcluster\nx\t1\ny\t2\nz\t3\n");
}
