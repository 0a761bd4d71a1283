from tagfmt.formats.gam.read_groups import DeclaredGroups
from tagfmt.records.syntax import Syntax

class GamSyntax(Syntax):
    def __init__(self, groups: DeclaredGroups) -> None: ...
