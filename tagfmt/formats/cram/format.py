"""CRAM's entry in the table of formats."""

import re

from tagfmt.formats.cram.transcoder import CramTranscoder
from tagfmt.formats.sam.format import LinearFormat


class Cram(LinearFormat):
    name = "cram"
    is_binary = True
    transcoder = CramTranscoder()

    def has_magic(self, start: bytes) -> bool:
        return bool(re.match(rb"CRAM[\1-\4]", start))


CRAM = Cram()
