"""What the name of an output and the options ask for: a kind of file, and its compression."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from tagfmt.errors import UsageError
from tagfmt.io import bgzf
from tagfmt.io.files.input import FileName
from tagfmt.io.files.output import Output
from tagfmt.io.memory.stream import Data

_COMPRESSED_SUFFIXES = (".gz", ".bgz", ".bgzf")
_OTHER_COMPRESSORS = {"bz2", "xz", "lzma", "zst", "zstd", "lz4", "zip", "7z"}
_KNOWN_EXTENSIONS = {
    *("tag", "sam", "bam", "ubam", "cram", "gaf", "paf", "gam", "gamp", "fastq", "fq"),
    *("fasta", "fa", "fna", "gfa", "gbz", "tgg", "vg", "xg", "og", "vcf", "bcf", "bed"),
}
"""A name with one of these promises a format."""


class FileKind:
    """What formats of alignments and of graphs have in common."""

    name: str
    """As -O takes it."""
    other_extensions: tuple[str, ...] = ()
    can_write: bool
    is_binary = False
    is_always_bgzf = False

    @property
    def title(self) -> str:
        """As messages have it."""
        return self.name.upper()

    @property
    def extensions(self) -> tuple[str, ...]:
        return (self.name, *self.other_extensions)


Kind = TypeVar("Kind", bound=FileKind)


@dataclass(frozen=True)
class Destination(Generic[Kind]):
    path: str
    format: Kind
    level: int | None
    """Of BGZF compression; None for none."""

    def open(self, is_beside_others: bool = False) -> Output:
        output = Output(self.path, is_beside_others)
        if (self.level is not None or self.format.is_binary) and output.is_terminal:
            with output:
                raise UsageError("binary output would garble the terminal; use -o FILE or a pipe")
        return output

    def pack(self, data: Data) -> Data:
        return data if self.level is None else bgzf.compress(data, self.level)

    def end(self) -> bytes:
        return b"" if self.level is None else bgzf.EOF_MARKER

    def whole(self, data: Data) -> bytes:
        """All of a small file."""
        return bytes(self.pack(data)) + self.end()


def choose_destination(
    path: FileName, wanted: str | None, fallback: Kind, level: int | None, kinds: Sequence[Kind]
) -> Destination[Kind]:
    """The kind is the one `wanted`, else that of the extension, else `fallback`."""
    by_extension = {extension: kind for kind in kinds for extension in kind.extensions}
    extension, is_compressed = _split_name(os.fspath(path))
    kind = by_extension.get(extension, fallback)
    if extension in _OTHER_COMPRESSORS:
        raise UsageError(f"{path}: only BGZF (.gz) is written; for {extension}, pipe the output")
    if extension in _KNOWN_EXTENSIONS and extension not in by_extension and not wanted:
        raise UsageError(
            f"{path}: this cannot be written as {extension}; name it for what it is, or give -O"
        )
    if wanted:
        extension, wants_compression = _split_name(f".{wanted}")
        if extension not in by_extension:
            known = ", ".join(each.name for each in kinds if each.can_write)
            raise UsageError(f"unknown format {wanted!r}; choose from {known}")
        kind, is_compressed = by_extension[extension], is_compressed or wants_compression
    if level is not None and not 0 <= level <= 12:
        raise UsageError(f"the compression level must be from 0 to 12, not {level}")
    if not (is_compressed or kind.is_always_bgzf):
        return Destination(os.fspath(path), kind, None)
    return Destination(os.fspath(path), kind, bgzf.DEFAULT_LEVEL if level is None else level)


class _Text(FileKind):
    name = "txt"
    can_write = True


def text_destination(path: FileName) -> Destination[FileKind]:
    """For a report, which is compressed if its name says so."""
    return choose_destination(path, _Text.name, _Text(), None, [_Text()])


def extension_of(path: FileName) -> str:
    """Before any for compression."""
    return _split_name(os.fspath(path))[0]


def in_words(words: Iterable[str], conjunction: str = "or") -> str:
    """Such as "SAM, BAM or CRAM"."""
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def _split_name(name: str) -> tuple[str, bool]:
    stem, suffix = os.path.splitext(f"_{name.lower()}")
    if suffix in _COMPRESSED_SUFFIXES:
        return os.path.splitext(stem)[1][1:], True
    return suffix[1:], False
