//! `--annotation`. `tests/external` holds the effects against Biopython and SnpEff.

use crate::one_block;
use crate::support::{Folder, Run};

/// `fwd` at 4..21 is M K W G L stop. `rev` at 25..39 is M E C Q stop, on the other strand. `cut` is
/// M D Y stop, of 43..47 and 52..58.
const BASES: &str = "CCCATGAAATGGGGACTGTAACCCTTATTGGCATTCCATCCCATGGAGTAGTTATTGACCC";

const GFF: &str = "##gff-version 3
##sequence-region c 1 61
c\t.\tgene\t4\t21\t.\t+\t.\tID=gene-1;Name=fwd;locus_tag=T1
c\t.\tCDS\t4\t21\t.\t+\t0\tID=cds-1;Parent=gene-1;Name=WP_1.1;gene=fwd;locus_tag=T1
c\t.\tCDS\t25\t39\t.\t-\t0\tID=T2;gene=rev;locus_tag=T2
c\t.\tCDS\t43\t47\t.\t+\t0\tID=T3;gene=cut;locus_tag=T3
c\t.\tCDS\t52\t58\t.\t+\t1\tID=T3;gene=cut;locus_tag=T3
";

fn genbank() -> String {
    let mut text =
        "LOCUS       c   61 bp    DNA\nFEATURES             Location/Qualifiers\n".to_string();
    for (kind, location, name, tag) in [
        ("gene", "4..21", "fwd", "T1"),
        ("CDS", "4..21", "fwd", "T1"),
        ("CDS", "complement(25..39)", "rev", "T2"),
        (
            "CDS",
            "join(43..47,\n                     52..58)",
            "cut",
            "T3",
        ),
    ] {
        let indent = " ".repeat(21);
        text += &format!(
            "     {kind:16}{location}\n{indent}/gene=\"{name}\"\n{indent}/locus_tag=\"{tag}\"\n"
        );
    }
    text + &format!("ORIGIN\n        1 {}\n//\n", BASES.to_lowercase())
}

/// Runs a command on `x`, and on `y` with `new` in place of `length` bases from `position` on.
fn annotated(
    command: &str,
    annotation: &str,
    (position, length, new): (usize, usize, &str),
) -> Run {
    let (width, mut x, mut y) = (length.max(new.len()), BASES.to_string(), BASES.to_string());
    let replaced = position - 1..position - 1 + length;
    x.replace_range(
        replaced.clone(),
        &format!("{:-<width$}", &BASES[replaced.clone()]),
    );
    y.replace_range(replaced, &format!("{new:-<width$}"));
    let folder = Folder::new();
    folder.write("a.maf", one_block(&[("x", &x), ("y", &y)]));
    folder.write("genes", annotation);
    folder.shell(&format!("$PAR {command} --annotation genes a.maf"))
}

/// The effect, the gene, and the change of the bases and of the protein.
fn effect(options: &str, annotation: &str, edit: (usize, usize, &str)) -> String {
    let vcf = annotated(&format!("export --to vcf{options}"), annotation, edit);
    let vcf = vcf.succeeds().stdout;
    let (_, rest) = vcf.split_once("\tANN=").expect("a record");
    let fields = Vec::from_iter(rest.split('|'));
    assert_eq!(fields.len(), 16);
    [1, 3, 9, 10]
        .map(|field| fields[field])
        .join(" ")
        .trim()
        .into()
}

#[test]
fn effects_are_named_on_both_strands_and_across_a_join() {
    for (edit, expected) in [
        ((7, 1, "G"), "missense_variant fwd c.4A>G p.Lys2Glu"),
        ((9, 1, "G"), "synonymous_variant fwd c.6A>G p.Lys2Lys"),
        ((12, 1, "A"), "stop_gained fwd c.9G>A p.Trp3*"),
        ((5, 1, "C"), "start_lost fwd c.2T>C p.Met1?"),
        ((4, 1, "G"), "start_retained_variant fwd c.1A>G p.Met1Met"),
        ((19, 1, "C"), "stop_lost fwd c.16T>C p.Ter6Glnext*?"),
        ((16, 1, ""), "frameshift_variant fwd c.13del p.Leu5fs"),
        (
            (10, 3, ""),
            "conservative_inframe_deletion fwd c.7_9del p.Trp3del",
        ),
        (
            (10, 0, "CCC"),
            "conservative_inframe_insertion fwd c.6_7insCCC p.Lys2_Trp3insPro",
        ),
        ((23, 1, "A"), "intergenic_region fwd-rev n.23C>A"),
        ((35, 1, "C"), "missense_variant rev c.5A>G p.Glu2Gly"),
        ((31, 1, "T"), "stop_gained rev c.9C>A p.Cys3*"),
        ((52, 1, "A"), "missense_variant cut c.6T>A p.Asp2Glu"),
        ((49, 1, "C"), "intron_variant cut"),
    ] {
        assert_eq!(effect("", GFF, edit), expected);
        assert_eq!(effect("", &genbank(), edit), expected);
    }
}

#[test]
fn the_genetic_code_is_the_options_or_else_the_annotations() {
    let (to_tga, stated) = (
        (12, 1, "A"),
        GFF.replace("Parent=", "transl_table=4;Parent="),
    );
    assert!(effect("", &stated, to_tga).ends_with("p.Trp3Trp"));
    assert!(effect(" --genetic-code 4", GFF, to_tga).ends_with("p.Trp3Trp"));
    assert!(effect(" --genetic-code 11", &stated, to_tga).ends_with("p.Trp3*"));
}

#[test]
fn a_renamed_contig_is_known_by_its_bases() {
    let renamed = format!("{GFF}##FASTA\n>contig_1\n{BASES}\n");
    let renamed = renamed.replace("\nc\t", "\ncontig_1\t");
    assert!(effect("", &renamed, (7, 1, "G")).ends_with("p.Lys2Glu"));
}

#[test]
fn an_annotation_of_another_sequence_is_refused() {
    for (annotation, cause) in [
        (GFF.replace("1 61", "1 62"), "its c has 62 bases, not 61"),
        (
            GFF.replace("\nc\t", "\nd\t"),
            "it has d, and the reference c",
        ),
        (
            GFF.replace("52\t58", "70\t76"),
            "cut lies beyond the 61 bases",
        ),
        (
            genbank().replace("cccatgaaa", "cccatgaac"),
            "differs at base 9",
        ),
        (GFF.replace("\nc\t.\tCDS", "\nd\t.\tCDS"), "it has d"),
        (GFF.replace("ID=T2;", "gene_id \"T2\";"), "this is GTF"),
        (genbank().replace("//\n", ""), "truncated"),
        (format!(">c\n{BASES}\n"), "this is no annotation"),
    ] {
        annotated("export --to vcf", &annotation, (7, 1, "G")).refuses(&["genes: ", cause]);
    }
}

#[test]
fn a_gene_is_extracted_on_its_strand() {
    let extract = |gene: &str| annotated(&format!("extract --gene {gene}"), GFF, (35, 1, "C"));
    let expected = ">x\nATGGAATGCCAATAA\n>y\nATGGGATGCCAATAA\n";
    for name in ["rev", "T2", "REV"] {
        assert_eq!(extract(name).succeeds().stdout, expected);
    }
    assert!(extract("cut").stdout.starts_with(">x\nATGGATTATTGA\n"));
    extract("fwt").refuses(&["no gene is named fwt; did you mean fwd?"]);
}

/// The terms of the one variant between `x`, which has the coding sequences, and `y`.
fn terms(x: &str, y: &str, lines: &[&str]) -> String {
    let folder = Folder::new();
    folder.write("a.maf", one_block(&[("x", x), ("y", y)]));
    let line = |line: &&str| format!("c\t.\tCDS\t{}\n", line.replace(' ', "\t"));
    folder.write("genes", String::from_iter(lines.iter().map(line)));
    let vcf = folder.shell("$PAR export --to vcf --annotation genes a.maf");
    let vcf = vcf.succeeds().stdout;
    let fields = Vec::from_iter(vcf.split_once("\tANN=").expect("a record").1.split('|'));
    format!("{} {}", fields[1], fields[10]).trim().into()
}

#[test]
fn an_indel_in_a_run_that_reaches_beyond_a_gene_leaves_it_intact() {
    for (x, y, gene, expected) in [
        (
            "CCATGGGCTAAAACC",
            "CCATGGGCTAAA-CC",
            "3 11 . + 0 ID=a",
            "intergenic_region",
        ),
        (
            "GGTTTTAGCCCATGG",
            "GG-TTTAGCCCATGG",
            "5 13 . - 0 ID=a",
            "intergenic_region",
        ),
        (
            "GGTTAGCCCATTTGG",
            "GGTTAGCCCATT-GG",
            "3 11 . - 0 ID=a",
            "intergenic_region",
        ),
        (
            "CCATGGGCTAAAACC",
            "CCATGG-CTAAAACC",
            "3 11 . + 0 ID=a",
            "frameshift_variant p.Gly2fs",
        ),
    ] {
        assert_eq!(terms(x, y, &[gene]), expected);
    }
}

#[test]
fn parts_at_both_ends_cross_the_origin_unless_they_are_a_gene_as_they_lie() {
    let spliced = |[left, right]: [&str; 2], changed: [&str; 2]| {
        let middle = "C".repeat(20);
        let lines = ["1 6 . + 0 ID=a", "27 32 . + 0 ID=a"];
        terms(&[left, right].join(&middle), &changed.join(&middle), &lines)
    };
    let expected = "missense_variant p.Lys2Glu";
    assert_eq!(
        spliced(["GGCTAA", "ATGAAA"], ["GGCTAA", "ATGGAA"]),
        expected
    );
    assert_eq!(
        spliced(["ATGAAA", "GGCTAA"], ["ATGGAA", "GGCTAA"]),
        expected
    );
}

#[test]
fn a_gene_that_prodigal_found_cut_off_has_no_start_to_lose() {
    let first_codon = |edges: &str| {
        terms(
            "ATGAAATAA",
            "ACGAAATAA",
            &[&format!("1 9 . + 0 ID=a;partial={edges}")],
        )
    };
    assert_eq!(first_codon("01"), "start_lost p.Met1?");
    assert_eq!(first_codon("10"), "missense_variant p.Met1Thr");
}
