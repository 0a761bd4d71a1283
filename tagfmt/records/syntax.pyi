class Syntax:
    smallest_size: int
