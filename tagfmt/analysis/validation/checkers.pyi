from tagfmt.analysis.validation.findings import Finding
from tagfmt.model.sequences import Sequences
from tagfmt.records.format import FileInfo
from tagfmt.records.kernel import Kernel

class Checker(Kernel):
    counts: dict[str, int]
    findings: list[Finding]
    last_number: int

class FragmentChecker(Checker):
    def __init__(self, file_info: FileInfo, examples: int, graph: Sequences | None) -> None: ...
