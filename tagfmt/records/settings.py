"""The options that decoders and encoders take, and where each has its effect."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar, cast

from tagfmt.errors import UsageError
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.fasta.linear import LinearFasta
from tagfmt.graph.store import Graph
from tagfmt.io.threads import Pool
from tagfmt.projection.project import DEFAULT_MAX_GAP
from tagfmt.records.field_choice import FieldChoice
from tagfmt.records.header import Reference

_Made = TypeVar("_Made")


class Memo:
    """What is costly to make, such as an index of contigs, and may serve several inputs."""

    def __init__(self) -> None:
        self._made: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], _Made]) -> _Made:
        if key not in self._made:
            self._made[key] = make()
        return cast(_Made, self._made[key])


class ReadSettings(NamedTuple):
    graph: Graph | None
    contigs: ContigPatterns | None
    pool: Pool
    memo: Memo
    fields: FieldChoice
    has_reads: bool
    needs_bases: bool
    """Without this, what cannot be known is filled in: = for SAM's M, and N for GAF's SEQ."""
    names_segments: bool = False
    """Whether the names in paths are of the segments that the graph's sequences were cut from."""
    needs_places: bool = True
    """Without this, GAF and GAM need no graph; their paths are then stand-ins."""
    makes_lines: bool = False
    """Whether the output is TAG, which with all fields also keeps what it takes to go back."""
    needs_edits: bool = True
    """Without this, a line of GAF may have no edits; and = stands in for M, if nothing can tell."""
    needs_strands: bool = True
    """Without this and the graph, 0x10 and 0x20 mean nothing, and a path may have any names."""
    is_unpaired: bool = False
    """--unpaired."""
    fills_paths: bool = False
    """Whether a line with no edits covers all of its path, though its read must grow for that."""


class ContigChoice(NamedTuple):
    """See linear_view.py."""

    patterns: ContigPatterns | None = None
    dictionary: Callable[[], Dictionary] | None = None
    full_names: bool = False
    renames: Callable[[], dict[str, str]] | None = None


class Dictionary(NamedTuple):
    """What --dict lists."""

    name: str
    references: list[Reference]
    fasta: LinearFasta | None = None
    """If that is what it is."""


@dataclass(frozen=True)
class ProjectionSettings:
    contigs: ContigChoice = field(default_factory=ContigChoice)
    read_groups: tuple[str, ...] = ()
    """See formats/sam/read_groups.pyx."""
    eqx: bool = False
    """This and the rest act in projection/. GAF takes `max_gap` too."""
    min_intron: int | None = None
    max_gap: int = DEFAULT_MAX_GAP
    left_align: bool = True
    max_fragment: int | None = None
    sample: str | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.max_gap < 2**31 or not 0 < (self.min_intron or 1) < 2**31:
            raise UsageError("--max-gap and --min-intron must be lengths from 0 to 2^31-1")
        if self.max_fragment is not None and not 0 < self.max_fragment < 2**31:
            raise UsageError("--max-fragment must be a length from 1 to 2^31-1")


class WriteSettings(NamedTuple):
    pool: Pool
    memo: Memo
    projection: ProjectionSettings = ProjectionSettings()
    splits_pairs: bool = False
    """-1 and -2."""
    writes_fields: bool = False
    """--keep-tags, for a format that otherwise leaves out even those of TAG."""


def needed_graph(graph: Graph | None, purpose: str) -> Graph:
    if graph is None:
        raise UsageError(f"{purpose} needs the graph; pass it with -g")
    return graph
