"""The benchmark's files. Each is made when first asked for, from a fixed seed."""

import gzip
import os
import re
import shlex
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import pysam

from tests.files import REAL_DATA
from tests.oracle import gam

from . import genomes, pangenome, sequencing
from .measure import Cost, race, run

GENOME = Path(os.environ.get("TAGFMT_GENOME", "/usr/share/doc/smalt/test/data/hs37chrXtrunc.fa.gz"))
"""By default the first 70 Mb of GRCh37's chromosome X, as Debian's smalt-examples has them."""
REAL_READS = REAL_DATA / "hprc" / "reads.fq.gz"
REAL_GAF, REAL_GAF_READS = REAL_DATA / "giraffe" / "reads.gaf.gz", 12_112
READ_BASES, LONG_READ_BASES = 150, 20_000
FEW_HAPLOTYPES, MANY_HAPLOTYPES = 10, 300
GAM_GROUP_READS = 1000
LOOP = """import sys, {0}
print(sum(not read.{2} & 4 and read.{3} >= 30 for read in {0}.{1}(sys.argv[1])))
"""

TEXTS = {
    "ref.fa": lambda space: _genome(),
    "reads.fq": lambda space: _sequenced(space),
    "fivefold.sam": lambda space: _copies(space.file("bwa.sam"), 5),
    "tenfold.tag": lambda space: _copies(space.file("reads.tag"), 10),
    "hprc.gaf": lambda space: _copies(REAL_GAF, space.reads // REAL_GAF_READS),
    "graph.gfa": lambda space: genomes.gfa(space.sequences),
    "tiny.gfa": lambda space: genomes.gfa(100),
    # Small, so that gaftools' time goes on the alignments and not on loading it.
    "stable.gfa": lambda space: genomes.gfa(20_000, is_stable=True),
    "tagfmt_loop.py": lambda space: [LOOP.format("tagfmt", "open", "flags", "mapq")],
    "pysam_loop.py": lambda space: [
        LOOP.format("pysam", "AlignmentFile", "flag", "mapping_quality")
    ],
    "crowd.tag": lambda space: _crowd(space.reads // 2, names=1),
    "crowds.tag": lambda space: _crowd(space.reads // 2, names=100),
    "two.gaf": lambda space: islice(_lines(space.file("locus.gaf")), 2),
}

BINARIES = {
    "hprc.gbz": lambda space: [REAL_GAF.with_name("graph.gbz").read_bytes()],
    "pangenome.gbz": lambda space: pangenome.encode(space.nodes),
    "hundredth.gbz": lambda space: pangenome.encode(space.nodes // 100),
    "least.gbz": lambda space: pangenome.encode(0),
    "gapped.gbz": lambda space: pangenome.encode(space.nodes, unused_share=pangenome.SAMPLING_LOSS),
    "few.gbz": lambda space: pangenome.encode(space.fewer_nodes, FEW_HAPLOTYPES),
    "many.gbz": lambda space: pangenome.encode(space.fewer_nodes, MANY_HAPLOTYPES),
}

IN_BGZF = {
    "hprc.gaf.gz": lambda space: map(str.encode, _lines(space.file("hprc.gaf"))),
    "hprc.gam": lambda space: _gam_copies(space.reads // REAL_GAF_READS),
    "giraffe.gaf.gz": lambda space: map(str.encode, _giraffe_gaf(space)),
    "giraffe.gam": lambda space: _giraffe_gam(space),
}

# A recipe's own inputs are made first, as are those of any command that is timed.
RECIPES = {
    "simulated.fq": "tagfmt simulate -g ref.fa -n {spare_reads} --substitution-rate 0.004 "
    "-1 simulated.fq -o /dev/null",
    "genome.bwt": "bwa index -p genome ref.fa",
    "bwa.sam": r"bwa mem -t2 -K 10000000 -p -R '@RG\tID:run1\tSM:sample\tPL:ILLUMINA' "
    "-o bwa.sam genome reads.fq",
    "reads.tag": "tagfmt convert reads.bam -g ref.fa --keep-tags all -o reads.tag",
    "reads.sam": "tagfmt convert reads.tag -g ref.fa -o reads.sam",
    "reads.bam": "samtools view -b bwa.sam -o reads.bam",
    "fivefold.bam": "samtools view -@2 -b fivefold.sam -o fivefold.bam",
    "sorted.tag": "tagfmt sort reads.tag -o sorted.tag",
    "sorted.tag.gz": "tagfmt sort reads.tag --write-index -o sorted.tag.gz",
    "sorted.bam": "samtools sort reads.bam -o sorted.bam",
    "sorted.sam": "samtools view -h sorted.bam -o sorted.sam",
    "first.bam": "samtools view -f 64 sorted.bam -o first.bam",
    "second.bam": "samtools view -F 64 sorted.bam -o second.bam",
    "first.tag.gz": "tagfmt view -f 64 sorted.tag.gz -o first.tag.gz",
    "second.tag.gz": "tagfmt view -F 64 sorted.tag.gz -o second.tag.gz",
    "long.tag": f"tagfmt simulate -g ref.fa -n {{long_reads}} --single --length {LONG_READ_BASES} "
    "--substitution-rate 0.03 --indel-rate 0.02 -o long.tag",
    "long.sam": "tagfmt convert long.tag -g ref.fa -o long.sam",
    "long.bam": "samtools view -b long.sam -o long.bam",
    "graph.tgg": "tagfmt graph convert graph.gfa -o graph.tgg",
    "tiny.tgg": "tagfmt graph convert tiny.gfa -o tiny.tgg",
    "linear.tag": "tagfmt simulate -g ref.fa -n {reads} -o linear.tag",
    "graph.tag": "tagfmt simulate -g graph.tgg --contigs SAMPLE -n {reads} -o graph.tag",
    "stable.tag": "tagfmt simulate -g stable.gfa --contigs SAMPLE -n {gaf_reads} -o stable.tag",
    "stable.gaf": "tagfmt convert stable.tag -g stable.gfa --no-header -o stable.gaf",
    "vg.gaf": "tagfmt view giraffe.gaf.gz -o vg.gaf",
    "stable.fq": "tagfmt convert stable.tag -o stable.fq",
    "by_read.tag": "tagfmt sort -n reads.tag -o by_read.tag",
    "huge.tag": "tagfmt simulate -g ref.fa -n {huge_reads} --single --length 4000000 "
    "--substitution-rate 0.03 --indel-rate 0.02 -o huge.tag",
    "pangenome.gfa": "tagfmt graph convert pangenome.gbz --contigs REF -o pangenome.gfa",
    **{
        f"{graph}.tgg": f"tagfmt graph convert {graph}.gbz --contigs REF -o {graph}.tgg"
        for graph in ("pangenome", "hundredth", "gapped")
    },
    # About 30x over the start of chr1, which is the same at every size.
    "locus.tag": "tagfmt simulate -g least.gbz --contigs S1#?#chr1 -n 20000 -o locus.tag",
    "locus.gaf": "tagfmt convert locus.tag -g least.gbz --no-header -o locus.gaf",
    **{
        f"{graph}.bam": f"tagfmt convert locus.gaf -g {graph}.tgg --sort position --write-index "
        f"-o {graph}.bam"
        for graph in ("pangenome", "hundredth")
    },
    **{
        f"{graph}_sample.tag": f"tagfmt simulate -g {graph}.gbz --contigs S1 -n {{reads}} "
        f"-o {graph}_sample.tag"
        for graph in ("pangenome", "gapped")
    },
    "pangenome.tag": "tagfmt simulate -g pangenome.gbz --contigs REF -n 4000 -o pangenome.tag",
    "pangenome.gaf": "tagfmt convert pangenome.tag -g pangenome.gbz --no-header -o pangenome.gaf",
    "few.gfa": "tagfmt graph convert few.gbz -o few.gfa",
    "many.gfa": "tagfmt graph convert many.gbz -o many.gfa",
    "few.tag": "tagfmt simulate -g few.gbz --contigs REF -n 4000 -o few.tag",
    "few.gaf": "tagfmt convert few.tag -g few.gbz --no-header -o few.gaf",
}

INDEXES = {"genome": "genome.bwt"}
"""A file that shows an index to be there, by the prefix that commands know it by."""


def _lines(path: Path) -> Iterator[str]:
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as lines:
        yield from lines


def _genome() -> Iterator[str]:
    if not GENOME.exists():
        sys.exit(f"{GENOME} is absent: install smalt-examples, or set TAGFMT_GENOME to a FASTA")
    return _lines(GENOME)


def _sequenced(space: "Workspace") -> Iterator[str]:
    qualities = sequencing.real_qualities(REAL_READS, READ_BASES) if REAL_READS.exists() else []
    if not qualities:
        print(f"{REAL_READS} is absent, so qualities are simulated", file=sys.stderr)
    return sequencing.as_sequenced(space.file("simulated.fq"), space.reads // 2, qualities)


def _copies(path: Path, count: int) -> Iterator[str]:
    for copy in range(max(count, 1)):
        yield from sequencing.renamed_copy(_lines(path), copy)


def _gam_copies(count: int) -> Iterator[bytes]:
    """Each renames the instrument in as many letters, so that no message changes its size."""
    original = gzip.decompress(REAL_GAF.with_name("reads.gam").read_bytes())
    for copy in range(max(count, 1)):
        yield original.replace(b"A00744:", b"%06d:" % copy)


def _crowd(records: int, names: int) -> Iterator[str]:
    """Secondary alignments that share a few names."""
    for number in range(records):
        yield f"r{number * names // records}\t*\t256\t1:{number}:20:+\t0\t20M\t*\t{'ACGT' * 5}\t*\n"


def _giraffe_gaf(space: "Workspace") -> Iterator[str]:
    """giraffe writes cs and no cg."""
    with space.file("stable.gaf").open() as lines:
        yield from (re.sub(r"\tcg:Z:\S+", "", line) for line in lines)


def _giraffe_gam(space: "Workspace") -> Iterator[bytes]:
    rows = map(str.split, space.file("stable.gfa").read_text().splitlines())
    graph = {int(row[1]): row[2] for row in rows if row[0] == "S"}
    alignments = (gam.from_gaf(line, graph) for line in _giraffe_gaf(space))
    while messages := list(islice(alignments, GAM_GROUP_READS)):
        yield gam.group(messages)


@dataclass(frozen=True)
class Workspace:
    """The files of one size, and commands timed among them."""

    root: Path
    reads: int
    sequences: int
    nodes: int
    repeats: int

    @property
    def directory(self) -> Path:
        return self.root / f"{self.reads}-reads-{self.sequences}-sequences-{self.nodes}-nodes"

    @property
    def fewer_nodes(self) -> int:
        """For graphs whose haplotypes are all written out as GFA, at 4 MB each."""
        return min(self.nodes, 900_000)

    def briefly(self) -> "Workspace":
        return replace(self, repeats=min(self.repeats, 3))

    def tenfold(self) -> "Workspace":
        return replace(self, reads=10 * self.reads).briefly()

    def file(self, name: str) -> Path:
        path = self.directory / name
        if not path.exists():
            self.directory.mkdir(parents=True, exist_ok=True)
            try:
                self._make(path)
            except BaseException:
                path.unlink(missing_ok=True)  # or the next run would take it for whole
                raise
        return path

    def size(self, name: str) -> int:
        return self.file(name).stat().st_size

    def race(self, *commands: str) -> list[Cost]:
        for command in commands:
            self._make_inputs(command)
        return race(list(commands), self.directory, self.repeats)

    def _make(self, path: Path) -> None:
        if path.name in TEXTS:
            with path.open("w") as text:
                text.writelines(TEXTS[path.name](self))
        elif path.name in BINARIES:
            with path.open("wb") as binary:
                binary.writelines(BINARIES[path.name](self))
        elif path.name in IN_BGZF:
            with pysam.BGZFile(str(path), "wb") as compressed:
                for data in IN_BGZF[path.name](self):
                    compressed.write(data)
        else:
            self._follow_recipe(path.name)

    def _follow_recipe(self, name: str) -> None:
        command = RECIPES[name].format(
            reads=self.reads,
            spare_reads=self.reads // 4 * 6,  # as those in the genome's gaps are dropped
            gaf_reads=self.reads // 8 * 2,
            long_reads=max(self.reads * READ_BASES // LONG_READ_BASES, 1),
            huge_reads=max(self.reads * READ_BASES // 4_000_000, 1),
        )
        self._make_inputs(command, output=name)
        run(command, self.directory)

    def _make_inputs(self, command: str, output: str | None = None) -> None:
        for word in shlex.split(command):
            word = INDEXES.get(word, word)
            if word != output and word in TEXTS | BINARIES | IN_BGZF | RECIPES:
                self.file(word)
