"""FASTG's entry in the table of graph formats."""

import re
import shlex

from tagfmt.errors import DataError
from tagfmt.graph.sources.graph_format import GraphFile, GraphFormat
from tagfmt.graph.store import Graph

# SPAdes and MEGAHIT write no heading. Their FASTA has such titles too, but without the semicolon.
_FASTG_START = re.compile(rb"\s*(#FASTG|>(EDGE|NODE)_\S+_cov_[^\s;]+;\s)")


class Fastg(GraphFormat):
    name = "fastg"
    description = "FASTG"
    can_read = False

    def is_like(self, text: bytes) -> bool:
        return bool(_FASTG_START.match(text))

    def load(self, file: GraphFile) -> Graph:
        raise DataError(
            "this is FASTG, which cannot be read; use the assembler's GFA, or make one with: "
            f"Bandage reduce {shlex.quote(file.name)} graph.gfa"
        )


FASTG = Fastg()
