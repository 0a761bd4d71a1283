"""The threads, memory and options that every job has."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypedDict

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.detection import open_source
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.graph_format import LoadContext
from tagfmt.graph.sources.loading import GraphSource, LoadedGraph, open_graph
from tagfmt.graph.store import Graph
from tagfmt.io.files.file_kind import Destination
from tagfmt.io.files.input import FileName, Input, Progress
from tagfmt.io.files.output import Output
from tagfmt.io.files.pipes import PipeDrainer, is_pipe
from tagfmt.io.files.roles import Files, Role
from tagfmt.io.files.spill import nameless_file
from tagfmt.io.sorting.sorter import Sorter, block_bytes
from tagfmt.io.threads import Pool, default_threads
from tagfmt.pipeline.summary import Summary
from tagfmt.records.format import JobContext
from tagfmt.records.keys import ties_of
from tagfmt.records.source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack

_UNITS = {"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40}
_MOST_THREADS = 256


class Resources(TypedDict, total=False):
    """Keyword arguments that every job takes."""

    threads: int | None
    memory: int | str
    temp_dir: FileName | None
    progress: Progress | None


class Options(Resources, total=False):
    """Keyword arguments that every job takes which writes alignments."""

    level: int | None
    write_index: bool
    skip_invalid: bool
    rejects: FileName | None
    command_line: str | None
    no_pg: bool


class Job(ExitStack):
    """Closes all that it opened, and commits its outputs, when its context ends."""

    def __init__(
        self,
        graph: GraphSource | None = None,
        contigs: ContigPatterns | None = None,
        coordinates: str | None = None,
        /,
        **options: Unpack[Options],
    ) -> None:
        super().__init__()
        self._graph_source = graph
        self.contigs = contigs
        self.coordinates = coordinates
        _check_keywords(options, Options.__optional_keys__)
        self.options = options
        self.memory = parse_size(options.get("memory", "768M"))
        self.chunk_bytes = block_bytes(self.memory)
        self.temp_dir = _temporary_directory(options.get("temp_dir"))
        self.skip_invalid = options.get("skip_invalid", False) or bool(options.get("rejects"))
        self.summary = Summary()
        self.sorters_planned = 0
        """How many sorters will share the memory. Counted up before the first is made."""
        self.on_damage: Callable[[DataError], None] | None = None
        """For every Input of alignments, each time that it is opened."""
        self.files = Files()
        self.enter_context(self.files.minding_pipes())
        if graph is not None and not isinstance(graph, LoadedGraph):
            self.files.add(graph, Role.INPUT)
        self.pool = Pool(_thread_count(options.get("threads")))
        self.callback(self.pool.close)

    @classmethod
    def reading(
        cls,
        resources: Resources,
        graph: GraphSource | None = None,
        contigs: ContigPatterns | None = None,
        skip_invalid: bool = False,
        coordinates: str | None = None,
    ) -> Job:
        """A job that writes no alignments, and so takes no options for that."""
        _check_keywords(resources, Resources.__optional_keys__)
        return cls(graph, contigs, coordinates, skip_invalid=skip_invalid, **resources)

    @cached_property
    def graph(self) -> Graph | None:
        """Loaded on first use, so that cheaper checks can fail first."""
        return open_graph(self._graph_source, self.load_context)

    @property
    def load_context(self) -> LoadContext:
        return LoadContext(self.pool, self.options.get("progress"), self.temp_dir, self.files)

    def context(self) -> JobContext:
        return JobContext(self, self.pool, self.graph, self.contigs)

    def inputs(self, paths: Sequence[FileName]) -> list[Input]:
        """Of other things than alignments. Several pipes may have one writer, which takes turns."""
        names = [os.fspath(path) for path in paths]
        pipes = [name for name in names if is_pipe(name)]
        for name in names:
            self.files.add(name, Role.INPUT)
        pieces = {name: self._drained(name) for name in pipes if len(pipes) > 1}
        progress = self.options.get("progress")
        return [
            self.enter_context(Input(name, self.pool, progress, pieces=pieces.get(name)))
            for name in names
        ]

    def _drained(self, path: str) -> Iterator[bytes]:
        spool = self.enter_context(nameless_file(self.temp_dir))
        return PipeDrainer(path, spool).pieces()

    def input(self, path: FileName) -> Input:
        """Of alignments."""
        self.files.add(path, Role.ALIGNMENTS)
        file = self.enter_context(Input(path, self.pool, self.options.get("progress")))
        file.on_damage = self.on_damage
        return file

    def output(
        self, target: Destination[Any], role: Role, is_beside_others: bool = False
    ) -> Output:
        self.files.add(target.path, role)
        self.on_success(lambda: self.files.remove_stale_indexes(target.path))
        return self.enter_context(target.open(is_beside_others))

    def on_success(self, action: Callable[[], None]) -> None:
        """After all that is opened later has been closed."""
        self.push(lambda failure, *details: None if failure else action())

    def source(self, path: FileName) -> Source:
        return self.source_of(self.input(path))

    def source_without_read_ahead(self, path: FileName) -> Source:
        """A source that does not read ahead, for when little of it is wanted or many are open."""
        self.files.add(path, Role.ALIGNMENTS)
        return self.source_of(self.enter_context(Input(path, Pool())))

    def source_of(self, file: Input) -> Source:
        return open_source(file, self.context)

    def spill_beside(self, output: Output) -> None:
        """A disk with room for the output is likelier to have room for the runs than /tmp."""
        if self.temp_dir is None and output.draft:
            self.temp_dir = os.path.dirname(output.draft)

    def sorter(self, order: str, are_lines: bool) -> Sorter:
        memory = self.memory // max(self.sorters_planned, 1)
        return Sorter(ties_of(order), are_lines, self.pool, memory, self.temp_dir)


def _temporary_directory(given: FileName | None) -> FileName | None:
    """samtools takes a prefix of names too. Our files have no names, so only its folder counts."""
    if given is None or os.path.isdir(given):
        return given
    folder = os.path.dirname(given) or "."
    if os.path.exists(given) or not os.path.isdir(folder):
        raise UsageError(f"{given} is not a directory to put temporary files in; a reference is -g")
    return folder


def _check_keywords(given: Resources, known: frozenset[str]) -> None:
    if unknown := given.keys() - known:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")


def parse_size(size: int | str) -> int:
    match = re.fullmatch(r"(\d+\.?\d*)\s*([KMGT]?)(I?B)?", str(size).strip().upper())
    count = int(float(match[1]) * _UNITS[match[2]]) if match else 0
    if not _UNITS["K"] <= count < 1 << 60:
        raise UsageError(f"the memory limit must be a size from 1K up, such as 768M; not {size!r}")
    return count


def _thread_count(threads: int | None) -> int:
    if threads is None:
        return default_threads()
    if threads < 0:
        raise UsageError(f"the number of threads cannot be {threads}")
    return min(max(threads, 1), _MOST_THREADS)
