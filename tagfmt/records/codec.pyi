class Decoder:
    is_unpaired: bool

class Encoder: ...
