//! Bad input ends in a message with the file, the place, the cause and the way out.

mod support;

use support::simulate::{Genome, Random};
use support::{Folder, pack};

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("good.fa", ">c\nACGT\n");
    folder
}

#[track_caller]
fn refuses(content: impl AsRef<[u8]>, parts: &[&str]) {
    let folder = folder();
    folder.write("bad.fa", content);
    let run = folder.par(["good.fa", "bad.fa", "-o", "out.maf"]);
    run.says(&["bad.fa"]).refuses(parts);
    assert_eq!(folder.listing(), ["bad.fa", "good.fa"]);
}

#[test]
fn a_missing_file() {
    let folder = folder();
    folder
        .par(["good.fa", "gone.fa"])
        .refuses(&["gone.fa: no such file", "check the path"]);
    folder
        .par(["--list", "gone.txt"])
        .refuses(&["gone.txt: no such file"]);
    std::os::unix::fs::symlink("nowhere", folder.join("link.fa")).unwrap();
    folder.par(["."]).refuses(&["link.fa: no such file"]);
}

#[test]
fn an_unreadable_file() {
    let folder = folder();
    // Permissions do not stop root, but nobody can open a socket.
    let _socket = std::os::unix::net::UnixListener::bind(folder.join("socket.fa")).unwrap();
    folder
        .par(["good.fa", "socket.fa"])
        .refuses(&["socket.fa: "]);
    folder
        .shell("cp good.fa locked.fa; chmod 0 locked.fa")
        .succeeds();
    if std::fs::File::open(folder.join("locked.fa")).is_err() {
        folder
            .par(["good.fa", "locked.fa"])
            .refuses(&["locked.fa: permission denied"]);
    }
}

#[test]
fn an_empty_file() {
    for text in [
        "",
        "\n \n",
        "\u{feff}",
        "; note\n",
        ">",
        ">a",
        ">a\n>b\n--\n",
    ] {
        refuses(text, &["empty", "leave it out"]);
        refuses(pack::gzip(text.as_bytes()), &["empty"]);
    }
    folder().par(["-"]).refuses(&["standard input", "empty"]);
}

#[test]
fn a_folder_without_genomes() {
    let folder = folder();
    folder.write("notes/readme.txt", "");
    folder
        .par(["good.fa", "notes"])
        .refuses(&["notes: the folder has no file"]);
}

#[test]
fn truncated_and_damaged_archives() {
    let text = Genome::new("a", &[Random::new(1).bases(300_000, 0.5)]).fasta();
    for pack in pack::ALL {
        let packed = pack(&text);
        for length in [7, packed.len() / 2, packed.len() - 1] {
            refuses(&packed[..length], &["truncated", "again"]);
        }
        refuses(
            [&packed[..], b">b\nACGT\n"].concat(),
            &["other data follows"],
        );
    }
    let mut packed = pack::gzip(&text);
    let checksum = packed.len() - 6;
    packed[checksum] ^= 1;
    refuses(packed, &["gzip", "damaged"]);
    let packed = pack::bgzip(&text);
    refuses(
        &packed[..packed.len() - pack::BGZIP_END_BYTES],
        &["bgzip", "closing block"],
    );
    refuses(b"\xff\xfe>\0a\0\n\0A\0C", &["UTF-16", "truncated"]);
    refuses(b">a\nACGT\0\0\0\0", &["line 2", "0x00", "damaged"]);
}

#[test]
fn protein() {
    refuses(
        ">dna\nACGT\n>p1 kinase\nMKVLAAGIEQPFW*\n",
        &["line 4", "p1", "protein", "DNA"],
    );
    refuses(
        "LOCUS   P1   3 aa\nORIGIN\n 1 mkv\n//\n",
        &["line 1", "protein"],
    );
}

#[test]
fn other_formats() {
    refuses("@read\nACGT\n+\nIIII\n", &["line 1", "FASTQ", "assemble"]);
    refuses(
        "\n<!DOCTYPE html>\n<title>404</title>",
        &["line 2", "HTML", "download"],
    );
    refuses("##maf version=1\n", &["MAF"]);
    refuses("ACGTACGT\n", &["line 1", "no header"]);
    refuses("good.fa\n", &["--list"]);
    refuses("PK\x03\x04", &["zip", "unpack"]);
    refuses(
        [&b"a.fa"[..], &[0; 253], b"ustar\0"].concat(),
        &["tar", "unpack"],
    );
    refuses([1, 0, 0, 7], &["binary"]);
    refuses(b"\xff\xfe\0\0>\0\0\0", &["UTF-32", "UTF-8"]);
}

#[test]
fn a_header_in_the_middle_of_a_line() {
    refuses(
        ">a\nACGT\nACGT>b\nACGT\n",
        &["line 3", "middle of the line", "line break"],
    );
}

#[test]
fn junk_is_found_by_its_line() {
    let text = "\n;\n>a\nAC\n\n >b\n# note\n1 AC-GT\nACGT?ACGT\nACGT\n";
    for end in ["\n", "\r\n", "\r"] {
        refuses(text.replace('\n', end), &["line 9: in b, '?'", "write N"]);
    }
    let long = format!(">a\n{}>b\nACJGT\n", "ACGT\r\n".repeat(100_000));
    refuses(long, &["line 100003: in b, 'J'"]);
}

#[test]
fn incomplete_genbank() {
    let start = "LOCUS       A   8 bp    DNA\n";
    refuses(
        format!("{start}ORIGIN\n 1 acgtacgt\n"),
        &["line 1", "truncated"],
    );
    refuses(
        format!("{start}ORIGIN\n 1 acgt\n//\n"),
        &["line 1", "4 bases", "truncated"],
    );
    refuses(
        format!("{start}CONTIG  join(B:1..8)\n//\n"),
        &["line 1", "no sequence"],
    );
    refuses(
        format!("{start}ORIGIN\n 1 acgtacgt\n//\n>b\nAC\n"),
        &["line 5", "LOCUS"],
    );
    refuses(
        format!("{start}ORIGIN\n 1 acgt!cgt\n//\n"),
        &["line 3", "'!'"],
    );
}

#[test]
fn a_release_header_hides_nothing() {
    let header = "GBBCT1.SEQ          Genetic Sequence Data Bank\n";
    refuses(header, &["line 1", "truncated"]);
    refuses(format!("{header}ORIGIN\n 1 ac\n//\n"), &["line 4", "LOCUS"]);
}

#[test]
fn incomplete_embl() {
    let start = "ID   A; SV 1; linear; DNA; STD; PRO; 8 BP.\n";
    for (rest, cause) in [
        ("SQ   \n acgtacgt 8\n", "does not end with //"),
        ("SQ   \n acgtacgt 8\nID   B\n", "does not end with //"),
        ("SQ   \n acgt 4\n//\n", "4 bases but says 8"),
        ("CO   join(B:1..8)\n//\n", "no sequence"),
        (
            "SQ   \n acgtacgt 8\n//\n>b\nAC\n",
            "line 5: EMBL records must start with ID",
        ),
    ] {
        refuses(format!("{start}{rest}"), &[cause]);
    }
    refuses(
        "ID   P1_ECOLI   Reviewed;   3 AA.\n",
        &["line 1", "protein"],
    );
}

#[test]
fn incomplete_gff() {
    let start = "##gff-version 3\n##sequence-region a 1 4\n##sequence-region b 1 4\n";
    refuses(start, &["no ##FASTA section"]);
    refuses(format!("{start}>a\nMKLLEE\n"), &["line 5", "protein"]);
    refuses("##gff-version 3\n>p\nMKLLEE\n", &["only proteins"]);
    refuses(
        format!("{start}##FASTA\n>a\nACGT\n"),
        &["line 3", "b should have 4", "truncated"],
    );
}

#[test]
fn bad_lists() {
    let folder = folder();
    for (list, cause) in [
        (
            "good.fa\ngone.fa\tname\n",
            "list, line 2: no such file: gone.fa",
        ),
        (".\tname\n", "list, line 1: a folder cannot take a name"),
        (">c\nACGT\n", "without --list"),
        ("# none\n", "list: the list is empty"),
    ] {
        folder.write("list", list);
        folder.par(["--list", "list"]).refuses(&[cause]);
    }
    (folder.par_with_input(["-", "--list", "-"], b"good.fa")).refuses(&["only once"]);
}

#[test]
fn of_several_bad_files_the_same_one_is_reported() {
    let folder = folder();
    folder.write("a.fa", format!(">a\n{}!", "ACGT\n".repeat(100_000)));
    folder.write("b.fa", "");
    folder
        .par(["b.fa", "a.fa", "-c", "4"])
        .refuses(&["a.fa, line 100002"]);
}

#[test]
fn over_long_names_and_lines() {
    refuses(
        format!(">{}\nACGT\n", "a".repeat(1_001)),
        &["line 1", "1,000 bytes"],
    );
    let long = "a".repeat(2_000_000);
    refuses(format!(">a\nAC\n>b {long}\nACGT\n"), &["line 3", "1 MB"]);
    refuses(format!("\n;{long}\n>b\nACGT\n"), &["line 2", "1 MB"]);
    let nested = (0..4).fold(b">a\nACGT\n".to_vec(), |bytes, _| pack::gzip(&bytes));
    refuses(nested, &["compressed many times"]);
}

/// Only Linux enforces `ulimit -v`. The archives would unpack to 100 GB.
#[cfg(target_os = "linux")]
#[test]
fn an_archive_without_end_is_refused_before_memory_runs_out() {
    let folder = folder();
    let record = format!(">a\n{}\n", "ACGT".repeat(5_000));
    for (start, unit) in [
        (">a\n", "ACGT"),
        (">a\nACGT", "\n"),
        (">", "a"),
        ("", &record),
        ("", ">a\nA\n"),
        (
            "LOCUS a\nORIGIN\n",
            "1 acgtacgtac acgtacgtac acgtacgtac acgtacgtac\n",
        ),
    ] {
        let block = pack::zstd(unit.repeat(10_000_000 / unit.len()).as_bytes());
        let archive = [pack::zstd(start.as_bytes()), block.repeat(10_000)].concat();
        folder.write("endless.fa.zst", archive);
        let run = folder.shell("ulimit -v 150000; $PAR -c 1 good.fa endless.fa.zst");
        run.refuses(&["endless.fa.zst, line ", "limit"]);
    }
}
