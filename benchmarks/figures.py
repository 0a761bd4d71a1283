"""What is measured without a peer to race."""

import os
import statistics
import time
import timeit
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import tagfmt

from .inputs import REAL_GAF, Workspace
from .measure import Cost

COLUMNS = ("Job", "Figure", "From")

Reading = tuple[float, str]
"""A figure, and the measurements that it comes from."""


class Figure(NamedTuple):
    job: str
    measure: Callable[[Workspace], Reading]
    style: str

    def row(self, space: Workspace) -> list[str]:
        value, source = self.measure(space)
        return [self.job, self.style.format(value), source]


@cache
def load_cost(space: Workspace, graph: str) -> Cost:
    """Python's start and its own memory count too."""
    program = "import sys, tagfmt; tagfmt.SideGraph.load(sys.argv[1])"
    return space.race(f"python -c '{program}' {graph}")[0]


def _gfa_speed(space: Workspace) -> Reading:
    megabytes, seconds = space.size("graph.gfa") / 1e6, load_cost(space, "graph.gfa").seconds
    return megabytes / seconds, f"{megabytes:.0f} MB in {seconds:.2f} s"


def _gfa_memory(space: Workspace) -> Reading:
    size, peak = space.size("graph.gfa"), load_cost(space, "graph.gfa").megabytes * 2**20
    return peak / size, f"{peak / 1e6:.0f} MB for {size / 1e6:.0f} MB"


def _binary_opening(space: Workspace) -> Reading:
    big, tiny = (opening_seconds(space.file(name)) for name in ("graph.tgg", "tiny.tgg"))
    return big / tiny, f"{big * 1e3:.2f} ms against {tiny * 1e3:.2f} ms"


def opening_seconds(graph: Path) -> float:
    return statistics.median(
        timeit.repeat(lambda: tagfmt.SideGraph.load(graph), number=1, repeat=51)
    )


def _query_share(space: Workspace) -> Reading:
    """The index is mapped into memory, so it is not counted."""
    path, size = space.file("sorted.tag.gz"), space.size("sorted.tag.gz")
    with space.file("ref.fa").open() as fasta:
        contig = fasta.readline().split()[0][1:]
    tagfmt.view(path, regions=f"{contig}:1-1000", count=True)  # so that no import is counted below
    before = _bytes_read()
    records = tagfmt.view(path, regions=f"{contig}:6000001-6001000", count=True).records
    read = _bytes_read() - before
    return (
        read / size,
        f"{read / 1e3:.0f} kB of {size / 1e6:.0f} MB; {records} records",
    )


def _bytes_read() -> int:
    counts = dict(line.split(": ") for line in Path("/proc/self/io").read_text().splitlines())
    return int(counts["rchar"])


@cache
def _tenfold(space: Workspace, command: str) -> tuple[Cost, Cost]:
    """bwa would take half an hour over ten times the reads, so its alignments are copied."""
    if "reads.tag" in command:
        small, large = space.briefly().race(command, command.replace("reads.tag", "tenfold.tag"))
        return small, large
    return space.race(command)[0], space.tenfold().race(command)[0]


def _time_growth(command: str, space: Workspace) -> Reading:
    small, large = _tenfold(space, command)
    return large.seconds / small.seconds, f"{small.seconds:.1f} s, then {large.seconds:.1f} s"


def _tenfold_memory(command: str, space: Workspace) -> Reading:
    small, large = _tenfold(space, command)
    return large.megabytes, f"{small.megabytes:.0f} MB at the usual size"


def _scaling(job: str, command: str) -> list[Figure]:
    return [
        Figure(f"Ten times the input: {job}, time", partial(_time_growth, command), "{:.1f}x"),
        Figure(
            f"Ten times the input: {job}, memory", partial(_tenfold_memory, command), "{:.0f} MB"
        ),
    ]


def _against(extreme: str, usual: str, space: Workspace) -> Reading:
    """A step that was quadratic in the extreme would make this hundreds."""
    commands = (f"tagfmt convert -@1 -l0 {name} -g ref.fa -o ours.bam" for name in (extreme, usual))
    slow, quick = space.race(*commands)
    return slow.seconds / quick.seconds, f"{slow.seconds:.1f} s against {quick.seconds:.1f} s"


def _serial_share(
    job: Callable[..., object], input: str, format: str, space: Workspace, graph: str = "ref.fa"
) -> Reading:
    """The calling thread's share of the processor time, without loading and without the disk."""
    source, loaded = space.file(input), tagfmt.SideGraph.load(space.file(graph))
    serial, total = -time.thread_time(), -time.process_time()
    job(source, os.devnull, format=format, graph=loaded, threads=2)
    serial, total = serial + time.thread_time(), total + time.process_time()
    return serial / total, f"{serial:.2f} s of {total:.2f} s"


def _giraffe_serial_share(input: str, space: Workspace) -> Reading:
    job = partial(tagfmt.convert, contigs="GRCh38")
    return _serial_share(job, input, "sam", space, "hprc.gbz")


FIGURES = [
    Figure("Graph: GFA load speed", _gfa_speed, "{:.0f} MB/s"),
    Figure("Graph: GFA peak memory over file size", _gfa_memory, "{:.2f}x"),
    Figure("Graph: opening the binary form, over a tiny one", _binary_opening, "{:.2f}x"),
    Figure("Share of the file that a 1 kb query reads", _query_share, "{:.2%}"),
    *(
        Figure(f"Serial share: {job}", partial(_serial_share, *arguments), "{:.0%}")
        for job, *arguments in (
            ("TAG to BAM", tagfmt.convert, "reads.tag", "bam"),
            ("BAM to TAG", tagfmt.convert, "reads.bam", "tag"),
            ("position-sorted BAM to TAG", tagfmt.convert, "sorted.bam", "tag"),
            ("normalize", tagfmt.normalize, "reads.tag", "tag"),
            ("sort to plain TAG", tagfmt.sort, "reads.tag", "tag"),
            ("sort to BGZF", tagfmt.sort, "reads.tag", "tag.gz"),
        )
    ),
    *(
        Figure(
            f"Serial share: giraffe's {form} to SAM", partial(_giraffe_serial_share, name), "{:.0%}"
        )
        for form, name in (("GAF", "hprc.gaf"), ("BGZF GAF", "hprc.gaf.gz"), ("GAM", "hprc.gam"))
        if REAL_GAF.exists()
    ),
    Figure(
        "Linear time: reads of 4 Mb, over as many bases in 20 kb",
        partial(_against, "huge.tag", "long.tag"),
        "{:.2f}x",
    ),
    Figure(
        "Linear time: all records under one name, over 100 names",
        partial(_against, "crowd.tag", "crowds.tag"),
        "{:.2f}x",
    ),
    *_scaling("TAG to BAM", "tagfmt convert -@2 reads.tag -g ref.fa -o ours.bam"),
    *_scaling("sort in 256M", "tagfmt sort -@2 -m256M -T . reads.tag"),
    *_scaling(
        "GAF with --reads in 256M",
        "tagfmt convert -@2 -m256M stable.gaf -g stable.gfa --reads stable.fq -o ours.tag",
    ),
]
