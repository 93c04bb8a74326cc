//! Uses each public item of version 0.1.0. If this stops compiling, so do users' programs.

use par_align::{
    AlignError, Alignment, Contig, Genome, GenomePer, GenomeSummary, Input, InputError, Options,
    Progress, Sources, Summary, align, open_text, read_genomes,
};
use std::error::Error;
use std::ffi::OsString;
use std::fmt::Debug;
use std::io::{self, BufRead, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

#[test]
fn types_keep_their_traits() {
    fn automatic<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn value<T: Clone + Debug + Eq>() {}
    fn default<T: Default>() {}
    fn copy<T: Copy>() {}
    fn error<T: Error>() {}
    macro_rules! all {
        ($check:ident: $($type:ty),*) => { $($check::<$type>();)* };
    }
    all!(automatic: Contig, Genome, GenomePer, GenomeSummary, Input, Options, Sources, Summary);
    all!(automatic: AlignError, Alignment, InputError);
    all!(value: Contig, Genome, GenomePer, GenomeSummary, Input, Options, Sources, Summary);
    all!(default: GenomeSummary, Options, Sources, Summary);
    all!(copy: GenomePer);
    all!(error: AlignError, InputError);
}

#[derive(Default)]
struct Log(Mutex<Vec<String>>);

impl Progress for Log {
    fn stage(&self, name: &'static str, _steps: u64) {
        self.0.lock().unwrap().push(name.into());
    }

    fn advance(&self, _steps: u64) {}

    fn warn(&self, message: &str) {
        self.0.lock().unwrap().push(message.into());
    }
}

/// No method is required.
struct Silent;

impl Progress for Silent {}

#[test]
fn files_become_an_alignment_and_a_summary() -> Result<(), Box<dyn Error>> {
    let mut sources = Sources::default();
    sources.paths = vec![PathBuf::from("data/example")];
    sources.lists = Vec::<PathBuf>::new();
    sources.references = vec![OsString::from("g2")];
    sources.genome_per = Some(GenomePer::File);
    let input: Result<Input, InputError> = read_genomes(&sources, &Silent);
    let Input {
        genomes,
        references,
        files,
        ..
    } = input?;
    let (genomes, files): (Vec<Genome>, Vec<PathBuf>) = (genomes, files);
    assert_eq!((genomes.len(), files.len()), (6, 6));

    let mut options = Options::default();
    options.references = 2usize;
    options.named_references = Vec::<String>::clone(&references);
    options.leftovers = true;
    options.gap_free = false;
    options.min_anchor = None::<usize>;
    options.forward_only = false;
    options.duplications = false;
    let log = Log::default();
    let alignment: Result<Alignment, AlignError> = align(genomes, &options, &log as &dyn Progress);
    let alignment = alignment?;
    assert!(!log.0.lock().unwrap().is_empty());

    let mut maf = Vec::new();
    let summary: io::Result<Summary> = alignment.write_maf(&mut maf as &mut dyn Write, &());
    let summary = summary?;
    assert!(maf.ends_with(b"##eof maf\n"));
    assert_eq!(alignment.write_maf(io::sink(), &())?, summary);
    let Summary {
        genomes,
        references,
        blocks,
        core_columns,
        ..
    } = summary;
    let genomes: Vec<GenomeSummary> = genomes;
    let GenomeSummary {
        name,
        bases,
        aligned_bases,
        anchored_bases,
        ..
    } = genomes[0].clone();
    assert_eq!((name, references), (String::from("g2"), 2usize));
    let counts: [u64; 5] = [blocks, core_columns, bases, aligned_bases, anchored_bases];
    assert!(!counts.contains(&0));
    Ok(())
}

#[test]
fn text_outlives_its_path_and_can_change_threads() {
    fn first_line(text: impl BufRead + Send + 'static) -> String {
        text.lines().next().unwrap().unwrap()
    }
    let path = PathBuf::from("data/example/g1.fa");
    assert!(first_line(open_text(&path).unwrap()).starts_with('>'));
    let refusal: Option<InputError> = open_text(Path::new("data/absent.fa")).err();
    assert!(refusal.unwrap().to_string().contains("absent.fa"));
}

#[test]
fn callers_build_genomes_and_match_on_enums() {
    let contig = Contig {
        name: String::from("c"),
        bases: Vec::<u8>::from("ACGT"),
    };
    let genome = Genome {
        name: String::from("a.b"),
        contigs: vec![contig],
    };
    let describe = |error: AlignError| -> (String, &'static str) {
        match error {
            AlignError::InvalidGenome { genome, cause } => (genome, cause),
            AlignError::UnknownReference(name) => (name, "unknown"),
            AlignError::NoGenomes | AlignError::OutOfMemory => (String::new(), "plain"),
            _ => (String::new(), "new"),
        }
    };
    let refusal = align(vec![genome], &Options::default(), &()).err();
    assert_eq!(describe(refusal.unwrap()).0, "a.b");
    let own = AlignError::InvalidGenome {
        genome: "g".into(),
        cause: "odd",
    };
    assert_eq!(describe(own).1, "odd");

    // Callers may match this one without a wildcard.
    match GenomePer::Record {
        GenomePer::File | GenomePer::Record => {}
    }
}
