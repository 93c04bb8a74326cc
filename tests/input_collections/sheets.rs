//! Lists and sample sheets, as people and spreadsheets write them.

use super::rows;
use super::support::{Folder, Run, pack};

/// Runs a list beside `a.fa` and `b.fa`, whose records are `x` and `y`.
fn run(list: impl AsRef<[u8]>) -> Run {
    let folder = Folder::new();
    for name in ["a.fa", "A/a.fa", "é, a # b.fa", "fasta/a.fa", "plain"] {
        folder.write(name, ">x\nACGT\n");
    }
    folder.write("b.fa", ">y\nACGT\n");
    folder.write("reads.fq", "@r\nA\n+\nI\n");
    folder.write("list", list);
    folder.par(["-q", "--list", "list"])
}

/// Checks the names, and that the list gets no warning or one with `warning`.
#[track_caller]
fn reads(list: impl AsRef<[u8]>, expected: &str, warning: &str) {
    let shown = String::from_utf8_lossy(list.as_ref()).into_owned();
    let run = run(list);
    assert_eq!(rows(&run), expected, "{shown}");
    assert_eq!(
        run.stderr.contains("warning: list"),
        !warning.is_empty(),
        "{shown}{}",
        run.stderr
    );
    run.says(&[warning]);
}

const BOTH: &str = "A.x B.y";

#[test]
fn a_header_in_either_order_with_any_separator() {
    for sheet in [
        "sample,fasta\nA,a.fa\nB,b.fa\n",
        "path,name\na.fa,A\nb.fa,B",
        "fasta,sample\nplain,A\nb.fa,B\n",
        "sample,fasta\nA,A/a.fa\nB,b.fa\n",
        "date,Sample_ID,ST,File-Name,\n2021-03-04,A,131,a.fa,\n2021-03-05,B,10,b.fa,\n",
        "genome,file\nA,a.fa\nB,b.fa\n",
        "id,sample,genome\n1,A,a.fa\n2,B,b.fa\n",
        "sample,fastq_1,reference,assembly\nA,reads.fq,b.fa,a.fa\nB,reads.fq,a.fa,b.fa\n",
        "\"sample\",\"fasta\"\n\"A\",\"a.fa\"\n\"B\",\"b.fa\"\n",
        "sample,fasta\nA,a.fa\nsample,fasta\nB,b.fa\n",
    ] {
        for separator in [",", "\t", ";", ", ", " ; ", "   "] {
            reads(sheet.replace(',', separator), BOTH, "");
        }
    }
    reads(
        "Probe;Datei;ID\n1;a.fa;A\n2;b.fa;B\n",
        BOTH,
        "read as the header",
    );
    reads("path\na.fa\nb.fa\n", "a.x b.y", "read as the header");
    reads(
        "fasta,date\na.fa,2021\nb.fa,2022\n",
        "a.x b.y",
        "the files name the genomes",
    );
    reads("sample,fasta\n,a.fa\nB,b.fa\n", "B.y a.x", "");
}

#[test]
fn names_first_without_a_header() {
    for list in [
        "A\ta.fa\nB\tb.fa\n",
        "A,A/a.fa\nB,b.fa\n",
        "# name path\nA a.fa\nB  b.fa\n",
    ] {
        reads(list, BOTH, "");
    }
    reads(
        "A,2021,a.fa\nB,2022,b.fa\n",
        BOTH,
        "line 1: the first column",
    );
}

#[test]
fn titles_comments_and_empty_rows() {
    for top in [
        "Sample sheet 2021/03,,\n,,\n",
        "sep=,\n",
        "Sample,Files,\n",
        "# a remark,\"with a quote\n\n",
    ] {
        let table = "sample,fasta,note\nA,a.fa # old, run\n\n,,\n  \n# the rest\nB,b.fa,\n,,\n";
        reads(format!("{top}{table}"), BOTH, "");
    }
    reads("sep=;\na.fa;A\nb.fa;B\n", BOTH, "");
    reads(
        "March outbreak\t\n\t\na.fa\tA\nb.fa\tB\n",
        BOTH,
        "line 1: the line is skipped",
    );
    reads(
        "sample,fasta\n#1,a.fa\n\"#2\",b.fa\n",
        "#2.y",
        "line 2: the row is skipped",
    );
}

#[test]
fn quotes_keep_separators_and_line_breaks() {
    let sheet = "note,name,path\n\"two\nlines\",\"A,\"\"1\"\"\",\"é, a # b.fa\"\n5\" tube,B,b.fa\n";
    reads(sheet, "A,\"1\".x B.y", "");
    reads("a.fa,A,\"two\nlines\"\nb.fa,B,\n", BOTH, "the first column");
    reads(
        "path,name\na.fa,A, 1\nb.fa,B\n",
        BOTH,
        "line 2: cells beyond the header",
    );
}

#[test]
fn further_columns_are_no_part_of_a_name() {
    for separator in [",", ";", "\t"] {
        let with = |list: &str| list.replace(',', separator);
        reads(
            with("a.fa,A,2021-03-04,ST131\nb.fa B\n"),
            BOTH,
            "further columns",
        );
        reads(
            with("a.fa,A,2021\nb.fa,,2022\n"),
            "A.x b.y",
            "further columns",
        );
    }
}

#[test]
fn a_comment_is_no_part_of_a_name() {
    reads("a.fa # old run\nb.fa\t# 2021, by\tme\n", "a.x b.y", "");
    reads("a.fa\tA # old run\nb.fa,B,# old, run\n", BOTH, "");
    reads("a.fa A ## old\nb.fa,B # old, run\n", BOTH, "");
    reads("path\tname\na.fa\tA # old run\nb.fa\tB\n", BOTH, "");
}

/// Version 0.1.0 gave these names too.
#[test]
fn plain_lists_keep_their_meaning() {
    for (line, name, warning) in [
        ("a.fa E. coli K12", "E__coli_K12", ""),
        ("a.fa strain A, isolate 3", "strain_A,_isolate_3", ""),
        ("a.fa\tA,1;2", "A,1;2", ""),
        ("a.fa;A,1", "A,1", ""),
        ("a.fa,\"A,1\"", "A,1", ""),
        ("a.fa, \"A, 1\"", "A,_1", ""),
        ("a.fa,\"A", "\"A", ""),
        ("a.fa\t\t\tA\t", "A", ""),
        (",a.fa,,A", "A", ""),
        ("a.fa\tname", "name", ""),
        ("a.fa\t#1", "#1", ""),
        ("a.fa\tPool # 3", "Pool_#_3", ""),
        ("a.fa,\"A # b\"", "A_#_b", ""),
        ("a.fa 5#1_2", "5#1_2", ""),
        ("a.fa #A", "#A", "a comment needs a space"),
        ("é, a # b.fa", "é,_a_#_b", ""),
        ("é, a # b.fa\tA", "A", ""),
        ("fasta", "a", ""),
        ("A/a.fa\ta.fa", "a_fa", ""),
        ("a.fa b.fa", "b_fa", "line 1: b.fa is not read"),
    ] {
        let mut expected = [format!("{name}.x"), "~.y".into()];
        expected.sort();
        reads(format!("{line}\nb.fa\t~\n"), &expected.join(" "), warning);
    }
    let list = "a.fa,Salmonella, 1\nb.fa,Salmonella, 2\n";
    reads(list, "Salmonella,_1.x Salmonella,_2.y", "names repeat");
}

#[test]
fn the_encodings_of_spreadsheets() {
    let sheet = "name\tpath\r\nŠà\u{a0}\t\"é, a # b.fa\"\r\n B \tb.fa\r\n";
    let marked = format!("\u{feff}{sheet}");
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        marked.into_bytes(),
        utf16,
        pack::gzip(sheet.replace('\n', "").as_bytes()),
    ] {
        reads(bytes, "B.y Šà.x", "");
    }
    let western = b"name;path\n\x8a\xe0\xa0;\xe9, a # b.fa\nB;b.fa\n";
    reads(western, "B.y Šà.x", "line 2: the list is not UTF-8");
    reads(
        b"name;path;Ort\nA;a.fa;K\xf6ln\nB;b.fa;\xcc\xe8\xf0\n",
        BOTH,
        "",
    );
    run(b"a.fa\t\xcc\xe8\xf0\n").refuses(&["line 1", "save the list as UTF-8"]);
}

#[test]
fn no_row_is_lost_without_a_refusal() {
    for (list, cause) in [
        ("gone.fa\tA\nb.fa\tB\n", "line 1: no such file: gone.fa"),
        ("gone\tA\nb.fa\tB\n", "line 1: no such file: gone"),
        ("gone\nb.fa\tB\n", "line 1: no such file: gone"),
        ("A\ncontigs\nb.fa\n", "line 2: no such file: contigs"),
        ("A,gone.fa\nB,b.fa\n", "line 1: no such file: gone.fa"),
        (
            "sample,fasta\n\nA,gone\nB,b.fa\n",
            "line 3: no such file: gone",
        ),
        ("sample,fasta\nA,gone.fa\n", "line 2: no such file: gone.fa"),
        (
            "sample,fasta\nA,gone\nstrain,gone\nB,b.fa\n",
            "line 2: no such file: gone",
        ),
        (
            "sample,fasta,type\nA,,isolate\nB,b.fa,culture\n",
            "line 2: the row has no path",
        ),
        (
            "A,,assembly\nB,b.fa,assembly\n",
            "line 1: the row has no path",
        ),
        ("sample,fasta\nA,a.fa\nB,\n", "line 3: the row has no path"),
        (
            "sample,fasta,note\nA,a.fa,\"open\nB,b.fa,\n",
            "line 2: a quote is not closed",
        ),
        ("A,a.fa,b.fa\n", "line 1: it is not clear which column"),
        (
            "sample,fasta\n1,A,a.fa\n",
            "line 1: the header has no title",
        ),
        ("sample,fasta\n", "the list is empty"),
        ("sample,fasta\nA,a.fa\nA,b.fa\n", "both named A"),
        ("PK\x03\x04", "save the sheet as CSV"),
    ] {
        run(list).refuses(&[cause]);
    }
}

#[test]
fn a_tilde_stands_for_the_home_folder() {
    let folder = Folder::new();
    folder.write("home/a.fa", ">x\nACGT\n");
    folder.write("list", "~/a.fa\tA\n");
    assert_eq!(
        rows(&folder.shell("HOME=$PWD/home $PAR --list list")),
        "A.x"
    );
}

#[test]
fn a_sheet_on_standard_input_and_one_without_end() {
    let folder = Folder::new();
    folder.write("a.fa", ">x\nACGT\n");
    let run = folder.par_with_input(["--list", "-"], b"sample,fasta\nA,a.fa\n");
    assert_eq!(rows(&run), "A.x");
    folder
        .shell("yes a.fa | $PAR --list -")
        .refuses(&["limit of 1,000,000 files"]);
}
