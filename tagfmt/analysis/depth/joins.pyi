from collections.abc import Iterator

from tagfmt.graph.join_set import JoinSet
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.io.files.stream import Data
from tagfmt.records.codec import Encoder
from tagfmt.records.filter import Filter

class JoinCounter(Encoder):
    def __init__(self, joins: JoinSet, chosen: Filter) -> None: ...
    def rows(self, joins: Data, names: SegmentNames, with_zeros: bool) -> Iterator[Data]: ...
