from tagfmt.io.stream import Data
from tagfmt.model.sequences import Sequences

class SegmentNames:
    def __init__(self, sequences: Sequences, lines: Data | None = None) -> None: ...
