from collections.abc import Iterable

class Names:
    def __init__(self, names: Iterable[str] = ()) -> None: ...
