//! Whatever the genomes and options, the output is valid, lossless and reproducible.

mod support;

use support::Folder;
use support::maf::Maf;
use support::simulate::{Genome, Random, Settings, simulate};

fn random_genomes(random: &mut Random) -> Vec<Genome> {
    let length = random.pick(&[30, 300, 2_000, 6_000, 6_000]);
    let mut genomes = simulate(&Settings {
        seed: random.bits(),
        genomes: random.within(1..9),
        length,
        divergence: random.pick(&[0.0, 0.002, 0.03, 0.1, 0.3]),
        gc: random.pick(&[0.15, 0.5, 0.7]),
        indels: random.pick(&[0.0, 0.1, 0.5]),
        islands_gained: random.below(6),
        islands_lost: random.below(3),
        island_length: length / 5,
        inversions: random.below(4),
        translocations: random.below(4),
        rearrangement_length: length / random.pick(&[3, 10, 40]),
        repeats: random.below(6),
        repeat_length: length / 15,
        contigs: random.pick(&[1, 1, 3, 20]),
        n_runs: random.below(3),
    })
    .genomes;
    // What the simulator does not make: ambiguity codes, tandem copies and short repeats.
    for _ in 0..random.below(12) {
        let genome = random.below(genomes.len());
        let contig = random.below(genomes[genome].contigs.len());
        let bases = &mut genomes[genome].contigs[contig].bases;
        let start = random.below(bases.len());
        let (unit, copies) = random.pick(&[(1, 60), (3, 40), (40, 3), (500, 1), (0, 0)]);
        let inserted = match unit {
            0 => vec![random.pick(b"RYKMSWBDHVN")],
            _ => bases[start..bases.len().min(start + unit)].repeat(copies),
        };
        bases.splice(start..start, inserted);
    }
    genomes
}

fn random_options(random: &mut Random, genomes: &[Genome]) -> Vec<String> {
    let mut options = vec!["--genome-per", "file", "--refs"];
    options.push(random.pick(&["1", "2", "3", "all"]));
    for flag in [
        "--no-leftovers",
        "--gap-free",
        "--forward-only",
        "--duplications",
    ] {
        if random.chance(0.2) {
            options.push(flag);
        }
    }
    if random.chance(0.2) {
        options.extend(["-t", random.pick(&["1", "6", "14", "40", "100000"])]);
    }
    for _ in 0..random.pick(&[0, 0, 1, 2]) {
        options.extend(["-r", &genomes[random.below(genomes.len())].name]);
    }
    options.into_iter().map(String::from).collect()
}

fn check_case(seed: u64) {
    let mut random = Random::new(seed);
    let genomes = random_genomes(&mut random);
    let options = random_options(&mut random, &genomes);
    println!("seed {seed}: {}", options.join(" "));
    let folder = Folder::new();
    let mut files = folder.write_genomes(&genomes);
    let run = |files: &[String], threads: usize| {
        folder
            .par([&options, files, &[format!("-c{threads}")]].concat())
            .succeeds()
    };

    let first = run(&files, 1);
    let maf = first.maf();
    let position = |flag| options.iter().position(|option| option == flag);
    match position("--duplications") {
        Some(_) => maf.check_with_duplications(&genomes),
        None => maf.check(&genomes),
    }
    if let Some(index) = position("-r") {
        assert_eq!(maf.first_reference(), options[index + 1]);
    }
    if position("--forward-only").is_some() {
        assert!(maf.rows().all(|row| !row.reverse), "a reverse row");
    }
    if position("--gap-free").is_some() {
        assert!(maf.rows().all(|row| row.size == row.text.len()), "a gap");
    }

    random.shuffle(&mut files);
    let second = run(&files, random.within(2..6));
    assert!(first.stdout == second.stdout, "the bytes differ");
    assert_eq!(first.stderr, second.stderr);
}

fn check_union(seed: u64) {
    let mut random = Random::new(seed);
    let mut genomes = random_genomes(&mut random);
    random.shuffle(&mut genomes);
    let options = random_options(&mut random, &genomes);
    let mut options = Vec::from_iter(
        options
            .iter()
            .map(String::as_str)
            .take_while(|&option| option != "-r"),
    );
    println!("seed {seed}: {}", options.join(" "));
    let folder = Folder::new();
    let files = folder.write_genomes(&genomes);
    let files = Vec::from_iter(files.iter().map(String::as_str));
    let is_add = random.chance(0.5);
    let mut parts = Vec::from_iter(files.chunks(random.within(1..files.len().max(2))));
    if is_add {
        parts.truncate(1);
    }
    let names = Vec::from_iter((0..parts.len()).map(|part| format!("{part}.maf")));
    for (part, name) in parts.iter().zip(&names) {
        folder
            .par([&options, *part, &["-o", name]].concat())
            .succeeds();
    }
    let mut line = vec![if is_add { "add" } else { "merge" }];
    line.extend(names.iter().map(String::as_str));
    // The last of the old genomes is given again.
    line.extend(files[parts[0].len() - 1..].iter().filter(|_| is_add));
    options.drain(..if is_add { 0 } else { 2 });
    let run = |threads: &str| folder.par([&line[..], &options, &["-c", threads]].concat());

    let first = run("1");
    let maf = first.maf();
    match options.contains(&"--duplications") {
        true => maf.check_with_duplications(&genomes),
        false => maf.check(&genomes),
    }
    let olds = Vec::from_iter(names.iter().map(|name| Maf::parse(folder.read(name))));
    assert_eq!(maf.first_reference(), olds[0].first_reference());
    let pairs = maf.pairs();
    assert!(
        olds.iter().all(|old| old.pairs().is_subset(&pairs)),
        "a pair was parted"
    );
    if options.contains(&"--gap-free") {
        assert!(maf.rows().all(|row| row.size == row.text.len()), "a gap");
    }
    assert!(first.stdout == run("3").stdout, "the bytes differ");
}

#[test]
fn random_genomes_and_options() {
    seeds().for_each(check_case);
}

#[test]
fn random_parts_added_or_merged() {
    seeds().for_each(check_union);
}

/// `PAR_TEST_SEEDS=100..5000` runs other or more cases.
fn seeds() -> std::ops::Range<u64> {
    let seeds = std::env::var("PAR_TEST_SEEDS").unwrap_or("0..100".into());
    let (start, end) = seeds.split_once("..").expect("START..END");
    start.parse().unwrap()..end.parse().unwrap()
}

#[track_caller]
fn aligned(genomes: &[Genome]) -> Maf {
    let folder = Folder::new();
    let mut arguments = folder.write_genomes(genomes);
    arguments.push("--genome-per=file".into());
    let maf = folder.par(arguments).maf();
    maf.check(genomes);
    maf
}

fn bases(seed: u64, length: usize) -> Vec<u8> {
    Random::new(seed).bases(length, 0.5)
}

#[test]
fn one_genome() {
    let maf = aligned(&[Genome::new("a", &[bases(1, 5_000), bases(2, 1)])]);
    assert_eq!(maf.blocks.len(), 2);
}

#[test]
fn identical_genomes() {
    let maf = aligned(&["a", "b", "c", "d", "e"].map(|name| Genome::new(name, &[bases(1, 5_000)])));
    assert_eq!((maf.blocks.len(), maf.pair_count()), (1, 10 * 5_000));
}

#[test]
fn unrelated_genomes() {
    let genomes = [1, 2, 3, 4].map(|seed| Genome::new(&format!("g{seed}"), &[bases(seed, 20_000)]));
    assert_eq!(aligned(&genomes).pair_count(), 0);
}

#[test]
fn n_never_anchors() {
    let unknown = |name| Genome::new(name, &["N".repeat(5_000)]);
    assert_eq!(aligned(&[unknown("a"), unknown("b")]).pair_count(), 0);
    let known = |name| Genome::new(name, &[bases(1, 5_000)]);
    assert_eq!(
        aligned(&[unknown("a"), known("b"), known("c")]).pair_count(),
        5_000
    );
}

#[test]
fn contigs_shorter_than_an_anchor() {
    let whole = bases(1, 3_000);
    let maf = aligned(&[
        Genome::new("a", &[&whole]),
        Genome::new("b", &whole.chunks(3).collect::<Vec<_>>()),
        Genome::new("c", &["A"]),
    ]);
    assert_eq!(maf.pair_count(), 0);
}

#[test]
fn a_plasmid_beside_chromosomes() {
    let maf = aligned(&[
        Genome::new("a", &[bases(1, 30_000)]),
        Genome::new("b", &[bases(1, 30_000), bases(2, 2_000)]),
        Genome::new("plasmid", &[bases(2, 2_000)]),
    ]);
    assert_eq!(maf.pair_count(), 32_000);
}

#[test]
fn megabases_of_one_short_repeat() {
    for unit in ["A", "ACGGT"] {
        let repeat = |length: usize| unit.repeat(length / unit.len()).into_bytes();
        let flanked = |length| [bases(1, 2_000), repeat(length), bases(2, 2_000)].concat();
        let maf = aligned(&[
            Genome::new("a", &[flanked(1_000_000)]),
            Genome::new("b", &[flanked(1_100_000)]),
            Genome::new("c", &[repeat(500_000)]),
        ]);
        assert!(maf.pair_count() >= 4_000);
    }
}
