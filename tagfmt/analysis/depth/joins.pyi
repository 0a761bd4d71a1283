from collections.abc import Iterator

from tagfmt.graph.join_set import JoinSet
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.io.memory.stream import Data
from tagfmt.records.codec import Encoder
from tagfmt.selection.selector import Intervals, Selector

class JoinCounter(Encoder):
    def __init__(self, joins: JoinSet, chosen: Selector, intervals: Intervals | None) -> None: ...
    def rows(self, joins: Data, names: SegmentNames, with_zeros: bool) -> Iterator[Data]: ...
