from collections.abc import Iterable

class ReadGroups:
    def __init__(
        self, declared: Iterable[str], are_replaced: bool, refuses_others: bool
    ) -> None: ...
