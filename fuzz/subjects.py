"""What each target fuzzes. Files are made in the current folder."""

import gzip
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import tagfmt
from fuzz import containers, uses, vg_files
from fuzz.mutations import Mutation, mutate_bytes, mutate_text
from fuzz.seeds import GRAPHS, converted, drawn_reads, fixture, graph, in_pieces

_OTHER_CONTIGS = {
    "pangenome": "BETA",
    "stable": "sampleB",
    "side": "inverted",
    "assembly": "sequences",
}


@dataclass
class Subject:
    """One kind of file on one graph."""

    name: str
    """Of the file, which is how a replay knows what to do with it."""
    corpus: list[bytes]
    uses: list[uses.Use]
    mutate: Mutation = mutate_text
    seal: Callable[[bytes], bytes] = bytes
    """Makes the file from a member of the corpus."""


def subjects_of(target: str) -> list[Subject]:
    return list(_MAKERS[target]())


def _saved(name: str, data: bytes) -> str:
    Path(name).write_bytes(data)
    return name


def _tag() -> Iterator[Subject]:
    for name in GRAPHS:
        drawn = drawn_reads(name)
        texts = [Path(drawn).read_bytes(), converted(drawn, "tag", name, sort="read")]
        if name == "linear":
            texts += [fixture("messy.tag"), fixture("broken.tag")]
        corpus = [piece for text in texts for piece in in_pieces(text)]
        corpus.append(converted(drawn_reads(name, 3), "tag", name, sort="position"))
        yield Subject(f"{name}.tag", corpus, uses.of_records(name, "tag"))


def _sam_corpus(name: str) -> list[bytes]:
    texts = [converted(drawn_reads(name), "sam", name, eqx=each) for each in (False, True)]
    if name == "linear":
        texts.append(fixture("reads.sam"))
    by_position = converted(drawn_reads(name, 3), "sam", name, sort="position")
    return [*(piece for text in texts for piece in in_pieces(text)), by_position]


def _sam() -> Iterator[Subject]:
    for name in ("linear", "pangenome", "stable"):
        yield Subject(f"{name}.sam", _sam_corpus(name), uses.of_records(name, "sam"))


def _bam() -> Iterator[Subject]:
    for name in ("linear", "pangenome"):
        corpus = [converted(_saved("seed.sam", each), "bam", name) for each in _sam_corpus(name)]
        calls = uses.of_records(name, "bam")
        yield Subject(f"{name}.bam", corpus, calls, containers.mutate_bam, containers.bgzf)


def _bgzf() -> Iterator[Subject]:
    drawn = drawn_reads("linear", 4)
    contents = [converted(drawn, each, "linear", sort="position") for each in ("tag", "bam")]
    corpus = [containers.bgzf(data, size) for data in contents for size in (150, 700, 0xFF00)]
    corpus += [gzip.compress(data, mtime=0) for data in (contents[0], corpus[0])]
    yield Subject("linear.gz", corpus, uses.of_compressed("linear"), containers.mutate_bgzf)


def _gaf() -> Iterator[Subject]:
    for name in ("pangenome", "stable", "side", "assembly"):
        gaf = converted(drawn_reads(name), "gaf", name)
        spellings = [gaf, *(re.sub(rb"\t%b:Z:\S*" % tag, b"", gaf) for tag in (b"cs", b"cg"))]
        if name == "stable":
            spellings += [_in_stable_coordinates(gaf), _ON_A_CONTIG]
        corpus = [piece for text in spellings for piece in in_pieces(text)]
        fastq = _saved(f"{name}.fq", converted(drawn_reads(name), "fastq", name))
        calls = [*uses.of_alignments(name), *uses.of_alignments(name, reads=[fastq])]
        yield Subject(f"{name}.gaf", corpus, [*calls, uses.comparing(name)])
    yield _reads()


_ON_A_CONTIG = (
    b"a\t12\t1\t11\t-\tchrA\t170\t55\t66\t9\t11\t60\ttp:A:P\tcs:Z::4-g*ac:5\n"
    b"b\t10\t0\t10\t+\tchrA\t170\t0\t14\t10\t14\t60\tcs:Z:=GCAAG~ga4ca=GGACC\n"
)


def _in_stable_coordinates(gaf: bytes) -> bytes:
    segments = re.findall(rb"S\t(\w+)\t(\w+)\tSN:Z:(\w+)\tSO:i:(\d+)", fixture("stable.gfa"))
    for segment, bases, contig, start in segments:
        interval = b"%b:%b-%d" % (contig, start, int(start) + len(bases))
        gaf = re.sub(rb"(?<=[<>])%b\b" % segment, interval, gaf)
    return gaf


def _reads() -> Subject:
    drawn = drawn_reads("pangenome", 3)
    gaf = _saved("aligned.gaf", converted(drawn, "gaf", "pangenome"))
    fastq = converted(drawn, "fastq", "pangenome")
    fasta = re.sub(rb"@(.*\n.{9})(.*\n)\+\n.*\n", rb">\1\n\2", fastq)
    return Subject("reads.fq", [fastq, fasta], uses.of_reads(gaf, "pangenome"))


def _graph_as(format: str, name: str) -> bytes:
    tagfmt.graph_convert(graph(name), "seed", format=format, threads=1)
    return Path("seed").read_bytes()


def _with_p_lines(gfa: bytes) -> bytes:
    def p_line(walk: re.Match[bytes]) -> bytes:
        sample, haplotype, contig, start, end, steps = walk[1].split(b"\t")
        listed = re.sub(rb"([<>])(\w+)", rb"\2\1,", steps)[:-1].translate(
            bytes.maketrans(b"><", b"+-")
        )
        return b"P\t%b#%b#%b:%b-%b\t%b\t*" % (sample, haplotype, contig, start, end, listed)

    return re.sub(rb"(?m)^W\t(.*)", p_line, gfa)


def _gfa() -> Iterator[Subject]:
    for name in ("linear", "pangenome", "stable", "assembly"):
        corpus = [fixture(GRAPHS[name]), _with_p_lines(_graph_as("gfa", name))]
        # Walks that state no end still hold when their segments change.
        corpus.append(re.sub(rb"\t\d+\t(?=[<>])", rb"\t*\t", corpus[0]))
        yield Subject(f"{name}.gfa", corpus, uses.of_graph(name, _OTHER_CONTIGS.get(name)))


def _gam() -> Iterator[Subject]:
    calls = [*uses.of_alignments("pangenome"), uses.comparing("pangenome"), uses.splitting]
    yield Subject("pangenome.gam", vg_files.gam_seeds(), calls, vg_files.mutate_gam)


def _gbz() -> Iterator[Subject]:
    calls = [*uses.of_graph("pangenome", "BETA"), uses.by_segments()]
    yield Subject("pangenome.gbz", vg_files.gbz_seeds(), calls, mutate_bytes)


def _graph() -> Iterator[Subject]:
    for name in GRAPHS:
        calls = uses.of_graph(name, _OTHER_CONTIGS.get(name), is_binary=True)
        yield Subject(f"{name}.tgg", [_graph_as("binary", name)], calls, containers.mutate_graph)


def _indexes() -> Iterator[Subject]:
    yield _index("tag", "tgi.tag.gz", containers.mutate_tgi)
    yield _index("bam", "bai.bam", mutate_bytes)
    yield _index("bam", "csi.bam", mutate_bytes, is_csi=True)


def _index(format: str, indexed: str, mutate: Mutation, is_csi: bool = False) -> Subject:
    data = converted(drawn_reads("pangenome"), format, "pangenome", sort="position")
    path = tagfmt.index(_saved(indexed, containers.bgzf(data, 1500)), csi=is_csi, threads=1)
    index, calls = Path(path).read_bytes(), uses.of_index(indexed, "pangenome")
    if is_csi:
        return Subject(path, [gzip.decompress(index)], calls, mutate, containers.bgzf)
    return Subject(path, [index], calls, mutate)


def _selection() -> Iterator[Subject]:
    expressions = [
        b'mapq >= 0x10 && (identity < 1 || ![NM]) && qname =~ "^[a-z]{1,3}(.|x)+$"',
        b"pow(avg(qual), 2) % 7 > sqrt(length(seq)) ^ ~flag & -tlen / default([AS], endpos)",
        b'off_contig + clipped * 1e2 != min(cigar) || path !~ "\\t" || exists([RG]), library',
    ]
    yield Subject("expression", expressions, uses.of_expression("pangenome"), mutate_text)
    rows = b"track x\n# y\nchr1\t100\t400\tz\nchr2 300\n3\t0\t1\nsim.1 sim.2/1\n"
    yield Subject("list", [rows, rows[:-14], b"REF#0#chr1\nchr2\t600\n"], uses.of_list("pangenome"))


def _reference() -> Iterator[Subject]:
    fasta = _graph_as("fasta", "pangenome")
    fai = b"chr1\t2000\t6\t60\t61\nchr2\t600\t2046\t60\t61\n"
    header = b"@SQ\tSN:chr2\tLN:600\tAN:2,two\tTP:circular\n@SQ\tSN:REF#0#chr1\tLN:2000\tUR:a.fa\n"
    listings = [fasta + b">decoy of ours\nACGTRYN\nacgt\n", fai + b"decoy\t11\n", header]
    yield Subject("dictionary", listings, uses.of_naming("pangenome", "dictionary"))
    renames = b"# old new\nchr1 1\nREF#0#chr2\tsecond\nchr9 9\n"
    yield Subject("renames", [renames], uses.of_naming("pangenome", "rename_contigs"))
    yield Subject("reference.fa.fai", [fai], uses.of_fai(_saved("reference.fa", fasta)))
    for option, texts in _ARGUMENTS.items():
        yield Subject(option, texts, uses.of_argument("pangenome", option))


_ARGUMENTS = {
    "regions": [b"chr1:1,50-650", b"{REF#0#chr2}:300", b"GAMMA#1#ctg3[5000]:5-90", b"id=3:1-1"],
    "contigs": [b"REF,^chr[2-9]*", b"ALPHA#1#ctg1,GAMMA#1#ctg3[5000]", b"sequences,^7"],
    "read_group": [b"ID:run1 LB:a SM:b PL:illumina", rb"@RG\tID:1\tDS:a b,c", b"ID:1,SM:x", b"a:1"],
    "tag": [b"AS:-40000", b"RG:run1", b"XF"],
}

_MAKERS = {
    "tag": _tag,
    "sam": _sam,
    "bam": _bam,
    "bgzf": _bgzf,
    "gaf": _gaf,
    "gam": _gam,
    "gfa": _gfa,
    "gbz": _gbz,
    "indexes": _indexes,
    "graph": _graph,
    "selection": _selection,
    "reference": _reference,
}
