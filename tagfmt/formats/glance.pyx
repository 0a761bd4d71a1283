"""Reading just enough of a record to place it, for jobs that move records and never edit them."""

from libc.math cimport INFINITY

from tagfmt.formats.bam cimport Bam, Packed, unpack_cigar
from tagfmt.formats.linear cimport Linear, extent
from tagfmt.formats.records cimport SAM, TAG
from tagfmt.formats.sam cimport SAM_COLUMNS, Sam
from tagfmt.formats.tag cimport MAPQ, PATH, TAG_COLUMNS, parse_tag_start, read_path
from tagfmt.io.limits cimport MAX_LENGTH
from tagfmt.io.span cimport to_decimal, to_natural
from tagfmt.model.alignment cimport (
    PAIRED, READS_AFTER, READS_BEFORE, SUPPLEMENTARY, Alignment, is_mapped,
)
from tagfmt.model.fields cimport find_value
from tagfmt.model.fragment cimport read_index
from tagfmt.model.path cimport Step, append_step, no_path, smallest_base


cdef int glance(
    Span record, Format format, LinearFormat linear, bint closely, Glance* seen, Context* context
) except -1 nogil:
    """The path and MAPQ are read only when looking `closely`."""
    if format == TAG:
        return glance_tag(record, closely, seen, context)
    return glance_linear(record, format, linear, closely, seen, context)


cdef int glance_tag(Span line, bint closely, Glance* seen, Context* context) except -1 nogil:
    cdef Span columns[TAG_COLUMNS]
    cdef Alignment alignment
    parse_tag_start(line, columns, &alignment)
    read_path(columns[PATH], &alignment, context.arena)
    seen.name, seen.flags = alignment.name, alignment.flags & ~SUPPLEMENTARY
    seen.read_rank = read_index(&alignment)
    seen.path = alignment.path if is_mapped(&alignment) else no_path()
    seen.start = smallest_base(&seen.path)
    if closely and not to_decimal(columns[MAPQ], &seen.mapq):
        seen.mapq = INFINITY if is_mapped(&alignment) else 0
    return 0


cdef int glance_linear(
    Span data, Format format, LinearFormat linear, bint closely, Glance* seen, Context* context
) except -1 nogil:
    cdef Span columns[SAM_COLUMNS]
    cdef Linear record
    cdef Packed packed
    cdef Step step
    if format == SAM:
        (<Sam>linear).parse_start(data, columns, &record)
    else:
        (<Bam>linear).parse_start(data, &record, &packed)
    seen.name, seen.flags, seen.read_rank = record.name, record.flags, 0
    seen.start = Base(record.contig, record.position + 1)
    if closely and format == SAM:
        (<Sam>linear).parse_alignment(columns, &record, context)
    elif closely:
        unpack_cigar(packed.cigar, &record.cigar, context.arena)
    if closely:
        seen.path, seen.mapq = no_path(), record.mapq
        if record.contig >= 0:
            step = Step(record.contig, record.position, extent(&record), False)
            append_step(&seen.path, step, context.arena)
    if record.flags & PAIRED and record.flags & READS_BEFORE:
        seen.read_rank = MAX_LENGTH
        if record.flags & READS_AFTER:
            linear.parse(data, &record, context)
            seen.read_rank = max(
                1, min(to_natural(find_value(record.fields, "FI")), MAX_LENGTH - 1)
            )
    return 0
