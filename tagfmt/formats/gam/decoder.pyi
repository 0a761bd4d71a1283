from tagfmt.formats.gaf_gam.segments import SegmentFinder
from tagfmt.formats.gam.read_groups import DeclaredGroups
from tagfmt.records.codec import Decoder
from tagfmt.records.settings import ReadSettings

class GamDecoder(Decoder):
    def __init__(
        self, segments: SegmentFinder, groups: DeclaredGroups, settings: ReadSettings
    ) -> None: ...
