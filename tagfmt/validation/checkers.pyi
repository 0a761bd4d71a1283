from tagfmt.formats.kernel import Kernel
from tagfmt.formats.source import Origin
from tagfmt.model.sequences import Sequences
from tagfmt.validation.report import Finding

class Checker(Kernel):
    counts: dict[str, int]
    findings: list[Finding]

class FragmentChecker(Checker):
    def __init__(self, origin: Origin, examples: int, graph: Sequences | None) -> None: ...

class OrderChecker(Checker):
    ends: list[tuple[int, bytes]]
    def __init__(self, origin: Origin, examples: int) -> None: ...
