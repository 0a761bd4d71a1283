"""Indexing a file that is sorted by position."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from tagfmt.io.files.input import FileName
from tagfmt.io.files.roles import Role
from tagfmt.options import Indexing
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.indexing import write_index

if TYPE_CHECKING:
    from typing_extensions import Unpack


def index(
    input: FileName,
    output: FileName | None = None,
    *,
    csi: bool = False,
    **options: Unpack[Indexing],
) -> str:
    """Index BAM, CRAM, or TAG or GAF in BGZF, that is sorted by position; return the index's path.

    That is the input's with .tgi, .bai, .csi or .crai added. CSI is chosen where a contig needs it.
    GAF needs `graph` unless it has node IDs.
    """
    with Job(Indexing, options) as job:
        job.files.add(input, Role.ALIGNMENTS)
        if output is None:
            job.on_success(lambda: job.files.remove_stale_indexes(os.fspath(input)))
        return write_index(job, input, os.fspath(input), job.options.get("progress"), output, csi)
