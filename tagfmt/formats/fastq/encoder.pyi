from tagfmt.records.codec import Encoder

class FastqEncoder(Encoder):
    def __init__(self, parts_pairs: bool = False, has_fields: bool = False) -> None: ...
