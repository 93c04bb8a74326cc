//! `par export --to vcf`.

use crate::support::maf::{Block, Maf, Row};
use crate::support::simulate::{Random, reverse_complement};
use crate::{one_block, output, random, run};

/// Each record as its position, alleles and genotypes, separated by spaces.
fn records(maf: &str) -> Vec<String> {
    let text = output("export --to vcf", maf);
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let shorten = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        [&fields[1..2], &fields[3..5], &fields[9..]]
            .concat()
            .join(" ")
    };
    lines.map(shorten).collect()
}

/// Collinear genomes of two letters, so that indels slide far and into each other. They are cut
/// into blocks on either strand, and the last genome is given as its reverse complement.
fn collinear(random: &mut Random) -> (Maf, Vec<Vec<u8>>) {
    let ancestor: Vec<u8> = (0..300).map(|_| random.pick(b"AAAC")).collect();
    let mutate = |_| {
        let mut text = ancestor.clone();
        for _ in 0..25 {
            let start = random.within(1..290);
            let (letter, longest) = random.pick(&[(b'-', 2), (b'-', 8), (b'A', 2), (b'C', 2)]);
            text[start..start + random.within(1..longest)].fill(letter);
        }
        text
    };
    let texts: Vec<Vec<u8>> = (0..4).map(mutate).collect();
    let bases = |text: &[u8]| Vec::from_iter(text.iter().copied().filter(|&letter| letter != b'-'));
    let mut blocks = Vec::new();
    for start in (0..300).step_by(60) {
        let row = |(genome, text): (usize, &Vec<u8>)| Row {
            genome: format!("g{genome}"),
            contig: "c".into(),
            start: bases(&text[..start]).len(),
            size: bases(&text[start..start + 60]).len(),
            reverse: genome == 3,
            contig_length: bases(text).len(),
            text: text[start..start + 60].to_vec(),
        };
        let mut rows: Vec<Row> = texts.iter().enumerate().map(row).collect();
        if random.chance(0.5) {
            rows.iter_mut().for_each(random::turn_over);
        }
        blocks.push(Block { rows });
    }
    random.shuffle(&mut blocks);
    let maf = Maf { blocks };
    let mut genomes: Vec<_> = maf
        .genomes()
        .into_iter()
        .map(|genome| genome.contigs[0].bases.clone())
        .collect();
    genomes[3] = reverse_complement(&genomes[3]);
    (maf, genomes)
}

#[test]
fn records_are_normal_and_rebuild_each_collinear_genome() {
    let mut random = Random::new(7);
    for round in 0..100 {
        let (maf, genomes) = collinear(&mut random);
        // What stands in each genome for each base of the reference.
        let mut rebuilt = vec![Vec::from_iter(genomes[0].iter().map(|&base| vec![base])); 4];
        let mut previous = 0;
        for record in records(&random::text(&maf)) {
            let fields: Vec<&str> = record.split(' ').collect();
            let start = fields[0].parse::<usize>().expect("a position") - 1;
            let alleles = [fields[1]].into_iter().chain(fields[2].split(','));
            let alleles: Vec<&[u8]> = alleles.map(str::as_bytes).collect();
            assert!(start >= std::mem::replace(&mut previous, start));
            assert!(genomes[0][start..].starts_with(alleles[0]), "{record}");
            let is_anchored = |allele: &[u8]| allele[0] == alleles[0][0];
            for allele in &alleles[1..] {
                let shortest = allele.len().min(alleles[0].len());
                assert!(
                    allele.last() != alleles[0].last() || start == 0,
                    "can move left: {record}"
                );
                assert!(
                    !is_anchored(allele) || shortest == 1,
                    "can be trimmed: {record}"
                );
            }
            for (genome, genotype) in rebuilt.iter_mut().zip(&fields[3..]) {
                let Ok(number @ 1..) = genotype.parse::<usize>() else {
                    continue;
                };
                genome[start + 1..start + alleles[0].len()].fill(Vec::new());
                match is_anchored(alleles[number]) {
                    true => genome[start].extend(&alleles[number][1..]),
                    false => genome[start] = alleles[number].to_vec(),
                }
            }
        }
        assert_eq!(
            Vec::from_iter(rebuilt.iter().map(|genome| genome.concat())),
            genomes,
            "round {round}"
        );
    }
}

#[test]
fn known_reference_bases_only_and_sorted_whatever_the_alignment() {
    for seed in 0..24 {
        let maf = random::alignment(seed);
        let reference = maf
            .genomes()
            .into_iter()
            .find(|genome| genome.name == "g1")
            .expect("g1");
        let text = output("export --to vcf -r g1", &random::text(&maf));
        let mut places = Vec::new();
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            let fields: Vec<&str> = line.split('\t').collect();
            let contig = reference
                .contigs
                .iter()
                .find(|contig| contig.name == fields[0]);
            let start = fields[1].parse::<usize>().expect("a position") - 1;
            assert!(contig.expect("a contig").bases[start..].starts_with(fields[3].as_bytes()));
            assert!(
                fields[3..5]
                    .concat()
                    .chars()
                    .all(|letter| "ACGT,".contains(letter))
            );
            assert_eq!(fields[9], "0");
            places.push((fields[0], start));
        }
        assert!(places.is_sorted());
    }
}

#[test]
fn ambiguous_deleted_and_unaligned_bases_are_missing() {
    let maf = one_block(&[
        ("a", "GACTG--CATG"),
        ("b", "GATTGAACATG"),
        ("c", "GAGTGT-CATG"),
        ("d", "GANTGNNCATG"),
        ("e", "GA-TG--CATG"),
        ("f", "-------CATG"),
    ]);
    let expected = [
        "2 AC A 0 0 0 . 1 .",
        "3 C G,T 0 2 1 . . .",
        "5 G GAA,GT 0 1 2 . 0 .",
    ];
    assert_eq!(records(&maf), expected);
}

#[test]
fn an_indel_between_blocks_is_called_but_a_rearrangement_is_not() {
    let maf = "a\ns a.c 0 3 + 9 GAC\ns b.c 0 3 + 6 GAC\ns c.c 0 3 + 11 GAC\ns d.c 3 3 + 6 GAC\n\
               a\ns a.c 3 3 + 9 TTG\ns c.c 3 3 + 11 TTG\n\
               a\ns a.c 6 3 + 9 CAT\ns b.c 3 3 + 6 CAT\ns c.c 8 3 + 11 CAT\ns d.c 0 3 + 6 CAT\n\
               a\ns c.c 6 2 + 11 AA\n";
    assert_eq!(records(maf), ["3 CTTG C 0 1 . .", "6 G GAA 0 . 1 ."]);
}

#[test]
fn long_unrelated_sequence_is_no_variant() {
    let replaced = |length: usize| {
        let [own, other, gaps] = ["A", "C", "-"].map(|letter| letter.repeat(length));
        records(&one_block(&[
            ("a", &format!("G{own}{gaps}T")),
            ("b", &format!("G{gaps}{other}T")),
        ]))
    };
    assert_eq!(replaced(1), ["2 A C 0 1"]);
    assert_eq!(replaced(3), ["2 AAA CCC 0 1"]);
    assert!(replaced(51).is_empty());
}

#[test]
fn a_contig_name_that_breaks_the_header_is_refused() {
    run("export --to vcf", "a\ns x.c,d 0 1 + 1 A\n").refuses(&["VCF forbids", "c,d"]);
}
