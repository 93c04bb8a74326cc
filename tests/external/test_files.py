"""Files as the neighbouring programs write and index them, and the process as they run it."""

import os
import pty
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.SeqFeature import FeatureLocation, SeqFeature
from conftest import ROOT


def sequences(maf):
    """Each row's name and length."""
    rows = [line.split() for line in maf.splitlines() if line.startswith("s ")]
    return {row[1]: int(row[5]) for row in rows}


@pytest.mark.parametrize("ending", ["gz", "bgz"])
def test_htslib_indexes_bgzf(shell, ending):
    shell(f"""
        par -r g1 genomes -o aln.maf
        par export --to vcf aln.maf -o plain.vcf
        par export --to vcf aln.maf -o calls.vcf.{ending}
        par export --to fasta aln.maf -o plain.fa
        par export --to fasta aln.maf -o rows.fa.{ending}
        bgzip -t calls.vcf.{ending}
        gzip -dc < calls.vcf.{ending} | cmp - plain.vcf
        cmp <(samtools faidx rows.fa.{ending} g5:101-900) <(samtools faidx plain.fa g5:101-900)
    """)
    region = "g1:5000-20000"
    expected = shell(f"bcftools query -f '%POS\\n' -t {region} plain.vcf").stdout
    assert len(expected.split()) > 100
    calls = f"calls.vcf.{ending}"
    for script in [
        f"tabix -p vcf {calls}; tabix {calls} {region} | cut -f2",
        f"bcftools index {calls}; bcftools query -f '%POS\\n' -r {region} {calls}",
    ]:
        result = shell(script)
        assert (result.stdout, result.stderr) == (expected, "")


def test_the_usual_programs_unpack_the_output(shell):
    shell("""
        par genomes > aln.maf
        par genomes -o aln.maf.zst; zstd -dc aln.maf.zst | cmp - aln.maf
        par genomes -o aln.maf.xz; xz -dc aln.maf.xz | cmp - aln.maf
        par genomes -o aln.maf.bz2; bzip2 -dc aln.maf.bz2 | cmp - aln.maf
    """)


def test_biopython_bioperl_and_emboss_write_readable_genomes(shell):
    record = SeqIO.read("genomes/g1.fa", "fasta")
    record.id, record.name = "X1.1", "X1"
    record.annotations["molecule_type"] = "DNA"
    source = {"organism": ["Escherichia coli"]}
    record.features = [
        SeqFeature(FeatureLocation(0, len(record), 1), type="source", qualifiers=source)
    ]
    for index, protein in enumerate(["MAGNAT", "MKLLEEFPQI"]):
        place = FeatureLocation(100 * index, 100 * index + 30, 1)
        notes = {"locus_tag": [f"b{index}"], "translation": [protein]}
        record.features.append(SeqFeature(place, type="CDS", qualifiers=notes))
    SeqIO.write(record, "a.gbk", "genbank")
    SeqIO.write(record, "biopython.embl", "embl")
    shell("""
        bp_genbank2gff3 -out stdout a.gbk > bioperl.gff
        grep -q MKLLEEFPQI bioperl.gff
        perl -MBio::SeqIO -e 'Bio::SeqIO->new(-file => ">perl.embl")
            ->write_seq(Bio::SeqIO->new(-file => "a.gbk")->next_seq)'
        seqret -auto -feature a.gbk -osformat embl -outseq emboss.embl
    """)
    found = sequences(shell("par *.embl *.gff").stdout)
    names = ["bioperl.X1", "biopython.X1.1", "emboss.X1.1", "perl.X1.1"]
    assert found == dict.fromkeys(names, len(record))


@pytest.mark.parametrize("options", ["", "-0", "-fz", "-fd"])
def test_info_zip_archives(shell, options):
    shell(f"zip -qr {options} all.zip genomes; cmp <(par all.zip) <(par genomes)")


@pytest.mark.parametrize(
    ("arguments", "hints"), [(["-q"], 2), (["-o", "-"], 0), (["-o", "aln.maf"], 0)]
)
def test_a_terminal_gets_a_hint_before_and_after_the_alignment(shell, arguments, hints):
    Path("a.fa").write_text(">a\nACGT\n>b\nACGT\n")
    screen, terminal = pty.openpty()
    command = ["par", "a.fa", *arguments]
    result = subprocess.run(
        command, stdout=terminal, stderr=subprocess.PIPE, text=True, check=True
    )
    os.close(terminal)
    os.close(screen)
    assert result.stderr.count("-o aln.maf") == hints
    assert "-o aln.maf" not in shell("par a.fa > aln.maf").stderr


@pytest.mark.parametrize("output", [[], ["-o", "aln.maf"]])
def test_process_1_ends_on_sigterm(shell, output):
    unshare = ["unshare", "--map-root-user", "--pid", "--fork"]
    if subprocess.run([*unshare, "true"], check=False).returncode:
        pytest.skip("this system allows no namespaces")
    os.mkfifo("pipe")
    command = [*unshare, "par", "pipe", *output]
    # The pipe opens once par reads it.
    with (
        subprocess.Popen(command, stderr=subprocess.PIPE) as parent,
        open("pipe", "w"),
    ):
        children = subprocess.check_output(["pgrep", "-P", str(parent.pid)])
        os.kill(int(children), signal.SIGTERM)
        assert parent.communicate(timeout=60)[1] == b""
    assert parent.returncode == 128 + signal.SIGTERM
    assert sorted(os.listdir()) == ["genomes", "pipe"]


def test_a_file_is_synced_before_it_replaces_another(shell):
    Path("aln.maf").write_text("earlier")
    shell("strace -o calls -e trace=/sync,/rename par genomes -o aln.maf")
    calls = Path("calls").read_text()
    assert calls.index("fsync(") < calls.index("rename")


def test_results_in_a_clone_stay_out_of_the_package(shell):
    ignored = shutil.ignore_patterns("target", ".git")
    shutil.copytree(ROOT, "clone", ignore=ignored)
    listing = shell("""
        cd clone
        git init -q; git add .; git -c user.name=t -c user.email=t@t commit -qm t
        touch aln.maf calls.vcf report.html
        test -z "$(git status --porcelain)"
        touch snps.phy data/example/aln.maf
        cargo package --list --offline
    """).stdout.split()
    assert {"src/lib.rs", "data/example/g1.fa", "docs/usage.md"} <= set(listing)
    assert not {"aln.maf", "snps.phy", "data/example/aln.maf"} & set(listing)
