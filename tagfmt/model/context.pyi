from enum import IntEnum

class Tally(IntEnum):
    TALLIES = ...
