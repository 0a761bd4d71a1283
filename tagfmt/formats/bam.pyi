from collections.abc import Iterable

from tagfmt.formats.linear import LinearFormat

class Bam(LinearFormat):
    def __init__(self, contig_names: Iterable[str], exact_floats: bool = False) -> None: ...
