"""Where records go: the format that a name implies, and the framing around the records."""

import os
from collections.abc import Mapping
from dataclasses import dataclass

from tagfmt.errors import UsageError
from tagfmt.formats.bam_header import encode_bam_header
from tagfmt.formats.header import Header, encode_text
from tagfmt.io import bgzf
from tagfmt.io.input import FileName
from tagfmt.io.output import Output
from tagfmt.io.stream import Data

FORMATS = {"tag": "tag", "sam": "sam", "bam": "bam", "cram": "cram", "gaf": "gaf"}
FORMATS |= {"fastq": "fastq", "fq": "fastq"}
"""By the extensions that stand for them."""
SORTABLE_FORMATS = ("tag", "sam", "bam")
ORDERS = ("position", "read")

_COMPRESSED_SUFFIXES = (".gz", ".bgz")


@dataclass(frozen=True)
class Target:
    path: str
    format: str
    level: int | None
    """Of BGZF compression; None for plain text."""
    is_cram: bool = False
    """CRAM is written as BAM, to a process that converts it."""

    @classmethod
    def choose(
        cls,
        path: FileName,
        wanted: str | None,
        fallback: str,
        level: int | None,
        formats: Mapping[str, str] = FORMATS,
    ) -> "Target":
        """The format is the one `wanted`, else that of the extension, else `fallback`."""
        named, is_compressed = _split_name(os.fspath(path))
        format_name = formats.get(named, fallback)
        if wanted:
            named, wants_compression = _split_name(f".{wanted}")
            if named not in formats:
                known = ", ".join(dict.fromkeys(formats.values()))
                raise UsageError(f"unknown format {wanted!r}; choose from {known}")
            format_name, is_compressed = formats[named], is_compressed or wants_compression
        if level is not None and not 0 <= level <= 12:
            raise UsageError(f"the compression level must be from 0 to 12, not {level}")
        if format_name == "cram":
            return cls(os.fspath(path), "bam", 0, is_cram=True)
        if not is_compressed and format_name != "bam":
            return cls(os.fspath(path), format_name, None)
        return cls(os.fspath(path), format_name, bgzf.DEFAULT_LEVEL if level is None else level)

    def open(self) -> Output:
        output = Output(self.path)
        if (self.level is not None or self.format == "binary") and output.is_terminal:
            with output:
                raise UsageError("binary output would garble the terminal; use -o FILE or a pipe")
        return output

    def start(self, header: Header | None) -> Data:
        if header is None:
            return b""
        is_bam = self.format == "bam"
        return self.pack(encode_bam_header(header) if is_bam else encode_text(str(header)))

    def pack(self, records: Data) -> Data:
        return records if self.level is None else bgzf.compress(records, self.level)

    def end(self) -> bytes:
        return b"" if self.level is None else bgzf.EOF_MARKER


def _split_name(name: str) -> tuple[str, bool]:
    stem, suffix = os.path.splitext(f"_{name.lower()}")
    if suffix in _COMPRESSED_SUFFIXES:
        return os.path.splitext(stem)[1][1:], True
    return suffix[1:], False
