from tagfmt.formats.gaf.paths import PathReader
from tagfmt.records.syntax import Syntax

class GafSyntax(Syntax):
    def __init__(
        self,
        paths: PathReader | None = None,
        graph_digest: int | None = None,
        renames: bool = False,
    ) -> None: ...
