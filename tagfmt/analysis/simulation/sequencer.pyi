from tagfmt.analysis.simulation.genome import Genome
from tagfmt.analysis.simulation.library import Library

MOST_FRAGMENTS: int

class Sequencer:
    def __init__(self, genome: Genome, library: Library, seed: int) -> None: ...
    def sequence(self, fragments: range) -> memoryview: ...
