from tagfmt.io.memory.stream import Data
from tagfmt.model.sequences import Sequences

class JoinSet:
    def __init__(self, sequences: Sequences, joins: Data) -> None: ...
