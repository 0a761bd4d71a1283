"""Telling a file's BGZF blocks apart, which only one thread can do."""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from tagfmt.io.memory.span cimport (
    Span, after, at, part, span_of, starts_with, take, take_u16, take_u32,
)

from tagfmt.errors import DataError

cdef enum:
    GZIP_HEADER_BYTES = 12  # before its extra fields
    USUAL_HEADER_BYTES = 18
    GZIP_FOOTER_BYTES = 8
    MOST_INFLATED_BYTES = 1 << 16

BGZF_REMEDY = "fetch or make the file again"


@cython.final
cdef class BgzfBlock:
    """A block as it is in the file, still compressed."""

    cdef readonly int64_t offset, end
    cdef readonly object deflated
    cdef readonly uint32_t crc, size


def first_block(data, Py_ssize_t start, int64_t offset):
    """The block at `start` in a view, and at `offset` in its file; None if it is not all there."""
    cdef Span rest = after(span_of(data), start)
    cdef Py_ssize_t header = gzip_header_size(rest), size = declared_block_size(rest)
    if rest.size < USUAL_HEADER_BYTES or (has_gzip_extra(rest) and rest.size < header):
        return None
    if size < header + GZIP_FOOTER_BYTES:
        raise corrupt_block(offset, "is not a BGZF block")
    if rest.size < size:
        return None
    cdef Span footer = part(rest, size - GZIP_FOOTER_BYTES, size)
    cdef BgzfBlock block = BgzfBlock.__new__(BgzfBlock)
    block.crc = take_u32(&footer)
    block.size = take_u32(&footer)
    if block.size > MOST_INFLATED_BYTES:
        raise corrupt_block(offset, "claims more than 64 KB")
    block.offset, block.end = offset, offset + size
    block.deflated = data[start + header:start + size - GZIP_FOOTER_BYTES]
    return block


def is_bgzf(start):
    return declared_block_size(span_of(start)) > 0


def corrupt_block(offset, fault):
    return DataError(f"the file is corrupt: the block at byte {offset} {fault}; {BGZF_REMEDY}")


cdef Py_ssize_t declared_block_size(Span start) noexcept nogil:
    """0 if a block's first bytes are not BGZF's."""
    cdef Span extra = part(start, GZIP_HEADER_BYTES, gzip_header_size(start))
    cdef bint is_size
    while has_gzip_extra(start) and extra.size >= 6:
        is_size = starts_with(extra, "BC\x02") and at(extra, 3) == 0
        take(&extra, 4 if is_size else 2)
        if is_size:
            return take_u16(&extra) + 1
        take(&extra, take_u16(&extra))
    return 0


cdef inline bint has_gzip_extra(Span start) noexcept nogil:
    return starts_with(start, b"\x1f\x8b\x08\x04")


cdef inline Py_ssize_t gzip_header_size(Span start) noexcept nogil:
    return GZIP_HEADER_BYTES + (at(start, 10) | at(start, 11) << 8)
