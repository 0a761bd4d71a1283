from tagfmt.formats.gam.read_groups import DeclaredGroups
from tagfmt.records.chunks import Chunk
from tagfmt.records.syntax import Syntax

class GamSyntax(Syntax):
    def __init__(self, groups: DeclaredGroups) -> None: ...

def frame_given_reads(lines: Chunk) -> Chunk: ...
