from collections.abc import Iterable

from tagfmt.formats.kernel import Kernel
from tagfmt.formats.source import Origin

class LinearFormat:
    def __init__(self, contig_names: Iterable[str]) -> None: ...

class Transcoder(Kernel):
    def __init__(
        self, origin: Origin, source: LinearFormat, target: LinearFormat, skip_invalid: bool
    ) -> None: ...
