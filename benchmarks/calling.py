"""Variant calls from projected reads, beside those from a linear aligner's.

Needs bwa, minimap2, samtools and bcftools on the path. docs/accuracy.md has the method.
"""

import gzip
import os
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import click
import edlib

import tagfmt
from tests.oracle import read_fasta, reverse_complement

from . import hard_graph
from .calling_inputs import ACCURATE_LONG_READS, align, project, shell, write_reads
from .graph_builder import REFERENCE


class Sequencing(NamedTuple):
    name: str
    options: dict[str, Any]
    aligner: str
    pileup: str


SHORT = Sequencing("bwa mem", {"length": 150}, "bwa index ref.fa; bwa mem -p ref.fa", "")
LONG = Sequencing(
    "minimap2", {"length": 3000, **ACCURATE_LONG_READS}, "minimap2 -ax map-hifi ref.fa", "-B"
)


def _from_zero(lines: Iterable[str], reference: str, count: int) -> list[str]:
    """With each walk as a contig of its own length, for the reference and some haplotypes."""
    rows = [line.rstrip("\n").split("\t") for line in lines]
    walks = defaultdict(list)
    for row in rows:
        if row[0] == "W":
            walks[row[1], row[2]].append("\t".join([*row[:4], "0", "*", row[6]]))
    own = walks.pop((reference, "0"))
    whole = [each for _, each in sorted(walks.items()) if len(each) == len(own)][:count]
    graph = ["\t".join(row) for row in rows if row[0] in "SL"]
    return [*graph, *own, *(line for each in whole for line in each)]


def _consensus(name: str, sequencing: Sequencing, directory: Path) -> dict[str, str]:
    shell(
        f"bcftools mpileup {sequencing.pileup} -f ref.fa {name}.bam -Ou"
        f" | bcftools call -mv --ploidy 1 -Ou | bcftools norm -f ref.fa -Ob -o {name}.bcf;"
        f"bcftools index -f {name}.bcf; bcftools consensus -f ref.fa {name}.bcf > {name}.fa",
        directory,
    )
    return read_fasta(directory / f"{name}.fa")


def _edits(consensus: str, haplotype: Iterable[str]) -> int:
    """To the nearest of a haplotype's contigs, on either strand."""
    strands = [each for bases in haplotype for each in (bases, reverse_complement(bases))]
    return min(edlib.align(consensus.upper(), each)["editDistance"] for each in strands)


def _errors(
    graph: tagfmt.SideGraph, reference: str, haplotype: str, sequencing: Sequencing
) -> Counter[tuple[str, str]]:
    """By contig and by caller's input."""
    with tempfile.TemporaryDirectory() as name:
        here = Path(name)
        tagfmt.graph_convert(graph, here / "ref.fa", contigs=reference, threads=1)
        tagfmt.graph_convert(graph, here / "truth.fa", contigs=haplotype, threads=1)
        truth = read_fasta(here / "truth.fa")
        write_reads(graph, haplotype, sum(map(len, truth.values())), here, **sequencing.options)
        project(graph, reference, here)
        align(sequencing.aligner, here)
        consensuses = {each: _consensus(each, sequencing, here) for each in ("ours", "peer")}
        consensuses["none"] = read_fasta(here / "ref.fa")
    return Counter(
        {
            (contig, source): _edits(bases, [truth[contig]] if contig in truth else truth.values())
            for source, consensus in consensuses.items()
            for contig, bases in consensus.items()
        }
    )


def errors_on(lines: list[str], reference: str, sequencing: Sequencing) -> Counter[tuple[str, str]]:
    with tempfile.TemporaryDirectory() as name:
        Path(name, "graph.gfa").write_text("".join(f"{line}\n" for line in lines))
        graph = tagfmt.SideGraph.load(Path(name, "graph.gfa"))
    haplotypes = {contig.rpartition("#")[0] for contig in graph.contigs} - {f"{reference}#0"}
    total: Counter[tuple[str, str]] = Counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for each in pool.map(lambda it: _errors(graph, reference, it, sequencing), haplotypes):
            total.update(each)
    return total


@click.command()
@click.option(
    "--graph", type=click.Path(exists=True), help="A GFA with W lines; else a made-up one."
)
@click.option("--reference", default="GRCh38", show_default=True, help="Its reference sample.")
@click.option("--haplotypes", default=20, show_default=True, help="How many of its others.")
def main(graph: str | None, reference: str, haplotypes: int) -> None:
    """Print the edits between each consensus and the haplotype that its reads came from."""
    if graph:
        with (gzip.open if graph.endswith(".gz") else open)(graph, "rt") as file:
            lines = _from_zero(file, reference, haplotypes)
    else:
        lines, reference = list(hard_graph.gfa_lines()), REFERENCE
    short, long = (errors_on(lines, reference, each) for each in (SHORT, LONG))
    print(f"| Contig | No calls | Short reads | {SHORT.name} | Long reads | {LONG.name} |")
    print("| --- " * 6 + "|")
    rows = {
        contig: [
            short[contig, "none"],
            *(errors[contig, each] for errors in (short, long) for each in ("ours", "peer")),
        ]
        for contig, _ in short
    }
    rows["All"] = [sum(column) for column in zip(*rows.values(), strict=True)]
    for contig, counts in rows.items():
        print(f"| {contig} | {' | '.join(f'{count:,}' for count in counts)} |")


if __name__ == "__main__":
    main()
