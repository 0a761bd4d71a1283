from collections.abc import Iterable

class LinearFormat:
    def __init__(self, contig_names: Iterable[str]) -> None: ...
