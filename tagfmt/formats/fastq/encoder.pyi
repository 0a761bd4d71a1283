from tagfmt.records.codec import Encoder

class FastqEncoder(Encoder):
    def __init__(self, splits_pairs: bool = False, writes_fields: bool = False) -> None: ...
