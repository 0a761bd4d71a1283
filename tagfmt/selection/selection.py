"""A selection as the user gave it, with its files read and its expression parsed."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from tagfmt.errors import DataError, UsageError, blaming, excerpt
from tagfmt.io.files.input import FileName, Input
from tagfmt.io.files.lines import line_chunks
from tagfmt.io.files.text import decode_text, natural
from tagfmt.io.memory.names import Names
from tagfmt.options import parse_flags
from tagfmt.selection.needs import Need, needs_of_flags

if TYPE_CHECKING:
    from tagfmt.options import Selecting
    from tagfmt.records.regions import Interval
    from tagfmt.selection.language import Step


class Targets(NamedTuple):
    file_name: str
    rows: list[tuple[str, int, int]]


class Selection(NamedTuple):
    """The default takes everything."""

    regions: tuple[str, ...] = ()
    between: bool = False
    targets: Targets | None = None
    intervals: list[Interval] | None = None
    """Regions that are resolved already, in the terms of one file."""
    require_flags: int = 0
    exclude_flags: int = 0
    min_mapq: float = 0
    names: Names | None = None
    leaves_names_out: bool = False
    share: float = 1
    seed: int = 0
    test: Sequence[Step] = ()
    columns: Sequence[Step] = ()
    """What is written of each record that is taken, if not the record."""

    @property
    def has_places(self) -> bool:
        return bool(self.regions or self.targets) or self.intervals is not None

    @property
    def has_flags(self) -> bool:
        return bool(self.require_flags or self.exclude_flags or self.min_mapq)

    @property
    def has_words(self) -> bool:
        return bool(self.test or self.columns)

    @property
    def is_empty(self) -> bool:
        return not (
            self.has_places or self.has_flags or self.has_words or self.names or self.share < 1
        )

    @property
    def needs(self) -> set[Need]:
        needs = needs_of_flags(self.require_flags | self.exclude_flags)
        if self.has_words:
            from tagfmt.selection.language import needs_of

            needs |= needs_of([*self.test, *self.columns])
        return needs

    def only_places(self) -> Selection:
        return Selection(self.regions, self.between, self.targets, self.intervals)

    def without_places(self) -> Selection:
        return self._replace(regions=(), targets=None, intervals=None)

    def only_flags(self) -> Selection:
        return Selection(
            require_flags=self.require_flags,
            exclude_flags=self.exclude_flags,
            min_mapq=self.min_mapq,
        )

    def without_flags(self) -> Selection:
        return self._replace(require_flags=0, exclude_flags=0, min_mapq=0)

    def parted_by_flags(self, mask: int) -> tuple[Selection, Selection]:
        """All but what it asks of some flags, and that."""
        required, excluded = self.require_flags, self.exclude_flags
        return (
            self._replace(require_flags=required & ~mask, exclude_flags=excluded & ~mask),
            Selection(require_flags=required & mask, exclude_flags=excluded & mask),
        )


def read_selection(options: Selecting, open_input: Callable[[FileName], Input]) -> Selection:
    share, names = options.get("subsample"), os.fspath(options.get("qname_file") or "")
    targets = options.get("target_file")
    if "" in (options.get("qname_file"), targets):
        raise UsageError("-N and -L need a file's name, and were given an empty one")
    selection = Selection(
        regions=texts(options.get("regions")),
        between=options.get("between", False),
        require_flags=parse_flags(options.get("require_flags", 0)),
        exclude_flags=parse_flags(options.get("exclude_flags", 0)),
        min_mapq=options.get("min_mapq", 0),
        leaves_names_out=names.startswith("^"),
        share=1 if share is None else share,
        seed=options.get("subsample_seed", 0),
        test=_test(texts(options.get("tag")), texts(options.get("expression"))),
    )
    if not 0 <= selection.require_flags | selection.exclude_flags <= 0xFFFF:
        raise UsageError("flags must be from 0 to 0xffff")
    if not 0 <= selection.share <= 1:
        raise UsageError(f"--subsample is a share from 0 to 1, not {share}")
    return selection._replace(
        names=_read_names(open_input(names.removeprefix("^"))) if names else None,
        targets=_read_bed(open_input(targets)) if targets else None,
    )


def texts(given: str | Iterable[str] | None) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given or ())


def _test(tags: Sequence[str], expressions: Sequence[str]) -> Sequence[Step]:
    if not (tags or expressions):
        return ()
    from tagfmt.selection.language import joined_by, parse_expression, parse_tags

    return joined_by("&&", [parse_tags(tags), *map(parse_expression, expressions)])


def _read_names(file: Input) -> Names:
    names = Names()
    with blaming(file.name):
        for lines, _ in line_chunks(file.text()):
            if b"\0" in lines:
                raise DataError("this is binary data; -N takes a name on each line")
            names.add_words(lines)
    return names


def _read_bed(file: Input) -> Targets:
    with blaming(file.name):
        return Targets(file.name, list(_bed_rows(file)))


def _bed_rows(file: Input) -> Iterator[tuple[str, int, int]]:
    for lines, first in line_chunks(file.text()):
        for number, line in enumerate(lines.split(b"\n"), first):
            name, *columns = decode_text(line).split(None, 3)[:3] or ["#"]
            start, end = map(natural, [*columns, "", ""][:2])
            if start and len(columns) == 1:  # one position, from 1, as samtools takes it
                start, end = start - 1, start
            if start is not None and end is not None and start <= end and name[0] != "#":
                yield name, start, end
            elif name[0] != "#" and name not in ("track", "browser"):
                raise DataError(
                    f"'{excerpt(line.strip())}' is not BED; write a contig, a start from 0 and an "
                    "end that is no less, parted by tabs",
                    place=f"line {number}",
                )
