from collections.abc import Iterable

from tagfmt.records.syntax import Syntax

class LinearSyntax(Syntax):
    def __init__(self, contig_names: Iterable[str]) -> None: ...
    def exact(self) -> LinearSyntax: ...
