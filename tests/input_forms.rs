//! Every form of a file gives the same alignment as the clean file.

mod support;

use std::io::Write;
use support::simulate::{Genome, Settings, reverse_complement, simulate};
use support::{Folder, Run, pack};

/// Two drafts in `g1.fa` and `g2.fa`, and their alignment.
struct Case {
    folder: Folder,
    genome: Genome,
    clean: String,
}

impl Case {
    fn new() -> Self {
        let mut genomes = simulate(&Settings {
            genomes: 2,
            length: 3_000,
            contigs: 3,
            ..Settings::default()
        })
        .genomes;
        let folder = Folder::new();
        let run = folder.par(folder.write_genomes(&genomes));
        run.maf().check(&genomes);
        Self {
            folder,
            genome: genomes.remove(1),
            clean: run.stdout,
        }
    }

    fn text(&self) -> String {
        String::from_utf8(self.genome.fasta()).unwrap()
    }

    /// The text with its headers and its lines of sequence changed.
    fn edited(&self, header: impl Fn(&str) -> String, sequence: impl Fn(&str) -> String) -> String {
        let edit = |line: &str| match line.starts_with('>') {
            true => header(line) + "\n",
            false => sequence(line) + "\n",
        };
        self.text().lines().map(edit).collect()
    }

    #[track_caller]
    fn agrees(&self, run: Run) -> Run {
        let run = run.succeeds();
        assert!(run.stdout == self.clean, "another alignment");
        run
    }

    #[track_caller]
    fn reads(&self, name: &str, content: impl AsRef<[u8]>) -> Run {
        self.folder.write(name, content);
        self.agrees(self.folder.par(["-q", "g1.fa", name]))
    }

    #[track_caller]
    fn reads_silently(&self, content: impl AsRef<[u8]>) {
        assert_eq!(self.reads("g2.fa", content).stderr, "");
    }
}

fn same(line: &str) -> String {
    line.into()
}

#[test]
fn line_ends() {
    let case = Case::new();
    for end in ["\r\n", "\r", "\r\r\n", "\n\r"] {
        case.reads_silently(case.text().replace('\n', end));
    }
    case.reads_silently(case.text().trim_end());
    case.reads_silently(case.text() + "\x1a");
}

#[test]
fn byte_order_marks_even_in_joined_files() {
    let case = Case::new();
    case.reads_silently(format!("\u{feff}{}", case.text()));
    case.reads_silently(case.text().replace('>', "\u{feff}>"));
}

#[test]
fn utf16() {
    let case = Case::new();
    // Long enough for a surrogate pair to straddle two reads.
    let description = "\u{1f9ec}".repeat(40_000);
    let text = case.edited(|header| format!("{header} {description}\r"), same);
    for mark in ["\u{feff}", ""] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let units = mark.encode_utf16().chain(text.encode_utf16());
            let bytes: Vec<u8> = units.flat_map(order).collect();
            case.reads_silently(pack::gzip(&bytes));
            case.reads_silently(bytes);
        }
    }
}

#[test]
fn descriptions_in_any_encoding() {
    let case = Case::new();
    let text = case.edited(|header| format!("{header}\tM?nchen A>G \u{2028}"), same);
    case.reads_silently(text.replace('?', "ü"));
    let latin1 = text
        .bytes()
        .map(|byte| if byte == b'?' { 0xfc } else { byte });
    case.reads_silently(latin1.collect::<Vec<u8>>());
}

#[test]
fn blank_and_comment_lines() {
    let case = Case::new();
    case.reads_silently(format!("\n \n; note\n# more\n{}\n\n", case.text()));
    case.reads_silently(case.text().replace('\n', "\n\n"));
    case.reads_silently(case.text().replace('\n', "\n;a cat > a tag\n # and this\n"));
}

#[test]
fn stray_spaces_and_position_numbers() {
    let case = Case::new();
    case.reads_silently(case.edited(same, |line| {
        format!("  61 {}\t80 ", line.replace('A', "A "))
    }));
    case.reads_silently(case.edited(same, |line| line.replace("CG", "C\u{a0}G\u{200b}")));
    case.reads_silently(case.edited(|header| format!("  > {} ", &header[1..]), same));
}

#[test]
fn any_line_width() {
    let case = Case::new();
    for width in [1, 7, 64, usize::MAX] {
        let mut text = Vec::new();
        for contig in &case.genome.contigs {
            writeln!(text, ">{}", contig.name).unwrap();
            text.extend(contig.bases.chunks(width).collect::<Vec<_>>().join(&b'\n'));
            text.push(b'\n');
        }
        case.reads_silently(text);
    }
}

#[test]
fn lower_case_and_rna() {
    let case = Case::new();
    case.reads_silently(case.edited(same, str::to_lowercase));
    case.reads_silently(case.edited(same, |line| line.replace("AT", "au").replace('T', "U")));
}

#[test]
fn gaps_are_removed_with_a_warning() {
    let case = Case::new();
    let gapped = case.edited(same, |line| format!("--{}", line.replace("GG", "G.-G")));
    (case.reads("g2.fa", gapped)).says(&["warning: g2.fa", "gap characters were removed"]);
}

#[test]
fn empty_records_are_skipped_with_a_warning() {
    let case = Case::new();
    let text = format!(">first\n>second\n\n{}>last", case.text());
    let names = "first (line 1), second (line 2), last (line ";
    (case.reads("g2.fa", text)).says(&["warning: g2.fa", "empty records", names]);
}

#[test]
fn x_is_read_as_n_with_a_warning() {
    let folder = Folder::new();
    folder.write("a.fa", ">a\nACxXGT\n");
    let run = folder
        .par(["a.fa"])
        .says(&["a.fa: X was read as N (2 in all)"]);
    assert_eq!(run.maf().blocks[0].rows[0].text, b"ACNNGT");
}

#[test]
fn iupac_codes_are_kept_and_complemented() {
    let mut forward = support::simulate::Random::new(1).bases(3_000, 0.5);
    for (index, code) in b"RYKMSWBDHVN".iter().enumerate() {
        forward[200 * (index + 1)] = *code;
    }
    let genomes = [
        Genome::new("a", &[&forward]),
        Genome::new("b", &[reverse_complement(&forward)]),
    ];
    let folder = Folder::new();
    let maf = folder.par(folder.write_genomes(&genomes)).maf();
    maf.check(&genomes);
    let rows = &maf.blocks[0].rows;
    assert!(rows[1].reverse && rows[0].text == rows[1].text && rows[0].size == 3_000);
}

#[test]
fn compression_is_told_by_content() {
    let case = Case::new();
    for pack in pack::ALL {
        case.reads_silently(pack(&case.genome.fasta()));
    }
    case.reads_silently(pack::gzip(&pack::xz(&case.genome.fasta())));
    for name in ["g2.fna.gz", "g2.FASTA.BZ2", "g2.fa.xz", "g2.zst", "g2"] {
        case.reads(name, case.text());
    }
}

#[test]
fn joined_streams() {
    let case = Case::new();
    let text = case.genome.fasta();
    let (front, back) = text.split_at(1_000);
    for first in pack::ALL {
        for second in pack::ALL {
            case.reads_silently([first(front), first(b""), second(back), vec![0; 8]].concat());
        }
    }
}

#[test]
fn standard_input() {
    let case = Case::new();
    let expected = case.clean.replace("g2", "stdin");
    for name in ["-", "/dev/stdin"] {
        let packed = pack::zstd(&case.genome.fasta());
        let run = case.folder.par_with_input(["g1.fa", name], &packed);
        assert_eq!(
            run.maf().pairs(),
            support::maf::Maf::parse(&expected).pairs()
        );
    }
}

#[test]
fn a_named_pipe_that_delivers_byte_by_byte() {
    let case = Case::new();
    (case.folder).write(
        "packed",
        pack::xz(case.text().replace('\n', "\r\n").as_bytes()),
    );
    let script = "mkfifo g2.fna; dd if=packed of=g2.fna bs=1 2>/dev/null & $PAR g1.fa g2.fna";
    case.agrees(case.folder.shell(script));
}

#[test]
fn a_folder() {
    let case = Case::new();
    case.folder
        .write("all/g1.fasta.gz", pack::gzip(&case.folder.read("g1.fa")));
    case.folder.write("all/g2.fa", case.text());
    for other in ["g2.fa.fai", "._g2.fa", "notes.txt", "older/g3.fa"] {
        case.folder.write(format!("all/{other}"), "other");
    }
    case.agrees(case.folder.par(["all"]))
        .says(&["warning: all: skipped", ": notes.txt, older\n"]);
}

#[test]
fn a_list() {
    let case = Case::new();
    case.folder.write("more/with space.fa", case.text());
    for list in [
        "g2.fa\ng1.fa",
        "\u{feff}# path\tname\r\n\r\ng1.fa\t\r\nmore/with space.fa\tg2\r\n",
        "g1.fa  g1\nwith space.fa g2 \n",
        "\"g1.fa\",\n\"with space.fa\",\"g2\"\n,\n",
    ] {
        case.folder.write("more/list.txt", list);
        case.agrees(case.folder.par(["--list", "more/list.txt"]));
    }
    case.agrees(
        case.folder
            .par_with_input(["g1.fa", "--list", "-"], b"g2.fa\n"),
    );
}

#[test]
fn ten_thousand_files_with_256_open_files_allowed() {
    let folder = Folder::new();
    for number in 0..10_000 {
        std::fs::write(folder.join(format!("{number}.fa")), ">c\nACGTTGCA\n").unwrap();
    }
    let maf = folder.shell("ulimit -n 256; $PAR -q .").maf();
    assert_eq!(maf.genomes().len(), 10_000);
}

/// Bases as flat files have them.
fn in_tens(bases: &[u8]) -> String {
    let words = bases.chunks(10).collect::<Vec<_>>().join(&b' ');
    String::from_utf8(words).unwrap().to_lowercase()
}

const RELEASE_HEADER: &str = "GBBCT1.SEQ          Genetic Sequence Data Bank
                         October 15 2024

                NCBI-GenBank Flat File Release 263.0

       3 loci,     3000 bases, from        3 reported sequences

";

#[test]
fn genbank_as_ncbi_and_annotation_tools_write_it() {
    let case = Case::new();
    let headers: [fn(&str, usize) -> String; 3] = [
        |name, size| format!("LOCUS       OTHER   {size} bp    DNA\nVERSION     {name}  GI:1"),
        |name, size| format!("LOCUS       {name}   {size} bp    DNA     linear\nVERSION"),
        |name, size| format!("LOCUS       {name}{size} bp   DNA linear\nVERSION     unknown"),
    ];
    for header in headers {
        let mut text = String::new();
        for contig in &case.genome.contigs {
            text += &header(&contig.name, contig.bases.len());
            text += "\nFEATURES\n     CDS   1..>9\n           /translation=\"MKL\"\nORIGIN      \n";
            for (index, line) in contig.bases.chunks(60).enumerate() {
                text += &format!("{:9} {}\n", 60 * index + 1, in_tens(line));
            }
            text += "//\n\n";
        }
        case.reads("g2.gbk", &text);
        // As if each record were a file of a release, and all were joined.
        case.reads(
            "g2.seq",
            text.replace("LOCUS", &format!("{RELEASE_HEADER}LOCUS")),
        );
        case.reads(
            "g2.gbff.gz",
            pack::gzip(text.replace('\n', "\r\n").as_bytes()),
        );
    }
}

#[test]
fn gff3_with_sequences() {
    let case = Case::new();
    let feature = "c1\tProdigal\tCDS\t1\t9\t.\t+\t0\tID=a;product=A>B\n";
    let region = format!(
        "##sequence-region c1 1 {}\n",
        case.genome.contigs[0].bases.len()
    );
    let text = case.text();
    case.reads(
        "g2.gff",
        format!("##gff-version 3\n{region}{feature}###\n##FASTA\n{text}"),
    );
    case.reads("g2.gff3", format!("{feature}{text}"));
    let section = format!(
        "##gff-version 3\n{}##FASTA\n>c2",
        feature.replace("c1", "c2")
    );
    case.reads(
        "g2.gff",
        format!("{feature}{}", text.replace(">c2", &section)),
    );
}

#[test]
fn gff3_with_proteins_and_genes_among_its_contigs() {
    let case = Case::new();
    let features = "##gff-version 3\nc1\tGenBank\tregion\t1\t9\t.\t+\t1\tID=c1\n\
                    c1\tGenBank\tCDS\t1\t9\t.\t+\t1\tName=a;ID=a.p01\n\
                    c1\tGenBank\tmRNA\t1\t9\t.\t+\t1\tID=a.t01\n";
    // The first two are valid as DNA.
    let others = ">a.p01\nMAGNATX\n>a.t01\nATGGCC\n>unlisted\nMKLLEEFPQI*\n>c2";
    let text = format!("{features}##FASTA\n{}", case.text().replace(">c2", others));
    let run = case.reads("g2.gff", text);
    assert!(!run.stderr.contains("X was read"));
    run.says(&["g2.gff: skipped", "a.p01 (line ", "a.t01", "unlisted"]);
}

#[test]
fn embl_as_ena_and_the_sanger_tools_write_it() {
    let case = Case::new();
    for heading in [
        "ID   NAME; ; linear; genomic DNA; STD; PRO; SIZE BP.\nXX\nAC   OTHER;\nDE   A 5 AA tail",
        "ID   OTHER    standard; DNA; PRO; SIZE BP.\nSV   NAME",
        "ID   XXX; XXX; linear; XXX; XXX; XXX; XXX.\nAC   XXX;\nAC * _NAME",
        "ID   unknown; SV 1; linear; unassigned DNA; STD; UNC; SIZE BP.\nAC   NAME; OTHER;",
    ] {
        let mut text = String::new();
        for contig in &case.genome.contigs {
            let size = contig.bases.len();
            text += &(heading.replace("NAME", &contig.name)).replace("SIZE", &size.to_string());
            text += &format!(
                "\nFT   CDS   1..9\nFT         /translation=\"MKL\"\nSQ   Sequence {size} BP;\n"
            );
            for (index, line) in contig.bases.chunks(60).enumerate() {
                text += &format!("     {:66} {:9}\n", in_tens(line), 60 * index + line.len());
            }
            text += "//\n";
        }
        assert_eq!(case.reads("g2.embl", &text).stderr, "");
    }
    // Artemis starts with the features.
    case.folder.write(
        "in/a.embl",
        "FT   CDS   1..3\nSQ   Sequence 4 BP;\n     acgt   4\n//\n",
    );
    case.folder.write(
        "in/b.emb",
        "ID   X1; SV 2; linear; 4 BP.\nSQ   \n     ggcc   4\n//\n",
    );
    let genomes = case.folder.par(["in"]).maf().genomes();
    assert_eq!(support::maf::row_names(&genomes), ["a.unnamed", "b.X1.2"]);
}
