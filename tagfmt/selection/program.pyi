from collections.abc import Sequence

from tagfmt.selection.language import Step

class Program:
    def __init__(self, steps: Sequence[Step]) -> None: ...
