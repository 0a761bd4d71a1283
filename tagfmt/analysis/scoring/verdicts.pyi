from typing import Any

from typing_extensions import Self

from tagfmt.io.memory.stream import Data
from tagfmt.io.sorting.blocks import Block
from tagfmt.model.sequences import Sequences

class Judge:
    differences: Data
    def __init__(
        self,
        inputs_by_run: list[int],
        files: list[str],
        names: list[bytes],
        min_overlap: float,
        lists_differences: bool,
        graph: Sequences | None,
    ) -> None: ...
    def judge(self, block: Block) -> Self: ...
    def add(self, other: Judge) -> None: ...
    def score(self, input: int) -> dict[str, Any]: ...
