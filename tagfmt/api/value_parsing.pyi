from collections.abc import Iterator
from typing import Generic, TypeVar

from typing_extensions import Self

from tagfmt.model.sequences import Sequences
from tagfmt.records.format import FileInfo
from tagfmt.records.kernel import Kernel

_Row = TypeVar("_Row")
_Steps = list[tuple[int, int, int, str]]
_Ops = list[tuple[int, str]]
Columns = tuple[
    str,
    int | None,
    int,
    _Steps,
    float | None,
    _Ops,
    tuple[int, int] | None,
    str,
    str | None,
    tuple[str, ...],
]

def parse_steps(text: bytes) -> _Steps: ...
def parse_ops(text: bytes) -> _Ops: ...
def parse_columns(line: bytes) -> Columns: ...
def canonical_columns(line: bytes, graph: Sequences | None) -> Columns: ...

class ColumnReader(Kernel):
    rows: list[Columns]
    def __init__(self, file_info: FileInfo) -> None: ...

class LazyReader(Kernel, Generic[_Row]):
    rows: list[_Row]
    def __init__(self, file_info: FileInfo, kind: type[_Row]) -> None: ...

class Rows(Generic[_Row]):
    _rows: Iterator[_Row]
    def __iter__(self) -> Self: ...
    def __next__(self) -> _Row: ...
