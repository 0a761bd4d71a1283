"""An intron that the input states stays one, and its record tells the transcript's strand."""

import random

import pytest

import tagfmt
from tests.files import Reference, record_lines, sam_records, tabs, write_lines
from tests.generate import bases
from tests.graph.support import write_gfa
from tests.oracle import flags
from tests.oracle.sequences import reverse_complement
from tests.tools import outside

EXON, INTRON = 60, 100
SPLICED = "60M100N60M"


class Gene:
    """Exons and introns in turn, as segments from 1, on the contig `c`."""

    def __init__(self, folder, *motifs):
        rng = random.Random(3)
        self.folder, self.parts = folder, [bases(rng, EXON)]
        for motif in motifs:
            self.parts += [motif[:2] + bases(rng, INTRON - 4) + motif[2:], bases(rng, EXON)]
        self.transcript, self.length = "".join(self.parts[::2]), len("".join(self.parts))
        self.fasta = Reference.write(folder / "gene.fa", {"c": "".join(self.parts)}).path
        numbers = range(1, len(self.parts) + 1)
        self.graph = write_gfa(
            folder,
            *(f"S {n} {part}" for n, part in enumerate(self.parts, 1)),
            *(f"L {n} + {n + 1} + 0M" for n in numbers[:-1]),
            *(f"L {n} + {n + 2} + 0M" for n in numbers[:-1:2]),
            f"P c {','.join(f'{n}+' for n in numbers)} *",
            f"P against {','.join(f'{n}-' for n in numbers[::-1])} *",
        )

    def gaf(self, sign=">", fields="", name="r"):
        """The whole transcript, along the joins that skip the introns."""
        exons = range(1, len(self.parts) + 1, 2)[:: 1 if sign == ">" else -1]
        path, size = "".join(f"{sign}{n}" for n in exons), len(self.transcript)
        columns = f"{name} {size} 0 {size} + {path} {size} 0 {size} {size} {size} 60"
        return f"{columns} cs:Z::{size} {fields}"

    def convert(self, source, name="out.sam", graph=None, **options):
        if isinstance(source, list):
            source = write_lines(self.folder / "in", map(tabs, source))
        if graph is None and name.endswith("am"):
            options.setdefault("contigs", "c")
        self.summary = tagfmt.convert(
            source, self.folder / name, graph=graph or self.graph, **options
        )
        return self.folder / name


def strands(path):
    return [
        "".join(field[3:] for field in line.split("\t")[11:] if field.startswith("XS:"))
        for line in record_lines(path)
    ]


def cigars(path):
    return [record.cigar_text for record in sam_records(path)]


@pytest.fixture
def gene(tmp_path):
    return Gene(tmp_path, "GTAG")


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("edits", ["cg:Z:55M100N50M", "cs:Z::55~gt100ag:50", "cg:Z:55=100N50="])
@pytest.mark.parametrize("by", [None, "tag", "gaf"])
def test_an_intron_of_paf_stays_one(gene, strand, edits, by):
    read = f"NNN{gene.transcript[5:110]}NNNNNNN"
    read, start = (read, 3) if strand == "+" else (reverse_complement(read), 7)
    reads = write_lines(gene.folder / "r.fa", [">r", read])
    source = [f"r 115 {start} {start + 105} {strand} c 220 5 210 105 105 60 {edits}"]
    options = {"graph": gene.fasta, "reads": reads}
    if by:
        source = gene.convert(source, f"between.{by}", keep_tags=by == "tag", **options)
        del options["reads"]
    [record] = sam_records(gene.convert(source, **options))
    assert (record.pos, record.cigar_text, record.tags["NM"]) == (6, "3S55M100N50M7S", "0")
    assert record.has(flags.REVERSE) == (strand == "-") and "gn" not in record.tags


@pytest.mark.parametrize("bits", [0, 16])
@pytest.mark.parametrize("contig", ["c", "against"])
@pytest.mark.parametrize("jump", ["2D 98N", "97N 3D", "2D 95N 3D"])
def test_a_deletion_beside_an_intron_becomes_part_of_it(gene, bits, contig, jump):
    ops = ["4H", "55M", *jump.split(), "60M", "1S"]
    lines = ["@SQ SN:c LN:220", f"r {bits} c 6 60 {''.join(ops)} * 0 0 {gene.transcript[5:]}N *"]
    tag = gene.convert(lines, "out.tag", keep_tags=True)
    assert gene.summary.counts["respelled"] == 1
    [record] = sam_records(gene.convert(tag, contigs=contig))
    assert record.cigar_text == ("4H55M100N60M1S" if contig == "c" else "1S60M100N55M4H")


PAF = "r 120 0 120 + c 220 0 220 120 120 60 cs:Z::60~gt100ag:60"
SAM = "r 0 c 1 60 60M100N60M * 0 0 {} *"


def sam(gene, fields=""):
    return ["@SQ SN:c LN:220", f"{SAM.format(gene.transcript)} {fields}"]


def test_tag_of_nine_columns_forgets_it_and_says_so(gene):
    [line] = record_lines(gene.convert([PAF], "out.tag", gene.fasta))
    assert line.count("\t") == 8 and gene.summary.counts["intron_forgotten"] == 1


def test_a_stated_intron_is_no_long_jump(gene):
    assert cigars(gene.convert([PAF], graph=gene.fasta, max_gap=50)) == [SPLICED]


def test_gaf_keeps_an_intron_between_its_lines_in_a_form_that_vg_reads(gene):
    lines = record_lines(gaf := gene.convert([PAF], "out.gaf", gene.fasta, max_gap=50))
    assert len(lines) == 2 and "~" not in "".join(lines)
    assert cigars(gene.convert(gaf, graph=gene.fasta)) == [SPLICED]


def test_the_edits_take_the_place_of_an_older_list(gene):
    [line] = record_lines(gene.convert([f"{PAF} gn:B:I,7"], "out.tag", gene.fasta, keep_tags=True))
    assert line.split("\t")[9:] == ["gn:B:I,60"]


def test_an_intron_of_sam_stays_one_on_other_contigs(gene):
    assert cigars(gene.convert(sam(gene), contigs="against", input_contigs="c")) == [SPLICED]
    assert "intron_forgotten" not in gene.summary.counts


@pytest.mark.parametrize("sign", "><")
@pytest.mark.parametrize(
    ("motifs", "strand"),
    [
        *((motif, "A:+") for motif in ("GTAG", "GCAG", "ATAC", "GTAG CCCC", "GTAG CTAC GCAG")),
        *((motif, "A:-") for motif in ("CTAC", "CTGC", "GTAT", "NNNN CTAC")),
        *((motif, "") for motif in ("GTAC", "AGGC", "GTNG", "GTAG CTAC")),
    ],
)
def test_most_motifs_decide_the_strand(tmp_path, sign, motifs, strand):
    gene = Gene(tmp_path, *motifs.split())
    for name in ("out.sam", "out.bam"):
        assert strands(gene.convert([gene.gaf(sign)], name, min_intron=20)) == [strand]


def test_a_deletion_has_no_strand(gene):
    assert strands(gene.convert([gene.gaf()])) == [""]


@pytest.mark.parametrize(
    ("sign", "fields", "strand"),
    [
        (">", "XS:A:-", "A:-"),
        (">", "XS:i:7", "i:7"),
        (">", "ts:A:-", "A:-"),
        ("<", "ts:A:+", "A:-"),
        ("<", "ts:A:-", "A:+"),
        (">", "ts:A:?", "A:+"),
    ],
)
def test_the_aligners_word_stands(gene, sign, fields, strand):
    output = gene.convert([gene.gaf(sign, fields)], min_intron=20, keep_tags=True)
    assert strands(output) == [strand]


def test_the_strand_can_be_selected_by(gene):
    for strand, count in (("+", 1), ("-", 0)):
        output = gene.convert([gene.gaf()], min_intron=20, expression=f'[XS] == "{strand}"')
        assert len(record_lines(output)) == count


def test_linear_sam_comes_back_without_a_strand_unless_introns_are_asked_for(gene):
    tag = gene.convert(sam(gene), "out.tag", gene.fasta, keep_tags=True)
    assert strands(gene.convert(tag, graph=gene.fasta)) == [""]
    assert strands(gene.convert(tag, graph=gene.fasta, min_intron=20)) == ["A:+"]


@pytest.mark.parametrize("keep_tags", [True, "XS"])
def test_the_strand_follows_a_read_to_a_contig_that_runs_the_other_way(gene, keep_tags):
    """Each contig starts on the forward strand of a segment, so that does not tell."""
    first, intron, last = gene.parts
    graph = write_gfa(
        gene.folder,
        *(f"S 1 {first}", f"S 2 {intron}", f"S 3 {reverse_complement(last)}"),
        *("L 1 + 2 + 0M", "L 2 + 3 - 0M", "P c 1+,2+,3- *", "P against 3+,2-,1- *"),
    )
    tag = gene.convert(sam(gene, "XS:A:+"), "out.tag", graph, keep_tags=keep_tags)
    for contig, strand in (("c", "A:+"), ("against", "A:-")):
        assert strands(gene.convert(tag, graph=graph, contigs=contig)) == [strand]


@pytest.mark.parametrize("mapq", ["60", "59.5"], ids=["plain", "restored from gp"])
def test_each_piece_keeps_its_own_introns_and_strand(tmp_path, mapq):
    gene = Gene(tmp_path, "GTAG", "CCCC", "CTAC")
    read = gene.transcript[120:] + gene.transcript[:110]
    path = "5:0:60:+,7:0:60:+,1:0:60:+,3:0:50:+"
    bam = gene.convert([f"r * 0 {path} {mapq} 230= * {read} *"], "first.bam", min_intron=20)
    assert strands(bam) == ["A:-", "A:+"]
    back = gene.convert(gene.convert(bam, "out.tag", keep_tags=True), "second.bam")
    assert (cigars(back), strands(back)) == (cigars(bam), strands(bam))


@pytest.mark.parametrize(("motif", "strand"), [("GTAG", "+"), ("CTAC", "-")])
def test_stringtie_joins_the_exons(tmp_path, motif, strand):
    gene = Gene(tmp_path, *[motif] * 3)
    lines = [gene.gaf("><"[n % 2], name=f"r{n}") for n in range(20)]
    bam = gene.convert(lines, "out.bam", min_intron=20, sort="position")
    outside("stringtie", bam, "-o", tmp_path / "out.gtf")
    rows = [line.split("\t") for line in record_lines(tmp_path / "out.gtf")]
    assert [(int(row[3]), int(row[4]), row[6]) for row in rows if row[2] == "exon"] == [
        (start + 1, start + EXON, strand) for start in range(0, gene.length, EXON + INTRON)
    ]


@pytest.mark.parametrize("edits", ["-c", "--cs", "--cs=long"])
@pytest.mark.parametrize(("motif", "strand"), [("GTAG", "A:+"), ("CTAC", "A:-")])
def test_minimap2s_paf_gives_its_sam(tmp_path, edits, motif, strand):
    gene = Gene(tmp_path, *[motif] * 4)
    read = "N" * 9 + gene.transcript[:30] + "TT" + gene.transcript[30:]
    reads = write_lines(tmp_path / "r.fa", [">a", read, ">b", reverse_complement(read)])
    for name, option in (("own.sam", "-a"), ("r.paf", edits)):
        outside("minimap2", "-x", "splice", option, "-o", tmp_path / name, gene.fasta, reads)
    output = gene.convert(tmp_path / "r.paf", graph=gene.fasta, reads=reads)
    ours, theirs = (
        [
            (each.flags, each.pos, each.cigar_text.replace("2D98N", "100N"))
            for each in sam_records(path)
        ]
        for path in (output, tmp_path / "own.sam")
    )
    assert ours == theirs and ours[0][2].count("N") == 4 and strands(output) == [strand] * 2
