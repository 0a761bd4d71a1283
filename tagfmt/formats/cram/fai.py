"""Whether a .fai can be believed. samtools believes any, and would write a CRAM of other bases."""

import os
from collections.abc import Mapping

from tagfmt.io.files.text import encode_text

_LONGEST_TITLE = 1 << 16


def fai_fits(fasta: str, lengths: Mapping[str, int], is_bgzf: bool) -> bool:
    """A compressed file's needs only the right lengths, and to be no older than that file."""
    if is_bgzf and not all(_is_fresh(fasta, suffix) for suffix in (".fai", ".gzi")):
        return False
    with open(f"{fasta}.fai", "rb") as index, open(fasta, "rb") as file:
        rows = [line.split() for line in index if line.strip()]
        try:
            entries = [(row[0], int(row[1]), int(row[2]), int(row[3]), int(row[4])) for row in rows]
            listed = {name: length for name, length, _, _, _ in entries}
            return listed == {encode_text(name): length for name, length in lengths.items()} and (
                is_bgzf or all(_is_where_listed(file.fileno(), *entry) for entry in entries)
            )
        except (ValueError, IndexError, OverflowError, ZeroDivisionError, OSError):
            return False


def _is_fresh(fasta: str, suffix: str) -> bool:
    index = fasta + suffix
    return os.path.isfile(index) and os.path.getmtime(index) >= os.path.getmtime(fasta)


def _is_where_listed(
    file: int, name: bytes, length: int, start: int, bases: int, width: int
) -> bool:
    """Its title must end at its start, and a line at its first line's end and at its last base."""
    reach = min(start, 256)
    while b">" not in (before := os.pread(file, reach, start - reach)) and reach < min(
        start, _LONGEST_TITLE
    ):
        reach = min(start, 4 * reach)
    title = before[:-1].rpartition(b"\n")[2]
    if not (before.endswith(b"\n") and title.split()[:1] == [b">" + name]):
        return False
    ends = (
        (min(bases, length) - 1, (length - 1) // bases * width + (length - 1) % bases)
        if length
        else ()
    )
    return all(
        (pair := os.pread(file, 2, start + end))[:1].strip() and not pair[1:].strip()
        for end in ends
    )
