class Syntax:
    is_binary: bool
