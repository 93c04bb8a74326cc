"""The effects of `--annotation`, against Biopython's translation and against SnpEff."""

import random
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Data import CodonTable
from Bio.Seq import Seq, reverse_complement
from Bio.SeqFeature import FeatureLocation, SeqFeature
from Bio.SeqRecord import SeqRecord
from Bio.SeqUtils import seq3

LENGTH = 2000

# Each gene's parts from 0, as they are transcribed, and its strand.
PLAIN = {"fwd": ([(100, 400)], 1), "rev": ([(450, 750)], -1)}
JOINED = {
    "cut": ([(800, 900), (960, 1160)], 1),
    "tuc": ([(1400, 1600), (1250, 1350)], -1),
    "round": ([(1900, 2000), (0, 50)], 1),
}


def annotate(genes, code):
    """Writes a genome with open frames as x.fa, x.gff, x.gbk and x.embl."""
    generator, table = random.Random(code), CodonTable.unambiguous_dna_by_id[code]
    bases, features = generator.choices("ACGT", k=LENGTH), []
    gff = f"##gff-version 3\n##sequence-region c 1 {LENGTH}\n"
    for name, (parts, strand) in genes.items():
        location = sum(FeatureLocation(*part, strand) for part in parts)
        codons = generator.choices(list(table.forward_table), k=len(location) // 3 - 2)
        text = "".join(["ATG", *codons, table.stop_codons[0]])
        for position, base in zip(location, text):
            bases[position] = base if strand == 1 else reverse_complement(base)
        notes = {"gene": name, "locus_tag": name.upper(), "transl_table": code}
        features.append(SeqFeature(location, type="CDS", qualifiers=notes))
        pairs, passed = ";".join(f"{key}={value}" for key, value in notes.items()), 0
        for start, end in parts:
            place = f"{start + 1}\t{end}\t.\t{'-' if strand < 0 else '+'}"
            gff += f"c\t.\tCDS\t{place}\t{-passed % 3}\tID={name};{pairs}\n"
            passed += end - start
    record = SeqRecord(Seq("".join(bases)), "c", "c", "", features=features)
    record.annotations["molecule_type"] = "DNA"
    for ending, name in [("fa", "fasta"), ("gbk", "genbank"), ("embl", "embl")]:
        SeqIO.write(record, f"x.{ending}", name)
    Path("x.gff").write_text(gff)
    return record


def write_maf(texts):
    sizes = [len(text.replace("-", "")) for text in texts]
    rows = zip(range(len(texts)), sizes, texts)
    lines = (f"s g{n}.c 0 {size} + {size} {text}\n" for n, size, text in rows)
    Path("aln.maf").write_text("a\n" + "".join(lines))


def with_every_snp(bases):
    shifted = ("ACGT"[shift:] + "ACGT"[:shift] for shift in range(4))
    return [bases.translate(str.maketrans("ACGT", to)) for to in shifted]


def effects(vcf):
    """The fields of ANN for each position, REF and allele; the gravest effect only."""
    found = {}
    for line in vcf.splitlines():
        if "\tANN=" in line:
            fields = line.split("\t")
            for effect in fields[7].split(";")[0].removeprefix("ANN=").split(","):
                parts = effect.split("|")
                found.setdefault((int(fields[1]) - 1, fields[3], parts[0]), parts)
    return found


def spell(amino_acid):
    return "*" if amino_acid == "*" else seq3(amino_acid)


# In the other codes, a stop codon is also an amino acid.
@pytest.mark.parametrize("code", sorted(set(CodonTable.generic_by_id) - {27, 28, 31}))
def test_biopython_translates_every_snp_alike(shell, code):
    record = annotate(PLAIN | JOINED, code)
    write_maf(with_every_snp(str(record.seq)))
    vcf, *others = (
        shell(f"par export --to vcf --annotation x.{ending} aln.maf").stdout
        for ending in ("gff", "gbk", "embl")
    )
    assert others == [vcf, vcf]
    found, starts = effects(vcf), CodonTable.generic_by_id[code].start_codons
    for feature in record.features:
        cds = str(feature.extract(record.seq))
        for at, position in enumerate(feature.location):
            number, base = at // 3, record.seq[position]
            for allele in set("ACGT") - {base}:
                codon = list(cds[3 * number :][:3])
                old = str(Seq("".join(codon)).translate(code))
                is_forward = feature.location.strand == 1
                codon[at % 3] = allele if is_forward else reverse_complement(allele)
                new = str(Seq("".join(codon)).translate(code))
                change = f"p.{spell(old)}{number + 1}{spell(new)}"
                fields = found[position, base, allele]
                assert fields[3] == feature.qualifiers["gene"]
                assert fields[9] == f"c.{at + 1}{cds[at]}>{codon[at % 3]}"
                if number == 0:
                    is_kept = "".join(codon) in starts
                    term = "start_retained_variant" if is_kept else "start_lost"
                    assert fields[1] == term
                elif old == "*":
                    term = "stop_retained_variant" if new == "*" else "stop_lost"
                    assert fields[1] == term
                else:
                    terms = {"*": "stop_gained", old: "synonymous_variant"}
                    assert fields[1] == terms.get(new, "missense_variant")
                    assert fields[10] == change


def test_snpeff_names_the_same_effects(shell):
    bases, generator = str(annotate(PLAIN, 11).seq), random.Random(1)
    # Room for an insertion after every 20 bases.
    pieces = [bases[start : start + 20] for start in range(0, LENGTH, 20)]
    texts = ["------".join(pieces)]
    texts += with_every_snp(texts[0])[1:]
    for length in (1, 2, 3, 6):
        gain = "".join(generator.choices("ACGT", k=length)).ljust(6, "-")
        losses = (piece[:5] + "-" * length + piece[5 + length :] for piece in pieces)
        texts += [gain.join(pieces), "------".join(losses)]
    write_maf(texts)
    config = Path("/etc/snpeff/snpEff.config").read_text().splitlines()
    config = [line for line in config if line.startswith("codon.")]
    config += ["x.genome : x", "x.codonTable : Bacterial_and_Plant_Plastid"]
    Path("snpeff.config").write_text("\n".join(config))
    options = '-noLog -c snpeff.config -dataDir "$PWD/data"'
    theirs = shell(f"""
        mkdir -p data/x; cp x.gbk data/x/genes.gbk
        snpEff build {options} -genbank -noCheckCds -noCheckProtein x >&2
        par export --to vcf aln.maf -o plain.vcf
        snpEff ann {options} -noStats -ud 0 x plain.vcf
    """).stdout
    theirs = effects(theirs)
    ours = effects(shell("par export --to vcf --annotation x.gbk aln.maf").stdout)
    assert ours.keys() == theirs.keys()
    ends = [end for parts, _ in PLAIN.values() for end in parts[0]]
    for (position, ref, allele), fields in ours.items():
        other = theirs[position, ref, allele]
        if len(ref) == len(allele):
            # SnpEff's term for another start codon is initiator_codon_variant.
            if fields[1] != "start_retained_variant":
                assert fields[1] in other[1].split("&") and fields[2:] == other[2:]
        # SnpEff moves an indel across the end of a gene.
        elif min(abs(position - end) for end in ends) > 8:
            kind = fields[1].removeprefix("conservative").removeprefix("disruptive")
            assert kind in other[1] and fields[2:5] == other[2:5]
