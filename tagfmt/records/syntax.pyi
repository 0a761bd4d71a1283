class Syntax:
    is_binary: bool
    graph_digest: int | None
    renames: bool
