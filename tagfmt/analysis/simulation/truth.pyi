from tagfmt.records.codec import Encoder

class TruthAndReads(Encoder):
    def __init__(self, truth: Encoder, reads: Encoder) -> None: ...
