from tagfmt.analysis.validation.checkers import Checker
from tagfmt.records.format import FileInfo

class OrderChecker(Checker):
    ends: list[tuple[int, bytes]]
    def __init__(self, file_info: FileInfo, examples: int) -> None: ...

class LinearOrderChecker(OrderChecker): ...
