from tagfmt.formats.gaf_gam.segments import SegmentFinder
from tagfmt.formats.gam.read_groups import DeclaredGroups
from tagfmt.records.codec import Decoder
from tagfmt.records.field_choice import FieldChoice

class GamDecoder(Decoder):
    def __init__(
        self,
        segments: SegmentFinder,
        groups: DeclaredGroups,
        fields: FieldChoice,
        needs_bases: bool,
    ) -> None: ...
