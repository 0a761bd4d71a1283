from collections.abc import Iterable, Sequence

from tagfmt.model.sequences import Sequences

_Step = tuple[int, int, int, bool]
_Interval = tuple[int, int, int]

def passed_copies(sequences: Sequences, steps: Iterable[_Step]) -> list[tuple[int, _Step]]: ...
def with_all_copies(
    sequences: Sequences, intervals: Sequence[_Interval]
) -> list[_Interval] | None: ...
