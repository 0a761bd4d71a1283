"""Paths, CIGARs and alignments as immutable Python values."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

from tagfmt.api.optional_fields import (
    GraphBase,
    Homopolymer,
    ModifiedBase,
    Value,
    decode_homopolymers,
    decode_modifications,
    parse_value,
)
from tagfmt.api.value_parsing import (
    canonical_columns,
    parse_columns,
    parse_ops,
    parse_steps,
)
from tagfmt.errors import DataError
from tagfmt.graph.sources.graph_format import LoadContext
from tagfmt.graph.sources.loading import GraphSource, open_graph
from tagfmt.io.files.text import encode_text
from tagfmt.io.threads import Pool
from tagfmt.model.bases import other_strand
from tagfmt.records.header import Header, synthesis_groups

if TYPE_CHECKING:
    from tagfmt.api.value_parsing import Columns

_LAST_FIELDS = ("next", "seq", "qual", "fields")


class Step(NamedTuple):
    """One tuple of a path. `offset` is its leftmost base on either strand."""

    sequence: int
    offset: int
    length: int
    strand: str

    def __str__(self) -> str:
        return f"{self.sequence}:{self.offset}:{self.length}:{self.strand}"


class Path(tuple[Step, ...]):
    """The steps of a path, from tuples or from text; empty for an unmapped read."""

    __slots__ = ()

    def __new__(cls, steps: str | Iterable[tuple[int, int, int, str]] = ()) -> Path:
        if isinstance(steps, str):
            steps = parse_steps(encode_text(steps))
        return super().__new__(cls, map(Step._make, steps))

    @classmethod
    def parse(cls, text: str) -> Path:
        return cls(text)

    @property
    def length(self) -> int:
        """In bases."""
        return sum(step.length for step in self)

    def reversed(self) -> Path:
        other = {"+": "-", "-": "+"}
        return Path(step._replace(strand=other[step.strand]) for step in self[::-1])

    def __str__(self) -> str:
        return ",".join(map(str, self)) or "*"

    def __repr__(self) -> str:
        return f"Path({str(self)!r})"


class Cigar(tuple[tuple[int, str], ...]):
    """Pairs of a length and an operation, from pairs or from text; empty for an unmapped read."""

    __slots__ = ()

    def __new__(cls, operations: str | Iterable[tuple[int, str]] = ()) -> Cigar:
        if isinstance(operations, str):
            operations = parse_ops(encode_text(operations))
        return super().__new__(cls, ((length, code) for length, code in operations))

    @classmethod
    def parse(cls, text: str) -> Cigar:
        return cls(text)

    def __str__(self) -> str:
        return "".join(f"{length}{code}" for length, code in self) or "*"

    def __repr__(self) -> str:
        return f"Cigar({str(self)!r})"


class _Lazy:
    """A reader sets only an alignment's cheapest fields. The rest are parsed when first used."""

    __slots__ = ("_line",)
    _line: bytes

    def _parse_field(self, name: str) -> object:
        if name not in ("path", "cigar", *_LAST_FIELDS):
            return object.__getattribute__(self, name)  # for its error
        columns = parse_columns(self._line)
        if name == "path":
            object.__setattr__(self, name, Path(columns[3]))
        elif name == "cigar":
            object.__setattr__(self, name, Cigar(columns[5]))
        else:
            for field, value in zip(_LAST_FIELDS, columns[6:], strict=True):
                object.__setattr__(self, field, value)
        return object.__getattribute__(self, name)

    if not TYPE_CHECKING:  # or a user's misspelt attribute would pass the type checker
        __getattr__ = _parse_field


@dataclass(frozen=True, slots=True, repr=False)
class Alignment(_Lazy):
    """One line of TAG, with None for `*`. `str()` gives the line."""

    name: str
    read_number: int | None
    flags: int
    path: Path
    mapq: float | None
    cigar: Cigar
    next: tuple[int, int] | None
    seq: str
    qual: str | None = None
    fields: tuple[str, ...] = ()
    """Optional fields as they are written, such as "RG:Z:lane1"."""

    def __post_init__(self) -> None:
        for name, kind in (("path", Path), ("cigar", Cigar), ("fields", tuple)):
            if not isinstance(getattr(self, name), kind):
                object.__setattr__(self, name, kind(getattr(self, name)))

    @classmethod
    def parse(cls, line: str) -> Alignment:
        return _from_columns(parse_columns(encode_text(line.rstrip("\r\n"))))

    def canonical(self, graph: GraphSource | None = None) -> Alignment:
        """The canonical spelling, but for the fields that only the read's mate can settle."""
        loaded = open_graph(graph, LoadContext(Pool()))
        sequences = loaded.sequences if loaded else None
        return _from_columns(canonical_columns(encode_text(str(self)), sequences))

    @property
    def is_paired(self) -> bool:
        return bool(self.flags & 0x1)

    @property
    def is_mapped(self) -> bool:
        return not self.flags & 0x4

    @property
    def is_reverse(self) -> bool:
        """Whether `seq` is the reverse complement of the read as it was sequenced."""
        return bool(self.flags & 0x10)

    @property
    def is_secondary(self) -> bool:
        return bool(self.flags & 0x100)

    @property
    def tags(self) -> Mapping[str, Value]:
        """The optional fields' values: int, float, str, bytes for H, or a tuple for B."""
        return MappingProxyType({field[:2]: parse_value(field) for field in self.fields})

    def graph_bases(self) -> list[GraphBase | None]:
        """The (sequence ID, offset, strand) under each base of `seq`; None for one not aligned."""
        if not (self.is_mapped and self.cigar):
            return [None] * len(self.seq)
        self._check_lengths()
        ends = list(accumulate(step.length for step in self.path))

        def base_at(place: int) -> GraphBase:
            """By search, as a skip of billions of bases must cost nothing."""
            step = self.path[index := bisect_right(ends, place)]
            left = ends[index] - place
            offset = left - 1 if step.strand == "-" else step.length - left
            return step.sequence, step.offset + offset, step.strand

        found: list[GraphBase | None] = []
        passed = 0
        for length, code in self.cigar:
            if code in "M=X":
                found += map(base_at, range(passed, passed + length))
            found += [None] * (length if code in "IS" else 0)
            passed += length if code in "M=XDN" else 0
        return found

    def modified_bases(self) -> list[ModifiedBase]:
        """The calls in MM and ML, in order along the read as it was sequenced."""
        read = self._as_sequenced()
        is_hard_clipped = any(code == "H" for _, code in self.cigar)
        return decode_modifications(self.tags, read.seq, read.graph_bases(), is_hard_clipped)

    def homopolymers(self, header: Header | None = None) -> list[Homopolymer]:
        """The flow errors in an Ultima read's QUAL, tp and t0, along the read as it was sequenced.

        The `header` tells which read groups keep those fields in sequenced orientation.
        """
        read, tags = self._as_sequenced(), self.tags
        flows = [tags.get("tp"), tags.get("t0")]
        if self.is_reverse and tags.get("RG", "") not in synthesis_groups(header or Header()):
            flows = [each[::-1] if isinstance(each, str | tuple) else each for each in flows]
        return decode_homopolymers(read.seq, read.qual, *flows)

    def _check_lengths(self) -> None:
        """A reader gives TAG as it is written, even where its columns contradict each other."""
        on_path = sum(step.length for step in self.path)
        for column, size, codes in (("SEQ", len(self.seq), "M=XIS"), ("PATH", on_path, "M=XDN")):
            if size != (told := sum(length for length, code in self.cigar if code in codes)):
                raise DataError(
                    f"{column} has {size} bases but CIGAR accounts for {told}; the two must agree"
                )

    def _as_sequenced(self) -> Alignment:
        """Good for its SEQ, QUAL, path and CIGAR only."""
        if not self.is_reverse:
            return self
        return replace(
            self,
            path=self.path.reversed(),
            cigar=Cigar(self.cigar[::-1]),
            seq=other_strand(self.seq),
            qual=self.qual and self.qual[::-1],
        )

    def __str__(self) -> str:
        next_base = None if self.next is None else f"{self.next[0]}:{self.next[1]}"
        columns = (
            *(self.name, self.read_number, self.flags, self.path, self.mapq, self.cigar),
            *(next_base, self.seq, self.qual, *self.fields),
        )
        return "\t".join("*" if column is None else str(column) for column in columns)

    def __repr__(self) -> str:
        read = self.name if self.read_number is None else f"{self.name} read {self.read_number}"
        place = f"{_brief(self.path)} {_brief(self.cigar)} mapq={self.mapq}"
        return (
            f"<Alignment {read}: {place if self.is_mapped else 'unmapped'} "
            f"flags={self.flags:#x} seq={_brief(self.seq, 24)}>"
        )


def _from_columns(columns: Columns) -> Alignment:
    name, read_number, flags, steps, mapq, operations, *_ = columns
    return Alignment(name, read_number, flags, Path(steps), mapq, Cigar(operations), *columns[6:])


def _brief(value: object, width: int = 60) -> str:
    text = str(value)
    return text if len(text) <= width else f"{text[: width - 3]}..."
