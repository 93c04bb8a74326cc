"""The real readers accept each format, and find the input in it."""

import csv
import json
import random
import re
from pathlib import Path

import Bio
import bx.align.maf
import gfapy
import pytest
from Bio import Align, AlignIO, Phylo, SeqIO
from Bio.Seq import reverse_complement


def read_fasta(path):
    with open(path) as file:
        return {record.id: str(record.seq) for record in SeqIO.parse(file, "fasta")}


def write_fasta(path, contigs):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(
        "".join(f">{name}\n{bases}\n" for name, bases in contigs.items())
    )


@pytest.fixture
def genomes(shell):
    """The example in aln.maf, with one genome made a draft that has ambiguous bases."""
    (bases,) = read_fasta("genomes/g3.fa").values()
    bases = bases[:900] + "N" * 40 + bases[940:2000] + "R" + bases[2001:]
    draft = {"c10.1": bases[:9000], "c2": reverse_complement(bases[9000:])}
    write_fasta("genomes/g3.fa", draft)
    shell("par -r g1 genomes/*.fa > aln.maf")
    return {path.stem: read_fasta(path) for path in Path("genomes").glob("*.fa")}


def test_biopython_reads_maf(genomes):
    total = 0
    for block in AlignIO.parse("aln.maf", "maf"):
        for row in block:
            genome, contig = row.id.split(".", 1)
            bases, notes = genomes[genome][contig], row.annotations
            strand = bases if notes["strand"] == 1 else reverse_complement(bases)
            expected = strand[notes["start"] :][: notes["size"]]
            assert str(row.seq).replace("-", "") == expected
            total += notes["size"]
    assert total == sum(len("".join(genome.values())) for genome in genomes.values())


@pytest.mark.skipif(Bio.__version__ == "1.80", reason="it needs scores and no `##eof`")
def test_biopython_reads_maf_with_its_newer_parser(genomes):
    blocks = len(re.findall("^a", Path("aln.maf").read_text(), re.MULTILINE))
    assert sum(1 for _ in Align.parse("aln.maf", "maf")) == blocks


def test_biopython_reads_xmfa(shell, genomes):
    shell("par export --to xmfa aln.maf -o aln.xmfa")
    joined = {name: "".join(contigs.values()) for name, contigs in genomes.items()}
    blocks = list(AlignIO.parse("aln.xmfa", "mauve"))
    total = 0
    for row in (row for block in blocks for row in block):
        notes = row.annotations
        bases = joined[row.id.split("/")[0]][notes["start"] : notes["end"]]
        expected = bases if notes["strand"] == 1 else reverse_complement(bases)
        assert str(row.seq).replace("-", "") == expected
        total += len(bases)
    assert total == sum(map(len, joined.values()))
    assert sum(1 for _ in Align.parse("aln.xmfa", "mauve")) == len(blocks)


def test_mauve_finds_each_snp_in_the_genomes_own_files(shell, genomes):
    program = Path(__file__).with_name("MauveSnps.java")
    table = shell(f"""
        par export --to xmfa --genome-files genomes aln.maf -o aln.xmfa
        java -Djava.awt.headless=true -Djava.util.prefs.userRoot=. -Duser.home=. \\
            -cp /usr/share/java/Mauve.jar:/usr/share/java/biojava-bytecode.jar \\
            {program} aln.xmfa
    """).stdout
    rows = [line.split("\t") for line in table.splitlines() if "\t" in line][1:]
    contigs = set()
    for pattern, *places in rows:
        for name, letter, contig, at in zip(
            sorted(genomes), pattern.upper(), places[::3], places[1::3]
        ):
            if letter in "ACGT" and int(at) != 0:
                base = genomes[name][contig][abs(int(at)) - 1]
                assert letter in (base, reverse_complement(base))
                contigs.add(contig)
    assert len(rows) > 1000 and contigs >= set(genomes["g3"])


def test_minimap2_gives_the_same_paf(shell):
    generator = random.Random(1)
    x = "".join(generator.choices("ACGT", k=20_000))
    # Neither indel can slide.
    x = x[:4999] + "ACCCA" + x[5004:11_999] + "AA" + x[12_001:]
    y = x[:5000] + x[5003:12_000] + "GG" + x[12_000:]
    write_fasta("x.fa", {"c": x})
    write_fasta("y.fa", {"d": reverse_complement(y)})
    ours = shell("par -r x x.fa y.fa | par export --to paf -").stdout.split()
    theirs = shell("minimap2 -c -x asm5 x.fa y.fa").stdout.split()
    assert [ours[0], ours[5]] == ["y.d", "x.c"]
    assert ours[1:5] + ours[6:11] == theirs[1:5] + theirs[6:11]
    assert set(ours[12:]) <= set(theirs[12:]) and ours[-1].startswith("cg:Z:5000M3D")


def test_bcftools_selects_by_the_filters_verdicts(shell, genomes):
    Path("a.bed").write_text(f"{next(iter(genomes['g1']))}\t2000\t3000\n")
    shell("par export --to vcf --filter --mask a.bed aln.maf -o out.vcf")
    assert_normal(shell, "genomes/g1.fa")
    masked = shell("bcftools query -i 'FILTER~\"mask\"' -f '%POS %END\\n' out.vcf")
    assert masked.stderr == "" and masked.stdout
    for first, last in map(str.split, masked.stdout.splitlines()):
        assert int(first) <= 3000 and int(last) >= 2000
    calls = shell("bcftools query -f '[%GT:%FT\\n]' out.vcf").stdout.split()
    assert {"1:PASS", ".:mask", ".:contig_end", ".:indel"} <= set(calls)


def test_maffilter_finds_the_core_blocks(shell, genomes):
    subset = f"Subset(species=({','.join(genomes)}),strict=yes,keep=no)"
    shell(
        "maffilter input.file=aln.maf input.file.compression=none output.log=log "
        f"'maf.filter={subset},Output(file=core.maf,compression=none)'"
    )
    kept, whole = (
        json.loads(shell(f"par stats --json {name}.maf").stdout)["core_columns"]
        for name in ("core", "aln")
    )
    assert kept == whole > 0


def test_bx_python_reads_maf(genomes):
    blocks = len(re.findall("^a", Path("aln.maf").read_text(), re.MULTILINE))
    with open("aln.maf") as file:
        assert sum(1 for _ in bx.align.maf.Reader(file)) == blocks


def test_harvesttools_finds_the_snps_that_par_does(shell):
    shell("""
        par -r g1 genomes/*.fa > aln.maf
        par export --to snps aln.maf -o own.fa
        harvesttools -a aln.maf -V found.vcf
    """)
    found = re.findall("^[^#]", Path("found.vcf").read_text(), re.MULTILINE)
    assert len(found) == len(read_fasta("own.fa")["g1"]) > 0


def test_lasts_accessions_stay_whole(shell):
    for number in (1, 2):
        (bases,) = read_fasta(f"genomes/g{number}.fa").values()
        write_fasta(f"{number}.fa", {f"NC_00000{number}.1": bases})
    shell("lastdb index 1.fa; lastal index 2.fa > last.maf")
    assert "ID=NC_000001.1," in shell("par export --to vcf last.maf").stdout


def test_odd_names_pass_iqtree_gfapy_bcftools_and_csv(shell):
    names = ["Müller", "Möller", "北京", "南京", '"quoted', "=1+1"]
    for name, path in zip(names, sorted(Path("genomes").glob("*.fa"))):
        (bases,) = read_fasta(path).values()
        write_fasta(f"odd/{name}.fa", {"#1": bases[:9000], "é": bases[9000:]})
    shell("""
        par odd > aln.maf
        par export --to snps aln.maf -o snps.fa
        iqtree2 -s snps.fa -m JC -n 0
        par export --to gfa aln.maf -o graph.gfa
        par export --to vcf aln.maf -o out.vcf
        bcftools view out.vcf -Oz -o out.vcf.gz; bcftools index out.vcf.gz
    """)
    table = shell("par stats --tsv aln.maf").stdout.splitlines()
    labels = {row["name"] for row in csv.DictReader(table, delimiter="\t")}
    assert len(labels) == 6 and labels == tips("snps.fa.treefile")
    assert labels == set(shell("bcftools query -l out.vcf").stdout.split())
    graph = gfapy.Gfa.from_file("graph.gfa", vlevel=2)
    assert {path.name.split("#")[0] for path in graph.paths} == labels
    records = len(re.findall(r"\tPASS\t", Path("out.vcf").read_text()))
    assert int(shell("bcftools index -n out.vcf.gz").stdout) == records


def assert_normal(shell, reference):
    said = shell(f"bcftools norm --check-ref e -f {reference} out.vcf").stderr
    assert re.search(r"total/split/realigned/skipped:\s+[1-9]\d*/0/0/0", said), said


def test_bcftools_has_nothing_to_realign_from_any_reference(shell, genomes):
    for name in genomes:
        shell(f"par export --to vcf --reference {name} aln.maf -o out.vcf")
        assert_normal(shell, f"genomes/{name}.fa")


def test_bcftools_consensus_rebuilds_collinear_samples(shell):
    generator = random.Random(1)

    def bases(count):
        # Uneven shares give runs in which indels can slide.
        return "".join(generator.choices("ACGT", [4, 1, 1, 3], k=count))

    def mutate(ancestor):
        pieces = list(ancestor)
        for _ in range(400):
            at, length = generator.randrange(100, 29_800), generator.randint(1, 8)
            kind = generator.random()
            if kind < 0.7:
                pieces[at] = bases(1)
            elif kind < 0.85:
                pieces[at] += bases(length)
            else:
                pieces[at : at + length] = [""] * length
        return "".join(pieces)

    reference = bases(30_000)
    samples = {name: mutate(reference) for name in "abc"}
    samples["gain"] = reference[:9000] + bases(3000) + reference[9000:]
    samples["loss"] = reference[:15_000] + reference[19_000:]
    write_fasta("reference.fa", {"reference": reference})
    write_fasta("all.fa", {"reference": reference, **samples})
    shell("par -r reference all.fa | par export --to vcf - -o out.vcf")
    assert_normal(shell, "reference.fa")
    shell("bcftools view out.vcf -Oz -o out.vcf.gz; bcftools index out.vcf.gz")
    for name, expected in samples.items():
        shell(f"bcftools consensus -f reference.fa -s {name} out.vcf.gz -o rebuilt.fa")
        assert read_fasta("rebuilt.fa")["reference"] == expected, name


def tips(path):
    return {tip.name for tip in Phylo.read(path, "newick").get_terminals()}


def test_iqtree_and_clonalframeml_keep_the_labels(shell):
    names = ["a/b|c", "d:1", "e(#2)", "f-'g'", "h+i", "j,k"]
    paths = sorted(Path("genomes").glob("*.fa"))
    bases = ["".join(read_fasta(path).values()) for path in paths]
    write_fasta("all.fa", dict(zip(names, bases)))
    shell("""
        par all.fa > aln.maf
        par tree aln.maf -o tree.nwk
        par export --to snps --core-fraction 0.8 aln.maf -o snps.fa
        iqtree2 -s snps.fa -m JC+ASC -t tree.nwk -n 0
        par export --to core-xmfa --core-fraction 0.8 aln.maf -o core.xmfa
        ClonalFrameML tree.nwk core.xmfa out -xmfa_file true
    """)
    labels = {"a/b|c", "d_1", "e__2_", "f-_g_", "h_i", "j_k"}
    assert set(read_fasta("snps.fa")) == labels
    for tree in ["tree.nwk", "snps.fa.treefile", "out.labelled_tree.newick"]:
        assert tips(tree) == labels


def test_gfapy_finds_the_genomes_in_the_graph(shell, genomes):
    shell("par export --to gfa aln.maf -o graph.gfa")
    graph = gfapy.Gfa.from_file("graph.gfa", vlevel=2)
    graph.validate()

    def spell(step):
        bases = step.line.sequence
        return bases if step.orient == "+" else reverse_complement(bases)

    spelled = {p.name: "".join(map(spell, p.segment_names)) for p in graph.paths}
    assert spelled == {
        f"{genome}#1#{contig}": bases
        for genome, contigs in genomes.items()
        for contig, bases in contigs.items()
    }


def test_shells_and_groff_take_the_completions_and_the_man_page(shell):
    bash = """
        set +u; source <(par completions bash)
        COMP_WORDS=(par export --to core-); COMP_CWORD=3; _par par core- --to
        echo "${COMPREPLY[@]}"
    """
    assert shell(bash).stdout == "core-xmfa\n"
    fish = "par completions fish | source; complete -C 'par tree --boot'"
    assert shell(f'fish -c "{fish}"').stdout.startswith("--bootstrap")
    shell("par completions zsh | zsh -n")
    page = shell("par man | groff -man -ww -Tutf8 -P-cbou")
    assert "PAR EXPORT" in page.stdout
    assert page.stderr == ""
