"""What is measured against a bound, having no peer to race."""

import statistics
import timeit
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import tagfmt

from .inputs import Workspace
from .measure import Cost

COLUMNS = ("Job", "Figure", "Target", "From")

Reading = tuple[float, str]
"""A figure, and the measurements that it comes from."""


class Figure(NamedTuple):
    job: str
    measure: Callable[[Workspace], Reading]
    style: str
    least: float | None = None
    most: float | None = None

    def row(self, space: Workspace) -> list[str]:
        value, source = self.measure(space)
        return [self.job, self.style.format(value), self._verdict(value), source]

    def _verdict(self, value: float) -> str:
        if self.least is not None:
            return f"at least {self.style.format(self.least)}" + ", missed" * (value < self.least)
        if self.most is not None:
            return f"at most {self.style.format(self.most)}" + ", missed" * (value > self.most)
        return ""


@cache
def _gfa_load(space: Workspace) -> Cost:
    """Python's start and its own memory count too."""
    program = "import sys, tagfmt; tagfmt.SideGraph.load(sys.argv[1])"
    return space.race(f"python -c '{program}' graph.gfa")[0]


def _gfa_speed(space: Workspace) -> Reading:
    megabytes, seconds = space.size("graph.gfa") / 1e6, _gfa_load(space).seconds
    return megabytes / seconds, f"{megabytes:.0f} MB in {seconds:.2f} s"


def _gfa_memory(space: Workspace) -> Reading:
    size, peak = space.size("graph.gfa"), _gfa_load(space).megabytes * 2**20
    return peak / size, f"{peak / 1e6:.0f} MB for {size / 1e6:.0f} MB"


def _binary_opening(space: Workspace) -> Reading:
    big, tiny = (_opening_seconds(space.file(name)) for name in ("graph.tgg", "tiny.tgg"))
    return big / tiny, f"{big * 1e3:.2f} ms against {tiny * 1e3:.2f} ms"


def _opening_seconds(graph: Path) -> float:
    return statistics.median(
        timeit.repeat(lambda: tagfmt.SideGraph.load(graph), number=1, repeat=51)
    )


def _query_share(space: Workspace) -> Reading:
    """The index is mapped into memory, so it is not counted."""
    path, size = space.file("sorted.tag.gz"), space.size("sorted.tag.gz")
    tagfmt.view(path, regions="chr1:1-1000", count=True)  # so that no import is counted below
    before = _bytes_read()
    records = tagfmt.view(path, regions="chr2:6000001-6001000", count=True).records
    read = _bytes_read() - before
    return (
        read / size,
        f"{read / 1e3:.0f} kB of {size / 1e6:.0f} MB; {records} records",
    )


def _bytes_read() -> int:
    counts = dict(line.split(": ") for line in Path("/proc/self/io").read_text().splitlines())
    return int(counts["rchar"])


FIGURES = [
    Figure("Graph: GFA load speed", _gfa_speed, "{:.0f} MB/s", least=100),
    Figure("Graph: GFA peak memory over file size", _gfa_memory, "{:.2f}x", most=1.5),
    # Constant time, with room for the noise in so short a one.
    Figure("Graph: opening the binary form, over a tiny one", _binary_opening, "{:.2f}x", most=2),
    Figure("Share of the file that a 1 kb query reads", _query_share, "{:.2%}", most=0.01),
]
