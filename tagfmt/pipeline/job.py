"""The options, threads, memory and files of one call of a command."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import cached_property, partial
from typing import Any, cast

from tagfmt.errors import DataError, UsageError, add_note
from tagfmt.formats.detection import open_source
from tagfmt.graph.choice import ContigPatterns, choose_contigs, read_patterns
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import hold
from tagfmt.graph.sources.graph_format import LoadContext
from tagfmt.graph.sources.loading import LoadedGraph, open_graph
from tagfmt.graph.store import Graph
from tagfmt.io.files.file_kind import Destination
from tagfmt.io.files.input import FileName, Input
from tagfmt.io.files.output import Output, folder_of
from tagfmt.io.files.pipes import PipeDrainer, is_pipe
from tagfmt.io.files.roles import Files, Role
from tagfmt.io.files.spill import nameless_file
from tagfmt.io.sorting.sorter import Sorter, block_bytes
from tagfmt.io.threads import Pool, default_threads
from tagfmt.options import Rewriting
from tagfmt.pipeline.dictionary import contig_choice
from tagfmt.pipeline.summary import Summary
from tagfmt.records.format import FileInfo, JobContext
from tagfmt.records.keys import ties_of
from tagfmt.records.references import are_belied
from tagfmt.records.settings import ContigChoice, Memo
from tagfmt.records.source import Source
from tagfmt.selection.selection import read_selection

_UNITS = {"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40}
_MOST_THREADS = 256


class Job(ExitStack):
    """Closes all that it opened, and commits its outputs, when its context ends."""

    def __init__(self, declared: Any, given: Mapping[str, object], **fixed: object) -> None:
        """`given` may have the options that are `declared` in a class of options.py."""
        super().__init__()
        if unknown := given.keys() - declared.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        listed = {key: list(each) for key, each in given.items() if isinstance(each, Iterator)}
        self.options = options = cast(Rewriting, {**given, **listed, **fixed})
        self.memory = parse_size(options.get("memory", "768M"))
        self.chunk_bytes = block_bytes(self.memory)
        self.temp_dir = _temporary_directory(options.get("temp_dir"))
        self.skip_invalid = options.get("skip_invalid", False) or bool(options.get("rejects"))
        self.summary = Summary()
        self.sorters_planned: set[str] = set()
        """What the memory is shared among. Each is added before the first sorter is made."""
        self.on_damage: Callable[[DataError], None] | None = None
        """For every Input of alignments, each time that it is opened."""
        self.memo = Memo()
        self.files = Files()
        for name in (
            options.get("graph"),
            options.get("dictionary"),
            options.get("rename_contigs"),
        ):
            if name is not None and not isinstance(name, LoadedGraph):
                self.files.add(name, Role.INPUT)
        self.pool = Pool(_thread_count(options.get("threads")))
        with ExitStack() as lists:
            read = partial(self._list, lists)
            self.contigs = read_patterns(options.get("contigs") or None, read)
            self.input_contigs = read_patterns(options.get("input_contigs") or None, read)
            self.selection = read_selection(options, read)
        self.enter_context(self.files.minding_pipes())
        self.callback(self.pool.close)

    @cached_property
    def graph(self) -> Graph | None:
        """Loaded on first use, so that cheaper checks can fail first, and many jobs never do."""
        return open_graph(self.options.get("graph"), self.load_context)

    @cached_property
    def reference(self) -> ContigIndex | None:
        """The chosen contigs, to tell which bases are off them."""
        if not (self.graph and (chosen := choose_contigs(self.graph, self.contigs))):
            return None
        hold(chosen, self.pool)
        return ContigIndex(self.graph.sequences, chosen, both_ways=True)

    @cached_property
    def contig_choice(self) -> ContigChoice:
        return contig_choice(self.contigs, self.options, self.load_context)

    def contigs_of(self, file: FileInfo) -> ContigPatterns | None:
        """Those that an input is on, as far as the options tell."""
        if self.input_contigs or not (self.contigs and file.format.is_linear and self.graph):
            return self.input_contigs or self.contigs
        return None if are_belied(self.contigs, file, self.graph) else self.contigs

    @property
    def finds_duplicates(self) -> bool:
        return any(map(self.options.get, ("mark_duplicates", "remove_duplicates")))

    @property
    def load_context(self) -> LoadContext:
        return LoadContext(self.pool, self.options.get("progress"), self.temp_dir, self.files)

    def context(self, is_writing: bool = False) -> JobContext:
        contigs = (is_writing and self.contigs) or self.input_contigs or self.contigs
        dictionary = self.contig_choice.dictionary
        return JobContext(
            self, self.pool, self.graph, contigs, dictionary, self.temp_dir, self.memo
        )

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

    def source(self, path: FileName, reads_ahead: bool = True) -> Source:
        """A file had better not read ahead if little of it is wanted, or many are open."""
        self.files.add(path, Role.ALIGNMENTS)
        if reads_ahead or path == "-" or is_pipe(os.fspath(path)):
            file = Input(path, self.pool, self.options.get("progress"))
        else:
            file = Input(path, Pool())
        file.on_damage = self.on_damage
        source = open_source(self.enter_context(file), self.context)
        if file.size is None:
            self.push(lambda kind, failure, trace: _note_what_was_read(failure, source))
        return source

    def reopened(self, source: Source, reads_ahead: bool = True) -> Source:
        again = self.source(source.input.path, reads_ahead)
        again.syntax = source.syntax
        return again

    def output(
        self, target: Destination[Any], role: Role, is_beside_others: bool = False
    ) -> Output:
        self.files.add(target.path, role)
        self.temp_dir = self.temp_dir or folder_of(target.path)
        self.on_success(lambda: self.files.remove_stale_indexes(target.path))
        return self.enter_context(target.open(is_beside_others))

    def on_success(self, action: Callable[[], None]) -> None:
        """After all that is opened later has been closed."""
        self.push(lambda failure, *details: None if failure else action())

    def sorter(self, order: str, are_lines: bool) -> Sorter:
        memory = self.memory // max(len(self.sorters_planned), 1)
        return Sorter(ties_of(order), are_lines, self.pool, memory, self.temp_dir)

    def _list(self, stack: ExitStack, path: FileName) -> Input:
        self.files.add(path, Role.INPUT)
        return stack.enter_context(Input(path, Pool()))

    def _drained(self, path: str) -> Iterator[bytes]:
        spool = self.enter_context(nameless_file(self.temp_dir))
        return PipeDrainer(path, spool).pieces()


def _note_what_was_read(failure: BaseException | None, source: Source) -> None:
    """What a pipe gave cannot be had again, so its user will want to know what is lost."""
    if isinstance(failure, Exception) and source.records_read:
        add_note(failure, f"{source.records_read:,} reads had been read from {source.name}.")


def _temporary_directory(given: FileName | None) -> FileName | None:
    """samtools takes a prefix of names too. Our files have no names, so only its folder counts."""
    if given is None:
        return None
    folder = given if os.path.exists(given) else os.path.dirname(given) or "."
    if not os.path.isdir(folder):
        raise UsageError(f"{given} is not a directory to put temporary files in; a reference is -g")
    nameless_file(folder).close()  # so that it fails now, and not when the first is needed
    return folder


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
