//! `par extract`, `par lift` and `export --to paf`.

use crate::random::{self, row_of};
use crate::support::Folder;
use crate::support::maf::{Base, Maf};
use crate::support::simulate::{Random, reverse_complement};
use crate::{is_known, output, run};
use std::collections::BTreeMap;

/// A position of a contig.
type Site<'a> = (&'a str, usize);

/// For each base of one genome's first rows, that of another which it faces, and whether the two
/// are on opposite strands.
fn facing<'a>(maf: &'a Maf, from: &str, to: &str) -> BTreeMap<Site<'a>, (Site<'a>, bool)> {
    let mut found = BTreeMap::new();
    for block in &maf.blocks {
        let Some((a, b)) = row_of(block, from).zip(row_of(block, to)) else {
            continue;
        };
        let others = BTreeMap::from_iter(b.positions());
        for (column, position) in a.positions() {
            if let Some(&other) = others.get(&column) {
                let partner = ((&*b.contig, other), a.reverse != b.reverse);
                found.insert((&*a.contig, position), partner);
            }
        }
    }
    found
}

/// The contigs by `genome.contig`.
fn contigs(maf: &Maf) -> BTreeMap<String, Vec<u8>> {
    let mut all = BTreeMap::new();
    for genome in maf.genomes() {
        for contig in genome.contigs {
            all.insert(format!("{}.{}", genome.name, contig.name), contig.bases);
        }
    }
    all
}

#[test]
fn a_region_has_its_own_bases_and_those_that_face_them() {
    for seed in (1..16).filter(|seed| seed % 8 != 0) {
        let (maf, random) = (random::alignment(seed), &mut Random::new(seed));
        let (text, contigs) = (random::text(&maf), contigs(&maf));
        let row = random.pick(&Vec::from_iter(maf.rows()));
        let (guide, name) = (&*row.genome, format!("{}.{}", row.genome, row.contig));
        let start = random.below(row.contig_length);
        let end = random.within(start..row.contig_length) + 1;
        let command = format!("extract --region {name}:{}-{end}", start + 1);

        let fasta = output(&command, &text);
        let records = fasta[1..]
            .split('>')
            .filter_map(|text| text.split_once('\n'));
        let records =
            BTreeMap::from_iter(records.map(|(name, text)| (name, text.trim().as_bytes())));
        assert_eq!(records.len(), random::names(&maf).len());
        assert!(
            records
                .values()
                .all(|text| text.len() == records[guide].len())
        );
        let columns = (0..records[guide].len()).filter(|&column| records[guide][column] != b'-');
        let columns = Vec::from_iter(columns);
        let spell = |genome: &str| Vec::from_iter(columns.iter().map(|&at| records[genome][at]));
        assert_eq!(spell(guide), contigs[&name][start..end], "seed {seed}");
        for &other in records.keys().filter(|&&other| other != guide) {
            let facing = facing(&maf, guide, other);
            for (position, letter) in (start..).zip(spell(other)) {
                if let Some(&((contig, at), is_opposite)) = facing.get(&(&row.contig, position)) {
                    let base = contigs[&format!("{other}.{contig}")][at];
                    let expected = [base, reverse_complement(&[base])[0]][usize::from(is_opposite)];
                    assert_eq!(letter, expected, "seed {seed}");
                }
            }
        }

        let is_inside = |(genome, contig, position): Base| {
            (genome, contig) == (guide, &row.contig) && (start..end).contains(&position)
        };
        let cut = run(&format!("{command} --to maf"), &text).maf();
        let [found, expected] = [&cut, &maf].map(|maf| {
            let mut pairs = maf.pairs();
            pairs.retain(|&(a, b)| is_inside(a) || is_inside(b));
            pairs
        });
        assert!(
            found == expected && cut.first_reference() == guide,
            "seed {seed}"
        );
    }
}

/// `y` is on the other strand, and has three more bases between the blocks. `z` ends early.
const INTERRUPTED: &str = "a\ns x.c 0 4 + 8 AC-GT\ns y.d 0 5 - 12 ACTGT\ns z.e 0 4 + 4 AC-GA\n\
                           a\ns x.c 4 4 + 8 CCAA\ns y.d 8 4 - 12 CCAT\n\
                           a\ns y.d 4 3 + 12 CCT\n";

#[test]
fn a_region_has_the_insertions_within_and_between_blocks() {
    let expected = ">x\nC-GT---CC\n>y\nCTGTAGGCC\n>z\nC-GA-----\n";
    assert_eq!(output("extract --region x.c:2-6", INTERRUPTED), expected);
    let subset = output("extract --region x.c:2-6 --genomes z", INTERRUPTED);
    assert_eq!(subset, ">z\nCGA\n");

    let folder = Folder::new();
    folder.write("a.maf", INTERRUPTED);
    folder.write("a.bed", "c\t3\t6\tback\t0\t-\nz.e\t0\t1\n");
    let expected = ">x back\nGG---A\n>y back\nGGCCTA\n>x z.e:1-1\nA\n>y z.e:1-1\nA\n";
    let found = folder.shell("$PAR extract --bed a.bed --exclude z a.maf");
    assert_eq!(found.succeeds().stdout, expected);
}

#[test]
fn a_region_that_does_not_exist_is_refused_with_the_cause() {
    for (region, cause) in [
        ("x.c:2-9", "x.c has only 8 bases"),
        ("x.cc:1-2", "x has no contig cc (did you mean c?)"),
        ("yy.d:1-2", "no genome is named yy (did you mean y?)"),
        ("x.c:1..2", "write it as GENOME.CONTIG:START-END"),
    ] {
        run(&format!("extract --region {region}"), INTERRUPTED).refuses(&[region, cause]);
    }
    for (region, cause) in [("x.c:0-2", "count from 1"), ("x.c:3-2", "after the end")] {
        let run = run(&format!("extract --region {region}"), INTERRUPTED).says(&[cause]);
        assert_eq!(run.code, Some(2));
    }
}

#[test]
fn each_base_is_lifted_to_the_one_that_it_faces() {
    for seed in 1..8 {
        let maf = random::alignment(seed);
        let (facing, mut bed, mut expected) =
            (facing(&maf, "g1", "g0"), String::new(), String::new());
        for row in maf.rows().filter(|row| row.genome == "g1") {
            for position in row.forward_range() {
                let (contig, name) = (&*row.contig, format!("at{position}"));
                bed += &format!("{contig}\t{position}\t{}\t{name}\t0\t+\n", position + 1);
                if let Some(&((contig, at), is_opposite)) = facing.get(&(contig, position)) {
                    let strand = if is_opposite { '-' } else { '+' };
                    expected += &format!("{contig}\t{at}\t{}\t{name}\t0\t{strand}\n", at + 1);
                }
            }
        }
        let folder = Folder::new();
        folder.write("a.maf", random::text(&maf));
        folder.write("a.bed", bed);
        let found = folder.shell("$PAR lift --from g1 --to g0 a.maf a.bed");
        assert_eq!(found.succeeds().stdout, expected, "seed {seed}");
    }
}

#[test]
fn lifted_features_say_whether_they_were_trimmed_split_or_lost() {
    let folder = Folder::new();
    let inverted =
        "a\ns x.c 0 4 + 12 ACGT\ns y.d 0 4 + 8 ACGT\na\ns x.c 4 4 + 12 CCAA\ns y.d 0 4 - 8 CCAA\n";
    folder.write("a.maf", inverted);
    let line = |contig: &str, place: &str, attributes: &str| {
        format!(
            "{contig}\t.\tCDS\t{}\tID={attributes}\n",
            place.replace(' ', "\t")
        )
    };
    let features = [("1 3", "a"), ("3 6", "b"), ("7 10", "c"), ("10 12", "d")];
    let lines = features.map(|(place, name)| line("c", &format!("{place} . + 0"), name));
    folder.write("a.gff", lines.concat());
    let lift = |rest: &str| folder.shell(&format!("$PAR lift a.maf a.gff {rest}"));
    let found = lift("--from x --to y --changes changes.tsv").succeeds();
    let expected = [
        line("d", "1 3 . + 0", "a"),
        line("d", "3 4 . + 0", "b;lift=split"),
        line("d", "7 8 . - 1", "b;lift=split"),
        line("d", "5 6 . - 0", "c;lift=trimmed"),
    ];
    assert_eq!(
        found.stdout,
        format!(
            "##gff-version 3\n##sequence-region d 1 8\n{}",
            expected.concat()
        )
    );
    found.says(&["split            1  b", "lost             1  d"]);
    let changes = "line\tname\toutcome\tpieces\tbases\taligned\n\
                   2\tb\tsplit\t2\t4\t4\n3\tc\ttrimmed\t1\t4\t2\n4\td\tlost\t0\t3\t0\n";
    assert_eq!(folder.read("changes.tsv"), changes.as_bytes());
    lift("--from y --to x").refuses(&["a.gff: line 1", "y has no contig c"]);
    lift("--from x --to yy").refuses(&["did you mean y?"]);
    lift("--from x --to y --exclude y").refuses(&["y must be among the chosen"]);
    lift("--from x --to y -o out --changes ./out").refuses(&["a file each"]);
    folder.write("b.maf", format!("##maf version=1\n{inverted}"));
    (folder.shell("$PAR lift --from x --to y a.gff b.maf"))
        .refuses(&["b.maf: this is an alignment"]);
    folder.write("a.gff", "LOCUS       c   12 bp    DNA\n");
    lift("--from x --to y").refuses(&["a.gff: this is GenBank"]);
}

#[test]
fn a_lifted_line_is_no_comment() {
    let folder = Folder::new();
    folder.write("a.maf", "a\ns x.c 0 4 + 4 ACGT\ns y.#1 0 4 + 4 ACGT\n");
    folder.write("a.bed", "c\t0\t2\n");
    let found = folder.shell("$PAR lift --from x --to y a.maf a.bed");
    assert_eq!(found.says(&["#1 as _1"]).stdout, "_1\t0\t2\n");
}

#[test]
fn a_contig_that_several_genomes_have_gets_a_warning_unless_one_is_named() {
    let folder = Folder::new();
    folder.write("a.maf", crate::one_block(&[("x", "ACGT"), ("y", "ACGA")]));
    folder.write("a.bed", "c\t0\t2\n");
    for command in [
        "dist --mask a.bed",
        "extract --bed a.bed",
        "extract --region c:1-2",
    ] {
        let run = |rest: &str| {
            folder
                .shell(&format!("$PAR {command} -q a.maf {rest}"))
                .succeeds()
        };
        run("").says(&["took the contig c for that of x"]);
        assert_eq!(run("-r x").stderr, "");
    }
}

#[test]
fn the_blocks_of_a_bed_line_are_lifted_with_it() {
    let folder = Folder::new();
    folder.write("a.maf", INTERRUPTED);
    folder.write("a.bed", "c\t0\t8\tn\t0\t+\t1\t6\t0\t2\t2,3\t0,5\n");
    let found = folder
        .shell("$PAR lift --from x --to y a.maf a.bed")
        .succeeds();
    assert_eq!(
        found.stdout,
        "d\t0\t12\tn\t0\t-\t2\t11\t0\t2\t3,2,\t0,10,\n"
    );
}

#[test]
fn the_cigars_of_paf_spell_exactly_the_facing_bases() {
    for seed in 1..8 {
        let maf = random::alignment(seed);
        let (paf, contigs) = (
            output("export --to paf", &random::text(&maf)),
            contigs(&maf),
        );
        let mut found: BTreeMap<&str, BTreeMap<Site, (Site, bool)>> = BTreeMap::new();
        for fields in paf.lines().map(|line| Vec::from_iter(line.split('\t'))) {
            let number = |column: usize| fields[column].parse::<usize>().expect("a number");
            let [(genome, contig), (_, guide)] =
                [0, 5].map(|column| fields[column].split_once('.').expect("a dot"));
            let (query, target) = (&contigs[fields[0]], &contigs[fields[5]]);
            assert_eq!((query.len(), target.len()), (number(1), number(6)));
            let (is_opposite, mut own) = (fields[4] == "-", Vec::from_iter(number(2)..number(3)));
            let mut bases = query[number(2)..number(3)].to_vec();
            if is_opposite {
                own.reverse();
                bases = reverse_complement(&bases);
            }
            let (mut own, mut positions) = (own.into_iter().zip(bases), number(7)..number(8));
            let (mut matches, mut columns) = (0, 0);
            let cigar = fields[14].strip_prefix("cg:Z:").expect("a CIGAR");
            for step in cigar.split_inclusive(['M', 'I', 'D']) {
                let (length, kind) = step.split_at(step.len() - 1);
                for _ in 0..length.parse().expect("a length") {
                    let own = (kind != "D").then(|| own.next().expect("a base"));
                    let position = (kind != "I").then(|| positions.next().expect("a base"));
                    columns += 1;
                    if let Some(((at, base), position)) = own.zip(position) {
                        matches += usize::from(is_known(base) && base == target[position]);
                        let partner = ((contig, at), is_opposite);
                        found
                            .entry(genome)
                            .or_default()
                            .insert((guide, position), partner);
                    }
                }
            }
            assert!(own.next().is_none() && positions.is_empty());
            assert_eq!((matches, columns), (number(9), number(10)));
        }
        for name in &random::names(&maf)[1..] {
            assert!(found[&**name] == facing(&maf, "g0", name), "seed {seed}");
        }
    }
}
