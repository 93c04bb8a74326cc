//! `add`, `merge` and `split`. `properties.rs` holds them to the rules on random input.

mod support;

use support::Folder;
use support::maf::Maf;
use support::pieces::{genome, pairs_of, share_aligned, substituted};
use support::simulate::families::{FamilySettings, with_families};
use support::simulate::snps::{self, false_snps_per_pair, share_of_true_snps_aligned};
use support::simulate::{Genome, Random, Settings, simulate};

fn species(genomes: usize, contigs: usize) -> Settings {
    Settings {
        genomes,
        contigs,
        length: 40_000,
        islands_gained: 2 * genomes,
        islands_lost: genomes / 2,
        inversions: 2,
        repeats: 5,
        ..Settings::default()
    }
}

/// Deals the genomes in turn into `0.maf`, `1.maf` and `2.maf`.
fn in_three_parts(genomes: &[Genome]) -> (Folder, Vec<String>) {
    let folder = Folder::new();
    let files = folder.write_genomes(genomes);
    for part in 0..3 {
        let own = files.iter().skip(part).step_by(3).cloned();
        folder
            .par(own.chain(["--genome-per=file".into(), format!("-o{part}.maf")]))
            .succeeds();
    }
    (folder, files)
}

/// The parts merged, the other genomes added to the first part, and the same one by one.
fn all_ways(genomes: &[Genome]) -> [String; 3] {
    let (folder, files) = in_three_parts(genomes);
    let merged = folder.par(["merge", "0.maf", "1.maf", "2.maf"]).succeeds();
    let added = folder
        .par(
            ["add", "0.maf"]
                .into_iter()
                .chain(files.iter().map(String::as_str)),
        )
        .succeeds();
    for (_, file) in files
        .iter()
        .enumerate()
        .filter(|(number, _)| number % 3 > 0)
    {
        folder.par(["add", "0.maf", file, "-o", "0.maf"]).succeeds();
    }
    let all = [
        merged.stdout,
        added.stdout,
        String::from_utf8(folder.read("0.maf")).unwrap(),
    ];
    all.iter().for_each(|text| Maf::parse(text).check(genomes));
    all
}

#[test]
fn parts_give_nearly_the_alignment_of_one_run() {
    let simulation = simulate(&species(18, 4));
    let truth = Maf::parse(simulation.truth());
    let whole = support::pieces::align(&simulation.genomes, &[])
        .score(&truth)
        .f1();
    for text in all_ways(&simulation.genomes) {
        let f1 = Maf::parse(text).score(&truth).f1();
        assert!(f1 > whole - 0.004, "{f1} against {whole}");
    }
}

#[test]
fn relatives_that_arrive_apart_show_their_true_snps() {
    let settings = FamilySettings {
        cuts: 8,
        ..FamilySettings::default()
    };
    let cohort = with_families(
        &simulate(&Settings {
            length: 120_000,
            repeats: 15,
            ..species(7, 1)
        })
        .genomes,
        &settings,
    );
    for text in all_ways(&cohort.genomes) {
        let scores = snps::score(&cohort.families, text.as_bytes()).unwrap();
        let (false_snps, aligned) = (
            false_snps_per_pair(&scores),
            share_of_true_snps_aligned(&scores),
        );
        assert!(
            false_snps <= 1.0 && aligned >= 0.95,
            "{false_snps} {aligned}"
        );
    }
}

#[test]
fn a_plasmid_is_aligned_with_the_one_unrelated_genome_that_has_it() {
    let mut random = Random::new(1);
    let [core, plasmid] = [20_000, 3_000].map(|len| random.bases(len, 0.5));
    let [near, far] = [0; 2].map(|_| substituted(&mut random, &core, 0.004));
    let genomes = [
        genome("a0", &[&near]),
        genome("a1", &[&core]),
        genome("a2", &[&far]),
        genome("b", &[&far, &plasmid]),
        genome("c", &[&near, &plasmid]),
    ];
    let folder = Folder::new();
    let files = folder.write_genomes(&genomes);
    folder
        .par(
            files[..4]
                .iter()
                .map(String::as_str)
                .chain(["--refs=1", "-ra0", "-oold.maf"]),
        )
        .succeeds();
    let maf = folder.par(["add", "old.maf", "c.fa"]).maf();
    assert!(share_aligned(&pairs_of(&maf, "b", "c"), (20_000, 20_000), 3_000) > 0.99);
}

#[test]
fn a_known_genome_is_skipped_and_another_under_its_name_is_refused() {
    let genomes = simulate(&species(6, 2)).genomes;
    let (folder, _) = in_three_parts(&genomes);
    let old = folder.read("0.maf");
    let again = folder
        .par(["add", "0.maf", "g1.fa"])
        .says(&["skipped", "g1"])
        .maf();
    assert!(again.pairs() == Maf::parse(&old).pairs());
    folder.par(["g1.fa", "g2.fa", "-o", "both.maf"]).succeeds();
    let merged = folder
        .par(["merge", "0.maf", "both.maf"])
        .says(&["skipped", "g1"])
        .maf();
    merged.check(&[0, 1, 3].map(|number| genomes[number].clone()));

    folder.write("g1.fa", genomes[2].fasta());
    let before = folder.listing();
    folder
        .par(["add", "0.maf", "g1.fa", "g2.fa", "-o", "0.maf"])
        .refuses(&["0.maf", "g1 has another sequence"]);
    assert!(folder.read("0.maf") == old && folder.listing() == before);
    folder.par(["g1.fa", "g2.fa", "-o", "both.maf"]).succeeds();
    folder.par(["merge", "0.maf", "both.maf"]).refuses(&[
        "0.maf",
        "both.maf",
        "g1 has another sequence",
    ]);
    folder
        .par(["add", "0.maf", "g2.fa", "-o", "g2.fa"])
        .refuses(&["g2.fa", "also the input"]);
}

#[test]
fn an_alignment_that_lacks_bases_is_refused() {
    let (folder, _) = in_three_parts(&simulate(&species(6, 2)).genomes);
    let text = String::from_utf8(folder.read("1.maf")).unwrap();
    let mut blocks = Vec::from_iter(text.split("\n\n"));
    blocks.remove(1);
    folder.write("cut.maf", blocks.join("\n\n"));
    folder
        .par(["merge", "0.maf", "cut.maf"])
        .refuses(&["cut.maf", "lacks bases"]);
    let others = text.lines().filter(|line| !line.starts_with("s g2.c1 "));
    folder.write("cut.maf", Vec::from_iter(others).join("\n"));
    folder
        .par(["add", "cut.maf", "g1.fa"])
        .refuses(&["cut.maf", "lacks bases", "header states"]);
    folder.write("cut.maf", &text[..text.len() / 2]);
    folder
        .par(["merge", "0.maf", "cut.maf"])
        .refuses(&["cut.maf", "truncated"]);
    let script = "$PAR export -q --to maf --filter 1.maf | $PAR export --to maf - > cut.maf \
                  && $PAR merge 0.maf cut.maf";
    folder
        .shell(script)
        .refuses(&["cut.maf", "replaced some by N"]);
}

#[test]
fn a_lone_file_is_read_as_its_company_suggests() {
    let viruses = simulate(&Settings {
        genomes: 6,
        length: 3_000,
        divergence: 0.2,
        ..Settings::default()
    })
    .genomes;
    let folder = Folder::new();
    for (file, range) in [("old.fa", 0..3), ("two.fa", 3..5), ("one.fa", 5..6)] {
        folder.write(
            file,
            viruses[range]
                .iter()
                .flat_map(Genome::fasta)
                .collect::<Vec<u8>>(),
        );
    }
    folder.par(["old.fa", "-o", "aln.maf"]).succeeds();
    folder
        .par(["add", "aln.maf", "two.fa", "-o", "aln.maf"])
        .succeeds();
    folder
        .par(["add", "aln.maf", "one.fa"])
        .says(&["one.fa: named the genome", "after its record"])
        .maf()
        .check(&viruses);
}

#[test]
fn shards_keep_relatives_together_and_hold_every_genome_once() {
    let mut random = Random::new(2);
    let core = random.bases(20_000, 0.5);
    let founders = [0; 3].map(|_| substituted(&mut random, &core, 0.02));
    let strain = |number: usize| {
        genome(
            &format!("s{number}"),
            &[&substituted(&mut random, &founders[number % 3], 0.0002)],
        )
    };
    let mut genomes = Vec::from_iter((0..11).map(strain));
    genomes
        .iter_mut()
        .for_each(|genome| genome.contigs[0].name = genome.name.clone());
    let folder = Folder::new();
    folder.write(
        "all.fa",
        genomes.iter().flat_map(Genome::fasta).collect::<Vec<u8>>(),
    );
    let files = folder.write_genomes(&genomes);
    folder
        .par(["split", "--shards=20", "all.fa", "-o", "out"])
        .says(&["only 11 genomes"])
        .succeeds();
    for input in [files, vec!["all.fa".into()]] {
        folder
            .par(
                ["split", "--shards=3", "-rs4", "-oout"]
                    .into_iter()
                    .chain(input.iter().map(String::as_str)),
            )
            .succeeds();
        assert_eq!(
            folder.shell("ls out/*.txt").stdout,
            "out/shard-1.txt\nout/shard-2.txt\nout/shard-3.txt\n"
        );
        assert_eq!(
            folder.shell("cut -f2 out/shard-1.txt").stdout,
            "s4\ns1\ns10\ns7\n"
        );
        for shard in 1..=3 {
            let maf = folder.par([
                "--list",
                &format!("out/shard-{shard}.txt"),
                &format!("-o{shard}.maf"),
            ]);
            maf.succeeds();
            let families = Maf::parse(folder.read(format!("{shard}.maf"))).genomes();
            let family = |genome: &Genome| genome.name[1..].parse::<usize>().unwrap() % 3;
            assert!(
                families
                    .iter()
                    .all(|genome| family(genome) == family(&families[0]))
            );
        }
        folder
            .par(["merge", "1.maf", "2.maf", "3.maf"])
            .maf()
            .check(&genomes);
    }
}

#[test]
fn a_distant_genome_is_added_in_the_company_of_others() {
    let genus = concat!(env!("CARGO_MANIFEST_DIR"), "/data/genus");
    let script = format!(
        "$PAR {genus}/g[12].fa -o a.maf && for new in {genus}/g[3-8].fa; \
         do $PAR add a.maf $new -o a.maf; done && $PAR compare --json {genus}-truth.maf a.maf"
    );
    let json = Folder::new().shell(&script).succeeds().stdout;
    let (_, rest) = json.split_once("\"f1\":").unwrap();
    let f1: f64 = rest.trim_start()[..5].parse().unwrap();
    assert!(f1 > 0.77, "{f1}");
}

#[test]
fn no_shard_is_far_from_an_even_share() {
    let mut random = Random::new(3);
    let core = random.bases(3_000, 0.5);
    let founders = [0; 4].map(|_| substituted(&mut random, &core, 0.05));
    let strain = |number: usize| genome(&format!("s{number}"), &[&founders[number % 4]]);
    let folder = Folder::new();
    folder.write_genomes(&Vec::from_iter((0..40).map(strain)));
    for shards in [3, 5] {
        let script = format!("$PAR split --shards {shards} *.fa -o out && grep -hc . out/*.txt");
        for size in folder.shell(&script).succeeds().stdout.lines() {
            let all = shards * size.parse::<usize>().unwrap();
            assert!(3 * all.abs_diff(40) <= 40, "{size} in one of {shards}");
        }
    }
}
